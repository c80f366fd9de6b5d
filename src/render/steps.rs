//! Compiles a layout to the tables of the [`tuned`](super::tuned) renderer.
//!
//! How a node starts depends only on its operator and its *context*: its place, and the kind of
//! character before it. Both are known when its parent is written, so parentheses and spaces are
//! decided here, once for each pair.

use std::collections::HashMap;

use super::binding::Place;
use super::edge::Edge;
use super::layout::Layout;
use crate::grammar::OpId;

/// Text up to this long is written by one copy of fixed width.
const SHORT: usize = 15;

/// Short text: its bytes, then zeros, and in the last byte its length.
pub(super) type Packed = [u8; SHORT + 1];

/// The longest leaf and follower that the hot loop writes. Both share a copy with the closing
/// parentheses between them.
const SHORT_LEAF: usize = 6;
const SHORT_FOLLOWER: usize = 5;

/// A tail is packed once for each length of the leaf before it.
const TAIL_UNIT: Slot = (SHORT_LEAF as Slot + 1) << TAIL_SHIFT;

/// An operand that is still to be written.
///
/// Bits 0 to 15 are its context, as the offset of that context's steps. Bits 16 to 61 are its
/// *tail*, the text after it: `closing parentheses * followers + follower`, in [`TAIL_UNIT`]s. The
/// two bits above put it out of the range of [`Steps::tails`], which calls for the general step.
pub(super) type Slot = u64;

pub(super) const CONTEXT: Slot = 0xffff;
pub(super) const TAIL_SHIFT: u32 = 16;

/// Set if the follower needs the general step.
const ODD_FOLLOWER: Slot = 1 << 62;

/// Set in every slot, for the mask of an operator that needs the general step to keep.
pub(super) const ALWAYS: Slot = 1 << 63;

/// What the hot loop does for one operator in one context.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Step {
    pub opening: Packed,
    /// The slots of the other operands, the first operand last.
    pub pushed: [Slot; 2],
    /// Added to the node's slot, it gives that of the last operand, or picks a leaf's packing.
    pub to_last: Slot,
    /// Keeps the slot's tail for a leaf, nothing for another operator, or else [`ALWAYS`].
    pub tail_mask: Slot,
    /// The arity less one, wrapped.
    pub growth: u8,
}

/// The same without limits, for the general step.
pub(super) struct Plan {
    pub place: Place,
    pub opening: String,
    /// The last operand first. If it replaces the node's slot, it is to be added to that.
    pub operands: Vec<Slot>,
    /// Whether the last operand takes over the node's slot, and is not pushed above it.
    pub replaces_slot: bool,
}

/// Text that comes after an operand.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Follower {
    pub text: String,
    /// Whether it ends the operator too, so that the slot below is also complete.
    pub closes: bool,
}

pub(super) struct Steps {
    pub steps: Vec<Step>,
    pub plans: Vec<Plan>,
    pub followers: Vec<Follower>,
    /// Closing parentheses and a follower, for as many parentheses as fit.
    pub tails: Vec<Packed>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    place: Place,
    /// `None` where it is only known once the text before is written.
    before: Option<Edge>,
}

/// Numbers things in the order they first appear.
struct Numbering<T> {
    items: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + std::hash::Hash> Numbering<T> {
    fn starting_with(first: T) -> Self {
        Self { items: vec![first.clone()], numbers: [(first, 0)].into() }
    }

    fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

struct Compiler<'a> {
    layout: &'a Layout,
    contexts: Numbering<Context>,
    followers: Numbering<Follower>,
    /// The kinds of character that an operand can end with.
    endings: Vec<Edge>,
}

impl Steps {
    /// `None` if the tables would not fit a slot's fields.
    pub fn compile(layout: &Layout) -> Option<Self> {
        let root = Context { place: layout.root, before: Some(Edge::Neutral) };
        let mut compiler = Compiler {
            layout,
            contexts: Numbering::starting_with(root),
            followers: followers(layout),
            endings: endings(layout),
        };
        // A node adds one closing parenthesis at most, so then a tail fits its bits.
        if compiler.followers.items.len() > 1 << 15 {
            return None;
        }
        let (mut steps, mut plans) = (Vec::new(), Vec::new());
        let mut room: usize = 4 << 20;
        while let Some(&context) = compiler.contexts.items.get(steps.len() / layout.forms.len()) {
            if compiler.contexts.items.len() * layout.forms.len() > CONTEXT as usize {
                return None;
            }
            for op in 0..layout.forms.len() as OpId {
                let plan = compiler.plan(op, context);
                room = room.checked_sub(plan.opening.len() + size_of_val(&plan.operands[..]))?;
                steps.push(compiler.step(op, context, &plan, steps.get(usize::from(op))));
                plans.push(plan);
            }
        }
        let leaves = steps.iter().filter(|step| step.tail_mask == !ALWAYS);
        let tails =
            compiler.tails(leaves.map(|step| step.opening[SHORT]).max().unwrap_or(0).into());
        Some(Self { steps, plans, followers: compiler.followers.items, tails })
    }

    /// The closing parentheses and the follower in `slot`.
    #[inline]
    pub fn tail(&self, slot: Slot) -> (usize, &Follower) {
        let tail = (slot & !(ALWAYS | ODD_FOLLOWER)) / TAIL_UNIT;
        let followers = self.followers.len() as Slot;
        ((tail / followers) as usize, &self.followers[(tail % followers) as usize])
    }
}

/// Every follower that the layout can need.
fn followers(layout: &Layout) -> Numbering<Follower> {
    let mut followers = Numbering::starting_with(Follower { text: String::new(), closes: false });
    for form in &layout.forms {
        if let [_, between @ .., last] = &form.template.pieces[..] {
            for text in between {
                followers.number(Follower { text: text.clone(), closes: false });
            }
            for text in [last.clone(), format!("{last})")] {
                if !is_closer(&text) {
                    followers.number(Follower { text, closes: true });
                }
            }
        }
    }
    followers
}

/// Whether a slot can count this closing text, so that it needs no follower of its own.
fn is_closer(text: &str) -> bool {
    matches!(text, "" | ")")
}

/// `text`, after `skipped` bytes that are left zero and not counted.
fn pack(skipped: usize, text: &str) -> Option<Packed> {
    let mut packed = [0; SHORT + 1];
    packed[skipped..SHORT].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    packed[SHORT] = text.len() as u8;
    Some(packed)
}

fn endings(layout: &Layout) -> Vec<Edge> {
    let mut endings = Vec::new();
    for (op, form) in (0..).zip(&layout.forms) {
        let last = form.template.pieces.last().and_then(|piece| Edge::last(piece.as_bytes()));
        match last {
            Some(edge) if layout.literal(op).is_none() => endings.push(edge),
            None if !form.places.is_empty() => {}
            _ => return Edge::ENDINGS.to_vec(),
        }
    }
    Edge::ENDINGS.into_iter().filter(|edge| endings.contains(edge)).collect()
}

impl Compiler<'_> {
    fn fuses(&self, before: Edge, text: &str) -> bool {
        let first = Edge::first(text.as_bytes());
        self.layout.separates_tokens && first.is_some_and(|first| before.fuses_with(first))
    }

    /// Whether `text` may need a space after an operand.
    fn may_fuse(&self, text: &str) -> bool {
        self.endings.iter().any(|&ending| self.fuses(ending, text))
    }

    fn plan(&mut self, op: OpId, context: Context) -> Plan {
        let form = self.layout.form(op);
        let pieces = &form.template.pieces;
        let binding = self.layout.binding(op, pieces[0].as_bytes());
        let (open, close) = match context.place.needs_parentheses(binding) {
            true => ("(", ")"),
            false if context.before.is_some_and(|edge| self.fuses(edge, &pieces[0])) => (" ", ""),
            false => ("", ""),
        };
        let arity = form.places.len();
        let opening = [open, &pieces[0], if arity == 0 { close } else { "" }].concat();
        let closing = [if arity == 0 { "" } else { &pieces[arity] }, close].concat();
        let replaces_slot = is_closer(&closing);

        let operand = |(at, &place): (usize, &Place)| {
            let before = match at {
                _ if !self.layout.separates_tokens => Some(Edge::Neutral),
                0 => Edge::last(opening.as_bytes()).or(context.before),
                _ => Edge::last(pieces[at].as_bytes()),
            };
            let offset = self.contexts.number(Context { place, before }) * self.layout.forms.len();
            let after = match at + 1 == arity {
                true if replaces_slot => {
                    (closing.len() * self.followers.items.len()) as Slot * TAIL_UNIT
                }
                true => self.follower(&closing, true),
                false => self.follower(&pieces[at + 1], false),
            };
            offset as Slot | after
        };
        let operands = form.places.iter().enumerate().rev().map(operand).collect();
        Plan { place: context.place, opening, operands, replaces_slot }
    }

    fn is_short(&self, follower: &Follower) -> bool {
        !follower.closes && follower.text.len() <= SHORT_FOLLOWER && !self.may_fuse(&follower.text)
    }

    fn follower(&mut self, text: &str, closes: bool) -> Slot {
        let follower = Follower { text: text.to_owned(), closes };
        let odd = if self.is_short(&follower) { 0 } else { ODD_FOLLOWER };
        ALWAYS | odd | (self.followers.number(follower) as Slot * TAIL_UNIT)
    }

    fn tails(&self, longest_leaf: usize) -> Vec<Packed> {
        let texts =
            self.followers.items.iter().map(|it| if self.is_short(it) { &*it.text } else { "" });
        let tails =
            (0..).flat_map(|closers| texts.clone().map(move |text| ")".repeat(closers) + text));
        let packings = |tail: String| {
            (0..=SHORT_LEAF)
                .map(move |leaf| pack(leaf.min(longest_leaf), &tail).unwrap_or_default())
        };
        tails.take_while(|tail| longest_leaf + tail.len() <= SHORT).flat_map(packings).collect()
    }

    /// `first` is the operator's step in the first context, unless this is that.
    fn step(&self, op: OpId, context: Context, plan: &Plan, first: Option<&Step>) -> Step {
        let arity = plan.operands.len();
        let growth = (arity as u8).wrapping_sub(1);
        let may_fuse = |&edge: &Edge| context.before.is_none() && self.fuses(edge, &plan.opening);
        let operand = |at: usize| plan.operands.get(at).copied().unwrap_or(0);
        let pushed = [operand(1), operand(2)];
        let is_simple = arity <= 3
            && plan.replaces_slot
            && first.is_none_or(|first| first.pushed == pushed)
            && (arity > 0 || plan.opening.len() <= SHORT_LEAF)
            && self.layout.literal(op).is_none()
            && !Edge::ENDINGS.iter().any(may_fuse);
        let Some(opening) = pack(0, &plan.opening).filter(|_| is_simple) else {
            return Step { tail_mask: ALWAYS, pushed, growth, ..Step::default() };
        };
        let offset = self.contexts.numbers[&context] * self.layout.forms.len();
        let (to_last, tail_mask) = match arity {
            0 => ((plan.opening.len() as Slot) << TAIL_SHIFT, !ALWAYS),
            _ => (operand(0).wrapping_sub(offset as Slot), 0),
        };
        Step { opening, pushed, to_last, tail_mask, growth }
    }
}
