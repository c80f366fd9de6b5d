//! Edits that change a subtree's sort.
//!
//! In C, `(long)a + 1L` should shrink to `a + 1L`, and that is another row of the entry `+`.

use super::Shrinker;
use crate::expr::{Expr, Label, Structure};
use crate::grammar::{OpId, Operator, SortId};

impl Shrinker {
    /// `expr` with `labels` in place of the subtree at `at`, and with each ancestor moved to the
    /// row of its entry that fits. `None` if there is no such row, or the root gets a sort it may
    /// not have.
    pub(super) fn graft(
        &self,
        expr: &Expr,
        structure: &Structure,
        at: usize,
        labels: Vec<Label>,
    ) -> Option<Expr> {
        let mut sort = self.grammar().op(labels.first()?.op).result;
        let mut grafted = expr.replaced(structure.subtree(at), labels);
        let mut changed = at;
        let mut ancestors = (0..at).rev().filter(|&node| structure.subtree(node).contains(&at));
        while sort != expr.sort_at(changed) {
            let Some(parent) = ancestors.next() else {
                return self.request.space.roots().contains(&sort).then_some(grafted);
            };
            let sort_of = |operand| if operand == changed { sort } else { expr.sort_at(operand) };
            let args: Vec<SortId> = structure.operands(parent).map(sort_of).collect();
            let row = self.row_taking(expr.operator_at(parent), &args)?;
            grafted.ops[parent] = row;
            (changed, sort) = (parent, self.grammar().op(row).result);
        }
        Some(grafted)
    }

    /// The row of the entry of `op` that takes `args`, with the same result if possible.
    fn row_taking(&self, op: &Operator, args: &[SortId]) -> Option<OpId> {
        let operators = self.request.space.operators();
        let rows = operators.filter(|(_, row)| row.args == args && row.entry == op.entry);
        rows.min_by_key(|(_, row)| row.result != op.result).map(|(id, _)| id)
    }
}
