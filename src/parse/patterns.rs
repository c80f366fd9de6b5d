//! Expressions with holes, such as `_ % 0`.

#[cfg(all(unix, feature = "diff"))]
use std::ops::Range;

use super::error::Mistake;
use super::tables::Style;
use super::{ParseError, Parser, tree};
use crate::expr::Label;
use crate::grammar::{Grammar, SortId};

pub(crate) enum PatternNode {
    Fixed(Label),
    /// Holes are numbered from 0 as they stand in the text.
    Hole {
        number: usize,
        sort: SortId,
    },
}

impl Parser {
    /// It takes `_` for a subtree of any sort, and is only for
    /// [`parse_pattern`](Self::parse_pattern).
    pub(crate) fn for_patterns(grammar: &Grammar) -> Self {
        Self::of(Style { has_holes: true, ..Style::own(grammar) })
    }

    /// The nodes in prefix order. A statement may stand anywhere. Where the text leaves a sort open,
    /// it is the `preferred` one.
    pub(crate) fn parse_pattern(
        &mut self,
        text: &str,
        preferred: Option<SortId>,
    ) -> Result<Vec<PatternNode>, ParseError> {
        let rewritten = self.program.as_ref().map(|program| program.rewrite(text));
        let (read, mut nodes) = (rewritten.as_ref().map_or(text, |it| &it.text), Vec::new());
        let walked = self.recognise(read).and_then(|whole| {
            let root = tree::root(&self.chart, &self.automaton, whole, preferred);
            tree::walk(&self.chart, &self.automaton, root, read, preferred, |node, sort, label| {
                nodes.push((label, node.tokens().start, sort));
            })
        });
        walked.map_err(|mistake| {
            let span = rewritten.iter().fold(mistake.span, |span, it| it.original(span));
            Mistake { span, ..mistake }.located_in(text)
        })?;
        let mut holes = Vec::from_iter(nodes.iter().filter(|it| it.0.is_none()).map(|it| it.1));
        holes.sort_unstable();
        let node = |(label, token, sort): (Option<Label>, usize, SortId)| match label {
            Some(label) => PatternNode::Fixed(label),
            None => PatternNode::Hole { number: holes.partition_point(|&it| it < token), sort },
        };
        Ok(nodes.into_iter().map(node).collect())
    }
}

#[cfg(all(unix, feature = "diff"))]
impl ParseError {
    pub(crate) fn in_line(line: &str, span: Range<usize>, message: String) -> Self {
        Mistake { kind: super::ParseErrorKind::Syntax, message, span }.located_in(line)
    }
}
