//! The suspects that wait to be masked or shrunk.
//!
//! Finding one takes microseconds and shrinking one takes a dozen rounds, so a frequent fault must
//! not be shrunk every time.

use std::collections::VecDeque;

use super::case::{Case, Suspect};
use super::familiar::Familiar;
use super::pattern::{KnownPattern, KnownPatterns};

/// With this many new suspects waiting, no expression is tested.
const BACKLOG: usize = 64;

#[derive(Default)]
pub(in crate::diff) struct Triage {
    /// No known pattern is in them.
    new: Vec<Suspect>,
    to_mask: VecDeque<Explained>,
    pub familiar: Familiar,
}

/// A suspect that has a pattern of this reproducer.
pub(in crate::diff) struct Explained {
    pub suspect: Suspect,
    pub reproducer: usize,
    pub is_wide: bool,
}

impl Triage {
    pub fn add(&mut self, suspect: Suspect, known: &KnownPatterns) {
        let all = suspect.heeded(known);
        let (case, exact) = (&suspect.case, known.exact());
        let Some(&KnownPattern { reproducer, is_wide, .. }) =
            case.pattern_among(&exact).or_else(|| case.pattern_among(&all))
        else {
            return self.new.push(suspect);
        };
        if is_wide {
            self.familiar.add(reproducer, case.clone());
        }
        self.to_mask.push_back(Explained { suspect, reproducer, is_wide });
    }

    /// Whether only a few suspects wait, and none that is a failure or is to be masked.
    pub fn can_wait(&self) -> bool {
        self.to_mask.is_empty()
            && self.new.len() < BACKLOG
            && self.new.iter().all(|suspect| suspect.case.signature.failure().is_none())
    }

    /// For when there is a new pattern.
    pub fn reconsider(&mut self, known: &KnownPatterns) {
        std::mem::take(&mut self.new).into_iter().for_each(|suspect| self.add(suspect, known));
    }

    /// The smallest new suspects, until there are `room` with the `active` ones. Those wait that
    /// have all the entries of another, as they may be its fault again.
    pub fn take_new(&mut self, room: usize, active: &[&Case]) -> Vec<Suspect> {
        self.new.sort_by_key(|suspect| suspect.case.size());
        let mut at_work: Vec<_> =
            active.iter().map(|it| (it.signature.clone(), entries(it))).collect();
        let mut taken = Vec::new();
        for is_choosy in [true, false] {
            taken.extend(self.new.extract_if(.., |Suspect { case, .. }| {
                let mut alike = at_work.iter().filter(|(other, _)| *other == case.signature);
                // A failure slows down all other work, and two of one end each other's processes.
                let is_taken = match case.signature.failure() {
                    Some(_) => alike.next().is_none(),
                    None if at_work.len() >= room => false,
                    None if case.signature.site().is_some() => alike.next().is_none(),
                    None => !is_choosy || !alike.any(|(_, other)| other & !entries(case) == 0),
                };
                at_work.extend(is_taken.then(|| (case.signature.clone(), entries(case))));
                is_taken
            }));
        }
        taken
    }

    pub fn take_to_mask(&mut self, most: usize) -> Vec<Explained> {
        self.to_mask.drain(..most.min(self.to_mask.len())).collect()
    }

    /// The new suspects, smallest first.
    pub fn take_leftovers(&mut self) -> Vec<Suspect> {
        self.new.sort_by_key(|suspect| suspect.case.size());
        std::mem::take(&mut self.new)
    }
}

/// A bit for each entry, which some share in a large grammar.
fn entries(case: &Case) -> u128 {
    let nodes = case.exprs.iter().flat_map(|expr| expr.nodes());
    nodes.fold(0, |bits, node| bits | 1 << (node.operator().entry_id % 127))
}
