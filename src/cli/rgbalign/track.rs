//! Runs the tracker, writes its motion log and sums up what it found.

use super::Args;
use super::measure::rounded;
use crate::Result;
use crate::align::{Follow, FollowOptions, Followed};
use crate::cli::messages;
use crate::cli::tool::Answer;
use crate::error::About;
use crate::format;
use crate::stream::{Prepared, Source};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

/// A line with less confidence than this counts as carried on, not measured.
const CONFIDENT: f64 = 0.5;

/// Lines settle this many at a time, so a live reader of the log is never further behind.
const FLUSH_LINES: u64 = 256;

pub(super) fn run(
    args: &Args,
    source: &mut dyn Source,
    options: FollowOptions,
) -> anyhow::Result<Answer> {
    let mut log = args
        .write_motion
        .as_deref()
        .map(|path| MotionFile { path, writer: None });
    let mut summary = Summary::default();
    let on_line = |line: Followed| {
        summary.count(&line);
        log.as_mut().map_or(Ok(()), |log| {
            log.write(&line, summary.lines.is_multiple_of(FLUSH_LINES))
        })
    };
    let piped = {
        let (mut follow, describe) = Follow::new(source.info(), options, on_line);
        args.pipe(&mut Prepared(source, describe), &mut follow)
    };
    piped.and(log.map_or(Ok(()), MotionFile::finish))?;

    summary.announce();
    if options.rectify && (!summary.has_speed || summary.confident_lines == 0) {
        messages::error(format_args!(
            "{}: the speed could not be measured, so the pixels were not made square; that needs texture, \
             and colours that are not yet registered",
            args.inputs.name()
        ));
        return Ok(Answer::No);
    }
    Ok(Answer::Yes)
}

/// Opened at the first line, so that a failure before it leaves an older file alone.
struct MotionFile<'a> {
    path: &'a Path,
    writer: Option<BufWriter<Box<dyn Write + Send>>>,
}

impl MotionFile<'_> {
    fn write(&mut self, line: &Followed, flush: bool) -> Result<()> {
        let mut header = "";
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => {
                header = "line,red_lines,blue_lines,position_px,confidence\n";
                self.writer
                    .insert(BufWriter::new(if format::is_stdout(self.path) {
                        Box::new(std::io::stdout())
                    } else {
                        Box::new(File::create(self.path).about(self.path.display())?)
                    }))
            }
        };
        let [red, blue] = [line.delays.red, line.delays.blue].map(|delay| rounded(delay, 4));
        let position = line
            .position
            .map(|pixels| format!("{:.4}", rounded(pixels, 4)))
            .unwrap_or_default();
        writeln!(
            writer,
            "{header}{},{red:.4},{blue:.4},{position},{:.2}",
            line.line, line.confidence
        )
        .and_then(|()| if flush { writer.flush() } else { Ok(()) })
        .about(self.path.display())
    }

    fn finish(self) -> Result<()> {
        self.writer
            .map_or(Ok(()), |mut writer| writer.flush())
            .about(self.path.display())
    }
}

#[derive(Default)]
struct Summary {
    lines: u64,
    confident_lines: u64,
    /// The lowest and highest delay of red and of blue, where they were measured.
    ranges: Option<[(f64, f64); 2]>,
    length: Option<f64>,
    has_speed: bool,
}

impl Summary {
    fn count(&mut self, line: &Followed) {
        self.lines += 1;
        self.has_speed |= line.has_speed;
        self.length = line.position.filter(|_| self.has_speed).map(f64::abs);
        if line.confidence >= CONFIDENT {
            self.confident_lines += 1;
            let delays = [line.delays.red, line.delays.blue];
            let ranges = self
                .ranges
                .get_or_insert(delays.map(|delay| (delay, delay)));
            for ((low, high), delay) in ranges.iter_mut().zip(delays) {
                (*low, *high) = (low.min(delay), high.max(delay));
            }
        }
    }

    fn announce(&self) {
        let Some(ranges) = self.ranges else {
            return messages::warning(
                "no line could be measured with confidence: the belt is blank or has only stripes, its pattern repeats, or the delays are past --max-shift",
            );
        };
        let [red, blue] = ranges.map(|(low, high)| {
            format!("{:+.2} to {:+.2} lines", rounded(low, 2), rounded(high, 2))
        });
        let length = self
            .length
            .map(|pixels| format!(", {pixels:.1} pixels of web"))
            .unwrap_or_default();
        let share = 100 * self.confident_lines / self.lines;
        messages::note(format_args!(
            "red {red}, blue {blue}{length}; measured on {share} % of {} lines",
            self.lines
        ));
        if share < 50 {
            messages::warning(
                "the speed was carried on over most lines; unless the belt was blank there, raise --max-shift or give --motion",
            );
        }
    }
}
