//! A request and its reply, within one deadline.

use super::Link;
use crate::protocol::{Progress, Reply, Request};
use crate::units::Time;
use crate::{Error, Result};
use std::time::{Duration, Instant};

/// The silence after which no more of a reply is expected. USB adapters hold bytes back for 16 ms.
const QUIET: Duration = Duration::from_millis(60);

/// No reply is longer, so what comes after this is only counted.
const MAX_REPLY: usize = 16 * 1024;
const MAX_SHOWN: usize = 120;

pub(crate) struct Session {
    link: Box<dyn Link>,
    name: String,
    pub(crate) timeout: Duration,
    /// Is shown all that is sent and received.
    pub(crate) trace: Option<fn(&str)>,
    /// Whether the last exchange ended well, so that nothing is still on its way.
    in_step: bool,
    echoes: bool,
    /// Whether each reply starts with its command, and nothing parts the two.
    pub(crate) echo_lacks_ending: bool,
}

#[derive(Default)]
struct Received {
    bytes: Vec<u8>,
    count: usize,
}

impl Session {
    pub(crate) fn new(link: Box<dyn Link>, name: String, timeout: Duration) -> Self {
        Self {
            link,
            name,
            timeout,
            trace: None,
            in_step: false,
            echoes: false,
            echo_lacks_ending: false,
        }
    }

    pub(crate) fn exchange(&mut self, request: &Request) -> Result<Reply> {
        // A server may still be passing on what came before we did.
        let quiet = if self.in_step { Duration::ZERO } else { QUIET };
        let deadline = Instant::now() + self.timeout + quiet;
        let reply = self
            .discard_stale(quiet, deadline)
            .and_then(|()| self.send(request, deadline))
            .and_then(|()| self.receive(request, deadline));
        self.in_step = reply.is_ok();
        reply.map_err(|error| error.about(&self.name))
    }

    fn discard_stale(&mut self, quiet: Duration, deadline: Instant) -> Result<()> {
        let mut stale = Received::default();
        let mut wait = quiet;
        while self.read(&mut stale, wait)? {
            // The LF after a CR is expected. Anything else may have more behind it.
            if !stale.bytes.trim_ascii().is_empty() {
                wait = QUIET;
            }
            if Instant::now() > deadline {
                return Err(Error::device(format!(
                    "the line was never quiet in {}, so nothing was sent; {stale}; \
                     check that this is the camera's command port",
                    self.timeout_text()
                )));
            }
        }
        if stale.count > 0 {
            self.show(format_args!("< {} (stale)", quoted(&stale.bytes)));
        }
        Ok(())
    }

    fn send(&mut self, request: &Request, deadline: Instant) -> Result<()> {
        let bytes = request.bytes();
        self.show(format_args!("> {}", quoted(&bytes)));
        self.link.write(&bytes, left_until(deadline))
    }

    fn receive(&mut self, request: &Request, deadline: Instant) -> Result<Reply> {
        let request = match request.clone() {
            request if self.echoes => request.after_echo(),
            request => request,
        };
        let echo = match self.echo_lacks_ending {
            true => request.to_string(),
            false => String::new(),
        };
        let (mut received, mut tentative) = (Received::default(), None);
        let reply = loop {
            let left = left_until(deadline);
            let wait = if tentative.is_some() { QUIET } else { left };
            if !self.read(&mut received, wait)? {
                break tentative;
            }
            tentative = None;
            if received.count <= MAX_REPLY {
                let reply = received.bytes.strip_prefix(echo.as_bytes());
                match request.decode(reply.unwrap_or(&received.bytes)) {
                    Progress::Complete(reply) => break Some(reply),
                    Progress::Tentative(reply) => tentative = Some(reply),
                    Progress::Incomplete => {}
                }
            }
            if left.is_zero() {
                break None;
            }
        };
        self.show(format_args!("< {}", quoted(&received.bytes)));
        let is_echoed = request.is_echoed_in(&received.bytes);
        self.echoes |= is_echoed;
        reply.ok_or_else(|| {
            let advice = if received.count == 0 || received.bytes == request.bytes() {
                "check the port, the cable and the camera's power"
            } else {
                "check the camera's model and baud rate, or allow more time with --timeout"
            };
            let timeout = self.timeout_text();
            Error::device(format!(
                "timed out after {timeout} with no valid reply to {request}; {received}; {advice}"
            ))
        })
    }

    /// Tells whether any bytes came.
    fn read(&mut self, received: &mut Received, wait: Duration) -> Result<bool> {
        let mut buffer = [0; 1024];
        let count = self.link.read(&mut buffer, wait);
        let count = count.map_err(|error| Error::device(format!("{error}; {received}")))?;
        if received.count <= MAX_REPLY {
            received.bytes.extend(&buffer[..count]);
        }
        received.count += count;
        Ok(count > 0)
    }

    fn timeout_text(&self) -> Time {
        Time::from_seconds(self.timeout.as_secs_f64())
    }

    fn show(&self, line: std::fmt::Arguments) {
        if let Some(trace) = self.trace {
            trace(&line.to_string());
        }
    }
}

fn left_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

fn quoted(bytes: &[u8]) -> String {
    let more = if bytes.len() > MAX_SHOWN { "..." } else { "" };
    let shown = bytes[..bytes.len().min(MAX_SHOWN)].escape_ascii();
    format!("\"{shown}\"{more}")
}

impl std::fmt::Display for Received {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.count {
            0 => f.write_str("received nothing"),
            1..=MAX_SHOWN => write!(f, "received {}", quoted(&self.bytes)),
            count => write!(f, "received {count} bytes, {}", quoted(&self.bytes)),
        }
    }
}
