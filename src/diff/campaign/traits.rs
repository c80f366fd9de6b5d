//! A rough summary of a tree, by which a new disagreement is guessed to be a known one.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use crate::edit::Outline;
use crate::expr::Expr;
use crate::grammar::Literal;

/// A set of hashes: of each entry, each listed value, and each operator as an operand of another.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Traits(Vec<u64>);

impl Traits {
    pub fn of(expr: &Expr) -> Self {
        let outline = Outline::new(expr);
        let mut traits = Vec::new();
        for at in 0..expr.size() {
            let op = expr.operator_at(at);
            let is_listed = matches!(op.literal, Some(Literal::Values(_)));
            traits.push(hash((op.entry(), is_listed.then(|| expr.label(at).payload))));
            let operands = outline.operands(at).map(|operand| expr.operator_at(operand));
            let nested = operands.enumerate().filter(|(_, operand)| operand.arity() > 0);
            traits
                .extend(nested.map(|(place, operand)| hash((op.entry(), place, operand.entry()))));
        }
        traits.into_iter().collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().copied()
    }

    pub fn has(&self, one: u64) -> bool {
        self.0.binary_search(&one).is_ok()
    }

    /// Whether it has all of `marks`, and those say anything.
    pub fn matches(&self, marks: &Self) -> bool {
        !marks.0.is_empty() && marks.iter().all(|mark| self.has(mark))
    }
}

impl FromIterator<u64> for Traits {
    fn from_iter<I: IntoIterator<Item = u64>>(traits: I) -> Self {
        let mut traits: Vec<u64> = traits.into_iter().collect();
        traits.sort_unstable();
        traits.dedup();
        traits.shrink_to_fit();
        Self(traits)
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
