//! How a grammar's operators are spelled in one notation: templates, precedence and token edges.
//!
//! The renderer writes by this description, and the parser reads by it.

mod edge;
mod layout;
mod precedence;

pub(crate) use edge::{Edge, fuses};
pub(crate) use layout::{Layout, Syntax};
pub(crate) use precedence::{Binding, Place, closing_quote};

/// Which parentheses infix has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parens {
    /// Only those that precedence needs, which is what tests a parser
    #[default]
    Minimal,
    /// Round every operator but a call
    Full,
    /// Those that are needed, and more round about one node in four
    Random,
}
