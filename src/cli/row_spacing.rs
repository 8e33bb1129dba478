//! The `--spacing` option.

use crate::align::MAX_DELAY;
use crate::units::parse_number;
use crate::{Error, Result};

/// How far downstream of green the red and blue rows lie: `8` is `(8, -8)`, and `9:18` `(9, 18)`.
pub(super) fn parse(text: &str) -> Result<(f64, f64)> {
    let pixels = |text: &str| parse_number(text.trim().trim_end_matches("px"));
    let (red, blue) = match text.split_once(':') {
        Some((red, blue)) => (pixels(red)?, pixels(blue)?),
        None => pixels(text).map(|red| (red, -red))?,
    };
    if red.abs().max(blue.abs()) > MAX_DELAY as f64 {
        return Err(Error::input(format!(
            "rows may be at most {MAX_DELAY} pixels apart"
        )));
    }
    Ok((red, blue))
}
