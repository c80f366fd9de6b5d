//! The part of a grammar that a run draws from.

use std::cmp::Ordering;

use super::extremes::{Extreme, by_depth};
use super::{Grammar, OpId, Operator, SortId};

/// A grammar with a run's weights and root sorts. Only operators that can occur have a weight.
#[derive(Clone)]
pub(crate) struct Space {
    grammar: Grammar,
    weights: Vec<f64>,
    roots: Vec<SortId>,
    /// The operators that can occur, by their result.
    by_sort: Vec<Vec<OpId>>,
}

impl Space {
    /// `weights` has one weight for each operator. `None` if no root has an expression.
    pub fn new(grammar: &Grammar, mut weights: Vec<f64>, roots: &[SortId]) -> Option<Self> {
        let roots = prune(grammar.operators(), grammar.sorts().len(), &mut weights, roots);
        let mut by_sort = vec![Vec::new(); grammar.sorts().len()];
        for (id, op) in
            (0_u16..).zip(grammar.operators()).filter(|it| weights[usize::from(it.0)] > 0.0)
        {
            by_sort[usize::from(op.result)].push(id);
        }
        (!roots.is_empty()).then(|| Self { grammar: grammar.clone(), weights, roots, by_sort })
    }

    /// The part of it that makes trees of `sort`.
    pub fn rooted_at(&self, sort: SortId) -> Option<Self> {
        Self::new(&self.grammar, self.weights.clone(), &[sort])
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn roots(&self) -> &[SortId] {
        &self.roots
    }

    pub fn weight(&self, op: OpId) -> f64 {
        self.weights[usize::from(op)]
    }

    /// The operators that can occur.
    pub fn operators(&self) -> impl Iterator<Item = (OpId, &Operator)> {
        (0..).zip(self.grammar.operators()).filter(|&(id, _)| self.weight(id) > 0.0)
    }

    /// Those of them whose result is `sort`.
    pub fn operators_of(&self, sort: SortId) -> impl Iterator<Item = OpId> + Clone {
        self.by_sort[usize::from(sort)].iter().copied()
    }

    /// Whether any operator fits any place, which the rotation argument needs.
    pub fn has_one_sort(&self) -> bool {
        self.operators().all(|(_, op)| op.result == self.roots[0])
    }

    /// The operators by arity, in rising order. The first class is the leaves.
    pub fn arity_classes(&self) -> Vec<(usize, Vec<OpId>)> {
        let mut classes = std::collections::BTreeMap::<usize, Vec<OpId>>::new();
        for (id, op) in self.operators() {
            classes.entry(op.arity()).or_default().push(id);
        }
        classes.into_iter().collect()
    }

    /// For depths 1, 2 and so on, the smallest (`Less`) or largest (`Greater`) tree of each sort.
    pub fn extremes(&self, wanted: Ordering) -> impl Iterator<Item = Vec<Option<Extreme>>> {
        by_depth(self.grammar.operators(), self.grammar.sorts().len(), &self.weights, wanted)
    }

    /// The size of the largest tree no deeper than `depth`, or `cap` if that is less.
    pub fn largest_size(&self, depth: usize, cap: usize) -> usize {
        // Growth that lasts this long is slow and steady; the bound `cap` is good enough then.
        let patience = 2 * self.grammar.sorts().len() + 64;
        let (mut depths, mut largest) = (self.extremes(Ordering::Greater), 0);
        for _ in 0..depth.min(patience) {
            let Some(trees) = depths.next() else {
                return largest;
            };
            let at_roots = self.roots.iter().filter_map(|&root| trees[usize::from(root)]);
            largest = at_roots.map(|tree| tree.size).max().unwrap_or(0);
            if largest >= cap {
                return cap;
            }
        }
        if depth > patience { cap } else { largest }
    }
}

/// For each sort, whether the operators with a weight make a finite expression of it.
pub(super) fn inhabited(operators: &[Operator], sorts: usize, weights: &[f64]) -> Vec<bool> {
    let smallest = by_depth(operators, sorts, weights, Ordering::Less).last();
    smallest.map_or(vec![false; sorts], |trees| trees.iter().map(Option::is_some).collect())
}

fn all_marked(op: &Operator, marked: &[bool]) -> bool {
    op.args.iter().all(|&arg| marked[usize::from(arg)])
}

/// Zeroes the weight of each operator that cannot occur, and returns the roots that can.
pub(super) fn prune(
    operators: &[Operator],
    sorts: usize,
    weights: &mut [f64],
    roots: &[SortId],
) -> Vec<SortId> {
    let inhabited = inhabited(operators, sorts, weights);
    let roots: Vec<SortId> =
        roots.iter().copied().filter(|&root| inhabited[usize::from(root)]).collect();

    let mut reached = vec![false; sorts];
    let mut pending = roots.clone();
    while let Some(sort) = pending.pop() {
        if !std::mem::replace(&mut reached[usize::from(sort)], true) {
            for (op, &weight) in operators.iter().zip(&*weights) {
                if op.result == sort && weight > 0.0 && all_marked(op, &inhabited) {
                    pending.extend(&op.args);
                }
            }
        }
    }
    for (op, weight) in operators.iter().zip(weights) {
        if !reached[usize::from(op.result)] || !all_marked(op, &inhabited) {
            *weight = 0.0;
        }
    }
    roots
}
