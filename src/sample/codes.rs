//! Nodes as *codes*: small random numbers that one table turns into operators.
//!
//! Each class, the operators of one arity, has runs of codes. In a run of `m`, an operator of
//! probability `p` within its class owns `floor(m p)`. The few left over lead to a second draw, by
//! the fractions that the rounding dropped. So a uniform code of a run is an exact choice.

use std::hint::select_unpredictable;

use crate::choice::Choice;
use crate::grammar::{OpId, Space};
use crate::random::Stream;
use crate::wide::Wide;

/// It has the type of an operator, so that a word of codes becomes operators in place.
pub(super) type Code = OpId;

/// Marks a leftover code in place of an operator. The other bits say of which run.
const LEFTOVER: OpId = 1 << 15;

/// Class `c` has the run of the 256 codes `c << 8 | byte`.
pub(super) const CLASS_SHIFT: u32 = 8;

/// After those come the *mixed* codes, which the classes share out by how common they are.
pub(super) const MIXED: usize = 1024;

/// An entry for every code, so that a look-up needs no check. Unused pages are never touched.
type ByCode<T> = Box<[T; 1 << Code::BITS]>;

fn by_code<T: Clone + Default>() -> ByCode<T> {
    let entries: Box<[T]> = vec![T::default(); 1 << Code::BITS].into();
    entries.try_into().unwrap_or_else(|_| unreachable!("the lengths are the same constant"))
}

pub(super) struct Codes {
    ops: ByCode<OpId>,
    /// What a node adds to the running height: `arity - 1`, and in the low byte 1, which counts the
    /// nodes. The least height is then at the paper's `k`.
    rises: ByCode<i32>,
    classes: Vec<u8>,
    /// For each run.
    leftovers: Vec<Choice<OpId>>,
    pub first_mixed: Code,
    /// For each class, where its run of mixed codes ends.
    pub mixed_ends: Vec<Code>,
}

impl Codes {
    /// `shares` are the classes' usual shares of the nodes. They affect only the speed.
    pub fn new(space: &Space, shares: &[f64]) -> Self {
        let classes = space.arity_classes();
        let mut mixed: Vec<usize> =
            shares.iter().map(|share| (share * MIXED as f64) as usize).collect();
        let spare = MIXED - mixed.iter().sum::<usize>();
        if let Some(commonest) = mixed.iter_mut().max() {
            *commonest += spare;
        }
        let first_mixed = (classes.len() << CLASS_SHIFT) as Code;
        let mut codes = Self {
            ops: by_code(),
            rises: by_code(),
            classes: Vec::new(),
            leftovers: Vec::new(),
            first_mixed,
            mixed_ends: Vec::new(),
        };
        for (class, (arity, ops)) in classes.iter().enumerate() {
            codes.add_run(space, class, *arity, ops, 1 << CLASS_SHIFT);
        }
        for (class, (arity, ops)) in classes.iter().enumerate() {
            codes.add_run(space, class, *arity, ops, mixed[class]);
            codes.mixed_ends.push(codes.classes.len() as Code);
        }
        codes
    }

    fn add_run(&mut self, space: &Space, class: usize, arity: usize, ops: &[OpId], len: usize) {
        let total: f64 = ops.iter().map(|&op| space.weight(op)).sum();
        let due = ops.iter().map(|&op| (op, space.weight(op) / total * len as f64));
        let owners = due.clone().flat_map(|(op, due)| std::iter::repeat_n(op, due as usize));
        let rest = std::iter::repeat(LEFTOVER | self.leftovers.len() as OpId);
        for op in owners.chain(rest).take(len) {
            self.ops[self.classes.len()] = op;
            self.rises[self.classes.len()] = ((arity as i32 - 1) << 8) + 1;
            self.classes.push(class as u8);
        }
        self.leftovers.push(Choice::new(due.map(|(op, due)| (op, Wide::new(due.fract())))));
    }

    #[inline]
    pub fn class(&self, code: Code) -> usize {
        self.classes[usize::from(code)].into()
    }

    /// Turns the codes into operators, and returns the paper's rotation point.
    ///
    /// It equals [`rotation_point`](super::rotation::rotation_point), with no branch.
    #[inline(never)]
    pub fn decode(&self, word: &mut [Code], stream: &mut Stream) -> usize {
        const BLOCK: usize = 64;
        let (ops, rises) = (&*self.ops, &*self.rises);
        let (mut base, mut lowest): (i64, (i64, usize)) = (0, (0, 0));
        for (start, block) in (0..).step_by(BLOCK).zip(word.chunks_mut(BLOCK)) {
            let (mut height, mut dip, mut marks): (i32, i32, OpId) = (0, 0, 0);
            for node in block.iter_mut() {
                height += rises[usize::from(*node)];
                dip = dip.min(height);
                *node = ops[usize::from(*node)];
                marks |= *node;
            }
            let candidate = (base + i64::from(dip >> 8), start + usize::from(dip as u8));
            lowest = select_unpredictable(candidate.0 < lowest.0, candidate, lowest);
            base += i64::from(height >> 8);
            if marks >= LEFTOVER {
                for node in block.iter_mut().filter(|node| **node >= LEFTOVER) {
                    *node = self.leftovers[usize::from(*node - LEFTOVER)].draw(stream);
                }
            }
        }
        lowest.1
    }
}
