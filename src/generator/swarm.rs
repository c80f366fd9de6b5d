//! Swarm testing: leaving operators out makes runs of the others likelier.

use std::sync::Arc;

use super::source::{Source, Trees};
use crate::frozen::{SWARM_BLOCK, SWARM_TRIES};
use crate::grammar::Space;
use crate::options::Request;
use crate::plan::Sizes;
use crate::random::{Purpose, Stream};

/// Gives each block of indices a random subset of the entries.
#[derive(Clone)]
pub(super) struct Swarm {
    stream: Stream,
    /// The block that `subset` belongs to.
    block: Option<u64>,
    subset: Option<Arc<Source>>,
}

impl Swarm {
    pub fn new(seed: u64) -> Self {
        Self { stream: Stream::new(seed, Purpose::Swarm, None), block: None, subset: None }
    }

    /// The subset for `index`, unless none that was tried has a tree of the asked size.
    pub fn source(&mut self, whole: &Source, index: u64) -> Option<&Source> {
        let block = index / SWARM_BLOCK;
        if self.block.replace(block) != Some(block) {
            self.stream.seek(block);
            self.subset = (0..SWARM_TRIES).find_map(|_| self.attempt(whole)).map(Arc::new);
        }
        self.subset.as_deref()
    }

    fn attempt(&mut self, whole: &Source) -> Option<Source> {
        let space = &whole.request.space;
        let mut weights = vec![0.0; space.grammar().operators().len()];
        let (mut entry, mut kept) = (None, false);
        for (id, op) in space.operators() {
            if entry.replace(op.entry()) != Some(op.entry()) {
                // Without its inputs, an expression is only a constant. Without its sequence, a
                // block is only a statement.
                kept = op.is_input() || op.is_sequence() || self.stream.below(2) == 1;
            }
            weights[usize::from(id)] = if kept { space.weight(id) } else { 0.0 };
        }
        let space = Space::new(space.grammar(), weights, space.roots())?;
        let request = Request { space, ..whole.request.clone() };
        let subset = Source::new(request, Arc::clone(&whole.idioms)).ok()?;
        // With leaves alone, a whole block would be the same few expressions.
        let keeps_half = |of: fn(&Trees) -> &Sizes| {
            let largest = |source: &Source| of(&source.trees).iter().next_back();
            largest(whole).is_none_or(|most| 2 * largest(&subset).unwrap_or(0) > most)
        };
        (keeps_half(Trees::sizes) && keeps_half(Trees::statements)).then_some(subset)
    }
}
