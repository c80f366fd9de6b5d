//! Which disagreement to shrink next.
//!
//! Finding one takes microseconds and shrinking one takes dozens of processes, so a frequent fault
//! must not be shrunk every time. Each shrunk form is a [`Lesson`]. Its *marks* are the traits that
//! it shares with most of the expressions it came from, and a suspect that has them waits.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::traits::Traits;
use super::verdict::{Hearing, Signature};
use crate::diff::Kind;
use crate::diff::target::Response;

const MOST_SUSPECTS: usize = 1024;
const MOST_LESSONS: usize = 256;

/// Suspects of a signature to examine with nothing new, before the rest are routine.
const PATIENCE: usize = 32;

/// The same, where each costs a time-out or hundreds of processes.
const COSTLY_PATIENCE: usize = 3;

/// A suspect that matches no lesson gets this many times the patience.
const UNFAMILIAR_FACTOR: usize = 8;

/// Examinations of a signature that set its suspects back as far as one matching lesson does.
const TURN: usize = 16;

/// Times that a hang must shrink to one form, before expressions with its marks are skipped.
const HANGS_TO_AVOID: usize = 2;

/// Something that went wrong in a batch, and has not been looked at alone.
pub(super) struct Suspect {
    pub signature: Signature,
    pub size: usize,
    pub traits: Traits,
    pub evidence: Evidence,
}

pub(super) enum Evidence {
    Expression {
        index: u64,
        hearing: Hearing,
        /// For each target, the indices that shared the process.
        pieces: Vec<RangeInclusive<u64>>,
        /// The indices of the batch that every target answered.
        answered: Arc<[u64]>,
    },
    /// A target fails on these together, and on no part that was tried.
    Program { indices: Vec<u64>, target: usize, response: Response },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Promise {
    /// Its like has given nothing new for a while.
    Routine,
    Promising,
    /// Nothing with its signature has been examined.
    Unseen,
}

#[derive(Default)]
pub(super) struct Triage {
    /// Each with the number of examined suspects that it resembles.
    waiting: Vec<(Suspect, usize)>,
    records: BTreeMap<Signature, Record>,
}

/// What came of the suspects of one signature.
#[derive(Default)]
struct Record {
    examined: usize,
    /// Examined since the last new group of findings.
    fruitless: usize,
    lessons: Vec<Lesson>,
}

struct Lesson {
    shrunk: Traits,
    suspects: usize,
    /// For each trait of `shrunk`, how many of the suspects had it.
    support: Vec<usize>,
    marks: Traits,
}

impl Triage {
    /// When too many wait, the least promising are dropped.
    pub fn add(&mut self, suspect: Suspect) {
        let record = self.records.entry(suspect.signature.clone()).or_default();
        let familiarity = record.familiarity(&suspect.traits);
        self.waiting.push((suspect, familiarity));
        if self.waiting.len() > MOST_SUSPECTS {
            let records = &self.records;
            self.waiting.sort_by_cached_key(|(it, known)| records[&it.signature].rank(it, *known));
            self.waiting.truncate(MOST_SUSPECTS / 2);
        }
    }

    /// The best suspect, if it has at least this promise.
    pub fn take(&mut self, least: Promise) -> Option<Suspect> {
        let ranks =
            self.waiting.iter().map(|(it, known)| self.records[&it.signature].rank(it, *known));
        let (rank, place) = ranks.zip(0..).min()?;
        if rank.0.0 < least {
            return None;
        }
        let (suspect, _) = self.waiting.swap_remove(place);
        self.records.get_mut(&suspect.signature)?.examined += 1;
        Some(suspect)
    }

    /// Notes what came of `suspect`. `shrunk` has the traits of its form, if that is one expression.
    pub fn learn(&mut self, suspect: &Suspect, shrunk: Option<Traits>, is_new_group: bool) {
        let Some(record) = self.records.get_mut(&suspect.signature) else { return };
        record.fruitless = if is_new_group { 0 } else { record.fruitless + 1 };
        let Some(shrunk) = shrunk else { return };
        record.learn(&suspect.traits, shrunk);
        for (other, familiarity) in &mut self.waiting {
            if other.signature == suspect.signature {
                *familiarity = record.familiarity(&other.traits);
            }
        }
    }

    /// The marks of known hangs, which are too costly to meet again and again.
    pub fn marks_to_avoid(&self) -> Vec<Traits> {
        let hangs = self.records.iter().filter(|(signature, _)| signature.kind == Kind::Timeout);
        let lessons = hangs.flat_map(|(_, record)| &record.lessons);
        lessons.filter(|it| it.suspects >= HANGS_TO_AVOID).map(|it| it.marks.clone()).collect()
    }
}

impl Record {
    /// The least goes first.
    fn rank(&self, suspect: &Suspect, familiarity: usize) -> (Reverse<Promise>, usize, usize) {
        let patience = match (&suspect.evidence, suspect.signature.kind) {
            (Evidence::Program { .. }, _) | (_, Kind::Timeout) => COSTLY_PATIENCE,
            _ if familiarity == 0 && !self.lessons.is_empty() => PATIENCE * UNFAMILIAR_FACTOR,
            _ => PATIENCE,
        };
        let promise = match self.examined {
            0 => Promise::Unseen,
            _ if self.fruitless < patience => Promise::Promising,
            _ => Promise::Routine,
        };
        (Reverse(promise), familiarity + self.examined / TURN, suspect.size)
    }

    fn familiarity(&self, traits: &Traits) -> usize {
        let matching = self.lessons.iter().filter(|lesson| traits.matches(&lesson.marks));
        matching.map(|lesson| lesson.suspects).sum()
    }

    fn learn(&mut self, original: &Traits, shrunk: Traits) {
        let place = self.lessons.iter().take_while(|lesson| lesson.shrunk != shrunk).count();
        if place == self.lessons.len() && place < MOST_LESSONS {
            let support = shrunk.iter().map(|_| 0).collect();
            self.lessons.push(Lesson { shrunk, suspects: 0, support, marks: Traits::default() });
        }
        let Some(lesson) = self.lessons.get_mut(place) else { return };
        lesson.suspects += 1;
        for (one, support) in lesson.shrunk.iter().zip(&mut lesson.support) {
            *support += usize::from(original.has(one));
        }
        let traits = lesson.shrunk.iter().zip(&lesson.support);
        let usual = traits.filter(|(_, support)| 2 * **support > lesson.suspects);
        lesson.marks = usual.map(|(one, _)| one).collect();
    }
}
