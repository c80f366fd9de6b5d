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
    /// Whether `_` may stand for any subtree.
    pub has_holes: bool,
}

impl Style {
    /// The grammar's notation, or infix if that is one that cannot be read.
    pub fn own(grammar: &Grammar) -> Self {
        let notation = Some(grammar.notation()).filter(|it| it.is_readable()).unwrap_or_default();
        Self { grammar: grammar.clone(), notation, parens: Parens::Minimal, has_holes: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sorts {
    Checked,
    /// All sorts of expressions count as the first. Text that fits only so has a mistake of sorts,
    /// not of syntax.
    Ignored,
}
