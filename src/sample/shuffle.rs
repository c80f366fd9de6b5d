//! Two tuned shuffles. Each gives a word with the asked number of each class, in uniformly random
//! order, as the first line of the paper's algorithm does.

use std::hint::select_unpredictable;

use super::codes::{Code, Codes};
use crate::frozen::{BATCH_OUTCOMES, CLASS_SHIFT, LANES, MIXED, PROBE_BITS, SHORT, WORDS};
use crate::random::{Stream, fair_word, take};

/// For a batch of swaps from each place: where it ends, and its number of outcomes.
const BATCHES: [(usize, u64); SHORT] = {
    let mut batches = [(0, 0); SHORT];
    let mut start = 0;
    while start < SHORT {
        let (mut end, mut outcomes): (usize, u64) = (start, 1);
        while end < SHORT && outcomes <= BATCH_OUTCOMES / (end as u64 + 1) {
            end += 1;
            outcomes *= end as u64;
        }
        batches[start] = (end, outcomes);
        start += 1;
    }
    batches
};

/// Zeros, and then what takes a code to the next class.
static NEXT_CLASS: [[Code; SHORT]; 2] = [[0; SHORT], [1 << CLASS_SHIFT; SHORT]];

/// The random words that [`short`] takes, rejections aside.
pub(super) fn words_for_short(size: usize) -> usize {
    let starts = std::iter::successors(Some(0), |&start| BATCHES.get(start).map(|batch| batch.0));
    starts.take_while(|&start| start < size).count() + size.next_multiple_of(LANES) / 8
}

/// Fisher and Yates's shuffle, with many swaps from each random word. Fills `word[..size]`.
#[inline(never)]
pub(super) fn short(counts: &[u32], size: usize, stream: &mut Stream, word: &mut [Code; SHORT]) {
    // The classes in order, with no loop whose length depends on `counts`.
    let lanes = &mut word.as_chunks_mut::<LANES>().0[..size.div_ceil(LANES)];
    let (bytes, _) = stream.bytes(lanes.len() * LANES / 8).as_chunks::<LANES>();
    for (codes, bytes) in lanes.iter_mut().zip(bytes) {
        (0..LANES).for_each(|lane| codes[lane] = bytes[lane].into());
    }
    let mut class_start = 0;
    for &count in &counts[..counts.len() - 1] {
        class_start += count as usize;
        let (steps, _) = NEXT_CLASS.as_flattened()[SHORT - class_start..].as_chunks::<LANES>();
        for (codes, steps) in lanes.iter_mut().zip(steps) {
            (0..LANES).for_each(|lane| codes[lane] += steps[lane]);
        }
    }

    // Swaps among the leaves would change nothing. Rounding keeps the loop's length predictable.
    let mut start = counts[0] as usize / 4 * 4;
    while start < size {
        let (end, outcomes) = BATCHES[start];
        let mut bits = fair_word(outcomes, || stream.word());
        for place in start..end.min(size).min(SHORT) {
            word.swap(place, usize::from(take(&mut bits, place as u64 + 1) as u8));
        }
        start = end;
    }
}

/// ChaCha's words at one go make three times this many mixed codes.
const THIRD: usize = 2 * WORDS;

/// A code has 10 bits, so the spare bits of two 16-bit numbers make a third code.
#[inline]
fn draw_mixed(word: &mut [Code], first: Code, stream: &mut Stream) {
    const MASK: Code = MIXED as Code - 1;
    for part in word.chunks_mut(3 * THIRD) {
        let mut codes = [[0; THIRD]; 3];
        let (pairs, _) = stream.bytes(WORDS).as_chunks::<2>();
        for at in 0..THIRD {
            let [a, b] = [pairs[at], pairs[THIRD + at]].map(Code::from_le_bytes);
            let spare =
                a >> MASK.count_ones() | (b & !MASK) >> (2 * MASK.count_ones() - Code::BITS);
            [codes[0][at], codes[1][at], codes[2][at]] =
                [a, b, spare].map(|bits| first + (bits & MASK));
        }
        part.copy_from_slice(&codes.as_flattened()[..part.len()]);
    }
}

/// Draws each node's class on its own, and then changes random nodes until the counts are right.
///
/// That treats all places alike, so every order is equally likely. It makes about `sqrt(n)`
/// changes, where swaps would miss the cache at every node.
pub(super) fn long(
    counts: &[u32],
    codes: &Codes,
    stream: &mut Stream,
    word: &mut [Code],
    surplus: &mut Vec<i64>,
) {
    let first_mixed = codes.first_mixed;
    surplus.clear();
    surplus.extend(counts.iter().map(|&count| -i64::from(count)));
    for block in word.chunks_mut(16 * 3 * THIRD) {
        draw_mixed(block, first_mixed, stream);
        let mut earlier: u16 = 0;
        for (surplus, &end) in surplus.iter_mut().zip(&codes.mixed_ends) {
            let is_last = usize::from(end - first_mixed) == MIXED;
            let below = |code: &Code| u16::from(code.cast_signed() < end.cast_signed());
            let up_to_class: u16 =
                if is_last { block.len() as u16 } else { block.iter().map(below).sum() };
            *surplus += i64::from(up_to_class - earlier);
            earlier = up_to_class;
        }
    }

    // A probe is a place, and a byte for the operator that may go there.
    let probes = (word.len() as u64) << CLASS_SHIFT;
    let per_word = PROBE_BITS / (probes.ilog2() + 1);
    let outcomes = probes.pow(per_word);
    let surplus = &mut surplus[..];
    for class in 0..counts.len() {
        let mut missing = -surplus[class];
        while missing > 0 {
            let mut bits = fair_word(outcomes, || stream.word());
            for _ in 0..per_word {
                let probe = take(&mut bits, probes);
                let node = &mut word[(probe >> CLASS_SHIFT) as usize];
                let replacement = (class as Code) << CLASS_SHIFT | Code::from(probe as u8);
                let spare = &mut surplus[codes.class(*node)];
                let changes = missing.min(*spare) > 0;
                *node = select_unpredictable(changes, replacement, *node);
                *spare -= i64::from(changes);
                missing -= i64::from(changes);
            }
        }
    }
}
