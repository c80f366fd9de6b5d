//! The tuned renderer: the bytes of [`plain`](super::plain), with no branch that depends on a node.
//!
//! One loop finds each node's piece of text, with a stack of the operands still to come. A second
//! joins the pieces by copies of fixed width. In a single loop, every read of the stack would wait
//! for the address of the last copy. What does not fit the mould
//! (a long number, a closing `]`) leaves its loop for a general step.

use super::edge::{Edge, fuses};
use super::glyphs::ends_in_text;
use super::layout::Layout;
use super::steps::{Follower, OddPush, PIECE_SHIFT, Piece, Record, STEP, Slot, Steps, WIDTH};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;

/// Nodes in a turn of the two loops.
const BLOCK: usize = 256;

/// A node pops one slot or pushes up to two, so a block reaches no more slots than this.
const REACH: usize = 4 * BLOCK;

/// A block's text, and room for the last copy.
type Text = [u8; (BLOCK + 1) * WIDTH];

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
    let Scratch { glyphs, stack, records, text, unfinished, literal } = scratch;
    let start = out.len();
    let mut is_settled = true;
    stack.restart();
    for (first, ops) in (0..).step_by(BLOCK).zip(expr.ops.chunks(BLOCK)) {
        let glyphs: &[u16] = if steps.ranges.is_empty() {
            ops
        } else {
            let payloads = expr.payloads.get(first..first + ops.len()).unwrap_or(&[0; BLOCK]);
            for ((glyph, &op), &payload) in glyphs.iter_mut().zip(ops).zip(payloads) {
                *glyph = steps.ranges[usize::from(op)].glyph(payload);
            }
            &glyphs[..ops.len()]
        };
        let records = &mut records[..ops.len()];
        stack.record(steps, glyphs, records);

        let mut done = 0;
        loop {
            if is_settled {
                let (nodes, bytes) = join(&steps.pieces, &records[done..], text);
                out.extend_from_slice(&text[..bytes]);
                done += nodes;
            }
            let Some(&record) = records.get(done) else { break };
            let mut pen = Pen { layout, steps, out, start, unfinished, is_settled: true };
            pen.general_step(expr.label(first + done), record, literal);
            (done, is_settled) = (done + 1, pen.is_settled);
        }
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

    #[inline(always)]
    fn record(&mut self, steps: &Steps, glyphs: &[u16], records: &mut [Record]) {
        let mut done = 0;
        while done < glyphs.len() {
            let Some(reach) = self.slots[self.top..].first_chunk_mut() else {
                self.slots.resize(self.top + REACH + BLOCK, 0);
                continue;
            };
            let (simple, top) = record(steps, &glyphs[done..], reach, &mut records[done..]);
            self.top = (self.top + top).wrapping_sub(BLOCK);
            done += simple;
            if let Some(&glyph) = glyphs.get(done) {
                records[done] = self.record_odd(steps, glyph);
                done += 1;
            }
        }
    }

    #[inline(never)]
    fn record_odd(&mut self, steps: &Steps, glyph: u16) -> Record {
        let OddPush { slots, keeps_tail } =
            &steps.odd_pushes[usize::from(glyph) - steps.pushes.len()];
        let at = BLOCK + self.top;
        self.slots.resize(self.slots.len().max(at + 1 + slots.len()), 0);
        let slot = self.slots[at] + Slot::from(glyph);
        let step = &steps.steps[(slot & STEP) as usize];
        self.slots[at] = if *keeps_tail { slot & STEP } else { slot }.wrapping_add(step.to_last);
        self.slots[at + 1..][..slots.len()].copy_from_slice(slots);
        self.top += slots.len();
        (slot & step.mask) + step.piece
    }
}

/// The first hot loop. It stops at an odd glyph, and returns the nodes done and the top slot.
#[inline(never)]
fn record(
    steps: &Steps,
    glyphs: &[u16],
    stack: &mut [Slot; REACH + 2],
    records: &mut [Record],
) -> (usize, usize) {
    let (pushes, steps) = (&steps.pushes[..], &steps.steps[..]);
    let (mut done, mut top) = (0, BLOCK);
    for (&glyph, record) in glyphs.iter().zip(records) {
        let Some(push) = pushes.get(usize::from(glyph)) else { break };
        top %= REACH;
        let slot = stack[top] + Slot::from(glyph);
        let step = &steps[(slot & STEP) as usize];
        *record = (slot & step.mask) + step.piece;
        stack[top] = slot.wrapping_add(step.to_last);
        stack[top + 1..top + 3].copy_from_slice(&push.slots);
        top = top.wrapping_add(push.growth);
        done += 1;
    }
    (done, top)
}

/// An operator that [ends in text](ends_in_text), whose operands are being written.
#[derive(Clone, Copy)]
struct Unfinished {
    record: Record,
    op: OpId,
    parenthesised: bool,
}

struct Pen<'a> {
    layout: &'a Layout,
    steps: &'a Steps,
    out: &'a mut Vec<u8>,
    /// Where the expression starts.
    start: usize,
    unfinished: &'a mut Vec<Unfinished>,
    /// Whether the next node's context is right about the character before it.
    is_settled: bool,
}

impl Pen<'_> {
    #[inline(never)]
    fn general_step(&mut self, label: Label, mut record: Record, literal: &mut Vec<u8>) {
        let (layout, steps) = (self.layout, self.steps);
        let pieces = &layout.form(label.op).template.pieces;
        let start = layout.start(label, literal);
        let place = steps.place(record);
        let parenthesised = place.needs_parentheses(layout.binding(label.op, start));
        self.repeat(b'(', parenthesised.into());
        self.write(start);
        if pieces.len() > 1 {
            let unfinished = Unfinished { record, op: label.op, parenthesised };
            return self.unfinished.extend(ends_in_text(pieces).then_some(unfinished));
        }

        let mut closes = parenthesised;
        loop {
            let (closers, follower) = steps.tail(record);
            self.repeat(b')', closers + usize::from(closes));
            let ended = match follower {
                Follower::Between(text) => return self.write(text.as_bytes()),
                Follower::Nothing => None,
                Follower::EndOfOperator => self.unfinished.pop(),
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

/// The second hot loop. It stops at a node with no piece, and returns the nodes and bytes written.
#[inline(never)]
fn join(pieces: &[Piece], records: &[Record], text: &mut Text) -> (usize, usize) {
    let (mut done, mut end) = (0, 0);
    while let Some(record) = records.get(done)
        && let Some(piece) = pieces.get((record >> PIECE_SHIFT) as usize)
        && let len @ ..WIDTH = usize::from(piece[WIDTH - 1])
    {
        end %= BLOCK * WIDTH;
        text[end..end + WIDTH].copy_from_slice(piece);
        (done, end) = (done + 1, end + len);
    }
    (done, end)
}
