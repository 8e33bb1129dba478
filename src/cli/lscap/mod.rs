//! `lscap`: records lines, and accounts for every one.

mod listing;
mod recording;
mod report;
mod source;
mod watch;
mod wire;

use super::results::ResultArgs;
use super::tool::{Answer, Tool};
use super::{images, messages};
use crate::device::capture::{self, Ending, Pace, Plan};
use crate::units::{ByteSize, Time};
use crate::{Error, Result, text};
use std::path::PathBuf;
use std::time::Duration;

/// How long a board may take to answer a request, besides the time that its reply is on the wire.
const REPLY_PATIENCE: Duration = Duration::from_secs(10);

/// Record lines from a camera, a grabber or a stream, and account for every one
#[derive(clap::Parser)]
#[command(name = "lscap", mut_arg("get", |arg| arg.help("Print one value of the report or the list")))]
#[command(mut_arg("json", |arg| arg.help("Print the report or the list as JSON")))]
#[command(group = clap::ArgGroup::new("lists").args(["list", "features"]))]
pub struct Args {
    /// sim:MODEL, raw:PATH, tcp:HOST:PORT, serial:PORT, gentl:[ID], gige:[ADDRESS], a file or -
    #[arg(value_name = "SOURCE", required_unless_present = "list")]
    source: Option<PathBuf>,

    /// Stop after keeping this many lines
    #[arg(short = 'n', long, value_name = "LINES", value_parser = clap::value_parser!(u64).range(1..))]
    lines: Option<u64>,

    /// Stop after this time
    #[arg(long, value_name = "T", value_parser = some_time)]
    duration: Option<Duration>,

    #[command(flatten)]
    output: images::Output,

    /// Overwrite existing files
    #[arg(long)]
    force: bool,

    /// Write the counts of lines and losses as JSON: at the end, and every 10 s before it
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,

    /// Show the attached devices
    #[arg(long, conflicts_with_all = ["source", "output", "lines", "duration", "report"])]
    list: bool,

    /// Show the features of a gentl: or gige: device, after any --set
    #[arg(long, conflicts_with_all = ["output", "lines", "duration", "report"])]
    features: bool,

    #[command(flatten)]
    results: ResultArgs,

    #[command(flatten, next_help_heading = "Headerless bytes")]
    wire: wire::WireArgs,

    #[command(flatten, next_help_heading = "Sources")]
    sources: source::SourceArgs,

    #[command(flatten, next_help_heading = "Long runs")]
    recording: recording::RecordingArgs,

    /// Fail if no line comes for this time [default: never, or 10 s for a reply to --request]
    #[arg(long, value_name = "T", value_parser = some_time, help_heading = "Long runs")]
    timeout: Option<Duration>,

    /// The most memory for lines that wait for the output
    #[arg(
        long,
        value_name = "SIZE",
        default_value = "40MB",
        help_heading = "Long runs"
    )]
    queue: ByteSize,

    /// What the source does when the queue is full [default: drop if it is live, else wait]
    #[arg(long, value_name = "WHAT", help_heading = "Long runs")]
    when_full: Option<WhenFull>,

    /// Print the status as a message this often, for a log
    #[arg(long, value_name = "T", value_parser = some_time, help_heading = "Long runs")]
    status: Option<Duration>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WhenFull {
    Drop,
    Wait,
}

fn some_time(text: &str) -> Result<Duration> {
    let time = Some(text.parse::<Time>()?.to_duration()).filter(|time| !time.is_zero());
    time.ok_or_else(|| Error::input("the time must be above zero"))
}

impl Tool for Args {
    const MANUAL: &str = include_str!("manual.txt");

    fn run(self) -> anyhow::Result<Answer> {
        let Some(typed) = &self.source else {
            listing::devices(&self.sources, &self.results)?;
            return Ok(Answer::Yes);
        };
        let source = source::Kind::of(typed)?;
        self.sources.check(&source, &self.wire)?;
        if self.features {
            listing::features(self.sources.features(&source)?, &self.results)?;
            return Ok(Answer::Yes);
        }
        Ok(self.capture(&source, typed.display().to_string())?)
    }
}

impl Args {
    /// Refuses, before the capture, a `--json` or `--get` that would fail after it.
    fn check_results(&self, plan: &Plan) -> Result<()> {
        let report = self.report.as_deref();
        let is_taken = self.output.is_stdout() || report.is_some_and(crate::format::is_stdout);
        if self.results.for_script() && is_taken {
            return Err(Error::input(
                "--json and --get print the report on stdout, so -o and --report need files",
            ));
        }
        let empty = report::record(plan, &Default::default(), &Ok(()));
        self.results.chosen(&empty).map(drop)
    }

    fn capture(&self, source: &source::Kind, name: String) -> Result<Answer> {
        let has_goal = self.lines.is_some() || self.duration.is_some();
        let feed = self
            .sources
            .feed(source, &self.wire, has_goal, self.timeout)?;
        let output = self
            .recording
            .output(&self.output, self.force, source.input())?;
        if let Some(report) = &self.report {
            report::check_path(report, &self.output, source.input())?;
        }
        let reply = self.sources.reply_time(source, &self.wire);
        let plan = Plan {
            name: if source.input().is_some_and(crate::format::is_stdin) {
                "stdin".to_owned()
            } else {
                name
            },
            lines: self.lines,
            duration: self.duration,
            timeout: self.timeout.or(reply.map(|time| time + REPLY_PATIENCE)),
            queue_bytes: usize::try_from(self.queue.bytes())
                .unwrap_or(usize::MAX)
                .max(1),
            pace: match self.when_full {
                Some(WhenFull::Drop) => Pace::Live,
                Some(WhenFull::Wait) => Pace::Held,
                None => feed.pace(),
            },
        };
        self.check_results(&plan)?;
        let mut watch = watch::Watch::new(&plan, self.status, self.report.as_deref())?;
        let (status, result) = capture::run(feed, &plan, output, &mut watch);
        drop(watch);
        let record = report::record(&plan, &status, &result);
        let written = self.report.as_ref();
        let written = written.map_or(Ok(()), |path| text::write_file(path, record.to_json()));
        let reported = written.and(self.results.print(&record, String::new));
        report::sum_up(&plan, &status, &self.output);
        let is_whole = status.tally.gaps == 0;
        match result {
            Err(error) if status.ending != Some(Ending::ClosedPipe) => {
                reported.unwrap_or_else(messages::error);
                Err(error)
            }
            _ => reported.map(|()| is_whole.into()),
        }
    }
}
