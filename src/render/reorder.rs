//! Puts operands in the order that their templates write them, as in `{1} if {0} else {2}`.

use std::ops::Range;

use crate::expr::Expr;
use crate::grammar::OpId;
use crate::syntax::Layout;

#[derive(Clone)]
pub(super) struct Reorderer {
    /// For each operator, whether its template has its operands out of order.
    reorders: Vec<bool>,
    ends: Vec<u32>,
    operands: Vec<Range<u32>>,
    /// Runs of nodes that are still to be copied, the next one last.
    pending: Vec<Range<u32>>,
    /// Not well sorted, and so never seen outside the renderer.
    written: Expr,
}

impl Reorderer {
    pub fn new(layout: &Layout) -> Self {
        Self {
            reorders: layout.syntaxes.iter().map(|it| !it.template.order.is_sorted()).collect(),
            ends: Vec::new(),
            operands: Vec::new(),
            pending: Vec::new(),
            written: Expr::empty(&layout.grammar),
        }
    }

    #[inline]
    pub fn apply<'a>(&'a mut self, layout: &Layout, expr: &'a Expr) -> &'a Expr {
        let is_needed = layout.reorders && self.first_reordering(&expr.ops).is_some();
        if is_needed { self.reorder(layout, expr) } else { expr }
    }

    fn first_reordering(&self, ops: &[OpId]) -> Option<usize> {
        ops.iter().position(|&op| self.reorders[usize::from(op)])
    }

    /// Few nodes reorder their operands, so the runs between them are copied whole.
    #[inline(never)]
    fn reorder(&mut self, layout: &Layout, expr: &Expr) -> &Expr {
        expr.subtree_ends(&mut self.ends);
        self.written.clear();
        self.pending.push(0..expr.size() as u32);
        while let Some(run) = self.pending.pop() {
            let (start, end) = (run.start as usize, run.end as usize);
            let found = self.first_reordering(&expr.ops[start..end]).map(|at| start + at);
            self.written.extend_from(expr, start..found.map_or(end, |at| at + 1));
            let Some(at) = found else { continue };
            let order = &layout.syntax(expr.ops[at]).template.order;
            let operand = |start: u32| Some(start..*self.ends.get(start as usize)?);
            let operands = std::iter::successors(operand(at as u32 + 1), |it| operand(it.end));
            self.operands.clear();
            self.operands.extend(operands.take(order.len()));
            self.pending.extend(Some(self.ends[at]..run.end).filter(|rest| !rest.is_empty()));
            self.pending.extend(order.iter().rev().map(|&it| self.operands[it].clone()));
        }
        &self.written
    }
}
