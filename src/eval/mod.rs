//! The values of expressions and programs.
//!
//! [`node_outcome`] is the one evaluator. [`tree`] applies it to a tree as it is.
//! [`Definer`] and the fuzz decoder's repair apply it while they change the tree: the first at
//! random, the second by a fixed rule. [`program`] runs statements, and applies it to the
//! expressions in them.

mod define;
mod float;
mod memory;
mod mixed;
mod primitives;
mod program;
mod relabel;
mod results;
mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod variables;
mod wide;

pub(crate) use define::{Definer, FirstList, Scratch};
pub(crate) use mixed::cast;
pub(crate) use primitives::Outcome;
pub(crate) use program::RepairScratch;
pub(crate) use results::Results;

use crate::error::Error;
use crate::grammar::{Literal, Operator, Semantics, Space, ValueType};
use crate::options::Defined;

/// The outcome of one node, given its operands' values. `None` if the grammar does not say.
#[inline(always)]
fn node_outcome(op: &Operator, payload: u64, operands: [i128; 3]) -> Option<Outcome> {
    let value = match (op.semantics.as_ref()?, &op.literal) {
        (Semantics::Apply { primitive, working, result }, _) => {
            let outcome =
                primitives::apply(*primitive, working, operands[0], operands[1], operands[2]);
            return Some(Outcome { value: result.convert(outcome.value), ..outcome });
        }
        (Semantics::ApplyMixed(operation), _) => return Some(mixed::apply(operation, operands)),
        (Semantics::Composed(composition), _) => {
            // With no program round it, what needs a variable is undefined.
            let context = terms::Context { operands: &operands, ..Default::default() };
            return terms::outcome(composition.terms(payload), context);
        }
        (Semantics::Constants(values), _) => values[payload as usize],
        (Semantics::Integer(own), Some(Literal::Range(range))) if own.is_float() => {
            own.of_integer(range.integer(payload))?
        }
        (Semantics::Integer(_), Some(Literal::Range(range))) => range.integer(payload),
        (Semantics::Integer(_), _) => return None,
    };
    Some(Outcome { value, defined: true })
}

/// The value of a leaf, if the grammar gives one. An input has its default.
#[inline(always)]
pub(crate) fn leaf_value(op: &Operator, payload: u64) -> Option<i128> {
    node_outcome(op, payload, [0; 3]).filter(|it| it.defined).map(|it| it.value)
}

/// The outcome of a subtree, given those of its operands.
#[inline(always)]
pub(crate) fn subtree_outcome(
    op: &Operator,
    payload: u64,
    operands: &[Outcome; 3],
    defined: Defined,
) -> Option<Outcome> {
    let [first, second, third] = operands;
    let root = node_outcome(op, payload, [first.value, second.value, third.value])?;
    Some(with_operands(op, root, operands, defined))
}

/// A subtree is defined if its `root` is, and so is each operand that `defined` does not excuse.
#[inline(always)]
fn with_operands(
    op: &Operator,
    mut root: Outcome,
    [first, second, third]: &[Outcome; 3],
    defined: Defined,
) -> Outcome {
    let excused = excused_operand(op, first.value, defined);
    // Not `&&`, whose branches would be unpredictable.
    root.defined &= first.defined
        & (second.defined | (excused == Some(1)))
        & (third.defined | (excused == Some(2)));
    root
}

/// The operand of `op` that may be undefined as it is not evaluated, given the value of the first.
#[inline]
pub(crate) fn excused_operand(op: &Operator, first: i128, defined: Defined) -> Option<usize> {
    match (defined, &op.semantics) {
        (Defined::WhereEvaluated, Some(Semantics::Apply { primitive, .. })) => {
            primitives::skipped_operand(*primitive, first)
        }
        (Defined::WhereEvaluated, Some(Semantics::ApplyMixed(operation))) => {
            let truth = cast(first, operation.args[0], ValueType::BOOL).value;
            primitives::skipped_operand(operation.primitive, truth)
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
