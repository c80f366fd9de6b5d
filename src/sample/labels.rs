//! Operators for a shape, and values for its literals.

use crate::expr::Expr;
use crate::grammar::{Literal, OpId, Space};
use crate::random::{Choice, Stream};
use crate::wide::Wide;

/// Marks a byte that no operator has to itself.
const SHARED: OpId = OpId::MAX;

/// Chooses an operator of a class by weight, nearly always with one random byte.
///
/// An operator of probability `p` owns `floor(256 p)` of the bytes. The few left over lead to a
/// second draw, by the fractions that the rounding dropped.
pub(super) struct Labels {
    by_byte: Vec<[OpId; 256]>,
    leftovers: Vec<Choice<OpId>>,
}

impl Labels {
    pub fn new(space: &Space, classes: &[(usize, Vec<OpId>)]) -> Self {
        let class = |(_, ops): &(usize, Vec<OpId>)| {
            let total: f64 = ops.iter().map(|&op| space.weight(op)).sum();
            let due = ops.iter().map(|&op| (op, space.weight(op) / total * 256.0));
            let mut owners =
                due.clone().flat_map(|(op, due)| std::iter::repeat_n(op, due as usize));
            let by_byte: [OpId; 256] = std::array::from_fn(|_| owners.next().unwrap_or(SHARED));
            (by_byte, Choice::new(due.map(|(op, due)| (op, Wide::new(due.fract())))))
        };
        let (by_byte, leftovers) = classes.iter().map(class).unzip();
        Self { by_byte, leftovers }
    }

    /// Gives each of `ops` an operator of the class at its place in `classes`.
    #[inline]
    pub fn draw(&self, classes: &[[u8; 8]], stream: &mut Stream, ops: &mut [[OpId; 8]]) {
        for (classes, ops) in classes.iter().zip(ops) {
            let bytes = stream.word().to_le_bytes();
            for ((op, &class), byte) in ops.iter_mut().zip(classes).zip(bytes) {
                *op = self.by_byte[usize::from(class)][usize::from(byte)];
                if *op == SHARED {
                    *op = self.leftover(class, stream);
                }
            }
        }
    }

    #[cold]
    fn leftover(&self, class: u8, stream: &mut Stream) -> OpId {
        self.leftovers[usize::from(class)].draw(stream)
    }
}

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
