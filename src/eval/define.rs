//! Relabels a tree, from the leaves up, until it is defined and its value depends on most of it.
//!
//! Merely avoiding undefined operations makes poor tests: a comparison or a multiplication by zero
//! hides every fault below it. So each subtree carries a second value, the one it has under a
//! fault at one of its nodes, and a label that hides that fault is kept only by chance, less often
//! the more nodes it hides. Such operators still occur, but mostly near the leaves.

use rustc_hash::FxHashMap;

use super::{excused_operand, node_outcome, require_values};
use crate::choice::Choice;
use crate::error::Error;
use crate::expr::{Expr, Label};
use crate::frozen::{LABEL_TRIES, LEAF_TRIES, TOLERANCE};
use crate::grammar::{Grammar, OpId, SortId, Space};
use crate::options::Defined;
use crate::random::Stream;
use crate::sample::draw_label;
use crate::wide::Wide;

pub(crate) struct Definer {
    grammar: Grammar,
    defined: Defined,
    /// The operators of each signature.
    peers: Vec<Choice<OpId>>,
    /// For each operator in use, its place in `peers`.
    signature: Vec<usize>,
    /// Whether a comparison may get a constant to match its other operand. Without inputs, it would
    /// only compare two constants.
    matches_constants: bool,
}

/// What is known of a finished subtree.
#[derive(Clone, Copy, Default)]
struct Subtree {
    value: i128,
    /// The value under one fault, at one of the visible nodes.
    faulty: i128,
    /// An estimate of the nodes at which a fault changes the value.
    visible: u32,
    start: u32,
    end: u32,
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

#[derive(Clone, Default)]
pub(crate) struct Scratch {
    subtrees: Vec<Subtree>,
    /// By node, if any node is a copy.
    finished: Vec<Subtree>,
    sampled: Vec<Label>,
    /// For each node that starts an operand that is never evaluated, where that ends; else 0.
    skipped_until: Vec<u32>,
}

impl Definer {
    /// `None` if `defined` asks for nothing.
    pub fn new(space: &Space, defined: Defined) -> Result<Option<Self>, Error> {
        if defined == Defined::Unchecked {
            return Ok(None);
        }
        require_values(space)?;
        let mut places: FxHashMap<(&[SortId], SortId), usize> = FxHashMap::default();
        let mut groups: Vec<Vec<(OpId, Wide)>> = Vec::new();
        let mut signature = vec![0; space.grammar().operators().len()];
        for (id, op) in space.operators() {
            let place = *places.entry((&op.args, op.result)).or_insert(groups.len());
            groups.resize_with(places.len(), Vec::new);
            groups[place].push((id, Wide::new(space.weight(id))));
            signature[usize::from(id)] = place;
        }
        let peers = groups.into_iter().map(Choice::new).collect();
        let matches_constants = space.operators().any(|(_, op)| op.is_input());
        Ok(Some(Self {
            grammar: space.grammar().clone(),
            defined,
            peers,
            signature,
            matches_constants,
        }))
    }

    /// Keeps the shape. False if some node has no defined label for the first list of input values.
    ///
    /// `originals` is empty, or has for each node the later one that it must stay a copy of, or 0.
    pub fn define(
        &self,
        expr: &mut Expr,
        originals: &[u32],
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        let restores = self.defined == Defined::WhereEvaluated;
        if restores {
            scratch.sampled.clear();
            scratch.sampled.extend(expr.labels(0..expr.size()));
            scratch.skipped_until.clear();
            scratch.skipped_until.resize(expr.size(), 0);
        }
        let (stack, finished) = (&mut scratch.subtrees, &mut scratch.finished);
        stack.clear();
        finished.resize(originals.len(), Subtree::default());
        for at in (0..expr.size()).rev() {
            let original = originals.get(at).map(|&it| it as usize).filter(|&it| it > 0);
            if let Some(original) = original {
                expr.set_label(at, expr.label(original));
            }
            let arity = self.grammar.arity(expr.ops[at]);
            if arity == 0 {
                stack.push(leaf(expr, expr.label(at), at as u32));
                continue;
            }
            let base = stack.len() - arity;
            let operands = &mut stack[base..];
            let subtree = match (original, arity) {
                (Some(original), _) => {
                    operands.reverse();
                    let end = operands[arity - 1].end;
                    Some(Subtree { start: at as u32, end, ..finished[original] })
                }
                // With a known length, the loops over the operands unroll.
                (None, 1) => self.finish(expr, at, &mut operands[..1], stream),
                (None, 2) => self.finish(expr, at, &mut operands[..2], stream),
                (None, _) => self.finish(expr, at, operands, stream),
            };
            let Some(subtree) = subtree else { return false };
            if let Some(slot) = finished.get_mut(at) {
                *slot = subtree;
            }
            if restores
                && let Some(skipped) =
                    excused_operand(expr.operator_at(at), operands[0].value, self.defined)
            {
                scratch.skipped_until[operands[skipped].start as usize] = operands[skipped].end;
            }
            stack[base] = subtree;
            stack.truncate(base + 1);
        }
        if restores {
            restore_skipped(expr, scratch);
        }
        true
    }

    fn peers_of(&self, op: OpId) -> &Choice<OpId> {
        &self.peers[self.signature[usize::from(op)]]
    }

    /// Labels the node `at`, and puts its `operands`, which come last first, in order.
    #[inline(always)]
    fn finish(
        &self,
        expr: &mut Expr,
        at: usize,
        operands: &mut [Subtree],
        stream: &mut Stream,
    ) -> Option<Subtree> {
        operands.reverse();
        let sampled = expr.ops[at];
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
        let peers = self.peers_of(sampled);
        let tolerated = (TOLERANCE / stream.unit().sqrt()) as u32;
        if self.matches_constants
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
        let leaves = self.peers_of(expr.ops[original.start as usize]);
        for _ in 0..LEAF_TRIES {
            let label = draw_label(&self.grammar, leaves.draw(stream), stream);
            // The expression keeps to the few inputs that it has.
            if self.grammar.op(label.op).is_input() && expr.setting().place_of(label).is_none() {
                continue;
            }
            operands[place] = leaf(expr, label, original.start);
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
        self.grammar.op(op).primitive().filter(|primitive| primitive.is_comparison())?;
        let place = operands.iter().rposition(Subtree::is_leaf)?;
        let (original, other) = (operands[place], operands[1 - place]);
        let leaves = self.peers_of(expr.ops[original.start as usize]).items();
        for value in [other.value, other.faulty] {
            let constant =
                |&op: &OpId| Some(Label { op, payload: self.grammar.op(op).payload_for(value)? });
            let Some(label) = leaves.iter().find_map(constant) else { continue };
            operands[place] = leaf(expr, label, original.start);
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
        let op = self.grammar.op(id);
        let values: [i128; 3] = std::array::from_fn(|at| operands.get(at).map_or(0, |it| it.value));
        let value = node_outcome(op, 0, values).filter(|outcome| outcome.defined)?.value;
        let mut candidate = Candidate { op: id, value, faulty: [value; 3], hidden: 0 };
        for (place, operand) in operands.iter().enumerate() {
            // What happens to a fault in one node is too little to be worth working out.
            if operand.visible == 1 {
                candidate.faulty[place] = value ^ 1;
                continue;
            }
            let mut values = values;
            values[place] = operand.faulty;
            candidate.faulty[place] = node_outcome(op, 0, values)?.value;
            candidate.hidden += if candidate.faulty[place] == value { operand.visible } else { 0 };
        }
        Some(candidate)
    }
}

#[inline(always)]
fn leaf(expr: &Expr, label: Label, at: u32) -> Subtree {
    let value = expr.leaf_value(label).unwrap_or(0);
    Subtree { value, faulty: value ^ 1, visible: 1, start: at, end: at + 1 }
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

/// Gives the operands that are never evaluated their sampled labels back, defined or not. What is
/// written twice is evaluated all the same, so an operand with such a part stays as it is.
fn restore_skipped(expr: &mut Expr, scratch: &Scratch) {
    let mut at = 0;
    while let Some(&end) = scratch.skipped_until.get(at) {
        let skipped = at..(end as usize).max(at);
        let sampled = &scratch.sampled[skipped.clone()];
        if sampled.iter().all(|label| expr.grammar().op(label.op).doubled.is_empty()) {
            skipped.clone().zip(sampled).for_each(|(node, &label)| expr.set_label(node, label));
        }
        at = skipped.end.max(at + 1);
    }
}
