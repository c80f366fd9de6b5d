//! What the parser works out from a grammar before it sees any text.

mod automaton;
pub(super) mod filters;
mod interner;
mod lexer;
mod number;
mod rules;
pub(super) mod states;

pub(super) use automaton::{Action, Automaton, Lookahead, Situation, Starts};
pub(super) use rules::{Element, Meaning, Rule, Rules};
pub(super) use states::{Class, States};

use crate::grammar::{Grammar, Notation};
use crate::syntax::Parens;

/// How the text is written.
#[derive(Clone)]
pub(super) struct Style {
    pub grammar: Grammar,
    pub notation: Notation,
    pub parens: Parens,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sorts {
    Checked,
    /// All sorts of expressions count as the first. Text that fits only so has a mistake of sorts,
    /// not of syntax.
    Ignored,
}
