//! Values for a tree's literals.

use std::hint::select_unpredictable;

use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Literal, OpId};
use crate::random::Stream;

/// Draws the value of each literal of `expr`, whose grammar has some.
#[inline(never)]
pub(super) fn draw_payloads(expr: &mut Expr, stream: &mut Stream) {
    let mut payloads = std::mem::take(&mut expr.payloads);
    payloads.clear();
    payloads.resize(expr.size(), 0);
    let operators = expr.grammar().operators();
    for (ops, payloads) in expr.ops.chunks(64).zip(payloads.chunks_mut(64)) {
        // A bit for each literal, in place of a branch at every node.
        let literal = |at: usize| operators[usize::from(ops[at])].literal.as_ref();
        let mut marks =
            (0..ops.len()).fold(0, |marks: u64, at| marks | u64::from(literal(at).is_some()) << at);
        while marks != 0 {
            let at = marks.trailing_zeros() as usize;
            marks &= marks - 1;
            payloads[at] = literal(at).map_or(0, |literal| draw_payload(literal, stream));
        }
    }
    expr.payloads = payloads;
}

/// `op`, with a value if it is a literal.
#[inline]
pub(crate) fn draw_label(grammar: &Grammar, op: OpId, stream: &mut Stream) -> Label {
    Label { op, payload: grammar.op(op).literal.as_ref().map_or(0, |it| draw_payload(it, stream)) }
}

#[inline]
pub(crate) fn draw_payload(literal: &Literal, stream: &mut Stream) -> u64 {
    let range = match literal {
        Literal::Values(values) => return stream.below(values.len() as u64),
        Literal::Range(range) => range,
    };
    let is_boundary = stream.unit() < range.boundary_share;
    let (boundaries, integers) =
        (range.boundaries.len() as u64, (range.high - range.low + 1) as u64);
    let draw = match select_unpredictable(is_boundary, boundaries, integers) {
        // All 2^64 integers.
        0 => stream.word(),
        choices => stream.below(choices),
    };
    let boundary = range.boundaries[draw.min(boundaries - 1) as usize];
    select_unpredictable(is_boundary, boundary, (range.low as u64).wrapping_add(draw))
}
