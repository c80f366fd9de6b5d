//! A pattern as people read it: `_ % 0`.

use super::{Matcher, Pattern};
use crate::expr::Label;
use crate::render::{Code, CodeWriter};
use crate::syntax::{Layout, Parens};

/// Members of a family that are named.
const MOST_NAMED: usize = 6;

impl Pattern {
    /// In the grammar's notation, and then what else may stand for a leaf or an operator. `None`
    /// if that would only repeat the example.
    pub fn text(&self) -> Option<String> {
        let grammar = self.example.grammar();
        let name = |label: &Label| {
            let op = grammar.op(label.op);
            op.literal.as_ref().map_or_else(|| op.entry().to_owned(), |it| it.text(label.payload))
        };
        let mut notes: Vec<String> = Vec::new();
        for (own, part) in self.example.labels(0..self.parts.len()).zip(&self.parts) {
            let others = match part {
                Matcher::AnyBut(_) => "most values".to_owned(),
                Matcher::AnyValue(op) if !grammar.op(*op).is_input() => {
                    format!("any {}", grammar.op(*op).entry())
                }
                Matcher::OneOf(labels) if labels.len() > 1 => {
                    let others = labels.iter().map(name).filter(|other| *other != name(&own));
                    let named: Vec<String> = others.take(MOST_NAMED).collect();
                    named.join(" ") + if labels.len() > MOST_NAMED + 1 { " ..." } else { "" }
                }
                _ => continue,
            };
            notes.push(format!("{others} for {}", name(&own)));
        }
        match notes.is_empty() {
            true => self.holes().next().map(|_| self.with_holes()),
            false => Some(format!("{}; also with {}", self.with_holes(), notes.join("; "))),
        }
    }

    fn with_holes(&self) -> String {
        let (expr, grammar) = (&self.example, self.example.grammar());
        let layout = &Layout::new(grammar, grammar.notation(), Parens::Minimal);
        let hole = |at: usize, text: &mut Vec<u8>| {
            text.extend((self.parts[at] == Matcher::Any).then_some(b'_'));
            !text.is_empty()
        };
        CodeWriter::text(&Code::new(layout, expr), hole)
    }
}
