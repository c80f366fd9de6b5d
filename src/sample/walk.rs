//! Builds a tree from a counting table, one decision at a time.

use crate::count::Table;
use crate::error::Error;
use crate::grammar::OpId;
use crate::options::{Extent, Request};
use crate::plan::Sizes;
use crate::wide::Wide;

/// Trees still to build: a sequence of sorts, with the amount and the depth that they have.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub sequence: usize,
    pub layer: usize,
    pub amount: usize,
}

/// An operator, and what is left to build below it.
pub(super) struct Root {
    pub op: OpId,
    pub arity: usize,
    /// The sequence of its operands, and their amount.
    pub operands: (usize, usize),
}

/// Makes the decisions. Each must be one that leads to a tree.
pub(super) trait Decide {
    /// For a task of one sort.
    fn operator(&mut self, task: Task) -> Root;
    /// The amount of the first half of a task of several.
    fn split(&mut self, task: Task) -> usize;
}

/// Replaces `ops` by a tree of `sort` and `size`, of which there must be one.
///
/// The processor often guesses its branches wrong, and loses the time until it knows better. So
/// each branch tests what is known first: a leaf is told by its amount, before its operator is.
#[inline]
pub(super) fn walk(
    table: &Table<Wide>,
    (sort, size): (usize, usize),
    decide: &mut impl Decide,
    pending: &mut Vec<Task>,
    ops: &mut Vec<OpId>,
) {
    let (rules, least) = (&table.rules, table.measure.least());
    ops.clear();
    let mut task = Task { sequence: sort, layer: table.top, amount: table.measure.amount(size) };
    let mut has_halves = false;
    loop {
        while has_halves {
            let ((left, right), amount) =
                (rules.sequences[task.sequence].halves, decide.split(task));
            pending.push(Task { sequence: right, amount: task.amount - amount, ..task });
            (task, has_halves) = (Task { sequence: left, amount, ..task }, left > rules.empty());
        }
        let Root { op, arity, operands: (sequence, amount) } = decide.operator(task);
        ops.push(op);
        (task, has_halves) = if task.amount > least {
            (Task { sequence, layer: task.layer.saturating_sub(1), amount }, arity > 1)
        } else if let Some(next) = pending.pop() {
            (next, next.sequence > rules.empty())
        } else {
            return;
        };
    }
}

/// The table for `request`, and the asked sizes that it has a tree of.
pub(super) fn tabulate(request: &Request) -> Result<(Table<Wide>, Sizes), Error> {
    let table: Table<Wide> = Table::new(request)?;
    let possible = |table: &Table<Wide>, size: usize| {
        request.space.roots().iter().any(|&root| !table.trees(root.into(), size).is_zero())
    };
    let sizes = Sizes::listed(request.extent.sizes().filter(|&size| possible(&table, size)));
    if sizes.len() > 0 {
        return Ok((table, sizes));
    }
    let Extent::Sizes(asked) = &request.extent else {
        return Err(Error::ImpossibleProfile { max_depth: request.binding_depth() });
    };

    let below = (0..*asked.start()).rev().find(|&size| possible(&table, size));
    drop(table);
    let widest = request.space.operators().map(|(_, op)| op.arity()).max().unwrap_or(0);
    let beyond = asked.end() + 1..=asked.end() + 64 + 2 * widest;
    let larger = Table::new(&Request { extent: Extent::Sizes(beyond.clone()), ..request.clone() });
    let above =
        larger.ok().and_then(|table| beyond.into_iter().find(|&size| possible(&table, size)));
    Err(request.impossible_size(below, above))
}
