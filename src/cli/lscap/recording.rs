//! The options that cut a capture into files.

use super::super::images;
use super::super::lsconv::Span;
use crate::device::capture::{Names, OnClose, Output, Split, TriggerRule};
use crate::units::Level;
use crate::{Error, Result, format};
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
#[command(group = clap::ArgGroup::new("trigger").args(["trigger_above", "trigger_below"]))]
pub(super) struct RecordingArgs {
    /// Start a new file after so many lines, a size or a time: 10000, 2GB, 10min
    #[arg(long, value_name = "AMOUNT")]
    split: Option<Split>,

    /// Run this command on each finished file, whose name is added as an argument
    #[arg(long, value_name = "COMMAND")]
    on_close: Option<OnClose>,

    /// Record the lines with a pixel above this level: 200 or 80%
    #[arg(long, value_name = "LEVEL", help_heading = OBJECTS)]
    trigger_above: Option<Level>,

    /// Record the lines with a pixel below this level
    #[arg(long, value_name = "LEVEL", help_heading = OBJECTS)]
    trigger_below: Option<Level>,

    /// So many pixels must be beyond the level [default: 1]
    #[arg(long, value_name = "N", requires = "trigger", help_heading = OBJECTS)]
    trigger_pixels: Option<std::num::NonZeroUsize>,

    /// Look only at these pixels
    #[arg(long, value_name = "X:WIDTH", requires = "trigger", help_heading = OBJECTS)]
    trigger_window: Option<Span>,

    /// Also keep this many lines before an object [default: 0]
    #[arg(long, value_name = "LINES", requires = "trigger", help_heading = OBJECTS)]
    pre: Option<usize>,

    /// Also keep this many lines after an object; a hole no longer than that is part of it [default: 0]
    #[arg(long, value_name = "LINES", requires = "trigger", help_heading = OBJECTS)]
    post: Option<u64>,
}

const OBJECTS: &str = "One file an object";

impl RecordingArgs {
    /// Checks all that can be checked before a device is touched.
    pub(super) fn output(
        &self,
        output: &images::Output,
        force: bool,
        input: Option<&Path>,
    ) -> Result<Output> {
        output.check(&inputs(input))?;
        let read = input.map(|path| {
            if format::is_stdin(path) {
                Path::new("/dev/stdin")
            } else {
                path
            }
        });
        let names = Names::new(output.path(), force, read.map(Path::to_owned))?;
        let trigger = self
            .trigger_above
            .or(self.trigger_below)
            .map(|level| TriggerRule {
                level,
                is_above: self.trigger_above.is_some(),
                pixels: self.trigger_pixels.map_or(1, usize::from),
                window: self
                    .trigger_window
                    .map_or((0, None), |span| (span.start, span.length)),
                pre: self.pre.unwrap_or(0),
                post: self.post.unwrap_or(0),
            });
        if (self.split.is_some() || trigger.is_some()) && !names.has_fields() {
            let option = if trigger.is_some() {
                "a trigger"
            } else {
                "--split"
            };
            return Err(Error::input(format!(
                "{option} writes many files, so their name needs {{n}}, {{time}} or {{line}}, like \
                 -o 'scan-{{n}}.tif'"
            )));
        }
        if self.on_close.is_some() && output.is_stdout() {
            return Err(Error::input("--on-close needs a file to run on; give -o"));
        }
        Ok(Output {
            names,
            split: self.split,
            trigger,
            on_close: self.on_close.clone(),
        })
    }
}

/// The inputs as the shared checks take them. To those, none at all would mean stdin.
pub(super) fn inputs(input: Option<&Path>) -> [PathBuf; 1] {
    [input.map(Path::to_owned).unwrap_or_default()]
}
