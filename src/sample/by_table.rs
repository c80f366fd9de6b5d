//! Trees with sorts or a tight depth bound, where rotation does not apply.
//!
//! Each decision is taken with the share of the trees that it leaves possible. Splits are tried
//! from both ends, where the likely ones are, which makes a tree cost `O(n log n)`.

use std::hint::select_unpredictable;

use super::walk::{Decide, Task, tabulate, walk};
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
    sizes: Sizes,
    /// For each rank of size, the sort of the whole tree.
    roots: Vec<Choice<usize>>,
    /// For each layer and amount, the alias table of each sort's groups.
    group_columns: Vec<Column>,
    /// For each group, its operators, and what one of them costs.
    operators: Vec<(Choice<OpId>, usize)>,
}

impl TableSampler {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let (table, sizes) = tabulate(request)?;
        let (space, rules, len) = (&request.space, &table.rules, table.measure.len());

        let mut weights: Vec<Wide> = Vec::new();
        let mut group_columns = vec![0; (table.top + 1) * len * rules.groups.len()];
        for (cell, columns) in group_columns.chunks_mut(rules.groups.len()).enumerate() {
            let (layer, amount) = (cell / len, cell % len);
            for (sort, groups) in rules.groups_of.iter().enumerate() {
                if !table.row(layer, sort)[amount].is_zero() {
                    weights.clear();
                    weights.extend(table.group_terms(layer, sort, amount).map(|(a, b)| *a * *b));
                    choice::fill(&weights, &mut columns[groups.clone()]);
                }
            }
        }
        let root = |size: usize| {
            let roots = space.roots().iter().map(|&root| usize::from(root));
            Choice::new(roots.map(|root| (root, *table.trees(root, size))))
        };
        let roots = sizes.iter().map(root).collect();
        let members = |group: &Group| {
            let weighted = group.ops.iter().map(|&op| (op, Wide::new(space.weight(op))));
            (Choice::new(weighted), table.measure.cost(group.arity).unwrap_or(0))
        };
        let operators = rules.groups.iter().map(members).collect();
        Ok(Self { table, sizes, roots, group_columns, operators })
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
    fn operator(&mut self, task: Task) -> (OpId, usize) {
        let TableSampler { table, group_columns, operators, .. } = self.sampler;
        let groups = table.rules.groups_of[task.sequence].clone();
        let cell = (task.layer * table.measure.len() + task.amount) * operators.len();
        let group = groups.start + choice::pick(&group_columns[cell..][groups], self.stream);
        let (members, cost) = &operators[group];
        (members.draw(self.stream), task.amount - cost)
    }

    #[inline]
    fn split(&mut self, task: Task, left: &[Wide], right: &[Wide]) -> usize {
        let Table { rules, measure, .. } = &self.sampler.table;
        let row = self.sampler.table.row(task.layer, rules.sequences[task.sequence].row);
        let (amount, whole, least) = (task.amount, row[task.amount], measure.least());
        let (left, right) = (&left[..=amount], &right[..=amount]);
        let share = |part: usize| left[part].product_within(right[amount - part], whole);
        // The draw is repeated only if rounding leaves some of `point` over.
        loop {
            let mut point = self.stream.unit() * whole.mantissa();
            for near in (least..amount / 2 + 1).filter(|&near| measure.splits(amount, near)) {
                let far = amount - near;
                let after_near = point - share(near);
                point = after_near - if far > near { share(far) } else { 0.0 };
                if point < 0.0 {
                    return select_unpredictable(after_near < 0.0, near, far);
                }
            }
        }
    }
}
