//! One node, as a user sees it.

use std::fmt;

use super::Label;
use crate::grammar::{Grammar, Literal, Operator, spelled_integer};

/// One node of an [`Expr`](crate::Expr).
#[derive(Clone, Copy)]
pub struct Node<'a> {
    grammar: &'a Grammar,
    operator: &'a Operator,
    payload: u64,
}

impl<'a> Node<'a> {
    pub(super) fn new(grammar: &'a Grammar, label: Label) -> Self {
        Self { grammar, operator: grammar.op(label.op), payload: label.payload }
    }

    /// Its operator.
    pub fn operator(&self) -> &'a Operator {
        self.operator
    }

    /// The name of the sort of its result; `expr` if the grammar names none.
    pub fn sort(&self) -> &'a str {
        &self.grammar.sort(self.operator.result).name
    }

    /// The text that was drawn for it, if its entry has `values` or `range`.
    pub fn literal(&self) -> Option<String> {
        self.operator.literal.as_ref().map(|literal| literal.text(self.payload))
    }

    /// The number that a leaf stands for: the one drawn from a `range`, whatever its `format`, or
    /// the one that its text spells in decimal or after `0x`. `true` and `false` spell 1 and 0.
    ///
    /// ```
    /// use exprsmith::{ExprBuilder, Grammar};
    ///
    /// let grammar = Grammar::parse(
    ///     "[operators]\nf = 3\nn = { range = [0, 255], format = '#x{hex}' }\n'-7' = 0\nx = 0",
    /// )?;
    /// let mut builder = ExprBuilder::new(&grammar);
    /// builder.operator("f")?.literal("n", 26)?.operator("-7")?.operator("x")?;
    /// let expr = builder.finish()?;
    /// assert_eq!(expr.to_string(), "f(#x1a, -7, x)");
    /// assert!(expr.nodes().map(|node| node.integer()).eq([None, Some(26), Some(-7), None]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn integer(&self) -> Option<i128> {
        match &self.operator.literal {
            Some(Literal::Range(range)) => Some(range.integer(self.payload)),
            Some(Literal::Values(texts)) => spelled_integer(&texts[self.payload as usize]),
            None if self.operator.arity() == 0 => spelled_integer(&self.operator.symbol),
            None => None,
        }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("operator", &self.operator)
            .field("payload", &self.payload)
            .finish()
    }
}
