//! The expressions in a program, with the values that its variables have at the time.

use std::ops::Range;
use std::slice;

use super::control::terms_of;
use super::{Interpreter, Stop, Visitor};
use crate::eval::define::Environment;
use crate::eval::memory::converted;
use crate::eval::terms::{self, Context};
use crate::eval::{Outcome, excused_operand, node_outcome, with_operands};
use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, OPERANDS, TermKind, ValueType};
use crate::options::Defined;
use crate::value::Scalar;

const UNDEFINED: Outcome = Outcome { value: 0, defined: false };

impl Environment for Interpreter {
    #[inline]
    fn leaf(&self, expr: &Expr, at: usize, label: Label) -> Option<i128> {
        Some(self.outcome(expr.grammar(), at, label, [0; 3])?.value)
    }

    #[inline]
    fn outcome(
        &self,
        grammar: &Grammar,
        at: usize,
        label: Label,
        operands: [i128; 3],
    ) -> Option<Outcome> {
        let op = grammar.op(label.op);
        if let Some(input) = &op.input {
            let value = self.variables.value(at, input.ids[label.payload as usize]);
            let value = value.and_then(|it| converted(it, grammar.sort(op.result).value_type?));
            return Some(value.map_or(UNDEFINED, |it| Outcome::defined(it.raw)));
        }
        let Some(composition) = op.composition() else {
            return node_outcome(op, label.payload, operands);
        };
        let variables = Some((&self.variables, at));
        terms::outcome(
            composition.terms(label.payload),
            Context { operands: &operands, variables, result: None },
        )
    }
}

impl Interpreter {
    /// The values of the first three subtrees in `terms`, which are of the statement `node`.
    pub(super) fn values(
        &mut self,
        expr: &Expr,
        node: usize,
        terms: Range<usize>,
        visit: &mut impl Visitor,
    ) -> Result<[Scalar; 3], Stop> {
        self.compute(expr, node, terms, visit)?;
        let (stack, none) = (&mut self.stack, Scalar { raw: 0, value_type: ValueType::BOOL });
        Ok(std::array::from_fn(|_| stack.pop().map_or(none, |it| it.scalar)))
    }

    /// Leaves the values of the subtrees in `terms` on the stack.
    pub(super) fn compute(
        &mut self,
        expr: &Expr,
        node: usize,
        terms: Range<usize>,
        visit: &mut impl Visitor,
    ) -> Result<(), Stop> {
        let (terms, mut operands) = (&terms_of(expr, node)[terms], [None; OPERANDS.len()]);
        let undefined = Stop::Undefined { node, statement: node };
        for term in terms {
            if let TermKind::Operand(place, _) = term.kind
                && operands[place].is_none()
            {
                let root = self.structure.operands(node).nth(place).ok_or(undefined)?;
                operands[place] = Some(self.evaluate(expr, root, node, visit)?);
            }
        }
        let (operands, stack) = (operands.map(Option::unwrap_or_default), &mut self.stack);
        let variables = Some((&self.variables, node));
        terms::compute(
            terms,
            Context { operands: &operands, variables, result: self.control.registers.result },
            stack,
        );
        let is_excused = self.defined == Defined::Unchecked;
        if is_excused || stack.iter().all(|it| it.defined) { Ok(()) } else { Err(undefined) }
    }

    /// The value of the expression at `root`, which is an operand of `statement`.
    pub(super) fn evaluate(
        &mut self,
        expr: &Expr,
        root: usize,
        statement: usize,
        visit: &mut impl Visitor,
    ) -> Result<i128, Stop> {
        if !std::mem::replace(&mut self.has_run[root], true) {
            return Err(Stop::First(root));
        }
        for at in self.structure.subtree(root).rev() {
            self.outcomes[at] = self.subtree_outcome(expr, at);
            visit(at, slice::from_mut(&mut self.outcomes[at]));
        }
        if self.outcomes[root].defined || self.defined == Defined::Unchecked {
            return Ok(self.outcomes[root].value);
        }
        let culprit = |&at: &usize| {
            let first = self.outcomes.get(at + 1)?.value;
            let excused = excused_operand(expr.operator_at(at), first, self.defined);
            let mut operands = self.operands(expr, at).zip(0..);
            operands
                .find(|&(it, place)| !self.outcomes[it].defined && Some(place) != excused)
                .map(|(operand, _)| operand)
        };
        let node = std::iter::successors(Some(root), culprit).last().unwrap_or(root);
        Err(Stop::Undefined { node, statement })
    }

    /// During a repair, a leaf may still have nodes below it.
    #[inline]
    fn operands(&self, expr: &Expr, at: usize) -> impl Iterator<Item = usize> {
        self.structure.operands(at).take(expr.grammar().arity(expr.ops[at]))
    }

    /// Its operands have their outcomes.
    #[inline]
    fn subtree_outcome(&self, expr: &Expr, at: usize) -> Outcome {
        let mut operands = [Outcome::defined(0); 3];
        for (outcome, operand) in operands.iter_mut().zip(self.operands(expr, at)) {
            *outcome = self.outcomes[operand];
        }
        let own = self.outcome(expr.grammar(), at, expr.label(at), operands.map(|it| it.value));
        with_operands(expr.operator_at(at), own.unwrap_or(UNDEFINED), &operands, self.defined)
    }

    /// A compiler works out a part that has no variable even if it never runs, and may refuse it.
    /// From here on, a node has a defined outcome only if it is such a part.
    pub(super) fn check_constants(&mut self, expr: &Expr) -> Result<(), Stop> {
        while let Some(at) = self.unchecked.checked_sub(1) {
            let op = expr.operator_at(at);
            let is_constant = !op.is_statement()
                && op.uses.is_empty()
                && self.operands(expr, at).all(|operand| self.outcomes[operand].defined);
            self.outcomes[at] =
                if is_constant { self.subtree_outcome(expr, at) } else { UNDEFINED };
            if is_constant && !self.outcomes[at].defined {
                return Err(Stop::Undefined { node: at, statement: at });
            }
            self.unchecked = at;
        }
        Ok(())
    }
}
