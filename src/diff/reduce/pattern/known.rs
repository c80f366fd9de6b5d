//! The patterns of the faults found so far, and expressions without them.

use std::sync::Arc;

use super::{Fillers, Pattern};
use crate::Shrinker;
use crate::diff::judge::Signature;
use crate::expr::{Expr, Structure};

/// Labels to try at a node that is to be masked.
const MASK_TRIES: usize = 8;

#[derive(Clone)]
pub(in crate::diff) struct KnownPattern {
    /// Its number in the catalogue.
    pub reproducer: usize,
    pub signature: Signature,
    pub pattern: Arc<Pattern>,
    /// How much more often its matches have ended the target's process than not, in this run.
    pub credit: i64,
}

/// A clone is a cheap snapshot, which a thread can read without a lock.
#[derive(Clone, Default)]
pub(in crate::diff) struct KnownPatterns(Arc<Vec<KnownPattern>>);

impl KnownPatterns {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, pattern: KnownPattern) {
        Arc::make_mut(&mut self.0).push(pattern);
    }

    pub fn add_credit(&mut self, reproducer: usize, amount: i64) {
        let patterns = Arc::make_mut(&mut self.0).iter_mut();
        patterns
            .filter(|known| known.reproducer == reproducer)
            .for_each(|known| known.credit += amount);
    }

    /// A pattern with this signature that `expr` has, and the node at which it starts.
    pub fn find(&self, signature: &Signature, expr: &Expr) -> Option<(&KnownPattern, usize)> {
        self.first_match(expr, |known| known.signature.matches(signature))
    }

    /// A pattern that `expr` has, and on which `target` is known to give no answer.
    pub fn predicting(&self, target: usize, expr: &Expr) -> Option<&KnownPattern> {
        let predicts = |known: &KnownPattern| {
            known.credit > 0 && known.signature.failure().is_some_and(|it| it.target == target)
        };
        self.first_match(expr, predicts).map(|(known, _)| known)
    }

    fn first_match(
        &self,
        expr: &Expr,
        is_relevant: impl Fn(&KnownPattern) -> bool,
    ) -> Option<(&KnownPattern, usize)> {
        let mut structure = None;
        self.0.iter().filter(|known| is_relevant(known)).find_map(|known| {
            let structure = structure.get_or_insert_with(|| Structure::new(expr));
            let root =
                (0..expr.size()).find(|&at| known.pattern.matches_at(expr, structure, at))?;
            Some((known, root))
        })
    }

    /// `expr` with as little changed as takes every pattern out: `a * b` becomes `a + b`, so that
    /// another fault in `a` or `b` still shows.
    pub fn mask(&self, expr: &Expr, shrinker: &Shrinker, fillers: &Fillers<'_>) -> Option<Expr> {
        let matches = |expr: &Expr, structure: &Structure, at: usize| {
            self.0.iter().any(|known| known.pattern.matches_at(expr, structure, at))
        };
        let (mut masked, mut structure) = (expr.clone(), Structure::new(expr));
        // From the back, so that a change is seen by the ancestors, and moves none of them.
        'nodes: for at in (0..expr.size()).rev() {
            if !matches(&masked, &structure, at) {
                continue;
            }
            let (nodes, sort) = (structure.subtree(at), masked.sort_at(at));
            let labels: Vec<_> = match nodes.len() {
                1 => fillers.leaves(sort).take(MASK_TRIES).collect(),
                _ => fillers.peers(&masked, at).take(MASK_TRIES).collect(),
            };
            for label in labels {
                masked.set_label(at, label);
                if !matches(&masked, &structure, at) && shrinker.allows(&masked, expr) {
                    continue 'nodes;
                }
            }
            // No other label will do, so an operand or a leaf takes the place of the subtree.
            let operands =
                structure.operands(at).filter(|&operand| masked.sort_at(operand) == sort);
            let operands =
                operands.map(|operand| masked.labels(structure.subtree(operand)).collect());
            let leaves = fillers.leaves(sort).take(MASK_TRIES).map(|leaf| vec![leaf]);
            let replaced =
                operands.chain(leaves).map(|labels: Vec<_>| masked.replaced(nodes.clone(), labels));
            (structure, masked) = replaced
                .map(|it| (Structure::new(&it), it))
                .find(|(structure, it)| !matches(it, structure, at) && shrinker.allows(it, expr))?;
        }
        Some(masked)
    }
}
