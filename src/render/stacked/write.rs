//! The steps for one node, and the loops that take them.

use super::tails::{Slot, Tails, length};
use super::templates::{Irregular, SLOTS, SMALL_OPERATORS, Shape, Template};
use super::text::{Buffer, Padded, Text, WIDTH};
use super::{Writer, rarely};
use crate::expr::{Expr, Label};
use crate::grammar::OpId;
use crate::syntax::Layout;

/// The slots on the stack. They hold a random tree of some tens of millions of nodes.
const HEIGHT: usize = 1 << 15;

/// With room for what the highest slot's node pushes.
pub(super) type Stack = [Slot; HEIGHT + SLOTS];

/// Writes each node by its template, or by a text that is made for it.
#[inline(never)]
pub(super) fn render<const SPACED: bool>(
    writer: &mut Writer,
    layout: &Layout,
    expr: &Expr,
    out: &mut Vec<u8>,
) -> Option<()> {
    let Writer { tables, stack, gathered, literal } = writer;
    let tables = &**tables;
    let mut cursor = Cursor::<WIDTH, SLOTS, SPACED>::new(&tables.tails, stack, gathered, out);
    let mut digits = [0; 3 * WIDTH];
    for (at, &op) in expr.ops.iter().enumerate() {
        let payload = expr.payloads.get(at).copied().unwrap_or(0);
        let number = tables.ranges[usize::from(op)].number(payload);
        if let Some(template) = tables.templates.get(number) {
            cursor.write_template(template)?;
            continue;
        }
        match &tables.irregulars[usize::from(op)] {
            Irregular::Decimal { format, shapes } => {
                let shape = &shapes[usize::from(format.is_negative(payload))];
                cursor.write_text(shape, &[], format.write(payload, &mut digits))?;
            }
            Irregular::Leaf { bare_in } => {
                let text = layout.start(Label { op, payload }, literal);
                let bare_in = bare_in[usize::from(text.first() == Some(&b'-'))];
                cursor.write_text(&Shape::leaf(text, bare_in, layout), &[], Padded::exact(text))?;
            }
            Irregular::Operator { shape, opening, pushed } => {
                cursor.write_text(shape, pushed, Padded::exact(opening.as_bytes()))?;
            }
        }
    }
    cursor.text.flush();
    Some(())
}

/// The same for a [small](SMALL_OPERATORS) layout, where each operator has one template.
#[inline(never)]
pub(super) fn render_small<const PUSHED: usize>(
    writer: &mut Writer,
    expr: &Expr,
    out: &mut Vec<u8>,
) -> Option<()> {
    let Writer { tables, stack, gathered, .. } = writer;
    let mut cursor =
        Cursor::<{ WIDTH / 2 }, PUSHED, true>::new(&tables.tails, stack, gathered, out);
    let templates: &[Template; SMALL_OPERATORS] = tables.templates.first_chunk()?;
    let template = |op: OpId| &templates[usize::from(op) % SMALL_OPERATORS];
    // The compiler does not unroll this on its own.
    let (fours, rest) = expr.ops.as_chunks::<4>();
    for ops in fours {
        cursor.write_template(template(ops[0]))?;
        cursor.write_template(template(ops[1]))?;
        cursor.write_template(template(ops[2]))?;
        cursor.write_template(template(ops[3]))?;
    }
    for &op in rest {
        cursor.write_template(template(op))?;
    }
    cursor.text.flush();
    Some(())
}

/// For a template it copies `COPIED` bytes and `PUSHED` slots. Unless `SPACED`, it does not look
/// for tokens that would fuse.
struct Cursor<'a, const COPIED: usize, const PUSHED: usize, const SPACED: bool> {
    tails: &'a Tails,
    stack: &'a mut Stack,
    /// The slot that the next node takes.
    top: usize,
    text: Text<'a>,
}

impl<'a, const COPIED: usize, const PUSHED: usize, const SPACED: bool>
    Cursor<'a, COPIED, PUSHED, SPACED>
{
    #[inline(always)]
    fn new(
        tails: &'a Tails,
        stack: &'a mut Stack,
        gathered: &'a mut Buffer,
        out: &'a mut Vec<u8>,
    ) -> Self {
        stack[0] = Slot::default();
        Self { tails, stack, top: 0, text: Text { gathered, end: 0, out } }
    }

    #[inline(always)]
    fn write_template(&mut self, template: &Template) -> Option<()> {
        let (slot, is_bare) = self.start(&template.shape, &template.pushed[..PUSHED])?;
        self.text.put(template.opening(is_bare, COPIED));
        self.finish(slot, template.shape.mask)
    }

    #[inline(always)]
    fn write_text(&mut self, shape: &Shape, pushed: &[Slot], opening: Padded<'_>) -> Option<()> {
        let (slot, is_bare) = self.start(shape, pushed)?;
        self.text.put_if(!is_bare, b'(');
        self.text.put(opening);
        self.finish(slot, shape.mask)
    }

    /// Takes the top slot for a node, pushes its own, and writes any space before it. Returns the
    /// slot with the node's `)` added, and whether it stands without parentheses.
    ///
    /// A leaf takes the same steps as an operator, and what it pushes stays above the top.
    #[inline(always)]
    fn start(&mut self, shape: &Shape, pushed: &[Slot]) -> Option<(Slot, bool)> {
        let taken = *self.stack[..HEIGHT].get(self.top)?;
        let is_bare = taken.is_in(shape.bare_in);
        let slot = taken.handed_to(shape.last[usize::from(is_bare)]);
        self.stack[self.top] = slot;
        self.stack[self.top + 1..].get_mut(..pushed.len())?.copy_from_slice(pushed);
        self.top = self.top.wrapping_add_signed(shape.growth);

        if SPACED && taken.is_after(shape.spaced_after[usize::from(is_bare)]) {
            rarely();
            if shape.starts_with_operand {
                self.stack[self.top].set_before(taken.before());
            } else {
                self.text.put_if(true, b' ');
            }
        }
        self.text.make_room();
        Some((slot, is_bare))
    }

    /// Writes as much of a slot's tail as `mask` shows, which for an operator is nothing.
    #[inline(always)]
    fn finish(&mut self, slot: Slot, mask: u32) -> Option<()> {
        if COPIED == WIDTH {
            return self.write_tails(slot, mask);
        }
        let seen = (slot.length() & mask) as usize;
        if seen <= COPIED {
            self.text.put(self.tails.text(slot.row(), seen, COPIED));
            return Some(());
        }
        // A call on a copy leaves the fields of `self` in registers.
        let text = Text { gathered: self.text.gathered, out: self.text.out, ..self.text };
        let mut copy = Cursor::<COPIED, PUSHED, SPACED> { stack: self.stack, text, ..*self };
        copy.write_rare_tails(slot, mask)?;
        (self.top, self.text.end) = (copy.top, copy.text.end);
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn write_rare_tails(&mut self, slot: Slot, mask: u32) -> Option<()> {
        self.write_tails(slot, mask)
    }

    /// Writes a tail with any space before it, and after an ending goes on to the slot below.
    #[inline(always)]
    fn write_tails(&mut self, mut slot: Slot, mut mask: u32) -> Option<()> {
        loop {
            let seen = slot.length() & mask;
            let (len, may_fuse) = ((seen & length::BYTES) as usize, seen & length::EDGES != 0);
            if len <= WIDTH {
                let tail = self.tails.text(slot.row(), len, WIDTH);
                if SPACED {
                    self.text.put_if(may_fuse & (tail.bytes[0] != b')'), b' ');
                }
                self.text.put(tail);
            } else {
                self.tails.write_long(slot.row(), len, may_fuse, self.text.flush())?;
            }
            if seen & length::IS_ENDING == 0 {
                return Some(());
            }
            slot = self.stack[self.top % HEIGHT];
            (mask, self.top) = (length::mask_after(slot.before()), self.top.wrapping_sub(1));
            self.text.make_room();
        }
    }
}
