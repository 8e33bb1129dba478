//! `balance`.

use super::connect::{self, Connection};
use super::keys;
use super::snapshot::Snapshot;
use crate::camera::Camera;
use crate::camera::commands::Key;
use crate::cli::images::InputBits;
use crate::cli::messages;
use crate::cli::results::{Record, ResultArgs};
use crate::device::link::Remote;
use crate::measure::balance::{Job, Profile, Reading, Rig, State, Step, balance};
use crate::protocol::{Setting, Value};
use crate::units::Level;
use crate::{Error, Result};
use clap::builder::PossibleValue;
use std::{ffi::OsString, time::Duration};

#[derive(Debug, clap::Args)]
pub(super) struct BalanceArgs {
    /// Which setting to level; do the offset first
    step: Step,

    /// The dark level or the peak of white, in counts or % [default: 1% for offset, 90% for gain]
    #[arg(long, value_name = "LEVEL")]
    target: Option<Level>,

    /// How far a zone's dark level may be from the target, or the largest seam [default: 4 counts of 4095, 0.5%]
    #[arg(long, value_name = "LEVEL")]
    tolerance: Option<Level>,

    /// How long COMMAND may take for one image
    #[arg(long, value_name = "T", default_value = "30s", value_parser = connect::timeout)]
    image_timeout: Duration,

    #[command(flatten)]
    input_bits: InputBits,

    /// A program that writes a fresh image to stdout, with its arguments
    #[arg(last = true, required = true, value_hint = clap::ValueHint::CommandName)]
    command: Vec<OsString>,
}

impl clap::ValueEnum for Step {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Offset, Self::Gain]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.key()).help(match self {
            Self::Offset => "The dark level, with the lens covered",
            Self::Gain => "The seams and the peak, on a plain white target",
        }))
    }
}

pub(super) fn run(connection: &Connection, args: &BalanceArgs, results: &ResultArgs) -> Result<()> {
    let step = args.step;
    step.check(args.target, args.tolerance, None)?;
    if connection.dry_run {
        return Err(Error::input(
            "balance has no dry run, as each write depends on the image before it",
        ));
    }
    let attached = connection.attach()?;
    let (camera, mut remote) = (attached.known()?, attached.remote);
    let keys = zone_keys(&remote, &camera, step)?;
    let mut start = Vec::new();
    for key in &keys {
        match remote.read(&key.name)? {
            Some(Value::Count(count)) if key.range().contains(&count) => start.push(count),
            _ => {
                return Err(Error::refused(format!(
                    "the camera reports no valid {}, so it could not be restored",
                    key.name
                )));
            }
        }
    }
    let unstarted = State {
        settings: start.clone(),
        writes: 0,
        full_scale: 0,
        reading: None,
    };
    keys::check_wanted(&record(step, &unstarted), results)?;
    let job = Job {
        step,
        target: args.target,
        tolerance: args.tolerance,
        start,
        range: keys[0].range(),
        range_db: keys[0].max_db,
    };
    let snapshot = Snapshot::new(&args.command, args.input_bits, args.image_timeout)?;
    let state = balance(
        &mut Bench {
            remote,
            camera,
            keys,
            snapshot,
            step,
        },
        &job,
    )?;
    if let Some(uncertainty) = state
        .reading
        .and_then(|reading| reading.uncertainty)
        .filter(|&error| error > 0.0025)
    {
        messages::warning(format_args!(
            "the image is uneven, so the seams are known only to {:.2} %",
            100.0 * uncertainty
        ));
    }
    results.print(&record(step, &state), || {
        format!(
            "balanced in {} writes: {}\n",
            state.writes,
            describe(step, &state)
        )
    })
}

/// The key of each zone, from left to right.
fn zone_keys(remote: &Remote, camera: &Camera, step: Step) -> Result<Vec<Key>> {
    let keys = remote.commands.select(step.key())?;
    let (name, zones) = (camera.name(), camera.zones());
    let is_usable =
        |key: &&Key| key.write.is_some() && key.ask.is_some() && key.range() == keys[0].range();
    if keys.len() != zones || !keys.iter().all(is_usable) {
        return Err(Error::input(format!(
            "the {name} has zones = {zones}, and balance needs as many {} keys, each with `ask`, `write` and the same range",
            step.key()
        )));
    }
    Ok(keys.into_iter().cloned().collect())
}

struct Bench<'a> {
    remote: Remote,
    camera: Camera,
    keys: Vec<Key>,
    snapshot: Snapshot<'a>,
    step: Step,
}

impl Rig for Bench<'_> {
    fn set(&mut self, zone: usize, setting: u32) -> Result<()> {
        let setting = Setting::parse(
            &self.remote.commands,
            &self.keys[zone],
            &setting.to_string(),
        )?;
        self.remote.write(&setting)
    }

    fn look(&mut self) -> Result<Profile> {
        let profile = self.snapshot.take()?;
        let (width, pixels) = (profile.columns.len(), self.camera.pixels());
        // Binning leaves the seams in their places, and cropping does not.
        if !pixels.is_multiple_of(width) {
            return Err(Error::input(format!(
                "the image is {width} pixels wide, and the {} has {pixels}; capture whole lines",
                self.camera.name()
            )));
        }
        Ok(profile)
    }

    fn tell(&mut self, state: &State) {
        messages::note(describe(self.step, state));
    }
}

fn describe(step: Step, state: &State) -> String {
    let settings: Vec<String> = state.settings.iter().map(u32::to_string).collect();
    let seen = match (state.reading, step) {
        (None, _) => "clipped".to_owned(),
        (Some(Reading { level, error, .. }), Step::Offset) => format!(
            "dark level {level:.1} of {}, each zone within {error:.1} of the target",
            state.full_scale
        ),
        (Some(Reading { level, error, .. }), Step::Gain) => format!(
            "peak {:.1} %, largest seam {:.2} %",
            100.0 * level / f64::from(state.full_scale),
            100.0 * error
        ),
    };
    format!("{} {}, {seen}", step.key(), settings.join(" "))
}

fn record(step: Step, state: &State) -> Record {
    let mut record = Record::default();
    for (zone, &setting) in (1..).zip(&state.settings) {
        record.set(format!("{}{zone}", step.key()), setting);
    }
    let (level, error) = match step {
        Step::Offset => ("dark", "dark_error"),
        Step::Gain => ("peak", "seam"),
    };
    record
        .set(level, state.reading.map(|reading| reading.level))
        .set(error, state.reading.map(|reading| reading.error))
        .set("full_scale", state.full_scale)
        .set("writes", state.writes);
    record
}
