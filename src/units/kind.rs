//! The kinds of quantity, and the names of their units.

/// A unit is `factor` × 10^`exponent` of the SI unit. Keeping the power of ten apart lets `208us`
/// give exactly the same number as `208e-6s`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) factor: f64,
    pub(super) exponent: i32,
}

const fn ten_to(exponent: i32) -> Unit {
    Unit {
        factor: 1.0,
        exponent,
    }
}

const fn times(factor: f64) -> Unit {
    Unit {
        factor,
        exponent: 0,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Time,
    Frequency,
    Length,
    Speed,
    Ratio,
    Size,
}

impl Kind {
    pub(super) const ALL: [Self; 6] = [
        Self::Length,
        Self::Time,
        Self::Frequency,
        Self::Speed,
        Self::Ratio,
        Self::Size,
    ];

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Time => "a time",
            Self::Frequency => "a frequency",
            Self::Length => "a length",
            Self::Speed => "a speed",
            Self::Ratio => "a ratio",
            Self::Size => "a size in bytes",
        }
    }

    pub(super) fn examples(self) -> &'static str {
        match self {
            Self::Time => "208us, 1.5ms, 2s or 1h30m",
            Self::Frequency => "50Hz, 4.8kHz or 20MHz",
            Self::Length => "8um, 300mm, 2m or 12in",
            Self::Speed => "1m/s, 250mm/s or 30m/min",
            Self::Ratio => "90% or 0.9",
            Self::Size => "500MB, 2GB or 4GiB",
        }
    }

    /// The units that are printed, smallest first.
    pub(super) fn printed_units(self) -> &'static [&'static str] {
        match self {
            Self::Time => &["ns", "µs", "ms", "s", "min", "h"],
            Self::Frequency => &["Hz", "kHz", "MHz", "GHz"],
            Self::Length => &["nm", "µm", "mm", "m", "km"],
            Self::Speed => &["µm/s", "mm/s", "m/s"],
            Self::Ratio => &["%"],
            Self::Size => &["B", "kB", "MB", "GB", "TB", "PB"],
        }
    }

    pub(super) fn is_signed(self) -> bool {
        matches!(self, Self::Speed | Self::Ratio)
    }

    /// Looks a unit up in any case, and with either mu.
    pub(super) fn unit(self, name: &str) -> Option<Unit> {
        let name: String = name
            .to_lowercase()
            .replace(['µ', 'μ'], "u")
            .split_whitespace()
            .collect();
        match self {
            Self::Time => time(&name),
            Self::Frequency => frequency(&name),
            Self::Length => length(&name),
            Self::Speed => speed(&name),
            Self::Ratio => ratio(&name),
            Self::Size => size(&name),
        }
    }
}

fn time(name: &str) -> Option<Unit> {
    Some(match name {
        "ns" | "nsec" => ten_to(-9),
        "us" | "usec" | "microsecond" | "microseconds" => ten_to(-6),
        "ms" | "msec" | "millisecond" | "milliseconds" => ten_to(-3),
        "s" | "sec" | "secs" | "second" | "seconds" => ten_to(0),
        "m" | "min" | "mins" | "minute" | "minutes" => times(60.0),
        "h" | "hr" | "hrs" | "hour" | "hours" => times(3600.0),
        "d" | "day" | "days" => times(86_400.0),
        "week" | "weeks" => times(604_800.0),
        _ => return None,
    })
}

fn frequency(name: &str) -> Option<Unit> {
    Some(match name {
        "hz" | "/s" | "lines/s" => ten_to(0),
        "khz" => ten_to(3),
        "mhz" => ten_to(6),
        "ghz" => ten_to(9),
        _ => return None,
    })
}

fn length(name: &str) -> Option<Unit> {
    Some(match name {
        "nm" => ten_to(-9),
        "um" | "micron" | "microns" => ten_to(-6),
        "mm" => ten_to(-3),
        "cm" => ten_to(-2),
        "m" => ten_to(0),
        "km" => ten_to(3),
        "in" | "inch" | "inches" | "\"" | "″" => times(0.0254),
        "ft" | "foot" | "feet" => times(0.3048),
        _ => return None,
    })
}

fn speed(name: &str) -> Option<Unit> {
    let (way, per) = match name {
        "fpm" => ("ft", "min"),
        "mpm" => ("m", "min"),
        "ips" => ("in", "s"),
        _ => name.split_once('/')?,
    };
    let (way, per) = (length(way)?, time(per).filter(|_| per != "m")?);
    Some(Unit {
        factor: way.factor / per.factor,
        exponent: way.exponent - per.exponent,
    })
}

fn ratio(name: &str) -> Option<Unit> {
    match name {
        "" => Some(ten_to(0)),
        "%" => Some(ten_to(-2)),
        _ => None,
    }
}

fn size(name: &str) -> Option<Unit> {
    if matches!(name, "b" | "byte" | "bytes") {
        return Some(ten_to(0));
    }
    let power = "kmgtp".find(name.chars().next()?)? as i32 + 1;
    match &name[1..] {
        "b" => Some(ten_to(3 * power)),
        "ib" => Some(times(1024_f64.powi(power))),
        _ => None,
    }
}
