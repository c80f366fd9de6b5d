//! The operands and the subtree of each node, which prefix order leaves implicit.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Expr, Label};

/// Where the subtrees of one expression lie. It takes linear time to build.
#[derive(Clone, Default)]
pub(crate) struct Structure {
    ends: Vec<u32>,
}

impl Structure {
    pub fn new(expr: &Expr) -> Self {
        let mut structure = Self::default();
        structure.rebuild(expr);
        structure
    }

    pub fn rebuild(&mut self, expr: &Expr) {
        expr.subtree_ends(&mut self.ends);
    }

    /// The nodes of the subtree whose root is `at`.
    pub fn subtree(&self, at: usize) -> Range<usize> {
        at..self.ends[at] as usize
    }

    /// The roots of the operands of `at`, first to last.
    pub fn operands(&self, at: usize) -> impl Iterator<Item = usize> + Clone {
        let within = move |operand: usize| (operand < self.ends[at] as usize).then_some(operand);
        std::iter::successors(within(at + 1), move |&operand| within(self.ends[operand] as usize))
    }

    /// For each node, the first one that has an equal subtree.
    pub fn first_twins(&self, expr: &Expr) -> Vec<u32> {
        // Bottom up, a subtree is known by its label and by the last twins of its operands.
        let mut last_of: FxHashMap<(Label, Vec<u32>), u32> = FxHashMap::default();
        let (mut last, mut first) = (vec![0; expr.size()], vec![0; expr.size()]);
        for at in (0..expr.size()).rev() {
            let operands = self.operands(at).map(|operand| last[operand]).collect();
            last[at] = *last_of.entry((expr.label(at), operands)).or_insert(at as u32);
            first[last[at] as usize] = at as u32;
        }
        last.into_iter().map(|twin| first[twin as usize]).collect()
    }

    /// The roots of the subtrees that are equal to the one at `at`, itself included, last first.
    pub fn copies(&self, expr: &Expr, at: usize) -> Vec<usize> {
        let own = self.subtree(at);
        let is_copy = |&other: &usize| {
            self.subtree(other).len() == own.len()
                && expr.labels(self.subtree(other)).eq(expr.labels(own.clone()))
        };
        (0..expr.size()).rev().filter(is_copy).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AllTrees, Grammar, Options};

    #[test]
    fn it_agrees_with_the_subtrees_taken_alone() {
        let grammar = Grammar::parse("[operators]\nf = [1, 2, 3]\nx = 0").unwrap();
        for expr in AllTrees::new(&grammar, &Options::new().sizes(1..=7)).unwrap() {
            let structure = Structure::new(&expr);
            for at in 0..expr.size() {
                assert_eq!(structure.operands(at).count(), expr.operator_at(at).arity());
                let below = structure.operands(at).flat_map(|operand| structure.subtree(operand));
                assert!(below.eq(structure.subtree(at).skip(1)));
            }
        }
    }
}
