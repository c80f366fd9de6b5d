//! The tuned renderer: the bytes of [`plain`](super::plain), with no branch that depends on a node.
//!
//! One loop finds each node's piece of text, with a stack of the operands still to come. A second
//! joins the pieces by copies of fixed width. In a single loop, every read of the stack would wait
//! for the address of the last copy. What does not fit the mould
//! (a long number, a closing `]`) leaves its loop for a general step.

use super::edge::{Edge, fuses};
use super::glyphs::ends_in_text;
use super::layout::Layout;
use super::steps::{Follower, PIECE_SHIFT, Piece, Record, STEP, Slot, Steps, WIDTH};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;

/// Nodes in a turn of the two loops.
const BLOCK: usize = 256;

/// A node pops one slot or pushes up to two, so a block reaches no more slots than this.
const REACH: usize = 4 * BLOCK;

#[derive(Clone, Default)]
pub(super) struct Scratch {
    glyphs: Vec<u16>,
    stack: Stack,
    records: Vec<Record>,
    unfinished: Vec<Unfinished>,
    literal: Vec<u8>,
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
    let Scratch { glyphs, stack, records, unfinished, literal } = scratch;
    let (start, end) = (out.len(), out.len());
    let mut pen = Pen { layout, steps, out, start, end, unfinished, is_settled: true };
    stack.restart();
    records.resize(BLOCK, 0);
    for (first, ops) in (0..).step_by(BLOCK).zip(expr.ops.chunks(BLOCK)) {
        let records = &mut records[..ops.len()];
        if steps.ranges.is_empty() {
            stack.record(steps, ops, records);
        } else {
            let nodes = ops.iter().zip(&expr.payloads[first..]);
            glyphs.clear();
            glyphs
                .extend(nodes.map(|(&op, &payload)| steps.ranges[usize::from(op)].glyph(payload)));
            stack.record(steps, glyphs, records);
        }
        let mut done = 0;
        loop {
            done += pen.copy(&records[done..]);
            let Some(&record) = records.get(done) else { break };
            pen.general_step(expr.label(first + done), record, literal);
            done += 1;
        }
    }
    pen.out.truncate(pen.end);
}

/// The next node's slot is `slots[BLOCK + top]`. Below and above the slots in use is room.
#[derive(Clone)]
struct Stack {
    slots: Vec<Slot>,
    top: usize,
}

impl Default for Stack {
    fn default() -> Self {
        Self { slots: vec![0; BLOCK + 1], top: 0 }
    }
}

impl Stack {
    #[inline]
    fn restart(&mut self) {
        (self.top, self.slots[BLOCK]) = (0, 0);
    }

    #[inline]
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

    fn record_odd(&mut self, steps: &Steps, glyph: u16) -> Record {
        let (push, slots) =
            (&steps.pushes[usize::from(glyph)], &steps.all_slots[usize::from(glyph)]);
        let at = BLOCK + self.top;
        self.slots.resize(self.slots.len().max(at + 1 + slots.len()), 0);
        let slot = self.slots[at] + Slot::from(glyph);
        let step = &steps.steps[(slot & STEP) as usize];
        self.slots[at] =
            if push.keeps_tail { slot & STEP } else { slot }.wrapping_add(step.to_last);
        self.slots[at + 1..][..slots.len()].copy_from_slice(slots);
        self.top += push.growth;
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
        let push = &pushes[usize::from(glyph)];
        if push.is_odd {
            break;
        }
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
    /// The text is `out[start..end]`, and after it is room to write in.
    out: &'a mut Vec<u8>,
    start: usize,
    end: usize,
    unfinished: &'a mut Vec<Unfinished>,
    /// Whether the next node's context is right about the character before it.
    is_settled: bool,
}

impl Pen<'_> {
    /// Writes nodes until one needs the general step. Returns how many.
    #[inline]
    fn copy(&mut self, records: &[Record]) -> usize {
        if !self.is_settled {
            return 0;
        }
        if self.out.len() < self.end + records.len() * WIDTH {
            self.out.resize(self.end + records.len() * WIDTH, 0);
        }
        let (done, len) = join(&self.steps.pieces, records, &mut self.out[self.end..]);
        self.end += len;
        done
    }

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
            let written = &self.out[self.start..self.end];
            self.is_settled =
                !text.is_empty() || Edge::last(written).is_none_or(|it| it == Edge::Neutral);
            self.repeat(b' ', fuses(written, text).into());
        }
        self.claim(text.len()).copy_from_slice(text);
    }

    #[inline]
    fn repeat(&mut self, byte: u8, count: usize) {
        if count > 0 {
            self.claim(count).fill(byte);
        }
    }

    /// Adds `len` bytes to the text, for the caller to fill.
    #[inline]
    fn claim(&mut self, len: usize) -> &mut [u8] {
        self.end += len;
        if self.out.len() < self.end {
            self.out.resize(self.end, 0);
        }
        &mut self.out[self.end - len..self.end]
    }
}

/// The second hot loop. It stops at a node with no piece, and returns the nodes and bytes written.
#[inline(never)]
fn join(pieces: &[Piece], records: &[Record], mut out: &mut [u8]) -> (usize, usize) {
    let (mut left, room) = (records, out.len());
    while let [record, later @ ..] = left
        && let Some(piece) = pieces.get((record >> PIECE_SHIFT) as usize)
        && let len @ ..WIDTH = usize::from(piece[WIDTH - 1])
        && let Some(window) = out.first_chunk_mut()
    {
        *window = *piece;
        (left, out) = (later, &mut out[len..]);
    }
    (records.len() - left.len(), room - out.len())
}
