//! A checked, immutable grammar.

mod bundled;
mod definitions;
mod error;
mod extremes;
mod form;
mod idiom;
mod literal;
mod load;
mod meaning;
mod names;
mod operator;
mod outlines;
mod primitive;
mod program;
mod script;
mod space;
mod statement;
mod suggest;
mod template;
mod value_type;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

pub use error::{GrammarError, GrammarErrorKind};
pub(crate) use form::{Form, TestTemplate};
pub(crate) use idiom::IdiomText;
pub(crate) use literal::{IntegerRange, Literal, Radix, spelled_integer};
pub(crate) use meaning::{Action, Composition, OPERANDS, Query, Term, TermKind, arguments};
pub(crate) use names::{NameId, NameSet, Names, words};
pub use operator::Operator;
pub(crate) use operator::{Assoc, Input, MixedOperation, Semantics};
pub(crate) use outlines::{Origin, Outlines};
pub(crate) use primitive::{Conversion, FloatOperation, Overflow, Primitive, Rounding, ShiftCount};
pub(crate) use program::{ANY_TEXT, LiteralPart, ProgramTemplate};
pub(crate) use script::{Placeholder, Script, Section};
pub(crate) use space::Space;
pub(crate) use statement::{Statement, Statements};
pub(crate) use suggest::suggest;
pub(crate) use template::{Part, Template};
pub(crate) use value_type::{Class, ValueType};

/// An operator's place in [`Grammar::operators`].
pub(crate) type OpId = u16;

/// A sort's place in the grammar's list, which is ordered by name.
pub(crate) type SortId = u16;

/// A way to write a tree as text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `(x + 1) * -x`
    #[default]
    Infix,
    /// `* + x 1 neg x`
    Polish,
    /// `(* (+ x 1) (- x))`
    Lisp,
    /// `x 1 + x neg *`
    Rpn,
    /// `[2,2,0,0,1,0]`
    Degrees,
    /// A Graphviz picture, on one line
    Dot,
}

impl Notation {
    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("infix", Self::Infix),
        ("polish", Self::Polish),
        ("lisp", Self::Lisp),
        ("rpn", Self::Rpn),
        ("degrees", Self::Degrees),
        ("dot", Self::Dot),
    ];

    /// Whether its text tells one tree from another, so that it can be parsed.
    pub(crate) fn is_readable(self) -> bool {
        !matches!(self, Self::Degrees | Self::Dot)
    }
}

/// The operators of a language, with their sorts, weights and spelling.
///
/// Cloning is cheap. Two grammars are equal if they have the same [text](Self::text).
///
/// ```
/// let grammar = exprsmith::Grammar::parse("[operators]\n'+' = 2\nx = 0")?;
/// let arities: Vec<usize> = grammar.operators().iter().map(|op| op.arity()).collect();
/// assert_eq!(arities, [2, 0]);
/// # Ok::<(), exprsmith::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<Definition>);

struct Definition {
    text: Arc<str>,
    description: String,
    notation: Notation,
    max_depth: Option<usize>,
    defined: bool,
    separate_tokens: bool,
    defaults: Defaults,
    idioms: Vec<IdiomText>,
    /// By operator. Loops over a tree read these, which stay in the cache as the operators do not.
    arities: Vec<u16>,
    has_literals: bool,
    sorts: Vec<Sort>,
    start: Vec<SortId>,
    operators: Vec<Operator>,
    /// The operators in the order of their names.
    by_name: Vec<OpId>,
    program: ProgramTemplate,
    statements: Option<Statements>,
    warnings: Vec<GrammarError>,
}

/// What a request has unless it asks for something else.
pub(crate) struct Defaults {
    pub sizes: RangeInclusive<usize>,
    pub repeats: f64,
    pub temporaries: f64,
    pub idioms: f64,
    pub sweep: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Sort {
    pub name: String,
    pub value_type: Option<ValueType>,
    /// Whether entries of `[statements]` give it.
    pub is_statement: bool,
}

impl Grammar {
    /// Reads a grammar from TOML text. It may extend a bundled grammar, but not a file.
    ///
    /// ```
    /// let grammar = exprsmith::Grammar::parse("extends = 'boolean'\noperators.not = false")?;
    /// assert!(grammar.operator("and").is_some() && grammar.operator("not").is_none());
    /// # Ok::<(), exprsmith::GrammarError>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, GrammarError> {
        Self::read("grammar", text.as_bytes())
    }

    /// Reads a grammar file, and the files that it `extends`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Self::of_file(&load::File::open(path.as_ref())?)
    }

    /// Reads a grammar in UTF-8, or in UTF-16 with a byte-order mark. Errors call it `name`.
    ///
    /// It may extend a bundled grammar, but not a file.
    pub fn read(name: &str, reader: impl std::io::Read) -> Result<Self, GrammarError> {
        Self::of_file(&load::File::read(name, reader)?)
    }

    fn of_file(file: &load::File) -> Result<Self, GrammarError> {
        load::load(file).map(|definition| Self(Arc::new(definition)))
    }

    /// Only for counting and sampling: it has no names, no text and no program.
    fn bare(sorts: usize, operators: Vec<Operator>) -> Self {
        Self(Arc::new(Definition {
            text: "".into(),
            description: String::new(),
            notation: Notation::Degrees,
            max_depth: None,
            defined: false,
            separate_tokens: false,
            defaults: Defaults {
                sizes: 1..=1,
                repeats: 0.0,
                temporaries: 0.0,
                idioms: 0.0,
                sweep: 0.0,
            },
            idioms: Vec::new(),
            arities: operators.iter().map(|op| op.arity() as u16).collect(),
            has_literals: false,
            sorts: vec![Sort::default(); sorts],
            start: Vec::new(),
            operators,
            by_name: Vec::new(),
            program: ProgramTemplate::default(),
            statements: None,
            warnings: Vec::new(),
        }))
    }

    /// One of the grammars that ship with the crate.
    pub fn bundled(name: &str) -> Result<Self, GrammarError> {
        Self::read(name, bundled::text(name)?.as_bytes())
    }

    /// The names that [`bundled`](Self::bundled) takes.
    pub fn bundled_names() -> impl Iterator<Item = &'static str> {
        bundled::names()
    }

    /// The TOML that the grammar was read from. If that has `extends`, it is the flattened whole,
    /// which needs no other file and [parses](Self::parse) to an equal grammar.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The grammar's `description`, or an empty string.
    pub fn description(&self) -> &str {
        &self.0.description
    }

    /// The notation to print in, unless another is asked for.
    pub fn notation(&self) -> Notation {
        self.0.notation
    }

    /// The depth bound that holds unless another is asked for.
    pub fn max_depth(&self) -> Option<usize> {
        self.0.max_depth
    }

    /// Every operator, ordered by entry name, then by row of `over`, then by arity.
    pub fn operators(&self) -> &[Operator] {
        &self.0.operators
    }

    /// The operator with this [name](Operator::name).
    pub fn operator(&self, name: &str) -> Option<&Operator> {
        self.find(name).map(|id| self.op(id))
    }

    /// Whether it has `[statements]`, and so gives whole programs.
    #[inline]
    pub fn has_statements(&self) -> bool {
        self.0.statements.is_some()
    }

    /// The file extension of a program, without its dot.
    pub fn extension(&self) -> &str {
        &self.0.program.extension
    }

    /// Whether `[program]` prints or checks known values, and so needs defined expressions.
    pub fn program_needs_values(&self) -> bool {
        self.0.program.forms.iter().any(|form| form.each.shows_values())
    }

    /// Whether a program's right line is known though its values are not, because the program
    /// compares two ways to compute them. That is so if an entry has no value, and an `expect`
    /// names none.
    pub fn program_checks_itself(&self) -> bool {
        self.0.program.forms.iter().any(|form| !form.expect.shows_values())
            && self.operators().iter().any(|op| op.semantics.is_none())
    }

    /// The names in `[forms]`, the plainest first.
    pub fn forms(&self) -> impl Iterator<Item = &str> {
        self.0.program.forms.iter().filter_map(|form| form.name.as_deref())
    }

    /// What is allowed but looks like a mistake.
    pub fn warnings(&self) -> &[GrammarError] {
        &self.0.warnings
    }

    #[inline]
    pub(crate) fn arity(&self, op: OpId) -> usize {
        self.0.arities[usize::from(op)].into()
    }

    pub(crate) fn find(&self, name: &str) -> Option<OpId> {
        let place = self.0.by_name.binary_search_by_key(&name, |&id| self.op(id).name());
        place.ok().map(|place| self.0.by_name[place])
    }

    pub(crate) fn op(&self, id: OpId) -> &Operator {
        &self.0.operators[usize::from(id)]
    }

    pub(crate) fn sorts(&self) -> &[Sort] {
        &self.0.sorts
    }

    pub(crate) fn sort(&self, id: SortId) -> &Sort {
        &self.0.sorts[usize::from(id)]
    }

    pub(crate) fn start(&self) -> &[SortId] {
        &self.0.start
    }

    pub(crate) fn program(&self) -> &ProgramTemplate {
        &self.0.program
    }

    pub(crate) fn statements(&self) -> Option<&Statements> {
        self.0.statements.as_ref()
    }

    /// Whether some operand of `op` is a statement.
    pub(crate) fn has_block(&self, op: &Operator) -> bool {
        op.args.iter().any(|&sort| self.sort(sort).is_statement)
    }

    pub(crate) fn defined_by_default(&self) -> bool {
        self.0.defined
    }

    pub(crate) fn defaults(&self) -> &Defaults {
        &self.0.defaults
    }

    pub(crate) fn idioms(&self) -> &[IdiomText] {
        &self.0.idioms
    }

    pub(crate) fn separates_tokens(&self) -> bool {
        self.0.separate_tokens
    }

    pub(crate) fn has_literals(&self) -> bool {
        self.0.has_literals
    }
}

impl PartialEq for Grammar {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.text == other.0.text
    }
}

impl Eq for Grammar {}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.operators().iter().map(Operator::name).collect();
        f.debug_tuple("Grammar").field(&names).finish()
    }
}
