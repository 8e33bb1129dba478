//! A feed of lines that are already lines: a stream, an image file or the simulator.

use super::{Feed, Labels, Outlet, Pace};
use crate::Result;
use crate::stream::{Block, Source};

pub(crate) struct ImageFeed {
    /// Opening a stream waits for its first frame, so the feed's thread does it.
    pub(crate) open: Box<dyn FnOnce() -> Result<Box<dyn Source>> + Send>,
    pub(crate) labels: Labels,
    pub(crate) pace: Pace,
    pub(crate) is_pipe: bool,
}

impl Feed for ImageFeed {
    fn pace(&self) -> Pace {
        self.pace
    }

    fn run(self: Box<Self>, outlet: &mut Outlet) -> Result<()> {
        if self.is_pipe {
            outlet.start_clock();
        }
        let mut source = (self.open)()?;
        if !self.is_pipe {
            outlet.start_clock();
        }
        let format = source.info().format;
        outlet.describe(source.info().clone(), &self.labels)?;
        outlet.counts_lines();
        let goes_on = if self.is_pipe {
            Outlet::is_draining
        } else {
            Outlet::is_wanted
        };
        let mut block = Block::new(format);
        while goes_on(outlet) && source.read(&mut block)? {
            let upstream = &mut outlet.losses.upstream_lines;
            *upstream = upstream.saturating_add(block.gap().lost_lines());
            outlet.send(&mut block);
            block.reshape(format, 0);
        }
        Ok(())
    }
}
