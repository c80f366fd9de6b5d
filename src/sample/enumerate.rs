//! Every tree once, by counting through the decisions that build a tree.

use super::literals::LiteralSampler;
use super::walk::{Decide, Root, Task, tabulate, walk};
use crate::count::Table;
use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::OpId;
use crate::options::Request;
use crate::random::Stream;
use crate::wide::Wide;

/// The alternative that a decision took, and the next one that leads to a tree.
#[derive(Clone, Copy)]
struct Decision {
    taken: usize,
    next: Option<usize>,
}

pub(crate) struct Enumerator {
    table: Table<Wide>,
    literals: LiteralSampler,
    /// For each sort, its operators with their groups.
    operators: Vec<Vec<(OpId, usize)>>,
    /// The sorts and sizes still to do. The current one is last.
    roots: Vec<(usize, usize)>,
    decisions: Vec<Decision>,
    pending: Vec<Task>,
}

impl Enumerator {
    pub fn new(request: &Request) -> Result<Self, Error> {
        request.check_arities()?;
        let (table, sizes) = tabulate(&request.trimmed()?)?;
        let of_size =
            |size: usize| request.space.roots().iter().map(move |&root| (root.into(), size));
        let possible = |&(sort, size): &(usize, usize)| !table.trees(sort, size).is_zero();
        let roots = sizes.iter().flat_map(of_size).filter(possible).rev().collect();
        let members =
            |group: usize| table.rules.groups[group].ops.iter().map(move |&op| (op, group));
        let operators = (table.rules.groups_of.iter())
            .map(|groups| groups.clone().flat_map(members).collect())
            .collect();
        let literals = LiteralSampler::new(&request.space);
        Ok(Self { table, literals, operators, roots, decisions: Vec::new(), pending: Vec::new() })
    }

    /// Puts the next tree in `expr`, with literals from `stream`. False if none is left.
    pub fn next(&mut self, stream: &mut Stream, expr: &mut Expr) -> bool {
        let Some(&root) = self.roots.last() else {
            return false;
        };
        let mut replay = Replay {
            table: &self.table,
            operators: &self.operators,
            decisions: &mut self.decisions,
            made: 0,
        };
        walk(&self.table, root, &mut replay, &mut self.pending, &mut expr.ops);
        if expr.grammar().has_literals() {
            self.literals.draw(expr, stream);
        }

        while let Some(decision) = self.decisions.pop() {
            if let Some(taken) = decision.next {
                self.decisions.push(Decision { taken, next: None });
                return true;
            }
        }
        self.roots.pop();
        true
    }
}

/// Repeats the recorded decisions, and after them takes the first alternative each time.
struct Replay<'a> {
    table: &'a Table<Wide>,
    operators: &'a [Vec<(OpId, usize)>],
    decisions: &'a mut Vec<Decision>,
    made: usize,
}

impl Replay<'_> {
    fn decide(&mut self, alternatives: usize, possible: impl Fn(usize) -> bool) -> usize {
        self.made += 1;
        // The last recorded decision has just moved on, and has yet to look ahead.
        if self.made < self.decisions.len() {
            return self.decisions[self.made - 1].taken;
        }
        let from = self.decisions.drain(self.made - 1..).next().map_or(0, |moved| moved.taken);
        let mut open = (from..alternatives).filter(|&alternative| possible(alternative));
        let taken = open.next().unwrap_or(from);
        self.decisions.push(Decision { taken, next: open.next() });
        taken
    }
}

impl Decide for Replay<'_> {
    fn operator(&mut self, task: Task) -> Root {
        let (table, operators) = (self.table, &self.operators[task.sequence]);
        let rest = |alternative: usize| {
            let group = &table.rules.groups[operators[alternative].1];
            let operands = table.row(task.layer.saturating_sub(1), group.row);
            group.remainder(&table.measure, task.amount).filter(|&rest| !operands[rest].is_zero())
        };
        let taken = self.decide(operators.len(), |alternative| rest(alternative).is_some());
        let (op, group) = operators[taken];
        let operands = (table.rules.operands[usize::from(op)], rest(taken).unwrap_or(0));
        Root { op, arity: table.rules.groups[group].arity, operands }
    }

    fn split(&mut self, task: Task) -> usize {
        let (table, measure) = (self.table, &self.table.measure);
        let [_, left, right] =
            table.rules.sequences[task.sequence].rows.map(|row| table.row(task.layer, row));
        self.decide(task.amount + 1, |part| {
            measure.splits(task.amount, part) && !(left[part] * right[task.amount - part]).is_zero()
        })
    }
}
