//! What breaks no limit, but should be said.

use super::agree::{are_close, exceeds, whole_above};
use super::{Budget, Setup, limits::smear_above, solve::Line};
use crate::units::{Hertz, significant};

/// More than this spoils the sharpness that a TDI camera is bought for.
const VISIBLE_SMEAR_PX: f64 = 1.0;
/// Only an encoder that is too coarse leaves an aspect above this.
const COARSE_ASPECT: f64 = 1.5;

pub(super) fn warnings(line: &Line, budget: &Budget) -> Vec<String> {
    let setup = line.setup;
    let mut warnings = Vec::new();
    if setup.camera.is_none() && setup.passive.is_none() && budget.min_period.is_some() {
        warnings.push("no --passive clocks were given, so the highest rate assumes none".into());
    }
    warnings.extend(outside_clock(line));
    if setup.max_smear.is_none() {
        warnings.extend(smear_above(line, budget, VISIBLE_SMEAR_PX));
    } else if budget.tdi_smear_px.is_none() {
        warnings.push(
            "--max-smear was not checked: it needs a TDI camera, and optics or --speed-error"
                .into(),
        );
    }
    if let Some((ppr, aspect)) = setup.ppr.zip(budget.aspect)
        && budget.encoder_divider == Some(1)
        && aspect > COARSE_ASPECT
    {
        let needed = whole_above(f64::from(ppr) * aspect);
        let aspect = significant(aspect, 3);
        warnings.push(format!("one encoder pulse is {aspect} pixels long; square pixels need {needed} pulses a revolution"));
    }
    if setup.speed.is_some() && budget.aspect.is_none() && line.encoder.is_none() {
        warnings.push("the speed was not checked, as the size of a pixel on the object is unknown: give --resolution, or a sensor and --fov".into());
    }
    warnings
}

fn outside_clock(line: &Line) -> Option<String> {
    let (choices, clock) = (&line.sensor.spec?.clock_choices, line.sensor.clock?);
    let clock_in = clock / f64::from(line.setup.clock_divider.unwrap_or(1));
    let is_own = choices.is_empty() || choices.iter().any(|own| are_close(own.hertz(), clock_in));
    (!is_own && !exceeds(clock, line.sensor.max_clock())).then(|| {
        let choices: Vec<String> = choices.iter().map(Hertz::to_string).collect();
        format!(
            "the camera makes {} itself; {} has to be fed in",
            choices.join(" or "),
            Hertz::from_hertz(clock_in)
        )
    })
}

/// A remedy for one end of such a range only breaks the other.
pub(super) fn too_wide_a_range(setup: &Setup, top: &Budget, slow: &Budget) -> Option<String> {
    let lowest = setup.camera.as_ref()?.spec().min_rate?.hertz();
    let offered = top.max_rate()?.hertz() / lowest;
    let needed = top.rate()?.hertz() / slow.rate()?.hertz();
    (offered >= 1.0 && exceeds(needed, offered)).then(|| {
        let [needed, offered] = [needed, offered].map(|span| significant(span, 3));
        format!(
            "no optics suit both ends: the speeds span {needed}:1, and the camera's line rates only {offered}:1"
        )
    })
}
