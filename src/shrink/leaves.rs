//! Which leaf is simpler than which: a constant than one that names a variable, then the one with
//! the shorter text, then the earlier text.

use crate::expr::Label;
use crate::grammar::{Grammar, IntegerRange, Literal, SortId, Space};

/// Values of a `range` that count as leaves in their own right.
const RANGE_VALUES: usize = 3;

/// The leaves that may be brought into a tree.
pub(super) struct Leaves {
    grammar: Grammar,
    /// Simplest first, and within a sort no text twice.
    ranked: Vec<Label>,
}

impl Leaves {
    pub fn new(space: &Space) -> Self {
        let grammar = space.grammar().clone();
        let mut ranked = Vec::new();
        for (op, leaf) in space.operators().filter(|(_, op)| op.arity() == 0) {
            let mut payloads = leaf.literal.as_ref().map_or(vec![0], Literal::notable);
            if let Some(Literal::Range(_)) = leaf.literal {
                payloads.truncate(RANGE_VALUES);
            }
            ranked.extend(payloads.into_iter().map(|payload| Label { op, payload }));
        }
        let key = |&leaf: &Label| (complexity(&grammar, leaf), grammar.op(leaf.op).result);
        ranked.sort_by_cached_key(key);
        ranked.dedup_by_key(|leaf| key(leaf));
        Self { grammar, ranked }
    }

    /// Of any sort, simplest first.
    pub fn all(&self) -> impl Iterator<Item = Label> {
        self.ranked.iter().copied()
    }

    /// Simplest first.
    pub fn of_sort(&self, sort: SortId) -> impl Iterator<Item = Label> {
        self.all().filter(move |leaf| self.grammar.op(leaf.op).result == sort)
    }

    /// Those of `leaves` that are simpler than `bound`, simplest first.
    pub fn simpler_than(&self, bound: Label, mut leaves: Vec<Label>) -> Vec<Label> {
        let bound = complexity(&self.grammar, bound);
        leaves.retain(|&leaf| complexity(&self.grammar, leaf) < bound);
        leaves.sort_by_cached_key(|&leaf| complexity(&self.grammar, leaf));
        leaves
    }
}

fn complexity(grammar: &Grammar, leaf: Label) -> (bool, usize, String) {
    let op = grammar.op(leaf.op);
    let text = op.text(leaf.payload);
    (op.is_input() || !op.uses.is_empty(), text.len(), text)
}

/// The constant leaves of `sort` whose known value is `value`.
pub(super) fn with_value(space: &Space, sort: SortId, value: i128) -> impl Iterator<Item = Label> {
    let of_sort = space.operators().filter(move |(_, op)| op.result == sort);
    of_sort.filter_map(move |(id, op)| Some(Label { op: id, payload: op.payload_for(value)? }))
}

/// Payloads nearer to zero: the boundary values on the way, and perhaps the steps of a binary
/// search.
pub(super) fn smaller_integers(
    range: &IntegerRange,
    payload: u64,
    searches: bool,
) -> impl Iterator<Item = u64> {
    let value = range.integer(payload);
    let distance = value - 0.clamp(range.low, range.high);
    let boundaries = range.boundaries.iter().map(|&payload| range.integer(payload));
    boundaries
        .filter(move |boundary| boundary.signum() == value.signum())
        .chain(
            (0..=64)
                .filter(move |_| searches)
                .map(move |halvings| value - distance / (1 << halvings)),
        )
        .filter(move |smaller| smaller.abs() < value.abs())
        .chain([value.abs()])
        .filter_map(|smaller| range.payload(smaller))
}
