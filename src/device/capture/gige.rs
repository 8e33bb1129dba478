//! GigE Vision cameras, through `viva-genicam`.

use super::buffers::{Buffer, Buffers, Picture};
use super::features::{self, Feature, Features, Setting};
use super::{Attached, Feed, Labels, Outlet, Pace, TICK, describe};
use crate::error::About;
use crate::{Error, Result};
use std::net::Ipv4Addr;
use std::time::{Duration, Instant};
use viva_genicam::genapi::RegisterIo;
use viva_genicam::gige::{DeviceInfo, DiscoveryOptions};
use viva_genicam::{
    Access, Camera, ControlState, Frame, FrameStream, GenicamError, GigeRegisterIo, StreamOptions,
    blocking,
};

const DISCOVERY: Duration = Duration::from_secs(1);
/// A line-scan frame pauses for as long as the belt stands, so silence must not end it. A frame
/// that lost packets is ended by those that follow.
const FRAME_PATIENCE: Duration = Duration::from_secs(365 * 24 * 3600);

/// After this silence the camera is asked, to tell a belt that stands from a cable that was pulled.
const PROBE_AFTER: Duration = Duration::from_secs(3);
/// The frames that the receiver can hold.
const MOST_WAITING: usize = 20;

/// A camera to open: the one at an address, or the only one that answers.
pub(crate) struct Gige {
    pub(crate) address: Option<Ipv4Addr>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) labels: Labels,
}

impl Feed for Gige {
    fn pace(&self) -> Pace {
        Pace::Live
    }

    fn run(self: Box<Self>, outlet: &mut Outlet) -> Result<()> {
        let device = self.find()?;
        self.capture(&device, outlet).about(source(&device))
    }
}

impl Gige {
    /// The cameras that answer a broadcast.
    pub(crate) fn attached() -> Result<Vec<Attached>> {
        let attached = |device: DeviceInfo| Attached {
            source: source(&device),
            description: describe([
                device.manufacturer,
                device.model,
                device.serial,
                device.user_name,
            ]),
            producer: None,
        };
        Ok(discover()?.into_iter().map(attached).collect())
    }

    /// The camera's features, once the settings are applied.
    pub(crate) fn features(&self) -> Result<Vec<Feature>> {
        let device = self.find()?;
        // Only looking is allowed while another program has control.
        let access = if self.settings.is_empty() {
            Access::Monitor
        } else {
            Access::Control
        };
        let (camera, xml) = connect(&device, access).about(source(&device))?;
        let mut features = self.configure(&camera, &xml).about(source(&device))?;
        Ok(features.list())
    }

    fn find(&self) -> Result<DeviceInfo> {
        if let Some(address) = self.address {
            // A second try, as one datagram may be lost.
            let ask = || blocking::discover_ip(address, DISCOVERY).transpose();
            let silent =
                Error::device("no camera answers; check the address, the cable and the firewall");
            let answer = ask()
                .or_else(ask)
                .map_or(Err(silent), |found| found.map_err(failure));
            return answer.about(format_args!("gige:{address}"));
        }
        let mut devices = discover()?;
        if devices.len() > 1 {
            let sources: Vec<String> = devices.iter().map(source).collect();
            let sources = sources.join(" ");
            return Err(Error::input(format!(
                "several cameras answer; name one of {sources}"
            )));
        }
        devices.pop().ok_or_else(|| {
            Error::device(
                "no GigE camera answers; check the cable and the firewall, or give its address",
            )
        })
    }

    fn configure<'a>(&self, camera: &'a Camera<GigeRegisterIo>, xml: &str) -> Result<Features<'a>> {
        let mut modules = [Features::parse(
            "camera",
            xml,
            Registers(camera.transport()),
        )?];
        features::apply(&mut modules, &self.settings)?;
        camera.invalidate_all();
        let [features] = modules;
        Ok(features)
    }

    fn capture(&self, device: &DeviceInfo, outlet: &mut Outlet) -> Result<()> {
        let (mut camera, xml) = connect(device, Access::Control)?;
        // A camera without the choice is continuous already.
        let _ = camera.set_enum("AcquisitionMode", "Continuous");
        if !self.settings.is_empty() {
            self.configure(&camera, &xml)?;
        }
        let height = camera
            .get_integer("Height")
            .map_or(0, |rows| rows.max(0) as usize);
        let mut frames = camera.open_stream(StreamOptions::new()).map_err(failure)?;
        frames.set_deliver_incomplete(true);
        frames.set_block_timeout(FRAME_PATIENCE);
        camera.acquisition_start().map_err(failure)?;
        outlet.counts_lines();
        let asked_format = features::asked_format(&self.settings);
        let mut buffers = Buffers::new(outlet, &self.labels, asked_format);
        let received = receive(&camera, &mut frames, &mut buffers, height);
        if received != Ok(true) {
            // The lines are safe whether or not the camera hears this.
            let _ = camera.acquisition_stop();
        }
        received.and_then(|is_lost| {
            // Whole frames may wait behind a damaged one. The frame that the stop cut is no loss.
            frames.set_block_timeout(TICK / 5);
            for _ in 0..MOST_WAITING {
                let Ok(Some(frame)) = frames.next_frame_blocking(TICK) else {
                    break;
                };
                if frame.is_complete() {
                    buffers.take(buffer(&frame, height))?;
                }
            }
            match is_lost {
                true => Err(Error::device(
                    "the camera no longer answers; check its cable and power",
                )),
                false => Ok(()),
            }
        })
    }
}

/// Passes frames on while they are wanted, and tells whether the camera went away.
fn receive(
    camera: &Camera<GigeRegisterIo>,
    frames: &mut FrameStream,
    buffers: &mut Buffers,
    height: usize,
) -> Result<bool> {
    let mut heard = Instant::now();
    while buffers.is_wanted() {
        match frames.next_frame_blocking(TICK) {
            Ok(Some(frame)) => buffers.take(buffer(&frame, height))?,
            Ok(None) => return Ok(true),
            Err(GenicamError::Timeout(_)) if heard.elapsed() < PROBE_AFTER => continue,
            Err(GenicamError::Timeout(_)) => {
                if !matches!(
                    camera.transport().refresh_control_state(),
                    Ok(ControlState::Held)
                ) {
                    return Ok(true);
                }
            }
            Err(error) => return Err(failure(error)),
        }
        heard = Instant::now();
    }
    Ok(false)
}

fn buffer(frame: &Frame, usual_height: usize) -> Buffer<'_> {
    let height = if frame.height > 0 {
        frame.height as usize
    } else {
        usual_height
    };
    // Some cameras leave the trailer's height at zero, and an empty frame has no payload anyway.
    let delivered = frame.delivered_height.filter(|&rows| rows > 0);
    let rows = delivered.map_or(height, |rows| height.min(rows as usize));
    Buffer {
        id: Some(frame.block_id),
        underruns: 0,
        height: if frame.is_complete() { height } else { rows },
        picture: frame.is_complete().then(|| Picture {
            bytes: &frame.payload,
            width: frame.width as usize,
            rows: if frame.width == 0 { 0 } else { rows },
            pixel_format: frame.pixel_format.code().into(),
            padding: frame.row_stride().map_or(0, |stride| {
                let format =
                    crate::reassembly::PixelFormat::from_code(frame.pixel_format.code().into());
                stride - format.map_or(0, |format| format.bytes_for(frame.width as usize))
            }),
            big_endian: false,
        }),
    }
}

fn source(device: &DeviceInfo) -> String {
    format!("gige:{}", device.ip)
}

fn discover() -> Result<Vec<DeviceInfo>> {
    let options = DiscoveryOptions::new().include_loopback(true);
    let mut devices = blocking::discover_with(DISCOVERY, &options).map_err(failure)?;
    devices.sort_by_key(|device| device.ip);
    devices.dedup_by_key(|device| device.ip);
    Ok(devices)
}

fn connect(device: &DeviceInfo, access: Access) -> Result<(Camera<GigeRegisterIo>, String)> {
    blocking::connect_as(device, access).map_err(|error| {
        Error::device(format!(
            "{error}; close any other program that has the camera open"
        ))
    })
}

fn failure(error: GenicamError) -> Error {
    Error::device(error.to_string())
}

struct Registers<'a>(&'a GigeRegisterIo);

type PortResult = std::result::Result<(), Box<dyn std::error::Error + Send + Sync>>;

impl cameleon_genapi::Device for Registers<'_> {
    fn read_mem(&mut self, address: i64, bytes: &mut [u8]) -> PortResult {
        let read = self.0.read(address as u64, bytes.len())?;
        Ok(std::io::Read::read_exact(&mut &read[..], bytes)?)
    }

    fn write_mem(&mut self, address: i64, bytes: &[u8]) -> PortResult {
        Ok(self.0.write(address as u64, bytes)?)
    }
}
