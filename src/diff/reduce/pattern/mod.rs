//! An expression with parts left open, which stands for all the inputs that show one fault.

mod fillers;
mod kinship;
mod known;
mod text;

pub(in crate::diff) use fillers::Fillers;
pub(in crate::diff) use known::{KnownPattern, KnownPatterns};

use crate::expr::{Expr, Label, Structure};
use crate::grammar::OpId;

/// What may stand at one node of the example.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::diff) enum Matcher {
    /// A *hole*: any subtree.
    Any,
    /// Nearly any subtree, but not these leaves.
    AnyBut(Vec<Label>),
    /// Any integer of this `range`, or any name of this input.
    AnyValue(OpId),
    /// One of these leaves or operators. The first is the example's.
    OneOf(Vec<Label>),
}

impl Matcher {
    fn is_free(&self) -> bool {
        matches!(self, Self::Any | Self::AnyBut(_))
    }
}

pub(in crate::diff) struct Pattern {
    example: Expr,
    /// One for each node of the example.
    parts: Vec<Matcher>,
}

impl Pattern {
    /// It matches only the example, with any names for its inputs.
    pub fn exact(example: &Expr) -> Self {
        let parts =
            example.labels(0..example.size()).map(|label| match example.grammar().op(label.op) {
                op if op.is_input() => Matcher::AnyValue(label.op),
                _ => Matcher::OneOf(vec![label]),
            });
        Self { example: example.clone(), parts: parts.collect() }
    }

    pub fn example(&self) -> &Expr {
        &self.example
    }

    pub fn set(&mut self, at: usize, part: Matcher) {
        self.parts[at] = part;
    }

    pub fn holes(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|&at| self.parts[at] == Matcher::Any)
    }

    /// The labels of the example that are part of the cause.
    pub fn needed(&self) -> impl Iterator<Item = Label> {
        (0..self.parts.len())
            .filter(|&at| !self.parts[at].is_free())
            .map(|at| self.example.label(at))
    }

    pub fn needed_nodes(&self) -> usize {
        self.needed().count()
    }

    /// Whether the subtree of `expr` at `root` matches.
    fn matches_at(&self, expr: &Expr, structure: &Structure, root: usize) -> bool {
        let step = |at: usize, part: &Matcher| {
            let label = expr.label(at);
            match part {
                Matcher::Any => Some(structure.subtree(at).end),
                Matcher::AnyBut(leaves) => {
                    (!leaves.contains(&label)).then(|| structure.subtree(at).end)
                }
                Matcher::AnyValue(op) => (label.op == *op).then_some(at + 1),
                Matcher::OneOf(labels) => labels.contains(&label).then_some(at + 1),
            }
        };
        // A hole at the root says nothing of other sorts.
        let fits = !self.parts[0].is_free() || expr.sort_at(root) == self.example.sort_at(0);
        fits && self.parts.iter().try_fold(root, step).is_some()
    }
}
