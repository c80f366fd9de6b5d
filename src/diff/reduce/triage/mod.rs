//! Which suspect to work on next.
//!
//! Finding one takes microseconds and shrinking one takes a dozen rounds, so a frequent fault must
//! not be shrunk every time. A suspect with a known pattern is only masked. Of the others, those go
//! first that have the ingredients of no known reproducer, and of no suspect that is being shrunk.

mod catalogue;
mod features;
mod reproducer;

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

pub(in crate::diff) use catalogue::Catalogue;
use features::Features;
pub(in crate::diff) use reproducer::NewReproducer;

use super::case::{Case, Suspect};
use crate::diff::judge::Signature;

/// With this many waiting, or this many nodes, no new expression is tested until some are done.
const BACKLOG: usize = 1 << 14;
const BACKLOG_NODES: usize = 1 << 22;

/// Routine suspects that one signature keeps. The most familiar are then only counted.
const MOST_ROUTINE: usize = 1 << 10;

/// Effort without a new group, after which an unfamiliar suspect is no longer fresh, and routine.
const FRESH_EFFORT: usize = 64;
const PROMISING_EFFORT: usize = 512;

/// For a familiar suspect, effort counts this many times.
const FAMILIAR_FACTOR: usize = 8;

/// How much of the time a suspect deserves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) enum Priority {
    /// Its like has given nothing new for a long while.
    Routine,
    Promising,
    Fresh,
    /// Nothing with its signature has been examined.
    Unseen,
}

/// What came of the work on a suspect.
#[derive(Clone, Copy)]
pub(in crate::diff) enum Effort {
    NewGroup,
    /// One more reproducer of a known fault. It is `costly` if each candidate took a process.
    Spent {
        costly: bool,
    },
    /// No fault showed.
    Dismissed {
        costly: bool,
    },
    /// It goes on in another shape.
    HandedOn,
}

#[derive(Default)]
pub(in crate::diff) struct Triage {
    queues: BTreeMap<Signature, Queue>,
    /// Suspects with a known pattern, each with the number of that reproducer.
    to_mask: VecDeque<(Suspect, usize)>,
    nodes_to_mask: usize,
    /// Time is running out, so every suspect that resembles no known reproducer counts as fresh.
    pub favours_strangers: bool,
    /// Suspects that have cost much already, and so do not wait their turn again.
    first: Vec<Suspect>,
}

/// The suspects of one signature, and what came of earlier ones.
#[derive(Default)]
struct Queue {
    waiting: Vec<Waiting>,
    nodes: usize,
    taken: usize,
    active: usize,
    dismissed: usize,
    /// Since the last new group.
    effort: usize,
}

struct Waiting {
    suspect: Suspect,
    size: usize,
    features: Features,
    familiarity: usize,
    /// How many of the suspects being shrunk it has the ingredients of.
    overlap: usize,
}

impl Triage {
    pub fn add(&mut self, suspect: Suspect, catalogue: &Catalogue) {
        let (case, size) = (&suspect.case, suspect.case.size());
        if let Some((known, _)) =
            case.single().and_then(|it| catalogue.patterns.find(&case.signature, it))
        {
            self.nodes_to_mask += size;
            self.to_mask.push_back((suspect, known.reproducer));
            return;
        }
        let features = Features::of(&case.exprs);
        let familiarity = catalogue.familiarity(&case.signature, features);
        let queue = self.queues.entry(case.signature.clone()).or_default();
        queue.nodes += size;
        queue.waiting.push(Waiting { suspect, size, features, familiarity, overlap: 0 });
        if queue.waiting.len().is_multiple_of(2 * MOST_ROUTINE) || queue.nodes > BACKLOG_NODES {
            queue.drop_routine();
        }
    }

    pub fn add_first(&mut self, suspect: Suspect) {
        self.first.push(suspect);
    }

    /// Forgets the effort so far. No suspect may be waiting or active.
    pub fn start_afresh(&mut self) {
        self.queues.clear();
    }

    /// Looks again at the suspects that a new reproducer with this signature may explain.
    pub fn reconsider(&mut self, signature: &Signature, catalogue: &Catalogue) {
        let queues = self.queues.iter_mut().filter(|(other, _)| other.matches(signature));
        let waiting: Vec<Waiting> = queues.flat_map(|(_, queue)| queue.take_all()).collect();
        waiting.into_iter().for_each(|it| self.add(it.suspect, catalogue));
    }

    /// Up to `most` suspects of at least this priority, unlike each other and those in `active`. A
    /// failure that is unseen comes even if there is no room, as it slows down all the others.
    pub fn take(
        &mut self,
        least: Priority,
        most: usize,
        active: &[&Case],
    ) -> Vec<(Suspect, Priority)> {
        let active: Vec<Features> = active.iter().map(|case| Features::of(&case.exprs)).collect();
        let mut taken = Vec::new();
        for suspect in self.first.drain(..) {
            self.queues.entry(suspect.case.signature.clone()).or_default().active += 1;
            taken.push((suspect, Priority::Fresh));
        }
        let (mut has_counted, favours_strangers) = (false, self.favours_strangers);
        loop {
            let is_full = taken.len() >= most;
            // Two of one failure would end each other's processes.
            let is_open = |signature: &Signature, queue: &Queue| match signature.failure() {
                Some(_) => queue.active == 0 && (!is_full || queue.effort == 0),
                None => !is_full,
            };
            if !self
                .queues
                .iter()
                .any(|(signature, queue)| is_open(signature, queue) && !queue.waiting.is_empty())
            {
                return taken;
            }
            if !std::mem::replace(&mut has_counted, true) {
                for it in self.queues.values_mut().flat_map(|queue| &mut queue.waiting) {
                    it.overlap =
                        active.iter().filter(|&&other| it.features.includes(other)).count();
                }
            }
            let open =
                self.queues.iter_mut().filter(|(signature, queue)| is_open(signature, queue));
            let best = open
                .filter_map(|(_, queue)| Some((queue.best(favours_strangers)?, queue)))
                .min_by_key(|(best, _)| *best);
            let Some((((Reverse(priority), ..), place), queue)) =
                best.filter(|(((it, ..), _), _)| it.0 >= least)
            else {
                return taken;
            };
            let chosen = queue.waiting.swap_remove(place);
            queue.nodes -= chosen.size;
            queue.taken += 1;
            queue.active += 1;
            for other in &mut queue.waiting {
                other.overlap += usize::from(other.features.includes(chosen.features));
            }
            taken.push((chosen.suspect, priority));
        }
    }

    /// Every suspect that was taken must be finished.
    pub fn finish(&mut self, signature: &Signature, effort: Effort) {
        const COSTLY: usize = 8;
        let Some(queue) = self.queues.get_mut(signature) else { return };
        queue.active -= 1;
        queue.dismissed += usize::from(matches!(effort, Effort::Dismissed { .. }));
        match effort {
            Effort::NewGroup => queue.effort = 0,
            Effort::Spent { costly } | Effort::Dismissed { costly } => {
                queue.effort += if costly { COSTLY } else { 1 }
            }
            Effort::HandedOn => {}
        }
    }

    pub fn take_to_mask(&mut self, most: usize) -> Vec<(Suspect, usize)> {
        let taken: Vec<_> = self.to_mask.drain(..most.min(self.to_mask.len())).collect();
        self.nodes_to_mask -= taken.iter().map(|(suspect, _)| suspect.case.size()).sum::<usize>();
        taken
    }

    pub fn has_backlog(&self) -> bool {
        let (mut count, mut nodes) = (self.to_mask.len(), self.nodes_to_mask);
        for queue in self.queues.values().filter(|queue| queue.effort < PROMISING_EFFORT) {
            (count, nodes) = (count + queue.waiting.len(), nodes + queue.nodes);
        }
        count > BACKLOG || nodes > BACKLOG_NODES
    }

    /// How many suspects wait that resemble no known reproducer, and how many have been taken so
    /// far.
    pub fn strangers_and_taken(&self) -> (usize, usize) {
        let strangers =
            |queue: &Queue| queue.waiting.iter().filter(|it| it.familiarity == 0).count();
        (self.queues.values().map(strangers).sum(), self.queues.values().map(|it| it.taken).sum())
    }

    /// Whether another suspect with this signature would be worth the time.
    pub fn is_promising(&self, signature: &Signature) -> bool {
        self.queues.get(signature).is_none_or(|queue| queue.effort < FRESH_EFFORT)
    }

    /// The suspects that no known pattern explains, least familiar first. Those whose like has
    /// mostly been dismissed are left out.
    pub fn take_leftovers(&mut self) -> Vec<Suspect> {
        let credible = self.queues.values_mut().filter(|queue| 2 * queue.dismissed <= queue.taken);
        let mut waiting: Vec<Waiting> = credible.flat_map(Queue::take_all).collect();
        waiting.sort_by_key(|it| (it.familiarity, it.size));
        self.first.drain(..).chain(waiting.into_iter().map(|it| it.suspect)).collect()
    }
}

/// The least goes first.
type Rank = (Reverse<Priority>, usize, usize);

impl Queue {
    fn priority(&self, familiarity: usize) -> Priority {
        match self.effort * if familiarity > 0 { FAMILIAR_FACTOR } else { 1 } {
            _ if self.taken == 0 => Priority::Unseen,
            ..FRESH_EFFORT => Priority::Fresh,
            FRESH_EFFORT..PROMISING_EFFORT => Priority::Promising,
            _ => Priority::Routine,
        }
    }

    fn best(&self, favours_strangers: bool) -> Option<(Rank, usize)> {
        let rank = |it: &Waiting| {
            let least = if favours_strangers && it.familiarity == 0 {
                Priority::Fresh
            } else {
                Priority::Routine
            };
            (
                Reverse(self.priority(it.familiarity).max(least)),
                it.familiarity + it.overlap,
                it.size,
            )
        };
        self.waiting.iter().map(rank).zip(0..).min()
    }

    fn take_all(&mut self) -> Vec<Waiting> {
        self.nodes = 0;
        std::mem::take(&mut self.waiting)
    }

    fn drop_routine(&mut self) {
        let mut waiting = self.take_all();
        waiting.sort_by_key(|it| (it.familiarity, it.size));
        let (mut routine, mut routine_nodes) = (0, 0);
        for it in waiting {
            if self.priority(it.familiarity) == Priority::Routine {
                (routine, routine_nodes) = (routine + 1, routine_nodes + it.size);
                if routine > MOST_ROUTINE || routine_nodes > BACKLOG_NODES / 4 {
                    continue;
                }
            }
            self.nodes += it.size;
            self.waiting.push(it);
        }
    }
}
