//! Errors as exceptions, with the messages that the command prints.

use std::fmt::Display;

use annotate_snippets::{Group, Level, Renderer};
use exprsmith_command::marked;
use pyo3::create_exception;
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(exprsmith, Error, PyValueError, "A request that cannot be met.");
create_exception!(exprsmith, GrammarError, Error, "A fault in a grammar, with its line marked.");
create_exception!(exprsmith, ParseError, Error, "A text that is no expression of the grammar.");
create_exception!(exprsmith, GrammarWarning, PyUserWarning, "A likely mistake in a grammar.");

pub fn error(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn grammar_error(fault: exprsmith::GrammarError) -> PyErr {
    GrammarError::new_err(plain(marked::grammar_fault(Level::ERROR, &fault), "error: "))
}

pub fn parse_error(mistake: exprsmith::ParseError) -> PyErr {
    ParseError::new_err(plain(marked::mistake("<text>", &mistake), "error: "))
}

pub fn warn(python: Python<'_>, warning: &exprsmith::GrammarError) -> PyResult<()> {
    let message = plain(marked::grammar_fault(Level::WARNING, warning), "warning: ");
    let arguments = (message, python.get_type::<GrammarWarning>());
    python.import("warnings")?.call_method1("warn", arguments).map(drop)
}

/// The value that `given` names among `choices`.
pub fn choice<T: Copy>(what: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value);
    let names = Vec::from_iter(choices.iter().map(|(name, _)| *name));
    found.ok_or_else(|| error(format_args!("{what} cannot be {given:?}; it is one of {names:?}")))
}

/// Python prints the exception's type in place of the `level`.
fn plain(report: Group<'_>, level: &str) -> String {
    let text = Renderer::plain().render(&[report]);
    text.strip_prefix(level).unwrap_or(&text).to_owned()
}
