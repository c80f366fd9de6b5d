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

/// Makes the decisions. Each must be one that leads to a tree.
pub(super) trait Decide {
    /// The operator at the root of a task of one sort, and the amount left for its operands.
    fn operator(&mut self, task: Task) -> (OpId, usize);
    /// The amount of the first half of a task, whose halves have the rows `left` and `right`.
    fn split(&mut self, task: Task, left: &[Wide], right: &[Wide]) -> usize;
}

/// Replaces `ops` by a tree of `sort` and `size`, of which there must be one.
#[inline]
pub(super) fn walk(
    table: &Table<Wide>,
    (sort, size): (usize, usize),
    decide: &mut impl Decide,
    pending: &mut Vec<Task>,
    ops: &mut Vec<OpId>,
) {
    let rules = &table.rules;
    ops.clear();
    let mut task = Task { sequence: sort, layer: table.top, amount: table.measure.amount(size) };
    loop {
        while let Some((left, right)) = rules.sequences[task.sequence].halves {
            let row = |half: usize| table.row(task.layer, rules.sequences[half].row);
            let amount = decide.split(task, row(left), row(right));
            pending.push(Task { sequence: right, amount: task.amount - amount, ..task });
            task = Task { sequence: left, amount, ..task };
        }
        let (op, amount) = decide.operator(task);
        ops.push(op);
        let sequence = rules.operands[usize::from(op)];
        if sequence != rules.empty() {
            task = Task { sequence, layer: task.layer.saturating_sub(1), amount };
        } else if let Some(next) = pending.pop() {
            task = next;
        } else {
            return;
        }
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
