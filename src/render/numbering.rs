//! Small numbers for the things that the fast writer keeps in tables.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Numbers things in the order they first appear.
pub(super) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn starting_with<const N: usize>(items: [T; N]) -> Self {
        Self { numbers: items.iter().cloned().zip(0..).collect(), items: items.into() }
    }

    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

/// An operator's numbers: one for each of its payloads, or one for all.
#[derive(Clone, Copy)]
pub(super) struct PayloadRange {
    first: u32,
    /// How many follow the first.
    further: u32,
    first_payload: u64,
}

impl PayloadRange {
    pub fn single(number: usize) -> Self {
        Self { first: number as u32, further: 0, first_payload: 0 }
    }

    /// `payloads` are at least one and in a row, and `add` must number them in a row.
    pub fn new(payloads: &[u64], add: impl FnMut(u64) -> usize) -> Self {
        let numbers: Vec<usize> = payloads.iter().copied().map(add).collect();
        let further = payloads.len() as u32 - 1;
        Self { first: numbers[0] as u32, further, first_payload: payloads[0] }
    }

    #[inline]
    pub fn number(self, payload: u64) -> usize {
        let offset = payload.wrapping_sub(self.first_payload).min(self.further.into());
        self.first as usize + offset as usize
    }
}
