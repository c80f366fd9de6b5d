//! Trees of one sort: plan a profile, shuffle it, rotate it, and label it. Linear time.

use super::labels::Labels;
use super::urn::{self, Rises};
use crate::error::Error;
use crate::grammar::OpId;
use crate::options::Request;
use crate::plan::{self, Planner, Sizes};
use crate::random::Stream;

pub(super) struct RotationSampler {
    planner: Planner,
    rises: Rises,
    labels: Labels,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    plan: plan::Scratch,
    word: Vec<u8>,
    bounds: Vec<u32>,
}

impl RotationSampler {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let classes = request.space.arity_classes();
        Ok(Self {
            planner: Planner::new(request)?,
            rises: Rises::new(classes.iter().map(|&(arity, _)| arity)),
            labels: Labels::new(&request.space, &classes),
        })
    }

    pub fn sizes(&self) -> &Sizes {
        self.planner.sizes()
    }

    /// The random words that a tree seldom needs more than.
    pub fn usual_words(&self) -> usize {
        const SIZE_PROFILE_AND_LEFTOVERS: usize = 4;
        let size = self.sizes().largest();
        size.div_ceil(urn::draws_per_word(size)) + size.div_ceil(8) + SIZE_PROFILE_AND_LEFTOVERS
    }

    #[inline]
    pub fn draw(
        &self,
        rank: usize,
        stream: &mut Stream,
        scratch: &mut Scratch,
        ops: &mut Vec<OpId>,
    ) {
        let size = self.sizes().get(rank);
        let counts = self.planner.draw(rank, stream, &mut scratch.plan);

        // The word is there twice, so that each rotation is a slice. Labels come in eights, and
        // those past the end are dropped.
        let (word, padded) = (&mut scratch.word, size.next_multiple_of(8));
        word.resize(size + padded, 0);
        let k = urn::deal(counts, &self.rises, stream, &mut word[..size], &mut scratch.bounds);
        word.copy_within(..size, size);
        word[2 * size..].fill(0);

        ops.resize(padded, 0);
        self.labels.draw(word[k..k + padded].as_chunks().0, stream, ops.as_chunks_mut().0);
        ops.truncate(size);
    }
}
