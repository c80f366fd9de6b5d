//! The smallest or the largest tree of each sort, depth by depth.

use std::cmp::Ordering;

use super::{OpId, Operator, SortId};

/// The root of an extreme tree. Its operands are the extreme trees of the depth before.
#[derive(Clone, Copy)]
pub(crate) struct Extreme {
    pub op: OpId,
    /// It can be exponential in the depth, and stops at `usize::MAX`.
    pub size: usize,
}

impl Operator {
    /// The size of a tree with this at its root, if `size_of` has a size for each operand's sort.
    #[inline]
    pub(crate) fn tree_size(&self, size_of: impl Fn(SortId) -> Option<usize>) -> Option<usize> {
        self.args.iter().try_fold(1, |size: usize, &arg| Some(size.saturating_add(size_of(arg)?)))
    }
}

/// For depths 1, 2 and so on, each sort's extreme tree within that depth, while any size changes.
///
/// `wanted` is `Less` for the smallest trees and `Greater` for the largest. Only operators with a
/// weight count, and ties go to the first. No sort occurs twice on a path of a smallest tree, so
/// those end within one depth for each sort. The largest may go on for ever.
pub(super) fn by_depth(
    operators: &[Operator],
    sorts: usize,
    weights: &[f64],
    wanted: Ordering,
) -> impl Iterator<Item = Vec<Option<Extreme>>> {
    let mut sizes: Vec<Option<usize>> = vec![None; sorts];
    std::iter::from_fn(move || {
        let mut deeper: Vec<Option<Extreme>> = vec![None; sorts];
        for (id, op) in (0..).zip(operators).filter(|&(id, _)| weights[usize::from(id)] > 0.0) {
            let best = &mut deeper[usize::from(op.result)];
            if let Some(size) = op.tree_size(|arg| sizes[usize::from(arg)])
                && best.is_none_or(|best| size.cmp(&best.size) == wanted)
            {
                *best = Some(Extreme { op: id, size });
            }
        }
        let new_sizes = deeper.iter().map(|tree| tree.map(|tree| tree.size)).collect();
        (std::mem::replace(&mut sizes, new_sizes) != sizes).then_some(deeper)
    })
}
