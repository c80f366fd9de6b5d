//! Sorts nodes into *kinds*. The nodes of one kind are written alike wherever they stand.
//!
//! With `n = { range = [0, 999] }`, each of 0 to 39 is a kind whose text is known in advance, and
//! all larger numbers are one more kind, whose text is made when it is met.

use crate::grammar::{Literal, OpId};
use crate::render::numbering::{Numbering, PayloadRange};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The values of all literal entries that get kinds of their own.
const KINDS_OF_ALL_LITERALS: usize = 400;

/// How many of a literal's `values` get kinds of their own: all of a byte's, or a few of more.
pub(super) fn known_values(values: i128) -> usize {
    if values <= 256 { values as usize } else { 40 }
}

/// An operator, or one value of a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Kind<'a> {
    pub pieces: &'a [String],
    pub places: &'a [Place],
    binding: Binding,
    /// Its text up to any operand. `None` for the values of a literal that have no kind each.
    start: Option<String>,
}

/// The kinds, and each operator's range of them. Operators that are written alike share one.
///
/// The [irregular](Kind::is_irregular) ones come last. With none of those and no literals
/// there are no ranges, and an operator is its own kind.
pub(super) fn of_layout(layout: &Layout) -> (Vec<Kind<'_>>, Vec<PayloadRange>) {
    let kind = |op: OpId, start: Option<String>| {
        let (syntax, text) = (layout.syntax(op), start.as_deref().unwrap_or_default());
        let binding = layout.binding(op, text.as_bytes());
        Kind { pieces: &syntax.template.pieces, places: &syntax.places, binding, start }
    };
    let plain = |op: OpId| kind(op, Some(layout.syntax(op).template.pieces[0].clone()));
    let operators = 0..layout.syntaxes.len() as OpId;
    let (irregular, regular): (Vec<OpId>, Vec<OpId>) =
        operators.clone().partition(|&op| plain(op).is_irregular());
    if irregular.is_empty() && !layout.grammar.has_literals() {
        return (operators.map(plain).collect(), Vec::new());
    }
    let mut all = Numbering::starting_with([]);
    let mut room = KINDS_OF_ALL_LITERALS;
    let mut range = |op: OpId| {
        let Some(literal) = layout.literal(op) else {
            return PayloadRange::single(all.number(plain(op)));
        };
        let (payload, values) = match literal {
            Literal::Values(texts) => (0, texts.len() as i128),
            Literal::Range(range) => {
                // Those near zero are the commonest.
                let values = range.high - range.low + 1;
                let past_known = range.high + 1 - known_values(values) as i128;
                (range.low.max(past_known.min(-8)) as u64, values)
            }
        };
        let known = known_values(values).min(room);
        room -= known;
        // The payload after the known ones stands for all others.
        let payloads = Vec::from_iter((0..=known as u64).map(|at| payload.wrapping_add(at)));
        PayloadRange::new(&payloads, |payload| {
            all.items.push(kind(op, (payload != payloads[known]).then(|| literal.text(payload))));
            all.items.len() - 1
        })
    };
    let mut ranges = vec![PayloadRange::single(0); operators.len()];
    for op in regular.into_iter().chain(irregular) {
        ranges[usize::from(op)] = range(op);
    }
    (all.items, ranges)
}

/// Whether an operator has text after its last operand, other than one `)`.
pub(super) fn ends_in_text(pieces: &[String]) -> bool {
    matches!(pieces, [_, .., last] if !last.is_empty() && last != ")")
}

impl Kind<'_> {
    pub fn is_leaf(&self) -> bool {
        self.places.is_empty()
    }

    /// Whether the hot loop cannot push its slots: it ends in text, as `a[b]` does, or has more
    /// than three operands.
    pub fn is_irregular(&self) -> bool {
        self.places.len() > 3 || ends_in_text(self.pieces)
    }

    /// The parentheses that it closes after its last operand, unless it ends in text.
    pub fn closers(&self, place: Place) -> usize {
        match self.pieces {
            [_, .., last] if !ends_in_text(self.pieces) => {
                last.len() + usize::from(place.needs_parentheses(self.binding))
            }
            _ => 0,
        }
    }

    /// Its text up to any operand, in parts, if that is all there is to know in advance.
    pub fn opening(&self, place: Place, before: Edge) -> Option<[&str; 3]> {
        let start = self.start.as_deref().filter(|_| !ends_in_text(self.pieces))?;
        if place.needs_parentheses(self.binding) {
            return Some(["(", start, if self.is_leaf() { ")" } else { "" }]);
        }
        match Edge::first(start.as_bytes()) {
            Some(first) => Some([if before.fuses_with(first) { " " } else { "" }, start, ""]),
            // The first operand comes right after `before`, which its own context does not say.
            None => (before == Edge::Neutral).then_some([""; 3]),
        }
    }

    /// Whether its text may end in a character that `next` fuses with.
    pub fn may_fuse_with(&self, next: Edge) -> bool {
        let end = if self.is_leaf() { self.start.as_ref() } else { self.pieces.last() };
        match end.and_then(|text| Edge::last(text.as_bytes())) {
            Some(last) => last.fuses_with(next),
            None => self.is_leaf() && next != Edge::Neutral,
        }
    }
}
