//! The patterns of the faults found so far, and expressions without them.

use std::sync::Arc;

use super::{Fillers, Matcher, Pattern, matches_at};
use crate::Shrinker;
use crate::diff::judge::Signature;
use crate::expr::{Expr, InputValue, Label, Structure};

/// Labels to try at a node that is to be masked.
const MASK_TRIES: usize = 8;

#[derive(Clone)]
pub(in crate::diff) struct KnownPattern {
    /// Its number in the catalogue.
    pub reproducer: usize,
    pub signature: Signature,
    pub pattern: Arc<Pattern>,
    /// It has only the features that the fault needs, so most of its matches do not show it.
    pub is_wide: bool,
    /// How much more often its matches have ended the target's process than not, in this run.
    pub credit: i64,
}

/// A clone is a cheap snapshot, which a thread can read without a lock.
#[derive(Clone, Default)]
pub(in crate::diff) struct KnownPatterns {
    all: Arc<Vec<KnownPattern>>,
    hides_wide: bool,
}

impl KnownPatterns {
    /// Without the wide ones.
    pub fn exact(&self) -> Self {
        Self { all: Arc::clone(&self.all), hides_wide: true }
    }

    pub fn iter(&self) -> impl Iterator<Item = &KnownPattern> {
        self.all.iter().filter(|known| !(self.hides_wide && known.is_wide))
    }

    /// False if it is known already.
    pub fn insert(&mut self, new: KnownPattern) -> bool {
        let is_same =
            |it: &KnownPattern| it.signature == new.signature && it.pattern == new.pattern;
        let is_new = !self.all.iter().any(is_same);
        Arc::make_mut(&mut self.all).extend(is_new.then_some(new));
        is_new
    }

    pub fn add_credit(&mut self, reproducer: usize, amount: i64) {
        let patterns = Arc::make_mut(&mut self.all).iter_mut();
        let own = patterns.filter(|known| known.reproducer == reproducer && !known.is_wide);
        own.for_each(|known| known.credit += amount);
    }

    /// A pattern with this signature that `expr` has.
    pub fn find(&self, signature: &Signature, expr: &Expr) -> Option<&KnownPattern> {
        self.first_match(expr, |known| known.signature.matches(signature))
    }

    /// A pattern that `expr` has, and on which `target` is known to give no answer.
    pub fn predicting(&self, target: usize, expr: &Expr) -> Option<&KnownPattern> {
        self.first_match(expr, |known| {
            known.credit > 0 && known.signature.failure().is_some_and(|it| it.target == target)
        })
    }

    fn first_match(
        &self,
        expr: &Expr,
        is_relevant: impl Fn(&KnownPattern) -> bool,
    ) -> Option<&KnownPattern> {
        let mut structure = None;
        self.iter().filter(|known| is_relevant(known)).find(|known| {
            known.pattern.matches(expr, structure.get_or_insert_with(|| Structure::new(expr)))
        })
    }

    /// `expr` with as little changed as takes every pattern out: `a * b` becomes `a + b`, so that
    /// another fault in `a` or `b` still shows. `None` if no change will do, or none is called for.
    pub fn mask(&self, expr: &Expr, shrinker: &Shrinker, fillers: &Fillers<'_>) -> Option<Expr> {
        let (mut masked, mut structure) = (expr.clone(), Structure::new(expr));
        let patterns =
            || self.iter().map(|it| &*it.pattern).filter(|it| **it != Pattern::default());
        if patterns().any(|it| it.trees.is_empty() && it.matches(expr, &structure)) {
            masked.setting_mut().form = 0;
        }
        let trees = patterns().filter(|it| it.matches_but_for(1, &masked, &structure));
        let trees: Vec<&Vec<Matcher>> = trees.filter_map(|it| it.trees.first()).collect();
        let matches = |expr: &Expr, structure: &Structure, at: usize| {
            trees.iter().any(|tree| matches_at(tree, expr, structure, at))
        };
        let is_clean = |leaf: &Label| !trees.iter().any(|it| it.len() == 1 && it[0].accepts(*leaf));
        for input in expr.input_labels() {
            for (list, _) in expr.held_leaves(input).filter(|(_, leaf)| !is_clean(leaf)) {
                let mut others =
                    fillers.leaves(expr.grammar().op(input.op).result).filter(is_clean);
                let other = others.find(|it| expr.grammar().op(it.op).is_constant())?;
                masked = masked.with_input_value(input, list, InputValue::Leaf(other));
            }
        }

        // From the back, so that a change is seen by the ancestors, and moves none of them.
        for at in (0..expr.size()).rev() {
            if !matches(&masked, &structure, at) {
                continue;
            }
            let (nodes, sort) = (structure.subtree(at), masked.sort_at(at));
            let peers = fillers.peers(&masked, at).filter(|_| nodes.len() > 1).take(MASK_TRIES);
            let operands = structure.operands(at).filter(|&it| masked.sort_at(it) == sort);
            let (leaves, trees): (Vec<_>, Vec<_>) =
                fillers.of_sort(sort).iter().partition(|it| it.len() == 1);
            let fillers = leaves.into_iter().chain(trees).take(MASK_TRIES);
            let edits =
                (peers.map(|peer| masked.replaced(at..at + 1, [peer])))
                    .chain(operands.map(|it| {
                        masked.replaced(nodes.clone(), masked.labels(structure.subtree(it)))
                    }))
                    .chain(fillers.map(|it| masked.replaced(nodes.clone(), it.iter().copied())));
            let edit = edits
                .map(|it| (Structure::new(&it), it))
                .find(|(structure, it)| !matches(it, structure, at) && shrinker.allows(it, expr));
            // If no edit will do, an ancestor may still go with all that is below it.
            (structure, masked) = edit.unwrap_or((structure, masked));
        }
        (masked != *expr && !patterns().any(|it| it.matches(&masked, &structure))).then_some(masked)
    }
}
