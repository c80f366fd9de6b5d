//! The bytes of one node.
//!
//! A record is a little-endian number in groups of seven bits. Only its last byte is below 0x80,
//! so wherever a byte is changed, added or lost, the records further on are read as before.

const GROUP_BITS: u32 = 7;
const GROUP: u8 = 0x7f;
const MORE: u8 = 0x80;

/// The bytes that hold a tag. A written record has at least this many.
pub(super) const TAG_BYTES: usize = 4;

pub(super) const TAG_BITS: u32 = TAG_BYTES as u32 * GROUP_BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Record {
    /// Names the operator.
    pub tag: u32,
    /// Names a literal's value; 0 for other nodes.
    pub number: u128,
}

impl Record {
    /// Takes the first record off `bytes`. Bits that are missing are zeros, and surplus ones are
    /// dropped.
    #[inline]
    pub fn take(bytes: &mut &[u8]) -> Option<Self> {
        // Most records are a tag alone, and for those this equals `take_bytewise`.
        if let Some((&tag, rest)) = bytes.split_first_chunk()
            && let word = u32::from_le_bytes(tag)
            && word & 0x8080_8080 == 0x0080_8080
        {
            *bytes = rest;
            let pairs = word & 0x007f_007f | (word & 0x7f00_7f00) >> 1;
            return Some(Self { tag: pairs & 0x3fff | pairs >> 16 << 14, number: 0 });
        }
        Self::take_bytewise(bytes)
    }

    #[inline]
    fn take_bytewise(bytes: &mut &[u8]) -> Option<Self> {
        let mut record = Self { tag: 0, number: 0 };
        for group in 0..TAG_BYTES as u32 {
            let Some(&byte) = bytes.split_off_first() else {
                return (group > 0).then_some(record);
            };
            record.tag |= u32::from(byte & GROUP) << (group * GROUP_BITS);
            if byte < MORE {
                return Some(record);
            }
        }
        let mut shift: u32 = 0;
        while let Some(&byte) = bytes.split_off_first() {
            record.number |= u128::from(byte & GROUP).unbounded_shl(shift);
            shift = shift.saturating_add(GROUP_BITS);
            if byte < MORE {
                break;
            }
        }
        Some(record)
    }

    /// `number` must leave room for the tag in 128 bits.
    pub fn write(self, out: &mut Vec<u8>) {
        let mut rest = self.number << TAG_BITS | u128::from(self.tag);
        let start = out.len();
        while rest > GROUP.into() || out.len() - start < TAG_BYTES - 1 {
            out.push(rest as u8 | MORE);
            rest >>= GROUP_BITS;
        }
        out.push(rest as u8);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_of_reading_undo_writing() {
        for tag in (0..TAG_BITS).map(|bit| 1 << bit).chain([0, (1 << TAG_BITS) - 1]) {
            for number in [0, 1, 127, 128, 1 << 65] {
                let mut written = Vec::new();
                Record { tag, number }.write(&mut written);
                // A first byte below this is kept for later versions of the format.
                assert!(written[0] >= MORE);
                written.push(42);
                for take in [Record::take, Record::take_bytewise] {
                    let mut bytes = &written[..];
                    assert_eq!(
                        (take(&mut bytes), bytes),
                        (Some(Record { tag, number }), &[42][..])
                    );
                }
            }
        }
    }
}
