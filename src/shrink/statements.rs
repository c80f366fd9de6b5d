//! The edits that bring a large program down, before its nodes are visited one by one.
//!
//! Whether a fault shows often depends on values that earlier statements compute, so few of those
//! can go. The first edit cuts such ties. The rest is delta debugging: halves go, then quarters.

use std::ops::Range;

use super::edits::Edit;
use super::{Shrinker, leaves};
use crate::expr::{Expr, Structure};
use crate::options::Defined;

/// A program of no more statements is left to the other passes.
const FEW: usize = 12;

/// What an operand of a statement came to, over all the times that it ran.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Never,
    Always(i128),
    Several,
}

impl Shrinker {
    pub(super) fn statement_edits(&self, program: &Expr, structure: &Structure) -> Vec<Edit> {
        let is_counted = |&at: &usize| {
            program.operator_at(at).is_statement() && !program.operator_at(at).is_sequence()
        };
        let starts = Vec::from_iter((0..program.size()).filter(is_counted));
        if starts.len() <= FEW {
            return Vec::new();
        }
        let mut edits = Vec::from_iter(self.with_constants(program, structure).map(Edit::Whole));
        let halves = |&length: &usize| (length > 1).then(|| length.div_ceil(2));
        for length in std::iter::successors(Some(starts.len()), halves).skip(1) {
            // From the back, as what comes later changes no value before it.
            for first in (0..starts.len()).step_by(length).rev() {
                let end = starts.get(first + length).copied().unwrap_or(program.size());
                edits.push(Edit::Deletion(starts[first]..end));
            }
        }
        edits
    }

    /// With a literal for each operand of a statement that always has one value.
    fn with_constants(&self, program: &Expr, structure: &Structure) -> Option<Expr> {
        let mut seen = vec![Seen::Never; program.size()];
        program.evaluate(
            0..program.lists(),
            Defined::WhereEvaluated,
            &mut Vec::new(),
            |at, it| {
                let now = it.first().map_or(Seen::Several, |it| Seen::Always(it.value));
                seen[at] =
                    if seen[at] == Seen::Never || seen[at] == now { now } else { Seen::Several };
            },
        )?;
        let (mut labels, mut at) = (Vec::new(), 0);
        while at < program.size() {
            let op = program.operator_at(at);
            let nodes = if op.is_statement() { at..at + 1 } else { structure.subtree(at) };
            let literal = match seen[at] {
                Seen::Always(value) if !op.is_constant() => {
                    leaves::with_value(&self.request.space, op.result, value).next()
                }
                _ => None,
            };
            match literal {
                Some(literal) => labels.push(literal),
                None => labels.extend(program.labels(nodes.clone())),
            }
            at = nodes.end;
        }
        (labels.len() < program.size()).then(|| program.with_labels(labels))
    }

    /// Without the statements that lie wholly in `nodes`. A block that loses all gets the smallest.
    pub(super) fn without(
        &self,
        program: &Expr,
        structure: &Structure,
        nodes: Range<usize>,
    ) -> Option<Expr> {
        let mut is_gone = vec![false; program.size()];
        for at in (0..program.size()).rev().filter(|&at| program.operator_at(at).is_statement()) {
            is_gone[at] = match program.operator_at(at).is_sequence() {
                true => structure.operands(at).all(|operand| is_gone[operand]),
                false => nodes.start <= at && structure.subtree(at).end <= nodes.end,
            };
        }
        let (mut labels, mut in_sequence, mut at) = (Vec::new(), vec![false; program.size()], 0);
        while at < program.size() {
            if is_gone[at] {
                let smallest = self.smallest.labels(program.sort_at(at), usize::MAX);
                labels.extend(smallest.filter(|_| !in_sequence[at]));
                at = structure.subtree(at).end;
                continue;
            }
            let is_sequence = program.operator_at(at).is_sequence();
            structure.operands(at).for_each(|operand| in_sequence[operand] = is_sequence);
            let is_needless = is_sequence && structure.operands(at).any(|operand| is_gone[operand]);
            labels.extend((!is_needless).then(|| program.label(at)));
            at += 1;
        }
        (labels.len() < program.size()).then(|| program.with_labels(labels))
    }
}
