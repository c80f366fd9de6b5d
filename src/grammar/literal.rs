//! Leaves that stand for many values.
//!
//! A node holds its value in a 64-bit *payload*: the index of a string, or an integer's low bits.

use super::template::Part;

#[derive(Debug)]
pub(crate) enum Literal {
    /// The strings of `values`, with `format` applied.
    Values(Vec<String>),
    Range(IntegerRange),
}

#[derive(Debug)]
pub(crate) struct IntegerRange {
    pub low: i128,
    pub high: i128,
    /// Payloads of the boundary values, nearest to zero first. Never empty.
    pub boundaries: Vec<u64>,
    pub boundary_share: f64,
    pub format: Vec<Part<Radix>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radix {
    Decimal,
    Hex,
}

impl IntegerRange {
    /// `low..=high` must lie within `i64` or within `u64`.
    pub(super) fn new(
        low: i128,
        high: i128,
        boundary_share: f64,
        format: Vec<Part<Radix>>,
    ) -> Self {
        let powers = (0..=64).flat_map(|bits| [1_i128 << bits, -1 << bits]);
        let mut values: Vec<i128> = powers
            .chain([low, high])
            .flat_map(|value| [value - 1, value, value + 1])
            .filter(|value| (low..=high).contains(value))
            .collect();
        values.sort_unstable_by_key(|&value| (value.abs(), value < 0));
        values.dedup();
        let boundaries = values.into_iter().map(|value| value as u64).collect();
        Self { low, high, boundaries, boundary_share, format }
    }

    pub fn integer(&self, payload: u64) -> i128 {
        if self.low < 0 { (payload as i64).into() } else { payload.into() }
    }

    /// The inverse of [`integer`](Self::integer), within the range.
    pub fn payload(&self, integer: i128) -> Option<u64> {
        (self.low..=self.high).contains(&integer).then_some(integer as u64)
    }

    /// The digits that `{hex}` is padded to.
    pub fn hex_width(&self) -> usize {
        self.high.checked_ilog2().map_or(1, |log| log as usize / 4 + 1)
    }

    /// The text before and after the integer, if the format has that once and in decimal.
    pub fn affixes(&self) -> Option<[String; 2]> {
        let at = self.format.iter().position(|part| *part == Part::Hole(Radix::Decimal))?;
        let text = |part: &Part<Radix>| match part {
            Part::Text(text) => Some(text.clone()),
            Part::Hole(_) => None,
        };
        let joined = |parts: &[Part<Radix>]| parts.iter().map(text).collect::<Option<String>>();
        Some([joined(&self.format[..at])?, joined(&self.format[at + 1..])?])
    }

    fn write(&self, payload: u64, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        for part in &self.format {
            match part {
                Part::Text(text) if text.is_empty() => {}
                Part::Text(text) => out.extend_from_slice(text.as_bytes()),
                Part::Hole(Radix::Decimal) if self.low < 0 => {
                    out.extend_from_slice(digits.format(payload as i64).as_bytes());
                }
                Part::Hole(Radix::Decimal) => {
                    out.extend_from_slice(digits.format(payload).as_bytes());
                }
                Part::Hole(Radix::Hex) => {
                    let digit =
                        |at: usize| b"0123456789abcdef"[(payload >> (4 * at)) as usize % 16];
                    out.extend((0..self.hex_width()).rev().map(digit));
                }
            }
        }
    }
}

impl Literal {
    /// Payloads worth trying, simplest first: every string, or the boundary values.
    pub fn notable(&self) -> Vec<u64> {
        match self {
            Self::Values(values) => (0..values.len() as u64).collect(),
            Self::Range(range) => range.boundaries.clone(),
        }
    }

    /// Every payload, from the lowest value up, if there are at most `most`.
    pub fn payloads(&self, most: usize) -> Option<Vec<u64>> {
        let (low, high) = match self {
            Self::Values(values) => (0, values.len() as i128 - 1),
            Self::Range(range) => (range.low, range.high),
        };
        (high - low < most as i128).then(|| (low..=high).map(|value| value as u64).collect())
    }

    /// The first of the [`notable`](Self::notable) payloads.
    pub fn simplest(&self) -> u64 {
        match self {
            Self::Values(_) => 0,
            Self::Range(range) => range.boundaries[0],
        }
    }

    /// The bytes of its longest text.
    pub fn widest(&self) -> usize {
        match self {
            Self::Values(values) => values.iter().map(String::len).max().unwrap_or(0),
            Self::Range(range) => {
                self.text(range.low as u64).len().max(self.text(range.high as u64).len())
            }
        }
    }

    /// Appends the text of `payload`.
    pub fn write(&self, payload: u64, out: &mut Vec<u8>) {
        match self {
            Self::Values(values) => out.extend_from_slice(values[payload as usize].as_bytes()),
            Self::Range(range) => range.write(payload, out),
        }
    }

    pub fn text(&self, payload: u64) -> String {
        let mut bytes = Vec::new();
        self.write(payload, &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The texts of the [`notable`](Self::notable) payloads.
    pub fn notable_texts(&self) -> Vec<String> {
        self.notable().into_iter().map(|payload| self.text(payload)).collect()
    }
}

/// The value of `true`, `false`, or a decimal or `0x` integer of at most 64 bits and a sign.
pub(crate) fn spelled_integer(text: &str) -> Option<i128> {
    if let Ok(truth) = text.parse::<bool>() {
        return Some(truth.into());
    }
    let (is_negative, magnitude) = spelled_magnitude(text)?;
    let magnitude = i128::from(u64::try_from(magnitude).ok()?);
    Some(if is_negative { -magnitude } else { magnitude })
}

/// Whether a decimal or `0x` integer has a minus, and its magnitude.
///
/// A leading zero means octal in some languages and not in others, so it spells nothing.
pub(super) fn spelled_magnitude(text: &str) -> Option<(bool, u128)> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let magnitude = match digits.strip_prefix("0x") {
        Some(hex) => u128::from_str_radix(hex, 16).ok()?,
        None if digits.len() > 1 && digits.starts_with('0') => return None,
        None => digits.parse().ok()?,
    };
    Some((digits.len() < text.len(), magnitude))
}
