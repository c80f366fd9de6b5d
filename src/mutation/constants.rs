//! Integers as the leaves that a grammar has for them, and back.

use crate::eval::leaf_value;
use crate::expr::Label;
use crate::grammar::{Grammar, Literal, Operator, SortId, Space};

/// A constant leaf of `sort` for `integer`. An integer type keeps the low bits.
pub(crate) fn leaf_for(space: &Space, sort: SortId, integer: i128) -> Option<Label> {
    let grammar = space.grammar();
    let payload = |op: &Operator| match (grammar.sort(sort).value_type, &op.literal) {
        _ if !op.is_constant() => None,
        (Some(own), _) if op.semantics.is_some() => match own.is_float() {
            true => op.payload_for(own.of_integer(integer)?),
            false => op.payload_for(own.wrap(integer)),
        },
        (_, Some(Literal::Range(range))) => range.payload(integer),
        (_, Some(Literal::Values(texts))) => {
            Some(texts.iter().position(|text| text.parse() == Ok(integer))? as u64)
        }
        (_, None) => (op.symbol.parse() == Ok(integer)).then_some(0),
    };
    space.operators_of(sort).find_map(|op| Some(Label { op, payload: payload(grammar.op(op))? }))
}

/// The integer that `leaf` stands for, if it is one.
pub(super) fn integer_of(grammar: &Grammar, leaf: Label) -> Option<i128> {
    let op = Some(grammar.op(leaf.op)).filter(|op| op.is_constant())?;
    match (&op.literal, grammar.sort(op.result).value_type.zip(leaf_value(op, leaf.payload))) {
        (Some(Literal::Range(range)), _) => Some(range.integer(leaf.payload)),
        (_, Some((own, value))) => own.to_integer(value),
        (_, None) => op.text(leaf.payload).parse().ok(),
    }
}
