//! Sorts nodes into *kinds*: an operator, or one value of a literal. The nodes of one kind are
//! written alike wherever they stand.

use crate::grammar::OpId;
use crate::render::numbering::{Numbering, PayloadRange};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The most values that all literals together may have.
const MOST_VALUES: usize = 400;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Kind<'a> {
    pub pieces: &'a [String],
    pub places: &'a [Place],
    binding: Binding,
    /// Its text up to any operand.
    start: String,
}

/// The kinds, and each operator's range of them, unless the literals have too many values.
///
/// Operators that are written alike share a kind. With no literals there are no ranges, and an
/// operator is its own kind.
pub(super) fn of_layout(layout: &Layout) -> Option<(Vec<Kind<'_>>, Vec<PayloadRange>)> {
    let kind = |op: OpId, start: String| {
        let (syntax, binding) = (layout.syntax(op), layout.binding(op, start.as_bytes()));
        Kind { pieces: &syntax.template.pieces, places: &syntax.places, binding, start }
    };
    let plain = |op: OpId| kind(op, layout.syntax(op).template.pieces[0].clone());
    let operators = 0..layout.syntaxes.len() as OpId;
    if !layout.grammar.has_literals() {
        return Some((operators.map(plain).collect(), Vec::new()));
    }
    let (mut all, mut room) = (Numbering::starting_with([]), MOST_VALUES);
    let range = |op: OpId| {
        let Some(literal) = layout.literal(op) else {
            return Some(PayloadRange::single(all.number(plain(op))));
        };
        let payloads = literal.payloads(room)?;
        room -= payloads.len();
        Some(PayloadRange::new(&payloads, |payload| {
            all.items.push(kind(op, literal.text(payload)));
            all.items.len() - 1
        }))
    };
    let ranges = operators.map(range).collect::<Option<_>>()?;
    Some((all.items, ranges))
}

impl Kind<'_> {
    pub fn is_leaf(&self) -> bool {
        self.places.is_empty()
    }

    /// Whether it has at most three operands, and nothing but a `)` after the last.
    pub fn is_regular(&self) -> bool {
        self.places.len() <= 3 && matches!(self.ending(), "" | ")")
    }

    fn ending(&self) -> &str {
        self.pieces[1..].last().map_or("", String::as_str)
    }

    /// The parentheses that it closes after its last operand.
    pub fn closers(&self, place: Place) -> usize {
        self.ending().len() + usize::from(!self.is_leaf() && place.needs_parentheses(self.binding))
    }

    /// Its text up to any operand, in parts, if that is all there is to know in advance.
    pub fn opening(&self, place: Place, before: Edge) -> Option<[&str; 3]> {
        if place.needs_parentheses(self.binding) {
            return Some(["(", &self.start, if self.is_leaf() { ")" } else { "" }]);
        }
        match Edge::first(self.start.as_bytes()) {
            Some(first) => Some([if before.fuses_with(first) { " " } else { "" }, &self.start, ""]),
            // The first operand comes right after `before`, which its own context does not say.
            None => (before == Edge::Neutral).then_some([""; 3]),
        }
    }

    /// Whether its text may end in a character that `next` fuses with.
    pub fn may_fuse_with(&self, next: Edge) -> bool {
        let end = if self.is_leaf() { &self.start } else { self.ending() };
        match Edge::last(end.as_bytes()) {
            Some(last) => last.fuses_with(next),
            None => self.is_leaf() && next != Edge::Neutral,
        }
    }
}
