//! The faults found so far. A *reproducer* is one shrunk case, and a *group* the reproducers that
//! look like one fault.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::features::Features;
use super::reproducer::{NewReproducer, Reproducer, Shape};
use crate::Shrinker;
use crate::diff::judge::{Signature, Unsteady};
use crate::diff::reduce::case::Case;
use crate::diff::reduce::likeness::Likeness;
use crate::diff::reduce::pattern::{KnownPattern, KnownPatterns, Pattern};
use crate::expr::{Expr, Label};

/// Reproducers of one group that get a folder. Further ones are only counted.
const MOST_SAVED: usize = 4;

/// Each suspect is matched against them all.
const MOST_PATTERNS: usize = 1024;

#[derive(Default)]
pub(in crate::diff) struct Catalogue {
    reproducers: Vec<Reproducer>,
    pub patterns: KnownPatterns,
    /// The unsteady targets of each flaky finding of an earlier run, which may not show when asked.
    expected_flaky: Vec<Vec<Unsteady>>,
}

impl Catalogue {
    /// Whether the new reproducer is worth a folder.
    pub fn wants(&self, new: &NewReproducer<'_>, shrinker: &Shrinker) -> bool {
        let reproducer = Reproducer::new(new);
        let groups = self.groups_of(&reproducer, new.likeness, shrinker);
        let kin = || self.reproducers.iter().filter(|other| groups.contains(&other.group));
        // One suspect that is not shrunk is enough beside a reproducer that is.
        let has_enough = matches!(reproducer.shape, Shape::Unshrunk)
            && kin().any(|it| matches!(it.shape, Shape::Unshrunk))
            && kin().any(|it| matches!(it.shape, Shape::Single(_)));
        !(self.is_expected(new)
            || reproducer.signature.is_excused()
            || self.likeness(&reproducer, new.likeness).is_some_and(|likeness| likeness.is_variant)
            || has_enough
            || kin().any(|other| other.is_expected || other.makes_needless(&reproducer))
            || kin().filter(|other| other.is_saved).count() >= MOST_SAVED)
    }

    /// Returns the number of its reproducer, and whether that starts a group.
    pub fn add(
        &mut self,
        new: &NewReproducer<'_>,
        is_saved: bool,
        shrinker: &Shrinker,
    ) -> (usize, bool) {
        let (reproducer, number) = (Reproducer::new(new), self.reproducers.len());
        let groups = self.groups_of(&reproducer, new.likeness, shrinker);
        let group = groups.iter().copied().min().unwrap_or(number);
        // A reproducer that is like two groups shows them to be one.
        self.reproducers
            .iter_mut()
            .filter(|it| groups.contains(&it.group))
            .for_each(|it| it.group = group);
        let is_expected = self.is_expected(new);
        let patterns = self.patterns_of(new.case, shrinker);
        if patterns.is_empty() && !is_saved && !is_expected && group != number {
            return (group, false);
        }
        for pattern in patterns {
            // A flaky case does not always fail, nor does a bare leaf, so they predict nothing.
            let is_own = new.case.pattern.as_ref().is_some_and(|own| Arc::ptr_eq(own, &pattern));
            let credit = i64::from(is_own && new.case.rerun.is_none());
            self.patterns.push(KnownPattern {
                reproducer: number,
                signature: reproducer.signature.clone(),
                pattern,
                credit,
            });
        }
        self.reproducers.push(Reproducer { group, is_saved, is_expected, ..reproducer });
        (number, groups.is_empty())
    }

    /// The case's own pattern. Once a leaf fails under two families of operators, as in `+"-2"` and
    /// `"-2" * _`, that leaf is a pattern too: its other uses would only join the same group.
    fn patterns_of(&self, case: &Case, shrinker: &Shrinker) -> Vec<Arc<Pattern>> {
        let Some(own) = case.pattern.as_ref().filter(|_| self.patterns.len() < MOST_PATTERNS)
        else {
            return Vec::new();
        };
        let shared = |reproducer: &Reproducer| match &reproducer.shape {
            Shape::Single(other)
                if reproducer.signature.matches(&case.signature)
                    && own.has_operator_family()
                    && other.has_operator_family()
                    && !own.has_skeleton_of(other)
                    && !own.differs_in_one_operator(other) =>
            {
                own.telling_leaves_shared_with(other, shrinker)
            }
            _ => Vec::new(),
        };
        let leaves: BTreeSet<Label> = self.reproducers.iter().flat_map(shared).collect();
        let bare =
            |leaf| Pattern::exact(&Expr::from_labels(own.example().grammar(), [leaf])).into();
        std::iter::once(Arc::clone(own)).chain(leaves.into_iter().map(bare)).collect()
    }

    pub fn expect_flaky(&mut self, unsteady: Vec<Unsteady>) {
        self.expected_flaky.push(unsteady);
    }

    fn is_expected(&self, new: &NewReproducer<'_>) -> bool {
        new.is_expected || new.case.rerun.is_some() && self.expected_flaky.contains(&new.unsteady)
    }

    /// Notes one more suspect that was traced to `reproducer`.
    pub fn count(&mut self, reproducer: usize) {
        self.reproducers[reproducer].count += 1;
    }

    pub fn group_of(&self, reproducer: usize) -> usize {
        self.reproducers[reproducer].group
    }

    /// The suspects that were traced to a group.
    pub fn count_of(&self, group: usize) -> u64 {
        self.reproducers
            .iter()
            .filter(|reproducer| reproducer.group == group)
            .map(|reproducer| reproducer.count)
            .sum()
    }

    /// The suspects that were traced to a group with a finding of an earlier run, and none of this.
    pub fn expected_count(&self) -> u64 {
        let has = |group, test: fn(&Reproducer) -> bool| {
            self.reproducers.iter().any(|it| it.group == group && test(it))
        };
        let groups = (0..self.reproducers.len()).filter(|&it| self.reproducers[it].group == it);
        let expected = groups.filter(|&it| {
            has(it, |reproducer| reproducer.is_expected)
                && !has(it, |reproducer| reproducer.is_saved)
        });
        expected.map(|group| self.count_of(group)).sum()
    }

    /// How many reproducers a suspect has all the ingredients of.
    pub(super) fn familiarity(&self, signature: &Signature, features: Features) -> usize {
        self.reproducers
            .iter()
            .filter(|reproducer| reproducer.is_resembled_by(signature, features))
            .count()
    }

    fn groups_of(
        &self,
        reproducer: &Reproducer,
        likeness: Option<Likeness>,
        shrinker: &Shrinker,
    ) -> Vec<usize> {
        if matches!(reproducer.shape, Shape::Unshrunk) {
            return Vec::from_iter(self.guess_group(reproducer));
        }
        let kin = self.reproducers.iter().filter(|other| other.is_kin_of(reproducer, shrinker));
        let like = self
            .likeness(reproducer, likeness)
            .map(|likeness| &self.reproducers[likeness.reproducer]);
        kin.chain(like).map(|other| other.group).collect()
    }

    /// The likeness, unless the symptoms speak against it.
    fn likeness(&self, reproducer: &Reproducer, likeness: Option<Likeness>) -> Option<Likeness> {
        likeness.filter(|likeness| {
            let other = &self.reproducers[likeness.reproducer].symptom;
            !other.rules_out(&reproducer.symptom)
                && (likeness.is_variant || other.agrees_with(&reproducer.symptom))
        })
    }

    /// For an unshrunk reproducer: the group that it most resembles, or else that of others like
    /// it.
    fn guess_group(&self, reproducer: &Reproducer) -> Option<usize> {
        let likeness = |other: &Reproducer| {
            let has_ingredients = other.is_resembled_by(&reproducer.signature, reproducer.features);
            let has_message = other.signature.matches(&reproducer.signature)
                && (other.symptom.shares_message(&reproducer.symptom)
                    || other.symptom.is_one_double && reproducer.symptom.is_one_double);
            (has_message, has_ingredients)
        };
        // The rest of a large expression can turn a wrong number into anything but a named error.
        let is_possible = |other: &&Reproducer| {
            !matches!(other.shape, Shape::Unshrunk)
                && likeness(other) != (false, false)
                && (reproducer.signature.names_one_fault()
                    || other.symptom.has_errors_of(&reproducer.symptom))
        };
        let nearest =
            self.reproducers.iter().filter(is_possible).max_by_key(|it| (likeness(it), it.count));
        let is_stranger = |it: &&Reproducer| {
            matches!(self.reproducers[it.group].shape, Shape::Unshrunk)
                && it.signature.matches(&reproducer.signature)
        };
        nearest.or_else(|| self.reproducers.iter().find(is_stranger)).map(|it| it.group)
    }
}
