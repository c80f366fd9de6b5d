//! `--unique`: drops repeated texts, and knows when to stop looking.

use std::collections::HashSet;

use crate::failure::Failure;

/// At 16 bytes a text, and twice that while the set grows, this is about 3.5 GB.
const MOST_TEXTS: u64 = 100_000_000;

/// Even when few texts are known, repeats of this many nodes in all pass before it gives up.
const PATIENCE_NODES: u64 = 32_000_000;

/// The last of `n` equally likely texts is missed by `30 n` draws once in 10^13 runs.
const PATIENCE_FACTOR: u64 = 30;

pub struct Unique {
    seen: HashSet<u128>,
    wanted: u64,
    /// The number of trees, where that bounds the number of texts.
    trees: Option<u128>,
    least_patience: u64,
    repeats_in_a_row: u64,
}

impl Unique {
    pub fn new(wanted: u64, trees: Option<u128>, largest_size: usize) -> Result<Self, Failure> {
        if u128::from(wanted).min(trees.unwrap_or(u128::MAX)) > MOST_TEXTS.into() {
            let message = format!("--unique remembers at most {MOST_TEXTS} expressions");
            return Err(Failure::new(message));
        }
        let least_patience = PATIENCE_NODES / largest_size.max(32) as u64;
        Ok(Self { seen: HashSet::new(), wanted, trees, least_patience, repeats_in_a_row: 0 })
    }

    pub fn is_satisfied(&self) -> bool {
        self.seen.len() as u64 == self.wanted
    }

    /// Whether the text with this hash is new. Fails once no new text is to be expected.
    pub fn admit(&mut self, hash: u128) -> Result<bool, Failure> {
        let (found, wanted) = (self.seen.len() as u64, self.wanted);
        if self.trees == Some(found.into()) {
            let message = format!("only {found} different expressions exist, not {wanted}");
            return Err(Failure::new(message));
        }
        if self.repeats_in_a_row > self.least_patience + PATIENCE_FACTOR * found {
            return Err(Failure::new(format_args!(
                "only {found} different expressions came up, not {wanted}: the last {} were all \
                 repeats, so no more exist or the rest are very rare",
                self.repeats_in_a_row
            )));
        }
        self.seen.try_reserve(1).map_err(|_| Failure::new("--unique has run out of memory"))?;
        let is_new = self.seen.insert(hash);
        self.repeats_in_a_row = if is_new { 0 } else { self.repeats_in_a_row + 1 };
        Ok(is_new)
    }
}
