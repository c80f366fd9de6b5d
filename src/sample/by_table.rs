//! Trees with sorts or a tight depth bound, where rotation does not apply.
//!
//! Each decision is taken with the share of the trees that it leaves possible. Splits are tried
//! from both ends, where the likely ones are, which makes a tree cost `O(n log n)`.

use super::splits::{self, SmallRows};
use super::walk::{Decide, Root, Task, tabulate, walk};
use crate::choice::{self, Choice, Column};
use crate::count::{Group, Table};
use crate::error::Error;
use crate::grammar::OpId;
use crate::options::Request;
use crate::plan::Sizes;
use crate::random::Stream;
use crate::wide::Wide;

pub(super) struct TableSampler {
    table: Table<Wide>,
    small_rows: SmallRows,
    sizes: Sizes,
    /// For each rank of size, the sort of the whole tree.
    roots: Vec<Choice<usize>>,
    /// For each layer and amount, the alias table of each sort's groups.
    group_columns: Vec<Column>,
    /// For each group.
    operators: Vec<Members>,
}

/// The operators of a group.
struct Members {
    /// Each with the sequence of its operands above it. Two numbers would be chosen through memory.
    choice: Choice<u64>,
    arity: usize,
    /// What one of them takes of an amount.
    cost: usize,
}

impl TableSampler {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let (table, sizes) = tabulate(request)?;
        let (space, rules, len) = (&request.space, &table.rules, table.measure.len());

        let (mut weights, mut scratch) = (Vec::<Wide>::new(), choice::Scratch::default());
        let mut group_columns = vec![0; (table.top + 1) * len * rules.groups.len()];
        for (cell, columns) in group_columns.chunks_mut(rules.groups.len()).enumerate() {
            let (layer, amount) = (cell / len, cell % len);
            for (sort, groups) in rules.groups_of.iter().enumerate() {
                if !table.row(layer, sort)[amount].is_zero() {
                    weights.clear();
                    weights.extend(table.group_terms(layer, sort, amount).map(|(a, b)| *a * *b));
                    choice::fill(&weights, &mut columns[groups.clone()], &mut scratch);
                }
            }
        }
        let root = |size: usize| {
            let roots = space.roots().iter().map(|&root| usize::from(root));
            Choice::new(roots.map(|root| (root, *table.trees(root, size))))
        };
        let roots = sizes.iter().map(root).collect();
        let members = |group: &Group| {
            let member =
                |op: OpId| (rules.operands[usize::from(op)] as u64) << OpId::BITS | u64::from(op);
            let weighted = group.ops.iter().map(|&op| (member(op), Wide::new(space.weight(op))));
            let cost = table.measure.cost(group.arity).unwrap_or(0);
            Members { choice: Choice::new(weighted), arity: group.arity, cost }
        };
        let operators = rules.groups.iter().map(members).collect();
        Ok(Self {
            small_rows: SmallRows::new(&table),
            table,
            sizes,
            roots,
            group_columns,
            operators,
        })
    }

    pub fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    pub fn draw(
        &self,
        rank: usize,
        stream: &mut Stream,
        pending: &mut Vec<Task>,
        ops: &mut Vec<OpId>,
    ) {
        let root = (self.roots[rank].draw(stream), self.sizes.get(rank));
        walk(&self.table, root, &mut Random { sampler: self, stream }, pending, ops);
    }
}

struct Random<'a> {
    sampler: &'a TableSampler,
    stream: &'a mut Stream,
}

impl Decide for Random<'_> {
    #[inline]
    fn operator(&mut self, task: Task) -> Root {
        let TableSampler { table, group_columns, operators, .. } = self.sampler;
        let groups = table.rules.groups_of[task.sequence].clone();
        let cell = (task.layer * table.measure.len() + task.amount) * operators.len();
        let columns = &group_columns[cell..][groups.clone()];
        let group = groups.start + choice::pick(columns, self.stream);
        let Members { choice, arity, cost } = &operators[group];
        let member = choice.draw_without_branch(self.stream);
        let (op, sequence) = (member as OpId, (member >> OpId::BITS) as usize);
        Root { op, arity: *arity, operands: (sequence, task.amount - cost) }
    }

    #[inline]
    fn split(&mut self, task: Task) -> usize {
        let TableSampler { table, small_rows, .. } = self.sampler;
        let rows = table.rules.sequences[task.sequence].rows;
        // The draw is repeated only if rounding leaves no part.
        loop {
            let unit = self.stream.unit();
            let part = small_rows.search(rows, task.amount, unit);
            if let Some(part) = part.or_else(|| splits::search(table, task, unit)) {
                return part;
            }
        }
    }
}
