//! The tuned renderer: the bytes of [`plain`](super::plain), with no branch that depends on a node.
//!
//! A stack holds a slot for each operand still to be written. Every node does the same: it looks up
//! its opening, and its slot's tail, which is empty unless it is a leaf. A second loop joins those
//! by copies of fixed width; in one loop, each read of the stack would wait for the address of the
//! last copy. What does not fit the mould (a literal, long text, a closing `]`) takes the general
//! step.

use super::edge::fuses;
use super::layout::Layout;
use super::steps::{ALWAYS, CONTEXT, Packed, Slot, Step, Steps, TAIL_SHIFT};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;

/// Nodes in a turn of the two loops. Each pops one slot or pushes up to two, so a byte can index
/// every slot that a block reaches.
const BLOCK: usize = 64;
const REACH: usize = 256 + 2;

/// The most text of a block, rounded up to a power of two, and room for the last copy.
const TEXT: usize = BLOCK * size_of::<Packed>();
type Text = [u8; TEXT + size_of::<Packed>()];

#[derive(Clone)]
pub(super) struct Scratch {
    /// The next node's slot is `slots[BLOCK + top]`.
    slots: Vec<Slot>,
    top: usize,
    pieces: Box<[Packed; BLOCK]>,
    text: Box<Text>,
    literal: Vec<u8>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            slots: vec![0; REACH],
            top: 0,
            pieces: Box::new([Packed::default(); BLOCK]),
            text: Box::new([0; size_of::<Text>()]),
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
    let start = out.len();
    (scratch.top, scratch.slots[BLOCK]) = (0, ALWAYS);
    let mut done = 0;
    while done < expr.size() {
        let block = &expr.ops[done..expr.size().min(done + BLOCK)];
        if scratch.slots.len() < scratch.top + REACH {
            scratch.slots.resize(scratch.top + REACH, 0);
        }
        let Some(slots) = scratch.slots[scratch.top..].first_chunk_mut() else { return };
        let (simple, top) = look_up(&steps.steps, &steps.tails, block, slots, &mut scratch.pieces);
        scratch.top = (scratch.top + top).wrapping_sub(BLOCK);
        out.extend_from_slice(join(&scratch.pieces[..simple], &mut scratch.text));
        done += simple;
        if simple < block.len() {
            let mut pen = Pen { out, start, separates_tokens: layout.separates_tokens };
            general_step(layout, steps, expr.label(done), scratch, &mut pen);
            done += 1;
        }
    }
}

/// Finds the text of nodes until one needs the general step. Returns how many, and the top slot.
#[inline(never)]
fn look_up(
    steps: &[Step],
    tails: &[Packed],
    ops: &[OpId],
    slots: &mut [Slot; REACH],
    pieces: &mut [Packed; BLOCK],
) -> (usize, usize) {
    let (mut done, mut top) = (0, BLOCK as u8);
    for (&op, piece) in ops.iter().zip(pieces) {
        let (op, at) = (usize::from(op), usize::from(top));
        let step = &steps[(slots[at] & CONTEXT) as usize + op];
        let slot = slots[at].wrapping_add(step.to_last);
        let Some(tail) = tails.get(((slot & step.tail_mask) >> TAIL_SHIFT) as usize) else { break };
        *piece = std::array::from_fn(|byte| step.opening[byte].wrapping_add(tail[byte]));
        slots[at] = slot;
        // These are the same in every context, and from the first they need not wait for the slot.
        slots[at + 1..at + 3].copy_from_slice(&steps[op].pushed);
        top = top.wrapping_add(steps[op].growth);
        done += 1;
    }
    (done, top.into())
}

#[inline(never)]
fn join<'a>(pieces: &[Packed], text: &'a mut Text) -> &'a [u8] {
    let mut end = 0;
    for piece in pieces {
        text[end % TEXT..][..piece.len()].copy_from_slice(piece);
        end += usize::from(piece[piece.len() - 1]);
    }
    &text[..end]
}

struct Pen<'a> {
    out: &'a mut Vec<u8>,
    /// Where the expression starts.
    start: usize,
    separates_tokens: bool,
}

impl Pen<'_> {
    #[inline]
    fn write(&mut self, text: &[u8]) {
        if self.separates_tokens && fuses(&self.out[self.start..], text) {
            self.out.push(b' ');
        }
        self.out.extend_from_slice(text);
    }
}

fn general_step(
    layout: &Layout,
    steps: &Steps,
    label: Label,
    scratch: &mut Scratch,
    pen: &mut Pen<'_>,
) {
    let Scratch { slots, top, literal, .. } = scratch;
    let slot = slots[BLOCK + *top];
    let plan = &steps.plans[(slot & CONTEXT) as usize + usize::from(label.op)];
    if let Some(values) = layout.literal(label.op) {
        literal.clear();
        values.write(label.payload, literal);
        if plan.place.needs_parentheses(layout.binding(label.op, literal)) {
            literal.insert(0, b'(');
            literal.push(b')');
        }
        pen.write(literal);
    } else {
        pen.write(plan.opening.as_bytes());
    }

    if !plan.operands.is_empty() {
        let base = BLOCK + *top + usize::from(!plan.replaces_slot);
        let end = base + plan.operands.len();
        slots.resize(slots.len().max(end), 0);
        slots[base..end].copy_from_slice(&plan.operands);
        slots[base] += if plan.replaces_slot { slot & !CONTEXT } else { 0 };
        *top = end - 1 - BLOCK;
        return;
    }
    loop {
        let (closers, follower) = steps.tail(slots[BLOCK + *top]);
        *top = top.wrapping_sub(1);
        pen.out.extend(std::iter::repeat_n(b')', closers));
        pen.write(follower.text.as_bytes());
        if !follower.closes {
            return;
        }
    }
}
