//! A feed's end of a capture.

use super::Labels;
use super::session::{Event, Notice, Shared};
use crate::Result;
use crate::lock::lock;
use crate::reassembly::{Losses, TapStage};
use crate::stream::{Block, ScanInfo};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// After a signal, a pipe is read for this long: Ctrl-C reaches its writer too, which then gives
/// up the lines that it holds.
const DRAIN: Duration = Duration::from_millis(250);

pub(crate) struct Outlet {
    shared: Arc<Shared>,
    taps: Option<TapStage>,
    /// The feed keeps these totals up to date before each send.
    pub(super) losses: Losses,
}

impl Outlet {
    pub(super) fn new(shared: Arc<Shared>) -> Self {
        Self {
            shared,
            taps: None,
            losses: Losses::default(),
        }
    }

    /// Starts the clocks for the duration and the timeout.
    pub(super) fn start_clock(&self) {
        lock(&self.shared.clock).started = Some(Instant::now());
    }

    /// Says what the lines are, before the first is sent.
    pub(super) fn describe(&mut self, mut info: ScanInfo, labels: &Labels) -> Result<()> {
        info.camera = labels.camera.clone().or(info.camera);
        info.period = labels.period.or(info.period);
        self.taps = labels
            .taps
            .map(|taps| TapStage::new(&info, taps))
            .transpose()?;
        lock(&self.shared.status).info = Some(info);
        Ok(())
    }

    /// Says that the feed notices each line that goes missing.
    pub(super) fn counts_lines(&self) {
        lock(&self.shared.status).counts_lines = true;
    }

    /// Hands over a block, which comes back with any contents.
    pub(super) fn send(&mut self, block: &mut Block) {
        let has_lines = block.lines() > 0;
        if !has_lines && block.gap().is_none() {
            return;
        }
        if let Some(taps) = self.taps.as_mut().filter(|_| has_lines) {
            taps.sort(block);
        }
        let heard = || {
            if has_lines {
                lock(&self.shared.clock).last_line = Some(Instant::now());
            }
        };
        heard();
        self.shared.queue.push(block, self.losses);
        // The wait for room was no silence.
        heard();
    }

    /// Whether the feed should go on.
    pub(super) fn is_wanted(&self) -> bool {
        self.shared.stopped.get().is_none() && !self.shared.queue.is_closed()
    }

    pub(super) fn wants_more_than(&self, lines: usize) -> bool {
        self.shared.queue.remaining() > lines as u64
    }

    /// Whether the feed of a pipe should go on.
    pub(super) fn is_draining(&self) -> bool {
        let stopped = self.shared.stopped.get();
        stopped.is_none_or(|stop| stop.is_signal() && stop.at.elapsed() < DRAIN)
            && !self.shared.queue.is_closed()
    }

    pub(super) fn warn(&self, text: String) {
        self.shared.tell(Event::Notice(Notice::Warning(text)));
    }

    /// Says what has come since the last line, for the message if no other follows.
    pub(super) fn explain_silence(&self, text: String) {
        lock(&self.shared.status).silence = Some(text);
    }
}
