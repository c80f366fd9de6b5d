//! Suspects that only a wide pattern explains, and which of them to shrink next.
//!
//! Say that `*` is often wrong for large operands, and so has a wide pattern. That also covers a
//! fault of `(_ >> _) * _`. There is time to shrink only a sample of such suspects, so the patterns
//! take turns. Otherwise those of the most frequent fault would crowd out the rest.

use std::collections::{BTreeMap, VecDeque};

use super::case::{Case, Context, Origin, Suspect};

/// The suspects that are kept, and their nodes.
const MOST_KEPT: usize = 1 << 10;
const MOST_NODES: usize = 1 << 20;

#[derive(Default)]
pub(in crate::diff) struct Familiar {
    by_reproducer: BTreeMap<usize, Queue>,
    count: usize,
    nodes: usize,
}

#[derive(Default)]
struct Queue {
    cases: VecDeque<Case>,
    turns: u64,
}

impl Familiar {
    /// When they are too many, the longest queue loses its oldest.
    pub fn add(&mut self, reproducer: usize, case: Case) {
        (self.count, self.nodes) = (self.count + 1, self.nodes + case.size());
        self.by_reproducer.entry(reproducer).or_default().cases.push_back(case);
        while (self.count > MOST_KEPT || self.nodes > MOST_NODES)
            && let Some(longest) = self.by_reproducer.values_mut().max_by_key(|it| it.cases.len())
            && let Some(oldest) = longest.cases.pop_front()
        {
            self.release(&oldest);
        }
    }

    /// The newest of the queue that has had the fewest turns. The smallest would be no fair sample,
    /// as they are the known fault.
    pub fn take(&mut self) -> Option<Suspect> {
        let waiting = self.by_reproducer.values_mut().filter(|it| !it.cases.is_empty());
        let queue = waiting.min_by_key(|it| it.turns)?;
        let case = queue.cases.pop_back()?;
        queue.turns += 1;
        self.release(&case);
        Some(Suspect { origin: Origin::Familiar, ..Suspect::new(case, Context::Elsewhere) })
    }

    fn release(&mut self, case: &Case) {
        (self.count, self.nodes) = (self.count - 1, self.nodes - case.size());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diff::judge::Signature;
    use crate::diff::run::Responses;

    #[test]
    fn the_suspects_of_a_rare_pattern_outlast_a_flood_and_get_their_turns() {
        let mut familiar = Familiar::default();
        let flood = || std::iter::repeat_n(0, 2 * MOST_KEPT);
        for reproducer in flood().chain([1, 1]).chain(flood()) {
            let signature = Signature::Output { sides: Vec::new(), is_rounding: false };
            let indices = vec![reproducer as u64];
            familiar
                .add(reproducer, Case::new(indices, Vec::new(), signature, Responses::default()));
        }
        let taken = Vec::from_iter(std::iter::from_fn(|| Some(familiar.take()?.case.indices[0])));
        assert_eq!((&taken[..6], taken.len()), (&[0, 1, 0, 1, 0, 0][..], MOST_KEPT));
    }
}
