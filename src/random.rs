//! The seeded stream, and unbiased draws from it.
//!
//! Seeded output rests on ChaCha8 and on this file alone: `rand` may change its range sampling in
//! any minor release.

use std::hint::select_unpredictable;
use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

pub(crate) use crate::frozen::Purpose;
use crate::frozen::{HEADS, WORDS};

/// The words of a stream's buffer: first those of its tail, and then a batch of heads.
const BUFFER: usize = 256;

/// An endless run of random words for each index.
///
/// Starting a ChaCha stream costs as much as half of a small expression. So the run of index `i`
/// starts with a *head*: the `i`th slice of one stream, which is made for many indices at once.
/// Only when that is used up does it go on with a *tail*: stream `i` of a second key.
#[derive(Clone)]
pub(crate) struct Stream {
    buffer: [[u8; 8]; BUFFER],
    /// The part of the buffer that comes next.
    unread: Range<usize>,
    heads: ChaCha8Rng,
    head_words: usize,
    /// The indices whose heads are in the buffer. `heads` stands at the end of them.
    batch: Range<u64>,
    tail: ChaCha8Rng,
    /// The index whose stream `tail` has yet to move to.
    pending_tail: Option<u64>,
}

impl Stream {
    /// Starts at index 0. `usual_words` is what an index seldom needs more than, if that is known.
    pub fn new(seed: u64, purpose: Purpose, usual_words: Option<usize>) -> Self {
        let generator = |part: u8| {
            let mut key = [0; 32];
            key[..8].copy_from_slice(&seed.to_le_bytes());
            key[8..10].copy_from_slice(&[purpose as u8, part]);
            ChaCha8Rng::from_seed(key)
        };
        let mut stream = Self {
            buffer: [[0; 8]; BUFFER],
            unread: 0..0,
            heads: generator(0),
            head_words: usual_words.filter(|&words| words <= WORDS).unwrap_or(0),
            batch: 0..0,
            tail: generator(1),
            pending_tail: None,
        };
        stream.seek(0);
        stream
    }

    /// Moves to the start of the run of `index`.
    #[inline]
    pub fn seek(&mut self, index: u64) {
        self.pending_tail = Some(index);
        self.unread = 0..0;
        if self.head_words > 0 && index < HEADS {
            if !self.batch.contains(&index) {
                self.make_heads(index);
            }
            let start = WORDS + (index - self.batch.start) as usize * self.head_words;
            self.unread = start..start + self.head_words;
        }
    }

    #[cold]
    fn make_heads(&mut self, first: u64) {
        if first != self.batch.end {
            // ChaCha counts in words of 32 bits.
            self.heads.set_word_pos(u128::from(first) * self.head_words as u128 * 2);
        }
        let heads = (BUFFER - WORDS) / self.head_words;
        self.heads.fill_bytes(self.buffer[WORDS..][..heads * self.head_words].as_flattened_mut());
        self.batch = first..first + heads as u64;
    }

    #[cold]
    fn refill(&mut self) {
        if let Some(index) = self.pending_tail.take() {
            // A fresh generator, as moving a used one would make a buffer that is never read.
            self.tail = ChaCha8Rng::from_seed(self.tail.get_seed());
            self.tail.set_stream(index);
        }
        self.tail.fill_bytes(self.buffer[..WORDS].as_flattened_mut());
        self.unread = 0..WORDS;
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        if self.unread.is_empty() {
            self.refill();
        }
        self.unread.start += 1;
        u64::from_le_bytes(self.buffer[(self.unread.start - 1) % BUFFER])
    }

    /// The next word, which is used up only if `is_used`. That spares the caller a branch.
    #[inline]
    pub fn word_if(&mut self, is_used: bool) -> u64 {
        let word = self.word();
        self.unread.start -= usize::from(!is_used);
        word
    }

    /// The bytes of `words` words in a row, of at most 32. Words too few for that are skipped.
    #[inline]
    pub fn bytes(&mut self, words: usize) -> &[u8] {
        if self.unread.len() < words {
            self.refill();
        }
        self.unread.start += words;
        self.buffer[self.unread.start - words..self.unread.start].as_flattened()
    }

    /// Uniform in `0..bound`, which must not be empty.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        below(bound, || self.word())
    }

    /// A uniform place in a list of `len` items. With one item it draws nothing.
    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        if len > 1 { self.below(len as u64) as usize } else { 0 }
    }

    /// One of `items`, uniformly.
    pub fn any<T>(&mut self, mut items: impl Iterator<Item = T> + Clone) -> Option<T> {
        items.nth(self.index(items.clone().count()))
    }

    /// Uniform in `[0, 1)`, on a grid of 2^-53.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        unit_of(self.word())
    }

    /// A place in a list, by its weights, from one [`unit`](Self::unit). `None` if they are all 0,
    /// or if rounding carries the draw past the last.
    pub fn weighted(&mut self, mut weights: impl Iterator<Item = f64> + Clone) -> Option<usize> {
        let mut left = self.unit() * weights.clone().sum::<f64>();
        weights.position(|weight| {
            left -= weight;
            left < 0.0
        })
    }
}

/// What [`Stream::unit`] makes of a word.
#[inline]
pub(crate) fn unit_of(word: u64) -> f64 {
    (word >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

/// [`Stream::below`] with its division done in advance. A bound of 0 stands for 2^64.
#[derive(Clone, Copy)]
pub(crate) struct Below {
    bound: u64,
    least_leftover: u64,
}

impl Below {
    pub fn new(bound: u64) -> Self {
        Self { bound, least_leftover: bound.wrapping_neg().checked_rem(bound).unwrap_or(0) }
    }

    #[inline]
    pub fn draw(self, stream: &mut Stream) -> u64 {
        loop {
            let word = stream.word();
            let mut leftover = word;
            let draw = take(&mut leftover, self.bound);
            if leftover >= self.least_leftover {
                return select_unpredictable(self.bound == 0, word, draw);
            }
        }
    }
}

/// Takes one draw in `0..bound` out of `word`, and leaves the rest of its randomness there.
#[inline]
pub(crate) fn take(word: &mut u64, bound: u64) -> u64 {
    let product = u128::from(*word) * u128::from(bound);
    *word = product as u64;
    (product >> 64) as u64
}

/// A word from which [`take`] gives exactly uniform draws, if their bounds multiply to `outcomes`.
///
/// This is Lemire's rejection step, done once for all the draws (Brackett-Rozinsky and Lemire).
#[inline]
pub(crate) fn fair_word(outcomes: u64, mut next: impl FnMut() -> u64) -> u64 {
    loop {
        let word = next();
        let leftover = word.wrapping_mul(outcomes);
        if leftover >= outcomes || leftover >= outcomes.wrapping_neg() % outcomes {
            return word;
        }
    }
}

/// Uniform in `0..bound`, which must not be empty.
#[inline]
pub(crate) fn below(bound: u64, next: impl FnMut() -> u64) -> u64 {
    take(&mut fair_word(bound, next), bound)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(stream: &mut Stream, index: u64) -> Vec<u64> {
        stream.seek(index);
        (0..100).map(|_| stream.word()).collect()
    }

    #[test]
    fn an_index_gives_the_same_words_however_it_is_reached() {
        for head in [None, Some(1), Some(11), Some(32)] {
            let mut walked = Stream::new(7, Purpose::Expressions, head);
            let mut seen = std::collections::HashSet::new();
            for index in (0..40).chain([u64::MAX, 1 << 63]) {
                let words = run(&mut walked, index);
                assert_eq!(words, run(&mut Stream::new(7, Purpose::Expressions, head), index));
                assert!(words.into_iter().all(|word| seen.insert(word)), "runs overlap");
            }
        }
    }

    #[test]
    fn a_weighted_draw_follows_the_weights() {
        let (mut stream, mut counts) = (Stream::new(1, Purpose::Mutation, None), [0; 3]);
        for _ in 0..4000 {
            counts[stream.weighted([1.0, 0.0, 3.0].into_iter()).unwrap()] += 1;
        }
        assert!((900..1100).contains(&counts[0]) && counts[1] == 0, "{counts:?}");
        assert_eq!(stream.weighted([0.0].into_iter()), None);
    }

    #[test]
    fn the_words_that_would_bias_a_draw_are_rejected() {
        // 2^64 = 1 mod 3, so exactly one word must go, and it is 0.
        let mut words = [0, 1].into_iter();
        assert_eq!(fair_word(3, || words.next().unwrap()), 1);
        // Without rejection, the even outcomes would be twice as likely as the odd.
        let mut stream = Stream::new(1, Purpose::Expressions, None);
        let bound = u64::MAX / 3 * 2;
        let odd = (0..30_000).filter(|_| stream.below(bound + 1) % 2 == 1).count();
        assert!((14_600..15_400).contains(&odd), "{odd}");
    }
}
