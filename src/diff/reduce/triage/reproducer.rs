//! One shrunk case, and whether it looks like the same fault as another.

use std::sync::Arc;

use super::features::Features;
use crate::Shrinker;
use crate::diff::Kind;
use crate::diff::judge::{Signature, Symptom, Unsteady};
use crate::diff::reduce::case::{Case, FEW};
use crate::diff::reduce::likeness::Likeness;
use crate::diff::reduce::pattern::Pattern;

/// A case on its way into the catalogue.
pub(in crate::diff) struct NewReproducer<'a> {
    pub case: &'a Case,
    pub text: String,
    pub symptom: Symptom,
    pub likeness: Option<Likeness>,
    /// For a flaky case, the targets that changed their response.
    pub unsteady: Vec<Unsteady>,
    /// It comes from `--known`.
    pub is_expected: bool,
}

pub(super) struct Reproducer {
    pub signature: Signature,
    pub shape: Shape,
    pub text: String,
    pub symptom: Symptom,
    pub features: Features,
    /// The number of the first reproducer of its group.
    pub group: usize,
    /// The suspects that were traced to it.
    pub count: u64,
    pub is_saved: bool,
    pub is_expected: bool,
}

pub(super) enum Shape {
    Single(Arc<Pattern>),
    /// The entries of the operators, or nothing if there are too many expressions to shrink.
    Several(Vec<String>),
    /// These targets are unsteady. An expression says little about why.
    Flaky(Vec<Unsteady>),
    Unshrunk,
}

impl Reproducer {
    pub fn new(new: &NewReproducer<'_>) -> Self {
        let case = new.case;
        let operators = case.exprs.iter().flat_map(|expr| expr.nodes()).map(|node| node.operator());
        let shape = match &case.pattern {
            _ if case.kind() == Kind::Flaky => Shape::Flaky(new.unsteady.clone()),
            Some(pattern) => Shape::Single(Arc::clone(pattern)),
            None if !case.is_shrunk => Shape::Unshrunk,
            None if case.exprs.len() > FEW => Shape::Several(Vec::new()),
            None => Shape::Several(
                operators.filter(|op| op.arity() > 0).map(|op| op.entry().into()).collect(),
            ),
        };
        let features = match (&case.pattern, &shape) {
            (Some(pattern), _) => {
                Features::default().with(pattern.example().grammar(), pattern.needed())
            }
            // Any suspect with its signature may be another of these.
            (None, Shape::Several(_) | Shape::Flaky(_)) => Features::default(),
            _ => Features::of(&case.exprs),
        };
        Self {
            signature: case.signature.clone(),
            shape,
            text: new.text.clone(),
            symptom: new.symptom.clone(),
            features,
            group: 0,
            count: 0,
            is_saved: false,
            is_expected: false,
        }
    }

    pub fn is_resembled_by(&self, signature: &Signature, features: Features) -> bool {
        !matches!(self.shape, Shape::Unshrunk)
            && self.signature.matches(signature)
            && (signature.names_one_fault() || features.includes(self.features))
    }

    /// Whether `other`, of the same group, would tell nothing beside this.
    pub fn makes_needless(&self, other: &Self) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Single(own), Shape::Single(others)) if others.restates(own) => self.is_saved,
            // A suspect like these would not fail alone.
            (Shape::Several(_) | Shape::Flaky(_), Shape::Unshrunk) => true,
            _ => self.text == other.text,
        }
    }

    pub fn is_kin_of(&self, other: &Self, shrinker: &Shrinker) -> bool {
        let is_alike = self.signature.matches(&other.signature);
        match (&self.shape, &other.shape) {
            (Shape::Flaky(own), Shape::Flaky(others)) => own == others,
            (Shape::Flaky(_), _) | (_, Shape::Flaky(_)) => false,
            _ if self.signature.is_excused() != other.signature.is_excused() => false,
            // Two trees can have one text, as `-1` has, and two targets can fail on one tree.
            _ if self.text == other.text => self.signature.kind() == other.signature.kind(),
            _ if !is_alike || self.signature.names_one_fault() => is_alike,
            (Shape::Several(own), Shape::Several(others)) => own == others,
            _ if self.symptom.rules_out(&other.symptom) => false,
            (Shape::Single(own), Shape::Single(others)) => {
                let is_close = own.has_skeleton_of(others)
                    || own.differs_in_one_operator(others)
                    || own.shares_a_nesting_with(others);
                let blames_leaf = own.has_operator_family() || others.has_operator_family();
                // Any operator can give such a value, so they tell two faults apart only if the
                // operands do not matter.
                let blames_value = |reproducer: &Self, pattern: &Pattern| {
                    reproducer.symptom.is_one_double
                        && pattern.example().size() > 1
                        && pattern.holes().next().is_none()
                };
                // Shrinking has tried the plainest form, so any other is part of the cause.
                let [own_form, others_form] = [own, others].map(|it| it.example().setting().form);
                own_form > 0
                    && own_form == others_form
                    && self.symptom.shares_message(&other.symptom)
                    || blames_value(self, own) && blames_value(other, others)
                    || blames_leaf && !own.telling_leaves_shared_with(others, shrinker).is_empty()
                    || is_close && self.symptom.agrees_with(&other.symptom)
                    || own.shares_a_part_with(others) && self.symptom.shares_message(&other.symptom)
            }
            _ => false,
        }
    }
}
