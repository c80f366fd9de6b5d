//! What a target has compared its values with, drawn out of libFuzzer.
//!
//! libFuzzer keeps the operands of recent comparisons, but shows them only by writing one into an
//! input now and then, byte-swapped or off by one at random. Given an *empty* input, most of its
//! mutations fail and it tries another. What comes back is then one byte, a run of one byte, or
//! what is wanted here: an operand, or a word of a dictionary.
//!
//! The mutator is compiled with the same tracing as the target, and each of its own comparisons
//! takes one of the 32 places in libFuzzer's table. So these run before all else.

use std::ops::RangeInclusive;

/// libFuzzer's `LLVMFuzzerMutate`: a buffer, the size of the input in it and the most that the
/// result may have, to the size of the result.
pub(super) trait Builtin: FnMut(&mut [u8], usize, usize) -> usize {}

impl<F: FnMut(&mut [u8], usize, usize) -> usize> Builtin for F {}

/// One mutation in this many puts in an integer that was compared.
const LEARNS_EVERY: u32 = 16;

/// About one in ten gives an integer.
const INTEGER_DRAWS: usize = 96;

/// A mutation takes the first of these that is in some `range`.
const KEPT_OPERANDS: usize = 4;

const WORD_DRAWS: usize = 8;

const LONGEST_WORD: usize = 24;

/// The bits of an operand, whose sign is not known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Compared {
    unsigned: u64,
    signed: i64,
}

impl Compared {
    /// Some operands, the most promising last, or as a rule none. `seed` decides, as even to start
    /// a stream would compare.
    pub fn now_and_then(seed: u32, builtin: &mut impl Builtin) -> Vec<Self> {
        if !seed.is_multiple_of(LEARNS_EVERY) {
            return Vec::new();
        }
        let drawn: [_; INTEGER_DRAWS] = std::array::from_fn(|_| draw::<8>(builtin));
        let operands = drawn.iter().filter_map(|(bytes, size)| bytes.get(..*size));
        let operands = operands.filter(|bytes| matches!(bytes.len(), 2 | 4 | 8) && !is_run(bytes));
        let mut operands: Vec<Self> = operands.map(Self::new).collect();
        // Most are lengths and indices, which any mutation reaches, and wide ones are mostly
        // addresses and hashes.
        let prefers_narrow = !(seed / LEARNS_EVERY).is_multiple_of(4);
        operands.sort_by_key(|it| {
            let telling = it.unsigned.to_le_bytes().into_iter().filter(|it| (2..0xfe).contains(it));
            (telling.count().min(2), prefers_narrow && it.signed.unsigned_abs() >> 32 == 0)
        });
        operands.split_off(operands.len().saturating_sub(KEPT_OPERANDS))
    }

    fn new(bytes: &[u8]) -> Self {
        let mut wide = [0; 8];
        wide[..bytes.len()].copy_from_slice(bytes);
        let (mut unsigned, spare) = (u64::from_le_bytes(wide), 64 - 8 * bytes.len());
        // A low half of zeros is likelier to be a narrow integer that libFuzzer has byte-swapped.
        if spare == 0 && unsigned as u32 == 0 {
            unsigned = unsigned.swap_bytes();
        }
        Self { unsigned, signed: (unsigned << spare) as i64 >> spare }
    }

    /// The integers that it may be, as far as they are in `range`. The last is for a language that
    /// writes `-5` as a negation.
    pub fn within(self, range: RangeInclusive<i128>) -> impl Iterator<Item = i128> + Clone {
        let signed = i128::from(self.signed);
        let negated = Some(-signed).filter(|_| signed < *range.start());
        [self.unsigned.into(), signed]
            .into_iter()
            .chain(negated)
            .filter(move |it| range.contains(it))
    }
}

/// A string that the target has compared with, such as a keyword, or a word of `-dict`.
pub(super) fn draw_word(builtin: &mut impl Builtin) -> Option<Vec<u8>> {
    (0..WORD_DRAWS).find_map(|_| {
        let (bytes, size) = draw::<LONGEST_WORD>(builtin);
        let is_printable = |word: &[u8]| word.iter().all(|byte| (b' '..=b'~').contains(byte));
        bytes.get(..size).filter(|word| !is_run(word) && is_printable(word)).map(<[u8]>::to_vec)
    })
}

fn draw<const ROOM: usize>(builtin: &mut impl Builtin) -> ([u8; ROOM], usize) {
    let mut bytes = [0; ROOM];
    let size = builtin(&mut bytes, 0, ROOM);
    (bytes, size)
}

fn is_run(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == bytes[0])
}
