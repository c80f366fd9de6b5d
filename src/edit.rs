//! Trees made from parts: what mutation and shrinking share.

use std::cmp::Ordering;
use std::ops::Range;

use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, OpId, SortId, Space};

impl Expr {
    /// A copy with `labels`, one tree of the same sort, in place of the subtree `nodes`.
    pub(crate) fn replaced(
        &self,
        nodes: Range<usize>,
        labels: impl IntoIterator<Item = Label>,
    ) -> Self {
        let (before, after) = (self.labels(0..nodes.start), self.labels(nodes.end..self.size()));
        self.with_labels(before.chain(labels).chain(after))
    }

    /// As [`replaced`](Self::replaced), for each of the [`copies`](crate::expr::Structure::copies)
    /// of a subtree of `size` nodes.
    pub(crate) fn with_copies_replaced(
        &self,
        copies: &[usize],
        size: usize,
        labels: &[Label],
    ) -> Self {
        let (mut changed, mut from) = (Vec::new(), 0);
        for &copy in copies.iter().rev() {
            changed.extend(self.labels(from..copy).chain(labels.iter().copied()));
            from = copy + size;
        }
        self.with_labels(changed.into_iter().chain(self.labels(from..self.size())))
    }
}

/// The smallest tree of each sort of a [`Space`], within any depth bound.
///
/// The smallest tree need not be the shallowest, so a sort has one for each depth at which its
/// least size falls. Ties go to the first operator, and a literal takes its simplest value.
pub(crate) struct Smallest {
    grammar: Grammar,
    /// For each sort, by rising depth and falling size.
    roots: Vec<Vec<Root>>,
}

/// The top of a smallest tree. Its operands are the smallest trees within `levels - 1`.
#[derive(Clone, Copy)]
struct Root {
    op: OpId,
    levels: usize,
    /// As a depth bound counts it, which is without statements.
    depth: usize,
    size: usize,
}

impl Smallest {
    pub fn new(space: &Space) -> Self {
        let grammar = space.grammar();
        let mut all =
            Self { grammar: grammar.clone(), roots: vec![Vec::new(); grammar.sorts().len()] };
        for (levels, trees) in (1..).zip(space.extremes(Ordering::Less)) {
            for (sort, tree) in trees.into_iter().enumerate() {
                let best = all.roots[sort].last();
                let Some(tree) = tree.filter(|it| best.is_none_or(|best| it.size < best.size))
                else {
                    continue;
                };
                let mut root = Root { op: tree.op, levels, depth: levels, size: tree.size };
                if grammar.op(tree.op).is_statement() {
                    root.depth = all.operands(root).map(|it| it.depth).max().unwrap_or(1);
                }
                all.roots[sort].push(root);
            }
        }
        all
    }

    /// The size of the smallest tree of `sort` that is at most `max_depth` deep, if there is one.
    ///
    /// It can be exponential in the number of sorts, and stops at `usize::MAX`.
    #[inline]
    pub fn size(&self, sort: SortId, max_depth: usize) -> Option<usize> {
        self.root(sort, max_depth).map(|root| root.size)
    }

    /// That tree in prefix order, or nothing. Look at its [`size`](Self::size) first.
    pub fn labels(&self, sort: SortId, max_depth: usize) -> impl Iterator<Item = Label> {
        let mut pending = Vec::new();
        let mut next = self.root(sort, max_depth);
        std::iter::from_fn(move || {
            let root = next.take().or_else(|| pending.pop())?;
            let op = self.grammar.op(root.op);
            pending.extend(self.operands(root).rev());
            Some(Label { op: root.op, payload: op.literal.as_ref().map_or(0, |it| it.simplest()) })
        })
    }

    fn operands(&self, root: Root) -> impl DoubleEndedIterator<Item = Root> {
        let roots = self.grammar.op(root.op).args.iter().map(|&arg| &self.roots[usize::from(arg)]);
        roots.filter_map(move |it| it.iter().rfind(|below| below.levels < root.levels).copied())
    }

    #[inline]
    fn root(&self, sort: SortId, max_depth: usize) -> Option<Root> {
        self.roots[usize::from(sort)].iter().rfind(|root| root.depth <= max_depth).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AllTrees, Options};

    /// The smallest `top` is deep, and the shallowest is wide.
    const GRAMMAR: &str = "start = 'top'
        [operators]
        wide = { args = ['low', 'low', 'low'], result = 'top' }
        deep = { args = ['middle'], result = 'top' }
        lift = { args = ['low'], result = 'middle' }
        n = { range = [-9, -3], result = 'low' }";

    fn smallest_top(max_depth: usize) -> Option<Expr> {
        let grammar = Grammar::parse(GRAMMAR).unwrap();
        let smallest = Smallest::new(&Options::new().resolve(&grammar).unwrap().space);
        let top = grammar.start()[0];
        let size = smallest.size(top, max_depth)?;
        let expr = Expr::from_labels(&grammar, smallest.labels(top, max_depth));
        assert_eq!(expr.size(), size);
        Some(expr)
    }

    #[test]
    fn the_smallest_tree_depends_on_the_depth_bound() {
        assert_eq!(smallest_top(1), None);
        assert_eq!(smallest_top(2).unwrap().to_string(), "wide(-3, -3, -3)");
        assert_eq!(smallest_top(usize::MAX).unwrap().to_string(), "deep(lift(-3))");
    }

    #[test]
    fn a_subtree_is_replaced_in_place() {
        let grammar = Grammar::parse("[operators]\nf = 2\nx = 0").unwrap();
        let pair = AllTrees::new(&grammar, &Options::new().size(3)).unwrap().next().unwrap();
        assert_eq!(pair.replaced(1..2, pair.labels(0..3)).to_string(), "f(f(x, x), x)");
    }
}
