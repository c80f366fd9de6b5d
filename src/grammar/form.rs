//! One way for a program to hold an expression: as a returned value, a loop's body, and so on.

use super::{OpId, Placeholder, Primitive, Script, Section, SortId, ValueType};

pub(crate) struct Form {
    /// `None` for the `each` of a grammar without `[forms]`.
    pub name: Option<String>,
    pub weight: f64,
    pub each: Script,
    pub expect: Script,
    pub test: Option<TestTemplate>,
    /// The root sorts that it takes, in rising order, if not all.
    pub sorts: Option<Vec<SortId>>,
    /// The operators that it cannot hold, in rising order.
    pub without: Vec<OpId>,
    /// The most lists of input values that it runs.
    pub lists: usize,
    /// The lists are repeated in turn until there are this many.
    pub length: Option<usize>,
    /// Each result is converted to this type.
    pub eval_as: Option<ValueType>,
    /// Folds the results into the one value that is printed.
    pub reduce: Option<Primitive>,
    /// Every operator must be bound to a temporary.
    pub is_ssa: bool,
    /// It is the plainest if it takes every expression, whatever its weight.
    pub is_plainest: bool,
    /// If not, an input is written as its value.
    pub declares_inputs: bool,
    pub declares_temporaries: bool,
    pub hoists: bool,
}

/// A whole program round one expression, which fails if the result is wrong.
#[derive(Clone)]
pub(crate) struct TestTemplate {
    /// What stands before the definitions.
    pub header: String,
    pub body: Script,
}

impl Form {
    /// With every other key at its default.
    pub(super) fn new(each: Script, expect: Script) -> Self {
        Self {
            name: None,
            test: None,
            weight: 1.0,
            sorts: None,
            without: Vec::new(),
            lists: 1,
            length: None,
            eval_as: None,
            reduce: None,
            is_ssa: false,
            is_plainest: false,
            declares_inputs: each.has(Placeholder::For(Section::Inputs)),
            declares_temporaries: each.has(Placeholder::For(Section::Temporaries)),
            hoists: each.has(Placeholder::For(Section::Hoisted)),
            each,
            expect,
        }
    }

    pub fn takes_sort(&self, sort: SortId) -> bool {
        self.sorts.as_ref().is_none_or(|sorts| sorts.binary_search(&sort).is_ok())
    }

    pub fn takes_operator(&self, op: OpId) -> bool {
        self.without.binary_search(&op).is_err()
    }

    pub(super) fn is_restricted(&self) -> bool {
        self.sorts.is_some() || !self.without.is_empty()
    }
}
