//! Where headerless bytes come from.

use super::TICK;
use crate::device::open;
use crate::error::About;
use crate::{Error, Result, format};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Clone, Debug)]
pub(crate) enum Endpoint {
    /// A file, FIFO or device, or `-` for stdin.
    File(PathBuf),
    Tcp {
        address: String,
        patience: Duration,
    },
    Serial {
        port: String,
        baud: u32,
    },
}

/// Bytes both ways. A read that finds none for a tick fails as [idle](open::is_idle).
pub(super) trait Channel: Read + Write {
    fn regular_file(&mut self) -> Option<&mut File> {
        None
    }
}

impl Channel for File {
    fn regular_file(&mut self) -> Option<&mut File> {
        self.metadata().ok()?.is_file().then_some(self)
    }
}

impl Channel for std::net::TcpStream {}
impl Channel for Box<dyn serialport::SerialPort> {}
#[cfg(unix)]
impl Channel for Polled {}

impl Endpoint {
    pub(super) fn name(&self) -> String {
        match self {
            Self::File(path) if format::is_stdin(path) => "stdin".to_owned(),
            Self::File(path) => path.display().to_string(),
            Self::Tcp { address, .. } => format!("tcp:{address}"),
            Self::Serial { port, .. } => port.clone(),
        }
    }

    /// Also tells whether it is a pipe.
    pub(super) fn open(&self) -> Result<(Box<dyn Channel>, bool)> {
        match self {
            Self::File(path) => open_file(path).about(self.name()),
            Self::Tcp { address, patience } => {
                let stream = open::tcp(address, *patience)?;
                stream.set_read_timeout(Some(TICK)).about(self.name())?;
                stream
                    .set_write_timeout(Some(*patience))
                    .about(self.name())?;
                Ok((Box::new(stream), false))
            }
            Self::Serial { port, baud } => {
                let mut port = open::serial_port(port, *baud)?;
                let set = port.set_timeout(TICK);
                set.map_err(|error| Error::device(error.to_string()).about(self.name()))?;
                Ok((Box::new(port), false))
            }
        }
    }
}

fn open_file(path: &Path) -> io::Result<(Box<dyn Channel>, bool)> {
    let file = match format::is_stdin(path) {
        // The standard library's buffer would hide bytes from the wait for them.
        true => format::unbuffered(io::stdin())?,
        false => File::open(path)?,
    };
    if file.metadata().is_ok_and(|found| found.is_file()) {
        return Ok((Box::new(file), false));
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        let is_pipe = !file.metadata()?.file_type().is_char_device();
        format::enlarge_pipe(&file);
        Ok((Box::new(Polled(file)), is_pipe))
    }
    #[cfg(not(unix))]
    Ok((Box::new(file), true))
}

#[cfg(unix)]
struct Polled(File);

#[cfg(unix)]
impl Read for Polled {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match format::becomes_readable(&self.0, TICK) {
            true => self.0.read(bytes),
            false => Err(io::ErrorKind::TimedOut.into()),
        }
    }
}

#[cfg(unix)]
impl Write for Polled {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
