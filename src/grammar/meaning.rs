//! What a composed `eval` or a `does` says. How that is computed and run is in `eval`.
//!
//! A meaning is a flat tree in prefix order, as an expression is. The root of a statement's is
//! always a sequence, so `declare(i, 0), while(lt(i, a), b)` has these terms:
//!
//! ```text
//! sequence  declare i 0  while  lt i a  b
//! ```

use super::{Conversion, NameId, Primitive, ValueType};

/// What the operands are called, by their place.
pub(crate) const OPERANDS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub arity: usize,
    /// Where its subtree ends. Its first argument follows it, and each next one the one before.
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermKind {
    Number(i128),
    /// An operand that is an expression, by its place.
    Operand(usize, ValueType),
    /// An operand that is a block of statements.
    Block(usize),
    /// The value of a variable. That of an array points to its first cell.
    Variable(NameId),
    /// A name as an argument that asks for one. As a value, it points to the variable.
    Name(NameId),
    /// What the last call returned.
    Result,
    Convert(ValueType, Conversion),
    Primitive(Primitive),
    Query(Query),
    Action(Action),
}

/// A value that has no effect, and is no [`Primitive`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Query {
    Assume,
    Address,
    Element,
    Offset,
    Overlap,
    Load,
    LoadBytes,
}

/// A step of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Sequence,
    If,
    Switch,
    While,
    Break,
    Continue,
    Function,
    Parameters,
    Call,
    Return,
    Declare,
    DeclareCopy,
    Assign,
    StoreBytes,
    Copy,
    Fill,
    Show,
}

/// Each as it is written. A parameter that ends in `?` may be left out, and one in `...` also
/// repeated. Any but a `name`, a `pointer`, a `step` and a `value` is a number.
pub(super) const FUNCTIONS: &[(&str, TermKind)] = {
    use TermKind::{Action as A, Query as Q};
    &[
        ("assume(condition, value)", Q(Query::Assume)),
        ("address(name)", Q(Query::Address)),
        ("element(pointer, index, cells?)", Q(Query::Element)),
        ("offset(pointer, cells)", Q(Query::Offset)),
        ("overlap(pointer, pointer, cells)", Q(Query::Overlap)),
        ("load(pointer)", Q(Query::Load)),
        ("load_bytes(pointer, cells)", Q(Query::LoadBytes)),
        ("sequence(step...)", A(Action::Sequence)),
        ("if(condition, step, step?)", A(Action::If)),
        ("switch(index, step, step...)", A(Action::Switch)),
        ("while(condition, step...)", A(Action::While)),
        ("break(name)", A(Action::Break)),
        ("continue(name)", A(Action::Continue)),
        ("function(name, step...)", A(Action::Function)),
        ("parameters(name...)", A(Action::Parameters)),
        ("call(name, value...)", A(Action::Call)),
        ("return(value?)", A(Action::Return)),
        ("declare(name, value)", A(Action::Declare)),
        ("declare_copy(name, pointer, cells)", A(Action::DeclareCopy)),
        ("set(name, value)", A(Action::Assign)),
        ("assign(pointer, value)", A(Action::Assign)),
        ("store_bytes(pointer, bits, cells)", A(Action::StoreBytes)),
        ("copy(pointer, pointer, cells)", A(Action::Copy)),
        ("fill(pointer, value, cells)", A(Action::Fill)),
        ("show(number)", A(Action::Show)),
    ]
};

/// The meanings of one operator or statement.
#[derive(Debug)]
pub(crate) struct Composition {
    /// One for each of a leaf's `values`, or else one.
    pub meanings: Vec<Vec<Term>>,
}

impl Composition {
    #[inline]
    pub fn terms(&self, payload: u64) -> &[Term] {
        &self.meanings[if self.meanings.len() > 1 { payload as usize } else { 0 }]
    }
}

impl Term {
    pub fn name(&self) -> Option<NameId> {
        match self.kind {
            TermKind::Variable(name) | TermKind::Name(name) => Some(name),
            _ => None,
        }
    }
}

/// The places of the arguments of the term `at`, first to last.
pub(crate) fn arguments(terms: &[Term], at: usize) -> impl Iterator<Item = usize> + Clone {
    let next = |&argument: &usize| terms.get(argument).map(|term| term.end);
    std::iter::successors(Some(at + 1), next).take(terms[at].arity)
}
