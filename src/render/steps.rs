//! Compiles a layout to the tables of the [`tuned`](super::tuned) renderer.
//!
//! How a node starts depends only on its [glyph](super::glyphs) and its *context*: its place, and
//! the kind of character before it. So parentheses and spaces are decided here, once for each
//! *step*: a glyph in a context. After a leaf comes its *tail*: closing parentheses, and a
//! follower. Every leaf is spelled out with every short tail, so that any node is one piece.

use std::collections::HashMap;

use super::glyphs::{self, Glyph, GlyphRange, Numbering, ends_in_text};
use crate::syntax::{Edge, Layout, Place};

/// The bytes of a piece. The last is the length of the text in the others.
pub(super) const WIDTH: usize = 16;
pub(super) type Piece = [u8; WIDTH];
const TOO_LONG: Piece = [u8::MAX; WIDTH];

/// The most steps, and the most pieces of leaves.
const MOST: usize = 1 << 16;

/// An operand that is still to be written.
///
/// Bits 0 to 15 are the first step of its context, so adding a glyph gives that glyph's step. The
/// rest is its tail, `closing parentheses * followers + follower`, times the leaves' spellings.
pub(super) type Slot = u64;

/// A node: its step in bits 0 to 15, and the number of its piece in the rest.
pub(super) type Record = u64;

pub(super) const STEP: u64 = 0xffff;
pub(super) const PIECE_SHIFT: u32 = 16;

/// Past every piece, and so a call for the general step.
const NO_PIECE: Record = 1 << 63;

/// What comes after an operand and its closing parentheses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Follower {
    /// The end of the expression.
    Nothing,
    /// The rest of an operator that [ends in text](ends_in_text), and then that operator's tail.
    EndOfOperator,
    Between(String),
}

/// The pushes and the steps, in columns that have a row for any 16-bit number. So a look-up needs
/// no check and no shift, and the pages that are not used are never touched.
pub(super) struct Tables(Box<[u64; 6 * COLUMN]>);

/// A little more than 2^16, so that the columns do not compete for the same lines of the cache.
const COLUMN: usize = (1 << 16) + 72;

/// What a glyph does to the stack of slots, in any context.
pub(super) struct Push {
    /// The slots of the operands before the last, the first operand on top.
    pub slots: [Slot; 2],
    /// The arity less one, wrapped.
    pub growth: usize,
}

/// The same for an [odd](Glyph::is_odd) glyph.
pub(super) struct OddPush {
    pub slots: Vec<Slot>,
    /// Whether it ends in text, and so keeps its tail from its last operand.
    pub keeps_tail: bool,
}

/// What to do with a slot to which the glyph has been added.
pub(super) struct Step {
    /// The record is `(slot & mask) + piece`. The mask drops a tail that the last operand takes.
    pub mask: Slot,
    pub piece: Record,
    /// Adding this gives the last operand's slot.
    pub to_last: Slot,
}

impl Tables {
    fn new(pushes: &[Push], steps: impl Iterator<Item = Step>) -> Option<Self> {
        let mut words: Box<[u64; 6 * COLUMN]> = vec![0; 6 * COLUMN].try_into().ok()?;
        for (at, step) in steps.enumerate() {
            (words[at], words[COLUMN + at], words[2 * COLUMN + at]) =
                (step.mask, step.piece, step.to_last);
        }
        for (at, push) in pushes.iter().enumerate() {
            words[3 * COLUMN + at] = push.growth as u64;
            [words[4 * COLUMN + at], words[5 * COLUMN + at]] = push.slots;
        }
        Some(Self(words))
    }

    /// The step of a record, or of a slot to which a glyph has been added.
    #[inline]
    pub fn step(&self, slot: Slot) -> Step {
        let word = |column: usize| self.0[column * COLUMN + (slot & STEP) as usize];
        Step { mask: word(0), piece: word(1), to_last: word(2) }
    }

    #[inline]
    pub fn push(&self, glyph: u16) -> Push {
        let at = usize::from(glyph);
        let slots = std::array::from_fn(|slot| self.0[(4 + slot) * COLUMN + at]);
        Push { slots, growth: self.0[3 * COLUMN + at] as usize }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    place: Place,
    before: Edge,
}

pub(super) struct Steps {
    /// By operator.
    pub ranges: Vec<GlyphRange>,
    pub tables: Tables,
    /// The glyphs that are not odd, which come first.
    pub simple_glyphs: usize,
    pub odd_pushes: Vec<OddPush>,
    /// Whether any glyph has three operands or more.
    pub is_ternary: bool,
    /// The openings of operators; then, tail by tail, the leaves.
    pub pieces: Vec<Piece>,
    contexts: Vec<Context>,
    followers: Vec<Follower>,
    /// What a follower's number is multiplied by in a slot.
    tail_unit: Slot,
}

impl Steps {
    /// `None` if the tables would be too large.
    pub fn compile(layout: &Layout) -> Option<Self> {
        let (glyphs, ranges) = glyphs::of_layout(layout);
        let root = Context { place: layout.root, before: Edge::Neutral };
        let mut contexts = Numbering::starting_with([root]);
        let mut followers = Numbering::starting_with([Follower::Nothing]);
        let operands: Vec<Vec<(usize, usize)>> = (glyphs.iter())
            .map(|glyph| number_operands(layout, glyph, &mut contexts, &mut followers))
            .collect();
        let (contexts, followers) = (contexts.items, followers.items);
        if contexts.len().saturating_mul(glyphs.len()) > MOST {
            return None;
        }

        // The spellings of operators and of leaves are numbered apart.
        let mut spellings = [Numbering::starting_with([]), Numbering::starting_with([])];
        let mut spelled: Vec<Option<usize>> = Vec::new();
        for Context { place, before } in &contexts {
            spelled.extend(glyphs.iter().map(|glyph| {
                let piece = glyph.opening(*place, *before)?.iter().try_fold([0; WIDTH], append)?;
                Some(spellings[usize::from(glyph.is_leaf())].number(piece))
            }));
        }
        let [openings, leaves] = spellings.map(|numbering| numbering.items);
        // With this, and two closing parentheses a node at most, a tail fits its bits.
        if followers.len().saturating_mul(leaves.len().max(1)) > MOST {
            return None;
        }

        let tail_unit = (leaves.len().max(1) as Slot) << PIECE_SHIFT;
        let slot = |&(context, follower): &(usize, usize)| {
            (context * glyphs.len()) as Slot + follower as Slot * tail_unit
        };
        let step = |(number, spelling): (usize, Option<usize>)| {
            let (context, glyph) = (number / glyphs.len(), &glyphs[number % glyphs.len()]);
            let closers = glyph.closers(contexts[context].place) * followers.len();
            let last = operands[number % glyphs.len()].last().map_or(0, slot);
            let first_piece = if glyph.is_leaf() { openings.len() } else { 0 };
            Step {
                mask: if glyph.is_leaf() || spelling.is_none() { Slot::MAX } else { STEP },
                piece: spelling
                    .map_or(NO_PIECE, |it| ((first_piece + it) as Record) << PIECE_SHIFT),
                to_last: (last + closers as Slot * tail_unit).wrapping_sub(number as Slot),
            }
        };
        let (mut pushes, mut odd_pushes) = (Vec::new(), Vec::new());
        for (glyph, operands) in glyphs.iter().zip(&operands) {
            let mut slots = operands.iter().rev().skip(1).map(slot);
            if glyph.is_odd() {
                let keeps_tail = ends_in_text(glyph.pieces);
                odd_pushes.push(OddPush { slots: slots.collect(), keeps_tail });
            } else {
                let slots = std::array::from_fn(|_| slots.next().unwrap_or(0));
                pushes.push(Push { slots, growth: operands.len().wrapping_sub(1) });
            }
        }
        let tables = Tables::new(&pushes, spelled.into_iter().enumerate().map(step))?;
        let (simple_glyphs, mut pieces) = (pushes.len(), openings);
        spell_tails(&leaves, &plain_followers(layout, &glyphs, &followers), &mut pieces);
        let is_ternary = operands.iter().any(|operands| operands.len() > 2);
        Some(Self {
            is_ternary,
            ranges,
            tables,
            simple_glyphs,
            odd_pushes,
            pieces,
            contexts,
            followers,
            tail_unit,
        })
    }

    #[inline]
    pub fn place(&self, record: Record) -> Place {
        let glyphs = self.simple_glyphs + self.odd_pushes.len();
        self.contexts[(record & STEP) as usize / glyphs].place
    }

    /// The closing parentheses and the follower of a leaf, or of an operator that ends in text.
    #[inline]
    pub fn tail(&self, record: Record) -> (usize, &Follower) {
        let tail = (record - self.tables.step(record).piece) / self.tail_unit;
        let followers = self.followers.len() as Slot;
        ((tail / followers) as usize, &self.followers[(tail % followers) as usize])
    }
}

/// The numbers of each operand's context and follower.
fn number_operands(
    layout: &Layout,
    glyph: &Glyph<'_>,
    contexts: &mut Numbering<Context>,
    followers: &mut Numbering<Follower>,
) -> Vec<(usize, usize)> {
    let operand = |(at, &place): (usize, &Place)| {
        let before = Edge::last(glyph.pieces[at].as_bytes()).filter(|_| layout.separates_tokens);
        let follower = match at + 1 == glyph.places.len() {
            true if ends_in_text(glyph.pieces) => Follower::EndOfOperator,
            true => Follower::Nothing,
            false => Follower::Between(glyph.pieces[at + 1].clone()),
        };
        let context = Context { place, before: before.unwrap_or(Edge::Neutral) };
        (contexts.number(context), followers.number(follower))
    };
    glyph.places.iter().enumerate().map(operand).collect()
}

/// `None` if the text does not fit.
fn append(mut piece: Piece, text: &impl AsRef<[u8]>) -> Option<Piece> {
    let ([bytes @ .., len], text) = (&mut piece, text.as_ref());
    bytes.get_mut(usize::from(*len)..)?.get_mut(..text.len())?.copy_from_slice(text);
    *len += text.len() as u8;
    Some(piece)
}

/// The text of each follower, if it never needs a space before it, nor hides what is before it.
fn plain_followers<'a>(
    layout: &Layout,
    glyphs: &[Glyph<'_>],
    followers: &'a [Follower],
) -> Vec<Option<&'a str>> {
    let mut may_fuse: HashMap<Edge, bool> = HashMap::new();
    let mut stands_apart = |text: &str| {
        Edge::first(text.as_bytes()).is_some_and(|first| {
            !*may_fuse
                .entry(first)
                .or_insert_with(|| glyphs.iter().any(|it| it.may_fuse_with(first)))
        })
    };
    let text = |follower: &'a Follower| match follower {
        Follower::Nothing => Some(""),
        Follower::Between(text) if !layout.separates_tokens || stands_apart(text) => Some(&**text),
        _ => None,
    };
    followers.iter().map(text).collect()
}

fn spell_tails(leaves: &[Piece], followers: &[Option<&str>], pieces: &mut Vec<Piece>) {
    let most_closers = (MOST / (leaves.len().max(1) * followers.len())).min(WIDTH);
    for closers in 0..most_closers {
        for follower in followers {
            let tail: Option<String> = follower.map(|text| ")".repeat(closers) + text);
            let spell = |&leaf: &Piece| tail.as_ref().and_then(|tail| append(leaf, tail));
            pieces.extend(leaves.iter().map(|leaf| spell(leaf).unwrap_or(TOO_LONG)));
        }
    }
}
