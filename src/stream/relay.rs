//! Reads, works and writes on two threads.
//!
//! A thread for each step would hand every line to another core, which can cost more than the
//! work. Here each thread takes a batch of lines through all three steps, so the lines stay in its
//! cache, and it is the steps that pass from thread to thread like batons. That also keeps the order.
//! Deferred work needs no baton, so both threads may fetch or make lines at once.

use super::{Block, Emit, Format, Source};
use crate::Result;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// Large against the cost of waking a thread, and small against the shared cache.
const BATCH_BYTES: usize = 3 << 20;

/// A slow source gives smaller batches, so that its lines do not wait.
const BATCH_TIME: Duration = Duration::from_millis(10);

/// Takes each block, and then `None` when the source has ended or failed.
pub(super) type Work<'a> = dyn FnMut(Option<&mut Block>, &mut Emit) -> Result<()> + Send + 'a;
pub(super) type Write<'a> = dyn FnMut(&Block) -> Result<()> + Send + 'a;

/// Uses a second thread where that pays: with a core to spare, and for a source that knows its
/// length. Any other is a pipe or a device, whose writer needs the core, and which may fall silent
/// while a failure waits to be reported.
pub(super) fn run(source: &mut dyn Source, work: &mut Work, write: &mut Write) -> Result<()> {
    let has_spare_core = || std::thread::available_parallelism().is_ok_and(|n| n.get() > 1);
    if source.expected_lines().is_some() && has_spare_core() {
        on_two_threads(source, work, write, BATCH_BYTES)
    } else {
        on_one_thread(source, work, write)
    }
}

fn on_one_thread(source: &mut dyn Source, work: &mut Work, write: &mut Write) -> Result<()> {
    let format = source.info().format;
    let mut block = Block::new(format);
    let mut emit = |block: &mut Block| write(block.complete()?);
    loop {
        block.reshape(format, 0);
        match source.read(&mut block) {
            Ok(true) => work(Some(&mut block), &mut emit)?,
            ending => return ending.and(work(None, &mut emit)),
        }
    }
}

fn on_two_threads(
    source: &mut dyn Source,
    work: &mut Work,
    write: &mut Write,
    batch_bytes: usize,
) -> Result<()> {
    let format = source.info().format;
    let blocks = (batch_bytes / (format.block_lines() * format.bytes_per_line())).max(1);
    let batch = Batch { format, blocks };
    let (source, work, write) = (Baton::pair(source), Baton::pair(work), Baton::pair(write));
    std::thread::scope(|scope| {
        let second = scope.spawn(|| take_turns(source.1, work.1, write.1, batch));
        let first = take_turns(source.0, work.0, write.0, batch);
        let second = second.join();
        first.and(second.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The thread that meets the end or a failure keeps the batons, and reports it. The other then
/// finds that no turn will come, and has nothing to report.
fn take_turns(
    mut source: Baton<&mut dyn Source>,
    mut work: Baton<&mut Work>,
    mut write: Baton<&mut Write>,
    batch: Batch,
) -> Result<()> {
    while let Some(reader) = source.hold() {
        let (mut input, mut output) = (Vec::new(), Vec::new());
        let more = batch.read(*reader, &mut input);
        if more == Ok(true) {
            source.pass();
        }
        let more = complete_all(&mut input).and(more);
        let is_last = more != Ok(true);

        let Some(worker) = work.hold() else { break };
        let mut emit = |block: &mut Block| {
            // A stage may give out far more than it took.
            if output.len() >= 2 * batch.blocks {
                write_all(&mut output, &mut write)?;
            }
            output.push(std::mem::replace(block, Block::new(block.format())));
            Ok(())
        };
        let mut worked = input
            .into_iter()
            .try_for_each(|mut block| worker(Some(&mut block), &mut emit));
        if worked.is_ok() {
            match is_last {
                true => worked = more.and(worker(None, &mut emit)),
                false => work.pass(),
            }
        }

        worked = complete_all(&mut output).and(worked);
        if write.hold().is_none() {
            break;
        }
        write_all(&mut output, &mut write)?;
        if worked.is_err() || is_last {
            return worked;
        }
        write.pass();
    }
    Ok(())
}

/// One thread's share in something that two use in turn.
struct Baton<T> {
    held: Option<T>,
    from_other: Receiver<T>,
    to_other: Sender<T>,
}

impl<T> Baton<T> {
    fn pair(thing: T) -> (Self, Self) {
        let ((to_second, from_first), (to_first, from_second)) = (channel(), channel());
        let share = |held, from_other, to_other| Self {
            held,
            from_other,
            to_other,
        };
        (
            share(Some(thing), from_second, to_second),
            share(None, from_first, to_first),
        )
    }

    /// Waits for this thread's turn, or until the other has ended.
    fn hold(&mut self) -> Option<&mut T> {
        if self.held.is_none() {
            self.held = self.from_other.recv().ok();
        }
        self.held.as_mut()
    }

    fn pass(&mut self) {
        if let Some(thing) = self.held.take() {
            // The other thread may have ended.
            let _ = self.to_other.send(thing);
        }
    }
}

/// What a thread takes in one turn.
#[derive(Clone, Copy)]
struct Batch {
    format: Format,
    blocks: usize,
}

impl Batch {
    /// Tells whether there may be more.
    fn read(self, source: &mut dyn Source, blocks: &mut Vec<Block>) -> Result<bool> {
        let started = Instant::now();
        while blocks.is_empty() || blocks.len() < self.blocks && started.elapsed() < BATCH_TIME {
            let mut block = Block::new(self.format);
            if !source.read_lazily(&mut block)? {
                return Ok(false);
            }
            blocks.push(block);
        }
        Ok(true)
    }
}

/// After an error only the lines before it are left.
fn complete_all(blocks: &mut Vec<Block>) -> Result<()> {
    for (index, block) in blocks.iter_mut().enumerate() {
        if let Err(error) = block.complete() {
            let has_news = block.has_news();
            blocks.truncate(index + usize::from(has_news));
            return Err(error);
        }
    }
    Ok(())
}

fn write_all(blocks: &mut Vec<Block>, turn: &mut Baton<&mut Write>) -> Result<()> {
    complete_all(blocks)?;
    let mut blocks = blocks.drain(..);
    let write = turn
        .hold()
        .ok_or_else(|| crate::Error::device("the output has failed"))?;
    blocks.try_for_each(|block| write(&block))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;
    use crate::stream::ScanInfo;

    /// Gives lines one at a time, up to a limit, and then fails or ends.
    struct Counting(ScanInfo, std::ops::Range<u64>, bool);

    impl Source for Counting {
        fn info(&self) -> &ScanInfo {
            &self.0
        }

        fn read(&mut self, block: &mut Block) -> Result<bool> {
            match self.1.next() {
                Some(line) => block.set_position(line, crate::stream::Gap::NONE),
                None if self.2 => return Err(Error::input("source")),
                None => return Ok(false),
            }
            Ok(true)
        }
    }

    /// What is written and reported when each line is given out `copies` times, and the source, the
    /// work or the output fails at a line. No batch size means one thread.
    fn outcome(
        batch: Option<usize>,
        copies: usize,
        failing: &str,
        at: u64,
    ) -> (Vec<u64>, Result<()>) {
        let info = ScanInfo::new(Format::new(1 << 18, 1, 8).unwrap());
        let mut source = Counting(
            info,
            0..if failing == "source" { at } else { 20 },
            failing == "source",
        );
        let check = |step: &str, line| match step == failing && line == at {
            true => Err(Error::input(step)),
            false => Ok(()),
        };
        let format = source.0.format;
        let mut work = |block: Option<&mut Block>, emit: &mut Emit| {
            let line = block.map_or(20, |block| block.first_line());
            check("work", line)?;
            (0..copies).try_for_each(|_| {
                let mut copy = Block::new(format);
                copy.set_position(line, crate::stream::Gap::NONE);
                emit(&mut copy)
            })
        };
        let mut written = Vec::new();
        let mut write = |block: &Block| {
            check("output", block.first_line()).map(|()| written.push(block.first_line()))
        };
        let result = match batch {
            Some(blocks) => on_two_threads(&mut source, &mut work, &mut write, blocks << 18),
            None => on_one_thread(&mut source, &mut work, &mut write),
        };
        (written, result)
    }

    #[test]
    fn two_threads_write_and_report_what_one_does() {
        assert_eq!(
            outcome(None, 1, "source", 2),
            (vec![0, 1, 20], Err(Error::input("source")))
        );
        for failing in ["nothing", "source", "work", "output"] {
            for (at, copies) in (0..=20).flat_map(|at| [0, 1, 7].map(|copies| (at, copies))) {
                let expected = outcome(None, copies, failing, at);
                for batch in [1, 3, 50] {
                    assert_eq!(
                        outcome(Some(batch), copies, failing, at),
                        expected,
                        "{failing} at {at}"
                    );
                }
            }
        }
    }
}
