//! Two tuned shuffles. Each gives a word with the asked number of each class, in uniformly random
//! order, as the first line of the paper's algorithm does.

use std::hint::select_unpredictable;

use super::codes::{CLASS_SHIFT, Code, Codes, MIXED};
use crate::random::{Stream, fair_word, take};

/// The longest word that [`short`] takes.
pub(super) const SHORT: usize = 256;

/// For each place that starts a batch of swaps: where the batch ends, and its number of outcomes.
/// That stays below 2^58, so few random words are rejected.
const BATCHES: [(usize, u64); SHORT] = {
    let mut batches = [(0, 0); SHORT];
    let mut start = 0;
    while start < SHORT {
        let (mut end, mut outcomes): (usize, u64) = (start, 1);
        while end < SHORT && outcomes <= (1 << 58) / (end as u64 + 1) {
            end += 1;
            outcomes *= end as u64;
        }
        batches[start] = (end, outcomes);
        start = end;
    }
    batches
};

/// The random words that [`short`] takes, rejections aside.
pub(super) fn words_for_short(size: usize) -> usize {
    let starts = std::iter::successors(Some(0), |&start| BATCHES.get(start).map(|batch| batch.0));
    starts.take_while(|&start| start < size).count() + size.div_ceil(8)
}

/// Fisher and Yates's shuffle, with many swaps from each random word. Fills `word[..size]`.
#[inline]
pub(super) fn short(counts: &[u32], size: usize, stream: &mut Stream, word: &mut [Code; SHORT]) {
    // The classes in order, eight nodes at a time, so that no loop's length depends on `counts`.
    for (first, eight) in
        (0_i16..).step_by(8).zip(&mut word.as_chunks_mut::<8>().0[..size.div_ceil(8)])
    {
        let mut codes: [Code; 8] = stream.word().to_le_bytes().map(Code::from);
        let mut class_start = -first;
        for &count in &counts[..counts.len() - 1] {
            class_start += count as i16;
            for (place, code) in (0..).zip(&mut codes) {
                *code += Code::from(place >= class_start) << CLASS_SHIFT;
            }
        }
        *eight = codes;
    }

    let mut start = 0;
    while start < size {
        let (end, outcomes) = BATCHES[start];
        let mut bits = fair_word(outcomes, || stream.word());
        for place in start..end.min(size).min(SHORT) {
            word.swap(place, usize::from(take(&mut bits, place as u64 + 1) as u8));
        }
        start = end;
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
    surplus.clear();
    surplus.extend(counts.iter().map(|&count| -i64::from(count)));
    for block in word.chunks_mut(4096) {
        stream.fill(block, |bits| bits % MIXED as Code + codes.first_mixed);
        let mut earlier: u16 = 0;
        for (surplus, &end) in surplus.iter_mut().zip(&codes.mixed_ends) {
            let up_to_class: u16 = block.iter().map(|&code| u16::from(code < end)).sum();
            *surplus += i64::from(up_to_class - earlier);
            earlier = up_to_class;
        }
    }

    let places = word.len() as u64;
    for class in 0..counts.len() {
        let mut missing = -surplus[class];
        while missing > 0 {
            let draw = stream.below(places << CLASS_SHIFT);
            let node = &mut word[(draw >> CLASS_SHIFT) as usize];
            let replacement = (class as Code) << CLASS_SHIFT | Code::from(draw as u8);
            let spare = &mut surplus[codes.class(*node)];
            let changes = *spare > 0;
            *node = select_unpredictable(changes, replacement, *node);
            *spare -= i64::from(changes);
            missing -= i64::from(changes);
        }
    }
}
