//! The faults found so far. A *reproducer* is one shrunk case, and a *group* the reproducers that
//! are taken for one fault.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::pattern::{Feature, KnownPattern, KnownPatterns, Pattern};
use super::reproducer::Reproducer;
use crate::diff::judge::Unsteady;
use crate::grammar::Space;

/// Reproducers of one group that get a folder, and that are remembered.
const MOST_SAVED: usize = 4;
const MOST_REMEMBERED: usize = 64;

/// A group of so many reproducers is likely to have no end of them, and gets wide patterns.
const WIDENING: usize = 3;

#[derive(Default)]
pub(in crate::diff) struct Catalogue {
    pub reproducers: Vec<Reproducer>,
    pub patterns: KnownPatterns,
    /// The unsteady targets of each flaky finding of an earlier run, which may not show when asked.
    pub known_flaky: Vec<Vec<Unsteady>>,
}

impl Catalogue {
    pub fn members(&self, group: usize) -> impl Iterator<Item = &Reproducer> + Clone {
        self.reproducers.iter().filter(move |it| it.group == group)
    }

    /// Whether the new reproducer is worth a folder.
    pub fn wants(&self, new: &Reproducer, space: &Space) -> bool {
        let groups = self.groups_of(new, space);
        let group = || groups.iter().flat_map(|&group| self.members(group));
        let saved = || group().filter(|it| it.is_saved);
        let has_room = match new.is_leftover {
            // A later run knows a group only by its findings, so they have to span it.
            false => {
                saved().count() < MOST_SAVED || !saved().any(|it| it.key.is_same_fault(&new.key))
            }
            true if group().all(|it| it.is_leftover) => saved().count() < MOST_SAVED,
            true => saved().all(|it| it.diagnosis.is_some()),
        };
        has_room
            && !(self.is_known(new) || new.is_ignored || new.key.signature.is_excused())
            && self.original_of(new).is_none()
            && !group().any(|other| other.excuses_its_group() || other.text == new.text)
            && !saved().any(|other| other.pattern() == new.pattern())
    }

    /// Returns the number that its suspects are counted under, and whether a pattern is new.
    pub fn add(&mut self, mut new: Reproducer, space: &Space) -> (usize, bool) {
        let (groups, number) = (self.groups_of(&new, space), self.reproducers.len());
        let group = groups.first().copied().unwrap_or(number);
        // A reproducer that is like two groups shows them to be one.
        let members = self.reproducers.iter_mut().filter(|it| groups.contains(&it.group));
        let size = members.map(|member| member.group = group).count() + 1;
        if size > MOST_REMEMBERED && !new.is_saved && !new.is_known {
            return (group, false);
        }
        (new.group, new.is_known) = (group, self.is_known(&new));
        new.is_variant = self.original_of(&new).is_some();
        let mut patterns = Vec::from_iter(new.diagnosis.iter().map(|it| KnownPattern {
            reproducer: number,
            signature: new.key.signature.clone(),
            pattern: Arc::clone(&it.pattern),
            is_wide: false,
            // A flaky case does not always fail, so it predicts nothing.
            credit: new.key.unsteady.is_empty().into(),
        }));
        self.reproducers.push(new);
        // One feature alone covers much, so one reproducer's word for it is not enough.
        let is_confirmed = |own: &BTreeSet<Feature>| {
            let agreeing = self.members(group).filter(|it| it.key.needs.features == *own);
            own.len() != 1 || agreeing.count() > 1
        };
        let is_widened = |it: &Reproducer| {
            size >= WIDENING
                && it.group == group
                && !it.is_variant
                && is_confirmed(&it.key.needs.features)
        };
        let widened = (0..).zip(&self.reproducers).filter(|(_, it)| is_widened(it));
        patterns.extend(widened.map(|(reproducer, it)| KnownPattern {
            reproducer,
            signature: it.key.signature.clone(),
            pattern: Pattern::of_features(it.key.needs.features.clone(), space).into(),
            is_wide: true,
            credit: 0,
        }));
        let count = patterns
            .into_iter()
            .map(|it| self.patterns.insert(it))
            .filter(|&is_new| is_new)
            .count();
        (number, count > 0)
    }

    fn is_known(&self, new: &Reproducer) -> bool {
        new.is_known || !new.key.unsteady.is_empty() && self.known_flaky.contains(&new.key.unsteady)
    }

    /// The reproducer that this one is a variant of.
    fn original_of(&self, new: &Reproducer) -> Option<&Reproducer> {
        let (mut variants, exact) =
            (new.diagnosis.iter().flat_map(|it| &it.variants), self.patterns.exact());
        let known = variants.find_map(|expr| exact.find(&new.key.signature, expr))?;
        Some(&self.reproducers[known.reproducer])
    }

    fn groups_of(&self, new: &Reproducer, space: &Space) -> BTreeSet<usize> {
        let is_alike = |other: &&Reproducer| {
            let [own, others] = [new, other].map(|it| &it.key.signature);
            // Two trees can have one text, as `-1` has, and two targets can fail on one tree.
            let is_one_text = new.text == other.text && own.kind() == others.kind();
            own.is_excused() == others.is_excused()
                && (is_one_text || new.key.is_same_fault(&other.key))
        };
        // What is not shrunk may be any fault whose features it has.
        let may_be = |other: &&Reproducer| {
            other.key.signature.matches(&new.key.signature)
                && other.key.message == new.key.message
                && new.exprs.iter().any(|it| {
                    Pattern::of_features(other.key.needs.features.clone(), space).is_in(it)
                })
        };
        // An earlier run saved its findings because other faults of their group are like them.
        let mut all = self.reproducers.iter().filter(|it| !it.is_variant || it.is_known);
        match self.original_of(new) {
            Some(original) => [original.group].into(),
            None if new.is_leftover => all.find(may_be).map(|it| it.group).into_iter().collect(),
            None => all.filter(is_alike).map(|it| it.group).collect(),
        }
    }

    /// Each target that lacks a feature, with that feature.
    pub fn unsupported(&self) -> impl Iterator<Item = (usize, Feature)> {
        self.patterns.iter().filter(|known| known.credit > 0).filter_map(|known| {
            let diagnosis = self.reproducers[known.reproducer].diagnosis.as_ref()?;
            let feature = diagnosis.features.first().filter(|_| diagnosis.is_unsupported)?;
            Some((known.signature.failure()?.target, *feature))
        })
    }
}
