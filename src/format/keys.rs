//! The `linescan=1 key=value ...` text that the line stream, PNM, TIFF and PNG share.

use crate::stream::{Format, Gap, ScanInfo};
use crate::{Error, Result};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode, utf8_percent_encode};
use std::fmt::{self, Write};
use std::time::Duration;

const VERSION: u64 = 1;
const MARK: &[u8] = b"linescan=";
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'=').add(b'#');

/// The longest text that is read.
pub(super) const MAX_BYTES: usize = 64 * 1024;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Keys {
    /// The number of the first line.
    pub(super) line: Option<u64>,
    /// A gap before the first line that no jump in the numbers shows.
    pub(super) before: Gap,
    /// A gap after the last line of a scan.
    pub(super) after: Gap,
    period: Option<Duration>,
    camera: Option<String>,
    extra: Vec<(String, String)>,
}

impl Keys {
    pub(super) fn new(info: &ScanInfo, line: u64) -> Self {
        Self {
            line: Some(line),
            period: info.period,
            camera: info.camera.clone(),
            extra: info.extra.clone(),
            ..Self::default()
        }
    }

    pub(super) fn info(&self, format: Format) -> ScanInfo {
        let mut info = ScanInfo::new(format);
        info.period = self.period;
        info.camera.clone_from(&self.camera);
        info.extra.clone_from(&self.extra);
        info
    }

    /// `None` for another program's text.
    pub(super) fn parse(text: &[u8]) -> Result<Option<Self>> {
        if !text.trim_ascii_start().starts_with(MARK) {
            return Ok(None);
        }
        if text.len() > MAX_BYTES {
            return Err(Error::input(format!(
                "its `linescan=` keys are longer than the limit of {MAX_BYTES} bytes"
            )));
        }
        let mut keys = Self::default();
        for word in text.split(u8::is_ascii_whitespace) {
            let mut parts = word
                .splitn(2, |&byte| byte == b'=')
                .map(|part| percent_decode(part).decode_utf8_lossy());
            if let Some(key) = parts.next().filter(|key| !key.is_empty()) {
                keys.set(&key, &parts.next().unwrap_or_default())?;
            }
        }
        Ok(Some(keys))
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let number = || {
            value.parse::<u64>().map_err(|_| {
                Error::input(format!(
                    "its header has `{key}={}`, where a whole number belongs",
                    value.escape_debug()
                ))
            })
        };
        let resync = || number().map(|flag| if flag > 0 { Gap::RESYNC } else { Gap::NONE });
        match key {
            "linescan" if number()? == VERSION => {}
            "linescan" => {
                return Err(Error::input(format!(
                    "it is in version {value} of the linescan format, and this program reads \
                     version {VERSION}; install a newer linescan"
                )));
            }
            "line" => self.line = Some(number()?),
            "lost" => self.before = self.before.join(Gap::lost(number()?)),
            "resync" => self.before = self.before.join(resync()?),
            "lost-after" => self.after = self.after.join(Gap::lost(number()?)),
            "resync-after" => self.after = self.after.join(resync()?),
            "period-ns" => {
                self.period = Some(Duration::from_nanos(number()?)).filter(|time| !time.is_zero());
            }
            "camera" => self.camera = Some(value.to_owned()).filter(|name| !name.is_empty()),
            // The name is taken: it ends the keys of a TIFF.
            "gaps" => {}
            _ => self.extra.push((key.to_owned(), value.to_owned())),
        }
        Ok(())
    }
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped = |text| utf8_percent_encode(text, ESCAPED);
        write!(f, "linescan={VERSION}")?;
        if let Some(line) = self.line {
            write!(f, " line={line}")?;
        }
        if let Some(period) = self.period {
            write!(f, " period-ns={}", period.as_nanos())?;
        }
        if let Some(camera) = &self.camera {
            write!(f, " camera={}", escaped(camera))?;
        }
        for (gap, suffix) in [(self.before, ""), (self.after, "-after")] {
            if gap.lost_lines() > 0 {
                write!(f, " lost{suffix}={}", gap.lost_lines())?;
            }
            if gap.is_resync() {
                write!(f, " resync{suffix}=1")?;
            }
        }
        for (key, value) in &self.extra {
            f.write_char(' ')?;
            write!(f, "{}={}", escaped(key), escaped(value))?;
        }
        Ok(())
    }
}
