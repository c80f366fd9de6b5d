//! Relabels a tree, from the leaves up, until it is defined and its value depends on most of it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::relabel::{Site, Subtree};
use super::{Outcome, excused_operand, node_outcome, require_values};
use crate::choice::Choice;
use crate::error::Error;
use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, OpId, SortId, Space, Statement};
use crate::options::Defined;
use crate::random::Stream;
use crate::wide::Wide;

pub(crate) struct Definer {
    pub(super) grammar: Grammar,
    defined: Defined,
    /// The operators of each signature.
    peers: Vec<Choice<OpId>>,
    /// For each operator in use, its place in `peers`.
    signature: Vec<usize>,
    /// For each sort of expressions, the place of its leaves there.
    leaves: Vec<Option<usize>>,
    /// Whether a comparison may get a constant to match its other operand. Without inputs, it would
    /// only compare two constants.
    pub(super) matches_constants: bool,
}

/// Gives the value that a label would have at the node `at`.
pub(crate) trait Environment {
    fn leaf(&self, expr: &Expr, at: usize, label: Label) -> Option<i128>;

    fn outcome(
        &self,
        grammar: &Grammar,
        at: usize,
        label: Label,
        operands: [i128; 3],
    ) -> Option<Outcome>;
}

/// That of an expression with no program round it: the first list of its input values.
pub(crate) struct FirstList;

impl Environment for FirstList {
    #[inline(always)]
    fn leaf(&self, expr: &Expr, _: usize, label: Label) -> Option<i128> {
        expr.leaf_value(label)
    }

    #[inline(always)]
    fn outcome(
        &self,
        grammar: &Grammar,
        _: usize,
        label: Label,
        operands: [i128; 3],
    ) -> Option<Outcome> {
        node_outcome(grammar.op(label.op), 0, operands)
    }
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
        let mut places: FxHashMap<(&[SortId], SortId, Option<&Statement>), usize> =
            FxHashMap::default();
        let mut groups: Vec<Vec<(OpId, Wide)>> = Vec::new();
        let mut signature = vec![0; space.grammar().operators().len()];
        for (id, op) in space.operators() {
            // A statement can take the place only of one that binds and needs the same names.
            let key = (&op.args[..], op.result, op.statement.as_deref());
            let place = *places.entry(key).or_insert(groups.len());
            groups.resize_with(places.len(), Vec::new);
            groups[place].push((id, Wide::new(space.weight(id))));
            signature[usize::from(id)] = place;
        }
        let sorts = (0..).take(space.grammar().sorts().len());
        let leaves = sorts.map(|sort| places.get(&(&[][..], sort, None)).copied()).collect();
        let peers = groups.into_iter().map(Choice::new).collect();
        let matches_constants = space.operators().any(|(_, op)| op.is_input());
        Ok(Some(Self {
            grammar: space.grammar().clone(),
            defined,
            peers,
            signature,
            leaves,
            matches_constants,
        }))
    }

    pub(super) fn defined(&self) -> Defined {
        self.defined
    }

    /// Keeps the shape of the expression `nodes`. False if one of them has no defined label.
    ///
    /// `originals` is empty, or has for each node the later one that it must stay a copy of, or 0.
    pub fn define(
        &self,
        expr: &mut Expr,
        nodes: Range<usize>,
        environment: &impl Environment,
        originals: &[u32],
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        let restores = self.defined == Defined::WhereEvaluated;
        if restores {
            scratch.sampled.clear();
            scratch.sampled.extend(expr.labels(nodes.clone()));
            scratch.skipped_until.clear();
            scratch.skipped_until.resize(nodes.len(), 0);
        }
        let (stack, finished) = (&mut scratch.subtrees, &mut scratch.finished);
        stack.clear();
        finished.resize(originals.len(), Subtree::default());
        for at in nodes.clone().rev() {
            let original = originals.get(at).map(|&it| it as usize).filter(|&it| it > 0);
            if let Some(original) = original {
                expr.set_label(at, expr.label(original));
            }
            let (arity, site) =
                (self.grammar.arity(expr.ops[at]), Site { definer: self, environment, at });
            if arity == 0 {
                stack.push(site.leaf(expr, expr.label(at), at as u32));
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
                (None, 1) => site.finish(expr, &mut operands[..1], stream),
                (None, 2) => site.finish(expr, &mut operands[..2], stream),
                (None, _) => site.finish(expr, operands, stream),
            };
            let Some(subtree) = subtree else { return false };
            if let Some(slot) = finished.get_mut(at) {
                *slot = subtree;
            }
            if restores
                && let Some(skipped) =
                    excused_operand(expr.operator_at(at), operands[0].value, self.defined)
            {
                let Subtree { start, end, .. } = operands[skipped];
                scratch.skipped_until[start as usize - nodes.start] = end - nodes.start as u32;
            }
            stack[base] = subtree;
            stack.truncate(base + 1);
        }
        if restores {
            restore_skipped(expr, nodes.start, scratch);
        }
        true
    }

    pub(super) fn leaves_of(&self, sort: SortId) -> Option<&Choice<OpId>> {
        Some(&self.peers[self.leaves[usize::from(sort)]?])
    }

    pub(super) fn peers_of(&self, op: OpId) -> &Choice<OpId> {
        &self.peers[self.signature[usize::from(op)]]
    }
}

/// Gives the operands that are never evaluated their sampled labels back, defined or not. What is
/// written twice is evaluated all the same, so an operand with such a part stays as it is.
fn restore_skipped(expr: &mut Expr, root: usize, scratch: &Scratch) {
    let mut at = 0;
    while let Some(&end) = scratch.skipped_until.get(at) {
        let skipped = at..(end as usize).max(at);
        let sampled = &scratch.sampled[skipped.clone()];
        if sampled.iter().all(|label| expr.grammar().op(label.op).doubled.is_empty()) {
            skipped.clone().zip(sampled).for_each(|(it, &label)| expr.set_label(root + it, label));
        }
        at = skipped.end.max(at + 1);
    }
}
