//! Every template of a layout, ready to be put on the stack.

use super::decimal::Decimal;
use crate::grammar::{Literal, OpId};
use crate::render::numbering::{Numbering, PayloadRange};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The bytes of a copy of fixed width.
pub(super) const WIDTH: usize = 32;

/// The slots that each node pushes, whether it has as many operands or not.
pub(super) const SLOTS: usize = 3;

/// The values of a literal entry, and of all entries, that get templates of their own.
const VALUES_OF_A_LITERAL: usize = 256;
const VALUES_OF_ALL_LITERALS: usize = 4096;

/// An operand that is still to be written, in one word so that one addition moves it.
///
/// From the lowest bit: where the text after it starts, in 16 bits; the edges that need a space
/// before that text; the edge before the operand; and the number of its place. Edges are
/// [sets](Edge::bit).
#[derive(Clone, Copy, Default)]
pub(super) struct Slot(u64);

impl Slot {
    fn new(offset: usize, spaced: u8, before: u8, place: u8) -> Self {
        Self(u64::from_le_bytes([0, 0, spaced, before, place, 0, 0, 0]) + offset as u64)
    }

    /// The slot of a template whose text has been put at `start`.
    #[inline]
    pub fn moved(self, start: u16) -> Self {
        Self(self.0 + u64::from(start))
    }

    #[inline]
    pub fn also_spaced(self, edges: u8) -> Self {
        Self(self.0 | u64::from(edges) << 16)
    }

    #[inline]
    pub fn start(self) -> u16 {
        self.0 as u16
    }

    #[inline]
    pub fn spaced(self) -> u8 {
        (self.0 >> 16) as u8
    }

    #[inline]
    pub fn before(self) -> u8 {
        (self.0 >> 24) as u8
    }

    #[inline]
    pub fn place(self) -> u8 {
        (self.0 >> 32) as u8
    }
}

/// How a node meets the text round it.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    /// The number of its binding.
    pub binding: u8,
    /// The edges after which it needs a space.
    pub spaced_after: u8,
    pub last_edge: u8,
    /// All ones if it starts with an operand, which then meets that text in its place.
    pub open_start: u8,
    /// The same for its end.
    pub open_end: u8,
}

impl Ends {
    #[inline]
    pub fn new(first: &[u8], last: &[u8], binding: u8, layout: &Layout) -> Self {
        let open = |piece: &[u8]| if piece.is_empty() { u8::MAX } else { 0 };
        Self {
            binding,
            spaced_after: spaced_after(first, layout),
            last_edge: last_edge(last),
            open_start: open(first),
            open_end: open(last),
        }
    }
}

#[inline]
fn spaced_after(text: &[u8], layout: &Layout) -> u8 {
    Edge::first(text).filter(|_| layout.separates_tokens).map_or(0, Edge::fusing_before)
}

#[inline]
fn last_edge(text: &[u8]) -> u8 {
    Edge::last(text).map_or(0, Edge::bit)
}

/// Text for a copy of fixed width: the first or the last `len` bytes of `bytes`.
#[derive(Clone, Copy)]
pub(super) struct Padded<'a> {
    pub bytes: &'a [u8],
    pub len: usize,
}

impl<'a> Padded<'a> {
    pub const EMPTY: Self = Self { bytes: &[], len: 0 };

    pub fn exact(bytes: &'a [u8]) -> Self {
        Self { bytes, len: bytes.len() }
    }
}

/// The template of an operator, or of one value of a literal.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Template {
    /// The opening at the start, and the other pieces at the end.
    text: [u8; WIDTH],
    /// The last operand's first, with offsets from the start of the other pieces.
    pub slots: [Slot; SLOTS],
    pub ends: Ends,
    opening_len: u8,
    rest_len: u8,
    /// Past [`SLOTS`] if the node does not fit. Only `ends` is then of use.
    pub arity: u8,
}

impl Template {
    #[inline]
    pub fn fits(&self) -> bool {
        usize::from(self.arity) <= SLOTS
    }

    /// The opening, and the rest.
    #[inline]
    pub fn texts(&self) -> [Padded<'_>; 2] {
        [self.opening_len, self.rest_len].map(|len| Padded { bytes: &self.text, len: len.into() })
    }
}

/// What does not fit a [`Template`].
pub(super) enum Irregular {
    /// Too much text, or too many operands.
    Operator { opening: String, rest: String, slots: Vec<Slot> },
    /// Too many integers. The ends are those of one that is not negative, and of one that is.
    Decimal { format: Box<Decimal>, ends: [Ends; 2] },
    /// Too many other values, or a long one. The bindings are for a text without and with a minus.
    Leaf { bindings: [u8; 2] },
}

pub(in crate::render) struct Templates {
    /// For each operator, its places in `templates`.
    pub(super) ranges: Vec<PayloadRange>,
    pub(super) templates: Vec<Template>,
    /// For each operator.
    pub(super) irregulars: Vec<Irregular>,
    /// By the numbers of a place and a binding. The root's place is 0.
    pub(super) needs_parentheses: Box<[[bool; 256]; 256]>,
}

impl Templates {
    /// `None` for hundreds of precedences, or if a space can depend on text past an empty piece.
    pub fn new(layout: &Layout) -> Option<Self> {
        let mut builder = Builder {
            layout,
            places: Numbering::starting_with([layout.root]),
            bindings: Numbering::starting_with([]),
            templates: Vec::new(),
            room: VALUES_OF_ALL_LITERALS,
        };
        let operators = 0..layout.syntaxes.len() as OpId;
        if layout.separates_tokens && operators.clone().any(|op| has_gap(layout, op)) {
            return None;
        }
        let (ranges, irregulars) = operators.map(|op| builder.add_operator(op)).unzip();
        let Builder { places, bindings, templates, .. } = builder;
        let mut needs_parentheses: Box<[[bool; 256]; 256]> =
            vec![[false; 256]; 256].try_into().ok()?;
        for (row, place) in places.items.iter().enumerate() {
            for (column, &binding) in bindings.items.iter().enumerate() {
                *needs_parentheses.get_mut(row)?.get_mut(column)? =
                    place.needs_parentheses(binding);
            }
        }
        Some(Self { ranges, templates, irregulars, needs_parentheses })
    }
}

/// Whether it is a leaf that may be empty, or has nothing between two operands.
fn has_gap(layout: &Layout, op: OpId) -> bool {
    match (layout.literal(op), &layout.syntax(op).template.pieces[..]) {
        (Some(Literal::Values(texts)), _) => texts.iter().any(String::is_empty),
        (None, [leaf]) => leaf.is_empty(),
        (None, [_, between @ .., _]) => between.iter().any(String::is_empty),
        _ => false,
    }
}

struct Builder<'a> {
    layout: &'a Layout,
    places: Numbering<Place>,
    bindings: Numbering<Binding>,
    templates: Vec<Template>,
    /// The values of literals that may still get templates.
    room: usize,
}

impl Builder<'_> {
    fn add_operator(&mut self, op: OpId) -> (PayloadRange, Irregular) {
        let Some(literal) = self.layout.literal(op) else {
            let pieces = &self.layout.syntax(op).template.pieces;
            let slots = self.slots(op);
            let number = self.add(op, pieces, &slots, true);
            let (opening, rest) = (pieces[0].clone(), pieces[1..].concat());
            return (PayloadRange::single(number), Irregular::Operator { opening, rest, slots });
        };
        let range = match literal.payloads(VALUES_OF_A_LITERAL.min(self.room)) {
            Some(payloads) => {
                self.room -= payloads.len();
                PayloadRange::new(&payloads, |it| self.add(op, &[literal.text(it)], &[], true))
            }
            None => PayloadRange::single(self.add(op, &[String::new()], &[], false)),
        };
        if let Some(format) = Decimal::new(literal) {
            let ends = [1, u64::MAX].map(|payload| self.ends(op, &[literal.text(payload)]));
            return (range, Irregular::Decimal { format: format.into(), ends });
        }
        (range, Irregular::Leaf { bindings: ["", "-"].map(|start| self.binding(op, start)) })
    }

    /// Returns the number of the template.
    fn add(&mut self, op: OpId, pieces: &[String], slots: &[Slot], is_known: bool) -> usize {
        let (opening, rest) = (&pieces[0], pieces[1..].concat());
        let fits = is_known && opening.len() + rest.len() <= WIDTH && slots.len() <= SLOTS;
        let mut template = Template {
            text: [0; WIDTH],
            slots: [Slot::default(); SLOTS],
            ends: self.ends(op, pieces),
            opening_len: opening.len() as u8,
            rest_len: rest.len() as u8,
            arity: if fits { slots.len() as u8 } else { u8::MAX },
        };
        if fits {
            template.text[..opening.len()].copy_from_slice(opening.as_bytes());
            template.text[WIDTH - rest.len()..].copy_from_slice(rest.as_bytes());
            template.slots[..slots.len()].copy_from_slice(slots);
        }
        self.templates.push(template);
        self.templates.len() - 1
    }

    fn ends(&mut self, op: OpId, pieces: &[String]) -> Ends {
        let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
        Ends::new(first.as_bytes(), last.as_bytes(), self.binding(op, first), self.layout)
    }

    fn binding(&mut self, op: OpId, start: &str) -> u8 {
        self.bindings.number(self.layout.binding(op, start.as_bytes())) as u8
    }

    fn slots(&mut self, op: OpId) -> Vec<Slot> {
        let (syntax, mut offset) = (self.layout.syntax(op), 0);
        let slot = |(&place, pieces): (&Place, &[String])| {
            let (before, after) = (pieces[0].as_bytes(), pieces[1].as_bytes());
            let (spaced, place) = (spaced_after(after, self.layout), self.places.number(place));
            offset += after.len();
            Slot::new(offset - after.len(), spaced, last_edge(before), place as u8)
        };
        let mut slots: Vec<Slot> =
            syntax.places.iter().zip(syntax.template.pieces.windows(2)).map(slot).collect();
        slots.reverse();
        slots
    }
}
