//! Sorts nodes into *kinds*. The nodes of one kind are written alike wherever they stand.
//!
//! With `n = { range = [0, 999] }`, each of 0 to 39 is a kind whose text is known in advance, and
//! all larger numbers are one more kind, whose text is made when it is met.

use std::collections::HashMap;
use std::hash::Hash;

use crate::grammar::{Literal, OpId};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The values of a literal entry, and of all entries, that get kinds of their own.
const KINDS_OF_A_LITERAL: usize = 40;
const KINDS_OF_ALL_LITERALS: usize = 400;

/// An operator, or one value of a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Kind<'a> {
    pub pieces: &'a [String],
    pub places: &'a [Place],
    binding: Binding,
    /// Its text up to any operand. `None` for the values of a literal that have no kind each.
    start: Option<String>,
}

/// An operator's kinds: one for each of `known` payloads from `payload`, and one for all others.
#[derive(Clone, Copy, Default)]
pub(super) struct KindRange {
    first: u16,
    known: u16,
    payload: u64,
}

impl KindRange {
    #[inline]
    pub fn kind(self, payload: u64) -> u16 {
        self.first + payload.wrapping_sub(self.payload).min(self.known.into()) as u16
    }
}

/// Numbers things in the order they first appear.
pub(super) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn starting_with<const N: usize>(items: [T; N]) -> Self {
        Self { numbers: items.iter().cloned().zip(0..).collect(), items: items.into() }
    }

    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

/// The kinds, and each operator's range of them. Operators that are written alike share one.
///
/// The [irregular](Kind::is_irregular) ones come last. With none of those and no literals
/// there are no ranges, and an operator is its own kind.
pub(super) fn of_layout(layout: &Layout) -> (Vec<Kind<'_>>, Vec<KindRange>) {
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
            return KindRange { first: all.number(plain(op)) as u16, known: 0, payload: 0 };
        };
        let (payload, values) = match literal {
            Literal::Values(texts) => (0, texts.len() as i128),
            Literal::Range(range) => {
                // Those near zero are the commonest.
                let low = range.low.max(range.high.min(0) - 8);
                (low as u64, range.high - low + 1)
            }
        };
        let known = values.min(KINDS_OF_A_LITERAL.min(room) as i128) as usize;
        room -= known;
        let first = all.items.len() as u16;
        let texts = (0..known as u64).map(|at| Some(literal.text(payload.wrapping_add(at))));
        all.items.extend(texts.chain([None]).map(|text| kind(op, text)));
        KindRange { first, known: known as u16, payload }
    };
    let mut ranges = vec![KindRange::default(); operators.len()];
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
