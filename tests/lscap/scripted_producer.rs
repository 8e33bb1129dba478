//! A GenTL producer that plays a script. The tests compile it by itself, as a library.
//!
//! Its one device is a grabber whose camera has no features. Buffers have 4 rows of 3 pixels, and
//! each pixel is the number of its row in the whole run. Rows that are not filled hold 0xEE.
//!
//! - `BUFFERS`: `ID:ROWS` or `ID:ROWS:damaged` for each buffer.
//! - `TELLS`: which of `height` and `size` it reports of a filled buffer; both if unset.
//! - `PADDING`: bytes after each row. `PACKED`: Mono12p in place of Mono8.

#![allow(non_snake_case)]

use std::collections::VecDeque;
use std::sync::Mutex;

const NOT_IMPLEMENTED: i32 = -1003;
const IO: i32 = -1010;
const BUFFER_BYTES: usize = 64;

struct State {
    queued: VecDeque<usize>,
    played: usize,
    next_row: usize,
    /// The id, rows, bytes and damage of the buffer that the consumer holds.
    current: [usize; 4],
}

static STATE: Mutex<State> = Mutex::new(State {
    queued: VecDeque::new(),
    played: 0,
    next_row: 0,
    current: [0; 4],
});

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

fn padding() -> usize {
    setting("PADDING").map_or(0, |bytes| bytes.parse().unwrap())
}

fn put<T>(place: *mut T, value: T) -> i32 {
    // SAFETY: the consumer passes room for the type that the standard names.
    unsafe { place.write_unaligned(value) };
    0
}

/// Answers an info call in as many bytes as were asked for.
fn answer(value: usize, place: *mut u8, size: &usize) -> i32 {
    let bytes = value.to_le_bytes().into_iter().take(*size);
    bytes
        .enumerate()
        .map(|(i, byte)| put(place.wrapping_add(i), byte))
        .sum()
}

macro_rules! export {
    ($($($name:ident)+ ($($argument:tt: $type:ty),*) => $body:expr;)*) => {
        $(export!(@each [$($name)+] ($($argument: $type),*) $body);)*
    };
    (@each [$($name:ident)+] $arguments:tt $body:expr) => {
        $(#[unsafe(no_mangle)] extern "system" fn $name $arguments -> i32 { $body })+
    };
}

export! {
    GCInitLib GCCloseLib TLClose IFClose DevClose DSClose GCUnregisterEvent DSFlushQueue
    DSStartAcquisition DSStopAcquisition DSRevokeBuffer TLUpdateInterfaceList IFUpdateDeviceList
        () => 0;
    GCReadPort GCWritePort GCGetPortURLInfo IFGetDeviceInfo DSAllocAndAnnounceBuffer
        () => NOT_IMPLEMENTED;
    GCGetLastError(_: usize, text: *mut [u8; 21]) => put(text, *b"the script has ended\0");
    TLOpen(handle: *mut usize) => put(handle, 1);
    DevGetPort(_: usize, handle: *mut usize) => put(handle, 1);
    TLOpenInterface DevOpenDataStream(_: usize, _: usize, handle: *mut usize) => put(handle, 1);
    GCRegisterEvent(_: usize, _: i32, handle: *mut usize) => put(handle, 1);
    IFOpenDevice(_: usize, _: usize, _: i32, handle: *mut usize) => put(handle, 1);
    TLGetNumInterfaces IFGetNumDevices(_: usize, count: *mut u32) => put(count, 1);
    TLGetInterfaceID IFGetDeviceID DevGetDataStreamID
        (_: usize, _: u32, id: *mut [u8; 2]) => put(id, *b"0\0");
    DSAnnounceBuffer(_: usize, memory: usize, _: usize, _: usize, handle: *mut usize)
        => put(handle, memory);
    DSQueueBuffer(_: usize, buffer: usize) => {
        STATE.lock().unwrap().queued.push_back(buffer);
        0
    };
    DSGetInfo(_: usize, command: i32, _: usize, place: *mut u8, size: &usize) => match command {
        7 => answer(BUFFER_BYTES, place, size),
        _ => NOT_IMPLEMENTED,
    };
    DSGetBufferInfo(_: usize, buffer: usize, command: i32, _: usize, place: *mut u8, size: &usize)
        => buffer_info(buffer, command).map_or(NOT_IMPLEMENTED, |value| answer(value, place, size));
    EventGetData(_: usize, event: *mut usize) => fill_next().map_or(IO, |buffer| put(event, buffer));
}

fn buffer_info(buffer: usize, command: i32) -> Option<usize> {
    let [id, rows, bytes, damaged] = STATE.lock().unwrap().current;
    let tells = |what| setting("TELLS").is_none_or(|tells| tells.contains(what));
    Some(match command {
        0 => buffer,
        1 => BUFFER_BYTES,
        7 => damaged,
        9 if tells("size") => bytes,
        10 => 3,
        11 => 4,
        14 => padding(),
        16 => id,
        20 => setting("PACKED").map_or(0x0108_0001, |_| 0x010C_0047),
        22 if tells("height") => rows,
        _ => return None,
    })
}

fn fill_next() -> Option<usize> {
    let state = &mut *STATE.lock().unwrap();
    let script = setting("BUFFERS")?;
    let step: Vec<&str> = script.split(' ').nth(state.played)?.split(':').collect();
    let rows: usize = step[1].parse().ok()?;
    let numbers = state.next_row..state.next_row + rows;
    let mut bytes = Vec::new();
    if setting("PACKED").is_some() {
        let samples = numbers.flat_map(|row| [row as u8; 3]);
        let nibbles: Vec<u8> = samples
            .flat_map(|value| [value & 15, value >> 4, 0])
            .collect();
        bytes.extend(
            nibbles
                .chunks(2)
                .map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 4),
        );
    } else {
        for row in numbers {
            bytes.extend([row as u8; 3].into_iter().chain(vec![0xEE; padding()]));
        }
    }
    state.current = [step[0].parse().ok()?, rows, bytes.len(), step.len() - 2];
    state.played += 1;
    state.next_row += rows;
    bytes.resize(BUFFER_BYTES, 0xEE);
    let buffer = state.queued.pop_front()?;
    put::<[u8; BUFFER_BYTES]>(buffer as _, bytes.try_into().ok()?);
    Some(buffer)
}
