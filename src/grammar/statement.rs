//! What an entry of `[statements]` has beyond an operator: the names that it binds, and where it
//! may stand.

use std::ops::RangeInclusive;

use super::{NameSet, Names, Outlines};

/// What a grammar has if it has `[statements]`.
pub(crate) struct Statements {
    /// How many a program has, unless that is asked for.
    pub counts: RangeInclusive<usize>,
    /// The most statements round any one.
    pub max_nesting: Option<usize>,
    /// Each program of a file has its index after its names.
    pub has_unique_names: bool,
    pub names: Names,
    pub outlines: Outlines,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Statement {
    /// It only joins two statements, and does not count as one.
    pub is_sequence: bool,
    /// Bound in the operands of `scope`.
    pub binds: NameSet,
    /// Unbound there, unless `binds` has them too.
    pub hides: NameSet,
    /// In rising order.
    pub scope: Vec<usize>,
    /// Bound in the statements that follow it in its block.
    pub declares: NameSet,
    /// So many of its first operands declare names for the others.
    pub binders: usize,
    /// It stands only where all of these are bound.
    pub inside: NameSet,
    /// It stands only where none of these is.
    pub outside: NameSet,
    /// Nearly every program needs it, so it does not tell one fault from another.
    pub is_scaffolding: bool,
    /// A program has it at `{for hoisted}`, and not where it stands.
    pub is_hoisted: bool,
}

impl Statement {
    pub fn may_stand_in(&self, bound: NameSet) -> bool {
        (self.inside - bound).is_empty() && (self.outside & bound).is_empty()
    }

    /// What is bound in the operand at `place`, if `bound` is where the statement stands.
    pub fn bound_in(&self, place: usize, bound: NameSet) -> NameSet {
        if self.has_in_scope(place) { (bound - self.hides) | self.binds } else { bound }
    }

    pub fn has_in_scope(&self, place: usize) -> bool {
        self.scope.binary_search(&place).is_ok()
    }
}
