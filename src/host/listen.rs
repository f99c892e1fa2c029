//! The pin protocol on a TCP port: loopback only, one host at a time.

use std::io::{self, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use super::conversation::{self, Conversation, Responder, Step, TICK};
use super::protocol::ERROR_PREFIX;
use crate::engine::session::{Halt, Session};
use crate::error::{Error, Result};
use crate::notice::Notice;

/// A host that does not read its answers is dropped, so that it cannot stall the engine.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
/// A newcomer waits this many silent ticks, in case the host before it has only just left.
const NEWCOMER_WAIT_TICKS: u32 = 20;

/// Stays bound while the window restarts its host.
#[derive(Clone, Debug)]
pub struct Listener {
    socket: Arc<TcpListener>,
    pub port: u16,
}

impl Listener {
    /// Port 0 picks a free one.
    pub fn bind(port: u16) -> Result<Listener> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|socket| {
            socket.set_nonblocking(true)?;
            Ok(Listener { port: socket.local_addr()?.port(), socket: Arc::new(socket) })
        });
        bound.map_err(|cause| Error::new(format_args!("cannot listen on port {port}: {cause}")))
    }

    pub fn announcement(&self) -> String {
        format!("listening on {}:{}", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Serves one host after another until the run is halted.
    pub fn serve(&self, session: &mut Session, peer: &mut impl Responder) -> Result<(), Halt> {
        session.tell(Notice::status(self.announcement()));
        let mut next = None;
        loop {
            match next.take().or_else(|| self.accept()) {
                Some(stream) => {
                    session.tell(Notice::status("a host connected"));
                    let served = self.converse(session, &stream, peer);
                    let _ = stream.shutdown(Shutdown::Both);
                    next = served?;
                    peer.tidy_up(session);
                    session.tell(Notice::status("the host left"));
                }
                None => {
                    std::thread::sleep(TICK);
                    session.keep_up()?;
                }
            }
        }
    }

    fn accept(&self) -> Option<TcpStream> {
        let configure = |stream: TcpStream| -> io::Result<TcpStream> {
            stream.set_nonblocking(false)?;
            stream.set_nodelay(true)?;
            stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
            Ok(stream)
        };
        self.socket.accept().and_then(|(stream, _)| configure(stream)).ok()
    }

    /// Serves one host until it leaves, and gives the one that is waiting, if any.
    fn converse(
        &self,
        session: &mut Session,
        stream: &TcpStream,
        peer: &mut impl Responder,
    ) -> Result<Option<TcpStream>, Halt> {
        let Ok(reader) = stream.try_clone() else { return Ok(None) };
        let (sender, incoming) = conversation::channel();
        conversation::forward(reader, sender);
        let mut conversation = Conversation::new(incoming, stream, peer);
        conversation.hangs_up_on_http = true;
        let mut newcomer = None;
        let mut ticks_waited = 0;
        loop {
            match conversation.step(session)? {
                Step::Closed => return Ok(newcomer),
                Step::Served | Step::Printed(_) => {}
                Step::Silent => {
                    session.keep_up()?;
                    newcomer = newcomer.or_else(|| self.accept());
                    ticks_waited = if newcomer.is_some() { ticks_waited + 1 } else { 0 };
                    if ticks_waited > NEWCOMER_WAIT_TICKS
                        && let Some(mut refused) = newcomer.take()
                    {
                        let _ = refused.write_all(format!("{ERROR_PREFIX}another host is connected\n").as_bytes());
                        let _ = refused.shutdown(Shutdown::Write);
                        ticks_waited = 0;
                    }
                }
            }
        }
    }
}
