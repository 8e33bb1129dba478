//! The types.

use super::kind::Kind;
use super::{parse::parse, print};
use crate::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, str::FromStr, time::Duration};

macro_rules! text_forms {
    ($name:ident, $kind:expr, $from:expr) => {
        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                parse($kind, text).map($from)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                print::write($kind, self.0 as f64, f)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(&format_args!("{self:#}"))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(Spelling($kind)).map($from)
            }
        }
    };
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $kind:expr, $from:ident, $get:ident, $unit:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            #[doc = concat!("From a value ", $unit, ".")]
            pub const fn $from(value: f64) -> Self {
                Self(value)
            }

            #[doc = concat!("The value ", $unit, ".")]
            pub const fn $get(self) -> f64 {
                self.0
            }
        }

        text_forms!($name, $kind, Self);
    };
}

quantity! {
    /// A span of time: `208us`, `1,5 ms`, `.5s`, `1h30m`.
    Time, Kind::Time, from_seconds, seconds, "in seconds"
}
quantity! {
    /// A line rate or a clock: `50Hz`, `4.8kHz`, `20 MHz`.
    Hertz, Kind::Frequency, from_hertz, hertz, "in hertz"
}
quantity! {
    /// A length: `8um`, `300mm`, `12in`.
    Length, Kind::Length, from_metres, metres, "in metres"
}
quantity! {
    /// A speed, as any length over any time: `1m/s`, `30m/min`, `200ft/min`.
    Speed, Kind::Speed, from_metres_per_second, metres_per_second, "in metres per second"
}
quantity! {
    /// A share of a whole: `90%` or `0.9`. It prints as a percentage.
    Ratio, Kind::Ratio, from_fraction, fraction, "as a fraction of one"
}

/// An amount of data: `2GB` is 2 × 10⁹ bytes, and `2GiB` is 2 × 2³⁰.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSize(u64);

text_forms!(
    ByteSize,
    Kind::Size,
    |bytes: f64| Self(bytes.round() as u64)
);

impl ByteSize {
    /// From a number of bytes.
    pub const fn from_bytes(bytes: u64) -> Self {
        Self(bytes)
    }

    /// The number of bytes.
    pub const fn bytes(self) -> u64 {
        self.0
    }
}

impl Time {
    /// The rate of which this is the period.
    pub fn rate(self) -> Hertz {
        Hertz(self.0.recip())
    }

    /// The nearest [`Duration`]; zero for a negative time.
    pub fn to_duration(self) -> Duration {
        Duration::try_from_secs_f64(self.0.max(0.0)).unwrap_or(Duration::MAX)
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        Self(duration.as_secs_f64())
    }
}

impl Hertz {
    /// The time that one cycle takes.
    pub fn period(self) -> Time {
        Time(self.0.recip())
    }
}

/// Takes bare numbers too, to say that their unit is missing.
struct Spelling(Kind);

impl de::Visitor<'_> for Spelling {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in quotes, like {}", self.0.noun(), self.0.examples())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        parse(self.0, text).map_err(E::custom)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<f64, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<f64, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<f64, E> {
        self.visit_str(&number.to_string())
    }
}
