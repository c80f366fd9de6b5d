//! The values of expressions.
//!
//! [`subtree_outcome`] is the one rule for a node. `Expr::evaluate` applies it to a tree as it is.
//! [`Definer`] and the fuzz decoder's repair have loops of their own, as they change the tree on
//! the way: the first at random, the second by a fixed rule.

mod define;
mod primitives;
#[cfg(test)]
mod tests;

use std::fmt;

pub(crate) use define::{Definer, Scratch};
pub(crate) use primitives::Outcome;

use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::{Literal, Operator, Semantics, Space, ValueType};
use crate::options::Defined;

/// The value of an expression. `Display` prints it in decimal, or as `true` or `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    integer: i128,
    value_type: ValueType,
}

impl Value {
    /// The value as a number; 1 or 0 for a `bool`.
    pub fn to_i128(self) -> i128 {
        self.integer
    }

    /// The truth, if the type is `bool`.
    pub fn to_bool(self) -> Option<bool> {
        self.value_type.is_bool().then_some(self.integer != 0)
    }

    /// The two's-complement bits, and how many there are.
    pub(crate) fn bits(self) -> (u64, u32) {
        (self.value_type.low_bits(self.integer), self.value_type.bits())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_bool() {
            Some(truth) => truth.fmt(f),
            None => self.integer.fmt(f),
        }
    }
}

/// The outcome of one node, given its operands' values. `None` if the grammar does not say.
#[inline(always)]
fn node_outcome(op: &Operator, payload: u64, operands: [i128; 3]) -> Option<Outcome> {
    let value = match (op.semantics.as_ref()?, &op.literal) {
        (Semantics::Apply { primitive, working, result }, _) => {
            let outcome = primitives::apply(*primitive, working, &operands);
            return Some(Outcome { value: result.convert(outcome.value), ..outcome });
        }
        (Semantics::Constants(values), _) => values[payload as usize],
        (Semantics::Integer, Some(Literal::Range(range))) => range.integer(payload),
        (Semantics::Integer, _) => return None,
    };
    Some(Outcome { value, defined: true })
}

/// The value of a leaf, if the grammar gives one.
#[inline(always)]
pub(crate) fn leaf_value(op: &Operator, payload: u64) -> Option<i128> {
    node_outcome(op, payload, [0; 3]).map(|outcome| outcome.value)
}

/// The outcome of a subtree, given those of its operands. It is defined if its root is, and so is
/// each operand that `defined` does not excuse.
#[inline(always)]
pub(crate) fn subtree_outcome(
    op: &Operator,
    payload: u64,
    operands: &[Outcome; 3],
    defined: Defined,
) -> Option<Outcome> {
    let mut outcome = node_outcome(op, payload, operands.map(|operand| operand.value))?;
    let is_excused = |at: usize| excused_operand(op, operands[0].value, defined) == Some(at);
    outcome.defined &= (0..operands.len()).all(|at| operands[at].defined || is_excused(at));
    Some(outcome)
}

/// The operand of `op` that may be undefined as it is not evaluated, given the value of the first.
#[inline]
pub(crate) fn excused_operand(op: &Operator, first: i128, defined: Defined) -> Option<usize> {
    match (defined, &op.semantics) {
        (Defined::WhereEvaluated, Some(Semantics::Apply { primitive, .. })) => {
            primitives::skipped_operand(*primitive, first)
        }
        _ => None,
    }
}

/// Fails, with their names, if entries in use have no value.
pub(crate) fn require_values(space: &Space) -> Result<(), Error> {
    let lacking = space.operators().filter(|(_, op)| op.semantics.is_none());
    let mut entries: Vec<String> = lacking.map(|(_, op)| op.entry.clone()).collect();
    entries.dedup();
    if entries.is_empty() { Ok(()) } else { Err(Error::MissingValues(entries)) }
}

impl Expr {
    /// The value, unless an evaluated operation is undefined or an entry has no `eval` or `value`.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse(
    ///     "sorts.int = 'i8'\n[operators]\n'*' = { arity = 2, eval = 'mul' }\n'10' = 0",
    /// )?;
    /// let value = |size| -> Result<_, exprsmith::Error> {
    ///     Ok(Generator::new(&grammar, &Options::new().size(size))?.get(0)?.value())
    /// };
    /// assert_eq!(value(3)?.map(|value| value.to_i128()), Some(100));
    /// assert_eq!(value(5)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn value(&self) -> Option<Value> {
        let outcome = self.evaluate(Defined::WhereEvaluated, None)?;
        let value_type = self.grammar().sort(self.sort_at(0)).value_type?;
        outcome.defined.then_some(Value { integer: outcome.value, value_type })
    }

    /// Whether it has no undefined operation that `defined` rules out.
    ///
    /// ```
    /// use exprsmith::{Defined, ExprBuilder, Grammar};
    ///
    /// let grammar = Grammar::parse(
    ///     "sorts.int = 'i32'
    ///     [operators]
    ///     '&&' = { arity = 2, eval = 'logical_and' }
    ///     '/' = { arity = 2, eval = 'div' }
    ///     '0' = 0",
    /// )?;
    /// let mut builder = ExprBuilder::new(&grammar);
    /// builder.operator("&&")?.operator("0")?.operator("/")?.operator("0")?.operator("0")?;
    /// let expr = builder.finish()?;
    /// assert!(expr.is_defined(Defined::WhereEvaluated) && !expr.is_defined(Defined::Everywhere));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_defined(&self, defined: Defined) -> bool {
        defined == Defined::Unchecked
            || self.evaluate(defined, None).is_some_and(|outcome| outcome.defined)
    }

    /// Whether the value changes if the lowest bit of the value of node number `node` is flipped:
    /// that is, whether a miscompilation there would be seen. Overflow after the fault wraps.
    pub fn reveals_fault_at(&self, node: usize) -> bool {
        let value = |fault| self.evaluate(Defined::Unchecked, fault).map(|outcome| outcome.value);
        value(None) != value(Some(node))
    }

    fn evaluate(&self, defined: Defined, fault: Option<usize>) -> Option<Outcome> {
        // Backwards, so a node's operands are on the stack, with the first on top.
        let mut stack: Vec<Outcome> = Vec::new();
        for at in (0..self.size()).rev() {
            let op = self.operator_at(at);
            let mut operands = [Outcome { value: 0, defined: true }; 3];
            for operand in operands.iter_mut().take(op.arity()) {
                *operand = stack.pop()?;
            }
            let mut outcome = subtree_outcome(op, self.label(at).payload, &operands, defined)?;
            outcome.value ^= i128::from(fault == Some(at));
            stack.push(outcome);
        }
        stack.pop()
    }
}
