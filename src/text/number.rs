//! Numbers with either decimal mark, and with or without marks between thousands.

use std::borrow::Cow;

/// What a cell says, taken alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    /// It has one meaning, and may show how its file uses the marks.
    Certain(f64, Habits),
    /// `1,234` or `1.234`.
    Ambiguous {
        mark: Mark,
        as_decimal: f64,
        as_thousands: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        ['.', ','][self as usize]
    }

    fn other(self) -> Self {
        [Self::Comma, Self::Point][self as usize]
    }
}

/// What each mark has been seen to do in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Habits {
    decimal: [bool; 2],
    thousands: [bool; 2],
}

impl Habits {
    pub(super) fn learn(&mut self, seen: Self) {
        for mark in 0..2 {
            self.decimal[mark] |= seen.decimal[mark];
            self.thousands[mark] |= seen.thousands[mark];
        }
    }

    pub(super) fn is_decimal(self, mark: Mark) -> bool {
        self.decimal[mark as usize] && !self.speaks_against_decimal(mark)
    }

    pub(super) fn speaks_against_decimal(self, mark: Mark) -> bool {
        self.thousands[mark as usize] || self.decimal[mark.other() as usize]
    }

    /// The other mark's use as a decimal settles it only where no fraction can be meant, as a file
    /// that two people typed may have both decimal marks.
    pub(super) fn is_thousands(self, mark: Mark, must_be_whole: bool) -> bool {
        let by_other = must_be_whole && self.decimal[mark.other() as usize];
        !self.decimal[mark as usize] && (self.thousands[mark as usize] || by_other)
    }
}

/// Reads a finite number, or gives `None`.
pub(super) fn read(cell: &str) -> Option<Reading> {
    if (1..16).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit()) {
        let value = (cell.bytes()).fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
        return Some(Reading::Certain(value as f64, Habits::default()));
    }
    let cell = in_ascii(cell);
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(&cell);
    let digits = unsigned.split(['e', 'E']).next()?;
    let last_mark = digits.rfind(['.', ',']);
    let mark = match last_mark {
        Some(at) if digits.as_bytes()[at] == b',' => Mark::Comma,
        _ => Mark::Point,
    };
    let (whole, fraction) = last_mark.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let mut seen = Habits::default();
    if whole.contains(mark.symbol()) {
        seen.thousands[mark as usize] = true;
        let value = finite(&cell.replace(mark.symbol(), ""))?;
        return is_grouped(digits, mark.symbol()).then_some(Reading::Certain(value, seen));
    }
    let mut plain = Cow::Borrowed(&*cell);
    if let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) {
        seen.thousands[mark.other() as usize] = separator == mark.other().symbol();
        if !".,' ".contains(separator) || !is_grouped(whole, separator) {
            return None;
        }
        plain = plain.replacen(separator, "", whole.len() / 4).into();
    }
    if mark == Mark::Comma {
        plain = plain.replace(',', ".").into();
    }
    let value = finite(&plain)?;
    if fraction.len() == 3 && digits == unsigned && is_grouped(digits, mark.symbol()) {
        return Some(Reading::Ambiguous {
            mark,
            as_decimal: value,
            as_thousands: (value * 1000.0).round(),
        });
    }
    seen.decimal[mark as usize] = last_mark.is_some();
    Some(Reading::Certain(value, seen))
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether these are digits in threes, as in `12,345,678`.
fn is_grouped(digits: &str, separator: char) -> bool {
    let mut groups = digits.split(separator);
    let first = groups.next().unwrap_or_default();
    (digits.chars()).all(|c| c == separator || c.is_ascii_digit())
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
}

/// Undoes typographic signs and spaces, and full-width forms.
pub(super) fn in_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{2019}' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    text.chars().map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_with_one_meaning() {
        for (cell, expected) in [
            ("12", 12.0),
            ("-12,5", -12.5),
            ("\u{2212}0,125", -0.125),
            (".5", 0.5),
            ("1234.567", 1234.567),
            ("1,234E+03", 1234.0),
            ("1.234,5", 1234.5),
            ("1,234.567", 1234.567),
            ("1.234.567", 1_234_567.0),
            ("1\u{a0}234,5", 1234.5),
            ("1'234", 1234.0),
            ("１２", 12.0),
        ] {
            let reading = read(cell);
            assert!(
                matches!(reading, Some(Reading::Certain(value, _)) if value == expected),
                "{cell}: {reading:?}"
            );
        }
    }

    #[test]
    fn three_digits_after_one_mark_are_ambiguous() {
        for cell in ["1,234", "1.000", "-999.500"] {
            assert!(matches!(read(cell), Some(Reading::Ambiguous { .. })));
        }
    }

    #[test]
    fn other_text_is_no_number() {
        let cells = "|-|NaN|inf|1e999|1,2,3|24.12.2026|12 mm|1 2|(5)|5-|1.2,3|0x10|e|,|1.2 3";
        for cell in cells.split('|') {
            assert_eq!(read(cell), None, "{cell}");
        }
    }
}
