//! Integers of a `range` as text, with no branch on the number of digits.

use super::text::{Padded, WIDTH};
use crate::grammar::{IntegerRange, Literal};

/// The numbers that have up to eight digits.
const EIGHT: u64 = 10_u64.pow(8);

/// A format that has the integer once, in decimal.
pub(super) struct Decimal {
    is_signed: bool,
    /// Each at the end of its array, and with its length.
    prefix: ([u8; WIDTH], usize),
    suffix: ([u8; WIDTH], usize),
}

impl Decimal {
    /// `None` for any other literal, or if a text may be longer than [`WIDTH`].
    pub fn new(literal: &Literal) -> Option<Self> {
        let Literal::Range(range @ IntegerRange { low, .. }) = literal else { return None };
        let texts = range.affixes().filter(|_| literal.widest() <= WIDTH)?;
        let [prefix, suffix] = texts.map(|text| {
            let mut padded = [0; WIDTH];
            padded[WIDTH - text.len()..].copy_from_slice(text.as_bytes());
            (padded, text.len())
        });
        Some(Self { is_signed: *low < 0, prefix, suffix })
    }

    pub fn is_negative(&self, payload: u64) -> bool {
        self.is_signed & (payload as i64).is_negative()
    }

    /// Writes what [`Literal::write`] does, backwards from the end of the buffer's middle third.
    #[inline(always)]
    pub fn write<'a>(&self, payload: u64, buffer: &'a mut [u8; 3 * WIDTH]) -> Padded<'a> {
        let is_negative = self.is_negative(payload);
        let magnitude = if is_negative { payload.wrapping_neg() } else { payload };
        buffer[WIDTH..2 * WIDTH].copy_from_slice(&self.suffix.0);
        let mut start = 2 * WIDTH - self.suffix.1;
        let eights = [magnitude / EIGHT / EIGHT, magnitude / EIGHT % EIGHT, magnitude % EIGHT];
        buffer[start - 24..start].copy_from_slice(eights.map(eight_digits).as_flattened());
        start -= count_digits(magnitude);
        buffer[start - 1] = b'-';
        start -= usize::from(is_negative);
        buffer[start - WIDTH..start].copy_from_slice(&self.prefix.0);
        start -= self.prefix.1;
        Padded { bytes: &buffer[start..][..WIDTH], len: 2 * WIDTH - start }
    }
}

/// Splits a number below [`EIGHT`] into halves, quarters and digits, side by side in one word.
#[inline(always)]
fn eight_digits(number: u64) -> [u8; 8] {
    let halves = (number / 10_000) | (number % 10_000) << 32;
    // 10486 / 2^20 is near enough to 1 / 100, and 103 / 2^10 to 1 / 10.
    let hundreds = ((halves * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let quarters = hundreds | (halves - 100 * hundreds) << 16;
    let tens = ((quarters * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (quarters - 10 * tens) << 8 | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

/// As `ilog10` plus one, which has branches. 1233 / 4096 is the logarithm of 2.
#[inline]
fn count_digits(number: u64) -> usize {
    const POWERS: [u64; 20] = {
        let (mut powers, mut at) = ([1; 20], 1);
        while at < 20 {
            powers[at] = 10 * powers[at - 1];
            at += 1;
        }
        powers
    };
    let guess = ((number | 1).ilog2() as usize + 1) * 1233 / 4096;
    guess + usize::from(number | 1 >= POWERS[guess])
}
