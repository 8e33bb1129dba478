//! Starts a capture's threads, and decides when it ends.

use super::queue::{Backlog, Queue};
use super::recorder::{self, Output};
use super::{Feed, Outlet, Pace, TICK};
use crate::lock::lock;
use crate::reassembly::Losses;
use crate::stream::{ScanInfo, Tally};
use crate::units::Time;
use crate::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// How long a stopped feed gets to close its device, or to return from a read that may never end.
const DEVICE_GRACE: Duration = Duration::from_secs(5);
const PIPE_GRACE: Duration = Duration::from_millis(500);
/// After a signal, an output that takes nothing for this long is given up.
const OUTPUT_GRACE: Duration = Duration::from_secs(10);

/// When a capture ends, and what it may hold meanwhile.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The source as the user named it.
    pub(crate) name: String,
    pub(crate) lines: Option<u64>,
    pub(crate) duration: Option<Duration>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) queue_bytes: usize,
    pub(crate) pace: Pace,
}

/// Why a capture ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Lines,
    Duration,
    Input,
    Signal,
    Timeout,
    ClosedPipe,
    Failure,
}

/// How a capture stands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Status {
    pub(crate) info: Option<ScanInfo>,
    /// The lines written, and the gaps up to the last line that the recorder saw.
    pub(crate) tally: Tally,
    pub(crate) losses: Losses,
    /// Lines for which the queue had no room.
    pub(crate) dropped_lines: u64,
    /// Lines that reached the recorder, whether a trigger kept them or not.
    pub(crate) seen_lines: u64,
    /// Lines in hand when the output failed.
    pub(crate) unwritten_lines: u64,
    pub(crate) counts_lines: bool,
    pub(crate) files: u64,
    pub(crate) last_file: Option<PathBuf>,
    pub(crate) failed_commands: u64,
    pub(crate) backlog: Backlog,
    pub(crate) elapsed: Duration,
    pub(crate) ending: Option<Ending>,
    pub(crate) silence: Option<String>,
}

impl Status {
    /// The lines lost so far, with those that the recorder has yet to hear of.
    pub(crate) fn lost_so_far(&self) -> u64 {
        let ahead = self
            .backlog
            .dropped_lines
            .saturating_sub(self.dropped_lines);
        self.tally.lost_lines.saturating_add(ahead)
    }
}

/// Something to tell the user at once.
pub(crate) enum Notice {
    Note(String),
    Warning(String),
    Failure(String),
}

/// The user's side of a capture.
pub(crate) trait Observer {
    /// Called many times a second.
    fn look(&mut self, status: &Status);

    fn hear(&mut self, notice: Notice);

    /// How often the user has asked to stop. A second time ends all waiting.
    fn interruptions(&mut self) -> u32;
}

pub(super) enum Event {
    Notice(Notice),
    FeedEnded(Result<()>),
    RecorderEnded(Result<()>),
    CommandsEnded,
}

pub(super) struct Stop {
    pub(super) at: Instant,
    why: Ending,
}

impl Stop {
    pub(super) fn is_signal(&self) -> bool {
        self.why == Ending::Signal
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    pub(super) started: Option<Instant>,
    pub(super) last_line: Option<Instant>,
}

/// What the threads have in common.
pub(super) struct Shared {
    pub(super) queue: Queue,
    pub(super) status: Mutex<Status>,
    pub(super) clock: Mutex<Clock>,
    pub(super) stopped: OnceLock<Stop>,
    events: Sender<Event>,
}

impl Shared {
    pub(super) fn tell(&self, event: Event) {
        // Nobody listens to a thread that was given up.
        let _ = self.events.send(event);
    }

    /// The first reason holds.
    fn stop(&self, why: Ending) {
        let at = Instant::now();
        self.stopped.get_or_init(|| Stop { at, why });
    }

    fn snapshot(&self) -> Status {
        let started = lock(&self.clock).started;
        let backlog = self.queue.backlog();
        Status {
            backlog,
            elapsed: started.map_or(Duration::ZERO, |started| started.elapsed()),
            ..lock(&self.status).clone()
        }
    }

    fn stop_if_due(&self, plan: &Plan) {
        let (held, clock) = (self.queue.holds_feed(), *lock(&self.clock));
        let Some(started) = clock.started else { return };
        let silence = clock.last_line.unwrap_or(started).elapsed();
        if plan.duration.is_some_and(|most| started.elapsed() >= most) {
            self.stop(Ending::Duration);
        } else if !held && plan.timeout.is_some_and(|most| silence >= most) {
            self.stop(Ending::Timeout);
        }
    }

    /// Wakes the watcher just when the duration is over.
    fn patience(&self, plan: &Plan) -> Duration {
        let started = lock(&self.clock).started;
        let left = plan
            .duration
            .zip(started)
            .and_then(|(most, at)| most.checked_sub(at.elapsed()));
        left.map_or(TICK, |left| left.min(TICK))
    }
}

/// Keeps a panic, which vendors' descriptions can cause in a parser, from hanging the capture.
fn guarded(work: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::device(
            "the capture broke off with an internal error",
        ))
    })
}

fn start(feed: Box<dyn Feed>, plan: &Plan, output: Output, events: Sender<Event>) -> Arc<Shared> {
    // With a trigger, only the recorder knows which lines are kept.
    let limit = plan.lines.filter(|_| output.trigger.is_none());
    let shared = Arc::new(Shared {
        queue: Queue::new(plan.queue_bytes, plan.pace, limit),
        status: Mutex::default(),
        clock: Mutex::default(),
        stopped: OnceLock::new(),
        events,
    });
    let (feed_side, recorder_side, plan) = (shared.clone(), shared.clone(), plan.clone());
    std::thread::spawn(move || {
        let result = guarded(|| feed.run(&mut Outlet::new(feed_side.clone())));
        feed_side.tell(Event::FeedEnded(result));
    });
    std::thread::spawn(move || {
        let mut commands = output
            .on_close
            .clone()
            .map(|c| c.start(recorder_side.clone()));
        let result = guarded(|| recorder::run(&recorder_side, &plan, output, commands.as_mut()));
        recorder_side.tell(Event::RecorderEnded(result));
        if let Some(commands) = commands {
            commands.wait();
        }
        recorder_side.tell(Event::CommandsEnded);
    });
    shared
}

/// Captures until the plan, the source, a failure or the user ends it. The status holds also
/// after a failure.
pub(crate) fn run(
    feed: Box<dyn Feed>,
    plan: &Plan,
    output: Output,
    observer: &mut dyn Observer,
) -> (Status, Result<()>) {
    let grace = if feed.pace() == Pace::Live {
        DEVICE_GRACE
    } else {
        PIPE_GRACE
    };
    let (events, inbox) = channel();
    let shared = start(feed, plan, output, events);
    let (mut fed, mut recorded, mut commands_ended) = (None, None, false);
    let (mut progress, mut elapsed) = ((0, Instant::now()), None);
    while fed.is_none() || !commands_ended {
        match inbox.recv_timeout(shared.patience(plan)) {
            Ok(Event::Notice(notice)) => observer.hear(notice),
            Ok(Event::FeedEnded(result)) => {
                // A pipe's writer may die of the same signal, in mid-line.
                if observer.interruptions() > 0 {
                    shared.stop(Ending::Signal);
                }
                fed.get_or_insert(if shared.stopped.get().is_some() {
                    Ok(())
                } else {
                    result
                });
                shared.stop(Ending::Input);
            }
            Ok(Event::RecorderEnded(result)) => {
                shared.stop(if result.is_ok() {
                    Ending::Lines
                } else {
                    Ending::Failure
                });
                shared.queue.close();
                recorded = Some(result);
            }
            Ok(Event::CommandsEnded) => commands_ended = true,
            Err(_) => {}
        }
        let interruptions = observer.interruptions();
        if interruptions > 0 {
            shared.stop(Ending::Signal);
        }
        shared.stop_if_due(plan);
        let status = shared.snapshot();
        if let Some(stop) = shared.stopped.get() {
            elapsed.get_or_insert(status.elapsed);
            if stop.at.elapsed() > grace && !shared.queue.holds_feed() {
                fed.get_or_insert(Ok(()));
            }
        }
        if fed.is_some() {
            shared.queue.close();
        }
        if status.seen_lines != progress.0 || interruptions == 0 {
            progress = (status.seen_lines, Instant::now());
        }
        let stalled = progress.1.elapsed();
        if match recorded {
            Some(_) => interruptions > 1,
            None => stalled > OUTPUT_GRACE || interruptions > 1 && stalled > PIPE_GRACE,
        } {
            break;
        }
        observer.look(&status);
    }
    let mut status = shared.snapshot();
    status.elapsed = elapsed.unwrap_or(status.elapsed);
    if recorded.is_some() && !commands_ended {
        let text = "not waiting for --on-close: its command may not have run on the last files";
        observer.hear(Notice::Failure(text.to_owned()));
    }
    let why = shared.stopped.get().map_or(Ending::Input, |stop| stop.why);
    let result = conclude(&mut status, plan, why, fed.unwrap_or(Ok(())), recorded);
    (status, result)
}

fn conclude(
    status: &mut Status,
    plan: &Plan,
    why: Ending,
    fed: Result<()>,
    recorded: Option<Result<()>>,
) -> Result<()> {
    let stuck = || Error::device("gave up on the output, which takes no more lines");
    let (ending, result) = if let Err(error) = recorded.unwrap_or_else(|| Err(stuck())) {
        // No line follows those that were dropped meanwhile, so they make no gap.
        let dropped = status
            .backlog
            .dropped_lines
            .saturating_sub(status.dropped_lines);
        status.unwritten_lines += status.backlog.lines + dropped;
        match error.kind() {
            crate::ErrorKind::ClosedPipe => (Ending::ClosedPipe, Err(error)),
            _ => (Ending::Failure, Err(error)),
        }
    } else if plan.lines == Some(status.tally.lines) {
        (Ending::Lines, Ok(()))
    } else if fed.is_err() {
        (Ending::Failure, fed)
    } else if why == Ending::Timeout {
        let waited = Time::from_seconds(plan.timeout.unwrap_or_default().as_secs_f64());
        let detail = status
            .silence
            .as_deref()
            .unwrap_or("check the source, or raise --timeout");
        let error = Error::device(format!("no line for {waited}; {detail}")).about(&plan.name);
        (why, Err(error))
    } else {
        (why, Ok(()))
    };
    status.ending = Some(ending);
    result
}
