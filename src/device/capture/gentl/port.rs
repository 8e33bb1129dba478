//! A module's registers, and the XML that describes them.

use super::super::features::Features;
use super::api::{self, Api, Handle};
use crate::error::About;
use crate::{Error, Result};
use std::io::Read;

const URL_INFO_URL: i32 = 0;
const LARGEST_XML: u64 = 32 << 20;

pub(super) struct Port<'a> {
    pub(super) api: &'a Api,
    /// Open for as long as the port lives.
    pub(super) handle: Handle,
}

impl<'a> Port<'a> {
    /// The module's features, if it describes any. A camera behind a grabber often does not.
    pub(super) fn features(self, module: &'static str) -> Result<Option<Features<'a>>> {
        // SAFETY: the handle is open, and `text` passes a buffer with its size.
        let url = api::text(|bytes, size| unsafe {
            (self.api.port_url)(self.handle, 0, URL_INFO_URL, &mut 0, bytes.cast(), size)
        });
        let Some(url) = url.filter(|url| !url.is_empty()) else {
            return Ok(None);
        };
        let url = url.to_string_lossy();
        let xml = self.fetch(&url).and_then(unzip).about(&url)?;
        let xml = String::from_utf8_lossy(&xml);
        let xml = xml.trim_start_matches('\u{FEFF}').trim_end_matches('\0');
        Features::parse(module, xml, self).map(Some)
    }

    fn fetch(&self, url: &str) -> Result<Vec<u8>> {
        match Place::of(url) {
            Some(Place::Registers { address, length }) if length <= LARGEST_XML => {
                let mut bytes = vec![0; length as usize];
                self.read(address, &mut bytes).map(|()| bytes)
            }
            Some(Place::File(path)) => Ok(std::fs::read(path)?),
            _ => Err(Error::device(
                "only descriptions in registers and files can be read",
            )),
        }
    }

    fn read(&self, address: u64, bytes: &mut [u8]) -> Result<()> {
        let mut size = bytes.len();
        // SAFETY: the handle is open, and the buffer has that size.
        let code = unsafe {
            (self.api.read_port)(self.handle, address, bytes.as_mut_ptr().cast(), &mut size)
        };
        self.api.check(code, "read a register")
    }
}

type PortResult = std::result::Result<(), Box<dyn std::error::Error + Send + Sync>>;

impl cameleon_genapi::Device for Port<'_> {
    fn read_mem(&mut self, address: i64, bytes: &mut [u8]) -> PortResult {
        Ok(self.read(address as u64, bytes)?)
    }

    fn write_mem(&mut self, address: i64, bytes: &[u8]) -> PortResult {
        let mut size = bytes.len();
        // SAFETY: the handle is open, and the buffer has that size.
        let code = unsafe {
            (self.api.write_port)(
                self.handle,
                address as u64,
                bytes.as_ptr().cast(),
                &mut size,
            )
        };
        Ok(self
            .api
            .check(code, "write the value")
            .map_err(|error| match code {
                api::INVALID_PARAMETER | api::INVALID_VALUE => Error::refused(error.to_string()),
                _ => error,
            })?)
    }
}

#[derive(Debug, PartialEq)]
enum Place {
    Registers { address: u64, length: u64 },
    File(String),
}

impl Place {
    fn of(url: &str) -> Option<Self> {
        let (scheme, rest) = url.split('?').next()?.split_once(':')?;
        if scheme.eq_ignore_ascii_case("file") {
            let path = rest.strip_prefix("//").unwrap_or(rest);
            let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
            // A drive is written as `/C:/` or `/C|/`.
            let has_drive = path.starts_with('/') && matches!(path.get(2..3), Some(":" | "|"));
            return Some(Self::File(match has_drive {
                true => path[1..].replacen('|', ":", 1),
                false => path.into_owned(),
            }));
        }
        let number = |text: &str| {
            u64::from_str_radix(text.trim().to_lowercase().trim_start_matches("0x"), 16).ok()
        };
        let mut parts = rest.split(';').skip(1);
        let (address, length) = (number(parts.next()?)?, number(parts.next()?)?);
        scheme
            .eq_ignore_ascii_case("local")
            .then_some(Self::Registers { address, length })
    }
}

fn unzip(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(b"PK") {
        return Ok(bytes);
    }
    let broken = |error| Error::device(format!("cannot unpack it: {error}"));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).map_err(broken)?;
    let mut xml = Vec::new();
    archive
        .by_index(0)
        .map_err(broken)?
        .take(LARGEST_XML)
        .read_to_end(&mut xml)?;
    Ok(xml)
}

#[cfg(test)]
mod tests {
    use super::Place;

    #[test]
    fn urls_as_producers_spell_them() {
        let registers = Some(Place::Registers {
            address: 0xF0F0_0000,
            length: 0x3BF,
        });
        assert_eq!(
            Place::of("Local:cam.zip;F0F00000;3BF?SchemaVersion=1.0.0"),
            registers
        );
        assert_eq!(Place::of("local:///cam.xml;0xf0f00000;0x3bf"), registers);
        let file = |path: &str| Some(Place::File(path.to_owned()));
        assert_eq!(
            Place::of("file:///opt/my%20cam.xml"),
            file("/opt/my cam.xml")
        );
        assert_eq!(
            Place::of("File:///C|/cam.xml?SchemaVersion=1.1.0"),
            file("C:/cam.xml")
        );
        assert_eq!(Place::of("http://example.com/cam.xml"), None);
    }
}
