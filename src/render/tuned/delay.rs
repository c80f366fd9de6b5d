//! Whether so few nodes leave the hot loops that this renderer beats the stacked one.
//!
//! Weights give a rough share for each operator, and with several sorts not even that. A wrong
//! guess costs only time.

use super::kinds::{ends_in_text, known_values};
use super::tables::WIDTH;
use crate::grammar::{Literal, OpId};
use crate::syntax::Layout;

/// Delays of one node, fitted so that the two renderers are about as fast where the mean is 1.
const UNKNOWN_TEXT: f64 = 7.0;
const MANY_OPERANDS: f64 = 2.0;
const TEXT_AT_THE_END: f64 = 24.0;

/// A longer piece seldom fits a snippet beside its neighbours.
const SHORT_PIECE: usize = WIDTH / 2;

pub(in crate::render) fn suits(layout: &Layout) -> bool {
    let mean_delay = |of_leaves: bool| {
        let (mut delays, mut weights) = (0.0, 0.0);
        for (id, op) in (0..).zip(layout.grammar.operators()) {
            if (op.arity() == 0) == of_leaves {
                delays += op.weight * delay(layout, id);
                weights += op.weight;
            }
        }
        if weights > 0.0 { delays / weights } else { 0.0 }
    };
    // About half of a tree's nodes are leaves.
    let delay = (mean_delay(true) + mean_delay(false)) / 2.0;
    delay == 0.0 || delay < 1.0 && layout.grammar.sorts().len() == 1
}

fn delay(layout: &Layout, op: OpId) -> f64 {
    let pieces = &layout.syntax(op).template.pieces;
    let known = |values: i128| known_values(values) as f64 / values as f64;
    match layout.literal(op) {
        Some(Literal::Range(range)) => UNKNOWN_TEXT * (1.0 - known(range.high - range.low + 1)),
        Some(Literal::Values(texts)) => {
            let short = texts.iter().filter(|text| text.len() <= SHORT_PIECE).count();
            UNKNOWN_TEXT * (1.0 - known(texts.len() as i128) * short as f64 / texts.len() as f64)
        }
        None if ends_in_text(pieces) => TEXT_AT_THE_END,
        None if pieces.iter().any(|piece| piece.len() > SHORT_PIECE) => UNKNOWN_TEXT,
        None if pieces.len() > 4 => MANY_OPERANDS,
        None => 0.0,
    }
}
