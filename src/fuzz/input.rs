//! The input of a fuzz target that takes a tree.

use std::fmt;
use std::marker::PhantomData;

use arbitrary::{Arbitrary, Unstructured};

use crate::expr::Expr;
use crate::fuzz::Decoder;
use crate::value::Value;

/// A type that stands for a grammar and its limits. [`language!`](super::language) declares one.
pub trait Language {
    /// The decoder, which should be built once.
    fn decoder() -> &'static Decoder;
}

/// An expression of `L`, as the argument of a fuzz target or a field of one.
///
/// `Debug` prints the expression, so crash reports and `cargo fuzz fmt` show it.
///
/// ```
/// use arbitrary::Unstructured;
/// use exprsmith::fuzz::{self, Input};
///
/// fuzz::language!(Logic = exprsmith::Grammar::parse(
///     "sorts.truth = 'bool'\n[operators]\n'!' = { arity = 1, eval = 'not' }\ntrue = 0"
/// ));
///
/// let input: Input<Logic> = Unstructured::new(&[1]).arbitrary()?;
/// assert_eq!(format!("{input:?}"), "!true");
/// assert_eq!(input.value().and_then(|value| value.to_bool()), Some(false));
/// # Ok::<(), arbitrary::Error>(())
/// ```
pub struct Input<L> {
    expr: Expr,
    text: String,
    language: PhantomData<fn() -> L>,
}

impl<L> Input<L> {
    /// The text, in the grammar's notation with minimal parentheses.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tree, for a [`Renderer`](crate::Renderer) of your own or to build an AST from.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The [value](Expr::value). There always is one if the limits or the grammar ask for
    /// [defined](super::Limits::defined) expressions.
    pub fn value(&self) -> Option<Value> {
        self.expr.value()
    }
}

/// It never fails, and consumes only the bytes of the expression.
impl<'a, L: Language> Arbitrary<'a> for Input<L> {
    fn arbitrary(data: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let expr = L::decoder().take(data);
        Ok(Self { text: L::decoder().text(&expr), expr, language: PhantomData })
    }
}

impl<L> Clone for Input<L> {
    fn clone(&self) -> Self {
        Self { expr: self.expr.clone(), text: self.text.clone(), language: PhantomData }
    }
}

impl<L> fmt::Debug for Input<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl<L> fmt::Display for Input<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
