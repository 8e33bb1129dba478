//! The dark level: each zone is brought to the target by itself.

use super::profile::mean;
use super::response::{Clipped, Response};
use super::{Advice, Job, Profile, Reading};
use crate::{Error, Result};

/// Near zero, with the noise still in view.
const TARGET: f64 = 0.01;
const TOLERANCE: f64 = 4.0 / 4095.0;

/// A zone further above the target than this goes only part of the way at first.
const LONG_FALL: f64 = 0.02;

/// From this round on, a zone within the tolerance is not worth another write.
const LAST_FINE_ROUND: usize = 3;

const TOO_BRIGHT: &str = "the zone is still too bright; cover the lens, or raise --target";
const TOO_DARK: &str = "the zone is still too dark; lower --target";

pub(super) fn advise(
    job: &Job,
    profile: &Profile,
    zones: &mut [Response],
    round: usize,
) -> Result<Advice> {
    let (top, count) = (profile.full_scale, zones.len());
    let full_scale = f64::from(top);
    let target = job
        .target
        .map_or((TARGET * full_scale).round(), |level| level.counts(top));
    let asked = job
        .tolerance
        .map_or(TOLERANCE * full_scale, |level| level.counts(top));
    // Without noise, a picture shows only whole counts.
    let tolerance = asked.max(0.5);
    let (mut next, mut errors) = (Vec::new(), Vec::new());
    for (index, zone) in zones.iter_mut().enumerate() {
        let level = mean(profile.zone(count, index));
        if level > 0.99 * full_scale {
            let setting = zone.escape(Clipped::AtFullScale, 1.0);
            next.push(setting.ok_or_else(|| zone.at_limit(TOO_BRIGHT))?);
            continue;
        }
        if profile.share_at_zero(count, index) > 0.5 && level < target {
            let setting = zone.escape(Clipped::AtZero, 0.125);
            next.push(setting.ok_or_else(|| zone.at_limit("the zone is still clipped at 0"))?);
            continue;
        }
        zone.record(level);
        let error = target - level;
        errors.push(error);
        let enough = if round < LAST_FINE_ROUND {
            asked / 2.0
        } else {
            tolerance
        };
        // The offset may be far steeper than assumed, and a clipped picture teaches nothing.
        let is_risky = !zone.is_measured() && error < -LONG_FALL * full_scale;
        let by = if is_risky { error / 4.0 } else { error };
        next.push(match zone.allowed(zone.setting_for(by)) {
            _ if error.abs() <= enough => zone.setting,
            setting if setting != zone.setting || error.abs() <= tolerance => setting,
            _ => nudge(zone, error, index)?,
        });
    }
    let reading = (errors.len() == count).then(|| Reading {
        level: target - mean(&errors),
        error: errors
            .iter()
            .fold(0.0, |worst, error| error.abs().max(worst)),
        uncertainty: None,
    });
    let moves = zones
        .iter()
        .zip(&next)
        .any(|(zone, &next)| zone.setting != next);
    Ok(Advice {
        reading,
        next: moves.then_some(next),
    })
}

/// For a zone that is off although no other setting looks better.
fn nudge(zone: &Response, error: f64, index: usize) -> Result<u32> {
    if zone.is_stuck(error) {
        return Err(zone.at_limit(if error < 0.0 { TOO_BRIGHT } else { TOO_DARK }));
    }
    if !zone.is_measured() {
        return Ok(zone.allowed(f64::from(zone.setting) + error.signum()));
    }
    Err(Error::refused(format!(
        "zone {} comes no nearer to the target than {:.1} counts, as one step of its offset is \
         {:.1}; choose another --target, or a wider --tolerance",
        index + 1,
        error.abs(),
        zone.steps_per_level(error).recip().abs()
    )))
}
