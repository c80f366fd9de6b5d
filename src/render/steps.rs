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
pub(super) const SHORT: usize = 15;

/// An operand that is still to be written.
///
/// | bits | meaning |
/// | --- | --- |
/// | 0 to 15 | its context, as the offset of that context's steps |
/// | 16 to 31 | the [`Follower`] after it |
/// | 32 to 62 | the closing parentheses before that follower |
/// | 63 | [`CAREFUL`] |
pub(super) type Slot = u64;

pub(super) const CONTEXT: Slot = 0xffff;
pub(super) const FOLLOWER_SHIFT: u32 = 16;
pub(super) const CLOSERS_SHIFT: u32 = 32;

/// Sends the hot loop to the general step, by looking like a great many parentheses.
pub(super) const CAREFUL: Slot = 1 << 63;

/// What the hot loop does for one operator in one context.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Step {
    /// The bytes, and in the last their number.
    pub opening: [u8; SHORT + 1],
    /// The slots of the operands, the last operand first.
    pub operands: [Slot; 3],
    /// All ones for a leaf, which ends its slot, and else 0.
    pub leaf_mask: Slot,
    /// [`CAREFUL`] or 0.
    pub careful: Slot,
    /// The arity less one, wrapped.
    pub growth: usize,
}

/// The same without limits, for the general step.
pub(super) struct Plan {
    pub place: Place,
    pub opening: String,
    /// The last operand first.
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
    /// The first followers, packed as [`Step::opening`] is.
    pub short_followers: Box<[[u8; SHORT + 1]; 256]>,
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
            followers: Numbering::starting_with(Follower { text: String::new(), closes: false }),
            endings: endings(layout),
        };
        let (mut steps, mut plans) = (Vec::new(), Vec::new());
        let mut room: usize = 4 << 20;
        while let Some(&context) = compiler.contexts.items.get(steps.len() / layout.forms.len()) {
            if compiler.contexts.items.len() * layout.forms.len() > CONTEXT as usize {
                return None;
            }
            for op in 0..layout.forms.len() as OpId {
                let plan = compiler.plan(op, context);
                room = room.checked_sub(plan.opening.len() + size_of_val(&plan.operands[..]))?;
                steps.push(compiler.step(op, context, &plan));
                plans.push(plan);
            }
        }
        let followers = compiler.followers.items;
        let short = |number: usize| followers.get(number).and_then(|it| pack(&it.text));
        let short_followers = Box::new(std::array::from_fn(|at| short(at).unwrap_or_default()));
        (followers.len() <= u16::MAX.into()).then_some(Self {
            steps,
            plans,
            followers,
            short_followers,
        })
    }
}

fn pack(text: &str) -> Option<[u8; SHORT + 1]> {
    let mut packed = [0; SHORT + 1];
    packed[..SHORT].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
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
        // One parenthesis a node at most, so that their count cannot overflow.
        let replaces_slot = matches!(closing.as_str(), "" | ")");

        let operand = |(at, &place): (usize, &Place)| {
            let before = match at {
                _ if !self.layout.separates_tokens => Some(Edge::Neutral),
                0 => Edge::last(opening.as_bytes()).or(context.before),
                _ => Edge::last(pieces[at].as_bytes()),
            };
            let offset = self.contexts.number(Context { place, before }) * self.layout.forms.len();
            let after = match at + 1 == arity {
                true if replaces_slot => (closing.len() as Slot) << CLOSERS_SHIFT,
                true => self.follower(&closing, true),
                false => self.follower(&pieces[at + 1], false),
            };
            offset as Slot | after
        };
        let operands = form.places.iter().enumerate().rev().map(operand).collect();
        Plan { place: context.place, opening, operands, replaces_slot }
    }

    fn follower(&mut self, text: &str, closes: bool) -> Slot {
        let number = self.followers.number(Follower { text: text.to_owned(), closes });
        let is_simple = !closes && number < 256 && text.len() <= SHORT && !self.may_fuse(text);
        (number as Slot) << FOLLOWER_SHIFT | if is_simple { 0 } else { CAREFUL }
    }

    fn step(&self, op: OpId, context: Context, plan: &Plan) -> Step {
        let arity = plan.operands.len();
        let may_fuse = |&edge: &Edge| context.before.is_none() && self.fuses(edge, &plan.opening);
        let is_simple = arity <= 3
            && plan.replaces_slot
            && self.layout.literal(op).is_none()
            && !Edge::ENDINGS.iter().any(may_fuse);
        match pack(&plan.opening).filter(|_| is_simple) {
            Some(opening) => Step {
                opening,
                operands: std::array::from_fn(|at| plan.operands.get(at).copied().unwrap_or(0)),
                leaf_mask: if arity == 0 { Slot::MAX } else { 0 },
                careful: 0,
                growth: arity.wrapping_sub(1),
            },
            None => Step { careful: CAREFUL, ..Step::default() },
        }
    }
}
