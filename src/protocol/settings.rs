//! Values as people type them, checked against a command set.

use super::request::Expected;
use super::{Request, Value};
use crate::camera::commands::{CommandSet, Key};
use crate::error::About;
use crate::units::{Hertz, parse_number};
use crate::{Error, Result};

/// A value that a key allows, with the command that writes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    key: String,
    value: Value,
    request: Request,
}

impl Setting {
    /// The key's name, such as `gain1`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The value, as a query of the key would return it.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The command that writes it.
    pub fn request(&self) -> &Request {
        &self.request
    }

    pub(crate) fn parse(commands: &CommandSet, key: &Key, typed: &str) -> Result<Self> {
        let (value, text) = if let Some(letters) = &key.write {
            let (count, digits) = (count(key, typed)?, key.digits.unwrap_or(0));
            (Value::Count(count), format!("{letters}{count:0digits$}"))
        } else if key.is_setting() {
            let (name, command) = choice(key, typed)?;
            (Value::Text(name.clone()), command.clone())
        } else {
            return Err(Error::input("this key can only be read"));
        };
        Ok(Self {
            key: key.name.clone(),
            value,
            request: Request::new(commands, &text, Expected::Acknowledgement),
        })
    }
}

/// Settings that have all been checked, at most one for each key.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings(Vec<Setting>);

impl Settings {
    /// Checks pairs of key and value, such as `("gain1", "43")`, `("gain", "6dB")` or
    /// `("clock", "40 MHz")`, and keeps their order.
    ///
    /// A key without its number stands for all zones but those that are named themselves.
    pub fn new<K: AsRef<str>, V: AsRef<str>>(
        commands: &CommandSet,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Self> {
        let mut settings: Vec<(Setting, bool)> = Vec::new();
        for (name, typed) in pairs {
            let (name, typed) = (name.as_ref().trim(), typed.as_ref().trim_matches(' '));
            let subject = format!("{name}={}", typed.escape_debug());
            for key in commands.select(name)? {
                let setting = Setting::parse(commands, key, typed).about(&subject)?;
                let by_name = key.name.eq_ignore_ascii_case(name);
                match settings.iter_mut().find(|(seen, _)| seen.key == key.name) {
                    None => settings.push((setting, by_name)),
                    Some((seen, named)) if *named == by_name && *seen != setting => {
                        let clash = format!("`{name}` was also given as {}; keep one", seen.value);
                        return Err(Error::input(clash).about(subject));
                    }
                    Some(seen) if by_name => *seen = (setting, true),
                    Some(_) => {}
                }
            }
        }
        Ok(Self(settings.into_iter().map(|pair| pair.0).collect()))
    }

    /// The settings, in the order in which to send them.
    pub fn iter(&self) -> impl Iterator<Item = &Setting> {
        self.0.iter()
    }
}

fn count(key: &Key, typed: &str) -> Result<u32> {
    let (min, max) = key.range().into_inner();
    let (low, high) = (f64::from(min), f64::from(max));
    let number = |text: &str| parse_number(text).ok();
    let count = match (typed.to_lowercase().strip_suffix("db"), key.max_db) {
        _ if typed.contains(char::is_control) => None,
        (Some(db), Some(max_db)) => number(db.trim())
            .filter(|db| (0.0..=max_db).contains(db))
            .map(|db| (low + db / max_db * (high - low)).round()),
        _ => number(typed).filter(|count| count.fract() == 0.0 && (low..=high).contains(count)),
    };
    count.map(|count| count as u32).ok_or_else(|| {
        let or_db = key.max_db.map(|db| format!(", or 0dB to {db}dB"));
        let or_db = or_db.unwrap_or_default();
        Error::input(format!("write a whole number from {min} to {max}{or_db}"))
    })
}

fn choice<'a>(key: &'a Key, typed: &str) -> Result<&'a (String, String)> {
    let is_meant = |name: &str| {
        name.eq_ignore_ascii_case(typed)
            || matches!((parse_number(name), parse_number(typed)), (Ok(a), Ok(b)) if a == b)
            || matches!((name.parse::<Hertz>(), typed.parse()), (Ok(a), Ok(b)) if a == b)
    };
    let found = key.choices.iter().find(|(name, _)| is_meant(name));
    found
        .filter(|_| !typed.contains(char::is_control))
        .ok_or_else(|| {
            let names: Vec<&str> = key.choices.iter().map(|(name, _)| name.as_str()).collect();
            Error::input(format!("the camera takes {}", names.join(" or ")))
        })
}
