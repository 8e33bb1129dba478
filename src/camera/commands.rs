//! A model's serial commands, as data.

use super::Camera;
use crate::suggest::did_you_mean;
use crate::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize, de};

const BUILT_IN: [(&str, &str); 1] = [("ctdi", include_str!("../../cameras/commands/ctdi.toml"))];

/// The most characters in a command.
const MAX_COMMAND: usize = 200;

/// What a model can be asked and told over its serial line: the `[commands]` table of a camera
/// file. [`protocol`](crate::protocol) turns it into bytes.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CommandSet(Table);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    baud: u32,
    end: End,
    accepted: String,
    refused: String,
    keys: Vec<Key>,
}

/// What follows each command.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum End {
    #[serde(alias = "cr")]
    Cr,
    #[serde(alias = "lf")]
    Lf,
    #[serde(alias = "crlf")]
    CrLf,
}

/// Something that can be read, written or both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Key {
    pub(crate) name: String,
    /// The query that reads it.
    pub(crate) ask: Option<String>,
    /// How the reply starts.
    pub(crate) label: Option<String>,
    /// How many digits follow the label.
    pub(crate) reply_digits: Option<usize>,
    /// What one count of the reply is worth, in the unit that the name ends in.
    pub(crate) scale: Option<f64>,
    /// What the simulated camera puts after the label.
    pub(crate) example: Option<String>,
    /// The letters before a number that is written, padded with zeros to `digits`.
    pub(crate) write: Option<String>,
    pub(crate) digits: Option<usize>,
    pub(crate) min: Option<u32>,
    pub(crate) max: Option<u32>,
    /// The gain at `max`, taken to rise evenly from 0 dB at `min`.
    pub(crate) max_db: Option<f64>,
    /// Each value that can be chosen, with its command.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) choices: Vec<(String, String)>,
}

/// The set that a camera file names with `commands = "NAME"`.
fn built_in(name: &str) -> Result<CommandSet> {
    #[derive(Deserialize)]
    struct File {
        commands: CommandSet,
    }
    let names = BUILT_IN.map(|(name, _)| name);
    let Some(index) = names.iter().position(|n| n.eq_ignore_ascii_case(name)) else {
        return Err(Error::input(format!(
            "there is no command set `{name}`; write {}, or a [commands] table",
            names.join(" or ")
        )));
    };
    let file: File = toml::from_str(BUILT_IN[index].1).expect("built-in command sets are valid");
    Ok(file.commands)
}

/// Checks that `text` is one command, with nothing in it that a camera could take for its end.
pub(crate) fn check_command(text: &str) -> Result<()> {
    let problem = if text.trim().is_empty() {
        "a command cannot be empty".to_owned()
    } else if text.len() > MAX_COMMAND {
        format!("a command has at most {MAX_COMMAND} characters")
    } else if !text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        format!("{text:?} is not one command of printable ASCII; its ending is added for you")
    } else {
        return Ok(());
    };
    Err(Error::input(problem))
}

impl CommandSet {
    /// The set whose queries are tried on a camera that is not known yet.
    pub(crate) fn common() -> Self {
        built_in(BUILT_IN[0].0).expect("the name is from the list")
    }

    /// A camera's set. One that a family shares is cut down to the model's depths and clocks.
    pub(crate) fn of(camera: &Camera) -> Option<Self> {
        let mut set = camera.commands()?.clone();
        if set == Self::common() {
            for key in &mut set.0.keys {
                key.choices.retain(|(value, _)| match key.name.as_str() {
                    "bits" => value
                        .parse()
                        .is_ok_and(|bits| camera.bit_depths().contains(&bits)),
                    "clock" => value
                        .parse()
                        .is_ok_and(|clock| camera.clock_choices().contains(&clock)),
                    _ => true,
                });
            }
            set.0
                .keys
                .retain(|key| key.ask.is_some() || key.is_setting());
        }
        Some(set)
    }

    /// The `[commands]` table of a camera file, with a line for each key.
    pub(crate) fn to_toml(&self) -> String {
        const PLAIN: &str = "a command set holds only text and numbers";
        let bare = Table {
            keys: Vec::new(),
            ..self.0.clone()
        };
        let head = toml::to_string(&bare).expect(PLAIN);
        let mut text = format!("[commands]\n{}\n", head.trim_end().trim_end_matches(']'));
        for key in self.keys() {
            text += "  ";
            key.serialize(toml::ser::ValueSerializer::new(&mut text))
                .expect(PLAIN);
            text += ",\n";
        }
        text + "]\n"
    }

    /// One line for a data sheet.
    pub(crate) fn summary(&self) -> String {
        let settings = self.keys().iter().filter(|key| key.is_setting());
        let mut names: Vec<&str> = settings.map(Key::group).collect();
        names.dedup();
        format!("{} at {} baud", names.join(", "), self.baud())
    }

    /// The speed of the line, which has 8 data bits, no parity and 1 stop bit.
    pub fn baud(&self) -> u32 {
        self.0.baud
    }

    /// The names of all that can be read or written.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.keys().iter().map(|key| key.name.as_str())
    }

    pub(crate) fn end(&self) -> &'static str {
        match self.0.end {
            End::Cr => "\r",
            End::Lf => "\n",
            End::CrLf => "\r\n",
        }
    }

    pub(crate) fn accepted(&self) -> &str {
        &self.0.accepted
    }

    pub(crate) fn refused(&self) -> &str {
        &self.0.refused
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.0.keys
    }

    /// The key of this name, in any letter case.
    pub(crate) fn key(&self, name: &str) -> Result<&Key> {
        let is_it = |key: &&Key| key.name.eq_ignore_ascii_case(name);
        self.keys().iter().find(is_it).ok_or_else(|| {
            let mut hint = did_you_mean(name, self.names());
            if hint.is_empty() {
                hint = format!("; it has {}", self.names().collect::<Vec<_>>().join(", "));
            }
            let name = name.escape_debug();
            Error::input(format!("this camera has no key `{name}`{hint}"))
        })
    }

    /// The key of this name, or else its numbered zones in order: `gain` is `gain1`, `gain2`...
    pub(crate) fn select(&self, name: &str) -> Result<Vec<&Key>> {
        self.key(name).map(|key| vec![key]).or_else(|error| {
            let zones = (1..).map_while(|zone| self.key(&format!("{name}{zone}")).ok());
            Some(zones.collect::<Vec<_>>())
                .filter(|zones| !zones.is_empty())
                .ok_or(error)
        })
    }
}

impl Key {
    /// The name without its zone.
    pub(crate) fn group(&self) -> &str {
        self.name
            .trim_end_matches(|letter: char| letter.is_ascii_digit())
    }

    pub(crate) fn is_setting(&self) -> bool {
        self.write.is_some() || !self.choices.is_empty()
    }

    /// The numbers that can be written.
    pub(crate) fn range(&self) -> std::ops::RangeInclusive<u32> {
        self.min.unwrap_or(0)..=self.max.unwrap_or(0)
    }

    fn check(&self) -> Result<()> {
        let choices = self.choices.iter().map(|(_, command)| command);
        let texts = [&self.ask, &self.label, &self.example, &self.write];
        for text in texts.into_iter().flatten().chain(choices) {
            check_command(text)?;
        }
        let is_name = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '_');
        let is_positive = |number: &f64| number.is_finite() && *number > 0.0;
        let widths = [self.digits, self.reply_digits];
        let max_digits = self.range().end().to_string().len();
        let has_number_fields =
            self.digits.is_some() || self.min.or(self.max).is_some() || self.max_db.is_some();
        let problem = if self.name.is_empty() || !self.name.chars().all(is_name) {
            "a name is made of a-z, 0-9 and _"
        } else if self.name == "version" {
            "settings files keep this name for themselves; choose another"
        } else if self.ask.is_none() && !self.is_setting() {
            "give it `ask`, `write` or `choices`"
        } else if !self.choices.is_empty() && (self.write.is_some() || self.ask.is_some()) {
            "`choices` goes with neither `write` nor `ask`; give the query a key of its own"
        } else if self.write.is_some() && (self.max.is_none() || self.range().is_empty()) {
            "`write` needs a `max`, no lower than `min`"
        } else if self.write.is_none() && has_number_fields {
            "`digits`, `min`, `max` and `max_db` need `write`"
        } else if self.write.is_some() && self.scale.is_some() {
            "a setting is read back in counts; leave out `scale`"
        } else if widths
            .iter()
            .flatten()
            .any(|n| !(max_digits..=10).contains(n))
        {
            "`digits` and `reply_digits` are at most 10, and enough to hold `max`"
        } else if ![self.scale, self.max_db].iter().flatten().all(is_positive) {
            "`scale` and `max_db` are above 0"
        } else {
            return Ok(());
        };
        Err(Error::input(problem))
    }
}

impl Table {
    fn check(&self) -> Result<()> {
        check_command(&self.accepted).map_err(|error| error.about("accepted"))?;
        check_command(&self.refused).map_err(|error| error.about("refused"))?;
        if self.accepted == self.refused {
            return Err(Error::input("`accepted` and `refused` must differ"));
        }
        if self.baud == 0 {
            return Err(Error::input("`baud` must be above 0, such as 9600"));
        }
        for (index, key) in self.keys.iter().enumerate() {
            let subject = format!("key `{}`", key.name.escape_debug());
            key.check().map_err(|error| error.about(&subject))?;
            if self.keys[..index].iter().any(|seen| seen.name == key.name) {
                return Err(Error::input("it is there twice").about(subject));
            }
        }
        Ok(())
    }
}

impl<'de> Deserialize<'de> for CommandSet {
    /// From the name of a built-in set, or from a table.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let set = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(name) => built_in(&name),
            value => Table::deserialize(value)
                .map_err(|error| Error::input(error.to_string().trim_end()))
                .and_then(|table| table.check().map(|()| Self(table))),
        };
        set.map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_reads_back_as_it_was_written() {
        let set = CommandSet::common();
        let text = toml::to_string(&set).unwrap();
        assert_eq!(toml::from_str::<CommandSet>(&text).unwrap(), set);
        let compact = set.to_toml().replace("[commands]", "");
        assert_eq!(toml::from_str::<CommandSet>(&compact).unwrap(), set);
    }

    #[test]
    fn a_faulty_key_is_named_with_its_fault() {
        for (fields, words) in [
            (r#"ask = "K\rG0000""#, "not one command"),
            (r#"choices = [["on", "T1\n"]]"#, "not one command"),
            (r#"write = "G""#, "needs a `max`"),
            (r#"write = "G", min = 5, max = 4"#, "needs a `max`"),
            (r#"write = "G", digits = 3, max = 1023"#, "enough to hold"),
            (r#"ask = "K", max = 3"#, "need `write`"),
            (r#"ask = "K", scale = nan"#, "above 0"),
            (r#"label = "A""#, "give it `ask`"),
            (r#"ask = "K" }, { name = "a", ask = "R""#, "twice"),
        ] {
            let text = format!(
                "baud = 9600\nend = 'CR'\naccepted = '0'\nrefused = '1'\nkeys = [{{ name = 'a', {fields} }}]"
            );
            let error = toml::from_str::<CommandSet>(&text).unwrap_err().to_string();
            assert!(
                error.contains("key `a`") && error.contains(words),
                "{error}"
            );
        }
    }
}
