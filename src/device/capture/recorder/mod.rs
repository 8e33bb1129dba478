//! The output's end of a capture: which lines are kept, and in which files.

mod files;
mod names;
mod on_close;
mod trigger;

pub(crate) use files::Split;
pub(crate) use names::Names;
pub(crate) use on_close::OnClose;
pub(crate) use trigger::TriggerRule;

use super::queue::{Entry, Next};
use super::session::Shared;
use super::{Plan, TICK};
use crate::Result;
use crate::lock::lock;
use files::Files;
use on_close::Commands;
use trigger::Trigger;

/// Where the lines go.
pub(crate) struct Output {
    pub(crate) names: Names,
    pub(crate) split: Option<Split>,
    pub(crate) trigger: Option<TriggerRule>,
    pub(crate) on_close: Option<OnClose>,
}

/// Writes what the queue gives until it ends or enough lines are kept. The open file is finished
/// whatever fails.
pub(super) fn run(
    shared: &Shared,
    plan: &Plan,
    output: Output,
    commands: Option<&mut Commands>,
) -> Result<()> {
    let mut files = Files::new(shared, output.names, output.split, plan.lines, commands);
    let recorded = record(shared, plan, output.trigger, &mut files);
    recorded.and(files.close())
}

fn record(
    shared: &Shared,
    plan: &Plan,
    rule: Option<TriggerRule>,
    files: &mut Files,
) -> Result<()> {
    let (mut trigger, mut done) = (None, None);
    while !files.has_enough() {
        let entry = match shared.queue.next(done.take(), TICK) {
            Next::Entry(entry) => entry,
            Next::NothingYet => {
                files.close_if_due()?;
                continue;
            }
            Next::End => break,
        };
        count(shared, &entry);
        files.set_clock(entry.arrived, entry.time);
        let block = &entry.block;
        if let Some(rule) = rule
            .as_ref()
            .filter(|_| trigger.is_none() && block.lines() > 0)
        {
            trigger = Some(Trigger::new(rule, block.format(), plan.queue_bytes)?);
        }
        match &mut trigger {
            Some(trigger) => trigger.process(block, files)?,
            None => files.write(block, 0..block.lines())?,
        }
        done = Some(entry);
    }
    Ok(())
}

/// Counts the losses before the trigger has its say, as a gap between two objects may hide a third.
fn count(shared: &Shared, entry: &Entry) {
    let mut status = lock(&shared.status);
    let written = status.tally.lines;
    status.tally.count(&entry.block);
    status.tally.lines = written;
    status.seen_lines += entry.block.lines() as u64;
    (status.losses, status.dropped_lines) = (entry.losses, entry.dropped_lines);
}
