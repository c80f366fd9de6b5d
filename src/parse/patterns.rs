//! Expressions with holes, such as `_ % 0`.

use std::ops::Range;

use super::error::Mistake;
use super::tables::Style;
use super::{ParseError, ParseErrorKind, Parser, tree};
use crate::expr::Label;
use crate::grammar::Grammar;

impl Parser {
    /// It takes `_` for a subtree of any sort, and is only for
    /// [`parse_pattern`](Self::parse_pattern).
    pub(crate) fn for_patterns(grammar: &Grammar) -> Self {
        Self::of(Style { has_holes: true, ..Style::own(grammar) })
    }

    /// The nodes in prefix order, with `None` for a hole. A statement may stand anywhere.
    pub(crate) fn parse_pattern(&mut self, text: &str) -> Result<Vec<Option<Label>>, ParseError> {
        let rewritten = self.program.as_ref().map(|program| program.rewrite(text));
        let (read, mut labels) = (rewritten.as_ref().map_or(text, |it| &it.text), Vec::new());
        let walked = self.recognise(read).and_then(|whole| {
            let root = tree::root(&self.chart, &self.automaton, whole);
            tree::walk(&self.chart, &self.automaton, root, read, |_, label| labels.push(label))
        });
        walked.map(|()| labels).map_err(|mistake| {
            let span = rewritten.iter().fold(mistake.span, |span, it| it.original(span));
            Mistake { span, ..mistake }.located_in(text)
        })
    }
}

impl ParseError {
    pub(crate) fn in_line(line: &str, span: Range<usize>, message: String) -> Self {
        Mistake { kind: ParseErrorKind::Syntax, message, span }.located_in(line)
    }
}
