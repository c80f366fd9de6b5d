//! Which readings cannot lead anywhere, so that they are dropped at once.
//!
//! An expression's *kind* is its binding and its sort. Two tests keep long chains linear:
//!
//! - In `a ** b ** c`, `a ** b` is not completed, as no `**` may follow that kind.
//! - In `a * b + c`, `b +` is not started, as no operand of `*` begins with a sum.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use rustc_hash::FxHashMap;

use super::lexer::Terminal;
use super::rules::{Element, Meaning, Rules};
use crate::grammar::SortId;
use crate::syntax::{Binding, Place};

const BITS: usize = 256;

/// A set of kinds. Past 256, some share a bit, and then the filters only let more through.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Kinds([u64; BITS / 64]);

impl Kinds {
    pub const ALL: Self = Self([u64::MAX; BITS / 64]);

    fn only(bit: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64)))
    }

    pub fn meets(&self, other: &Self) -> bool {
        *self & *other != Self::default()
    }

    fn bits(self) -> impl Iterator<Item = usize> {
        (0..BITS).filter(move |bit| self.0[bit / 64] >> (bit % 64) & 1 == 1)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for Kinds {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

pub(super) struct Filters {
    /// For each rule, the kind that it makes.
    pub made: Vec<Kinds>,
    /// For each operand, the kinds that it can be or begin with.
    pub beginnings: FxHashMap<(Place, SortId), Kinds>,
    /// For each terminal, the kinds that can end just before it.
    precede: Vec<Kinds>,
    /// For each terminal, whether an operand can start there.
    starts_operand: Vec<bool>,
}

impl Filters {
    pub fn new(rules: &Rules) -> Self {
        let mut bits: FxHashMap<(Binding, SortId), usize> = FxHashMap::default();
        let mut bit_of = |kind| {
            let next = bits.len() % BITS;
            *bits.entry(kind).or_insert(next)
        };
        let made: Vec<usize> =
            rules.list.iter().map(|rule| bit_of((rule.binding, rule.result))).collect();
        let mut taken: FxHashMap<(Place, SortId), Kinds> = FxHashMap::default();
        let mut taken_by = |element: Option<&Element>| match element {
            Some(&Element::Operand { sort, place, .. }) => {
                *taken.entry((place, sort)).or_insert_with(|| {
                    let fitting = bits.iter().filter(|((binding, of), _)| {
                        *of == sort && !place.needs_parentheses(*binding)
                    });
                    fitting.fold(Kinds::default(), |kinds, (_, &bit)| kinds | Kinds::only(bit))
                })
            }
            _ => Kinds::default(),
        };

        // For each kind, those that it can begin with, and end with.
        let mut firsts: Vec<Kinds> = (0..BITS).map(Kinds::only).collect();
        let mut lasts = firsts.clone();
        let (mut precede, mut precede_operand) =
            (vec![Kinds::default(); rules.terminals()], Kinds::default());
        // If an operand can be empty, one can stand anywhere.
        let mut starts_operand = vec![rules.has_empty_rule; rules.terminals()];
        for (rule, &bit) in rules.list.iter().zip(&made) {
            let first = taken_by(rule.elements.first());
            if !matches!(rule.meaning, Meaning::Whole) {
                firsts[bit] |= first;
                lasts[bit] |= taken_by(rule.elements.last());
            }
            if let Some(&Element::Token(terminal, _)) = rule.elements.first() {
                starts_operand[terminal as usize] = true;
            }
            for pair in rule.elements.windows(2) {
                match pair[1] {
                    Element::Token(terminal, _) => {
                        precede[terminal as usize] |= taken_by(pair.first())
                    }
                    Element::Operand { .. } => precede_operand |= taken_by(pair.first()),
                }
            }
        }
        close(&mut firsts);
        close(&mut lasts);

        let precede_operand = reach(precede_operand, &lasts);
        for (kinds, &starts_operand) in precede.iter_mut().zip(&starts_operand) {
            *kinds = reach(*kinds, &lasts)
                | if starts_operand { precede_operand } else { Kinds::default() };
        }
        taken.values_mut().for_each(|kinds| *kinds = reach(*kinds, &firsts));
        Self {
            made: made.into_iter().map(Kinds::only).collect(),
            beginnings: taken,
            precede,
            starts_operand,
        }
    }

    /// The kinds that can end just before a token, and whether an operand can start there.
    pub fn surroundings(&self, terminals: &[Terminal]) -> (Kinds, bool) {
        terminals.iter().fold((Kinds::default(), false), |(kinds, starts), &it| {
            (kinds | self.precede[it as usize], starts || self.starts_operand[it as usize])
        })
    }
}

/// Warshall's transitive closure.
fn close(relation: &mut [Kinds]) {
    for via in 0..BITS {
        let (through, beyond) = (Kinds::only(via), relation[via]);
        relation.iter_mut().filter(|it| it.meets(&through)).for_each(|it| *it |= beyond);
    }
}

fn reach(from: Kinds, relation: &[Kinds]) -> Kinds {
    if from == Kinds::default() {
        from
    } else {
        from.bits().fold(from, |all, bit| all | relation[bit])
    }
}
