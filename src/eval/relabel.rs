//! Chooses the label of one node, whose operands have theirs.
//!
//! Merely avoiding undefined operations makes poor tests: a comparison or a multiplication by zero
//! hides every fault below it. So each subtree carries a second value, the one it has under a
//! fault at one of its nodes, and a label that hides that fault is kept only by chance, less often
//! the more nodes it hides. Such operators still occur, but mostly near the leaves.

use super::define::{Definer, Environment};
use crate::expr::{Expr, Label};
use crate::frozen::{LABEL_TRIES, LEAF_TRIES, TOLERANCE};
use crate::grammar::OpId;
use crate::random::Stream;
use crate::sample::draw_label;

/// What is known of a finished subtree.
#[derive(Clone, Copy, Default)]
pub(super) struct Subtree {
    pub value: i128,
    /// The value under one fault, at one of the visible nodes.
    pub faulty: i128,
    /// An estimate of the nodes at which a fault changes the value.
    pub visible: u32,
    pub start: u32,
    pub end: u32,
}

impl Subtree {
    fn is_leaf(&self) -> bool {
        self.end == self.start + 1
    }
}

/// A defined label for a node.
#[derive(Clone, Copy)]
struct Candidate {
    op: OpId,
    value: i128,
    /// The value under each operand's fault.
    faulty: [i128; 3],
    hidden: u32,
}

/// The node that is being labelled.
pub(super) struct Site<'a, E> {
    pub definer: &'a Definer,
    pub environment: &'a E,
    pub at: usize,
}

impl<E: Environment> Site<'_, E> {
    /// Labels the node, and puts its `operands`, which come last first, in order.
    #[inline(always)]
    pub fn finish(
        &self,
        expr: &mut Expr,
        operands: &mut [Subtree],
        stream: &mut Stream,
    ) -> Option<Subtree> {
        operands.reverse();
        let (at, sampled) = (self.at, expr.ops[self.at]);
        let chosen = match self.candidate(sampled, operands) {
            Some(kept) if f64::from(kept.hidden) <= TOLERANCE => kept,
            first => self.choose_again(expr, sampled, first, operands, stream)?,
        };
        expr.ops[at] = chosen.op;
        Some(join(chosen, at as u32, operands, stream))
    }

    /// For the few nodes whose `sampled` label is undefined, or hides more than a little.
    #[inline(never)]
    fn choose_again(
        &self,
        expr: &mut Expr,
        sampled: OpId,
        first: Option<Candidate>,
        operands: &mut [Subtree],
        stream: &mut Stream,
    ) -> Option<Candidate> {
        let mut best = first.or_else(|| self.with_another_leaf(expr, sampled, operands, stream));
        if best.is_some_and(|best| f64::from(best.hidden) <= TOLERANCE) {
            return best;
        }
        let peers = self.definer.peers_of(sampled);
        let tolerated = (TOLERANCE / stream.unit().sqrt()) as u32;
        if self.definer.matches_constants
            && best.is_some_and(|best| best.hidden > tolerated)
            && let Some(matched) = self.with_matching_constant(expr, sampled, operands)
        {
            return Some(matched);
        }
        for _ in 0..LABEL_TRIES.min(2 * (peers.items().len() - 1)) {
            if best.is_some_and(|best| best.hidden <= tolerated) {
                break;
            }
            let other = self.candidate(peers.draw(stream), operands);
            best = best.into_iter().chain(other).min_by_key(|candidate| candidate.hidden);
        }
        best.or_else(|| {
            let all = peers.items().iter().filter_map(|&op| self.candidate(op, operands));
            all.min_by_key(|candidate| candidate.hidden)
        })
    }

    /// Redraws the last operand that is a leaf, to make `op` defined.
    fn with_another_leaf(
        &self,
        expr: &mut Expr,
        op: OpId,
        operands: &mut [Subtree],
        stream: &mut Stream,
    ) -> Option<Candidate> {
        let place = operands.iter().rposition(Subtree::is_leaf)?;
        let original = operands[place];
        let leaves = self.definer.peers_of(expr.ops[original.start as usize]);
        for _ in 0..LEAF_TRIES {
            let label = draw_label(&self.definer.grammar, leaves.draw(stream), stream);
            // The expression keeps to the few inputs that it has.
            if self.definer.grammar.op(label.op).is_input()
                && expr.setting().place_of(label).is_none()
            {
                continue;
            }
            operands[place] = self.leaf(expr, label, original.start);
            if let Some(candidate) = self.candidate(op, operands) {
                expr.set_label(original.start as usize, label);
                return Some(candidate);
            }
        }
        operands[place] = original;
        None
    }

    /// Replaces a leaf of a comparison by the constant at which a fault in the other operand tips
    /// it.
    fn with_matching_constant(
        &self,
        expr: &mut Expr,
        op: OpId,
        operands: &mut [Subtree],
    ) -> Option<Candidate> {
        self.definer.grammar.op(op).primitive().filter(|primitive| primitive.is_comparison())?;
        let place = operands.iter().rposition(Subtree::is_leaf)?;
        let (original, other) = (operands[place], operands[1 - place]);
        let leaves = self.definer.peers_of(expr.ops[original.start as usize]).items();
        for value in [other.value, other.faulty] {
            let constant = |&op: &OpId| {
                Some(Label { op, payload: self.definer.grammar.op(op).payload_for(value)? })
            };
            let Some(label) = leaves.iter().find_map(constant) else { continue };
            operands[place] = self.leaf(expr, label, original.start);
            if let Some(candidate) = self.candidate(op, operands).filter(|it| it.hidden == 0) {
                expr.set_label(original.start as usize, label);
                return Some(candidate);
            }
        }
        operands[place] = original;
        None
    }

    #[inline(always)]
    fn candidate(&self, id: OpId, operands: &[Subtree]) -> Option<Candidate> {
        let (grammar, label) = (&self.definer.grammar, Label { op: id, payload: 0 });
        let outcome = |values| self.environment.outcome(grammar, self.at, label, values);
        let values: [i128; 3] = std::array::from_fn(|at| operands.get(at).map_or(0, |it| it.value));
        let value = outcome(values).filter(|outcome| outcome.defined)?.value;
        let mut candidate = Candidate { op: id, value, faulty: [value; 3], hidden: 0 };
        for (place, operand) in operands.iter().enumerate() {
            // What happens to a fault in one node is too little to be worth working out.
            if operand.visible == 1 {
                candidate.faulty[place] = value ^ 1;
                continue;
            }
            let mut values = values;
            values[place] = operand.faulty;
            candidate.faulty[place] = outcome(values)?.value;
            candidate.hidden += if candidate.faulty[place] == value { operand.visible } else { 0 };
        }
        Some(candidate)
    }

    #[inline(always)]
    pub fn leaf(&self, expr: &Expr, label: Label, at: u32) -> Subtree {
        let value = self.environment.leaf(expr, at as usize, label).unwrap_or(0);
        Subtree { value, faulty: value ^ 1, visible: 1, start: at, end: at + 1 }
    }
}

/// The subtree of a labelled node. Its fault is at a visible node, each about as likely.
#[inline(always)]
fn join(label: Candidate, at: u32, operands: &[Subtree], stream: &mut Stream) -> Subtree {
    let visible = 1 + operands.iter().map(|operand| operand.visible).sum::<u32>() - label.hidden;
    let mut place = stream.below(visible.into()) as u32;
    let mut faulty = label.value ^ 1;
    for (operand, &value) in operands.iter().zip(&label.faulty) {
        let nodes = if value == label.value { 0 } else { operand.visible };
        if place < nodes {
            faulty = value;
        }
        place = place.wrapping_sub(nodes);
    }
    Subtree {
        value: label.value,
        faulty,
        visible,
        start: at,
        end: operands[operands.len() - 1].end,
    }
}
