//! The two hot loops, which have no branch that depends on a node, and the slow path beside them.
//!
//! [`resolve`] finds each node's snippet, with the stack of slots. [`join`] puts the snippets
//! together by copies of fixed width. A node that has no snippet (a long number, or a leaf before a
//! closing `]`) stops only the second loop, and is written as the plain renderer would.

use super::kinds::ends_in_text;
use super::tables::{
    Compiled, IrregularPush, RULE, Resolved, SNIPPET_SHIFT, Separator, Slot, Snippet, Tables, WIDTH,
};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;
use crate::syntax::{Edge, Layout, fuses};

/// Nodes in a turn of the two loops.
const BLOCK: usize = 256;

/// Room for a block's text, and for the whole of its last snippet.
type Text = [u8; (BLOCK + 1) * WIDTH];

/// A node pops one slot or pushes up to two, so a block reaches no more slots than this.
const REACH: usize = 4 * BLOCK;

#[derive(Clone)]
pub(in crate::render) struct Scratch {
    kinds: Box<[u16; BLOCK]>,
    stack: Stack,
    resolved: Box<[Resolved; BLOCK]>,
    text: Box<Text>,
    unfinished: Vec<Unfinished>,
    literal: Vec<u8>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            kinds: Box::new([0; BLOCK]),
            stack: Stack { slots: vec![0; BLOCK + 1], top: 0 },
            resolved: Box::new([0; BLOCK]),
            text: Box::new([0; size_of::<Text>()]),
            unfinished: Vec::new(),
            literal: Vec::new(),
        }
    }
}

/// Appends `expr`, whose operands are in the order they are written.
#[inline]
pub(in crate::render) fn render(
    layout: &Layout,
    compiled: &Compiled,
    expr: &Expr,
    scratch: &mut Scratch,
    out: &mut Vec<u8>,
) {
    let mut writer =
        Writer { layout, compiled, expr, start: out.len(), out, scratch, is_settled: true };
    writer.scratch.stack.restart();
    let mut first = 0;
    while first < expr.size() {
        let nodes = BLOCK.min(expr.size() - first);
        writer.resolve(first, nodes);
        let done = writer.join(0, nodes);
        if done < nodes {
            writer.finish_block(first, done, nodes);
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
    fn resolve(&mut self, compiled: &Compiled, kinds: &[u16], resolved: &mut [Resolved]) {
        if compiled.irregular_pushes.is_empty() {
            return self.resolve_regular(compiled, kinds, resolved);
        }
        let mut done = 0;
        for regular in kinds.split(|&kind| usize::from(kind) >= compiled.regular_kinds) {
            self.resolve_regular(compiled, regular, &mut resolved[done..]);
            done += regular.len();
            if let Some(&irregular) = kinds.get(done) {
                resolved[done] = self.resolve_irregular(compiled, irregular);
                done += 1;
            }
        }
    }

    #[inline(always)]
    fn resolve_regular(&mut self, compiled: &Compiled, kinds: &[u16], resolved: &mut [Resolved]) {
        if self.slots.len() < self.top + REACH + 2 {
            self.slots.resize(self.top + REACH + BLOCK, 0);
        }
        if let Some(reach) = self.slots[self.top..].first_chunk_mut() {
            let resolve = if compiled.is_ternary { resolve::<2> } else { resolve::<1> };
            self.top =
                (self.top + resolve(&compiled.tables, kinds, reach, resolved)).wrapping_sub(BLOCK);
        }
    }

    #[inline(never)]
    fn resolve_irregular(&mut self, compiled: &Compiled, kind: u16) -> Resolved {
        let IrregularPush { slots, keeps_tail } =
            &compiled.irregular_pushes[usize::from(kind) - compiled.regular_kinds];
        let at = BLOCK + self.top;
        self.slots.resize(self.slots.len().max(at + 1 + slots.len()), 0);
        let slot = self.slots[at] + Slot::from(kind);
        let rule = compiled.tables.rule(slot);
        self.slots[at] = if *keeps_tail { slot & RULE } else { slot }.wrapping_add(rule.to_last);
        self.slots[at + 1..][..slots.len()].copy_from_slice(slots);
        self.top += slots.len();
        (slot & rule.mask) + rule.snippet
    }
}

/// The first hot loop. The next node's slot is `stack[BLOCK]`; it returns where that is afterwards.
#[inline(never)]
fn resolve<const PUSHED: usize>(
    tables: &Tables,
    kinds: &[u16],
    stack: &mut [Slot; REACH + 2],
    resolved: &mut [Resolved],
) -> usize {
    let mut top = BLOCK;
    let mut node = |kind: u16| {
        let slot = stack[top] + Slot::from(kind);
        let (rule, push) = (tables.rule(slot), tables.push(kind));
        stack[top] = slot.wrapping_add(rule.to_last);
        (0..PUSHED).for_each(|at| stack[top + 1 + at] = push.slots[at]);
        top = top.wrapping_add(push.growth) % REACH;
        (slot & rule.mask) + rule.snippet
    };
    // The compiler does not unroll this on its own.
    let ((fours, rest), (by_four, last)) =
        (kinds.as_chunks::<4>(), resolved[..kinds.len()].as_chunks_mut::<4>());
    for (kinds, resolved) in fours.iter().zip(by_four) {
        (0..4).for_each(|at| resolved[at] = node(kinds[at]));
    }
    for (&kind, resolved) in rest.iter().zip(last) {
        *resolved = node(kind);
    }
    top
}

/// The second hot loop. It stops at a node with no snippet, and returns the nodes and bytes
/// written.
#[inline(never)]
fn join(snippets: &[Snippet], resolved: &[Resolved], text: &mut Text) -> (usize, usize) {
    let mut end = 0;
    let mut copy = |node: &Resolved| {
        let snippet = snippets.get((node >> SNIPPET_SHIFT) as usize)?;
        let len = Some(usize::from(snippet[WIDTH - 1])).filter(|&len| len < WIDTH)?;
        end %= BLOCK * WIDTH;
        text[end..end + WIDTH].copy_from_slice(snippet);
        end += len;
        Some(())
    };
    let (fours, rest) = resolved.as_chunks::<4>();
    for (done, four) in (0..).step_by(4).zip(fours) {
        if let Some(stop) = four.iter().position(|node| copy(node).is_none()) {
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
    node: Resolved,
    op: OpId,
    parenthesised: bool,
}

struct Writer<'a> {
    layout: &'a Layout,
    compiled: &'a Compiled,
    expr: &'a Expr,
    scratch: &'a mut Scratch,
    out: &'a mut Vec<u8>,
    /// Where the expression starts.
    start: usize,
    /// Whether the next node's context is right about the character before it.
    is_settled: bool,
}

impl Writer<'_> {
    /// Resolves a block: `nodes` nodes from number `first`.
    #[inline(always)]
    fn resolve(&mut self, first: usize, nodes: usize) {
        let Scratch { kinds, stack, resolved, .. } = self.scratch;
        let (ops, resolved) = (&self.expr.ops[first..first + nodes], &mut resolved[..nodes]);
        if self.compiled.ranges.is_empty() {
            return stack.resolve_regular(self.compiled, ops, resolved);
        }
        let payloads = self.expr.payloads.get(first..first + nodes).unwrap_or(&[0; BLOCK]);
        for ((kind, &op), &payload) in kinds.iter_mut().zip(ops).zip(payloads) {
            *kind = self.compiled.ranges[usize::from(op)].number(payload) as u16;
        }
        stack.resolve(self.compiled, &kinds[..nodes], resolved);
    }

    /// Writes the block from node `done` until one needs the slow path. Returns which.
    #[inline(always)]
    fn join(&mut self, done: usize, nodes: usize) -> usize {
        if !self.is_settled {
            return done;
        }
        let Scratch { resolved, text, .. } = self.scratch;
        let (joined, bytes) = join(&self.compiled.snippets, &resolved[done..nodes], text);
        if bytes > 0 {
            self.out.extend_from_slice(&text[..bytes]);
        }
        done + joined
    }

    #[inline(never)]
    fn finish_block(&mut self, first: usize, mut done: usize, nodes: usize) {
        let mut literal = std::mem::take(&mut self.scratch.literal);
        while done < nodes {
            self.write_slowly(
                self.expr.label(first + done),
                self.scratch.resolved[done],
                &mut literal,
            );
            done = self.join(done + 1, nodes);
        }
        self.scratch.literal = literal;
    }

    fn write_slowly(&mut self, label: Label, mut node: Resolved, literal: &mut Vec<u8>) {
        let (layout, compiled) = (self.layout, self.compiled);
        self.is_settled = true;
        let pieces = &layout.syntax(label.op).template.pieces;
        let start = layout.start(label, literal);
        let place = compiled.place(node);
        let parenthesised = place.needs_parentheses(layout.binding(label.op, start));
        self.repeat(b'(', parenthesised.into());
        self.write(start);
        if pieces.len() > 1 {
            let unfinished = Unfinished { node, op: label.op, parenthesised };
            return self.scratch.unfinished.extend(ends_in_text(pieces).then_some(unfinished));
        }

        let mut closes = parenthesised;
        loop {
            let (closers, separator) = compiled.tail(node);
            self.repeat(b')', closers + usize::from(closes));
            let ended = match separator {
                Separator::Between(text) => return self.write(text.as_bytes()),
                Separator::Nothing => None,
                Separator::EndOfOperator => self.scratch.unfinished.pop(),
            };
            let Some(ended) = ended else { return };
            let pieces = &layout.syntax(ended.op).template.pieces;
            self.write(pieces[pieces.len() - 1].as_bytes());
            (node, closes) = (ended.node, ended.parenthesised);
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
