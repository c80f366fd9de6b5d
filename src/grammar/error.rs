//! Faults in a grammar file, with their place.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The family that a [`GrammarError`] belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarErrorKind {
    /// The file cannot be read, or no bundled grammar has the name.
    Read,
    /// The bytes are neither UTF-8 nor marked UTF-16.
    Encoding,
    /// The text is not TOML.
    Syntax,
    /// A key that the format does not have.
    UnknownKey,
    /// A key that must be there is not.
    MissingKey,
    /// A value of the wrong type, or outside what its key allows.
    InvalidValue,
    /// Two keys or entries that cannot stand together.
    Conflict,
    /// A template that does not name each operand once.
    Template,
    /// No leaf, or a sort with no finite expression.
    NoExpression,
    /// An operator that can never occur. Only a warning.
    Unreachable,
    /// Past one of the [`limits`](crate::limits).
    Limit,
    /// A file that extends itself, or a piece that holds itself, directly or through others.
    Cycle,
    /// Something that is allowed, but was likely not meant. Only a warning.
    Slip,
}

/// A fault in a grammar, or a warning about one.
///
/// `Display` gives `file:line:column: message`. The accessors hold what a marked snippet needs.
#[derive(Clone)]
pub struct GrammarError(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: GrammarErrorKind,
    message: String,
    help: Option<String>,
    span: Option<Range<usize>>,
    related: Option<Range<usize>>,
    file: String,
    text: Arc<str>,
}

impl GrammarError {
    pub(super) fn new(kind: GrammarErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            help: None,
            span: None,
            related: None,
            file: String::new(),
            text: Arc::from(""),
        }))
    }

    pub(super) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span = Some(span);
        self
    }

    pub(super) fn clashing_with(mut self, span: Range<usize>) -> Self {
        self.0.related = Some(span);
        self
    }

    pub(super) fn with_spans(mut self, span: Range<usize>, related: Option<Range<usize>>) -> Self {
        (self.0.span, self.0.related) = (Some(span), related);
        self
    }

    pub(super) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Suggests the closest of `known`, or lists them.
    pub(super) fn suggesting(self, given: &str, known: &[&str]) -> Self {
        self.with_help(super::suggest(given, known))
    }

    /// Attaches the file. Spans are widened to whole characters, so that slicing by them is safe.
    pub(super) fn in_file(mut self, file: &str, text: &Arc<str>) -> Self {
        let boundary = |at: &usize| text.is_char_boundary(*at);
        for span in [&mut self.0.span, &mut self.0.related].into_iter().flatten() {
            span.start = (0..=span.start).rev().find(boundary).unwrap_or(0);
            span.end = (span.end.max(span.start)..text.len()).find(boundary).unwrap_or(text.len());
        }
        self.0.file = file.to_owned();
        self.0.text = Arc::clone(text);
        self
    }

    /// The family of the fault.
    pub fn kind(&self) -> GrammarErrorKind {
        self.0.kind
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to put it right.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The name of the file. Under `extends`, it is the one that has the fault.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The decoded text of the file, which the spans point into.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The bytes of [`text`](Self::text) at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// For a clash, the other party.
    pub fn related_span(&self) -> Option<Range<usize>> {
        self.0.related.clone()
    }

    /// The line and the column, both from 1, at which the span starts.
    pub fn position(&self) -> Option<(usize, usize)> {
        let before = self.0.text.get(..self.0.span.as_ref()?.start)?;
        let line = before.rsplit('\n').next()?;
        Some((before.matches('\n').count() + 1, line.chars().count() + 1))
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.file())?;
        if let Some((line, column)) = self.position() {
            write!(f, "{line}:{column}:")?;
        }
        write!(f, " {}", self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

// `unwrap` and `?` in `main` print this, and the whole file would bury the message.
impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for GrammarError {}
