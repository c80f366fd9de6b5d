//! The tuned renderer: the bytes of [`plain`](super::plain), with no branch that depends on a node.
//!
//! A stack holds a slot for each operand still to be written. Every node does the same: copy its
//! opening, some closing parentheses and a follower, each at a fixed width, and advance by their
//! true lengths, of which the last two are zero unless it is a leaf. What does not fit that mould
//! (a literal, long text, a closing `]`) takes the general step.

use super::edge::fuses;
use super::layout::Layout;
use super::steps::{CAREFUL, CLOSERS_SHIFT, CONTEXT, FOLLOWER_SHIFT, SHORT, Slot, Steps};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;

/// The bytes that a step may write.
const WINDOW: usize = 3 * (SHORT + 1);

#[derive(Clone, Default)]
pub(super) struct Scratch {
    slots: Vec<Slot>,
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
    let start = out.len();
    let mut pen = Pen { layout, steps, out, start, end: start, slots: &mut scratch.slots, top: 0 };
    pen.make_room(expr.size());
    pen.slots[0] = 0;
    let mut done = pen.run(&expr.ops);
    while done < expr.size() {
        pen.make_room(expr.size() - done);
        pen.general_step(expr.label(done), &mut scratch.literal);
        done += 1 + pen.run(&expr.ops[done + 1..]);
    }
    pen.out.truncate(pen.end);
}

struct Pen<'a> {
    layout: &'a Layout,
    steps: &'a Steps,
    /// The text is `out[start..end]`, and after it is room to write in.
    out: &'a mut Vec<u8>,
    start: usize,
    end: usize,
    /// The next node's slot is `slots[top]`, and above it is room.
    slots: &'a mut Vec<Slot>,
    top: usize,
}

impl Pen<'_> {
    /// Writes nodes until one needs more room or the general step. Returns how many.
    #[inline]
    fn run(&mut self, ops: &[OpId]) -> usize {
        let (out, stack, steps) = (&mut self.out[..], &mut self.slots[..], &self.steps.steps[..]);
        let followers = &*self.steps.short_followers;
        let (mut end, mut top, mut done) = (self.end, self.top, 0);
        for &op in ops {
            let window = out.get_mut(end..).and_then(<[u8]>::first_chunk_mut::<WINDOW>);
            let slots = stack.get_mut(top..).and_then(<[Slot]>::first_chunk_mut::<3>);
            let (Some(window), Some(slots)) = (window, slots) else { break };
            let step = &steps[(slots[0] & CONTEXT) as usize + usize::from(op)];
            let ended = slots[0] & step.leaf_mask | step.careful;
            let closers = (ended >> CLOSERS_SHIFT) as usize;
            if closers > SHORT {
                break;
            }
            let follower = &followers[usize::from((ended >> FOLLOWER_SHIFT) as u8)];

            let opened = usize::from(step.opening[SHORT]) & SHORT;
            window[..=SHORT].copy_from_slice(&step.opening);
            window[opened..][..=SHORT].fill(b')');
            window[opened + closers..][..=SHORT].copy_from_slice(follower);
            end += opened + closers + usize::from(follower[SHORT]);

            let [last, others @ ..] = step.operands;
            slots[0] = (slots[0] & !CONTEXT) + last;
            slots[1..].copy_from_slice(&others);
            top = top.wrapping_add(step.growth);
            done += 1;
        }
        (self.end, self.top) = (end, top);
        done
    }

    #[inline]
    fn make_room(&mut self, nodes_left: usize) {
        if self.out.len() < self.end + WINDOW {
            self.out.resize(self.end + WINDOW + 4 * nodes_left.min(4096), 0);
        }
        if self.slots.len() < self.top + 3 {
            self.slots.resize(self.top + 256, 0);
        }
    }

    fn general_step(&mut self, label: Label, literal: &mut Vec<u8>) {
        let slot = self.slots[self.top];
        let plan = &self.steps.plans[(slot & CONTEXT) as usize + usize::from(label.op)];
        if let Some(values) = self.layout.literal(label.op) {
            literal.clear();
            values.write(label.payload, literal);
            if plan.place.needs_parentheses(self.layout.binding(label.op, literal)) {
                literal.insert(0, b'(');
                literal.push(b')');
            }
            self.write(literal);
        } else {
            self.write(plan.opening.as_bytes());
        }
        if plan.operands.is_empty() {
            return self.end_slot();
        }
        let base = self.top + usize::from(!plan.replaces_slot);
        self.top = base + plan.operands.len() - 1;
        self.slots.resize(self.slots.len().max(self.top + 1), 0);
        self.slots[base..=self.top].copy_from_slice(&plan.operands);
        if plan.replaces_slot {
            self.slots[base] += slot & !CONTEXT;
        }
    }

    /// Writes what follows a leaf.
    fn end_slot(&mut self) {
        loop {
            let slot = self.slots[self.top];
            self.top = self.top.wrapping_sub(1);
            self.claim(((slot & !CAREFUL) >> CLOSERS_SHIFT) as usize).fill(b')');
            let follower = &self.steps.followers[usize::from((slot >> FOLLOWER_SHIFT) as u16)];
            self.write(follower.text.as_bytes());
            if !follower.closes {
                return;
            }
        }
    }

    #[inline]
    fn write(&mut self, text: &[u8]) {
        if self.layout.separates_tokens && fuses(&self.out[self.start..self.end], text) {
            self.claim(1).fill(b' ');
        }
        self.claim(text.len()).copy_from_slice(text);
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
