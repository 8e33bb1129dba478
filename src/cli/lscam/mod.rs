//! `lscam`: the catalogue, data sheets, pinouts and camera files.

mod record;
mod sheet;

use super::camera_arg;
use super::results::{self, Record, ResultArgs};
use super::tool::{Answer, Tool};
use crate::Error;
use crate::camera::Camera;

/// List the known cameras, or show one's data sheet
///
/// Without a model, lists the catalogue. With one, shows its figures, marks those that are derived
/// or assumed, and says where its manual is wrong.
#[derive(clap::Parser)]
#[command(name = "lscam", mut_arg("get", results::keys(record::keys())))]
pub struct Args {
    /// A catalogue name in any case, with or without spaces, or a camera file
    #[arg(value_parser = camera_arg::parser(), hide_possible_values = true)]
    model: Option<Camera>,

    /// Show the pinout of each connector
    #[arg(long, requires = "model", conflicts_with = "get")]
    pins: bool,

    /// Print a camera file, to edit and pass to --camera
    #[arg(long, requires = "model", conflicts_with_all = ["pins", "json", "get"])]
    toml: bool,

    #[command(flatten)]
    results: ResultArgs,
}

impl Tool for Args {
    const MANUAL: &str = include_str!("manual.txt");
    const ONLY_PRINTS: bool = true;

    fn run(self) -> anyhow::Result<Answer> {
        match &self.model {
            Some(camera) if self.toml => results::print(camera.to_toml())?,
            Some(camera) if self.pins => self.print_pins(camera)?,
            Some(camera) => self
                .results
                .print(&record::of(camera), || sheet::data_sheet(camera))?,
            None if self.results.for_script() => {
                for camera in Camera::catalogue() {
                    self.results.print(&record::of(&camera), String::new)?;
                }
            }
            None => results::print(sheet::list(&Camera::catalogue()))?,
        }
        Ok(Answer::Yes)
    }
}

impl Args {
    fn print_pins(&self, camera: &Camera) -> crate::Result<()> {
        let connectors = &camera.spec().connectors;
        if connectors.is_empty() {
            let name = camera.name();
            return Err(Error::refused(format!(
                "no pinout is known for the {name}; see its maker's data sheet"
            )));
        }
        if !self.results.json {
            return results::print(sheet::pinouts(camera));
        }
        for connector in connectors {
            for (index, signal) in connector.pins.iter().enumerate() {
                let mut pin = Record::default();
                pin.set("connector", connector.name.as_str())
                    .set("pin", index + 1)
                    .set("signal", signal.as_str());
                results::print(pin.to_json())?;
            }
        }
        Ok(())
    }
}
