//! A feed of headerless bytes, binary or text, free-running or on request.

use super::channel::{Channel, Endpoint};
use super::lines::{Lines, Unused};
use super::requests::Requests;
use super::{Feed, Labels, Outlet, Pace, bulk};
use crate::device::open::is_idle;
use crate::error::About;
use crate::reassembly::{Reassembler, TextLines, Wire};
use crate::stream::{Block, Gap, ScanInfo};
use crate::{Error, Result};
use std::io;
use std::time::{Duration, Instant};

/// After this silence, the last line no longer waits for the sync mark behind it.
const PAUSE: Duration = Duration::from_millis(200);

pub(crate) struct ByteFeed {
    pub(crate) endpoint: Endpoint,
    pub(crate) wire: Wire,
    pub(crate) is_text: bool,
    /// Sent before each line.
    pub(crate) request: Option<Vec<u8>>,
    pub(crate) labels: Labels,
    /// Whether a connection that closes has cut the capture short.
    pub(crate) has_goal: bool,
}

impl Feed for ByteFeed {
    fn pace(&self) -> Pace {
        match self.endpoint {
            Endpoint::File(_) => Pace::Held,
            _ if self.request.is_some() => Pace::Held,
            _ => Pace::Live,
        }
    }

    fn run(self: Box<Self>, outlet: &mut Outlet) -> Result<()> {
        let is_file = matches!(self.endpoint, Endpoint::File(_));
        let mut lines = match self.is_text {
            true => Lines::Text(TextLines::new(&self.wire, !is_file)?.into()),
            false => Lines::Binary(Reassembler::new(&self.wire)?.into()),
        };
        outlet.describe(ScanInfo::new(lines.format()), &self.labels)?;
        if self.wire.counter.is_some() {
            outlet.counts_lines();
        }
        // A FIFO opens only once it has a writer, and that wait is part of the capture.
        if is_file {
            outlet.start_clock();
        }
        let (mut channel, is_pipe) = self.endpoint.open()?;
        if !is_file {
            outlet.start_clock();
        }
        let mut line_count = 0;
        if let Some(file) = channel.regular_file().filter(|_| !self.is_text) {
            line_count = bulk::send(file, &self.wire, outlet).about(self.endpoint.name())?;
        }
        if line_count > 0 {
            lines = Lines::Binary(Reassembler::new(&self.wire.clone().skip(0))?.into());
        }
        let mut reader = Reader {
            block: Block::new(lines.format()),
            lines,
            channel,
            outlet,
            line_count,
            unused: Unused::default(),
        };
        let goes_on = if is_pipe {
            Outlet::is_draining
        } else {
            Outlet::is_wanted
        };
        let result = match reader.read_while(&self, goes_on) {
            Ok(End::Stopped) => Ok(()),
            Ok(End::Closed) => self.judge_close(reader.finish(), reader.line_count),
            Ok(End::Broken(error)) => {
                // The whole lines are kept, and the broken one is no news beside the failure.
                let _ = reader.finish();
                let cause = Error::from(error);
                match is_file && cause.kind() == crate::ErrorKind::Input {
                    true => Err(cause),
                    false => Err(Error::device(format!("the source failed: {cause}"))),
                }
            }
            Err(error) => Err(error),
        };
        result.about(self.endpoint.name())
    }
}

impl ByteFeed {
    fn judge_close(&self, finished: Result<()>, lines: u64) -> Result<()> {
        let closed = format!("the connection closed after {lines} lines");
        match (&self.endpoint, finished) {
            (Endpoint::File(_), Ok(())) if lines == 0 => Err(Error::input("it holds no line")),
            (Endpoint::File(_), finished) => finished,
            (_, Err(error)) => Err(Error::device(format!("{closed}: {error}"))),
            (Endpoint::Tcp { .. }, _) if lines > 0 && !self.has_goal => Ok(()),
            _ => Err(Error::device(closed)),
        }
    }
}

enum End {
    Stopped,
    Closed,
    Broken(io::Error),
}

struct Reader<'a> {
    channel: Box<dyn Channel>,
    lines: Lines,
    block: Block,
    outlet: &'a mut Outlet,
    line_count: u64,
    unused: Unused,
}

impl Reader<'_> {
    fn read_while(&mut self, feed: &ByteFeed, goes_on: fn(&Outlet) -> bool) -> Result<End> {
        let mut requests = Requests::new(&feed.wire, feed.is_text);
        let (mut heard, mut may_ask) = (Instant::now(), true);
        while goes_on(self.outlet) {
            if let Some(request) = feed.request.as_ref().filter(|_| may_ask) {
                if let Err(error) = self.channel.write_all(request) {
                    return Ok(End::Broken(error));
                }
                requests.note_sent();
                (heard, self.unused) = (Instant::now(), Unused::default());
            }
            let silence = match self.receive() {
                Ok(0) => return Ok(End::Closed),
                Ok(bytes) => {
                    heard = Instant::now();
                    requests.note_received(bytes, self.outlet);
                    None
                }
                Err(error) if is_idle(&error) => Some(heard.elapsed()),
                Err(error) => return Ok(End::Broken(error)),
            };
            if silence.is_some_and(|time| time >= PAUSE) {
                self.lines.pause();
            }
            self.deliver()?;
            may_ask = feed.request.is_some()
                && requests.is_due(&self.lines, &self.unused, silence, self.outlet);
            if silence.is_some() || !self.unused.was_line {
                self.explain_silence();
            }
        }
        self.lines.stop();
        self.deliver()?;
        self.explain_silence();
        Ok(End::Stopped)
    }

    fn explain_silence(&self) {
        let text = self.unused.describe(&self.lines, self.line_count > 0);
        self.outlet.explain_silence(text);
    }

    fn receive(&mut self) -> io::Result<usize> {
        let (channel, unused) = (&mut self.channel, &mut self.unused);
        let read = |room: &mut [u8]| {
            let count = channel.read(room)?;
            unused.add(&room[..count]);
            Ok(count)
        };
        let count = self.lines.receive(&mut self.block, read)?;
        self.send();
        Ok(count)
    }

    fn deliver(&mut self) -> Result<()> {
        while self.lines.pull(&mut self.block)? {
            self.send();
        }
        Ok(())
    }

    fn send(&mut self) {
        if self.block.lines() > 0 {
            self.line_count += self.block.lines() as u64;
            self.unused.keep_last(self.lines.waiting_bytes());
        }
        self.outlet.losses = self.lines.losses();
        self.outlet.send(&mut self.block);
        self.block.set_position(0, Gap::NONE);
    }

    fn finish(&mut self) -> Result<()> {
        self.lines.end();
        self.deliver()
    }
}
