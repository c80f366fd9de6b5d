//! Nodes as *codes*: small random numbers that one table turns into operators.
//!
//! Each class, the operators of one arity, has runs of codes. In a run of `m`, an operator of
//! probability `p` within its class owns `floor(m p)`. The few left over lead to a second draw, by
//! the fractions that the rounding dropped. So a uniform code of a run is an exact choice.

use std::hint::select_unpredictable;

use crate::choice::Choice;
use crate::frozen::{CLASS_SHIFT, MIXED};
use crate::grammar::{OpId, Space};
use crate::random::Stream;
use crate::wide::Wide;

/// It has the type of an operator, so that a word of codes becomes operators in place.
pub(super) type Code = OpId;

/// Marks a leftover code in place of an operator. The other bits say of which run.
const LEFTOVER: OpId = 1 << 15;

/// What a code stands for, in fields that are summed along a block of [`BLOCK`] nodes.
///
/// From the top: `arity - 1`, which makes the *height*; 1, which counts the nodes; 1 for a
/// leftover; and the operator, whose sum means nothing. So the least sum is at the paper's `k`.
type Meaning = i64;

const HEIGHT_SHIFT: u32 = 40;
const NODES_SHIFT: u32 = 32;
const LEFTOVERS_SHIFT: u32 = 24;
const BLOCK: usize = 64;

pub(super) struct Codes {
    /// For any code, so that a look-up needs no check. Unused pages are never touched.
    meanings: Box<[Meaning; 1 << Code::BITS]>,
    classes: Vec<u8>,
    /// For each run.
    leftovers: Vec<Choice<OpId>>,
    pub first_mixed: Code,
    /// For each class, where its run of mixed codes ends.
    pub mixed_ends: Vec<Code>,
}

impl Codes {
    /// `shares` are the classes' usual shares of the nodes. Any would give the same distribution,
    /// but these are the fastest, and seeded output depends on them.
    pub fn new(space: &Space, shares: &[f64]) -> Self {
        let classes = space.arity_classes();
        let mut mixed: Vec<usize> =
            shares.iter().map(|share| (share * MIXED as f64) as usize).collect();
        let spare = MIXED - mixed.iter().sum::<usize>();
        if let Some(commonest) = mixed.iter_mut().max() {
            *commonest += spare;
        }
        let first_mixed = (classes.len() << CLASS_SHIFT) as Code;
        let meanings: Box<[Meaning]> = vec![0; 1 << Code::BITS].into();
        let mut codes = Self {
            meanings: meanings.try_into().expect("the lengths are one constant"),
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
            self.meanings[self.classes.len()] = ((arity as i64 - 1) << HEIGHT_SHIFT)
                + (1 << NODES_SHIFT)
                + (i64::from(op >= LEFTOVER) << LEFTOVERS_SHIFT)
                + i64::from(op);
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
        let meanings = &*self.meanings;
        let (mut base, mut lowest, mut k): (i64, i64, usize) = (0, 0, 0);
        for (start, block) in (0..).step_by(BLOCK).zip(word.chunks_mut(BLOCK)) {
            let mut sum: Meaning = 0;
            let mut step = |node: &mut Code| {
                let meaning = meanings[usize::from(*node)];
                *node = meaning as OpId;
                sum += meaning;
                sum
            };
            // Four minima, so that no comparison waits for the one before.
            let mut dips: [Meaning; 4] = [0; 4];
            let (fours, rest) = block.as_chunks_mut::<4>();
            for four in fours {
                (0..4).for_each(|lane| dips[lane] = dips[lane].min(step(&mut four[lane])));
            }
            let dip = rest.iter_mut().map(step).chain(dips).fold(0, Meaning::min);
            let candidate =
                (base + (dip >> HEIGHT_SHIFT), start + usize::from((dip >> NODES_SHIFT) as u8));
            (lowest, k) = select_unpredictable(candidate.0 < lowest, candidate, (lowest, k));
            base += sum >> HEIGHT_SHIFT;
            if (sum >> LEFTOVERS_SHIFT) as u8 > 0 {
                self.draw_leftovers(block, stream);
            }
        }
        k
    }

    #[cold]
    fn draw_leftovers(&self, block: &mut [OpId], stream: &mut Stream) {
        for eight in block.chunks_mut(8) {
            // A test of eight at once, as nearly all have none.
            if <&[OpId; 8]>::try_from(&*eight)
                .is_ok_and(|ops| ops.iter().fold(0, |all, op| all | op) < LEFTOVER)
            {
                continue;
            }
            for node in eight.iter_mut().filter(|node| **node >= LEFTOVER) {
                *node = self.leftovers[usize::from(*node - LEFTOVER)].draw(stream);
            }
        }
    }
}
