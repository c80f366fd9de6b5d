//! Values for a tree's literals.

use std::hint::select_unpredictable;

use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Literal, OpId, Space};
use crate::random::{Below, Stream, unit_of};

/// `op`, with a value if it is a literal.
#[inline]
pub(crate) fn draw_label(grammar: &Grammar, op: OpId, stream: &mut Stream) -> Label {
    Label { op, payload: grammar.op(op).literal.as_ref().map_or(0, |it| draw_payload(it, stream)) }
}

#[inline]
pub(crate) fn draw_payload(literal: &Literal, stream: &mut Stream) -> u64 {
    match literal {
        Literal::Values(values) => stream.below(values.len() as u64),
        Literal::Range(range) if stream.unit() < range.boundary_share => {
            range.boundaries[stream.below(range.boundaries.len() as u64) as usize]
        }
        Literal::Range(range) => {
            let offset = Below::new((range.high - range.low + 1) as u64).draw(stream);
            (range.low as u64).wrapping_add(offset)
        }
    }
}

/// The tuned form of [`draw_payload`], for a whole tree. All literals take the same branches.
pub(super) struct LiteralSampler {
    /// For each operator, its place in `draws` plus one, or 0 if it is no literal.
    numbers: Vec<u16>,
    draws: Vec<Draw>,
    /// Those of all ranges, after one that `values` read and do not use.
    boundaries: Vec<u64>,
}

struct Draw {
    is_range: bool,
    boundary_share: f64,
    /// Among all the values, and among the boundaries.
    choices: [Below; 2],
    first_boundary: usize,
    low: u64,
}

impl LiteralSampler {
    pub fn new(space: &Space) -> Self {
        let numbers = vec![0; space.grammar().operators().len()];
        let mut sampler = Self { numbers, draws: Vec::new(), boundaries: vec![0] };
        for (id, op) in space.operators() {
            let (values, low, boundaries, boundary_share) = match &op.literal {
                None => continue,
                Some(Literal::Values(values)) => (values.len() as i128, 0, &[][..], 0.0),
                Some(Literal::Range(it)) => {
                    (it.high - it.low + 1, it.low, &it.boundaries[..], it.boundary_share)
                }
            };
            sampler.draws.push(Draw {
                is_range: !boundaries.is_empty(),
                boundary_share,
                choices: [values as u64, boundaries.len() as u64].map(Below::new),
                first_boundary: sampler.boundaries.len(),
                low: low as u64,
            });
            sampler.boundaries.extend(boundaries);
            sampler.numbers[usize::from(id)] = sampler.draws.len() as u16;
        }
        sampler
    }

    /// Draws the value of each literal of `expr`, whose grammar has some.
    #[inline(never)]
    pub fn draw(&self, expr: &mut Expr, stream: &mut Stream) {
        let mut payloads = std::mem::take(&mut expr.payloads);
        payloads.clear();
        payloads.resize(expr.size(), 0);
        let number = |op: OpId| usize::from(self.numbers[usize::from(op)]);
        for (ops, payloads) in expr.ops.chunks(64).zip(payloads.chunks_mut(64)) {
            // A bit for each literal, in place of a branch at every node.
            let mut marks =
                ops.iter().rfold(0, |marks: u64, &op| marks << 1 | u64::from(number(op) > 0));
            while marks != 0 {
                let at = marks.trailing_zeros() as usize;
                marks &= marks - 1;
                payloads[at] = self.payload(&self.draws[number(ops[at]) - 1], stream);
            }
        }
        expr.payloads = payloads;
    }

    #[inline(always)]
    fn payload(&self, draw: &Draw, stream: &mut Stream) -> u64 {
        let is_boundary = unit_of(stream.word_if(draw.is_range)) < draw.boundary_share;
        let offset = draw.choices[usize::from(is_boundary)].draw(stream);
        let place = draw.first_boundary.wrapping_add(offset as usize);
        let boundary = self.boundaries[select_unpredictable(is_boundary, place, 0)];
        select_unpredictable(is_boundary, boundary, draw.low.wrapping_add(offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::random::Purpose;

    #[test]
    fn the_tuned_draws_equal_the_plain_ones() {
        let grammar = Grammar::parse(
            "[operators]
            x = 0
            one = { values = ['a'] }
            some = { values = ['b', 'c', 'd'] }
            single = { range = [-7, -7] }
            edges = { range = [-99, 99], boundaries = 1 }
            often_rejected = { range = [-2, 9223372036854775807], boundaries = 0 }
            all = { range = [0, '18446744073709551615'] }",
        )
        .unwrap();
        let sampler = LiteralSampler::new(&Options::new().resolve(&grammar).unwrap().space);
        let mut stream = Stream::new(1, Purpose::Expressions, None);
        let mut expr = Expr::empty(&grammar);
        expr.ops = (0..1000).map(|_| stream.below(7) as OpId).collect();
        sampler.draw(&mut expr, &mut stream.clone());
        let plain = expr.ops.iter().map(|&op| draw_label(&grammar, op, &mut stream).payload);
        assert_eq!(expr.payloads, Vec::from_iter(plain));
    }
}
