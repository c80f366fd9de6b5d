//! What each node writes, and what it does to the stack, worked out once for a layout.

use rustc_hash::FxHashMap;

use super::decimal::Decimal;
use super::tails::{Row, Slot, Tails, length};
use super::text::{Padded, WIDTH};
use crate::grammar::{Literal, OpId};
use crate::render::numbering::{Numbering, PayloadRange};
use crate::syntax::{Binding, Edge, Layout, Place};

/// The most slots that a template pushes.
pub(super) const SLOTS: usize = 4;

/// A layout is *small* if it has no literals and at most so many operators, each of which needs at
/// most half the width and half the slots. Then an operator's number is its template's, and
/// there are this many templates, so that a look-up needs no check.
pub(super) const SMALL_OPERATORS: usize = 1 << u8::BITS;

/// The values of a literal entry, and of all entries, that get templates of their own.
const VALUES_OF_A_LITERAL: usize = 256;
const VALUES_OF_ALL_LITERALS: usize = 4096;

/// The number of a node that has no template.
const IRREGULAR: usize = u32::MAX as usize;

/// All about a node but its opening and the slots that it pushes. Pairs are for a node in
/// parentheses, and for a bare one.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// A bit for each place where it needs no parentheses.
    pub bare_in: u64,
    /// The edges after which it needs a space.
    pub spaced_after: [Slot; 2],
    /// If so, any space is for that operand to write.
    pub starts_with_operand: bool,
    /// What its slot is [handed to](Slot::handed_to): the last operand, with each `)` that comes
    /// after it. With an ending, the slot stays for its tail, and has the ending's edge before it.
    pub last: [Slot; 2],
    /// The change in the height of the stack.
    pub growth: isize,
    /// What it sees of its tail's [`length`].
    pub mask: u32,
}

impl Shape {
    #[inline]
    pub fn leaf(text: &[u8], bare_in: u64, layout: &Layout) -> Self {
        Self {
            bare_in,
            spaced_after: [0, spaced_after(text, layout)].map(|edges| Slot::new(0, edges, 0, 0)),
            last: [1, 0].map(|closers| Slot::new(0, 0, 0, closers)),
            growth: -1,
            starts_with_operand: text.is_empty(),
            mask: length::mask_after(last_edge(text)),
        }
    }
}

/// The edges that fuse with the start of `text`, or with anything if it is empty.
#[inline]
fn spaced_after(text: &[u8], layout: &Layout) -> u8 {
    let edges = Edge::first(text).map_or(!Edge::Neutral.bit(), Edge::fusing_before);
    if layout.separates_tokens { edges } else { 0 }
}

#[inline]
fn last_edge(text: &[u8]) -> u8 {
    Edge::last(text).map_or(0, Edge::bit)
}

/// The template of an operator, or of one value of a literal.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Template {
    pub shape: Shape,
    /// It starts with `(`, which a bare node skips.
    opening: [u8; 1 + WIDTH],
    lens: [u8; 2],
    /// From the last operand to the first, and then padding.
    pub pushed: [Slot; SLOTS],
}

impl Template {
    #[inline]
    pub fn opening(&self, is_bare: bool, width: usize) -> Padded<'_> {
        let skipped = usize::from(is_bare);
        Padded { bytes: &self.opening[skipped..][..width], len: self.lens[skipped].into() }
    }
}

/// How to write a node that has no [`Template`].
pub(super) enum Irregular {
    /// A long opening, or many operands.
    Operator { shape: Shape, opening: String, pushed: Vec<Slot> },
    /// Too many integers. The shapes are those of one that is not negative, and of one that is.
    Decimal { format: Box<Decimal>, shapes: [Shape; 2] },
    /// Too many other values, or a long one. The places are for a text without and with a minus.
    Leaf { bare_in: [u64; 2] },
}

pub(super) struct Templates {
    /// For each operator, its numbers in `templates`.
    pub ranges: Vec<PayloadRange>,
    pub templates: Vec<Template>,
    /// For each operator, whether it has a template or not.
    pub irregulars: Vec<Irregular>,
    pub tails: Tails,
    /// If the layout is [small](SMALL_OPERATORS), the most slots that an operator pushes.
    pub small_pushes: Option<usize>,
}

impl Templates {
    /// `None` for dozens of precedences or thousands of separators, or if a space can depend on
    /// text past an empty piece.
    pub fn new(layout: &Layout) -> Option<Self> {
        let operators = 0..layout.syntaxes.len() as OpId;
        let mut places = Numbering::starting_with([layout.root]);
        for &place in layout.syntaxes.iter().flat_map(|syntax| &syntax.places) {
            places.number(place);
        }
        let has_gaps = layout.separates_tokens && operators.clone().any(|op| has_gap(layout, op));
        if has_gaps || places.items.len() > u64::BITS as usize {
            return None;
        }
        let mut builder = Builder {
            layout,
            places,
            bare_in: FxHashMap::default(),
            separators: Numbering::starting_with([String::new()]),
            templates: Vec::new(),
            room: VALUES_OF_ALL_LITERALS,
        };
        let (ranges, irregulars): (Vec<_>, Vec<_>) =
            operators.map(|op| builder.add_operator(op)).collect::<Option<_>>()?;
        let Builder { separators, mut templates, .. } = builder;
        let pushes = irregulars.iter().try_fold(0, |most, it| Some(small_pushes(it)?.max(most)));
        let small_pushes = pushes.filter(|_| irregulars.len() <= SMALL_OPERATORS);
        if small_pushes.is_some() {
            templates.resize(SMALL_OPERATORS, *templates.first()?);
        }
        let tails = Tails::new(separators.items)?;
        Some(Self { ranges, templates, irregulars, tails, small_pushes })
    }
}

/// The slots that it pushes, if it may be in a small layout.
fn small_pushes(operator: &Irregular) -> Option<usize> {
    let Irregular::Operator { opening, pushed, .. } = operator else { return None };
    (opening.len() < WIDTH / 2 && pushed.len() <= SLOTS / 2).then_some(pushed.len())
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
    bare_in: FxHashMap<Binding, u64>,
    separators: Numbering<String>,
    templates: Vec<Template>,
    /// The values of literals that may still get templates.
    room: usize,
}

impl Builder<'_> {
    fn add_operator(&mut self, op: OpId) -> Option<(PayloadRange, Irregular)> {
        let Some(literal) = self.layout.literal(op) else {
            let opening = self.layout.syntax(op).template.pieces[0].clone();
            let (shape, pushed) = self.operator(op)?;
            let range = PayloadRange::single(self.add(shape, &opening, &pushed));
            return Some((range, Irregular::Operator { shape, opening, pushed }));
        };
        let most = if literal.widest() < WIDTH { VALUES_OF_A_LITERAL.min(self.room) } else { 0 };
        let range = literal.payloads(most).map_or(PayloadRange::single(IRREGULAR), |payloads| {
            self.room -= payloads.len();
            PayloadRange::new(&payloads, |payload| {
                let text = literal.text(payload);
                let shape = self.leaf(op, &text);
                self.add(shape, &text, &[])
            })
        });
        if let Some(format) = Decimal::new(literal) {
            let shapes = [1, u64::MAX].map(|payload| self.leaf(op, &literal.text(payload)));
            return Some((range, Irregular::Decimal { format: format.into(), shapes }));
        }
        Some((range, Irregular::Leaf { bare_in: ["", "-"].map(|it| self.bare_in(op, it)) }))
    }

    /// Returns the number of the template.
    fn add(&mut self, shape: Shape, opening: &str, pushed: &[Slot]) -> usize {
        if opening.len() >= WIDTH || pushed.len() > SLOTS {
            return IRREGULAR;
        }
        let (lens, slots) = ([1, 0].map(|it| it + opening.len() as u8), [Slot::default(); SLOTS]);
        let mut template = Template { shape, opening: [b'('; 1 + WIDTH], lens, pushed: slots };
        template.opening[1..][..opening.len()].copy_from_slice(opening.as_bytes());
        template.pushed[..pushed.len()].copy_from_slice(pushed);
        self.templates.push(template);
        self.templates.len() - 1
    }

    fn bare_in(&mut self, op: OpId, start: &str) -> u64 {
        let binding = self.layout.binding(op, start.as_bytes());
        let bit = |(at, it): (usize, &Place)| u64::from(!it.needs_parentheses(binding)) << at;
        let places = self.places.items.iter().enumerate();
        *self.bare_in.entry(binding).or_insert_with(|| places.map(bit).sum())
    }

    fn leaf(&mut self, op: OpId, text: &str) -> Shape {
        Shape::leaf(text.as_bytes(), self.bare_in(op, text), self.layout)
    }

    /// Its shape, and the slots that it pushes.
    fn operator(&mut self, op: OpId) -> Option<(Shape, Vec<Slot>)> {
        let (template, places) = (&self.layout.syntax(op).template, &self.layout.syntax(op).places);
        let (mut shape, mut pushed) = (self.leaf(op, &template.pieces[0]), Vec::new());
        for (at, &place) in places.iter().enumerate().rev() {
            let (place, is_last) = (self.places.number(place) as u8, at + 1 == places.len());
            let (before, after) = (template.pieces[at].as_bytes(), &template.pieces[at + 1]);
            let bytes = u32::try_from(after.len()).ok().filter(|&it| it < length::TOO_LONG)?;
            let mut length = bytes | length::edges(spaced_after(after.as_bytes(), self.layout));
            if is_last && (after.is_empty() || after == ")") {
                shape.last = [1, 0].map(|own| Slot::new(place, last_edge(before), 0, own + bytes));
                continue;
            } else if is_last {
                shape.last = [1, 0].map(|own| Slot::new(0, last_edge(after.as_bytes()), 0, own));
                length |= length::IS_ENDING;
            }
            let row = Row::try_from(self.separators.number(after.clone()) * WIDTH).ok()?;
            pushed.push(Slot::new(place, last_edge(before), row, length));
        }
        if !places.is_empty() {
            (shape.mask, shape.growth) = (length::TOO_LONG, pushed.len() as isize);
        }
        Some((shape, pushed))
    }
}
