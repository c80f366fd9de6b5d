//! One case in the catalogue, and whether it is taken for the same fault as another.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::case::{Case, FEW};
use super::diagnosis::Diagnosis;
use super::job::Tools;
use super::pattern::Feature;
use crate::diff::fault::{Fault, Needs};
use crate::diff::judge::{Signature, Unsteady};
use crate::{Expr, Grammar};

pub(in crate::diff) struct Reproducer {
    pub key: Key,
    /// Of several expressions, only the one whose line differs.
    pub exprs: Vec<Expr>,
    pub text: String,
    pub diagnosis: Option<Arc<Diagnosis>>,
    /// It is neither shrunk nor flaky, as the run ended first.
    pub is_leftover: bool,
    /// It comes from `--known`.
    pub is_known: bool,
    pub is_ignored: bool,
    /// It is an earlier reproducer again, with a computed value or a further statement.
    pub is_variant: bool,
    pub is_saved: bool,
    /// The number of the first reproducer of its group.
    pub group: usize,
    /// The suspects that were traced to it.
    pub count: u64,
}

/// What reproducers are grouped by.
#[derive(Clone)]
pub(in crate::diff) struct Key {
    pub signature: Signature,
    /// For a flaky fault, the targets that changed their response.
    pub unsteady: Vec<Unsteady>,
    /// The error that a target names.
    pub message: Option<String>,
    pub needs: Needs<Feature>,
}

impl Reproducer {
    pub fn new(case: &Case, text: String, tools: Tools<'_>) -> Self {
        let (judge, signature) = (tools.judge, case.signature.clone());
        let operators = case.exprs.iter().flat_map(Expr::nodes).map(|node| node.operator());
        let telling =
            operators.filter(|op| op.arity() > 0 && !op.is_sequence() && !op.is_scaffolding());
        let entries = telling.map(|op| Feature::Entry(op.entry_id));
        let features = match &case.diagnosis {
            _ if signature.names_one_fault() => BTreeSet::new(),
            Some(diagnosis) => diagnosis.features.clone(),
            None => entries.filter(|_| case.is_shrunk && case.exprs.len() <= FEW).collect(),
        };
        let unsteady =
            case.rerun.iter().flat_map(|again| judge.unsteadiness(&case.responses, again));
        let message = judge.message(&signature, &case.responses);
        let grammar = tools.shrinker.space().grammar();
        let operators = features
            .iter()
            .filter(|it| matches!(it, Feature::Entry(op) if grammar.arity(*op) > 0))
            .count();
        let substitutes = case.diagnosis.iter().flat_map(|it| it.substitutes.clone()).collect();
        let contexts = case.diagnosis.iter().flat_map(|it| it.contexts.clone()).collect();
        let variants = case.diagnosis.iter().flat_map(|it| &it.variants);
        Self {
            is_ignored: tools.ignored.covers(&signature, case.exprs.iter().chain(variants)),
            key: Key {
                signature,
                unsteady: unsteady.collect(),
                message,
                needs: Needs { features, operators, substitutes, contexts },
            },
            exprs: match case.differs(judge) {
                Some(member) => vec![case.exprs[member].clone()],
                None => case.exprs.clone(),
            },
            text,
            diagnosis: case.diagnosis.clone(),
            is_leftover: !case.is_shrunk && case.rerun.is_none(),
            is_known: false,
            is_variant: false,
            is_saved: false,
            group: 0,
            count: 0,
        }
    }

    /// A pattern cannot list all the shapes that a fault of several operators takes. One operator
    /// may well have two faults, so there only the pattern counts.
    pub fn excuses_its_group(&self) -> bool {
        self.is_known || self.is_ignored && self.key.needs.operators > 1
    }

    /// `None` if the run ended before it knew what the fault needs.
    pub fn fault(&self, grammar: &Grammar) -> Option<Fault> {
        let Key { signature, unsteady, message, needs } = &self.key;
        let names = |features: &BTreeSet<Feature>| {
            let kept = features.iter().filter(|_| unsteady.is_empty());
            kept.map(|it| it.name(grammar)).map(|(kind, name)| format!("{kind} {name}")).collect()
        };
        let [features, substitutes, contexts] =
            [&needs.features, &needs.substitutes, &needs.contexts].map(names);
        (!self.is_leftover || signature.names_one_fault()).then(|| Fault {
            symptom: match unsteady.is_empty() {
                true => signature.to_string(),
                false => Vec::from_iter(unsteady.iter().map(Unsteady::to_string)).join("; "),
            },
            message: message.clone().filter(|_| unsteady.is_empty()),
            needs: Needs { features, operators: needs.operators, substitutes, contexts },
        })
    }

    /// Its pattern as text, or else its own.
    pub fn pattern(&self) -> &str {
        self.diagnosis.as_ref().map_or(&self.text, |it| &it.texts[0])
    }
}

impl Key {
    pub fn is_same_fault(&self, other: &Self) -> bool {
        if !self.unsteady.is_empty() || !other.unsteady.is_empty() {
            return self.unsteady == other.unsteady;
        }
        self.signature.matches(&other.signature)
            && self.message == other.message
            && self.needs.are_alike(&other.needs, self.message.is_some())
    }

    /// From 0 to 1: the Jaccard index, with the signature and the message as two more features.
    pub fn similarity(&self, other: &Self) -> f64 {
        let symptoms = usize::from(self.signature.matches(&other.signature))
            + usize::from(self.message == other.message);
        let (own, others) = (&self.needs.features, &other.needs.features);
        let shared = own.intersection(others).count() + symptoms;
        shared as f64 / (own.len() + others.len() + 4 - shared) as f64
    }
}
