//! Putting a tree together from names, with every step checked.

use std::fmt;

use super::{Expr, Label, Scopes};
use crate::grammar::{Grammar, Literal, OpId, Operator, SortId, suggest};
use crate::limits;

/// Why nodes do not make an expression. `node` counts from 0, in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// No operator has this [name](Operator::name).
    #[error("node {node}: the grammar has no operator `{name}`; {help}")]
    #[non_exhaustive]
    UnknownOperator {
        /// Where.
        node: usize,
        /// The name given.
        name: String,
        /// The closest name, or the choices.
        help: String,
    },

    /// A literal has no value or one outside its entry, or another operator has a value.
    #[error("node {node}: `{name}` takes {expected}")]
    #[non_exhaustive]
    InvalidValue {
        /// Where.
        node: usize,
        /// The operator.
        name: String,
        /// What it takes.
        expected: String,
    },

    /// An operand has another sort than its place asks for.
    #[error("node {node}: `{name}` gives the sort `{found}`, and its place takes `{expected}`")]
    #[non_exhaustive]
    WrongSort {
        /// Where.
        node: usize,
        /// The operator.
        name: String,
        /// The sort of its result.
        found: String,
        /// The sort of its place.
        expected: String,
    },

    /// A node comes after the last operand.
    #[error("node {node}: the expression is complete already")]
    #[non_exhaustive]
    Surplus {
        /// Where.
        node: usize,
    },

    /// The nodes end before the expression does.
    #[error("the expression is not complete; subtrees still to come: {missing}")]
    #[non_exhaustive]
    Incomplete {
        /// The subtrees that are lacking.
        missing: usize,
    },

    /// A statement stands where its `inside` or `outside` does not allow it.
    #[error("node {node}: `{name}` {rule}")]
    #[non_exhaustive]
    Misplaced {
        /// Where.
        node: usize,
        /// The operator.
        name: String,
        /// Where it may stand.
        rule: String,
    },

    /// A subtree belongs to another grammar than the builder.
    #[error("the subtree belongs to another grammar")]
    OtherGrammar,

    /// The size would be over [`limits::SIZE`].
    #[error("an expression has at most {} nodes", limits::SIZE)]
    SizeOverLimit,

    /// A stored form, temporary or input value does not fit the grammar.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidSetting {
        /// What does not.
        reason: String,
    },
}

/// Builds an [`Expr`] in prefix order: each operator, and then its operands from first to last.
///
/// Names, values and sorts are checked at each step, and a step that fails changes nothing. The
/// root may have any sort. Weights, definedness and the bounds on depth and nesting play no part.
///
/// ```
/// use exprsmith::{ExprBuilder, Grammar};
///
/// let grammar = Grammar::parse("[operators]\n'+' = 2\nx = 0\nn = { range = [0, 9] }")?;
/// let mut builder = ExprBuilder::new(&grammar);
/// builder.operator("+")?.operator("x")?;
/// assert!(builder.literal("n", 10).is_err());
/// builder.literal("n", 7)?;
/// let sum = builder.finish()?;
///
/// let mut builder = ExprBuilder::new(&grammar);
/// builder.operator("+")?.subtree(&sum)?.subtree(&sum)?;
/// assert_eq!(builder.finish()?.to_string(), "(x + 7) + (x + 7)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExprBuilder {
    expr: Expr,
    /// Each operator that lacks operands, innermost last, and how many it has. Not one item for
    /// each operand, as a few wide operators would then take much memory.
    open: Vec<(OpId, u16)>,
}

impl ExprBuilder {
    /// A builder with no node yet.
    pub fn new(grammar: &Grammar) -> Self {
        Self { expr: Expr::empty(grammar), open: Vec::new() }
    }

    /// Adds an operator, or a leaf that is not a literal, by its [name](Operator::name).
    pub fn operator(&mut self, name: &str) -> Result<&mut Self, BuildError> {
        self.named(name, None)
    }

    /// Adds a literal: an integer of its `range`, or one of its `values` as it is printed.
    pub fn literal(
        &mut self,
        name: &str,
        value: impl fmt::Display,
    ) -> Result<&mut Self, BuildError> {
        self.named(name, Some(&value.to_string()))
    }

    /// Adds a whole expression as the next operand, without its setting.
    pub fn subtree(&mut self, expr: &Expr) -> Result<&mut Self, BuildError> {
        if expr.grammar() != self.expr.grammar() {
            return Err(BuildError::OtherGrammar);
        }
        self.take_place(expr.ops[0], expr.size())?;
        expr.labels(0..expr.size()).for_each(|label| self.expr.push(label));
        Ok(self)
    }

    /// The expression, if each operator has its operands and each statement may stand where it is.
    pub fn finish(self) -> Result<Expr, BuildError> {
        let lacking =
            |&(op, given): &(OpId, u16)| self.expr.grammar().op(op).arity() - usize::from(given);
        match self.open.iter().map(lacking).sum::<usize>() + usize::from(self.expr.size() == 0) {
            0 => misplacement(&self.expr).map_or(Ok(self.expr), Err),
            missing => Err(BuildError::Incomplete { missing }),
        }
    }

    pub(super) fn named(
        &mut self,
        name: &str,
        value: Option<&str>,
    ) -> Result<&mut Self, BuildError> {
        let (grammar, node) = (self.expr.grammar(), self.expr.size());
        let id = grammar.find(name).ok_or_else(|| {
            let names: Vec<&str> = grammar.operators().iter().map(Operator::name).collect();
            BuildError::UnknownOperator { node, name: name.to_owned(), help: suggest(name, &names) }
        })?;
        let op = grammar.op(id);
        let payload = payload(op, value).ok_or_else(|| BuildError::InvalidValue {
            node,
            name: name.to_owned(),
            expected: values_of(op),
        })?;
        let has_operands = op.arity() > 0;
        self.take_place(id, 1)?;
        self.open.extend(has_operands.then_some((id, 0)));
        self.expr.push(Label { op: id, payload });
        Ok(self)
    }

    /// Gives the next free place to `nodes` nodes that start with `root`, if they fit there.
    fn take_place(&mut self, root: OpId, nodes: usize) -> Result<(), BuildError> {
        let (grammar, node) = (self.expr.grammar(), self.expr.size());
        if node + nodes > limits::SIZE {
            return Err(BuildError::SizeOverLimit);
        }
        let Some((parent, given)) = self.open.last_mut() else {
            return if node == 0 { Ok(()) } else { Err(BuildError::Surplus { node }) };
        };
        let (args, op) = (&grammar.op(*parent).args, grammar.op(root));
        let expected = args[usize::from(*given)];
        if op.result != expected {
            let sort = |id: SortId| grammar.sort(id).name.clone();
            let (name, found, expected) = (op.name.clone(), sort(op.result), sort(expected));
            return Err(BuildError::WrongSort { node, name, found, expected });
        }
        *given += 1;
        if usize::from(*given) == args.len() {
            self.open.pop();
        }
        Ok(())
    }
}

fn misplacement(expr: &Expr) -> Option<BuildError> {
    let (node, rule) = Scopes::new(expr).first_misplaced(expr)?;
    Some(BuildError::Misplaced { node, name: expr.operator_at(node).name.clone(), rule })
}

pub(super) fn payload(op: &Operator, value: Option<&str>) -> Option<u64> {
    match (&op.literal, value) {
        (None, None) => Some(0),
        (Some(Literal::Values(texts)), Some(value)) => {
            texts.iter().position(|text| text == value).map(|place| place as u64)
        }
        (Some(Literal::Range(range)), Some(value)) => range.payload(value.parse().ok()?),
        _ => None,
    }
}

fn values_of(op: &Operator) -> String {
    match &op.literal {
        None => "no value".to_owned(),
        Some(Literal::Values(texts)) => format!("one of its `values`, such as `{}`", texts[0]),
        Some(Literal::Range(range)) => format!("an integer from {} to {}", range.low, range.high),
    }
}
