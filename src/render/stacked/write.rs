//! The hot loop, and the slow path for long text.
//!
//! The buffers have fixed sizes, and their indices wrap, so that no copy needs a check of its
//! bounds. What keeps an index from wrapping is one check for each block of nodes.

use std::hint::select_unpredictable;

use super::decimal;
use super::templates::{Ends, Irregular, Padded, SLOTS, Slot, Templates, WIDTH};
use crate::expr::{Expr, Label};
use crate::syntax::Layout;

const BLOCK: usize = 120;

/// Room for a block's text. A node writes an opening, what is on the stack, and one more byte.
const GATHERED: usize = (BLOCK * (2 * WIDTH + 1)).next_power_of_two();

/// The sizes of the two stacks. They hold a random tree of some tens of millions of nodes.
const STACK_BYTES: usize = 1 << u16::BITS;
const STACK_SLOTS: usize = 1 << 14;

#[derive(Clone)]
pub(in crate::render) struct Scratch {
    /// The stack of text, which grows towards the start. Its bytes are numbered from `WIDTH`, with
    /// room for a wide copy on either side.
    stack: Box<[u8; WIDTH + STACK_BYTES + WIDTH]>,
    slots: Box<[Slot; STACK_SLOTS + SLOTS]>,
    gathered: Box<[u8; GATHERED + 1 + WIDTH]>,
    literal: Vec<u8>,
}

impl Scratch {
    pub fn new() -> Option<Self> {
        Some(Self { stack: zeroed()?, slots: zeroed()?, gathered: zeroed()?, literal: Vec::new() })
    }
}

fn zeroed<T: Clone + Default, const N: usize>() -> Option<Box<[T; N]>> {
    vec![T::default(); N].try_into().ok()
}

/// Appends `expr`, whose operands are in the order they are written. `None` if it is too deep for
/// the stacks, and then only a part has been appended.
#[inline(never)]
pub(in crate::render) fn render(
    layout: &Layout,
    templates: &Templates,
    expr: &Expr,
    scratch: &mut Scratch,
    out: &mut Vec<u8>,
) -> Option<()> {
    let Scratch { stack, slots, gathered, literal } = scratch;
    // The root's slot, above one that marks the end.
    let slot = Slot::default().moved(u16::MAX);
    slots[..2].fill(slot);
    let mut writer =
        Writer { templates, stack, slots, top: 1, slot, before: 0, gathered, end: 0, out };
    let mut digits: decimal::Buffer = [0; 3 * WIDTH];
    for (first, ops) in (0..).step_by(BLOCK).zip(expr.ops.chunks(BLOCK)) {
        writer.check_room(0, 0)?;
        let payloads = expr.payloads.get(first..first + ops.len()).unwrap_or(&[0; BLOCK]);
        for (&op, &payload) in ops.iter().zip(payloads) {
            let template = &templates.templates[templates.ranges[usize::from(op)].number(payload)];
            if template.fits() {
                writer.write(
                    &template.ends,
                    template.texts(),
                    &template.slots,
                    template.arity.into(),
                );
                continue;
            }
            match &templates.irregulars[usize::from(op)] {
                Irregular::Decimal { format, ends } => {
                    let ends = &ends[usize::from(format.is_negative(payload))];
                    writer.write(ends, [format.write(payload, &mut digits), Padded::EMPTY], &[], 0);
                }
                Irregular::Leaf { bindings } => {
                    let text = layout.start(Label { op, payload }, literal);
                    let binding = bindings[usize::from(text.first() == Some(&b'-'))];
                    let ends = Ends::new(text, text, binding, layout);
                    writer.write(&ends, [Padded::exact(text), Padded::EMPTY], &[], 0);
                }
                Irregular::Operator { opening, rest, slots } => {
                    writer.check_room(rest.len(), slots.len())?;
                    let texts = [opening, rest].map(|text| Padded::exact(text.as_bytes()));
                    writer.write(&template.ends, texts, slots, slots.len());
                }
            }
        }
        writer.flush();
    }
    Some(())
}

struct Writer<'a> {
    templates: &'a Templates,
    stack: &'a mut [u8; WIDTH + STACK_BYTES + WIDTH],
    slots: &'a mut [Slot; STACK_SLOTS + SLOTS],
    top: usize,
    /// `slots[top]`, which the next node takes. The text on the stack starts where this does.
    slot: Slot,
    /// The edge of the character before the next node.
    before: u8,
    gathered: &'a mut [u8; GATHERED + 1 + WIDTH],
    end: usize,
    out: &'a mut Vec<u8>,
}

impl Writer<'_> {
    /// Whether the stacks have room for so many bytes and slots, and then for a block of nodes.
    #[inline(always)]
    fn check_room(&self, bytes: usize, slots: usize) -> Option<()> {
        let has_bytes = usize::from(self.slot.start()) > bytes + BLOCK * (WIDTH + 1);
        (has_bytes && self.top + slots + BLOCK * SLOTS < STACK_SLOTS).then_some(())
    }

    /// Writes a node, and on up to the next slot. Only the first `arity` of `slots` count.
    #[inline(always)]
    fn write(
        &mut self,
        ends: &Ends,
        [opening, rest]: [Padded<'_>; 2],
        slots: &[Slot],
        arity: usize,
    ) {
        // At each end is a parenthesis, a space or nothing.
        let needs_parentheses = &self.templates.needs_parentheses[usize::from(self.slot.place())];
        let wraps = needs_parentheses[usize::from(ends.binding)];
        let bare = select_unpredictable(wraps, 0, u8::MAX);
        let (before, spaced) = (self.before & bare, self.slot.spaced() & bare);
        self.end %= GATHERED;
        self.gathered[self.end] = select_unpredictable(wraps, b'(', b' ');
        self.end += usize::from(wraps | (before & ends.spaced_after != 0));
        self.gather(opening);

        let mut start = self.slot.start();
        self.stack[WIDTH + usize::from(start) - 1] = select_unpredictable(wraps, b')', b' ');
        start = start.wrapping_sub(u16::from(wraps | (spaced & ends.last_edge != 0)));
        let end = WIDTH + usize::from(start);
        self.stack[end - rest.bytes.len()..end].copy_from_slice(rest.bytes);
        start = start.wrapping_sub(rest.len as u16);

        let pushed = self.slots[self.top % STACK_SLOTS..][..slots.len()].iter_mut().zip(slots);
        for (from_last, (pushed, slot)) in pushed.enumerate() {
            let inherited = if from_last == 0 { spaced & ends.open_end } else { 0 };
            *pushed = slot.moved(start).also_spaced(inherited);
        }
        self.top = (self.top + arity).wrapping_sub(1) % STACK_SLOTS;
        self.slot = self.slots[self.top];
        self.before = before & ends.open_start | self.slot.before();

        let len = usize::from(self.slot.start().wrapping_sub(start));
        // To read what has just been stored is slow, so a read of nothing goes elsewhere.
        let ready = &self.stack[WIDTH + usize::from(select_unpredictable(len > 0, start, 0))..];
        if len <= WIDTH {
            self.gathered[self.end % GATHERED..][..WIDTH].copy_from_slice(&ready[..WIDTH]);
            self.end += len;
        } else {
            self.out.extend_from_slice(&self.gathered[..std::mem::take(&mut self.end)]);
            self.out.extend_from_slice(&ready[..len]);
        }
    }

    #[inline(always)]
    fn gather(&mut self, text: Padded<'_>) {
        if text.bytes.len() <= WIDTH {
            self.gathered[self.end..][..text.bytes.len()].copy_from_slice(text.bytes);
            self.end += text.len;
        } else {
            self.flush();
            self.out.extend_from_slice(text.bytes);
        }
    }

    #[inline(always)]
    fn flush(&mut self) {
        self.out.extend_from_slice(&self.gathered[..std::mem::take(&mut self.end)]);
    }
}
