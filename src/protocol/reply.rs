//! Finding the reply among echoes, stale bytes and three kinds of line ending.

use super::request::{Expected, Request};
use crate::camera::commands::Key;
use std::fmt;

/// How far a reply has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// More must come.
    Incomplete,
    /// This is the reply if the line now stays quiet for some tens of milliseconds. An
    /// acknowledgement has no label and may have no ending, so only silence sets it apart from a
    /// stale one.
    Tentative(Reply),
    /// This is the reply.
    Complete(Reply),
}

/// What a camera answered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reply {
    /// The command was carried out.
    Accepted,
    /// The camera does not know the command, or does not allow its value.
    Refused,
    /// The answer to a query.
    Value(Value),
}

/// The value of a key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A setting, in the camera's own steps.
    Count(u32),
    /// A measurement, in the unit that the key's name ends in.
    Number(f64),
    /// A choice, or a reply as it came, with a newline between its lines.
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// Telnet servers put a NUL after a lone CR.
fn is_ending(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n' | 0)
}

/// The lines that hold anything, with unprintable bytes written as `\xNN`.
fn lines(received: &[u8]) -> Vec<String> {
    let spell = |&byte: &u8| match byte {
        b' '..=b'~' | b'\t' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    received
        .split(is_ending)
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty())
        .map(|line| line.iter().map(spell).collect())
        .collect()
}

impl Request {
    /// Reads all the bytes that have come since the request was sent.
    pub fn decode(&self, received: &[u8]) -> Progress {
        let lines = lines(received);
        let lines = match self.last_echo(&lines) {
            Some(echo) => &lines[echo + 1..],
            None if self.needs_echo => return Progress::Incomplete,
            None => &lines,
        };
        let Some(last) = lines.last() else {
            return Progress::Incomplete;
        };
        let is_ended = received.last().is_some_and(is_ending);
        let text = || Progress::Tentative(Reply::Value(Value::Text(lines.join("\n"))));
        match (&self.expected, self.acknowledgement(last)) {
            (Expected::ValueOf(key), None) if is_plain_text(key) && is_ended => text(),
            // A bare number may be spelt like an acknowledgement.
            (Expected::ValueOf(key), _) if let Some(value) = value_in(key, last, is_ended) => {
                if is_ended && key.label.is_some() {
                    Progress::Complete(Reply::Value(value))
                } else {
                    Progress::Tentative(Reply::Value(value))
                }
            }
            (Expected::ValueOf(key), _) if let Some(value) = value_before(key, lines) => {
                Progress::Tentative(Reply::Value(value))
            }
            (Expected::ValueOf(_), Some(Reply::Accepted)) => Progress::Incomplete,
            (Expected::Anything(_), Some(Reply::Accepted)) if self.has_text(lines) => text(),
            (_, Some(reply)) => Progress::Tentative(reply),
            (Expected::Anything(_), None) if is_ended => text(),
            (Expected::Anything(Some(key)), None) if value_in(key, last, false).is_some() => text(),
            _ => Progress::Incomplete,
        }
    }

    /// Whether the command itself came back.
    pub fn is_echoed_in(&self, received: &[u8]) -> bool {
        self.last_echo(&lines(received)).is_some()
    }

    fn last_echo(&self, lines: &[String]) -> Option<usize> {
        lines.iter().rposition(|line| {
            // Stale bytes may run into the echo, but `SK4096CTDI` is no echo of `I`.
            line.strip_suffix(self.text.trim()).is_some_and(|before| {
                before.is_empty()
                    || self.expected == Expected::Acknowledgement
                    || self.acknowledgement(before).is_some()
            })
        })
    }

    /// The last of a run of acknowledgements, perhaps around an echo that has no ending.
    fn acknowledgement(&self, line: &str) -> Option<Reply> {
        let mut tokens = [
            (&self.accepted, Reply::Accepted),
            (&self.refused, Reply::Refused),
        ];
        // `NOK` ends in `OK`.
        tokens.sort_by_key(|(token, _)| std::cmp::Reverse(token.len()));
        let split_last = |text: &str| {
            let found = tokens.iter().find(|(token, _)| text.ends_with(*token));
            found.map(|(token, reply)| (text.len() - token.len(), reply.clone()))
        };
        let (length, reply) = split_last(line)?;
        let mut before = &line[..length];
        before = before.strip_suffix(&self.text).unwrap_or(before);
        // One stale acknowledgement is likely; a longer run of digits is a number.
        let is_alone = before.is_empty() || split_last(before).is_some_and(|(rest, _)| rest == 0);
        is_alone.then_some(reply)
    }

    fn has_text(&self, lines: &[String]) -> bool {
        lines
            .iter()
            .any(|line| self.acknowledgement(line).is_none())
    }
}

fn is_number(key: &Key) -> bool {
    key.write.is_some() || key.scale.is_some() || key.reply_digits.is_some()
}

fn is_plain_text(key: &Key) -> bool {
    key.label.is_none() && !is_number(key)
}

/// A labelled value that something else followed.
fn value_before(key: &Key, lines: &[String]) -> Option<Value> {
    key.label.as_ref()?;
    let mut earlier = lines.iter().rev().skip(1);
    earlier.find_map(|line| value_in(key, line, true))
}

fn value_in(key: &Key, line: &str, is_ended: bool) -> Option<Value> {
    let (whole, rest) = match &key.label {
        Some(label) => {
            let whole = &line[line.rfind(label.as_str())?..];
            (whole, whole[label.len()..].trim_start())
        }
        None if is_number(key) => (line, line),
        None => return None,
    };
    // Counting the digits shows a byte that was lost on the way.
    let is_whole = key.reply_digits.map_or(is_ended, |n| rest.len() == n);
    if !is_whole || is_number(key) && !rest.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(match key.scale {
        // Dividing by 100 gives 5.01, where multiplying by 0.01 may not.
        Some(scale) if scale < 1.0 => Value::Number(rest.parse::<f64>().ok()? / scale.recip()),
        Some(scale) => Value::Number(rest.parse::<f64>().ok()? * scale),
        None if key.write.is_some() => Value::Count(rest.parse().ok()?),
        None => Value::Text(whole.to_owned()),
    })
}
