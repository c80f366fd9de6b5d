//! Whether two patterns look like reproducers of one fault.

use super::{Matcher, Pattern};
use crate::Shrinker;
use crate::expr::{Label, Structure};
use crate::grammar::Literal;

/// A leaf that at most this many others can replace is a telling one.
const FEW_LEAVES: usize = 4;

/// A node without its row of `over`, or its value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SkeletonNode<'a> {
    Hole,
    Leaf,
    Operator(&'a str, usize),
}

impl Pattern {
    /// The same operators, with the holes in the same places: `_ * 7` and `_ * 3`. Two patterns of
    /// one leaf have to be integers of one entry.
    pub fn has_skeleton_of(&self, other: &Self) -> bool {
        let (own, others) = (self.example.operator_at(0), other.example.operator_at(0));
        let are_integers =
            own.entry == others.entry && matches!(own.literal, Some(Literal::Range(_)));
        self.skeleton() == other.skeleton() && (self.parts.len() > 1 || are_integers)
    }

    /// One operator is another, and all else that they need is the same: `_ / 0` and `_ % 0`.
    pub fn differs_in_one_operator(&self, other: &Self) -> bool {
        let (own, others) = (self.skeleton(), other.skeleton());
        let differs = |&at: &usize| {
            own[at] != others[at]
                || own[at] == SkeletonNode::Leaf
                    && self.example.label(at) != other.example.label(at)
        };
        if own.len() != others.len() || self.needed_nodes() < 2 {
            return false;
        }
        let mut changes = (0..own.len()).filter(differs).map(|at| (own[at], others[at]));
        matches!(
            (changes.next(), changes.next()),
            (Some((SkeletonNode::Operator(..), SkeletonNode::Operator(..))), None)
        )
    }

    /// Both need one operation as an operand, as `0 && _ % 0` and `1 ? _ : _ % 0` do. Or both need
    /// an operation in the same place, as `_ ? t = _ : _` and `_ ? (_ ? _ : _) : _` do.
    pub fn shares_a_part_with(&self, other: &Self) -> bool {
        let (own, others) = (self.skeleton(), other.skeleton());
        let shares = |(place, operand): &(usize, &[SkeletonNode<'_>])| {
            let is_alike = |(at, it): &(usize, &[SkeletonNode<'_>])| {
                it == operand || at == place && own[0] == others[0]
            };
            other.operations(&others).iter().any(is_alike)
        };
        self.operations(&own).iter().any(shares)
    }

    /// Both need one operator as an operand of another: `!(u32)!g` and `!(u32)(g < _)`.
    pub fn shares_a_nesting_with(&self, other: &Self) -> bool {
        let others = other.nestings();
        self.nestings().iter().any(|nesting| others.contains(nesting))
    }

    /// Whether it is `other` again, but for sorts and leaves that are one of many.
    pub fn restates(&self, other: &Self) -> bool {
        let text = |pattern: &Self, at: usize| {
            pattern.example.nodes().nth(at).and_then(|node| node.literal())
        };
        let is_same = |at: usize| match &self.parts[at] {
            Matcher::OneOf(labels) if labels.len() == 1 => {
                self.example.operator_at(at).entry == other.example.operator_at(at).entry
                    && text(self, at) == text(other, at)
            }
            _ => true,
        };
        self.has_skeleton_of(other) && (0..self.parts.len()).all(is_same)
    }

    /// The leaves that both need, and few others can replace: `+"-2"` and `"-2" < 0`.
    pub fn telling_leaves_shared_with(&self, other: &Self, shrinker: &Shrinker) -> Vec<Label> {
        let is_shared = |leaf: &Label| other.telling_leaves(shrinker).any(|it| it == *leaf);
        self.telling_leaves(shrinker).filter(is_shared).collect()
    }

    /// Whether many operators will do somewhere in it, which points at a leaf as the cause.
    pub fn has_operator_family(&self) -> bool {
        let is_family =
            |at: usize| matches!(&self.parts[at], Matcher::OneOf(labels) if labels.len() > 1);
        (0..self.parts.len()).any(|at| self.example.operator_at(at).arity() > 0 && is_family(at))
    }

    /// Whether it needs an operator that `other` lacks, whatever that one's operands are. Then the
    /// cause is the operator, and not the value that it happens to give.
    pub fn has_free_operator_beyond(&self, other: &Self) -> bool {
        let (own, others) = (self.skeleton(), other.skeleton());
        own.iter().enumerate().any(|(at, node)| match *node {
            SkeletonNode::Operator(_, arity) => {
                self.parts[at + 1..=at + arity].iter().all(|it| *it == Matcher::Any)
                    && !others.contains(node)
            }
            _ => false,
        })
    }

    fn skeleton(&self) -> Vec<SkeletonNode<'_>> {
        let node = |(at, part): (usize, &Matcher)| match self.example.operator_at(at) {
            _ if part.is_free() => SkeletonNode::Hole,
            op if op.arity() == 0 => SkeletonNode::Leaf,
            op => SkeletonNode::Operator(op.entry(), op.arity()),
        };
        self.parts.iter().enumerate().map(node).collect()
    }

    /// Each operator with each operator that is its operand.
    fn nestings(&self) -> Vec<[SkeletonNode<'_>; 2]> {
        let (structure, skeleton) = (Structure::new(&self.example), self.skeleton());
        let edges = (0..skeleton.len())
            .flat_map(|at| structure.operands(at).map(move |operand| [at, operand]));
        edges
            .map(|edge| edge.map(|at| skeleton[at]))
            .filter(|edge| matches!(edge[1], SkeletonNode::Operator(..)))
            .collect()
    }

    /// The root's operands that are not leaves, each with its place.
    fn operations<'s, 'b>(
        &self,
        skeleton: &'s [SkeletonNode<'b>],
    ) -> Vec<(usize, &'s [SkeletonNode<'b>])> {
        let structure = Structure::new(&self.example);
        let operands = structure.operands(0).map(|operand| &skeleton[structure.subtree(operand)]);
        operands.enumerate().filter(|(_, nodes)| nodes.len() > 1).collect()
    }

    fn telling_leaves(&self, shrinker: &Shrinker) -> impl Iterator<Item = Label> {
        let families = self.parts.iter().filter_map(|part| match part {
            Matcher::OneOf(labels) if labels.len() <= FEW_LEAVES => Some(labels),
            _ => None,
        });
        families.flatten().copied().filter(move |&label| {
            let op = self.example.grammar().op(label.op);
            op.is_constant()
                && !matches!(op.literal, Some(Literal::Range(_)))
                && !shrinker.is_plain(label)
        })
    }
}
