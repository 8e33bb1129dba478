//! What holds for a whole scan.

use super::Format;
use std::time::Duration;

/// The format of a scan's lines, and what the capture knew about them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanInfo {
    /// The shape of every line.
    pub format: Format,
    /// The camera's model name.
    pub camera: Option<String>,
    /// The time from one line to the next.
    pub period: Option<Duration>,
    /// Further keys of the line stream: notes from stages, and those that mean nothing to us.
    pub(crate) extra: Vec<(String, String)>,
}

impl ScanInfo {
    /// A scan of which only the format is known.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            camera: None,
            period: None,
            extra: Vec::new(),
        }
    }

    pub(crate) fn key(&self, name: &str) -> Option<&str> {
        let found = self.extra.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    /// Replaces or removes a key.
    pub(crate) fn set_key(&mut self, name: &str, value: Option<String>) {
        self.extra.retain(|(key, _)| key != name);
        self.extra
            .extend(value.map(|value| (name.to_owned(), value)));
    }

    /// The same scan after a stage changed the shape of its lines.
    pub(crate) fn with_format(&self, format: Format) -> Self {
        Self {
            format,
            ..self.clone()
        }
    }
}
