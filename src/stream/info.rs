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
    /// Keys and values of the line stream that mean nothing to us, kept for later readers.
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

    /// The same scan after a stage changed the shape of its lines.
    pub(crate) fn with_format(&self, format: Format) -> Self {
        Self {
            format,
            ..self.clone()
        }
    }
}
