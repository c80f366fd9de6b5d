//! The faults found so far. A *form* is one shrunk case, and a *group* the forms that look like one
//! fault.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::features::Features;
use super::form::{Form, NewForm, Shape};
use crate::Shrinker;
use crate::diff::judge::Signature;
use crate::diff::reduce::case::Case;
use crate::diff::reduce::likeness::Likeness;
use crate::diff::reduce::pattern::{KnownPattern, KnownPatterns, Pattern};
use crate::expr::{Expr, Label};

/// Forms of one group that get a folder. Further ones are only counted.
const MOST_SAVED: usize = 4;

/// Each suspect is matched against them all.
const MOST_PATTERNS: usize = 1024;

#[derive(Default)]
pub(in crate::diff) struct Catalogue {
    forms: Vec<Form>,
    pub patterns: KnownPatterns,
    /// The unsteady targets of each flaky finding of an earlier run, which may not show when asked.
    expected_flaky: Vec<Vec<usize>>,
}

impl Catalogue {
    /// Whether the new form is worth a folder.
    pub fn wants(&self, new: &NewForm<'_>, shrinker: &Shrinker) -> bool {
        let form = Form::new(new);
        let groups = self.groups_of(&form, new.likeness, shrinker);
        let kin = || self.forms.iter().filter(|other| groups.contains(&other.group));
        // One suspect that is not shrunk is enough beside a form that is.
        let has_enough = matches!(form.shape, Shape::Unshrunk)
            && kin().any(|it| matches!(it.shape, Shape::Unshrunk))
            && kin().any(|it| matches!(it.shape, Shape::Single(_)));
        !(self.is_expected(new)
            || form.signature.is_excused()
            || self.likeness(&form, new.likeness).is_some_and(|likeness| likeness.is_variant)
            || has_enough
            || kin().any(|other| other.is_expected || other.makes_needless(&form))
            || kin().filter(|other| other.is_saved).count() >= MOST_SAVED)
    }

    /// Returns the number of its form, and whether that starts a group.
    pub fn add(&mut self, new: &NewForm<'_>, is_saved: bool, shrinker: &Shrinker) -> (usize, bool) {
        let (form, number) = (Form::new(new), self.forms.len());
        let groups = self.groups_of(&form, new.likeness, shrinker);
        let group = groups.iter().copied().min().unwrap_or(number);
        // A form that is like two groups shows them to be one.
        self.forms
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
                form: number,
                signature: form.signature.clone(),
                pattern,
                credit,
            });
        }
        self.forms.push(Form { group, is_saved, is_expected, ..form });
        (number, groups.is_empty())
    }

    /// The case's own pattern. Once a leaf fails under two families of operators, as in `+"-2"` and
    /// `"-2" * _`, that leaf is a pattern too: its other uses would only join the same group.
    fn patterns_of(&self, case: &Case, shrinker: &Shrinker) -> Vec<Arc<Pattern>> {
        let Some(own) = case.pattern.as_ref().filter(|_| self.patterns.len() < MOST_PATTERNS)
        else {
            return Vec::new();
        };
        let shared = |form: &Form| match &form.shape {
            Shape::Single(other)
                if form.signature.matches(&case.signature)
                    && own.has_operator_family()
                    && other.has_operator_family()
                    && !own.has_skeleton_of(other)
                    && !own.differs_in_one_operator(other) =>
            {
                own.telling_leaves_shared_with(other, shrinker)
            }
            _ => Vec::new(),
        };
        let leaves: BTreeSet<Label> = self.forms.iter().flat_map(shared).collect();
        let bare =
            |leaf| Pattern::exact(&Expr::from_labels(own.example().grammar(), [leaf])).into();
        std::iter::once(Arc::clone(own)).chain(leaves.into_iter().map(bare)).collect()
    }

    pub fn expect_flaky(&mut self, unsteady: Vec<usize>) {
        self.expected_flaky.push(unsteady);
    }

    fn is_expected(&self, new: &NewForm<'_>) -> bool {
        new.is_expected || new.case.rerun.is_some() && self.expected_flaky.contains(&new.unsteady)
    }

    /// Notes one more suspect that was traced to `form`.
    pub fn count(&mut self, form: usize) {
        self.forms[form].count += 1;
    }

    pub fn group_of(&self, form: usize) -> usize {
        self.forms[form].group
    }

    /// The suspects that were traced to a group.
    pub fn count_of(&self, group: usize) -> u64 {
        self.forms.iter().filter(|form| form.group == group).map(|form| form.count).sum()
    }

    /// The suspects that were traced to a group with a finding of an earlier run, and none of this.
    pub fn expected_count(&self) -> u64 {
        let has = |group, test: fn(&Form) -> bool| {
            self.forms.iter().any(|it| it.group == group && test(it))
        };
        let groups = (0..self.forms.len()).filter(|&it| self.forms[it].group == it);
        let expected =
            groups.filter(|&it| has(it, |form| form.is_expected) && !has(it, |form| form.is_saved));
        expected.map(|group| self.count_of(group)).sum()
    }

    /// How many forms a suspect has all the ingredients of.
    pub(super) fn familiarity(&self, signature: &Signature, features: Features) -> usize {
        self.forms.iter().filter(|form| form.is_resembled_by(signature, features)).count()
    }

    fn groups_of(
        &self,
        form: &Form,
        likeness: Option<Likeness>,
        shrinker: &Shrinker,
    ) -> Vec<usize> {
        if matches!(form.shape, Shape::Unshrunk) {
            return Vec::from_iter(self.guess_group(form));
        }
        let kin = self.forms.iter().filter(|other| other.is_kin_of(form, shrinker));
        let like = self.likeness(form, likeness).map(|likeness| &self.forms[likeness.form]);
        kin.chain(like).map(|other| other.group).collect()
    }

    /// The likeness, unless the symptoms speak against it.
    fn likeness(&self, form: &Form, likeness: Option<Likeness>) -> Option<Likeness> {
        likeness.filter(|likeness| {
            let other = &self.forms[likeness.form].symptom;
            !other.rules_out(&form.symptom)
                && (likeness.is_variant || other.agrees_with(&form.symptom))
        })
    }

    /// For an unshrunk form: the group that it most resembles, or else that of others like it.
    fn guess_group(&self, form: &Form) -> Option<usize> {
        let likeness = |other: &Form| {
            let has_ingredients = other.is_resembled_by(&form.signature, form.features);
            let has_message = other.signature.matches(&form.signature)
                && (other.symptom.shares_message(&form.symptom)
                    || other.symptom.is_one_double && form.symptom.is_one_double);
            (has_message, has_ingredients)
        };
        // The rest of a large expression can turn a wrong number into anything but a named error.
        let is_possible = |other: &&Form| {
            !matches!(other.shape, Shape::Unshrunk)
                && likeness(other) != (false, false)
                && (form.signature.names_one_fault() || other.symptom.has_errors_of(&form.symptom))
        };
        let nearest =
            self.forms.iter().filter(is_possible).max_by_key(|it| (likeness(it), it.count));
        let is_stranger = |it: &&Form| {
            matches!(self.forms[it.group].shape, Shape::Unshrunk)
                && it.signature.matches(&form.signature)
        };
        nearest.or_else(|| self.forms.iter().find(is_stranger)).map(|it| it.group)
    }
}
