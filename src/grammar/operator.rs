//! One operator: an entry of the file, at one arity and one row of `over`.

use super::{
    Composition, Literal, NameId, OpId, Primitive, SortId, Statement, Template, ValueType,
};

/// An operator or a leaf. An entry with a list of arities, or with `over`, gives several.
#[derive(Debug)]
pub struct Operator {
    pub(crate) entry: String,
    /// The first operator of its entry.
    pub(crate) entry_id: OpId,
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
    pub(crate) input: Option<Box<Input>>,
    pub(crate) semantics: Option<Semantics>,
    /// The operands that `lazy` lists, in rising order.
    pub(crate) lazy: Vec<usize>,
    /// The operands that some template names more than once, in rising order.
    pub(crate) doubled: Vec<usize>,
    pub(crate) statement: Option<Box<Statement>>,
    /// In a grammar with statements, the names in its text and its meaning, or in those of each of
    /// its `values`. Empty if there is none.
    pub(crate) uses: Vec<Vec<NameId>>,
}

impl Operator {
    /// With a signature, and every other key at its default.
    pub(super) fn bare(args: Vec<SortId>, result: SortId) -> Self {
        Self {
            entry: String::new(),
            entry_id: 0,
            row: String::new(),
            name: String::new(),
            symbol: String::new(),
            args,
            result,
            weight: 1.0,
            precedence: None,
            assoc: Assoc::Left,
            operand_precedence: None,
            infix: None,
            lisp: None,
            rpn: None,
            literal: None,
            input: None,
            semantics: None,
            lazy: Vec::new(),
            doubled: Vec::new(),
            statement: None,
            uses: Vec::new(),
        }
    }

    /// The key of its entry in `[operators]` or `[statements]`.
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

    /// Its `weight` in the grammar. With 0, it is never drawn.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// Whether it is a leaf with `values` or `range`.
    pub fn is_literal(&self) -> bool {
        self.literal.is_some()
    }

    /// Whether it is a variable whose values are drawn for each expression.
    pub fn is_input(&self) -> bool {
        self.input.is_some()
    }

    /// Whether its entry is in `[statements]`.
    pub fn is_statement(&self) -> bool {
        self.statement.is_some()
    }

    /// Whether it joins two statements, and so does not count as one.
    pub fn is_sequence(&self) -> bool {
        self.statement.as_ref().is_some_and(|it| it.is_sequence)
    }

    #[cfg(all(unix, feature = "diff"))]
    pub(crate) fn is_scaffolding(&self) -> bool {
        self.statement.as_ref().is_some_and(|it| it.is_scaffolding)
    }

    pub(crate) fn is_hoisted(&self) -> bool {
        self.statement.as_ref().is_some_and(|it| it.is_hoisted)
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.arity() == 0 && !self.is_input() && !self.is_statement() && self.uses.is_empty()
    }

    /// Its symbol, or a literal's text for this payload.
    pub(crate) fn text(&self, payload: u64) -> String {
        self.literal.as_ref().map_or_else(|| self.symbol.clone(), |literal| literal.text(payload))
    }

    /// The names in the text of a node with this payload.
    pub(crate) fn names_used(&self, payload: u64) -> &[NameId] {
        let text = if self.uses.len() > 1 { payload as usize } else { 0 };
        self.uses.get(text).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn primitive(&self) -> Option<Primitive> {
        match self.semantics.as_ref()? {
            Semantics::Apply { primitive, .. } => Some(*primitive),
            Semantics::ApplyMixed(operation) => Some(operation.primitive),
            Semantics::Constants(_) | Semantics::Integer(_) | Semantics::Composed(_) => None,
        }
    }

    #[inline]
    pub(crate) fn composition(&self) -> Option<&Composition> {
        if let Some(Semantics::Composed(own)) = &self.semantics { Some(own) } else { None }
    }

    /// The payload with which it is a constant leaf of this value, if it can be.
    pub(crate) fn payload_for(&self, value: i128) -> Option<u64> {
        match (self.semantics.as_ref().filter(|_| !self.is_input())?, &self.literal) {
            (Semantics::Constants(values), _) => {
                Some(values.iter().position(|&it| it == value)? as u64)
            }
            (Semantics::Integer(own), Some(Literal::Range(range))) => {
                range.payload(own.to_integer(value)?)
            }
            _ => None,
        }
    }

    /// Whether the operand in this place is sometimes not evaluated.
    pub(crate) fn may_skip(&self, place: usize) -> bool {
        self.lazy.binary_search(&place).is_ok()
            || self.primitive().is_some_and(|primitive| primitive.is_lazy_in(place))
    }

    pub(crate) fn doubles(&self, place: usize) -> bool {
        self.doubled.binary_search(&place).is_ok()
    }

    /// Whether a weight or a share that is given for `name` is meant for this.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        self.entry == name || self.name == name
    }
}

/// What makes a leaf a variable.
#[derive(Debug)]
pub(crate) struct Input {
    /// Its `values`, without their `format`.
    pub names: Vec<String>,
    /// What it is declared as, which may be narrower than its sort.
    pub type_name: String,
    /// With none, its values are other leaves of its sort.
    pub value_type: Option<ValueType>,
    /// The type of each of its cells, if it has a type. The first is `value_type`.
    pub cells: Vec<ValueType>,
    /// Its sort is a pointer, so as a leaf it stands for the place of its cells.
    pub is_array: bool,
    /// Of its names, in a grammar with statements.
    pub ids: Vec<NameId>,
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
    /// A plain leaf has one value; a `values` leaf has one for each string. An input has these
    /// where no others were drawn.
    Constants(Vec<i128>),
    /// A `range` leaf is its integer, in this type.
    Integer(ValueType),
    /// The operands go to `working`, and the outcome to `result`, by keeping the low bits.
    Apply {
        primitive: Primitive,
        working: ValueType,
        result: ValueType,
    },
    ApplyMixed(Box<MixedOperation>),
    Composed(Box<Composition>),
}

/// An operation whose conversions depend on the operands' types, as a float's do.
#[derive(Debug)]
pub(crate) struct MixedOperation {
    pub primitive: Primitive,
    /// Those past the arity mean nothing.
    pub args: [ValueType; 3],
    pub working: ValueType,
    pub result: ValueType,
}
