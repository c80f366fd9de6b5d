//! The different ways in which a layout writes a node: its *glyphs*.

use std::collections::HashMap;
use std::hash::Hash;

use crate::grammar::{Literal, OpId};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The values of a literal entry, and of all entries, that get glyphs of their own.
const GLYPHS_OF_LITERAL: usize = 40;
const GLYPHS_OF_LITERALS: usize = 400;

/// An operator, or one value of a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Glyph<'a> {
    pub pieces: &'a [String],
    pub places: &'a [Place],
    binding: Binding,
    /// Its text up to any operand. `None` for the values of a literal that have no glyph each.
    start: Option<String>,
}

/// An operator's glyphs: one for each of `known` payloads from `payload`, and one for all others.
#[derive(Clone, Copy, Default)]
pub(super) struct GlyphRange {
    first: u16,
    known: u16,
    payload: u64,
}

impl GlyphRange {
    #[inline]
    pub fn glyph(self, payload: u64) -> u16 {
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

/// The glyphs, and each operator's range of them. Operators that are written alike share one.
///
/// The [odd](Glyph::is_odd) ones come last. With none of those and no literals there are no
/// ranges, and an operator is its own glyph.
pub(super) fn of_layout(layout: &Layout) -> (Vec<Glyph<'_>>, Vec<GlyphRange>) {
    let glyph = |op: OpId, start: Option<String>| {
        let (form, text) = (layout.form(op), start.as_deref().unwrap_or_default());
        let binding = layout.binding(op, text.as_bytes());
        Glyph { pieces: &form.template.pieces, places: &form.places, binding, start }
    };
    let plain = |op: OpId| glyph(op, Some(layout.form(op).template.pieces[0].clone()));
    let operators = 0..layout.forms.len() as OpId;
    let (odd, simple): (Vec<OpId>, Vec<OpId>) =
        operators.clone().partition(|&op| plain(op).is_odd());
    if odd.is_empty() && !layout.grammar.has_literals() {
        return (operators.map(plain).collect(), Vec::new());
    }
    let mut all = Numbering::starting_with([]);
    let mut room = GLYPHS_OF_LITERALS;
    let mut range = |op: OpId| {
        let Some(literal) = layout.literal(op) else {
            return GlyphRange { first: all.number(plain(op)) as u16, known: 0, payload: 0 };
        };
        let (payload, values) = match literal {
            Literal::Values(texts) => (0, texts.len() as i128),
            Literal::Range(range) => {
                // Those near zero are the commonest.
                let low = range.low.max(range.high.min(0) - 8);
                (low as u64, range.high - low + 1)
            }
        };
        let known = values.min(GLYPHS_OF_LITERAL.min(room) as i128) as usize;
        room -= known;
        let first = all.items.len() as u16;
        let texts = (0..known as u64).map(|at| Some(literal.text(payload.wrapping_add(at))));
        all.items.extend(texts.chain([None]).map(|text| glyph(op, text)));
        GlyphRange { first, known: known as u16, payload }
    };
    let mut ranges = vec![GlyphRange::default(); operators.len()];
    for op in simple.into_iter().chain(odd) {
        ranges[usize::from(op)] = range(op);
    }
    (all.items, ranges)
}

/// Whether an operator has text after its last operand, other than one `)`.
pub(super) fn ends_in_text(pieces: &[String]) -> bool {
    matches!(pieces, [_, .., last] if !last.is_empty() && last != ")")
}

impl Glyph<'_> {
    pub fn is_leaf(&self) -> bool {
        self.places.is_empty()
    }

    /// Whether it ends in text or has more than three operands, which the hot loop cannot push.
    pub fn is_odd(&self) -> bool {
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
