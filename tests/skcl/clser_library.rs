//! A grabber's `clser` library, which `links.rs` builds with `rustc`.
//!
//! Port 0 leads to the TCP address in `$CLSER_TO`, and port 1 is busy. With `--cfg old` it has only
//! the four functions of version 1.0, counts of 64 bits, and reads that report success with a short
//! count. Without, a read waits for the whole count and copies nothing on a timeout.

#![allow(non_snake_case)]

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

#[cfg(old)]
type Count = u64;
#[cfg(not(old))]
type Count = u32;

pub struct Port {
    stream: TcpStream,
    held: Vec<u8>,
}

#[unsafe(no_mangle)]
pub extern "C" fn clSerialInit(index: u32, handle: &mut *mut Port) -> i32 {
    if index > 0 {
        return if index == 1 { -10003 } else { -10005 };
    }
    let stream = TcpStream::connect(std::env::var("CLSER_TO").unwrap()).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_millis(1)))
        .unwrap();
    *handle = Box::into_raw(Box::new(Port {
        stream,
        held: Vec::new(),
    }));
    0
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn clSerialRead(
    port: &mut Port,
    to: *mut u8,
    count: &mut Count,
    ms: u32,
) -> i32 {
    let deadline = Instant::now() + Duration::from_millis(ms.into());
    while port.held.len() < *count as usize && Instant::now() < deadline {
        let mut bytes = [0; 64];
        let length = port.stream.read(&mut bytes).unwrap_or(0);
        port.held.extend(&bytes[..length]);
        if cfg!(old) {
            break;
        }
    }
    if port.held.len() < *count as usize && !cfg!(old) {
        return -10004;
    }
    *count = port.held.len().min(*count as usize) as Count;
    unsafe { to.copy_from(port.held.as_ptr(), *count as usize) };
    port.held.drain(..*count as usize);
    0
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn clSerialWrite(
    port: &mut Port,
    from: *const u8,
    count: &mut Count,
    _ms: u32,
) -> i32 {
    if cfg!(old) {
        *count = (*count).min(2);
    }
    let bytes = unsafe { std::slice::from_raw_parts(from, *count as usize) };
    port.stream.write_all(bytes).map_or(-10001, |()| 0)
}

#[unsafe(no_mangle)]
pub extern "C" fn clSerialClose(_port: Box<Port>) {
    eprintln!("port closed");
}

#[cfg(not(old))]
#[unsafe(no_mangle)]
pub extern "C" fn clSetBaudRate(_port: &mut Port, flag: u32) -> i32 {
    eprintln!("baud flag {flag}");
    0
}

#[cfg(not(old))]
#[unsafe(no_mangle)]
pub extern "C" fn clGetNumSerialPorts(count: &mut u32) -> i32 {
    *count = 2;
    0
}

#[cfg(not(old))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn clGetSerialPortIdentifier(index: u32, to: *mut u8, size: &mut u32) -> i32 {
    let name = format!("Test grabber {index}\0");
    assert!(name.len() <= *size as usize);
    *size = name.len() as u32;
    unsafe { to.copy_from(name.as_ptr(), name.len()) };
    0
}
