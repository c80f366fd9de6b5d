//! A grammar as equations between the rows of a counting table.
//!
//! A row counts trees of one sort, or sequences of trees. A sequence is halved until single sorts
//! are left, so arity 1000 needs about 15 rows. Sequences of the same sorts in another order have
//! the same counts, and share a row.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::measure::Measure;
use crate::grammar::{OpId, SortId, Space};

/// A list of sorts. The first sequences are the single sorts, and then comes the empty one; each
/// of those has the row of its own number.
pub(crate) struct Sequence {
    /// Its own row, and then those of its halves.
    pub rows: [usize; 3],
    /// The two sequences that it joins, if it comes after the empty one.
    pub halves: (usize, usize),
}

/// The operators of one result sort whose operands share a row.
pub(crate) struct Group {
    pub row: usize,
    pub arity: usize,
    pub ops: Vec<OpId>,
}

pub(crate) struct Rules {
    pub sequences: Vec<Sequence>,
    /// The two factors of each row after the empty sequence's. They are earlier rows.
    pub products: Vec<(usize, usize)>,
    pub groups: Vec<Group>,
    /// For each sort, its part of `groups`.
    pub groups_of: Vec<Range<usize>>,
    /// For each operator in use, the sequence of its operands.
    pub operands: Vec<usize>,
}

impl Rules {
    pub fn new(space: &Space) -> Self {
        let sorts = space.grammar().sorts().len();
        let mut builder = Builder::new(sorts);
        let mut operands = vec![sorts; space.grammar().operators().len()];
        let mut grouped: BTreeMap<(SortId, usize), Group> = BTreeMap::new();
        for (id, op) in space.operators() {
            let sequence = builder.sequence(&op.args).unwrap_or(sorts);
            operands[usize::from(id)] = sequence;
            let row = builder.sequences[sequence].rows[0];
            let group = Group { row, arity: op.arity(), ops: Vec::new() };
            grouped.entry((op.result, row)).or_insert(group).ops.push(id);
        }
        let results: Vec<usize> = grouped.keys().map(|&(result, _)| result.into()).collect();
        let first_of = |sort: usize| results.partition_point(|&result| result < sort);
        Self {
            sequences: builder.sequences,
            products: builder.products,
            groups: grouped.into_values().collect(),
            groups_of: (0..sorts).map(|sort| first_of(sort)..first_of(sort + 1)).collect(),
            operands,
        }
    }

    /// The number of the empty sequence and of its row.
    pub fn empty(&self) -> usize {
        self.groups_of.len()
    }

    pub fn rows(&self) -> usize {
        self.empty() + 1 + self.products.len()
    }
}

impl Group {
    /// What is left of `amount` for the operands of one of these operators.
    #[inline]
    pub fn remainder(&self, measure: &Measure, amount: usize) -> Option<usize> {
        let cost = measure.cost(self.arity)?;
        measure.splits(amount, cost).then(|| amount - cost)
    }
}

struct Builder {
    sequences: Vec<Sequence>,
    products: Vec<(usize, usize)>,
    /// For each row, its sorts in rising order.
    contents: Vec<Vec<SortId>>,
    row_by_contents: FxHashMap<Vec<SortId>, usize>,
    sequence_by_halves: FxHashMap<(usize, usize), usize>,
}

impl Builder {
    fn new(sorts: usize) -> Self {
        Self {
            sequences: (0..=sorts).map(|row| Sequence { rows: [row; 3], halves: (0, 0) }).collect(),
            products: Vec::new(),
            contents: (0..sorts as SortId).map(|sort| vec![sort]).chain([Vec::new()]).collect(),
            row_by_contents: FxHashMap::default(),
            sequence_by_halves: FxHashMap::default(),
        }
    }

    /// Joins neighbours until one sequence is left. `None` for no sorts.
    fn sequence(&mut self, sorts: &[SortId]) -> Option<usize> {
        let mut level: Vec<usize> = sorts.iter().map(|&sort| sort.into()).collect();
        while level.len() > 1 {
            let join = |pair: &[usize]| match *pair {
                [left, right] => self.join(left, right),
                _ => pair[0],
            };
            level = level.chunks(2).map(join).collect();
        }
        level.pop()
    }

    fn join(&mut self, left: usize, right: usize) -> usize {
        *self.sequence_by_halves.entry((left, right)).or_insert_with(|| {
            let factors = (self.sequences[left].rows[0], self.sequences[right].rows[0]);
            let mut contents = [&self.contents[factors.0][..], &self.contents[factors.1]].concat();
            contents.sort_unstable();
            let row = *self.row_by_contents.entry(contents).or_insert_with_key(|contents| {
                self.products.push(factors);
                self.contents.push(contents.clone());
                self.contents.len() - 1
            });
            let rows = [row, factors.0, factors.1];
            self.sequences.push(Sequence { rows, halves: (left, right) });
            self.sequences.len() - 1
        })
    }
}
