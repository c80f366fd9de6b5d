//! Values for a tree's literals.

use crate::expr::Expr;
use crate::grammar::Literal;
use crate::random::Stream;

/// Draws the value of each literal of `expr`, whose operators are in place.
#[inline]
pub(super) fn draw_payloads(expr: &mut Expr, stream: &mut Stream) {
    if expr.grammar().has_literals() {
        let mut payloads = std::mem::take(&mut expr.payloads);
        payloads.clear();
        payloads.extend((0..expr.size()).map(|at| {
            expr.operator_at(at).literal.as_ref().map_or(0, |literal| draw_payload(literal, stream))
        }));
        expr.payloads = payloads;
    }
}

pub(crate) fn draw_payload(literal: &Literal, stream: &mut Stream) -> u64 {
    match literal {
        Literal::Values(values) => stream.index(values.len()) as u64,
        Literal::Range(range) if stream.unit() < range.boundary_share => {
            range.boundaries[stream.index(range.boundaries.len())]
        }
        Literal::Range(range) => match u64::try_from(range.high - range.low + 1) {
            Ok(integers) => (range.low as u64).wrapping_add(stream.below(integers)),
            Err(_) => stream.word(),
        },
    }
}
