//! The tuned shuffle and search. It equals [`rotation`](super::rotation), in one pass.
//!
//! Drawing the classes from an urn, one after another, is a shuffle that touches memory in order.
//! Several draws come from each random word, and no branch depends on a draw.

use crate::random::{Stream, fair_word, take};

/// What a node of each class adds to the running *height*: `arity - 1` in the high half, and 1,
/// which counts the nodes, in the low half. The least height is then at the paper's `k`.
pub(super) struct Rises([i64; 256]);

impl Rises {
    pub fn new(arities: impl Iterator<Item = usize>) -> Self {
        let mut rises = [0; 256];
        for (rise, arity) in rises.iter_mut().zip(arities) {
            *rise = ((arity as i64 - 1) << 32) + 1;
        }
        Self(rises)
    }
}

/// How many draws below `size` fit a word, with room enough that few words are rejected.
pub(super) fn draws_per_word(size: usize) -> usize {
    60 / (size.ilog2() as usize + 1)
}

/// Fills `word` with `counts[c]` of each class `c` in random order. Returns the rotation point.
#[inline]
pub(super) fn deal(
    counts: &[u32],
    rises: &Rises,
    stream: &mut Stream,
    word: &mut [u8],
    spare: &mut Vec<u32>,
) -> usize {
    // With a fixed length, the bounds stay in registers.
    match counts.len() {
        ..=2 => deal_from(bounds(counts, [0; 1]), rises, stream, word),
        3 => deal_from(bounds(counts, [0; 2]), rises, stream, word),
        4 => deal_from(bounds(counts, [0; 3]), rises, stream, word),
        5..=6 => deal_from(bounds(counts, [0; 5]), rises, stream, word),
        classes => {
            spare.resize(classes - 1, 0);
            deal_from(bounds(counts, spare.as_mut_slice()), rises, stream, word)
        }
    }
}

/// The balls lie in order of class. Bound `c` is the number of balls of the classes up to `c`.
#[inline]
fn bounds<B: AsMut<[u32]>>(counts: &[u32], mut bounds: B) -> B {
    let mut total = 0;
    for (class, bound) in bounds.as_mut().iter_mut().enumerate() {
        total += counts.get(class).unwrap_or(&0);
        *bound = total;
    }
    bounds
}

#[inline]
fn deal_from(
    mut bounds: impl AsMut<[u32]>,
    rises: &Rises,
    stream: &mut Stream,
    word: &mut [u8],
) -> usize {
    let mut balls = word.len() as u64;
    let (mut height, mut lowest): (i64, i64) = (0, 0);
    for batch in word.chunks_mut(draws_per_word(balls as usize)) {
        let outcomes: u64 = (balls - batch.len() as u64 + 1..balls + 1).product();
        let mut bits = fair_word(outcomes, || stream.word());
        for slot in batch {
            let ball = take(&mut bits, balls) as u32;
            balls -= 1;
            let mut class: u8 = 0;
            for bound in bounds.as_mut() {
                class += u8::from(ball >= *bound);
                *bound -= u32::from(ball < *bound);
            }
            *slot = class;
            height += rises.0[usize::from(class)];
            lowest = lowest.min(height);
        }
    }
    lowest as u32 as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Purpose;
    use crate::sample::rotation::rotation_point;

    /// Removes balls from a real list, with the same random words.
    fn deal_plainly(counts: &[u32], stream: &mut Stream) -> Vec<u8> {
        let mut urn: Vec<u8> =
            (0..).zip(counts).flat_map(|(class, &count)| vec![class; count as usize]).collect();
        let per_word = draws_per_word(urn.len());
        let mut word = Vec::new();
        while !urn.is_empty() {
            let bounds: Vec<u64> = (1..=urn.len() as u64).rev().take(per_word).collect();
            let mut outcomes: u64 = bounds.iter().product();
            let mut draw = stream.below(outcomes);
            for bound in bounds {
                outcomes /= bound;
                word.push(urn.remove((draw / outcomes) as usize));
                draw %= outcomes;
            }
        }
        word
    }

    #[test]
    fn the_tuned_loop_equals_a_plain_urn_and_the_papers_search() {
        let mut stream = Stream::new(3, Purpose::Expressions, None);
        for classes in 1..=12 {
            for most in [1, 2, 3, 10, 100] {
                let mut counts: Vec<u32> =
                    (0..classes).map(|_| stream.below(most) as u32).collect();
                counts[0] =
                    1 + (0..).zip(&counts[1..]).map(|(gain, count)| gain * count).sum::<u32>();
                let plain = deal_plainly(&counts, &mut stream.clone());
                let mut word = vec![0; plain.len()];
                let k = deal(&counts, &Rises::new(0..classes), &mut stream, &mut word, &mut vec![]);
                assert_eq!(word, plain);
                let outdegrees: Vec<usize> = word.iter().map(|&class| class.into()).collect();
                assert_eq!(k, rotation_point(&outdegrees));
            }
        }
    }
}
