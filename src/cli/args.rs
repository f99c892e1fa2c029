//! The command line. Its names are fixed: users' scripts depend on them.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::product::Destination;
use crate::capture::{self, Rate, TimeUnit, Volts};
use crate::chips::{Model, PowerOn};
use crate::design::export::Format;
use crate::design::import;
use crate::design::learn::Seen;
use crate::engine::session::Press;
use crate::host::program::{AvrBoard, Cpu, Define, ProgramOptions, SentLine};
use crate::host::replay::Replay;
use crate::render::Surround;
use crate::render::picture::MAX_SIDE_PX;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  vpanel                                    open the window as you left it; at first, the LED&KEY module
  vpanel my-panel.ron                       preview a panel; saving the file reloads it
  vpanel led-and-key --host keys.ino        run your sketch; its pins find themselves
  vpanel run led-and-key --press S3@1s+100ms --for 2s --png shot.png
  vpanel identify capture.sr                which chip is this, and how do I replay it?
  vpanel replay pdc-6x1 capture.sr --changes
  vpanel import glass.csv --chip HT1621 > glass.ron

Exit status: 0 for success; 1 for a failed assertion, a host that failed, a picture that differs,
a capture that fits no chip, or a warning under --strict; 2 for input or usage that cannot be used.";

const PANEL_HELP: &str = "A .ron file, a built-in panel or a chip model (see `vpanel list`)";

/// Emulates display and keypad panels at their pins: HT1621, HT1632C, TM1637, TM1638, MAX7219 and their kin.
///
/// Without a command, it opens the window.
#[derive(Parser)]
#[command(name = "vpanel", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: WindowArgs,
}

#[derive(Args)]
pub struct WindowArgs {
    #[arg(help = format!("{PANEL_HELP} [default: what was open last; with any flag, led-and-key]"))]
    pub panel: Option<PathBuf>,
    #[command(flatten)]
    pub host: HostArgs,
    /// Play a logic-analyser capture
    #[arg(long, value_name = "FILE", conflicts_with_all = ["host", "listen"])]
    pub capture: Option<PathBuf>,
    #[command(flatten)]
    pub reading: CaptureArgs,
    /// Serve the pin protocol on this port of 127.0.0.1
    #[arg(long, value_name = "PORT", conflicts_with = "host")]
    pub listen: Option<u16>,
    /// What RAM holds before it is written
    #[arg(long, value_enum, default_value_t)]
    pub power_on: PowerOn,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a host against a panel, without a window
    #[command(
        after_help = "Examples:\n  vpanel run led-and-key --press S3@1s+100ms --for 2s\n  vpanel run pdc-6x1 --host test.rhai --strict --json"
    )]
    Run {
        #[arg(help = PANEL_HELP)]
        panel: PathBuf,
        #[command(flatten)]
        host: HostArgs,
        /// End at this emulated time, such as 1.5s [default: when the host ends, or at 10s]
        #[arg(long = "for", value_name = "TIME")]
        duration: Option<Time>,
        /// Hold a key from a time, for a time, such as S3@1s+100ms
        #[arg(long, value_name = "KEY@TIME+TIME")]
        press: Vec<Press>,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// Play a logic-analyser capture (VCD, .sr, .sal, CSV or hex bytes) onto a panel
    #[command(
        after_help = "Examples:\n  vpanel replay pdc-6x1 scale.sr --running --changes\n  vpanel replay led-and-key export.csv --map 'STB=Channel 2' --png shot.png"
    )]
    Replay {
        #[arg(help = PANEL_HELP)]
        panel: PathBuf,
        /// The capture; its content tells the format
        capture: PathBuf,
        #[command(flatten)]
        reading: CaptureArgs,
        /// Stop at this time from the start of the capture
        #[arg(long, value_name = "TIME")]
        at: Option<Time>,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// Tell which chip a capture is for, on which channels, and how to replay it
    #[command(after_help = "Example:\n  vpanel identify appliance.sr")]
    Identify {
        /// The capture; its content tells the format
        capture: PathBuf,
        /// Print the result as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        reading: ReadingArgs,
    },
    /// Print a panel whose wiring is worked out from a capture and from what the display read
    #[command(
        after_help = "Example:\n  vpanel learn appliance.sr --chip HT1621 --reads 2.5s=23.4 --reads 9s=-1.0 > glass.ron"
    )]
    Learn {
        /// The capture; its content tells the format
        capture: PathBuf,
        /// The chip model (see `vpanel identify`)
        #[arg(long, value_name = "MODEL", value_parser = Model::find)]
        chip: &'static Model,
        /// What the digits read at a time of the capture, such as 2.5s=23.4; give it once for each reading
        #[arg(long, value_name = "TIME=TEXT", required = true)]
        reads: Vec<Seen>,
        #[command(flatten)]
        reading: CaptureArgs,
        #[command(flatten)]
        destination: Destination,
    },
    /// Serve the pin protocol, without a window
    #[command(
        after_help = "Examples:\n  printf 'set STB 0\\nwait 1000\\nstate\\n' | vpanel serve led-and-key --stdio\n  vpanel serve ht1621 --listen 1621 --log"
    )]
    Serve {
        #[arg(help = PANEL_HELP)]
        panel: PathBuf,
        /// On standard input and output, until the input ends
        #[arg(long, required_unless_present = "listen", conflicts_with = "listen")]
        stdio: bool,
        /// On this port of 127.0.0.1, until Ctrl-C; 0 picks a free port
        #[arg(long, value_name = "PORT")]
        listen: Option<u16>,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// List the built-in panels and the chip models
    List,
    /// Find what is wrong with panels and their scripts
    #[command(after_help = "Example:\n  vpanel check --strict panels/*.ron")]
    Check {
        #[arg(help = PANEL_HELP, required = true)]
        panels: Vec<PathBuf>,
        /// Exit with status 1 if there is a warning
        #[arg(long)]
        strict: bool,
    },
    /// Print a starter panel
    #[command(after_help = "Example:\n  vpanel new --chip HT1621 > my-panel.ron")]
    New {
        /// The chip model (see `vpanel list`)
        #[arg(long, value_name = "MODEL", value_parser = Model::find)]
        chip: &'static Model,
        #[command(flatten)]
        destination: Destination,
    },
    /// Turn a glass maker's table of pins against commons into a panel
    #[command(after_help = "Example:\n  vpanel import glass.csv --chip HT1621 --artwork glass.svg > glass.ron")]
    Import {
        /// The table: CSV, a spreadsheet, Markdown, text or a source file. Or an SVG whose shapes carry their wiring.
        table: PathBuf,
        /// The chip model (see `vpanel list`)
        #[arg(long, value_name = "MODEL", value_parser = Model::find)]
        chip: &'static Model,
        #[command(flatten)]
        options: import::Options,
        #[command(flatten)]
        destination: Destination,
    },
    /// Print a panel's segment map: for firmware, for the glass maker, or as a drawing
    #[command(after_help = "Example:\n  vpanel export glass.ron --format c > glass.h")]
    Export {
        #[arg(help = PANEL_HELP)]
        panel: PathBuf,
        /// What to write
        #[arg(long, value_enum)]
        format: Format,
        #[command(flatten)]
        destination: Destination,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  vpanel completions bash > ~/.local/share/bash-completion/completions/vpanel")]
    Completions { shell: clap_complete::Shell },
    /// For `packaging/build` alone
    #[command(hide = true)]
    ManualPages { folder: PathBuf },
}

#[derive(Args)]
pub struct HostArgs {
    /// A .rhai script; an Arduino sketch, its folder or a PlatformIO project; a .py, .c or .cpp program; or AVR
    /// firmware as .elf or .hex [default: the .rhai file beside the panel, else a test pattern]
    #[arg(long, value_name = "FILE")]
    pub host: Option<PathBuf>,
    /// Which of the program's pins go to the panel's, such as STB=4,CLK=6,DIO=7 [default: found from the traffic]
    #[arg(long, value_name = "PIN=NUMBER,…", value_delimiter = ',', value_parser = pair, help_heading = "Programs")]
    pins: Vec<(String, String)>,
    /// Build a sketch with the real Arduino core, and run it cycle by cycle. Other boards are chosen with a macro, as in
    /// --define ESP32 [default: build it for this computer]
    #[arg(long, value_enum, ignore_case = true, conflicts_with = "mcu", help_heading = "Programs")]
    board: Option<AvrBoard>,
    /// Add an Arduino library, a folder of them, or a folder of Python modules or C sources
    #[arg(long = "lib", value_name = "DIR", help_heading = "Programs")]
    libraries: Vec<PathBuf>,
    /// Define a macro for the compiler
    #[arg(long = "define", value_name = "NAME[=VALUE]", help_heading = "Programs")]
    defines: Vec<Define>,
    /// Send a line to the program's serial input, such as hello@1s
    #[arg(long = "send", value_name = "TEXT@TIME", allow_hyphen_values = true, help_heading = "Programs")]
    sends: Vec<SentLine>,
    /// How fast pin calls are, in Python and in what is built for this computer
    #[arg(long, value_enum, default_value_t, help_heading = "Programs")]
    cpu: Cpu,
    /// The AVR that firmware runs on [default: the one that it names, else atmega328p]
    #[arg(long, help_heading = "Programs")]
    mcu: Option<String>,
    /// Its clock, in hertz [default: 16000000]
    #[arg(long, value_parser = clap::value_parser!(u32).range(ProgramOptions::CLOCKS_HZ), help_heading = "Programs")]
    mcu_hz: Option<u32>,
    /// The program's own arguments, after `--`
    #[arg(value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

impl HostArgs {
    pub fn options(&self) -> ProgramOptions {
        ProgramOptions {
            pins: self.pins.clone(),
            libraries: self.libraries.clone(),
            board: self.board,
            defines: self.defines.clone(),
            cpu: self.cpu,
            mcu: self.mcu.clone(),
            clock_hz: self.mcu_hz,
            sends: self.sends.clone(),
            arguments: self.arguments.clone(),
        }
    }
}

#[derive(Args)]
pub struct CaptureArgs {
    /// Say which channel a pin is, or `none` [default: by name, else from the traffic]
    #[arg(long, value_name = "PIN=CHANNEL", value_parser = pair, help_heading = "Captures")]
    map: Vec<(String, String)>,
    #[command(flatten)]
    reading: ReadingArgs,
    /// The capture starts after the chips were set up: start them on and blank
    #[arg(long, help_heading = "Captures")]
    running: bool,
}

impl CaptureArgs {
    pub fn replay(&self, path: PathBuf) -> Replay {
        Replay { map: self.map.clone(), running: self.running, ..self.reading.replay(path) }
    }
}

#[derive(Args)]
pub struct ReadingArgs {
    /// Drop pulses shorter than this, such as 200ns
    #[arg(long, value_name = "TIME", help_heading = "Captures")]
    deglitch: Option<Time>,
    /// The sample rate, such as 1MHz, for a file that lacks it or has it wrong
    #[arg(long, value_name = "RATE", help_heading = "Captures")]
    rate: Option<Rate>,
    /// What 1 means in the file's times, such as ns or 10us
    #[arg(long, value_name = "UNIT", help_heading = "Captures")]
    time_unit: Option<TimeUnit>,
    /// The voltage above which an analogue channel is high, such as 1.65V [default: the middle of its swing]
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true, help_heading = "Captures")]
    threshold: Option<Volts>,
    /// Swap high and low on a channel, or on `all`
    #[arg(long, value_name = "CHANNEL", help_heading = "Captures")]
    invert: Vec<String>,
}

impl ReadingArgs {
    pub fn replay(&self, path: PathBuf) -> Replay {
        let reading = capture::Options {
            rate: self.rate,
            time_unit: self.time_unit,
            threshold: self.threshold,
            invert: self.invert.clone(),
        };
        Replay { path, reading, deglitch: self.deglitch, ..Replay::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct ReportArgs {
    /// Print the final state as JSON, and all else on stderr
    #[arg(long)]
    pub json: bool,
    /// Print each frame, decoded, with its time in seconds
    #[arg(long)]
    pub log: bool,
    /// Print a line whenever what the display reads changes
    #[arg(long)]
    pub changes: bool,
    /// How long a reading must stand to count as a change
    #[arg(long, value_name = "TIME", default_value = "5ms")]
    pub settle: Time,
    /// Save a picture of the final state
    #[arg(long, value_name = "FILE")]
    pub png: Option<PathBuf>,
    /// Save a vector picture of the final state
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Save an animation of the whole run
    #[arg(long, value_name = "FILE")]
    pub gif: Option<PathBuf>,
    /// Record every line, for PulseView or GTKWave
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Fail unless the final state looks like this picture; the difference goes to NAME.diff.png
    #[arg(long, value_name = "FILE")]
    pub expect_png: Option<PathBuf>,
    /// The width of pictures in pixels [default: 1200 for PNG, 720 for GIF]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..=i64::from(MAX_SIDE_PX)))]
    pub width: Option<u32>,
    /// What lies around the panel in pictures
    #[arg(long, value_enum, default_value_t)]
    pub surround: Surround,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    pub strict: bool,
    /// What RAM holds before it is written
    #[arg(long, value_enum, default_value_t)]
    pub power_on: PowerOn,
}

fn pair(text: &str) -> Result<(String, String), String> {
    let (pin, value) = text.split_once('=').ok_or("expected a pin, `=`, and what it goes to")?;
    Ok((pin.to_owned(), value.to_owned()))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn host_settings_has_every_flag_that_hosts_have() {
        let command = super::Cli::command();
        let flags = command.get_arguments().filter_map(|argument| argument.get_long());
        // These choose the host, as the File and Host menus do.
        for flag in flags.filter(|flag| !["host", "capture", "listen"].contains(flag)) {
            assert!(crate::app::LABELS.iter().any(|row| row.0 == format!("--{flag}")), "{flag}");
        }
    }
}
