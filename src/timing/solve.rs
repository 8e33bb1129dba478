//! The order in which figures follow from each other.

use super::agree::{agreed, are_close, exceeds, product, quotient, whole_above};
use super::encoder::{Encoder, LineSteps};
use super::exposure::{Control, Exposure};
use super::{Budget, Setup, Violation, limits, optics::Optics, sensor::Sensor};
use crate::camera::spec::Trigger;
use crate::units::{ByteSize, Hertz, Length, Speed, Time};
use crate::{Error, Result};

/// What sets the line rate, and so what has to change when the rate breaks a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    Given,
    Encoder,
    SquarePixels,
    Highest,
}

/// One operating point, in SI units.
pub(super) struct Line<'a> {
    pub(super) setup: &'a Setup,
    pub(super) sensor: Sensor<'a>,
    pub(super) exposure: Exposure<'a>,
    pub(super) encoder: Option<Encoder>,
    optics: Optics,
    pub(super) pace: Pace,
    pub(super) period: Option<f64>,
    speed: Option<f64>,
    /// How far the object moves in a line.
    step: Option<f64>,
}

pub(super) fn solve(setup: &Setup) -> Result<Budget> {
    let mut top = Line::new(setup)?.budget()?;
    if setup.min_speed.is_none() || setup.min_speed == setup.speed {
        return Ok(top);
    }
    // What is built for the top speed stays as it is when the web slows down.
    let slow_setup = Setup {
        speed: setup.min_speed,
        resolution: top.resolution,
        encoder_divider: top.encoder_divider,
        mode: top.mode().map(str::to_owned),
        switch: setup.switch.or(top.switch.filter(|_| setup.integration.is_none() && !has_rate(setup))),
        ..setup.clone()
    };
    let slow = Line::new(&slow_setup)?.budget()?;
    let speeds = [&top, &slow].map(|end| end.speed.unwrap_or_default());
    top.violations = merge([&top.violations, &slow.violations], speeds, |violation, at| Violation {
        message: format!("at {at}, {violation}"),
        ..*violation
    });
    top.warnings = merge([&top.warnings, &slow.warnings], speeds, |warning, at| format!("at {at}, {warning}"));
    top.slowest = Some(Box::new(slow));
    Ok(top)
}

/// What both ends of a range share stands once, and the rest gets its speed.
fn merge<T: Clone + PartialEq>(ends: [&[T]; 2], speeds: [Speed; 2], label: impl Fn(&T, Speed) -> T) -> Vec<T> {
    let [top, slow] = ends;
    let of_top = top.iter().map(|item| if slow.contains(item) { item.clone() } else { label(item, speeds[0]) });
    let of_slow = slow.iter().filter(|item| !top.contains(item));
    of_top.chain(of_slow.map(|item| label(item, speeds[1]))).collect()
}

fn has_rate(setup: &Setup) -> bool {
    setup.rate.is_some() || setup.period.is_some()
}

fn agreed_period(sources: &[(&str, Option<f64>)]) -> Result<Option<f64>> {
    agreed("a period", Time::from_seconds, sources)
}

fn given_speed(setup: &Setup) -> Result<Option<f64>> {
    let by_scan = quotient(setup.length.map(Length::metres), setup.duration.map(Time::seconds));
    let speeds = [("--speed", setup.speed.map(Speed::metres_per_second)), ("--length with --duration", by_scan)];
    agreed("a speed", Speed::from_metres_per_second, &speeds)
}

impl<'a> Line<'a> {
    fn new(setup: &'a Setup) -> Result<Self> {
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
        let prescaler = sensor.spec.filter(|_| exposure.trigger() == Trigger::Encoder);
        let encoder = Encoder::new(setup, &steps, prescaler.and_then(|spec| spec.max_encoder_divider))?;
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
        let has_loose_encoder = encoder.is_some() && encoder_step.is_none();
        let step = (encoder_step.or(product(speed, period))).or(optics.resolution.filter(|_| !has_loose_encoder));
        // A step that the user fixed calls for the optics that make its pixels square.
        if given.is_some() || setup.encoder_divider.is_some() {
            optics.resolution = optics.resolution.or(step);
        }
        let speed = speed.or(quotient(step, period));
        Ok(Self { setup, sensor, exposure, encoder, optics, pace, period, speed, step })
    }

    fn budget(&self) -> Result<Budget> {
        let mut budget = Budget { camera: self.setup.camera.clone(), ..Budget::default() };
        self.optics.fill(&mut budget, self.setup, &self.sensor);
        self.fill_timing(&mut budget);
        self.fill_motion(&mut budget);
        self.fill_data(&mut budget)?;
        budget.violations = limits::violations(self, &budget);
        budget.warnings = limits::warnings(self, &budget);
        Ok(budget)
    }

    fn fill_timing(&self, budget: &mut Budget) {
        let (sensor, exposure) = (&self.sensor, &self.exposure);
        let (pixel_clock, min_period) = (sensor.pixel_clock(), exposure.min_period());
        let spare = self.period.zip(min_period).map(|(period, least)| period - least);
        budget.clock = sensor.clock.map(Hertz::from_hertz);
        budget.pixel_clock = pixel_clock.map(Hertz::from_hertz);
        budget.min_clock = self.min_clock().map(Hertz::from_hertz);
        budget.clocks_per_line = sensor.clocks_per_line.map(|clocks| clocks as u64);
        budget.spare_clocks = product(spare, pixel_clock).map(|clocks| (clocks + 1e-6).floor() as i64);
        budget.readout = quotient(sensor.readout_clocks, pixel_clock).map(Time::from_seconds);
        budget.min_period = min_period.map(Time::from_seconds);
        budget.period = self.period.map(Time::from_seconds);
        let integration = exposure.integration(self.period).filter(|&time| time > 0.0);
        budget.integration = integration.map(Time::from_seconds);
        budget.sosl = exposure.sosl(self.period).map(|clocks| clocks as u64);
        budget.mode = exposure.mode.cloned();
        budget.switch = exposure.switch;
        if let Some((spec, monitor)) = sensor.spec.and_then(|spec| Some((spec, spec.monitor?))) {
            let row = quotient(Some(monitor.pixels_per_row.into()), pixel_clock);
            budget.monitor_line = row.map(Time::from_seconds);
            budget.monitor_frame = product(self.period, Some(monitor.sweeps_per_frame.into())).map(Time::from_seconds);
            budget.monitor_rows = Some(spec.pixels as u64 / u64::from(monitor.pixels_per_row));
        }
    }

    fn min_clock(&self) -> Option<f64> {
        let exposure = &self.exposure;
        let line_time = match exposure.control {
            Control::Free(_) => return None,
            Control::Pulse => (self.period? - exposure.wanted_integration.unwrap_or(0.0)).min(self.period? / 2.0),
            _ => self.period? - exposure.before_readout(),
        };
        (line_time > 0.0).then_some(self.sensor.clocks_per_line? / line_time / self.sensor.clock_ratio)
    }

    fn fill_motion(&self, budget: &mut Budget) {
        let resolution = self.optics.resolution;
        let aspect = quotient(self.step, resolution);
        let duty = quotient(budget.integration.map(Time::seconds), self.period);
        let error = self.setup.speed_error.map(|error| error.fraction().abs());
        budget.speed = self.speed.map(Speed::from_metres_per_second);
        budget.square_speed = quotient(resolution, self.period).map(Speed::from_metres_per_second);
        let max_speed = quotient(self.step.filter(|_| resolution.is_some() || self.encoder.is_some()), self.exposure.min_period());
        budget.max_speed = max_speed.map(Speed::from_metres_per_second);
        budget.step = self.step.map(Length::from_metres);
        budget.aspect = aspect;
        budget.motion_blur_px = product(aspect, duty);
        if let Some(encoder) = &self.encoder {
            budget.encoder_step = Some(Length::from_metres(encoder.step));
            budget.encoder_rate = quotient(self.speed, Some(encoder.step)).map(Hertz::from_hertz);
            budget.encoder_divider = encoder.divider.map(|divider| divider as u32);
        }
        let Some(camera) = &self.setup.camera else {
            return;
        };
        if let Some((red, blue)) = camera.row_offsets_px() {
            budget.red_lines = quotient(Some(red), aspect);
            budget.blue_lines = quotient(Some(blue), aspect);
            let longest = red.abs().max(blue.abs()) / aspect.unwrap_or(1.0);
            // A slow web lengthens the delay by more than a fast one shortens it.
            budget.shift_error_lines = error.map(|error| longest * error / (1.0 - error));
        }
        if let Some(stages) = camera.tdi_stages().filter(|_| aspect.or(error).is_some()) {
            let aspect = aspect.filter(|&aspect| exceeds(aspect, 1.0) || exceeds(1.0, aspect)).unwrap_or(1.0);
            let mismatch = (aspect - 1.0).abs() + aspect * error.unwrap_or(0.0);
            budget.tdi_smear_px = Some(f64::from(stages) * mismatch);
        }
    }

    fn fill_data(&self, budget: &mut Budget) -> Result<()> {
        let sample_bytes = f64::from(self.sensor.bits.div_ceil(8));
        let line_bytes = budget.pixels.map(|pixels| pixels as f64 * self.sensor.channels * sample_bytes);
        let (length, duration) = (self.setup.length.map(Length::metres), self.setup.duration.map(Time::seconds));
        let lines = quotient(length, self.step).or(quotient(duration, self.period)).map(whole_above);
        let bytes = product(lines, line_bytes);
        if [line_bytes, lines, bytes].into_iter().flatten().any(|count| count > 1e18) {
            return Err(Error::input("the scan comes to more than 1000 PB; check the units of the inputs"));
        }
        budget.bits = line_bytes.map(|_| self.sensor.bits);
        budget.bytes_per_second = quotient(line_bytes, self.period);
        budget.lines = lines.map(|lines| lines as u64);
        budget.length = length.or(product(duration, self.speed)).map(Length::from_metres);
        budget.duration = duration.or(quotient(length, self.speed)).map(Time::from_seconds);
        budget.file_size = bytes.map(|bytes| ByteSize::from_bytes(bytes as u64));
        Ok(())
    }
}

/// No camera can integrate for longer than the period that the user gave with it.
fn refuse_endless_integration(setup: &Setup, period: Option<f64>) -> Result<()> {
    match setup.integration.zip(period) {
        Some((integration, period)) if integration.seconds() > period && !are_close(integration.seconds(), period) => {
            let option = if setup.period.is_some() { "--period" } else { "--rate" };
            Err(Error::input(format!(
                "--integration and {option} contradict each other: {integration} does not fit in a period of {}; shorten it, or leave one out",
                Time::from_seconds(period)
            )))
        }
        _ => Ok(()),
    }
}
