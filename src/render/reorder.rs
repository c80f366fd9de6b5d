//! Puts operands in the order that their templates write them, as in `{1} if {0} else {2}`.

use crate::expr::Expr;
use crate::syntax::Layout;

#[derive(Clone)]
pub(super) struct Reorderer {
    ends: Vec<u32>,
    operands: Vec<u32>,
    pending: Vec<u32>,
    /// Not well sorted, and so never seen outside the renderer.
    written: Expr,
}

impl Reorderer {
    pub fn new(layout: &Layout) -> Self {
        let written = Expr::empty(&layout.grammar);
        Self { ends: Vec::new(), operands: Vec::new(), pending: Vec::new(), written }
    }

    #[inline]
    pub fn apply<'a>(&'a mut self, layout: &Layout, expr: &'a Expr) -> &'a Expr {
        if layout.reorders { self.reorder(layout, expr) } else { expr }
    }

    #[inline(never)]
    fn reorder(&mut self, layout: &Layout, expr: &Expr) -> &Expr {
        expr.subtree_ends(&mut self.ends);
        self.written.clear();
        self.pending.push(0);
        while let Some(at) = self.pending.pop() {
            let label = expr.label(at as usize);
            self.written.push(label);
            let order = &layout.syntax(label.op).template.order;
            let next = |&operand: &u32| self.ends.get(operand as usize).copied();
            self.operands.clear();
            self.operands.extend(std::iter::successors(Some(at + 1), next).take(order.len()));
            self.pending.extend(order.iter().rev().map(|&operand| self.operands[operand]));
        }
        &self.written
    }
}
