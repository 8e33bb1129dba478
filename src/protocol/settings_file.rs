//! Settings as TOML.

use super::{Settings, Value};
use crate::camera::commands::CommandSet;
use crate::{Error, Result};
use std::fmt::Write;

const VERSION: i64 = 1;

/// The keys that say which camera a file was taken from.
pub(crate) const IDENTITY: [&str; 3] = ["model", "revision", "serial"];

/// A settings file that has not yet met a camera.
pub(crate) struct SettingsFile {
    pub(crate) model: Option<String>,
    pub(crate) serial: Option<String>,
    pairs: Vec<(String, String)>,
}

impl SettingsFile {
    pub(crate) fn new(mut table: toml::Table) -> Result<Self> {
        let version = table.remove("version").map(|value| text("version", value));
        match version.transpose()?.map(|version| version.parse()) {
            None | Some(Ok(VERSION)) => {}
            Some(Ok(version)) if version > VERSION => {
                return Err(Error::input(format!(
                    "these settings are of version {version}, and this program reads version \
                     {VERSION}; install a newer linescan"
                )));
            }
            Some(_) => return Err(Error::input(format!("write `version = {VERSION}`"))),
        }
        let [model, _, serial] = IDENTITY.map(|key| table.remove(key).map(|v| text(key, v)));
        let pair = |(key, value): (String, _)| text(&key, value).map(|value| (key, value));
        let pairs: Vec<_> = table.into_iter().map(pair).collect::<Result<_>>()?;
        if pairs.is_empty() {
            return Err(Error::input(
                "it holds no settings; `skcl dump` writes a file to start from",
            ));
        }
        Ok(Self {
            model: model.transpose()?,
            serial: serial.transpose()?,
            pairs,
        })
    }

    /// The settings in the order of the command set, whatever their order in the file.
    pub(crate) fn check(&self, commands: &CommandSet) -> Result<Settings> {
        let mut pairs = self.pairs.clone();
        pairs.sort_by_key(|(name, _)| {
            let first = commands.select(name).ok()?[0];
            commands.keys().iter().position(|key| key == first)
        });
        Settings::new(commands, pairs)
    }
}

fn text(key: &str, value: toml::Value) -> Result<String> {
    match value {
        toml::Value::String(text) => Ok(text.trim_matches(' ').to_owned()),
        toml::Value::Integer(number) => Ok(number.to_string()),
        toml::Value::Float(number) => Ok(number.to_string()),
        other => Err(Error::input(format!(
            "`{}` is a TOML {}; write each setting on a line of its own, as `gain1 = 43` or \
             `clock = \"40MHz\"`, under no [heading]",
            key.escape_debug(),
            other.type_str()
        ))),
    }
}

/// The text of a file. A key with no value becomes a comment that shows how to add it.
pub(crate) fn write(commands: &CommandSet, values: &[(String, Option<Value>)]) -> String {
    let mut file = format!("# Camera settings, for `skcl apply`.\nversion = {VERSION}\n");
    for (name, value) in values {
        let choices = commands.key(name).map_or(&[][..], |key| &key.choices);
        let choices: Vec<String> = choices.iter().map(|(name, _)| literal(name)).collect();
        let _ = match value {
            Some(Value::Text(text)) => writeln!(file, "{name} = {}", quoted(text)),
            Some(number) => writeln!(file, "{name} = {number}"),
            None if choices.is_empty() => writeln!(file, "# {name} is unknown"),
            None => writeln!(
                file,
                "# {name} is unknown; to set it, add {name} = {}",
                choices.join(" or ")
            ),
        };
    }
    file
}

fn literal(choice: &str) -> String {
    let number = choice.parse::<u32>();
    number.map_or_else(|_| quoted(choice), |number| number.to_string())
}

/// A JSON string is a TOML string too, and always takes one line.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
