//! `lsflat apply`.

use crate::cli::images::{InputBits, Inputs, Output, refuse_overwriting};
use crate::error::About;
use crate::format::{Container, with_input_bits};
use crate::process::shading::{Calibration, Correction};
use crate::stream::{self, Stage};
use crate::text::Rows;
use anyhow::ensure;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Apply {
    /// The calibration from `lsflat make`
    #[arg(value_name = "CAL.csv")]
    calibration: PathBuf,

    #[command(flatten)]
    inputs: Inputs,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    input_bits: InputBits,
}

impl Apply {
    pub(super) fn run(&self) -> anyhow::Result<()> {
        self.output.check(&self.inputs.paths)?;
        refuse_overwriting(self.output.path(), std::slice::from_ref(&self.calibration))?;
        ensure!(
            Container::of_file(&self.calibration).is_none_or(|kind| kind == Container::Text),
            "{} is an image; give the calibration first, and then the scan",
            self.calibration.display()
        );
        let calibration = Calibration::read(Rows::open(&self.calibration)?)?;
        let mut source = self.input_bits.apply(self.inputs.open()?)?;
        if calibration.file_bits == Some(source.info().format.bits()) {
            source = with_input_bits(source, calibration.setup().format.bits())?;
        }
        let subject = format!(
            "{} does not fit {}",
            self.calibration.display(),
            self.inputs.name()
        );
        let mut correction = Correction::new(source.info(), &calibration).about(subject)?;
        drop(calibration);
        let mut sink = self.output.create(correction.info())?;
        stream::run(source.as_mut(), &mut [&mut correction], sink.as_mut())?;
        Ok(())
    }
}
