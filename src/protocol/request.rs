//! One command, and what its reply must look like.

use crate::camera::commands::{CommandSet, Key, check_command};
use crate::{Error, Result};
use std::fmt;

/// A command that is ready to send. It prints as its text, without the ending.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub(super) text: String,
    end: &'static str,
    pub(super) accepted: String,
    pub(super) refused: String,
    pub(super) expected: Expected,
    /// Whether only what follows the echo counts.
    pub(super) needs_echo: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expected {
    Acknowledgement,
    ValueOf(Key),
    /// Any lines. The key that the command happens to read tells when an unended reply is whole.
    Anything(Option<Key>),
}

impl Request {
    /// The query that reads a key. Fails if the camera has none.
    pub fn query(commands: &CommandSet, key: &str) -> Result<Self> {
        let key = commands.key(key)?;
        let Some(text) = &key.ask else {
            let name = &key.name;
            return Err(Error::input(format!("the camera cannot report `{name}`")));
        };
        Ok(Self::new(commands, text, Expected::ValueOf(key.clone())))
    }

    /// Any one command. Fails on text that could hold a second.
    pub fn raw(commands: &CommandSet, text: &str) -> Result<Self> {
        check_command(text)?;
        let mut keys = commands.keys().iter();
        let key = keys.find(|key| key.ask.as_deref() == Some(text));
        Ok(Self::new(commands, text, Expected::Anything(key.cloned())))
    }

    pub(super) fn new(commands: &CommandSet, text: &str, expected: Expected) -> Self {
        Self {
            text: text.to_owned(),
            end: commands.end(),
            accepted: commands.accepted().to_owned(),
            refused: commands.refused().to_owned(),
            expected,
            needs_echo: false,
        }
    }

    /// What to send, with the ending.
    pub fn bytes(&self) -> Vec<u8> {
        format!("{}{}", self.text, self.end).into_bytes()
    }

    /// The same request for a line that is known to [echo](Self::is_echoed_in). Whatever comes
    /// before the echo is then passed over, however long the pause after it.
    #[must_use]
    pub fn after_echo(mut self) -> Self {
        self.needs_echo = true;
        self
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
