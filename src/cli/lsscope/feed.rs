//! Reads the source on a thread of its own, so that drawing never holds the camera up.

use super::Args;
use crate::Result;
use crate::lock::lock;
use crate::sim::Paced;
use crate::stream::{Block, ScanInfo, Source, Tally};
use crate::units::Time;
use std::sync::{Arc, Mutex, MutexGuard};

/// For playing a file that does not tell its line period.
const DEFAULT_PERIOD_SECONDS: f64 = 0.002;

/// What the reader has for the screen. The lock is held only to move blocks, never to copy one.
#[derive(Default)]
pub(super) struct Latest {
    pub(super) info: Option<ScanInfo>,
    /// The block with the first line to show, and that line's index.
    pub(super) first: Option<(Block, usize)>,
    /// The newest block, unless the screen has taken it.
    pub(super) newest: Option<Block>,
    pub(super) tally: Tally,
    pub(super) ending: Option<Result<()>>,
}

#[derive(Clone, Default)]
pub(super) struct Feed(Arc<Mutex<Latest>>);

impl Feed {
    /// The thread may wait on a silent source for ever, so it is never joined.
    pub(super) fn start(args: &Args) -> Self {
        let (feed, args) = (Self::default(), args.clone());
        let reader = feed.clone();
        std::thread::spawn(move || {
            let ending = reader.read(&args);
            reader.latest().ending = Some(ending);
        });
        feed
    }

    pub(super) fn latest(&self) -> MutexGuard<'_, Latest> {
        lock(&self.0)
    }

    fn read(&self, args: &Args) -> Result<()> {
        let mut source = args.open()?;
        let info = source.info().clone();
        let mut block = Block::new(info.format);
        self.latest().info = Some(info.clone());
        let index = args.seek(source.as_mut(), &mut block)?;
        self.latest().first = Some((block.clone(), index));
        let paths = &args.inputs.paths;
        let is_file = !paths.is_empty() && paths.iter().all(|path| path.is_file());
        block.drop_first(index);
        let mut source = Resumed {
            held: Some(block),
            source,
        };
        if !is_file {
            return self.follow(&mut source);
        }
        let seconds = info.period.map_or(0.0, |period| period.as_secs_f64());
        let seconds = if seconds > 0.0 {
            seconds
        } else {
            DEFAULT_PERIOD_SECONDS
        };
        self.follow(&mut Paced::new(source, Time::from_seconds(seconds)))
    }

    fn follow(&self, source: &mut dyn Source) -> Result<()> {
        let format = source.info().format;
        let mut block = Block::new(format);
        while source.read(&mut block)? {
            let mut latest = self.latest();
            latest.tally.count(&block);
            if block.lines() > 0 {
                block = latest
                    .newest
                    .replace(block)
                    .unwrap_or_else(|| Block::new(format));
            }
        }
        Ok(())
    }
}

/// A source of which one block was read ahead.
struct Resumed {
    held: Option<Block>,
    source: Box<dyn Source>,
}

impl Source for Resumed {
    fn info(&self) -> &ScanInfo {
        self.source.info()
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        match self.held.take() {
            Some(held) => *block = held,
            None => return self.source.read(block),
        }
        Ok(true)
    }
}
