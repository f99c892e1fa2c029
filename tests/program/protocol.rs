use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Child;

use embedded_hal::digital::{InputPin, OutputPin};

use crate::desk::*;

fn serve(input: &str) -> Vec<String> {
    finish(&mut Desk::new().command(&["serve", "led-and-key", "--stdio", "--log"]), input)
        .ok()
        .out
        .lines()
        .map(str::to_owned)
        .collect()
}

#[test]
fn only_get_state_and_errors_are_answered() {
    let command: String =
        "01000010".chars().map(|bit| format!("set CLK 0\nset DIO {bit}\nwait 1000\nset CLK 1\nwait 1000\n")).collect();
    let bit = "set CLK 0\nwait 1000\nset CLK 1\nget DIO\nwait 1000\n";
    let answers = serve(&format!(
        "get STB\r\npress S1\nwait 5000000\nset stb 0\n{command}set DIO z\n{bit}{bit}release S1\nstate"
    ));
    assert_eq!(answers[..3], ["1", "1", "0"]);
    assert!(answers.len() == 4 && answers[3].starts_with("{\"time_ns\":5020000,"), "{answers:?}");
}

#[test]
fn anything_wrong_gets_one_error_and_the_connection_goes_on() {
    let long = "x".repeat(100_000);
    let wrong = [
        "jump",
        "set STB",
        "set STB 2",
        "set SBT 1",
        "get",
        "wait -1",
        "wait 1.5",
        "wait 18446744073709551615",
        "press S9",
        "state now",
        "\0\u{1}",
        &long,
    ];
    let answers = serve(&format!("{}\nget CLK\n", wrong.join("\n")));
    assert!(
        answers.len() == wrong.len() + 1
            && answers[..wrong.len()].iter().all(|answer| answer.starts_with("error: ") && answer.len() < 200),
        "{answers:?}"
    );
    assert!(answers[3].contains("did you mean `STB`") && answers[wrong.len()] == "1");
}

struct Server {
    child: Child,
    port: u16,
    _desk: Desk,
}

impl Server {
    fn start() -> Server {
        Server::under(&[])
    }

    /// As the argument of another command.
    fn under(command: &[&str]) -> Server {
        let desk = Desk::new();
        let line =
            [command, &[env!("CARGO_BIN_EXE_vpanel"), "serve", "led-and-key", "--listen", "0", "--json"]].concat();
        let mut child = desk.tool(line[0], &line[1..]).spawn().unwrap();
        let announced = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Server { port: announced.strip_prefix("listening on 127.0.0.1:").unwrap().parse().unwrap(), child, _desk: desk }
    }

    fn connect(&self, requests: &str) -> BufReader<TcpStream> {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.write_all(requests.as_bytes()).unwrap();
        BufReader::new(stream)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn answer(stream: &mut BufReader<TcpStream>) -> Option<String> {
    stream.lines().next().and_then(Result::ok)
}

#[test]
fn a_port_serves_one_host_at_a_time_and_one_can_come_back() {
    let server = Server::start();
    let mut first = server.connect("press S4\nset STB 0\nget STB\n");
    assert_eq!(answer(&mut first).unwrap(), "0");
    assert_eq!(answer(&mut server.connect("get STB\n")).unwrap(), "error: another host is connected");
    drop(first);
    let mut again = server.connect("get STB\nstate\n");
    assert_eq!(answer(&mut again).unwrap(), "1", "the lines were let go");
    assert!(answer(&mut again).unwrap().contains("\"keys_down\":[\"S4\"]"));
}

#[test]
fn an_http_request_is_disconnected_before_its_body_counts() {
    let server = Server::start();
    for target in ["/".to_owned(), "/x".repeat(9000)] {
        assert_eq!(
            answer(&mut server.connect(&format!("POST {target} HTTP/1.1\r\nHost: x\r\n\r\npress S1\nget STB\n"))),
            None
        );
    }
    assert!(answer(&mut server.connect("state\n")).unwrap().contains("\"keys_down\":[]"));
}

#[test]
fn the_embedded_hal_pins_connect_to_a_port() {
    let server = Server::start();
    let panel = vpanel::Emulator::connect(server.port).unwrap();
    let mut stb = panel.pin("STB").unwrap();
    stb.set_low().unwrap();
    assert!(
        stb.is_low().unwrap() && panel.pin("CS").is_err() && panel.press("S9").is_err() && panel.press("S1").is_ok()
    );
    assert_eq!(panel.text("digits").unwrap(), "        ");
}

#[test]
#[cfg(unix)]
fn a_server_under_nohup_outlives_a_hang_up() {
    let mut server = Server::under(&["nohup"]);
    let signal =
        |name: &str, pid: u32| finish(&mut Desk::new().tool("sh", &["-c", &format!("kill -{name} {pid}")]), "").ok();
    signal("HUP", server.child.id());
    for _ in 0..20 {
        assert_eq!(answer(&mut server.connect("get STB\n")).as_deref(), Some("1"));
    }
    signal("TERM", server.child.id());
    assert!(server.child.wait().unwrap().success());
}

#[test]
#[cfg(unix)]
fn ctrl_c_ends_a_server_with_its_report() {
    use std::io::Read;
    let mut server = Server::start();
    answer(&mut server.connect("wait 7\nget STB\n"));
    finish(&mut Desk::new().tool("sh", &["-c", &format!("kill -INT {}", server.child.id())]), "").ok();
    let mut report = String::new();
    server.child.stdout.take().unwrap().read_to_string(&mut report).unwrap();
    assert!(server.child.wait().unwrap().success() && report.starts_with("{\"time_ns\":7,"), "{report}");
}
