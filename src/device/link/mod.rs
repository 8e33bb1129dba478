//! Serial links to a camera, and the conversation over them.

pub(crate) mod clser;
mod port;
mod remote;
mod session;
mod stream;

pub(crate) use port::Port;
pub(crate) use remote::Remote;
pub(crate) use session::Session;
pub(crate) use stream::{serial, tcp};

use crate::Result;
use std::time::Duration;

/// Carries bytes to a camera and back.
pub(crate) trait Link {
    /// Sends all of `bytes`, or fails within about `timeout`.
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<()>;

    /// Returns as soon as there are bytes. None at all means that `wait` has passed.
    fn read(&mut self, buffer: &mut [u8], wait: Duration) -> Result<usize>;
}

/// Repeats an attempt, which is told the time that is left, until it moves a byte or `wait` is over.
/// Signals cut waits short, and some libraries do not wait at all.
fn persist(wait: Duration, mut attempt: impl FnMut(Duration) -> Result<usize>) -> Result<usize> {
    // A timeout of zero means for ever to some systems.
    const SHORTEST: Duration = Duration::from_millis(1);
    let started = std::time::Instant::now();
    loop {
        let left = wait.saturating_sub(started.elapsed());
        let moved = attempt(left.max(SHORTEST))?;
        if moved > 0 || left.is_zero() {
            return Ok(moved);
        }
        std::thread::sleep(SHORTEST);
    }
}

fn stalled() -> crate::Error {
    crate::Error::device("the port takes no more bytes; check the device at its other end")
}
