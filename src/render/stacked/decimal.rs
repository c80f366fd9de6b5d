//! Integers of a `range` as text, with no branch on the number of digits.

use super::templates::{Padded, WIDTH};
use crate::grammar::{IntegerRange, Literal};

/// The digits of the largest integer.
const DIGITS: usize = 20;

/// From `00` to `99`.
const PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut at) = ([[0; 2]; 100], 0);
    while at < 100 {
        pairs[at] = [b'0' + at as u8 / 10, b'0' + at as u8 % 10];
        at += 1;
    }
    pairs
};

/// A text is put together in the middle third.
pub(super) type Buffer = [u8; 3 * WIDTH];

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

    #[inline]
    pub fn is_negative(&self, payload: u64) -> bool {
        self.is_signed & (payload as i64).is_negative()
    }

    /// Writes what [`Literal::write`] does, from its end backwards.
    #[inline(always)]
    pub fn write<'a>(&self, payload: u64, buffer: &'a mut Buffer) -> Padded<'a> {
        let is_negative = self.is_negative(payload);
        let magnitude = if is_negative { payload.wrapping_neg() } else { payload };
        buffer[WIDTH..2 * WIDTH].copy_from_slice(&self.suffix.0);
        let mut start = 2 * WIDTH - self.suffix.1;
        // Two halves, so that each division waits for fewer others.
        let halves = [magnitude / 10_u64.pow(10), magnitude % 10_u64.pow(10)];
        for (digits, mut half) in buffer[start - DIGITS..start].chunks_mut(10).zip(halves) {
            for pair in digits.rchunks_mut(2) {
                pair.copy_from_slice(&PAIRS[(half % 100) as usize]);
                half /= 100;
            }
        }
        start -= count_digits(magnitude);
        buffer[start - 1] = b'-';
        start -= usize::from(is_negative);
        buffer[start - WIDTH..start].copy_from_slice(&self.prefix.0);
        start -= self.prefix.1;
        Padded { bytes: &buffer[start..][..WIDTH], len: 2 * WIDTH - start }
    }
}

/// As `ilog10` plus one, which has branches. 1233 / 4096 is the logarithm of 2.
#[inline]
fn count_digits(number: u64) -> usize {
    const POWERS: [u64; DIGITS] = {
        let (mut powers, mut at) = ([1; DIGITS], 1);
        while at < DIGITS {
            powers[at] = 10 * powers[at - 1];
            at += 1;
        }
        powers
    };
    let guess = ((number | 1).ilog2() as usize + 1) * 1233 / 4096;
    guess + usize::from(number | 1 >= POWERS[guess])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Grammar;

    #[test]
    fn every_length_and_sign_is_written_as_the_standard_library_does() {
        let grammar = Grammar::parse(
            "[operators]
            signed = { range = [-9223372036854775808, 9223372036854775807], format = '(i64.const {value})' }
            unsigned = { range = [0, '18446744073709551615'], format = '{value}_twelve_more' }",
        )
        .unwrap();
        let text = |op, payload| {
            let decimal = Decimal::new(grammar.op(op).literal.as_ref().unwrap()).unwrap();
            let mut buffer = [0; 3 * WIDTH];
            let Padded { bytes, len } = decimal.write(payload, &mut buffer);
            String::from_utf8(bytes[..len].to_vec()).unwrap()
        };
        let powers = (0..20).map(|it| 10_u64.pow(it)).chain((0..64).map(|it| 1 << it));
        for bits in powers.flat_map(|it| [it - 1, it, it + 1, it.wrapping_neg()]) {
            assert_eq!(text(0, bits), format!("(i64.const {})", bits as i64));
            assert_eq!(text(1, bits), format!("{bits}_twelve_more"));
        }
    }
}
