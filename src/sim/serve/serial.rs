//! The simulated serial line: inside the process, on TCP, or on a pseudo-terminal.

use super::{Firmware, listen};
use crate::Result;
use crate::device::link::Link;
use crate::sim::Setup;
use std::collections::VecDeque;
use std::io::Read;
use std::net::SocketAddr;
use std::time::Duration;

/// Longer than any command, so that cutting a line short cannot make one.
const MAX_LINE: usize = 256;
const PATIENCE: Duration = Duration::from_secs(1);

/// The camera's end of a line: commands go in, and replies come out at once.
struct Terminal {
    firmware: Firmware,
    line: Vec<u8>,
    replies: VecDeque<u8>,
}

impl Terminal {
    fn new(firmware: Firmware) -> Self {
        Self {
            firmware,
            line: Vec::new(),
            replies: VecDeque::new(),
        }
    }

    fn take(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if !matches!(byte, b'\r' | b'\n') {
                self.line.push(byte);
                self.line.truncate(MAX_LINE);
            } else if !self.line.is_empty() {
                let reply = self.firmware.answer(&String::from_utf8_lossy(&self.line));
                self.replies.extend(reply.bytes());
                self.line.clear();
            }
        }
    }

    /// Answers until the other end is gone.
    fn serve(mut self, link: &mut dyn Link) {
        let mut buffer = [0; 256];
        while let Ok(count) = link.read(&mut buffer, PATIENCE) {
            self.take(&buffer[..count]);
            // Like a real line, it drops what nobody reads.
            let _ = link.write(self.replies.make_contiguous(), PATIENCE);
            self.replies.clear();
        }
    }
}

impl Link for Terminal {
    fn write(&mut self, bytes: &[u8], _timeout: Duration) -> Result<()> {
        self.take(bytes);
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], _wait: Duration) -> Result<usize> {
        Ok(self.replies.read(buffer)?)
    }
}

/// A link to a camera that lives as long as the link.
pub(crate) fn link(setup: &Setup) -> Box<dyn Link> {
    Box::new(Terminal::new(Firmware::new(setup)))
}

pub(crate) fn serial_on_tcp(firmware: Firmware, address: &str) -> Result<SocketAddr> {
    listen(address, move |mut stream| {
        Terminal::new(firmware.clone()).serve(&mut stream)
    })
}

/// Returns the path for clients to open.
#[cfg(unix)]
pub(crate) fn on_pseudo_terminal(firmware: Firmware) -> Result<String> {
    use serialport::{SerialPort, TTYPort};
    let (master, slave) = TTYPort::pair().map_err(|error| {
        crate::Error::device(format!(
            "cannot make a pseudo-terminal: {error}; use --serial tcp:0"
        ))
    })?;
    let path = slave.name().unwrap_or_default();
    std::thread::spawn(move || {
        // Without it, the line would hang up whenever a client closes it.
        let _kept_open = slave;
        let mut master: Box<dyn SerialPort> = Box::new(master);
        Terminal::new(firmware).serve(&mut master);
    });
    Ok(path)
}

#[cfg(not(unix))]
pub(crate) fn on_pseudo_terminal(_firmware: Firmware) -> Result<String> {
    Err(crate::Error::input(
        "this system has no pseudo-terminals; use --serial tcp:0",
    ))
}
