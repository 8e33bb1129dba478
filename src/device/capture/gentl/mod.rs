//! Grabbers and cameras behind a vendor's GenTL producer, which is loaded at run time.

mod api;
mod port;
mod stream;
mod system;

use super::buffers::Buffers;
use super::features::{self, Feature, Features, Setting};
use super::{Attached, Feed, Labels, Outlet, Pace};
use crate::error::About;
use crate::suggest::did_you_mean;
use crate::{Error, Result};
use api::{Module, Producer};
use port::Port;
use std::path::{Path, PathBuf};
use stream::{Acquisition, Geometry};
use system::{Device, System};

const SEARCH_PATH: &str = match cfg!(target_pointer_width = "64") {
    true => "GENICAM_GENTL64_PATH",
    false => "GENICAM_GENTL32_PATH",
};

/// The producers in the folders that vendors' installers add to the environment.
pub(crate) fn producers_on_path() -> Vec<PathBuf> {
    let is_producer = |path: &PathBuf| {
        path.extension()
            .is_some_and(|e| e.eq_ignore_ascii_case("cti"))
    };
    let mut producers = Vec::new();
    for folder in std::env::split_paths(&std::env::var_os(SEARCH_PATH).unwrap_or_default()) {
        let entries = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        let mut found: Vec<PathBuf> = entries.map(|entry| entry.path()).chain([folder]).collect();
        found.sort();
        for path in found.into_iter().filter(is_producer) {
            if !producers.contains(&path) {
                producers.push(path);
            }
        }
    }
    producers
}

/// A device to open: the one of that name, or the first.
pub(crate) struct GenTl {
    pub(crate) producers: Vec<PathBuf>,
    pub(crate) name: Option<String>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) labels: Labels,
}

/// An open device, with the features of each module that has any.
struct Session<'a> {
    stream: &'a Module<'a>,
    modules: Vec<Features<'a>>,
    /// What the user should know about the choice of device and its modules.
    warnings: Vec<String>,
}

impl Feed for GenTl {
    fn pace(&self) -> Pace {
        Pace::Live
    }

    fn run(self: Box<Self>, outlet: &mut Outlet) -> Result<()> {
        self.with_device(false, |session| self.capture(session, outlet))
    }
}

impl GenTl {
    /// The devices of one producer.
    pub(crate) fn attached(path: &Path) -> Result<Vec<Attached>> {
        let producer = Producer::load(path)?;
        let system = System::open(&producer.api).about(path.display())?;
        let attached = |device: &Device| Attached {
            source: format!("gentl:{}", device.name),
            description: device.description.clone(),
            producer: Some(path.to_owned()),
        };
        Ok(system.devices.iter().map(attached).collect())
    }

    /// The features of all modules, once the settings are applied.
    pub(crate) fn features(&self) -> Result<Vec<Feature>> {
        self.with_device(true, |mut session| {
            features::apply(&mut session.modules, &self.settings)?;
            Ok(session
                .modules
                .iter_mut()
                .flat_map(Features::list)
                .collect())
        })
    }

    fn with_device<T>(&self, lists: bool, work: impl FnOnce(Session) -> Result<T>) -> Result<T> {
        let (mut others, mut failure) = (Vec::new(), None);
        for path in &self.producers {
            // One vendor's broken installation must not hide another's devices.
            let producer = match Producer::load(path) {
                Ok(producer) => producer,
                Err(error) => {
                    failure.get_or_insert(error);
                    continue;
                }
            };
            match System::open(&producer.api).about(path.display()) {
                Ok(system) => match self.choose(&system.devices)? {
                    Some(device) => {
                        let source = format!("gentl:{}", device.name);
                        return self.open(&system, device, lists, work).about(source);
                    }
                    None => others.extend(system.devices.iter().map(|device| device.name.clone())),
                },
                Err(error) => drop(failure.get_or_insert(error)),
            }
        }
        Err(match (&self.name, failure) {
            _ if self.producers.is_empty() => Error::input(format!(
                "no GenTL producer in ${SEARCH_PATH}; install the grabber's, or name it with --cti"
            )),
            (_, Some(error)) if others.is_empty() => error,
            (Some(name), _) if !others.is_empty() => Error::device(format!(
                "no GenTL device is called `{name}` (`lscap --list` shows {}){}",
                others.len(),
                did_you_mean(name, &others)
            )),
            _ => Error::device("the GenTL producers find no device; check its driver and power"),
        })
    }

    fn choose<'a>(&self, devices: &'a [Device]) -> Result<Option<&'a Device>> {
        let Some(name) = &self.name else {
            return Ok(devices.first());
        };
        let by_id = devices.iter().find(|device| device.has_id(name));
        let called: Vec<&Device> = devices.iter().filter(|d| d.has_alias(name)).collect();
        if by_id.is_none() && called.len() > 1 {
            let ids: Vec<String> = called.iter().map(|device| device.name.clone()).collect();
            let ids = ids.join(", ");
            return Err(Error::input(format!(
                "several devices are called `{name}`: {ids}"
            )));
        }
        Ok(by_id.or(called.first().copied()))
    }

    fn open<T>(
        &self,
        system: &System,
        device: &Device,
        lists: bool,
        work: impl FnOnce(Session) -> Result<T>,
    ) -> Result<T> {
        let opened = system.open_device(device)?;
        let mut session = Session {
            stream: &opened.stream,
            modules: Vec::new(),
            warnings: Vec::new(),
        };
        if self.name.is_none() && system.devices.len() > 1 {
            let (count, id) = (system.devices.len(), &device.name);
            session
                .warnings
                .push(format!("taking gentl:{id}, the first of {count} devices"));
        }
        let ports = [
            ("camera", opened.camera),
            ("device", Some(opened.device.handle)),
            ("stream", Some(opened.stream.handle)),
            (
                "interface",
                Some(system.interfaces[device.interface].handle),
            ),
            ("system", Some(system.module.handle)),
        ];
        // Without settings, only the camera's features are needed, to start it.
        let needed = if lists || !self.settings.is_empty() {
            ports.len()
        } else {
            1
        };
        for (module, handle) in ports.into_iter().take(needed) {
            let port = handle.map(|handle| Port {
                api: system.module.api,
                handle,
            });
            match port.map_or(Ok(None), |port| port.features(module)) {
                Ok(features) => session.modules.extend(features),
                Err(error) => session
                    .warnings
                    .push(format!("no {module} features: {error}")),
            }
        }
        work(session)
    }

    fn capture(&self, mut session: Session, outlet: &mut Outlet) -> Result<()> {
        session
            .warnings
            .drain(..)
            .for_each(|text| outlet.warn(text));
        // A camera that has no such choice is continuous already.
        let _ = session.tell_camera("AcquisitionMode", Some("Continuous"));
        features::apply(&mut session.modules, &self.settings)?;
        let mut number = |name| {
            session
                .modules
                .iter_mut()
                .find_map(|module| module.number(name))
        };
        let geometry = Geometry {
            payload: number("PayloadSize"),
            width: number("Width"),
            height: number("Height"),
            pixel_format: number("PixelFormat"),
        };
        let mut acquisition = Acquisition::start(session.stream, geometry)?;
        let _ = session.tell_camera("TLParamsLocked", Some("1"));
        let asked_format = features::asked_format(&self.settings);
        let received = session
            .tell_camera("AcquisitionStart", None)
            .and_then(|()| {
                let mut buffers = Buffers::new(outlet, &self.labels, asked_format);
                while buffers.is_wanted() {
                    acquisition.pass_next(&mut buffers, true)?;
                }
                // What was filled before the stop still belongs to the capture.
                for _ in 0..acquisition.buffer_count() {
                    if !acquisition.pass_next(&mut buffers, false)? {
                        break;
                    }
                }
                Ok(())
            });
        // The lines are safe whether or not the camera hears these.
        let _ = session.tell_camera("AcquisitionStop", None);
        drop(acquisition);
        let _ = session.tell_camera("TLParamsLocked", Some("0"));
        received
    }
}

impl Session<'_> {
    /// Sets a feature of the camera, if it has features and this is one of them.
    fn tell_camera(&mut self, name: &str, value: Option<&str>) -> Result<()> {
        let camera = self
            .modules
            .iter_mut()
            .find(|features| features.module() == "camera");
        camera.map_or(Ok(()), |camera| camera.set_if_present(name, value))
    }
}
