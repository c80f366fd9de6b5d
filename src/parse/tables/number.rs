//! The `format` of a `range`, inverted.

use std::ops::RangeInclusive;

use crate::grammar::{IntegerRange, Part, Radix};

/// What stands for the digits while a format is cut into tokens. Both count as letters.
const DECIMAL_HOLE: char = '\u{10fffe}';
const HEX_HOLE: char = '\u{10ffff}';
pub(super) const HOLES: [char; 2] = [DECIMAL_HOLE, HEX_HOLE];

/// The tokens that spell an integer, such as `17ull` or `#x0f`. Any sign is part of the text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Number {
    /// Each run of digits: the text before it, and its radix.
    holes: Vec<(String, u32)>,
    suffix: String,
    magnitudes: RangeInclusive<u64>,
    /// The digits that a hexadecimal number must have, if another width means another entry.
    hex_width: Option<usize>,
}

/// A range's format for one sign.
pub(super) struct Spelling {
    pub text: String,
    pub is_negative: bool,
    magnitudes: RangeInclusive<u64>,
    hex_width: usize,
}

impl Spelling {
    /// One for the integers from 0 up, and one for those below, if the range has any.
    pub fn of(range: &IntegerRange) -> impl Iterator<Item = Self> {
        let signs =
            [(false, range.low.max(0), range.high), (true, (-range.high).max(1), -range.low)];
        signs.into_iter().filter(|(_, least, most)| least <= most).map(
            |(is_negative, least, most)| {
                let part = |part: &Part<Radix>| match part {
                    Part::Text(text) => text.replace(HOLES, ""),
                    Part::Hole(Radix::Decimal) if is_negative => format!("-{DECIMAL_HOLE}"),
                    Part::Hole(Radix::Decimal) => DECIMAL_HOLE.into(),
                    Part::Hole(Radix::Hex) => HEX_HOLE.into(),
                };
                let text = range.format.iter().map(part).collect();
                Self {
                    text,
                    is_negative,
                    magnitudes: least as u64..=most as u64,
                    hex_width: range.hex_width(),
                }
            },
        )
    }

    /// Whether only the number of hexadecimal digits tells the two apart, as in `#x01` and
    /// `#x0001`.
    pub fn differs_in_width_from(&self, other: &Self) -> bool {
        self.text == other.text && self.hex_width != other.hex_width
    }

    /// The pattern for one of its tokens.
    pub fn number(&self, token: &str, has_fixed_width: bool) -> Number {
        let hex_width = has_fixed_width.then_some(self.hex_width);
        let mut texts: Vec<String> = token.split(HOLES).map(str::to_owned).collect();
        let suffix = texts.pop().unwrap_or_default();
        let radixes =
            token.matches(HOLES).map(|hole| if hole.starts_with(HEX_HOLE) { 16 } else { 10 });
        Number {
            holes: texts.into_iter().zip(radixes).collect(),
            suffix,
            magnitudes: self.magnitudes.clone(),
            hex_width,
        }
    }

    /// Where each digit is a token: how many a hole takes, for each way to write the number.
    pub fn digit_counts(&self) -> impl Iterator<Item = impl Fn(&str) -> usize> {
        let digits = |magnitude: &u64| magnitude.checked_ilog10().map_or(1, |log| log as usize + 1);
        let (least, most) = (digits(self.magnitudes.start()), digits(self.magnitudes.end()));
        let (most, hex_width) =
            (if self.text.contains(DECIMAL_HOLE) { most } else { least }, self.hex_width);
        (least..=most).map(move |count| {
            move |hole: &str| if hole.starts_with(HEX_HOLE) { hex_width } else { count }
        })
    }
}

impl Number {
    /// Any one digit of the kind that this is written with.
    pub(super) fn digit(&self) -> Self {
        Self { magnitudes: 0..=15, hex_width: None, ..self.clone() }
    }

    /// The magnitude, if `token` spells one that is in range.
    pub fn read(&self, token: &str) -> Option<u64> {
        let (mut rest, mut value) = (token.as_bytes(), None);
        rest = rest
            .split_at_checked(rest.len().checked_sub(self.suffix.len())?)
            .filter(|it| is_same(it.1, &self.suffix))?
            .0;
        for (before, radix) in &self.holes {
            rest = rest.split_at_checked(before.len()).filter(|it| is_same(it.0, before))?.1;
            let (mut number, mut length): (u64, usize) = (0, 0);
            while let Some(digit) = rest.get(length).and_then(|&it| char::from(it).to_digit(*radix))
            {
                number = number.checked_mul((*radix).into())?.checked_add(digit.into())?;
                length += 1;
            }
            // A leading zero means octal in some languages, so it is never just a decimal.
            let is_padded_right = match radix {
                16 => self.hex_width.is_none_or(|width| width == length),
                _ => length == 1 || rest.first() != Some(&b'0'),
            };
            if length == 0
                || !is_padded_right
                || value.replace(number).is_some_and(|it| it != number)
            {
                return None;
            }
            rest = &rest[length..];
        }
        value.filter(|value| rest.is_empty() && self.magnitudes.contains(value))
    }
}

/// For texts of one length. They are too short to be worth a call of `memcmp`.
#[inline]
fn is_same(bytes: &[u8], text: &str) -> bool {
    bytes.iter().zip(text.as_bytes()).all(|(left, right)| left == right)
}
