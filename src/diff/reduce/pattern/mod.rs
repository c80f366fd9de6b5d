//! A set of expressions that stands for one fault, such as all that contain `_ % 0`.

mod feature;
mod fillers;
mod ignored;
mod known;

pub(in crate::diff) use feature::Feature;
pub(in crate::diff) use fillers::Fillers;
pub(in crate::diff) use ignored::Ignored;
pub(in crate::diff) use known::{KnownPattern, KnownPatterns};

use crate::expr::{Expr, Label, Structure};
use crate::grammar::OpId;

/// What may stand in one place of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::diff) enum Matcher {
    /// A *hole*: any subtree but these leaves.
    AnyBut(Vec<Label>),
    /// Any subtree whose root is one of these operators, which are in rising order.
    Rooted(Vec<OpId>),
    /// One of these nodes. The matchers for its operands follow.
    OneOf(Vec<Label>),
}

impl Matcher {
    fn accepts(&self, label: Label) -> bool {
        match self {
            Self::AnyBut(leaves) => !leaves.contains(&label),
            Self::Rooted(ops) => ops.binary_search(&label.op).is_ok(),
            Self::OneOf(labels) => labels.contains(&label),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::diff) struct Pattern {
    /// Each is in prefix order, and must match somewhere. Masking takes out the first.
    pub trees: Vec<Vec<Matcher>>,
    /// The form that the expression must have.
    pub form: Option<usize>,
}

impl Pattern {
    /// The nodes that it names.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.trees.iter().flatten().flat_map(|matcher| match matcher {
            Matcher::OneOf(labels) => labels.clone(),
            _ => Vec::new(),
        })
    }

    fn matches(&self, expr: &Expr, structure: &Structure) -> bool {
        self.matches_but_for(0, expr, structure)
    }

    /// Whether `expr` has the form, and all but the first `skipped` trees.
    fn matches_but_for(&self, skipped: usize, expr: &Expr, structure: &Structure) -> bool {
        let occurs = |tree: &Vec<Matcher>| {
            (0..expr.size()).any(|root| matches_at(tree, expr, structure, root))
        };
        self.form.is_none_or(|form| form == expr.form_number())
            && self.trees.iter().skip(skipped).all(occurs)
    }
}

/// Whether the subtree at `root` matches. A tree of one node also matches an input that holds it.
fn matches_at(tree: &[Matcher], expr: &Expr, structure: &Structure, root: usize) -> bool {
    let step = |at: usize, matcher: &Matcher| {
        let is_node = matches!(matcher, Matcher::OneOf(_));
        matcher
            .accepts(expr.label(at))
            .then(|| if is_node { at + 1 } else { structure.subtree(at).end })
    };
    tree.iter().try_fold(root, step).is_some()
        || tree.len() == 1 && expr.held_leaves(expr.label(root)).any(|(_, it)| tree[0].accepts(it))
}
