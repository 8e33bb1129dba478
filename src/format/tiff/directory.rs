//! Reads a directory of tags. Values stay in the file until they are asked for.

use super::Tag;
use crate::format::region::{Region, damaged, read_failed, truncated};
use crate::{Error, Result};
use std::io::{BufReader, Read};

const MAX_ENTRIES: u64 = 4096;

#[derive(Clone)]
pub(super) struct Tiff {
    pub(super) file: Region,
    pub(super) is_big_endian: bool,
    offset_bytes: usize,
    pub(super) first_directory: u64,
}

impl Tiff {
    pub(super) fn new(file: Region) -> Result<Self> {
        let header = file.excerpt(0, 16)?;
        let offset_bytes = if header.iter().take(4).any(|&byte| byte == 43) {
            8
        } else {
            4
        };
        let is_big_endian = header.starts_with(b"MM");
        let first = header
            .get(offset_bytes..2 * offset_bytes)
            .ok_or_else(truncated)?;
        Ok(Self {
            file,
            is_big_endian,
            offset_bytes,
            first_directory: number(first, is_big_endian),
        })
    }

    pub(super) fn directory(&self, offset: u64) -> Result<Directory> {
        let whole = |offset, length| match self.file.excerpt(offset, length)? {
            bytes if bytes.len() == length => Ok(bytes),
            _ => Err(Error::input(
                "it is truncated: a directory lies past its end",
            )),
        };
        let number = |bytes: &[u8]| number(bytes, self.is_big_endian);
        let room = self.offset_bytes;
        let (count_bytes, entry_bytes) = (if room == 8 { 8 } else { 2 }, 4 + 2 * room);
        let count = number(&whole(offset, count_bytes)?);
        if !(1..=MAX_ENTRIES).contains(&count) {
            return Err(damaged(format_args!("a directory has {count} tags")));
        }
        let start = offset + count_bytes as u64;
        let bytes = whole(start, count as usize * entry_bytes + room)?;
        let entries = bytes
            .chunks_exact(entry_bytes)
            .enumerate()
            .map(|(index, entry)| {
                let size = match number(&entry[2..4]) {
                    1 | 2 | 6 | 7 => 1,
                    3 | 8 => 2,
                    4 | 9 | 11 | 13 => 4,
                    _ => 8,
                };
                let length = number(&entry[4..4 + room]).saturating_mul(size as u64);
                let at = match length > room as u64 {
                    true => number(&entry[4 + room..]),
                    false => start + (index * entry_bytes + 4 + room) as u64,
                };
                let values = self.file.part(at, length);
                Entry {
                    tag: number(&entry[..2]) as u16,
                    size,
                    is_cut: values.length() < length,
                    values,
                }
            });
        Ok(Directory {
            entries: entries.collect(),
            next: number(&bytes[bytes.len() - room..]),
            is_big_endian: self.is_big_endian,
        })
    }
}

pub(super) fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number: u64, &byte| number << 8 | u64::from(byte);
    match is_big_endian {
        true => bytes.iter().fold(0, append),
        false => bytes.iter().rev().fold(0, append),
    }
}

struct Entry {
    tag: u16,
    size: usize,
    values: Region,
    is_cut: bool,
}

pub(super) struct Directory {
    entries: Vec<Entry>,
    /// The offset of the next directory, or 0.
    pub(super) next: u64,
    is_big_endian: bool,
}

impl Directory {
    /// Whether the file ends before the values of some tag.
    pub(super) fn is_cut(&self) -> bool {
        self.entries.iter().any(|entry| entry.is_cut)
    }

    fn entry(&self, tag: Tag) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag as u16)
    }

    pub(super) fn bytes(&self, tag: Tag) -> Option<&Region> {
        self.entry(tag).map(|entry| &entry.values)
    }

    /// A tag's values from an index on.
    pub(super) fn values(&self, tag: Tag, first: u64) -> Option<Values> {
        let entry = self.entry(tag)?;
        let values = entry.values.from(first.saturating_mul(entry.size as u64));
        Some(Values {
            input: BufReader::with_capacity(values.length().min(4096) as usize, values),
            size: entry.size,
            is_big_endian: self.is_big_endian,
        })
    }

    pub(super) fn get(&self, tag: Tag) -> Result<Option<u64>> {
        let value = self.values(tag, 0).map(|mut values| values.next());
        let named = |error: Error| Error::new(error.kind(), format!("{error} in its {tag:?} tag"));
        value.transpose().map_err(named)
    }

    pub(super) fn get_or(&self, tag: Tag, default: u64) -> Result<u64> {
        Ok(self.get(tag)?.unwrap_or(default))
    }

    pub(super) fn require(&self, tag: Tag) -> Result<u64> {
        self.get(tag)?.ok_or_else(|| missing(tag))
    }
}

pub(super) fn missing(tag: Tag) -> Error {
    damaged(format_args!("it has no {tag:?} tag"))
}

pub(super) struct Values {
    input: BufReader<Region>,
    size: usize,
    is_big_endian: bool,
}

impl Values {
    pub(super) fn next(&mut self) -> Result<u64> {
        let bytes = &mut [0; 8][..self.size];
        self.input.read_exact(bytes).map_err(read_failed)?;
        Ok(number(bytes, self.is_big_endian))
    }
}
