//! The part of a grammar that a run draws from.

use super::{Grammar, OpId, Operator, SortId};

/// A grammar with a run's weights and root sorts. Only operators that can occur have a weight.
#[derive(Clone)]
pub(crate) struct Space {
    grammar: Grammar,
    weights: Vec<f64>,
    roots: Vec<SortId>,
}

impl Space {
    /// `weights` has one weight for each operator. `None` if no root has an expression.
    pub fn new(grammar: &Grammar, mut weights: Vec<f64>, roots: &[SortId]) -> Option<Self> {
        let roots = prune(grammar.operators(), grammar.sorts().len(), &mut weights, roots);
        (!roots.is_empty()).then(|| Self { grammar: grammar.clone(), weights, roots })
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

    /// The size of the largest tree no deeper than `depth`, or `cap` if that is less.
    pub fn largest_size(&self, depth: usize, cap: usize) -> usize {
        let mut largest: Vec<Option<usize>> = vec![None; self.grammar.sorts().len()];
        let at_roots = |largest: &[Option<usize>]| {
            self.roots.iter().filter_map(|&root| largest[usize::from(root)]).max().unwrap_or(0)
        };
        // Growth that lasts this long is slow and steady; the bound `cap` is good enough then.
        let patience = 2 * largest.len() + 64;
        for _ in 0..depth.min(patience) {
            let mut deeper = vec![None; largest.len()];
            for (_, op) in self.operators() {
                let size = op.args.iter().try_fold(1, |size: usize, &arg| {
                    Some(size.saturating_add(largest[usize::from(arg)]?))
                });
                let best = &mut deeper[usize::from(op.result)];
                *best = size.max(*best);
            }
            if deeper == largest || at_roots(&deeper) >= cap {
                return at_roots(&deeper).min(cap);
            }
            largest = deeper;
        }
        if depth > patience { cap } else { at_roots(&largest) }
    }
}

/// For each sort, whether the operators with a weight make a finite expression of it.
pub(super) fn inhabited(operators: &[Operator], sorts: usize, weights: &[f64]) -> Vec<bool> {
    let mut inhabited = vec![false; sorts];
    let mut growing = true;
    while std::mem::take(&mut growing) {
        for (op, &weight) in operators.iter().zip(weights) {
            if weight > 0.0 && !inhabited[usize::from(op.result)] && all_marked(op, &inhabited) {
                inhabited[usize::from(op.result)] = true;
                growing = true;
            }
        }
    }
    inhabited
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
