//! The constants of an idiom, such as `{width - n}`. They are expressions of a small grammar.

use std::sync::Arc;

use crate::expr::{Expr, InputValue, Label, Setting};
use crate::generator::numbers::{input_value, relative};
use crate::grammar::{Grammar, GrammarError, ValueType};
use crate::random::Stream;

/// With the precedence of C.
const FORMULAS: &str = r#"
sorts.integer = "i128"

[operators]
neg = { arity = 1, symbol = "-", precedence = 7, eval = "wrapping_neg" }
"~" = { arity = 1, precedence = 7, eval = "not" }
"*" = { arity = 2, precedence = 6, eval = "wrapping_mul" }
"/" = { arity = 2, precedence = 6, eval = "div" }
"%" = { arity = 2, precedence = 6, eval = "rem" }
"+" = { arity = 2, precedence = 5, eval = "wrapping_add" }
"-" = { arity = 2, precedence = 5, eval = "wrapping_sub" }
"<<" = { arity = 2, precedence = 4, eval = "shl" }
">>" = { arity = 2, precedence = 4, eval = "shr" }
"&" = { arity = 2, precedence = 3, eval = "and" }
"^" = { arity = 2, precedence = 2, eval = "xor" }
"|" = { arity = 2, precedence = 1, eval = "or" }
decimal = { range = [0, "0xffffffffffffffff"] }
hexadecimal = { range = [0, "0xffffffffffffffff"], format = "0x{hex}" }
name = { values = ["c", "d", "e", "n", "m", "width", "min", "max"], input = true }
"#;

pub(super) fn grammar() -> Result<Grammar, GrammarError> {
    Grammar::parse(FORMULAS)
}

/// A value for each name that a formula can have.
pub(super) struct Integers([i128; 8]);

impl Integers {
    /// Half the time, a constant is small, and half the time it takes after the one before.
    pub fn draw(own: ValueType, stream: &mut Stream) -> Self {
        let width = own.bits();
        let mut constant = |before: Option<i128>| match before.filter(|_| stream.below(2) == 0) {
            Some(before) => own.wrap(relative(before, width, stream)),
            None if stream.below(2) == 0 => own.wrap(stream.below(17).into()),
            None => input_value(own, &[], stream),
        };
        let c = constant(None);
        let d = constant(Some(c));
        let e = constant(Some(d));
        let width = i128::from(width);
        let mut count = || {
            let most = [8, width].map(|it| it.min(width - 1))[stream.index(2)];
            1 + i128::from(stream.below(most as u64))
        };
        let (n, other) = (count(), count());
        let m = [n, width - n, other, other][stream.index(4)];
        Self([c, d, e, n, m, width, own.min(), own.max()])
    }

    /// `None` if it is undefined, as a shift by a negative count is.
    pub fn value_of(&self, formula: &Expr) -> Option<i128> {
        let op = formula.grammar().find("name")?;
        let inputs = (0..self.0.len() as u64).map(|payload| Label { op, payload }).collect();
        let values = self.0.map(InputValue::Known).into();
        let mut formula = formula.clone();
        formula.setting = Some(Arc::new(Setting { inputs, values, ..Setting::default() }));
        Some(formula.first_value()?.raw)
    }
}
