//! What differential testing asks of the shrinker besides. There a round of tests costs far more
//! than a candidate does, so all that a round reveals should be used.

use std::cmp::Reverse;

use super::{Place, Shrinker, Shrinking, setting};
use crate::expr::{Expr, Label, Structure};
use crate::grammar::{SortId, Space};

/// Combinations of the edits of one round that are offered in the next.
const MOST_COMBINATIONS: usize = 8;

impl Shrinker {
    pub(crate) fn space(&self) -> &Space {
        &self.request.space
    }

    /// The expressions of one node, simplest first.
    pub(crate) fn root_leaves(&self) -> impl Iterator<Item = Expr> {
        let leaves = self.leaves.all().map(|leaf| Expr::from_labels(self.grammar(), [leaf]));
        leaves.filter(|leaf| self.request.space.roots().contains(&leaf.sort_at(0)))
    }

    /// Simplest first.
    pub(crate) fn leaves_of(&self, sort: SortId) -> impl Iterator<Item = Label> {
        self.leaves.of_sort(sort)
    }

    /// With an input or a constant for the subtree at `at`, where that is known to have its value.
    pub(crate) fn with_equal_leaves(&self, expr: &Expr, at: usize) -> Vec<Expr> {
        let structure = Structure::new(expr);
        let held = expr.held_leaves(expr.label(at)).map(|(_, leaf)| vec![leaf]);
        let trees = self.of_equal_value(expr, at).into_iter().chain(held);
        let input = setting::with_input_for(expr, &structure, at, self.space());
        trees.map(|tree| expr.replaced(structure.subtree(at), tree)).chain(input).collect()
    }

    /// With a subtree in place of one that holds it. A leaf is left out, as it is mostly a plain
    /// one, and its value by chance.
    pub(crate) fn with_operators_hoisted(&self, expr: &Expr) -> Vec<Expr> {
        let structure = &Structure::new(expr);
        let is_operator =
            |&at: &usize| expr.operator_at(at).arity() > 0 || expr.operator_at(at).is_statement();
        let hoists = (0..expr.size()).flat_map(|at| {
            structure.subtree(at).skip(1).filter(is_operator).filter_map(move |inner| {
                self.graft(expr, structure, at, expr.labels(structure.subtree(inner)).collect())
            })
        });
        hoists.collect()
    }
}

impl Shrinking<'_> {
    /// Takes, for each candidate of the last batch, whether it is interesting or `None` if it was
    /// not tested. Accepts the smallest, and next offers it together with the other good edits.
    /// Returns its position.
    pub(crate) fn accept_best(&mut self, outcomes: &[Option<bool>]) -> Option<usize> {
        let mut hits: Vec<usize> =
            (0..outcomes.len()).filter(|&it| outcomes[it] == Some(true)).collect();
        hits.sort_by_key(|&hit| self.offered[hit].size());
        let best = *hits.first()?;
        let combinations = self.combinations(&hits);
        for position in (0..outcomes.len()).filter(|&it| it != best && outcomes[it] != Some(false))
        {
            self.take_back(position);
        }
        self.move_to(best);
        self.queued = combinations;
        Some(best)
    }

    /// The first hit with one more that edits another subtree, then two more, and so on.
    fn combinations(&self, hits: &[usize]) -> Vec<(Place, Expr)> {
        let subtree = |hit: usize| self.structure.subtree(self.origins[hit].node);
        let are_apart = |a: usize, b: usize| {
            subtree(a).end <= subtree(b).start || subtree(b).end <= subtree(a).start
        };
        let mut chosen: Vec<usize> = Vec::new();
        for &hit in hits {
            if chosen.iter().all(|&other| are_apart(hit, other)) && self.is_local(hit) {
                chosen.push(hit);
            } else if chosen.is_empty() {
                break;
            }
        }
        let combine = |count: usize| {
            let mut edits = chosen[..count].to_vec();
            // From the back, so that the places of the others stay.
            edits.sort_by_key(|&hit| Reverse(subtree(hit).start));
            let combined = edits.iter().fold(self.best.clone(), |expr, &hit| {
                let (nodes, candidate) = (subtree(hit), &self.offered[hit]);
                let end = candidate.size() - (self.best.size() - nodes.end);
                expr.replaced(nodes.clone(), candidate.labels(nodes.start..end))
            });
            (Place::default(), combined)
        };
        let counts =
            (2..=chosen.len()).rev().step_by(chosen.len().div_ceil(MOST_COMBINATIONS).max(1));
        let mut combinations: Vec<(Place, Expr)> = counts.map(combine).collect();
        combinations.reverse();
        combinations
    }

    /// Whether a candidate differs from the best only in its own subtree, which keeps its sort.
    fn is_local(&self, position: usize) -> bool {
        let (best, candidate) = (&self.best, &self.offered[position]);
        let nodes = self.structure.subtree(self.origins[position].node);
        let after = |expr: &Expr| expr.size() - (best.size() - nodes.end)..expr.size();
        candidate.size() > best.size() - nodes.len()
            && candidate.setting == best.setting
            && candidate.sort_at(nodes.start) == best.sort_at(nodes.start)
            && candidate.labels(0..nodes.start).eq(best.labels(0..nodes.start))
            && candidate.labels(after(candidate)).eq(best.labels(after(best)))
    }
}
