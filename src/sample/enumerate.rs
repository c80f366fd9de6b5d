//! Every tree once, by counting through the decisions that build a tree.

use super::literals::LiteralSampler;
use super::programs::{self, Programs};
use super::walk::{Decide, Root, Task, tabulate, walk};
use crate::count::Table;
use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::OpId;
use crate::options::{Request, Stages};
use crate::random::Stream;
use crate::wide::Wide;

pub(crate) struct Enumerator {
    source: Source,
    /// Those of the next tree, as far as they are known. `None` after the last tree.
    decisions: Option<Vec<Decision>>,
    pending: Vec<Task>,
}

enum Source {
    Expressions(Trees),
    /// The decisions of a program's outline and of its expressions make one list.
    Programs(Programs<Trees>, Box<programs::Scratch>),
}

/// The trees of one request.
struct Trees {
    table: Table<Wide>,
    literals: LiteralSampler,
    /// For each sort, its operators with their groups.
    operators: Vec<Vec<(OpId, usize)>>,
    /// The sorts and sizes that have a tree.
    roots: Vec<(usize, usize)>,
}

/// The alternative that a decision took, and the next one that leads to a tree.
#[derive(Clone, Copy)]
struct Decision {
    taken: usize,
    next: Option<usize>,
}

impl Enumerator {
    pub fn new(request: &Request) -> Result<Self, Error> {
        let source = match Stages::of(request) {
            None => Source::Expressions(Trees::new(request)?),
            Some(stages) => {
                let largest = |trees: &Trees| trees.roots.last().map_or(0, |&(_, size)| size);
                let programs = Programs::new(&stages, Trees::new, largest)?;
                Source::Programs(programs, Box::default())
            }
        };
        Ok(Self { source, decisions: Some(Vec::new()), pending: Vec::new() })
    }

    /// Puts the next tree in `expr`, with literals from `stream`. False if none is left.
    pub fn next(&mut self, stream: &mut Stream, expr: &mut Expr) -> bool {
        let Some(mut decisions) = self.decisions.take() else {
            return false;
        };
        let mut made = 0;
        let mut make = |trees: &Trees, expr: &mut Expr| {
            let mut replay = Replay { trees, decisions: &mut decisions, made: &mut made };
            let root = trees.roots[replay.decide(trees.roots.len(), |_| true)];
            walk(&trees.table, root, &mut replay, &mut self.pending, &mut expr.ops);
            if expr.grammar().has_literals() {
                trees.literals.draw(expr, stream);
            }
        };
        match &mut self.source {
            Source::Expressions(trees) => make(trees, expr),
            Source::Programs(programs, scratch) => programs.make(scratch, expr, make),
        }

        while let Some(decision) = decisions.pop() {
            if let Some(taken) = decision.next {
                decisions.push(Decision { taken, next: None });
                self.decisions = Some(decisions);
                break;
            }
        }
        true
    }
}

impl Trees {
    fn new(request: &Request) -> Result<Self, Error> {
        request.check_arities()?;
        let (table, sizes) = tabulate(&request.trimmed()?)?;
        let of_size =
            |size: usize| request.space.roots().iter().map(move |&root| (root.into(), size));
        let possible = |&(sort, size): &(usize, usize)| !table.trees(sort, size).is_zero();
        let roots = sizes.iter().flat_map(of_size).filter(possible).collect();
        let members =
            |group: usize| table.rules.groups[group].ops.iter().map(move |&op| (op, group));
        let operators = (table.rules.groups_of.iter())
            .map(|groups| groups.clone().flat_map(members).collect())
            .collect();
        Ok(Self { literals: LiteralSampler::new(&request.space), table, operators, roots })
    }
}

/// Repeats the recorded decisions, and after them takes the first alternative each time.
struct Replay<'a> {
    trees: &'a Trees,
    decisions: &'a mut Vec<Decision>,
    made: &'a mut usize,
}

impl Replay<'_> {
    fn decide(&mut self, alternatives: usize, possible: impl Fn(usize) -> bool) -> usize {
        let place = *self.made;
        *self.made += 1;
        // The last recorded decision has just moved on, and has yet to look ahead.
        if place + 1 < self.decisions.len() {
            return self.decisions[place].taken;
        }
        let from = self.decisions.drain(place..).next().map_or(0, |moved| moved.taken);
        let mut open = (from..alternatives).filter(|&alternative| possible(alternative));
        let taken = open.next().unwrap_or(from);
        self.decisions.push(Decision { taken, next: open.next() });
        taken
    }
}

impl Decide for Replay<'_> {
    fn operator(&mut self, task: Task) -> Root {
        let (table, operators) = (&self.trees.table, &self.trees.operators[task.sequence]);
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
        let (table, measure) = (&self.trees.table, &self.trees.table.measure);
        let [_, left, right] =
            table.rules.sequences[task.sequence].rows.map(|row| table.row(task.layer, row));
        self.decide(task.amount + 1, |part| {
            measure.splits(task.amount, part) && !(left[part] * right[task.amount - part]).is_zero()
        })
    }
}
