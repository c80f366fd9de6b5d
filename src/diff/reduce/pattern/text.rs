//! A pattern as people read it: `_ % 0`.

use super::{Matcher, Pattern};
use crate::expr::Label;
use crate::syntax::{Binding, Layout, Parens, fuses};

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
                Matcher::AnyValue(op) => format!("any {}", grammar.op(*op).entry()),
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

    /// Built from the leaves up, which is quadratic, but patterns are small.
    fn with_holes(&self) -> String {
        let grammar = self.example.grammar();
        let layout = Layout::new(grammar, grammar.notation(), Parens::Minimal);
        let (mut done, mut buffer): (Vec<(Vec<u8>, Binding)>, _) = (Vec::new(), Vec::new());
        for (label, part) in self.example.labels(0..self.parts.len()).zip(&self.parts).rev() {
            if *part == Matcher::Any {
                done.push((b"_".to_vec(), Binding::Atom));
                continue;
            }
            let (form, mut text) =
                (layout.form(label.op), layout.start(label, &mut buffer).to_vec());
            let binding = layout.binding(label.op, &text);
            let mut operands = done.split_off(done.len() - form.places.len());
            operands.reverse();
            for (written, &operand) in form.template.order.iter().enumerate() {
                let (operand, binding) = &operands[operand];
                let (open, close) = if form.places[written].needs_parentheses(*binding) {
                    ("(", ")")
                } else {
                    ("", "")
                };
                let after = form.template.pieces[written + 1].as_bytes();
                for piece in [open.as_bytes(), operand, close.as_bytes(), after] {
                    if layout.separates_tokens && fuses(&text, piece) {
                        text.push(b' ');
                    }
                    text.extend_from_slice(piece);
                }
            }
            done.push((text, binding));
        }
        done.pop().map(|(text, _)| String::from_utf8_lossy(&text).into_owned()).unwrap_or_default()
    }
}
