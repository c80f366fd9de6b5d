//! One operator: an entry of the file, at one arity and one row of `over`.

use super::{Literal, Primitive, SortId, Template, ValueType};

/// An operator or a leaf. An entry with a list of arities, or with `over`, gives several.
#[derive(Debug)]
pub struct Operator {
    pub(crate) entry: String,
    /// The row of `over`, joined by commas; empty without one.
    pub(crate) row: String,
    pub(crate) name: String,
    pub(crate) symbol: String,
    pub(crate) args: Vec<SortId>,
    pub(crate) result: SortId,
    pub(crate) weight: f64,
    pub(crate) precedence: Option<i32>,
    pub(crate) assoc: Assoc,
    pub(crate) operand_precedence: Option<Vec<i32>>,
    pub(crate) infix: Option<Template>,
    pub(crate) lisp: Option<Template>,
    pub(crate) rpn: Option<Template>,
    pub(crate) literal: Option<Literal>,
    pub(crate) semantics: Option<Semantics>,
}

impl Operator {
    /// The key of its entry in `[operators]`.
    pub fn entry(&self) -> &str {
        &self.entry
    }

    /// A name that no other operator of the grammar has: `neg`, `max/3`, `add:i32`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of its operands.
    pub fn arity(&self) -> usize {
        self.args.len()
    }

    /// Whether it is a leaf with `values` or `range`.
    pub fn is_literal(&self) -> bool {
        self.literal.is_some()
    }

    /// Whether a weight or a share that is given for `name` is meant for this.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        self.entry == name || self.name == name
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assoc {
    Left,
    Right,
    None,
}

/// Where an operator's value comes from.
#[derive(Debug)]
pub(crate) enum Semantics {
    /// A plain leaf has one value; a `values` leaf has one for each string.
    Constants(Vec<i128>),
    /// A `range` leaf is its integer.
    Integer,
    /// The operands go to `working`, and the outcome to `result`.
    Apply { primitive: Primitive, working: ValueType, result: ValueType },
}
