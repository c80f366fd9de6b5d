//! A mistake in the text of an expression, with its place.

use std::fmt;
use std::ops::Range;

use crate::limits;

/// The family that a [`ParseError`] belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// The input cannot be read.
    Read,
    /// The bytes are neither UTF-8 nor marked UTF-16.
    Encoding,
    /// A token does not fit where it stands, or the text ends too early.
    Syntax,
    /// An operator has no row for the sorts of its operands.
    Sort,
    /// A statement stands where it may not, or a name is not that of the nearest binding.
    Scope,
    /// The text is too long or too ambiguous; see [`limits`].
    Limit,
}

/// Why a text is not an expression.
///
/// `Display` gives `line:column: message`. The accessors hold what a marked snippet needs.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ParseErrorKind,
    message: String,
    line_number: usize,
    line: String,
    span: Range<usize>,
}

/// A mistake whose line is not yet known.
pub(super) struct Mistake {
    pub kind: ParseErrorKind,
    pub message: String,
    pub span: Range<usize>,
}

impl Mistake {
    pub fn located_in(self, text: &str) -> ParseError {
        let Self { kind, message, span } = self;
        let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[span.start..].find(['\n', '\r']).map_or(text.len(), |it| span.start + it);
        ParseError(Box::new(Details {
            kind,
            message,
            line_number: text[..start].matches('\n').count() + 1,
            line: text[start..end].to_owned(),
            span: span.start - start..span.end.min(end) - start,
        }))
    }
}

impl ParseError {
    pub(super) fn of_input(kind: ParseErrorKind, message: String) -> Self {
        Mistake { kind, message, span: 0..0 }.located_in("")
    }

    pub(super) fn too_long() -> Self {
        let message =
            format!("an expression has at most {} MB of text", limits::PARSED_BYTES >> 20);
        Self::of_input(ParseErrorKind::Limit, message)
    }

    /// For a text that starts on this line.
    pub(crate) fn on_line(mut self, number: usize) -> Self {
        self.0.line_number += number - 1;
        self
    }

    /// The family of the mistake.
    pub fn kind(&self) -> ParseErrorKind {
        self.0.kind
    }

    /// What is wrong, and what was expected.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column, both from 1. Columns count characters.
    pub fn position(&self) -> (usize, usize) {
        (self.0.line_number, self.0.line[..self.0.span.start].chars().count() + 1)
    }

    /// The text of that line.
    pub fn line(&self) -> &str {
        &self.0.line
    }

    /// The bytes of [`line`](Self::line) at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.position();
        write!(f, "{line}:{column}: {}", self.message())
    }
}

// `unwrap` and `?` in `main` print this, and a long line would bury the message.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for ParseError {}
