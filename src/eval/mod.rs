//! The values of expressions.
//!
//! [`node_outcome`] is the one evaluator. `Expr::evaluate` applies it to a tree as it is.
//! [`Definer`] and the fuzz decoder's repair apply it while they change the tree: the first at
//! random, the second by a fixed rule.

mod define;
mod float;
mod mixed;
mod primitives;
#[cfg(test)]
mod tests;
mod value;
mod wide;

pub(crate) use define::{Definer, Scratch};
pub(crate) use mixed::cast;
pub(crate) use primitives::Outcome;
pub use value::{Scalar, Value};

use crate::error::Error;
use crate::expr::{Expr, InputValue, Label};
use crate::grammar::{Form, Literal, MixedOperation, Operator, Semantics, Space, ValueType};
use crate::options::Defined;

/// The outcome of one node, given its operands' values. `None` if the grammar does not say.
#[inline(always)]
fn node_outcome(op: &Operator, payload: u64, operands: [i128; 3]) -> Option<Outcome> {
    let value = match (op.semantics.as_ref()?, &op.literal) {
        (Semantics::Apply { primitive, working, result }, _) => {
            let outcome = primitives::apply(*primitive, working, &operands);
            return Some(Outcome { value: result.convert(outcome.value), ..outcome });
        }
        (Semantics::ApplyMixed(operation), _) => return Some(mixed::apply(operation, operands)),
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

impl Expr {
    /// The value, unless an evaluated operation is undefined or an entry has no `eval` or `value`.
    ///
    /// With inputs, it is that for their first list of values. A float or a `u128` is no [`Value`];
    /// [`values`](Self::values) has those.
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
        Value::new(self.value_in(0)?)
    }

    /// The value for each list of input values, or the only one if there is no input.
    ///
    /// ```
    /// use exprsmith::{Grammar, Parser};
    ///
    /// let expr = Parser::new(&Grammar::bundled("c-opt")?).parse("1.0f / -0.0f")?;
    /// assert_eq!(expr.values().unwrap()[0].to_f64(), Some(f64::NEG_INFINITY));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn values(&self) -> Option<Vec<Scalar>> {
        (0..self.lists()).map(|list| self.value_in(list)).collect()
    }

    /// Whether it has no undefined operation that `defined` rules out, in any list of input values.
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
        let mut stack = Vec::new();
        defined == Defined::Unchecked
            || (0..self.lists()).all(|list| self.is_defined_in(list, defined, &mut stack))
    }

    /// Whether what its program prints changes if the lowest bit of the value of node number `node`
    /// is flipped: that is, whether a miscompilation there would be seen. Overflow after the fault
    /// wraps.
    pub fn reveals_fault_at(&self, node: usize) -> bool {
        let shown = |fault| {
            let value = |list| {
                self.scalar(self.evaluate(
                    list,
                    Defined::Unchecked,
                    &mut Vec::new(),
                    |at, it| it ^ i128::from(fault == Some(at)),
                )?)
            };
            let values: Option<Vec<Scalar>> = (0..self.lists()).map(value).collect();
            let Results { each, overall } = Results::new(self.form_in_use(), &values?)?;
            Some(if self.form_in_use().reduce.is_some() { vec![overall] } else { each })
        };
        shown(None) != shown(Some(node))
    }

    pub(crate) fn is_defined_in(
        &self,
        list: usize,
        defined: Defined,
        stack: &mut Vec<Outcome>,
    ) -> bool {
        self.evaluate(list, defined, stack, |_, value| value).is_some_and(|outcome| outcome.defined)
    }

    /// The value of a leaf of this expression's grammar, in this expression's setting.
    #[inline]
    pub(crate) fn leaf_value(&self, leaf: Label, list: usize) -> Option<i128> {
        match self.setting.as_ref().and_then(|setting| setting.value(leaf, list)) {
            Some(InputValue::Known(value)) => Some(value),
            _ => leaf_value(self.grammar().op(leaf.op), leaf.payload),
        }
    }

    pub(crate) fn value_in(&self, list: usize) -> Option<Scalar> {
        let outcome =
            self.evaluate(list, Defined::WhereEvaluated, &mut Vec::new(), |_, value| value)?;
        self.scalar(outcome).filter(|_| outcome.defined)
    }

    fn scalar(&self, outcome: Outcome) -> Option<Scalar> {
        let value_type = self.grammar().sort(self.sort_at(0)).value_type?;
        Some(Scalar { raw: outcome.value, value_type })
    }

    /// `visit` gets each node and its value, and returns the value to go on with.
    pub(crate) fn evaluate(
        &self,
        list: usize,
        defined: Defined,
        stack: &mut Vec<Outcome>,
        mut visit: impl FnMut(usize, i128) -> i128,
    ) -> Option<Outcome> {
        let mut are_temporaries_defined = true;
        stack.clear();
        // Backwards, so a node's operands are on the stack, with the first on top.
        for at in (0..self.size()).rev() {
            let op = self.operator_at(at);
            let mut outcome = if op.arity() == 0 {
                Outcome { value: self.leaf_value(self.label(at), list)?, defined: true }
            } else {
                let mut operands = [Outcome { value: 0, defined: true }; 3];
                for operand in operands.iter_mut().take(op.arity()) {
                    *operand = stack.pop()?;
                }
                let outcome = subtree_outcome(op, 0, &operands, defined)?;
                // An operand that is written twice may be bound first, even where `op` is skipped.
                are_temporaries_defined &= op.doubled.iter().all(|&place| operands[place].defined);
                outcome
            };
            outcome.value = visit(at, outcome.value);
            stack.push(outcome);
        }
        stack.pop().map(|outcome| outcome.only_if(are_temporaries_defined))
    }
}

/// An expression's values as a form shows them.
pub(crate) struct Results {
    /// For each list, repeated up to the form's `length`.
    pub each: Vec<Scalar>,
    /// Their reduction, or else the first.
    pub overall: Scalar,
}

impl Results {
    /// `None` if there is no value.
    pub fn new(form: &Form, values: &[Scalar]) -> Option<Self> {
        let own = values.first()?.value_type;
        let value_type = form.eval_as.unwrap_or(own);
        let each = values.iter().cycle().take(form.length.unwrap_or(values.len()));
        let each: Vec<Scalar> = each
            .map(|it| Scalar { raw: cast(it.raw, own, value_type).value, value_type })
            .collect();
        let raw = each.iter().map(|it| it.raw).reduce(|total, next| {
            let Some(primitive) = form.reduce else { return total };
            let operation = MixedOperation {
                primitive,
                args: [value_type; 3],
                working: value_type,
                result: value_type,
            };
            mixed::apply(&operation, [total, next, 0]).value
        })?;
        Some(Self { each, overall: Scalar { raw, value_type } })
    }
}
