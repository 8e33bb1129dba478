//! The sensor and its clock, from a camera or from single figures.

use super::Setup;
use super::agree::{agreed, quotient};
use crate::camera::{Camera, spec::Spec};
use crate::units::{Hertz, Length};
use crate::{Error, Result};

/// In SI units.
pub(super) struct Sensor<'a> {
    pub(super) spec: Option<&'a Spec>,
    pub(super) pixels: Option<f64>,
    pub(super) channels: f64,
    pub(super) pixel_size: Option<f64>,
    pub(super) bits: u32,
    pub(super) clock: Option<f64>,
    /// Pixel clock / master clock.
    pub(super) clock_ratio: f64,
    pub(super) clocks_per_line: Option<f64>,
    /// Those of them in which a sample leaves, dummies included.
    pub(super) readout_clocks: Option<f64>,
}

impl<'a> Sensor<'a> {
    pub(super) fn new(setup: &'a Setup) -> Result<Self> {
        let camera = setup.camera.as_ref();
        let spec = camera.map(Camera::spec);
        let own_pixels = spec.map(|spec| spec.pixels as u32);
        let pixels = count("pixels", own_pixels, setup.pixels)?;
        let passive = count(
            "passive",
            spec.map(|spec| spec.passive_clocks),
            setup.passive,
        )?;
        let sizes = [
            (
                "--camera",
                camera.map(|camera| camera.pixel_size().metres()),
            ),
            ("--pixel-size", setup.pixel_size.map(Length::metres)),
        ];
        let channels = camera.map_or(1, Camera::channels) as f64;
        let samples = pixels.map(|pixels| pixels * channels);
        let (leading, trailing) = camera.map_or((0, 0), Camera::dummy_pixels);
        let factor = spec.and_then(|spec| spec.clock_factor).unwrap_or(1.0);
        let divider = setup
            .clock_divider
            .or(spec.and_then(|spec| spec.clock_divider));
        Ok(Self {
            spec,
            pixels,
            channels,
            pixel_size: agreed("a pixel size", Length::from_metres, &sizes)?,
            bits: setup.bits.unwrap_or(camera.map_or(8, Camera::bits).into()),
            clock: setup.clock.or(camera.map(Camera::clock)).map(Hertz::hertz),
            clock_ratio: factor / f64::from(divider.unwrap_or(1)),
            clocks_per_line: samples.map(|samples| samples + passive.unwrap_or(0.0)),
            readout_clocks: samples.map(|samples| samples + (leading + trailing) as f64),
        })
    }

    pub(super) fn pixel_clock(&self) -> Option<f64> {
        self.clock.map(|clock| clock * self.clock_ratio)
    }

    /// The time that clocking out a line takes, passive clocks included.
    pub(super) fn line_time(&self) -> Option<f64> {
        quotient(self.clocks_per_line, self.pixel_clock())
    }

    /// The fastest master clock that the camera takes with the divider in use.
    pub(super) fn max_clock(&self) -> f64 {
        let Some(spec) = self.spec else {
            return f64::INFINITY;
        };
        let by_pixels = spec
            .max_pixel_clock
            .map(|most| most.hertz() / self.clock_ratio);
        let own = spec.max_clock.or(by_pixels.is_none().then_some(spec.clock));
        // A camera with no divider of its own sees the clock after the user's.
        let outer_divider = match spec.clock_divider {
            Some(_) => 1.0,
            None => spec.clock_factor.unwrap_or(1.0) / self.clock_ratio,
        };
        let own = own.map(|most| most.hertz() * outer_divider);
        own.into_iter()
            .chain(by_pixels)
            .fold(f64::INFINITY, f64::min)
    }
}

fn count(option: &str, cameras: Option<u32>, given: Option<u32>) -> Result<Option<f64>> {
    match (cameras, given) {
        (Some(own), Some(given)) if own != given => Err(Error::input(format!(
            "--camera and --{option} contradict each other: the camera has {own}, not {given}; leave one out, or edit a camera file (`lscam MODEL --toml`)"
        ))),
        _ => Ok(cameras.or(given).map(f64::from)),
    }
}
