//! A data stream while it acquires: its buffers, and what each one holds.

use super::super::TICK;
use super::super::buffers::{Buffer, Buffers, Picture};
use super::api::{self, Handle, Module};
use crate::{Error, Result};
use std::ptr::null_mut;

const STREAM_NUM_UNDERRUN: i32 = 2;
const STREAM_PAYLOAD_SIZE: i32 = 7;
const STREAM_DEFINES_PAYLOAD_SIZE: i32 = 9;
const STREAM_ANNOUNCE_MIN: i32 = 12;
const STREAM_ALIGNMENT: i32 = 13;

const BUFFER_BASE: i32 = 0;
const BUFFER_SIZE: i32 = 1;
const BUFFER_IS_INCOMPLETE: i32 = 7;
const BUFFER_SIZE_FILLED: i32 = 9;
const BUFFER_WIDTH: i32 = 10;
const BUFFER_HEIGHT: i32 = 11;
const BUFFER_X_PADDING: i32 = 14;
const BUFFER_FRAME_ID: i32 = 16;
const BUFFER_IMAGE_OFFSET: i32 = 18;
const BUFFER_PAYLOAD_TYPE: i32 = 19;
const BUFFER_PIXEL_FORMAT: i32 = 20;
const BUFFER_DELIVERED_HEIGHT: i32 = 22;
const BUFFER_PIXEL_ENDIANNESS: i32 = 26;

/// Files, compressed video, chunks alone, multi-part buffers and GenDC containers.
const NO_PLAIN_PICTURE: [usize; 8] = [3, 5, 6, 7, 8, 9, 10, 11];
const BIG_ENDIAN: i32 = 2;
const EVENT_NEW_BUFFER: i32 = 1;
const STOP_KILL: i32 = 1;
const FLUSH_ALL_DISCARD: i32 = 4;

/// The buffers only bridge the time until our thread runs: the queue does the rest.
const POOL_BYTES: usize = 8 << 20;
const POOL_BUFFERS: std::ops::RangeInclusive<usize> = 4..=256;
const LARGEST_BUFFER: usize = 1 << 30;

/// What the features say, for a producer whose buffers do not.
#[derive(Clone, Copy, Default)]
pub(super) struct Geometry {
    pub(super) payload: Option<u64>,
    pub(super) width: Option<u64>,
    pub(super) height: Option<u64>,
    pub(super) pixel_format: Option<u64>,
}

struct Slot {
    handle: Handle,
    /// Our own memory, if the producer allocates none.
    _memory: Option<Vec<u8>>,
    /// Frames that found no buffer just before this one was queued.
    underruns: u64,
}

pub(super) struct Acquisition<'a> {
    stream: &'a Module<'a>,
    geometry: Geometry,
    slots: Vec<Slot>,
    event: Handle,
    is_running: bool,
    underruns: u64,
    /// Whether the producer has shown that it fills in these two, so that a zero is meant.
    tells_height: bool,
    tells_size: bool,
}

impl<'a> Acquisition<'a> {
    pub(super) fn start(stream: &'a Module<'a>, geometry: Geometry) -> Result<Self> {
        let mut this = Self {
            stream,
            geometry,
            slots: Vec::new(),
            event: null_mut(),
            is_running: false,
            underruns: 0,
            tells_height: false,
            tells_size: false,
        };
        let size = this.payload_size()?;
        let count = (POOL_BYTES / size).clamp(*POOL_BUFFERS.start(), *POOL_BUFFERS.end());
        let least = this.stream_info::<usize>(STREAM_ANNOUNCE_MIN).unwrap_or(0);
        for _ in 0..count.max(least.min(*POOL_BUFFERS.end())) {
            this.add_buffer(size)?;
        }
        let (api, handle) = (stream.api, stream.handle);
        // SAFETY: the stream is open.
        unsafe {
            let code = (api.register_event)(handle, EVENT_NEW_BUFFER, &mut this.event);
            api.check(code, "wait for buffers")?;
            api.check((api.start)(handle, 0, u64::MAX), "start the stream")?;
        }
        this.is_running = true;
        Ok(this)
    }

    /// Waits a moment for a buffer, passes it on and gives it back. Tells whether one came.
    pub(super) fn pass_next(&mut self, buffers: &mut Buffers, waits: bool) -> Result<bool> {
        let api = self.stream.api;
        // The buffer's handle and our private pointer.
        let mut data: [Handle; 2] = [null_mut(); 2];
        let (mut size, wait) = (
            size_of_val(&data),
            u64::from(waits) * TICK.as_millis() as u64,
        );
        // SAFETY: the event is registered, and the buffer has that size.
        match unsafe { (api.event_data)(self.event, data.as_mut_ptr().cast(), &mut size, wait) } {
            api::TIMEOUT => return Ok(false),
            code => api.check(code, "get the next buffer")?,
        }
        let handle = data[0];
        let slot = self.slots.iter().position(|slot| slot.handle == handle);
        let slot = slot.ok_or_else(|| Error::device("the producer gave an unknown buffer"))?;
        let height = self.size_or(handle, BUFFER_HEIGHT, self.geometry.height);
        buffers.take(Buffer {
            id: self.buffer_info(handle, BUFFER_FRAME_ID),
            underruns: self.slots[slot].underruns,
            height,
            picture: self.picture(handle, height)?,
        })?;
        // SAFETY: the buffer is announced, and nothing borrows its memory any more.
        api.check(
            unsafe { (api.queue)(self.stream.handle, handle) },
            "queue a buffer",
        )?;
        // An underrun means that all other buffers were full, so its gap lies before this one.
        let underruns = self
            .stream_info(STREAM_NUM_UNDERRUN)
            .unwrap_or(self.underruns);
        self.slots[slot].underruns = underruns.saturating_sub(self.underruns);
        self.underruns = underruns;
        Ok(true)
    }

    pub(super) fn buffer_count(&self) -> usize {
        self.slots.len()
    }

    fn picture(&mut self, handle: Handle, height: usize) -> Result<Option<Picture<'_>>> {
        if self
            .buffer_info::<u8>(handle, BUFFER_IS_INCOMPLETE)
            .is_some_and(|flag| flag != 0)
        {
            return Ok(None);
        }
        let payload_type = self.buffer_info(handle, BUFFER_PAYLOAD_TYPE);
        if let Some(kind) = payload_type.filter(|kind| NO_PLAIN_PICTURE.contains(kind)) {
            return Err(Error::input(format!(
                "the device sends payload type {kind}, not plain pictures; turn off compression, \
 GenDC and further components with --set"
            )));
        }
        let delivered = self.buffer_info::<usize>(handle, BUFFER_DELIVERED_HEIGHT);
        let filled = self.buffer_info::<usize>(handle, BUFFER_SIZE_FILLED);
        self.tells_height |= delivered.is_some_and(|rows| rows > 0);
        self.tells_size |= filled.is_some_and(|bytes| bytes > 0);
        let rows = match (delivered, filled) {
            (Some(rows), _) if self.tells_height => rows,
            (Some(0) | None, Some(0)) | (Some(0), None) => 0,
            _ => height,
        };
        let base = self
            .buffer_info::<usize>(handle, BUFFER_BASE)
            .filter(|&base| base != 0);
        let size = self.buffer_info::<usize>(handle, BUFFER_SIZE);
        let pixel_format = self.buffer_info::<u64>(handle, BUFFER_PIXEL_FORMAT);
        let pixel_format = pixel_format
            .filter(|&code| code > 0)
            .or(self.geometry.pixel_format);
        let (Some(base), Some(size), Some(pixel_format)) = (base, size, pixel_format) else {
            return Err(Error::device(
                "the producer tells no address, size or format of a buffer",
            ));
        };
        // SAFETY: the producer says that this is the buffer, which is ours until it is queued.
        let bytes = unsafe {
            std::slice::from_raw_parts(std::ptr::with_exposed_provenance::<u8>(base), size)
        };
        let end = filled.filter(|_| self.tells_size).unwrap_or(size).min(size);
        let start = self.buffer_info(handle, BUFFER_IMAGE_OFFSET).unwrap_or(0);
        Ok(Some(Picture {
            bytes: bytes.get(start..end).unwrap_or_default(),
            width: self.size_or(handle, BUFFER_WIDTH, self.geometry.width),
            rows,
            pixel_format,
            padding: self.buffer_info(handle, BUFFER_X_PADDING).unwrap_or(0),
            big_endian: self.buffer_info(handle, BUFFER_PIXEL_ENDIANNESS) == Some(BIG_ENDIAN),
        }))
    }

    fn payload_size(&self) -> Result<usize> {
        let own = self
            .stream_info::<usize>(STREAM_PAYLOAD_SIZE)
            .filter(|&size| size > 0);
        let defines = self
            .stream_info::<u8>(STREAM_DEFINES_PAYLOAD_SIZE)
            .is_some_and(|f| f != 0);
        let cameras = self
            .geometry
            .payload
            .filter(|&size| size > 0)
            .map(|size| size as usize);
        match if defines {
            own.or(cameras)
        } else {
            cameras.or(own)
        } {
            Some(size) if size <= LARGEST_BUFFER => Ok(size),
            Some(size) => Err(Error::input(format!(
                "a buffer of {size} bytes is above the limit of 1 GiB; --set Height= fewer lines"
            ))),
            None => Err(Error::device(
                "neither the stream nor the camera tells a PayloadSize",
            )),
        }
    }

    fn add_buffer(&mut self, size: usize) -> Result<()> {
        let (api, stream) = (self.stream.api, self.stream.handle);
        let (mut handle, mut memory) = (null_mut(), None);
        // SAFETY: the stream is open. Our own memory outlives the buffer, which `drop` revokes.
        unsafe {
            if (api.allocate)(stream, size, null_mut(), &mut handle) != 0 {
                let asked = self.stream_info::<usize>(STREAM_ALIGNMENT).unwrap_or(0);
                let alignment = asked.clamp(4096, 1 << 24);
                let start = memory.insert(vec![0u8; size + alignment]).as_mut_ptr();
                let start = start.add(start.addr().next_multiple_of(alignment) - start.addr());
                let code = (api.announce)(stream, start.cast(), size, null_mut(), &mut handle);
                api.check(code, "announce a buffer")?;
            }
            self.slots.push(Slot {
                handle,
                _memory: memory,
                underruns: 0,
            });
            api.check((api.queue)(stream, handle), "queue a buffer")
        }
    }

    fn size_or(&self, buffer: Handle, command: i32, feature: Option<u64>) -> usize {
        let told = self
            .buffer_info::<usize>(buffer, command)
            .filter(|&size| size > 0);
        told.unwrap_or(feature.unwrap_or(0) as usize)
    }

    fn stream_info<T: bytemuck::Pod>(&self, command: i32) -> Option<T> {
        let Module { api, handle, .. } = *self.stream;
        // SAFETY: the stream is open, and `info` passes a value with its size.
        api::info(|kind, value, size| unsafe {
            (api.stream_info)(handle, command, kind, value, size)
        })
    }

    fn buffer_info<T: bytemuck::Pod>(&self, buffer: Handle, command: i32) -> Option<T> {
        let Module { api, handle, .. } = *self.stream;
        // SAFETY: the buffer is announced, and `info` passes a value with its size.
        api::info(|kind, value, size| unsafe {
            (api.buffer_info)(handle, buffer, command, kind, value, size)
        })
    }
}

impl Drop for Acquisition<'_> {
    fn drop(&mut self) {
        let Module { api, handle, .. } = *self.stream;
        // SAFETY: the stream is open, and this is the standard's order of winding down.
        unsafe {
            if self.is_running && (api.stop)(handle, STOP_KILL) != 0 {
                (api.stop)(handle, 0);
            }
            (api.flush)(handle, FLUSH_ALL_DISCARD);
            if !self.event.is_null() {
                (api.unregister_event)(handle, EVENT_NEW_BUFFER);
            }
            for slot in self.slots.drain(..) {
                if (api.revoke)(handle, slot.handle, &mut null_mut(), &mut null_mut()) != 0 {
                    // The producer may still write to it.
                    std::mem::forget(slot);
                }
            }
        }
    }
}
