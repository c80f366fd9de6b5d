//! The smallest cases, each once. Chance takes long to put one operator on one boundary value.
//!
//! A case is an operand of an operator, and what stands there. There are three rounds:
//!
//! | what stands there | example |
//! | --- | --- |
//! | a constant that is near zero, ends its range, or is listed | `a / -2147483648` |
//! | any other boundary value | `a / 1023` |
//! | an operator | `a / (b << 3)` |

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::operands::Operands;
use crate::expr::{Expr, Label};
use crate::frozen::{NEAR_ZERO, SWEEP_STRIDE};
use crate::grammar::{Literal, OpId, Operator, SortId, Space};
use crate::limits;
use crate::options::Request;
use crate::random::{Purpose, Stream};

/// An operator, and one of its operands by its place.
type Slot = (OpId, usize);

pub(super) struct Sweep {
    /// One index in this many is a case.
    period: u64,
    rounds: [Round; 3],
    /// For each sort that is no root, where it can stand on a shortest way to one.
    parents: Vec<Vec<Slot>>,
    operands: Operands,
    sizes: RangeInclusive<usize>,
    max_depth: usize,
}

struct Round {
    /// By sort.
    fillers: Vec<Vec<Label>>,
    /// Each with the number of the cases before it.
    slots: Vec<(u64, Slot)>,
    cases: u64,
    /// The seed decides this, so that short runs test different cases.
    first: u64,
}

impl Sweep {
    /// `None` unless the request asks for one.
    pub fn new(request: &Request, seed: u64) -> Option<Self> {
        let space = Some(&request.space).filter(|_| request.sweep > 0.0)?;
        let mut stream = Stream::new(seed, Purpose::Sweep, None);
        let [edges, boundaries, operators] = fillers(space);
        // An operator on a constant alone is only folded.
        let rounds = [(edges, 2), (boundaries, 2), (operators, 1)];
        Some(Self {
            period: request.sweep.recip().round() as u64,
            rounds: rounds.map(|(it, arity)| Round::new(space, it, arity, stream.word())),
            parents: parents(space),
            operands: Operands::new(space),
            sizes: request.extent.sizes(),
            max_depth: request.max_depth.unwrap_or(usize::MAX),
        })
    }

    /// The case at `index`, with its other operands drawn. `None` if there is none, or if it is past
    /// the limits.
    pub fn case(&self, index: u64, stream: &mut Stream) -> Option<Expr> {
        let mut number = (index % self.period == self.period - 1).then_some(index / self.period)?;
        let round = self.rounds.iter().find(|round| {
            let later = number.checked_sub(round.cases);
            number = later.unwrap_or(number);
            later.is_none()
        })?;
        let (space, grammar) = (&self.operands.space, self.operands.space.grammar());
        let (slot, filler) = round.case(number, space);

        let mut labels = vec![filler];
        let args = &grammar.op(filler.op).args;
        let variable = stream.index(args.len().max(1));
        for (place, &sort) in args.iter().enumerate() {
            labels.extend(match place == variable {
                true => self.operands.variable(sort, &[], stream)?,
                false => self.operands.leaf(sort, stream)?,
            });
        }
        let mut slot = Some(slot);
        while let Some((op, own)) = slot {
            let inner = std::mem::replace(&mut labels, vec![Label { op, payload: 0 }]);
            for (place, &sort) in grammar.op(op).args.iter().enumerate() {
                labels.extend(match (place == own, args.is_empty()) {
                    (true, _) => inner.clone(),
                    (false, true) => self.operands.variable(sort, &[], stream)?,
                    (false, false) => self.operands.leaf(sort, stream)?,
                });
            }
            let parents = &self.parents[usize::from(grammar.op(op).result)];
            slot = match parents.is_empty() {
                true => None,
                false => {
                    Some(parents[stream.weighted(parents.iter().map(|it| space.weight(it.0)))?])
                }
            };
        }
        let case = Expr::from_labels(grammar, labels);
        (self.sizes.contains(&case.size()) && case.depth() <= self.max_depth).then_some(case)
    }
}

impl Round {
    fn new(space: &Space, fillers: Vec<Vec<Label>>, least_arity: usize, first: u64) -> Self {
        let (mut slots, mut cases) = (Vec::new(), 0);
        for (id, op) in swept(space).filter(|(_, op)| op.arity() >= least_arity) {
            for (place, &sort) in op.args.iter().enumerate() {
                slots.push((cases, (id, place)));
                cases += fillers[usize::from(sort)].len() as u64;
            }
        }
        Self { fillers, slots, cases, first }
    }

    /// `number` is below `cases`. The stride is a larger prime, so no two give the same case.
    fn case(&self, number: u64, space: &Space) -> (Slot, Label) {
        let strides = u128::from(number) * u128::from(SWEEP_STRIDE);
        let rank = ((u128::from(self.first) + strides) % u128::from(self.cases)) as u64;
        let (before, (op, place)) = self.slots[self.slots.partition_point(|it| it.0 <= rank) - 1];
        let sort = space.grammar().op(op).args[place];
        ((op, place), self.fillers[usize::from(sort)][(rank - before) as usize])
    }
}

/// The least weight keeps an entry only for the corpora that have it.
fn swept(space: &Space) -> impl Iterator<Item = (OpId, &Operator)> {
    space.operators().filter(|&(op, _)| space.weight(op) > *limits::WEIGHTS.start())
}

/// For each round and each sort. No two constants of a sort have the same text.
fn fillers(space: &Space) -> [Vec<Vec<Label>>; 3] {
    let mut ranked: Vec<(usize, Label)> = Vec::new();
    for (op, own) in swept(space).filter(|(_, op)| op.arity() > 0 || op.is_constant()) {
        for payload in own.literal.as_ref().map_or(vec![0], Literal::notable) {
            let round = match &own.literal {
                Some(Literal::Range(range)) => {
                    let integer = range.integer(payload);
                    let is_end = integer == range.low || integer == range.high;
                    usize::from(integer.abs() > NEAR_ZERO && !is_end)
                }
                _ if own.arity() == 0 => 0,
                _ => 2,
            };
            ranked.push((round, Label { op, payload }));
        }
    }
    ranked.sort_unstable();
    let mut rounds = std::array::from_fn(|_| vec![Vec::new(); space.grammar().sorts().len()]);
    let mut texts: BTreeSet<(SortId, String)> = BTreeSet::new();
    for (round, label) in ranked {
        let op = space.grammar().op(label.op);
        if op.arity() > 0 || texts.insert((op.result, op.text(label.payload))) {
            rounds[round][usize::from(op.result)].push(label);
        }
    }
    rounds
}

fn parents(space: &Space) -> Vec<Vec<Slot>> {
    let mut parents = vec![Vec::new(); space.grammar().sorts().len()];
    let mut reached = BTreeSet::from_iter(space.roots().iter().copied());
    let mut last_reached = reached.clone();
    while !last_reached.is_empty() {
        for op in
            std::mem::take(&mut last_reached).into_iter().flat_map(|it| space.operators_of(it))
        {
            let args = space.grammar().op(op).args.iter().enumerate();
            for (place, &arg) in args.filter(|(_, arg)| !reached.contains(arg)) {
                parents[usize::from(arg)].push((op, place));
                last_reached.insert(arg);
            }
        }
        reached.extend(&last_reached);
    }
    parents
}
