//! Trees of one sort: plan a profile, shuffle it, and rotate it. This is the tuned form of
//! [`random_tree`](super::random_tree), with operators in place of outdegrees.

use super::codes::{Code, Codes};
use super::shuffle;
use crate::error::Error;
use crate::frozen::{SHORT, SPARE_HEAD_WORDS};
use crate::grammar::OpId;
use crate::options::Request;
use crate::plan::{self, Planner, Sizes};
use crate::random::Stream;

pub(super) struct RotationSampler {
    planner: Planner,
    codes: Codes,
    longest_short: usize,
}

#[derive(Clone)]
pub(super) struct Scratch {
    plan: plan::Scratch,
    /// A short word, twice.
    twice: [[Code; SHORT]; 2],
    long: Vec<Code>,
    surplus: Vec<i64>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            plan: plan::Scratch::default(),
            twice: [[0; SHORT]; 2],
            long: Vec::new(),
            surplus: Vec::new(),
        }
    }
}

impl RotationSampler {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let planner = Planner::new(request)?;
        Ok(Self {
            codes: Codes::new(&request.space, planner.usual_shares()),
            planner,
            longest_short: SHORT,
        })
    }

    pub fn sizes(&self) -> &Sizes {
        self.planner.sizes()
    }

    /// The random words that a tree seldom needs more than, if it is short.
    pub fn usual_words(&self) -> Option<usize> {
        let size = self.sizes().largest();
        (size <= SHORT).then(|| shuffle::words_for_short(size) + SPARE_HEAD_WORDS)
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
        ops.resize(size, 0);
        if size <= self.longest_short {
            shuffle::short(counts, size, stream, &mut scratch.twice[0]);
            let word = scratch.twice.as_flattened_mut();
            let k = self.codes.decode(&mut word[..size], stream);
            // Unlike `rotate_left`, these copies take the same branches for any `k`.
            word.copy_within(..size, size);
            ops.copy_from_slice(&word[k..k + size]);
        } else {
            let word = &mut scratch.long;
            word.resize(size, 0);
            shuffle::long(counts, &self.codes, stream, word, &mut scratch.surplus);
            let k = self.codes.decode(word, stream);
            ops[..size - k].copy_from_slice(&word[k..]);
            ops[size - k..].copy_from_slice(&word[..k]);
        }
    }
}

/// Every planner path with each shuffle, at sizes small enough to enumerate.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::brute::{self, Op};
    use crate::random::Purpose;
    use crate::sample::rotation::rotation_point;
    use crate::{Expr, Grammar, Options, Renderer};

    const PLAIN: &[Op] =
        &[("x", "", 'e', 1.0), ("u", "e", 'e', 1.0), ("b", "ee", 'e', 1.0), ("t", "eee", 'e', 1.0)];
    const WEIGHTED: &[Op] = &[
        ("x", "", 'e', 0.7),
        ("y", "", 'e', 0.2),
        ("u", "e", 'e', 0.9),
        ("b", "ee", 'e', 1.0),
        ("c", "ee", 'e', 2.3),
        ("q", "eeee", 'e', 5.0),
    ];
    const GAPPED: &[Op] = &[("x", "", 'e', 1e-12), ("t", "eee", 'e', 1.0), ("q", "eeee", 'e', 1e4)];

    fn sampler(ops: &[Op], size: usize) -> (Grammar, RotationSampler) {
        let grammar = Grammar::parse(&brute::toml(ops, "e")).unwrap();
        let request = Options::new().size(size).resolve(&grammar).unwrap();
        (grammar, RotationSampler::new(&request).unwrap())
    }

    fn assert_exact(path: impl Fn(Planner) -> Planner) {
        for (ops, size) in [(PLAIN, 8), (WEIGHTED, 6), (GAPPED, 13)] {
            for longest_short in [SHORT, 0] {
                let (grammar, sampler) = sampler(ops, size);
                let sampler =
                    RotationSampler { planner: path(sampler.planner), longest_short, ..sampler };
                let mut stream = Stream::new(1, Purpose::Expressions, None);
                let (mut scratch, mut expr) = (Scratch::default(), Expr::empty(&grammar));
                let mut renderer = Renderer::new(&grammar);
                brute::assert_follows(&brute::law(brute::trees(ops, "e", size, size)), |_| {
                    sampler.draw(0, &mut stream, &mut scratch, &mut expr.ops);
                    renderer.render(&expr)
                });
            }
        }
    }

    #[test]
    fn listed_profiles_give_exact_trees() {
        assert_exact(|planner| planner);
    }

    #[test]
    fn rejection_gives_exact_trees() {
        assert_exact(|planner| planner.unlisted(usize::MAX));
    }

    #[test]
    fn the_recurrence_gives_exact_trees() {
        assert_exact(|planner| planner.unlisted(0));
    }

    #[test]
    fn giving_up_on_rejection_adds_no_bias() {
        assert_exact(|planner| planner.unlisted(2));
    }

    #[test]
    fn the_tuned_search_equals_the_papers() {
        let mut stream = Stream::new(1, Purpose::Expressions, None);
        for size in (1..200).chain([1000, 5000]) {
            let (grammar, sampler) = sampler(WEIGHTED, size);
            let mut scratch = Scratch::default();
            let counts = sampler.planner.draw(0, &mut stream, &mut scratch.plan);
            let mut word = vec![0; size];
            shuffle::long(counts, &sampler.codes, &mut stream, &mut word, &mut scratch.surplus);
            let k = sampler.codes.decode(&mut word, &mut stream);
            let outdegrees: Vec<usize> = word.iter().map(|&op| grammar.op(op).arity()).collect();
            assert_eq!(k, rotation_point(&outdegrees));
        }
    }
}
