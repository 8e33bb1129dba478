//! `lsconv`: converts, cuts and adjusts scans.

mod info;
mod operations;
mod values;

pub(super) use values::{Levels, Span};

use super::images::{InputBits, Inputs, Output, refuse_overwriting};
use super::results::{self, ResultArgs};
use super::tool::{Answer, Tool};
use super::{messages, progress};
use crate::format::Container;
use crate::process::Selection;
use crate::stream::{self, Stage};
use anyhow::ensure;
use operations::Operations;
use std::sync::atomic::Ordering;

/// Convert, cut and adjust scans
///
/// Reads a line stream, PNM, PNG, TIFF, BMP, JPEG or a text table of samples, and writes the
/// format that the output's extension names. With no operation, no sample changes.
///
/// The operations run in the order in which they are listed here, whatever the order typed. For
/// another order, join two lsconv commands with a pipe.
#[derive(Debug, clap::Parser)]
#[command(name = "lsconv", mut_arg("get", results::keys(info::KEYS)))]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    input_bits: InputBits,

    /// Describe the input in place of converting it
    #[arg(long)]
    info: bool,

    #[command(flatten)]
    results: ResultArgs,

    #[command(flatten, next_help_heading = "Operations")]
    operations: Operations,
}

impl Tool for Args {
    const MANUAL: &str = include_str!("manual.txt");

    fn run(self) -> anyhow::Result<Answer> {
        if self.info || self.results.for_script() {
            self.describe()?;
        } else {
            self.convert()?;
        }
        Ok(Answer::Yes)
    }
}

impl Args {
    fn describe(&self) -> anyhow::Result<()> {
        ensure!(
            self.output.output.is_none() && self.operations == Operations::default(),
            "--info, --json and --get describe the input, and take no -o and no operation; \
             to describe a result, pipe it into `lsconv --info`"
        );
        let mut source = self.input_bits.apply(self.inputs.open()?)?;
        let summary = info::Summary::read(source.as_mut(), self.inputs.container())?;
        Ok(self
            .results
            .print(&summary.record(), || summary.for_people())?)
    }

    fn convert(&self) -> anyhow::Result<()> {
        self.output.check(&self.inputs.paths)?;
        for table in self.operations.tables() {
            refuse_overwriting(self.output.path(), std::slice::from_ref(table))?;
        }
        let mut source = self.input_bits.apply(self.inputs.open_without_bar()?)?;
        let depth_is_assumed = self.inputs.container() == Some(Container::Text)
            && self.input_bits.input_bits.is_none()
            && source.info().format.bits() == 16;
        if depth_is_assumed && self.operations.need_full_scale() {
            messages::warning("a text table counts as 16-bit; give --input-bits if it has fewer");
        }
        if let Some(lines) = self.operations.lines {
            source = Box::new(Selection::new(source, lines.start, lines.length));
        }
        let mut plan = self.operations.plan(source.info())?;
        let mut sink = self.output.create(plan.info())?;
        let mut stages = Vec::from_iter(plan.stages.iter_mut().map(|s| &mut **s as &mut dyn Stage));
        let moved = stream::run(progress::watch(source).as_mut(), &mut stages, sink.as_mut());
        let left_out = plan.lines_left_out.load(Ordering::Relaxed);
        match left_out {
            0 => {}
            1 => messages::note("1 line filled no group of --bin-lines and is left out"),
            lines => messages::note(format_args!(
                "{lines} lines filled no group of --bin-lines and are left out"
            )),
        }
        ensure!(
            moved?.lines > 0 || left_out == 0,
            "no lines came out; give --bin-lines a smaller group"
        );
        Ok(())
    }
}
