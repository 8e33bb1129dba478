//! A producer's tree of modules, down to its devices.

use super::super::describe;
use super::api::{self, Api, Handle, Module};
use crate::Result;
use std::ffi::{CString, c_char};

const SEARCH_MILLISECONDS: u64 = 1000;
const INFO_VENDOR: i32 = 1;
const INFO_MODEL: i32 = 2;
const INFO_USER_NAME: i32 = 6;
const INFO_SERIAL: i32 = 7;
const ACCESS_CONTROL: i32 = 3;
const ACCESS_EXCLUSIVE: i32 = 4;

/// A producer's interfaces, open. They close before the system does.
pub(super) struct System<'a> {
    pub(super) interfaces: Vec<Module<'a>>,
    pub(super) module: Module<'a>,
    pub(super) devices: Vec<Device>,
}

pub(super) struct Device {
    pub(super) interface: usize,
    id: CString,
    /// Its id, behind that of its interface if an earlier device has the same.
    pub(super) name: String,
    /// What else it answers to: its serial number, user's name and model.
    aliases: Vec<String>,
    pub(super) description: String,
}

impl Device {
    pub(super) fn has_id(&self, name: &str) -> bool {
        self.name == name || self.id.to_bytes() == name.as_bytes()
    }

    pub(super) fn has_alias(&self, name: &str) -> bool {
        self.aliases.iter().any(|alias| alias == name)
    }
}

impl<'a> System<'a> {
    pub(super) fn open(api: &'a Api) -> Result<Self> {
        // SAFETY: the producer is initialised.
        let module = api.open("open the producer", api.close_system, |handle| unsafe {
            (api.open_system)(handle)
        })?;
        let ids = children(
            &module,
            api.update_interfaces,
            api.interface_count,
            api.interface_id,
        )?;
        let (mut interfaces, mut devices, mut failure) = (Vec::new(), Vec::new(), None);
        for id in ids {
            let known = devices.len();
            // SAFETY: the system is open, and the id ends in NUL.
            let opened = api.open("open an interface", api.close_interface, |handle| unsafe {
                (api.open_interface)(module.handle, id.as_ptr(), handle)
            });
            let found = opened.and_then(|interface| {
                let ids = children(
                    &interface,
                    api.update_devices,
                    api.device_count,
                    api.device_id,
                )?;
                devices.extend(
                    ids.into_iter()
                        .map(|id| device(&interface, interfaces.len(), id)),
                );
                interfaces.push(interface);
                Ok(())
            });
            let (earlier, new): (&mut [Device], _) = devices.split_at_mut(known);
            for device in new
                .iter_mut()
                .filter(|new| earlier.iter().any(|old| old.id == new.id))
            {
                device.name = format!("{}/{}", id.to_string_lossy(), device.name);
            }
            // One grabber that is busy must not hide the others.
            failure = failure.or(found.err());
        }
        match failure.filter(|_| devices.is_empty()) {
            Some(error) => Err(error),
            None => Ok(Self {
                interfaces,
                module,
                devices,
            }),
        }
    }

    /// Opens a device and its first stream.
    pub(super) fn open_device(&self, device: &Device) -> Result<Opened<'_>> {
        let (api, interface) = (self.module.api, self.interfaces[device.interface].handle);
        // SAFETY: the interface is open, and the id ends in NUL.
        let open = |access| {
            api.open("open the device", api.close_device, |handle| unsafe {
                (api.open_device)(interface, device.id.as_ptr(), access, handle)
            })
        };
        let device = open(ACCESS_CONTROL).or_else(|_| open(ACCESS_EXCLUSIVE))?;
        let mut camera = std::ptr::null_mut();
        // SAFETY: the device is open, `text` passes a buffer with its size, and the id ends in NUL.
        unsafe {
            let has_port = (api.remote_port)(device.handle, &mut camera) == 0 && !camera.is_null();
            let id = api::text(|bytes, size| (api.stream_id)(device.handle, 0, bytes, size));
            let stream = api.open("open its stream", api.close_stream, |handle| {
                (api.open_stream)(device.handle, id.unwrap_or_default().as_ptr(), handle)
            })?;
            Ok(Opened {
                stream,
                camera: has_port.then_some(camera),
                device,
            })
        }
    }
}

/// The stream closes before its device does.
pub(super) struct Opened<'a> {
    pub(super) stream: Module<'a>,
    pub(super) camera: Option<Handle>,
    pub(super) device: Module<'a>,
}

/// The ids of the interfaces of a system, or of the devices of an interface.
fn children(
    parent: &Module,
    update: unsafe extern "system" fn(Handle, *mut u8, u64) -> api::Code,
    count: unsafe extern "system" fn(Handle, *mut u32) -> api::Code,
    id: unsafe extern "system" fn(Handle, u32, *mut c_char, *mut usize) -> api::Code,
) -> Result<Vec<CString>> {
    let mut number = 0;
    // SAFETY: the parent is open, and `text` passes a buffer with its size.
    unsafe {
        // A search that ran out of time still lists what it found.
        update(parent.handle, &mut 0, SEARCH_MILLISECONDS);
        parent
            .api
            .check(count(parent.handle, &mut number), "look for devices")?;
        let id = |index| api::text(|bytes, size| id(parent.handle, index, bytes, size));
        Ok((0..number).filter_map(id).collect())
    }
}

fn device(interface: &Module, index: usize, id: CString) -> Device {
    let words = [INFO_VENDOR, INFO_MODEL, INFO_SERIAL, INFO_USER_NAME].map(|command| {
        // SAFETY: the interface is open, the id ends in NUL, and `text` passes a buffer with its
        // size.
        let text = api::text(|bytes, size| unsafe {
            let info = interface.api.device_info;
            info(
                interface.handle,
                id.as_ptr(),
                command,
                &mut 0,
                bytes.cast(),
                size,
            )
        });
        text.map(|text| text.to_string_lossy().into_owned())
    });
    Device {
        interface: index,
        name: id.to_string_lossy().into_owned(),
        id,
        aliases: words[1..].iter().flatten().cloned().collect(),
        description: describe(words),
    }
}
