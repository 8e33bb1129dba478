//! The order in which figures follow from each other.

use super::agree::{agreed, are_close, product, quotient};
use super::encoder::{Encoder, LineSteps};
use super::exposure::{Control, Exposure};
use super::warnings::too_wide_a_range;
use super::{Budget, Setup, Violation, optics::Optics, sensor::Sensor};
use crate::camera::spec::Trigger;
use crate::units::{Length, Speed, Time};
use crate::{Error, Result};

/// What sets the line rate, and so what has to change when the rate breaks a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    Given,
    Encoder,
    SquarePixels,
    Highest,
}

/// Whether optics that were not given may still be chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lens {
    Open,
    Mounted,
}

/// One operating point, in SI units.
pub(super) struct Line<'a> {
    pub(super) setup: &'a Setup,
    pub(super) sensor: Sensor<'a>,
    pub(super) exposure: Exposure<'a>,
    pub(super) encoder: Option<Encoder>,
    pub(super) optics: Optics,
    pub(super) pace: Pace,
    pub(super) period: Option<f64>,
    pub(super) speed: Option<f64>,
    /// How far the object moves in a line.
    pub(super) step: Option<f64>,
}

pub(super) fn solve(setup: &Setup) -> Result<Budget> {
    let mut top = Line::new(setup, Lens::Open)?.budget()?;
    if setup.min_speed.is_none() || setup.min_speed == setup.speed {
        return Ok(top);
    }
    // What is built for the top speed stays as it is when the web slows down.
    let slow_setup = Setup {
        speed: setup.min_speed,
        resolution: top.resolution,
        encoder_divider: top.encoder_divider,
        mode: top.mode().map(str::to_owned),
        switch: setup.switch.or(top
            .switch
            .filter(|_| setup.integration.is_none() && setup.rate_option().is_none())),
        ..setup.clone()
    };
    let slow = Line::new(&slow_setup, Lens::Mounted)?.budget()?;
    let speeds = [&top, &slow].map(|end| end.speed.unwrap_or_default());
    top.violations = merge(
        [&top.violations, &slow.violations],
        speeds,
        |violation, at| Violation {
            message: format!("at {at}, {violation}"),
            ..*violation
        },
    );
    top.warnings = merge([&top.warnings, &slow.warnings], speeds, |warning, at| {
        format!("at {at}, {warning}")
    });
    top.warnings.extend(too_wide_a_range(setup, &top, &slow));
    top.slowest = Some(Box::new(slow));
    Ok(top)
}

/// What both ends of a range share stands once, and the rest gets its speed.
fn merge<T: Clone + PartialEq>(
    ends: [&[T]; 2],
    speeds: [Speed; 2],
    label: impl Fn(&T, Speed) -> T,
) -> Vec<T> {
    let [top, slow] = ends;
    let of_top = top.iter().map(|item| {
        if slow.contains(item) {
            item.clone()
        } else {
            label(item, speeds[0])
        }
    });
    let of_slow = slow.iter().filter(|item| !top.contains(item));
    of_top
        .chain(of_slow.map(|item| label(item, speeds[1])))
        .collect()
}

fn agreed_period(sources: &[(&str, Option<f64>)]) -> Result<Option<f64>> {
    agreed("a period", Time::from_seconds, sources)
}

fn given_speed(setup: &Setup) -> Result<Option<f64>> {
    let by_scan = quotient(
        setup.length.map(Length::metres),
        setup.duration.map(Time::seconds),
    );
    let speeds = [
        ("--speed", setup.speed.map(Speed::metres_per_second)),
        ("--length with --duration", by_scan),
    ];
    agreed("a speed", Speed::from_metres_per_second, &speeds)
}

impl<'a> Line<'a> {
    fn new(setup: &'a Setup, lens: Lens) -> Result<Self> {
        let sensor = Sensor::new(setup)?;
        let mut optics = Optics::new(setup, &sensor)?;
        let speed = given_speed(setup)?;
        let square_period = quotient(optics.resolution, speed);

        let mut periods = vec![
            ("--period", setup.period.map(Time::seconds)),
            ("--rate", setup.rate.map(|rate| rate.period().seconds())),
        ];
        let exposure = Exposure::new(setup, &sensor, agreed_period(&periods)?, square_period)?;
        periods.push(("--integration with --sosl", exposure.period_from_sosl()));
        let given = agreed_period(&periods)?;
        refuse_endless_integration(setup, given)?;

        let steps = LineSteps {
            at_given_rate: product(speed, given),
            for_square_pixels: optics.resolution,
            at_highest_rate: product(speed, exposure.period_at_highest_rate()),
        };
        let prescaler = sensor
            .spec
            .filter(|_| exposure.trigger() == Trigger::Encoder);
        let encoder = Encoder::new(
            setup,
            &steps,
            prescaler.and_then(|spec| spec.max_encoder_divider),
        )?;
        let encoder_step = encoder.as_ref().and_then(Encoder::line_step);
        let by_encoder = quotient(encoder_step, speed);
        periods.push(("--speed with --wheel and --ppr", by_encoder));
        agreed_period(&periods)?;

        let (pace, period) = match (exposure.control, by_encoder, given, square_period) {
            (Control::Free(time), ..) => (Pace::Given, Some(time)),
            (_, Some(_), ..) => (Pace::Encoder, by_encoder),
            (_, _, Some(_), _) => (Pace::Given, given),
            (.., Some(_)) => (Pace::SquarePixels, square_period),
            _ => (Pace::Highest, exposure.period_at_highest_rate()),
        };
        refuse_other_sosl(&exposure, &sensor, period)?;
        let has_loose_encoder = encoder.is_some() && encoder_step.is_none();
        let step = (encoder_step.or(product(speed, period)))
            .or(optics.resolution.filter(|_| !has_loose_encoder));
        // A step that the user fixed calls for the optics that make its pixels square.
        if lens == Lens::Open && (given.is_some() || setup.encoder_divider.is_some()) {
            optics.resolution = optics.resolution.or(step);
        }
        let speed = speed.or(quotient(step, period));
        Ok(Self {
            setup,
            sensor,
            exposure,
            encoder,
            optics,
            pace,
            period,
            speed,
            step,
        })
    }
}

/// No camera can integrate for longer than the period that the user gave with it.
fn refuse_endless_integration(setup: &Setup, period: Option<f64>) -> Result<()> {
    match setup.integration.zip(period) {
        Some((integration, period))
            if integration.seconds() > period && !are_close(integration.seconds(), period) =>
        {
            let option = setup.rate_option().unwrap_or("--sosl");
            Err(Error::input(format!(
                "--integration and {option} contradict each other: {integration} does not fit in a period of {}; shorten it, or leave one out",
                Time::from_seconds(period)
            )))
        }
        _ => Ok(()),
    }
}

/// Periods that agree may still leave very different integrations, which are far shorter.
fn refuse_other_sosl(exposure: &Exposure, sensor: &Sensor, period: Option<f64>) -> Result<()> {
    let (Some(period), Some(by_sosl), Some(wanted), Some(clock)) = (
        period,
        exposure.period_from_sosl(),
        exposure.wanted_integration,
        sensor.pixel_clock(),
    ) else {
        return Ok(());
    };
    let left = wanted + period - by_sosl;
    if are_close(left, wanted) || (left - wanted).abs() * clock <= 1.0 {
        return Ok(());
    }
    let [period, left, wanted] = [period, left.max(0.0), wanted].map(Time::from_seconds);
    Err(Error::input(format!(
        "--integration and --sosl contradict each other: of a period of {period}, this SOSL leaves {left} and not {wanted}; leave one out"
    )))
}
