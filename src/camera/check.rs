//! Refuses a camera whose figures cannot all be true, so that no tool has to doubt them.

use super::spec::{Layout, Shutter, Spec, Trigger};
use crate::units::{Hertz, Time};
use crate::{Error, Result};

const MAX_PIXELS: usize = 1 << 20;
const MAX_ROW_OFFSET: f64 = 1024.0;
const MAX_TDI_STAGES: u32 = 1024;
const MAX_ZONES: usize = 64;
const MAX_NAME_LETTERS: usize = 64;

pub(super) fn check(spec: &Spec) -> Result<()> {
    names(spec)?;
    above_zero(spec)?;
    sensor(spec)?;
    timing(spec)?;
    modes(spec)
}

fn require(holds: bool, key: &str, rule: impl std::fmt::Display) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::input(format!("`{key}` must {rule}")))
    }
}

fn names(spec: &Spec) -> Result<()> {
    for (key, name) in [
        ("name", Some(&spec.name)),
        ("answers_as", spec.answers_as.as_ref()),
    ] {
        let is_sound = |name: &String| {
            (1..=MAX_NAME_LETTERS).contains(&name.trim().chars().count())
                && !name.contains(char::is_control)
        };
        require(
            name.is_none_or(is_sound),
            key,
            format_args!("be 1 to {MAX_NAME_LETTERS} printable characters"),
        )?;
    }
    Ok(())
}

fn above_zero(spec: &Spec) -> Result<()> {
    let single = [
        ("pixel_size", Some(spec.pixel_size.metres())),
        ("clock", Some(spec.clock.hertz())),
        ("max_clock", spec.max_clock.map(Hertz::hertz)),
        ("clock_factor", spec.clock_factor),
        ("clock_divider", spec.clock_divider.map(f64::from)),
        ("max_pixel_clock", spec.max_pixel_clock.map(Hertz::hertz)),
        ("min_rate", spec.min_rate.map(Hertz::hertz)),
        ("min_integration", spec.min_integration.map(Time::seconds)),
        ("max_integration", spec.max_integration.map(Time::seconds)),
        (
            "max_encoder_divider",
            spec.max_encoder_divider.map(f64::from),
        ),
        ("watchdog", spec.watchdog.map(Time::seconds)),
        ("prnu", spec.prnu.map(|prnu| prnu.fraction())),
        ("power_w", spec.power_w),
    ];
    let mut values = (single
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?))))
    .chain(
        spec.clock_choices
            .iter()
            .map(|clock| ("clock_choices", clock.hertz())),
    )
    .chain(
        spec.switch_times
            .iter()
            .map(|time| ("switch_times", time.seconds())),
    );
    values.try_for_each(|(key, value)| {
        require(
            (1e-15..=1e18).contains(&value),
            key,
            "be finite and above zero",
        )
    })
}

fn sensor(spec: &Spec) -> Result<()> {
    let within = |key, value: Option<usize>, most| {
        require(
            value.is_none_or(|value| (1..=most).contains(&value)),
            key,
            format_args!("be from 1 to {most}"),
        )
    };
    within("pixels", Some(spec.pixels), MAX_PIXELS)?;
    within("zones", spec.zones, MAX_ZONES.min(spec.pixels))?;
    within(
        "tdi_stages",
        spec.tdi_stages.map(|stages| stages as usize),
        MAX_TDI_STAGES as usize,
    )?;
    for (key, offset) in [
        ("red_offset_px", spec.red_offset_px),
        ("blue_offset_px", spec.blue_offset_px),
    ] {
        let is_trilinear = spec.layout == Layout::Trilinear;
        require(
            offset.is_some() == is_trilinear,
            key,
            "be given if the layout is trilinear, and only then",
        )?;
        let is_near = offset.is_none_or(|offset| offset.abs() <= MAX_ROW_OFFSET);
        require(is_near, key, format_args!("be within ±{MAX_ROW_OFFSET}"))?;
    }
    let is_offered = spec.bits.is_none_or(|bits| spec.bit_depths.contains(&bits));
    require(is_offered, "bits", "be one of `bit_depths`")?;
    let are_known = spec.bit_depths.iter().all(|bits| (8..=16).contains(bits));
    require(are_known, "bits` and `bit_depths", "be from 8 to 16")?;
    require(
        spec.blooms_from
            .is_none_or(|from| from >= 1.0 && from.is_finite()),
        "blooms_from",
        "be at least 1",
    )
}

fn timing(spec: &Spec) -> Result<()> {
    require(
        spec.passive_clocks as usize <= 16 * MAX_PIXELS,
        "passive_clocks",
        "be at most 16777216",
    )?;
    let idle = [
        spec.leading_dummies,
        spec.trailing_dummies,
        spec.delay_clocks.map(|clocks| clocks as usize),
    ];
    let idle = idle.into_iter().flatten().fold(0, usize::saturating_add);
    let rule = format_args!("include `delay_clocks` and the dummies, which come to {idle}");
    require(idle <= spec.passive_clocks as usize, "passive_clocks", rule)?;
    require(
        spec.max_clock.is_none_or(|most| spec.clock <= most),
        "clock",
        "not exceed `max_clock`",
    )?;
    let is_ordered = spec
        .min_integration
        .zip(spec.max_integration)
        .is_none_or(|(min, max)| min <= max);
    require(
        is_ordered,
        "min_integration",
        "not exceed `max_integration`",
    )?;
    let is_sound = spec.monitor.is_none_or(|monitor| {
        (1..=monitor.pixels_per_row).contains(&monitor.pixels_averaged)
            && monitor.sweeps_per_frame > 0
    });
    require(
        is_sound,
        "monitor",
        "have counts above zero, and average no more than `pixels_per_row`",
    )
}

fn modes(spec: &Spec) -> Result<()> {
    require(
        spec.modes.is_empty() || !spec.integration_control,
        "modes",
        "not go with `integration_control`",
    )?;
    spec.modes.iter().try_for_each(|mode| {
        let (is_free, name) = (mode.trigger == Trigger::Free, &mode.name);
        let rule = format_args!("give `{name}` no shutter, as it runs free");
        require(!is_free || mode.shutter == Shutter::None, "modes", rule)?;
        let needed = if mode.shutter == Shutter::Switch {
            2
        } else {
            usize::from(is_free)
        };
        let rule = format_args!("list at least {needed} for the mode `{name}`");
        require(spec.switch_times.len() >= needed, "switch_times", rule)
    })
}
