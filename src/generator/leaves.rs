//! Which leaves of a sampled tree are inputs, and which inputs.

use crate::choice::Choice;
use crate::expr::{Expr, Label};
use crate::frozen::{CHAIN_ODDS, EXCEPTION_ODDS};
use crate::grammar::{Grammar, OpId, Operator, SortId, Space};
use crate::random::Stream;
use crate::sample::draw_label;
use crate::wide::Wide;

pub(super) struct Leaves {
    /// The most names that one input entry has.
    names: usize,
    inputs: BySort,
    pub constants: BySort,
}

/// Some of the leaves, by weight.
pub(super) struct BySort(Vec<Choice<OpId>>);

impl BySort {
    pub fn new(space: &Space, is_wanted: fn(&Operator) -> bool) -> Self {
        let mut leaves = vec![Vec::new(); space.grammar().sorts().len()];
        for (id, op) in space.operators().filter(|(_, op)| is_wanted(op)) {
            leaves[usize::from(op.result)].push((id, Wide::new(space.weight(id))));
        }
        Self(leaves.into_iter().map(Choice::new).collect())
    }

    pub fn draw(&self, grammar: &Grammar, sort: SortId, stream: &mut Stream) -> Option<Label> {
        let leaves = &self.0[usize::from(sort)];
        (!leaves.items().is_empty()).then(|| draw_label(grammar, leaves.draw(stream), stream))
    }

    /// Puts one at `at`, if its sort has any.
    fn redraw(&self, expr: &mut Expr, at: usize, stream: &mut Stream) {
        if let Some(label) = self.draw(expr.grammar(), expr.sort_at(at), stream) {
            expr.set_label(at, label);
        }
    }
}

impl Leaves {
    pub fn new(space: &Space) -> Self {
        let names = space.operators().filter_map(|(_, op)| Some(op.input.as_ref()?.names.len()));
        Self {
            names: names.max().unwrap_or(0),
            inputs: BySort::new(space, Operator::is_input),
            constants: BySort::new(space, Operator::is_constant),
        }
    }

    pub fn has_inputs(&self) -> bool {
        self.names > 0
    }

    /// Each step aims at what rewrite rules look for.
    pub fn place_inputs(&self, expr: &mut Expr, stream: &mut Stream) {
        let few = 1 + stream.index(self.names).max(stream.index(self.names)) as u64;
        let is_chain = stream.below(CHAIN_ODDS) == 0;
        let breaks_rule = |stream: &mut Stream| stream.below(EXCEPTION_ODDS) == 0;
        // Chains of constants, as in `(a * 3 + 1) / 2`: the next step puts the `a` back.
        for at in (0..expr.size()).filter(|_| is_chain) {
            if expr.operator_at(at).is_input() && !breaks_rule(stream) {
                self.constants.redraw(expr, at, stream);
            }
        }
        for at in 0..expr.size() {
            // `2 * 3` would fold at once.
            let operands = at + 1..at + 1 + expr.operator_at(at).arity();
            let is_constant = |operand: usize| expr.operator_at(operand).is_constant();
            if !operands.is_empty() && operands.clone().all(is_constant) && !breaks_rule(stream) {
                self.inputs.redraw(expr, operands.start + stream.index(operands.len()), stream);
            }
            let Some(names) = expr.operator_at(at).input.as_ref().map(|it| it.names.len() as u64)
            else {
                continue;
            };
            // With few names, the same variable often recurs. But `a - a` too would fold at once.
            expr.payloads[at] %= few;
            let is_second = at >= 2 && expr.operator_at(at - 2).arity() == 2;
            if is_second && expr.label(at) == expr.label(at - 1) && !breaks_rule(stream) {
                expr.payloads[at] = (expr.payloads[at] + 1) % names.min(few.max(2));
            }
        }
    }
}
