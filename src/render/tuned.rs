//! The tuned renderer: the bytes of [`plain`](super::plain), with no branch that depends on a node.
//!
//! One loop finds each node's piece of text, with a stack of the operands still to come. A second
//! joins the pieces by copies of fixed width. What has no piece (a long number, a closing `]`)
//! stops only the second loop, for a general step.

use super::glyphs::ends_in_text;
use super::steps::{
    Follower, OddPush, PIECE_SHIFT, Piece, Record, STEP, Slot, Steps, Tables, WIDTH,
};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;
use crate::syntax::{Edge, Layout, fuses};

/// Nodes in a turn of the two loops.
const BLOCK: usize = 256;

/// Room for a block's text, and for the whole of its last piece.
type Text = [u8; (BLOCK + 1) * WIDTH];

/// A node pops one slot or pushes up to two, so a block reaches no more slots than this.
const REACH: usize = 4 * BLOCK;

#[derive(Clone)]
pub(super) struct Scratch {
    glyphs: Box<[u16; BLOCK]>,
    stack: Stack,
    records: Box<[Record; BLOCK]>,
    text: Box<Text>,
    unfinished: Vec<Unfinished>,
    literal: Vec<u8>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            glyphs: Box::new([0; BLOCK]),
            stack: Stack { slots: vec![0; BLOCK + 1], top: 0 },
            records: Box::new([0; BLOCK]),
            text: Box::new([0; size_of::<Text>()]),
            unfinished: Vec::new(),
            literal: Vec::new(),
        }
    }
}

/// Appends `expr`, whose operands are in the order they are written.
#[inline]
pub(super) fn render(
    layout: &Layout,
    steps: &Steps,
    expr: &Expr,
    scratch: &mut Scratch,
    out: &mut Vec<u8>,
) {
    let mut pen = Pen { layout, steps, expr, start: out.len(), out, scratch, is_settled: true };
    pen.scratch.stack.restart();
    let mut first = 0;
    while first < expr.size() {
        let nodes = BLOCK.min(expr.size() - first);
        pen.record(first, nodes);
        let done = pen.join(0, nodes);
        if done < nodes {
            pen.finish_block(first, done, nodes);
        }
        first += nodes;
    }
}

/// The next node's slot is `slots[BLOCK + top]`. Below and above the slots in use is room.
#[derive(Clone)]
struct Stack {
    slots: Vec<Slot>,
    top: usize,
}

impl Stack {
    #[inline]
    fn restart(&mut self) {
        (self.top, self.slots[BLOCK]) = (0, 0);
    }

    #[inline(never)]
    fn record(&mut self, steps: &Steps, glyphs: &[u16], records: &mut [Record]) {
        if steps.odd_pushes.is_empty() {
            return self.record_simple(steps, glyphs, records);
        }
        let mut done = 0;
        for simple in glyphs.split(|&glyph| usize::from(glyph) >= steps.simple_glyphs) {
            self.record_simple(steps, simple, &mut records[done..]);
            done += simple.len();
            if let Some(&odd) = glyphs.get(done) {
                records[done] = self.record_odd(steps, odd);
                done += 1;
            }
        }
    }

    #[inline(always)]
    fn record_simple(&mut self, steps: &Steps, glyphs: &[u16], records: &mut [Record]) {
        if self.slots.len() < self.top + REACH + 2 {
            self.slots.resize(self.top + REACH + BLOCK, 0);
        }
        if let Some(reach) = self.slots[self.top..].first_chunk_mut() {
            let record = if steps.is_ternary { record::<2> } else { record::<1> };
            self.top =
                (self.top + record(&steps.tables, glyphs, reach, records)).wrapping_sub(BLOCK);
        }
    }

    #[inline(never)]
    fn record_odd(&mut self, steps: &Steps, glyph: u16) -> Record {
        let OddPush { slots, keeps_tail } =
            &steps.odd_pushes[usize::from(glyph) - steps.simple_glyphs];
        let at = BLOCK + self.top;
        self.slots.resize(self.slots.len().max(at + 1 + slots.len()), 0);
        let slot = self.slots[at] + Slot::from(glyph);
        let step = steps.tables.step(slot);
        self.slots[at] = if *keeps_tail { slot & STEP } else { slot }.wrapping_add(step.to_last);
        self.slots[at + 1..][..slots.len()].copy_from_slice(slots);
        self.top += slots.len();
        (slot & step.mask) + step.piece
    }
}

/// The first hot loop. The next node's slot is `stack[BLOCK]`; it returns where that is afterwards.
#[inline(never)]
fn record<const PUSHED: usize>(
    tables: &Tables,
    glyphs: &[u16],
    stack: &mut [Slot; REACH + 2],
    records: &mut [Record],
) -> usize {
    let mut top = BLOCK;
    let mut node = |glyph: u16| {
        let slot = stack[top] + Slot::from(glyph);
        let (step, push) = (tables.step(slot), tables.push(glyph));
        stack[top] = slot.wrapping_add(step.to_last);
        (0..PUSHED).for_each(|at| stack[top + 1 + at] = push.slots[at]);
        top = top.wrapping_add(push.growth) % REACH;
        (slot & step.mask) + step.piece
    };
    // The compiler does not unroll this on its own.
    let ((fours, rest), (by_four, last)) =
        (glyphs.as_chunks::<4>(), records[..glyphs.len()].as_chunks_mut::<4>());
    for (glyphs, records) in fours.iter().zip(by_four) {
        (0..4).for_each(|at| records[at] = node(glyphs[at]));
    }
    for (&glyph, record) in rest.iter().zip(last) {
        *record = node(glyph);
    }
    top
}

/// The second hot loop. It stops at a node with no piece, and returns the nodes and bytes written.
#[inline(never)]
fn join(pieces: &[Piece], records: &[Record], text: &mut Text) -> (usize, usize) {
    let mut end = 0;
    let mut copy = |record: &Record| {
        let piece = pieces.get((record >> PIECE_SHIFT) as usize)?;
        let len = Some(usize::from(piece[WIDTH - 1])).filter(|&len| len < WIDTH)?;
        end %= BLOCK * WIDTH;
        text[end..end + WIDTH].copy_from_slice(piece);
        end += len;
        Some(())
    };
    let (fours, rest) = records.as_chunks::<4>();
    for (done, four) in (0..).step_by(4).zip(fours) {
        if let Some(stop) = four.iter().position(|record| copy(record).is_none()) {
            return (done + stop, end);
        }
    }
    (4 * fours.len() + rest.iter().map_while(copy).count(), end)
}

/// An operator that [ends in text](ends_in_text), whose operands are being written.
/// Packed, as a chain has one for each node.
#[derive(Clone, Copy)]
#[repr(C, packed)]
struct Unfinished {
    record: Record,
    op: OpId,
    parenthesised: bool,
}

struct Pen<'a> {
    layout: &'a Layout,
    steps: &'a Steps,
    expr: &'a Expr,
    scratch: &'a mut Scratch,
    out: &'a mut Vec<u8>,
    /// Where the expression starts.
    start: usize,
    /// Whether the next node's context is right about the character before it.
    is_settled: bool,
}

impl Pen<'_> {
    /// Makes the records of a block: `nodes` nodes from number `first`.
    #[inline(always)]
    fn record(&mut self, first: usize, nodes: usize) {
        let Scratch { glyphs, stack, records, .. } = self.scratch;
        let (ops, records) = (&self.expr.ops[first..first + nodes], &mut records[..nodes]);
        if self.steps.ranges.is_empty() {
            return stack.record_simple(self.steps, ops, records);
        }
        let payloads = self.expr.payloads.get(first..first + nodes).unwrap_or(&[0; BLOCK]);
        for ((glyph, &op), &payload) in glyphs.iter_mut().zip(ops).zip(payloads) {
            *glyph = self.steps.ranges[usize::from(op)].glyph(payload);
        }
        stack.record(self.steps, &glyphs[..nodes], records);
    }

    /// Writes the block from node `done` until one needs the general step. Returns which.
    #[inline(always)]
    fn join(&mut self, done: usize, nodes: usize) -> usize {
        if !self.is_settled {
            return done;
        }
        let Scratch { records, text, .. } = self.scratch;
        let (joined, bytes) = join(&self.steps.pieces, &records[done..nodes], text);
        if bytes > 0 {
            self.out.extend_from_slice(&text[..bytes]);
        }
        done + joined
    }

    #[inline(never)]
    fn finish_block(&mut self, first: usize, mut done: usize, nodes: usize) {
        let mut literal = std::mem::take(&mut self.scratch.literal);
        while done < nodes {
            self.general_step(
                self.expr.label(first + done),
                self.scratch.records[done],
                &mut literal,
            );
            done = self.join(done + 1, nodes);
        }
        self.scratch.literal = literal;
    }

    fn general_step(&mut self, label: Label, mut record: Record, literal: &mut Vec<u8>) {
        let (layout, steps) = (self.layout, self.steps);
        self.is_settled = true;
        let pieces = &layout.form(label.op).template.pieces;
        let start = layout.start(label, literal);
        let place = steps.place(record);
        let parenthesised = place.needs_parentheses(layout.binding(label.op, start));
        self.repeat(b'(', parenthesised.into());
        self.write(start);
        if pieces.len() > 1 {
            let unfinished = Unfinished { record, op: label.op, parenthesised };
            return self.scratch.unfinished.extend(ends_in_text(pieces).then_some(unfinished));
        }

        let mut closes = parenthesised;
        loop {
            let (closers, follower) = steps.tail(record);
            self.repeat(b')', closers + usize::from(closes));
            let ended = match follower {
                Follower::Between(text) => return self.write(text.as_bytes()),
                Follower::Nothing => None,
                Follower::EndOfOperator => self.scratch.unfinished.pop(),
            };
            let Some(ended) = ended else { return };
            let pieces = &layout.form(ended.op).template.pieces;
            self.write(pieces[pieces.len() - 1].as_bytes());
            (record, closes) = (ended.record, ended.parenthesised);
        }
    }

    #[inline]
    fn write(&mut self, text: &[u8]) {
        if self.layout.separates_tokens {
            let written = &self.out[self.start..];
            self.is_settled =
                !text.is_empty() || Edge::last(written).is_none_or(|it| it == Edge::Neutral);
            self.repeat(b' ', fuses(written, text).into());
        }
        self.out.extend_from_slice(text);
    }

    #[inline]
    fn repeat(&mut self, byte: u8, count: usize) {
        (0..count).for_each(|_| self.out.push(byte));
    }
}
