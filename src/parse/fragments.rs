//! The expressions inside a text that need not be one, for a mutator that keeps the rest.
//!
//! The chart is filled until it gets stuck, the longest expressions in it are kept, and it starts
//! again there. So `print(1 + 2, x) -- sum` has the fragments `1 + 2` and `x`.

use std::ops::Range;

use super::chart::{Node, Stop};
use super::{Parser, tree};
use crate::expr::Expr;
use crate::limits;
use crate::syntax::Edge;

/// An expression, and the bytes that spell it, without any parentheses round them all.
pub(crate) struct Fragment {
    pub span: Range<usize>,
    pub expr: Expr,
}

impl Parser {
    /// They are in order, and do not overlap. The time is linear.
    pub(crate) fn fragments(&mut self, bytes: &[u8]) -> Vec<Fragment> {
        let (mut fragments, mut offset) = (Vec::new(), 0);
        for chunk in bytes[..bytes.len().min(limits::PARSED_BYTES)].utf8_chunks() {
            let has_spaces = self.automaton.rules.lexer.has_spaces();
            let text = if has_spaces { chunk.valid() } else { chunk.valid().trim_end() };
            let (rewritten, first) =
                (self.program.as_ref().map(|it| it.rewrite(text)), fragments.len());
            let is_whole =
                self.read_all(rewritten.as_ref().map_or(text, |it| &it.text), &mut fragments);
            for Fragment { span, .. } in &mut fragments[first..] {
                let own = rewritten.as_ref().map_or(span.clone(), |it| it.original(span.clone()));
                *span = offset + own.start..offset + own.end;
            }
            if is_whole.is_none() {
                break;
            }
            offset += chunk.valid().len() + chunk.invalid().len();
        }
        fragments
    }

    /// The spans of the tokens. Bytes that are not UTF-8 are tokens too.
    pub(crate) fn tokens(&self, bytes: &[u8]) -> Vec<Range<usize>> {
        let (mut tokens, mut offset) = (Vec::with_capacity(32), 0);
        for chunk in bytes.utf8_chunks() {
            let valid = self.automaton.rules.lexer.tokens(chunk.valid());
            tokens.extend(valid.map(|span| offset + span.start..offset + span.end));
            let invalid = offset + chunk.valid().len();
            offset = invalid + chunk.invalid().len();
            tokens.extend(Some(invalid..offset).filter(|span| !span.is_empty()));
        }
        tokens
    }

    /// `None` if the text is too ambiguous to go on with.
    fn read_all(&mut self, text: &str, out: &mut Vec<Fragment>) -> Option<()> {
        let mut from = 0;
        while from < text.len() {
            // The bracket of `f(x)` or `a[0]` belongs to what is before it.
            let is_postfix = text[from..].starts_with(['(', '['])
                && text[..from].ends_with(|c| matches!(c, ')' | ']') || is_word(c));
            from += usize::from(is_postfix);
            from += self.read_some(&text[from..], from, out)?;
        }
        Some(())
    }

    /// Adds the fragments up to the first token that does not fit, and gives the bytes that are
    /// done with. `None` if the text is too ambiguous to go on with.
    fn read_some(&mut self, text: &str, offset: usize, out: &mut Vec<Fragment>) -> Option<usize> {
        let Self { chart, automaton, .. } = self;
        let (nodes, read): (Vec<&Node>, usize) = match chart.fill(automaton, text) {
            Ok(whole) => (chart.operands(&whole).collect(), text.len()),
            Err(Stop::OverLimit(_)) => return None,
            Err(Stop::Stuck(token)) if token.is_empty() && chart.position() == 0 => {
                return Some(text.len());
            }
            Err(Stop::Stuck(token)) if chart.position() == 0 => return Some(token.end),
            Err(Stop::Stuck(token)) => {
                chart.stuck_in(automaton);
                (chart.longest_nodes(), if token.is_empty() { text.len() } else { token.start })
            }
        };
        for mut node in nodes {
            let rules = |node: &Node| {
                let rules = automaton.completion(node.completion).1.rules.iter();
                rules.map(|&rule| &automaton.rules.list[rule as usize])
            };
            while rules(node).all(|rule| rule.is_parentheses())
                && let Some(inner) = chart.operands(&node.item).next()
            {
                node = inner;
            }
            if let Some(sort) = tree::best_sort(automaton, rules(node))
                && let Ok(expr) = tree::build(chart, automaton, Some((node, sort)), text, |_| ())
            {
                let span = chart.span(node.tokens());
                out.push(Fragment { span: offset + span.start..offset + span.end, expr });
            }
        }
        Some(read)
    }
}

fn is_word(c: char) -> bool {
    matches!(Edge::of(c), Edge::Letter | Edge::Digit)
}
