//! Makes parts of a tree repeat others, which is what an optimiser looks for.
//!
//! From the last node to the first, each may take after one that follows it closely:
//!
//! | what repeats | from | to |
//! | --- | --- | --- |
//! | a subtree of the same sort and size | `(p - q) ^ (a & b)` | `(a & b) ^ (a & b)` |
//! | its operands | the same | `(a - b) ^ (a & b)`, or `(b - a) ^ (a & b)` |
//! | an operator | the same | `(p & q) ^ (a & b)` |
//! | a constant, or a relative of it | `a << 9 \| a >> 5` | `a << 27 \| a >> 5` |
//!
//! So the size and the sorts stay as they were sampled.

use std::ops::Range;

use super::numbers::relative;
use crate::expr::{Expr, Label};
use crate::frozen::REPEAT_WINDOW;
use crate::grammar::Literal;
use crate::options::{Extent, Request};
use crate::random::Stream;

pub(super) struct Repeater {
    rate: f64,
    /// A copy could break a profile or a depth bound, unless it has the shape that it replaces.
    keeps_shape: bool,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// For each node, the size of its subtree.
    sizes: Vec<u32>,
    originals: Vec<u32>,
}

impl Repeater {
    pub fn new(request: &Request) -> Option<Self> {
        let keeps_shape =
            matches!(request.extent, Extent::Profile(_)) || request.binding_depth().is_some();
        (request.repeats > 0.0).then_some(Self { rate: request.repeats, keeps_shape })
    }

    /// Returns, for each node, the later one that it is now a copy of, or 0.
    pub fn apply<'s>(
        &self,
        expr: &mut Expr,
        stream: &mut Stream,
        scratch: &'s mut Scratch,
    ) -> &'s [u32] {
        for list in [&mut scratch.sizes, &mut scratch.originals] {
            list.clear();
            list.resize(expr.size(), 0);
        }
        for at in (0..expr.size()).rev() {
            let arity = expr.operator_at(at).arity();
            let end = (0..arity).fold(at + 1, |next, _| next + scratch.sizes[next] as usize);
            scratch.sizes[at] = (end - at) as u32;
            // Inputs are so few that they repeat anyway. A statement may not fit another's place.
            let op = expr.operator_at(at);
            if op.is_input() || op.is_statement() || stream.unit() >= self.rate {
                continue;
            } else if arity == 0 {
                repeat_constant(expr, at, stream);
            } else if !self.repeat_subtree(expr, at..end, stream, scratch) {
                repeat_operator(expr, at, stream);
            }
        }
        &scratch.originals
    }

    /// False if no subtree nearby has its sort and size.
    fn repeat_subtree(
        &self,
        expr: &mut Expr,
        nodes: Range<usize>,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        let (at, arity) = (nodes.start, |at: usize| expr.operator_at(at).arity());
        let fits = |other: usize| {
            scratch.sizes[other] == scratch.sizes[at]
                && expr.sort_at(other) == expr.sort_at(at)
                && (!self.keeps_shape
                    || nodes.clone().zip(other..).all(|(a, b)| arity(a) == arity(b)))
        };
        let Some(source) = nearby(expr, nodes.end, fits, stream) else { return false };
        let (own, args) = (expr.label(at), &expr.operator_at(source).args);
        let keeps_operator = expr.operator_at(at).args == *args && stream.below(2) == 1;
        let swaps = matches!(args[..], [left, right] if left == right)
            && !self.keeps_shape
            && stream.below(4) == 0;
        let second =
            if swaps { source + 1 + scratch.sizes[source + 1] as usize } else { source + 1 };
        let operands = (second..source + nodes.len()).chain(source + 1..second);
        for (copy, original) in nodes.zip(std::iter::once(source).chain(operands)) {
            expr.set_label(copy, expr.label(original));
            (scratch.sizes[copy], scratch.originals[copy]) =
                (scratch.sizes[original], original as u32);
        }
        if keeps_operator || swaps {
            scratch.originals[at] = 0;
        }
        if keeps_operator {
            expr.set_label(at, own);
        }
        true
    }
}

fn repeat_operator(expr: &mut Expr, at: usize, stream: &mut Stream) {
    let own = expr.operator_at(at);
    let fits = |other: usize| {
        let op = expr.operator_at(other);
        op.result == own.result && op.arity() == own.arity() && op.args.iter().eq(&own.args)
    };
    if let Some(source) = nearby(expr, at + 1, fits, stream) {
        expr.set_label(at, expr.label(source));
    }
}

/// An integer takes after any other, and any other constant after one of its sort.
fn repeat_constant(expr: &mut Expr, at: usize, stream: &mut Stream) {
    let range_at = |at: usize| match &expr.operator_at(at).literal {
        Some(Literal::Range(range)) => Some(range),
        _ => None,
    };
    let own = expr.operator_at(at);
    let fits = |other: usize| match (range_at(at), expr.operator_at(other)) {
        (Some(_), _) => range_at(other).is_some(),
        (None, op) => op.is_constant() && op.result == own.result,
    };
    let Some(source) = nearby(expr, at + 1, fits, stream) else { return };
    let mut label = expr.label(source);
    if let Some((own_range, range)) = range_at(at).zip(range_at(source)) {
        let own_type = expr.grammar().sort(own.result).value_type.filter(|it| !it.is_float());
        let related =
            relative(range.integer(label.payload), own_type.map_or(32, |it| it.bits()), stream);
        let related = own_type.map_or(related, |it| it.wrap(related));
        // The source's entry may hold a number that its own does not.
        let entries = [(expr.ops[at], own_range), (label.op, range)].into_iter();
        let mut entries = entries.filter(|&(op, _)| expr.grammar().op(op).result == own.result);
        let found =
            entries.find_map(|(op, range)| Some(Label { op, payload: range.payload(related)? }));
        label = found.unwrap_or(expr.label(at));
    }
    expr.set_label(at, label);
}

/// Any one of the nodes that fit, among those that soon follow `from`.
fn nearby(
    expr: &Expr,
    from: usize,
    fits: impl Fn(usize) -> bool,
    stream: &mut Stream,
) -> Option<usize> {
    let window = from..expr.size().min(from + REPEAT_WINDOW);
    let mut marks =
        window.filter(|&at| fits(at)).fold(0, |marks: u64, at| marks | 1 << (at - from));
    for _ in 0..stream.index(marks.count_ones() as usize) {
        marks &= marks - 1;
    }
    (marks != 0).then(|| from + marks.trailing_zeros() as usize)
}
