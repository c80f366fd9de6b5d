//! Slots, and their tails: any number of `)`, and then a separator.
//!
//! Each separator is at the end of a row of `)`, as in `))))))) * `. So a tail is the last bytes of
//! a row, and to give it another `)` is to add 1 to its length.

use std::iter::repeat_n;

use super::boxed;
use super::text::{Padded, WIDTH};

/// An operand that is still to be written, in one word so that one addition hands it down.
///
/// | bits | |
/// | --- | --- |
/// | 0 to 7 | the number of its place, which is 0 for the root |
/// | 8 to 15 | the edge of the character before it, as a [set](crate::syntax::Edge::bit) |
/// | 16 to 31 | the [`Row`] of its separator |
/// | 32 to 63 | the [`length`] of its tail |
#[derive(Clone, Copy, Default)]
pub(super) struct Slot(u64);

impl Slot {
    pub fn new(place: u8, before: u8, row: Row, length: u32) -> Self {
        Self(
            u64::from(place)
                | u64::from(before) << 8
                | u64::from(row) << 16
                | u64::from(length) << 32,
        )
    }

    /// The place and the edge of `last`, and this slot's tail with the `)` of `last` before it.
    pub fn handed_to(self, last: Self) -> Self {
        Self((self.0 & !0xffff) + last.0)
    }

    /// `places` has a bit for the number of each.
    pub fn is_in(self, places: u64) -> bool {
        places.wrapping_shr(self.0 as u32) & 1 == 1
    }

    /// Whether the edge before it is among those of `edges`, which has no other bits.
    pub fn is_after(self, edges: Self) -> bool {
        self.0 & edges.0 != 0
    }

    pub fn before(self) -> u8 {
        (self.0 >> 8) as u8
    }

    pub fn set_before(&mut self, edge: u8) {
        self.0 = self.0 & !0xff00 | u64::from(edge) << 8;
    }

    pub fn row(self) -> Row {
        (self.0 >> 16) as Row
    }

    pub fn length(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The length of a tail, in the low 24 bits, and above them the reasons why one copy may not do.
///
/// A node looks at it through a mask. If what it sees is at most the width of a copy, that is all
/// there is to write, so one comparison finds every other case.
pub(super) mod length {
    /// An operator sees only this bit, so it writes nothing, and stops before the length overflows.
    pub const TOO_LONG: u32 = 1 << 23;
    pub const BYTES: u32 = 2 * TOO_LONG - 1;
    pub const EDGES: u32 = edges(0x7f);
    /// The separator is an ending.
    pub const IS_ENDING: u32 = 1 << 31;

    /// A tail has the [edges](crate::syntax::Edge::bit) after which its separator needs a space.
    /// A leaf sees only the edge that it ends in.
    pub const fn edges(set: u8) -> u32 {
        (set as u32) << 24
    }

    /// What is seen after text that ends in `edge`.
    pub const fn mask_after(edge: u8) -> u32 {
        BYTES | IS_ENDING | edges(edge)
    }
}

/// Where a separator's row starts: its number times [`WIDTH`].
pub(super) type Row = u16;

pub(super) struct Tails {
    separators: Vec<String>,
    /// With room for any [`Row`], so that a look-up needs no check.
    rows: Box<[u8; (1 << Row::BITS) + 2 * WIDTH]>,
}

impl Tails {
    pub fn new(separators: Vec<String>) -> Option<Self> {
        let mut tails = Self { separators, rows: boxed(0)? };
        for (row, text) in tails.rows.chunks_mut(WIDTH).zip(&tails.separators) {
            if let Some(start) = row.len().checked_sub(text.len()) {
                row[..start].fill(b')');
                row[start..].copy_from_slice(text.as_bytes());
            }
        }
        Some(tails)
    }

    /// A tail of `len` bytes, for a copy of `width`, which is no less.
    #[inline(always)]
    pub fn text(&self, row: Row, len: usize, width: usize) -> Padded<'_> {
        Padded { bytes: &self.rows[usize::from(row) + WIDTH - len..][..width], len }
    }

    /// Appends a tail that is longer than a copy. `None` if it is
    /// [too long](length::TOO_LONG).
    #[cold]
    pub fn write_long(
        &self,
        row: Row,
        len: usize,
        may_fuse: bool,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        if len >= length::TOO_LONG as usize {
            return None;
        }
        let separator = &self.separators[usize::from(row) / WIDTH];
        let closers = len - separator.len();
        out.extend(repeat_n(b')', closers));
        out.extend((closers == 0 && may_fuse).then_some(b' '));
        out.extend_from_slice(separator.as_bytes());
        Some(())
    }
}
