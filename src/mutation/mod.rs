//! The changes to a tree, for the fuzz mutators and for near misses. Each keeps it well sorted; the
//! limits are the caller's to check. Those that near misses use decide seeded output.

mod constants;

use std::ops::RangeInclusive;

pub(crate) use constants::leaf_for;

use crate::expr::{Expr, Label, Structure};
use crate::grammar::{IntegerRange, Literal, OpId, Operator, SortId, Space};
use crate::limits;
use crate::random::Stream;
use crate::sample::{draw_label, draw_payload};

/// The most nodes that a regrown subtree has beyond the smallest, so that inputs grow slowly.
pub(crate) const REGROWTH: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Mutation {
    /// `a + b` to `a + c * -d`
    Regrow,
    /// `a + b * c` to `a + d`
    Prune,
    /// `a + b` to `a * b`, or to `a + c`
    Relabel,
    /// `a + b` to `-a`, or to `f(a, b, c)`: any operator, with the operands that suit it.
    Rebuild,
    /// `a + b * c` to `a + c`
    Hoist,
    /// `a + b` to `a + c * b`
    Wrap,
    /// `a + b` to `a + (int)(long)b`, or to `a + -b`: unary operators that lead back to the sort.
    Convert,
    /// `a + b` to `b + a`
    Swap,
    /// `a + 7` to `a + 15`, or to any other value of that literal.
    Nudge,
    /// `a + 7` to `a + 8`, whichever entry has that integer.
    OffByOne,
    /// `a * b - c` to `a * b - a * b`, which is what optimisers look for.
    Repeat,
    /// `a * b - a * b` to `a * -c - a * -c`: another change, in all copies of a subtree at once.
    AllCopies,
}

/// Where changes get the subtrees that they bring in.
pub(crate) trait Stock {
    /// One with at most `extra` nodes more than the smallest of its sort.
    fn tree(&mut self, sort: SortId, extra: usize, stream: &mut Stream) -> Option<Expr>;

    /// A change that makes a larger subtree is given up.
    fn max_size(&self) -> usize {
        limits::SIZE
    }
}

/// A tree, and the means to change it. A change is `None` if it finds no place in the tree.
pub(crate) struct Editor<'a> {
    space: &'a Space,
    expr: &'a Expr,
    structure: Structure,
    /// The sorts that the result may have.
    roots: &'a [SortId],
    stock: &'a mut dyn Stock,
    stream: &'a mut Stream,
}

impl<'a> Editor<'a> {
    pub fn new(
        space: &'a Space,
        expr: &'a Expr,
        stock: &'a mut dyn Stock,
        stream: &'a mut Stream,
    ) -> Self {
        Self { space, expr, structure: Structure::new(expr), roots: space.roots(), stock, stream }
    }

    /// For a tree that is not a whole input.
    pub fn with_roots(self, roots: &'a [SortId]) -> Self {
        Self { roots, ..self }
    }

    pub fn apply(&mut self, mutation: Mutation) -> Option<Expr> {
        match mutation {
            Mutation::Regrow => self.regrow(|_| true, REGROWTH),
            Mutation::Prune => self.regrow(|op| op.arity() > 0, 0),
            Mutation::Relabel => self.relabel(),
            Mutation::Rebuild => self.rebuild(),
            Mutation::Hoist => self.hoist(),
            Mutation::Wrap => self.wrap(),
            Mutation::Convert => self.convert(),
            Mutation::Swap => self.swap(),
            Mutation::Nudge => self.nudge(),
            Mutation::OffByOne => self.off_by_one(),
            Mutation::Repeat => self.splice(self.expr),
            Mutation::AllCopies => self.change_copies(),
        }
    }

    fn change_copies(&mut self) -> Option<Expr> {
        let twins = self.structure.first_twins(self.expr);
        let at = self.stream.any((0..twins.len()).filter(|&at| twins[at] as usize != at))?;
        let subtree = self.expr.part(self.structure.subtree(at));
        let sort = [subtree.sort_at(0)];
        let mut editor =
            Editor::new(self.space, &subtree, self.stock, self.stream).with_roots(&sort);
        let changed = match editor.stream.below(3) {
            0 => editor.relabel(),
            1 => editor.wrap(),
            _ => editor.regrow(|_| true, REGROWTH),
        }?;
        let (copies, labels) =
            (self.structure.copies(self.expr, at), changed.labels(0..changed.size()));
        Some(self.expr.with_copies_replaced(&copies, subtree.size(), &Vec::from_iter(labels)))
    }

    /// Replaces a subtree with one of `donor`.
    pub fn splice(&mut self, donor: &Expr) -> Option<Expr> {
        let at = cut(self.expr, |_| true, self.stream)?;
        let sorts = self.sorts_for(at);
        let root = cut(donor, |sort| sorts.contains(&sort), self.stream)?;
        Some(self.with(at, donor.labels(Structure::new(donor).subtree(root))))
    }

    fn regrow(&mut self, is_wanted: fn(&Operator) -> bool, extra: usize) -> Option<Expr> {
        let at = self.node(is_wanted)?;
        let sort = *self.stream.any(self.sorts_for(at).iter())?;
        let tree = self.stock.tree(sort, extra, self.stream)?;
        Some(self.with(at, tree.labels(0..tree.size())))
    }

    fn relabel(&mut self) -> Option<Expr> {
        let at = self.node(|_| true)?;
        let old = self.expr.operator_at(at);
        let is_another = |op: &Operator| op.is_literal() || !std::ptr::eq(op, old);
        let label = self.label(at, |op| op.args == old.args && is_another(op))?;
        Some(self.expr.replaced(at..at + 1, [label]))
    }

    fn rebuild(&mut self) -> Option<Expr> {
        let at = self.node(|op| op.arity() > 0)?;
        let old = self.expr.operator_at(at);
        let label = self.label(at, |op| op.args.iter().any(|arg| old.args.contains(arg)))?;
        let mut unused: Vec<usize> = self.structure.operands(at).collect();
        let expr = self.expr;
        self.assemble(at, label, |_, sort| {
            let place = unused.iter().position(|&operand| expr.sort_at(operand) == sort)?;
            Some(unused.remove(place))
        })
    }

    fn hoist(&mut self) -> Option<Expr> {
        let at = self.node(|op| op.arity() > 0)?;
        let sorts = self.sorts_for(at);
        let suits = |&below: &usize| sorts.contains(&self.expr.sort_at(below));
        let suitable = self.structure.subtree(at).skip(1).filter(suits);
        let mut below = self.stream.any(suitable.clone())?;
        // Mostly the whole operand that it is in: a crash is likeliest to survive a small step.
        if self.stream.below(4) > 0 {
            below = suitable.clone().find(|&top| self.structure.subtree(top).contains(&below))?;
        }
        Some(self.with(at, self.expr.labels(self.structure.subtree(below))))
    }

    fn wrap(&mut self) -> Option<Expr> {
        let at = self.node(|_| true)?;
        let sort = self.expr.sort_at(at);
        let label = self.label(at, |op| op.args.contains(&sort))?;
        let args = &self.expr.grammar().op(label.op).args;
        let chosen = self.stream.any((0..args.len()).filter(|&place| args[place] == sort))?;
        self.assemble(at, label, |place, _| (place == chosen).then_some(at))
    }

    fn convert(&mut self) -> Option<Expr> {
        let at = self.node(|op| !op.is_statement())?;
        let own = self.expr.sort_at(at);
        let outer = self.label(at, |op| op.arity() == 1)?;
        let mut labels = vec![outer];
        if let [between] = self.expr.grammar().op(outer.op).args[..]
            && between != own
        {
            labels.push(self.label_of(&[between], |op| op.args == [own])?);
        }
        let subtree = self.expr.labels(self.structure.subtree(at));
        Some(self.with(at, labels.into_iter().chain(subtree)))
    }

    fn swap(&mut self) -> Option<Expr> {
        let at = self.node(|op| op.arity() > 1)?;
        let args = &self.expr.operator_at(at).args;
        let one = self.stream.index(args.len());
        let others = (0..args.len()).filter(|&other| other != one && args[other] == args[one]);
        let mut operands: Vec<usize> = self.structure.operands(at).collect();
        operands.swap(one, self.stream.any(others)?);
        self.assemble(at, self.expr.label(at), |place, _| Some(operands[place]))
    }

    fn nudge(&mut self) -> Option<Expr> {
        let at = self.node(Operator::is_literal)?;
        let (label, literal) = (self.expr.label(at), self.expr.operator_at(at).literal.as_ref()?);
        let payload = match literal {
            Literal::Range(range) => nudged(range, label.payload, self.stream)?,
            Literal::Values(_) => draw_payload(literal, self.stream),
        };
        Some(self.with(at, [Label { payload, ..label }]))
    }

    fn off_by_one(&mut self) -> Option<Expr> {
        let at = self.node(Operator::is_constant)?;
        let integer = constants::integer_of(self.expr.grammar(), self.expr.label(at))?;
        let changed = integer.wrapping_add([1, -1][self.stream.index(2)]);
        Some(self.with(at, [leaf_for(self.space, self.expr.sort_at(at), changed)?]))
    }

    /// `a + 7` to `a + 3735928559`, if the target has compared a value with that. `within` gives
    /// the readings of that value which are in a range.
    pub fn learn<I: Iterator<Item = i128> + Clone>(
        &mut self,
        within: impl Fn(RangeInclusive<i128>) -> I,
    ) -> Option<Expr> {
        let is_range = |op: &Operator| matches!(op.literal, Some(Literal::Range(_)));
        let at = match self.stream.below(4) {
            // What was compared may be the value of the whole, or of any part.
            0 => 0,
            1 => self.node(|_| true)?,
            _ => self.node(is_range).unwrap_or(0),
        };
        let integers = |op: &Operator| match &op.literal {
            Some(Literal::Range(range)) => Some(within(range.low..=range.high)),
            _ => None,
        };
        let label = self.label(at, |op| integers(op).is_some_and(|it| it.count() > 0))?;
        let payload = self.stream.any(integers(self.expr.grammar().op(label.op))?)? as u64;
        Some(self.with(at, [Label { payload, ..label }]))
    }

    /// Puts `label` at `at`. `kept` gives the old subtree for a place and its sort, if there is
    /// one.
    fn assemble(
        &mut self,
        at: usize,
        label: Label,
        mut kept: impl FnMut(usize, SortId) -> Option<usize>,
    ) -> Option<Expr> {
        let mut labels = vec![label];
        for (place, &sort) in self.expr.grammar().op(label.op).args.iter().enumerate() {
            if let Some(root) = kept(place, sort) {
                labels.extend(self.expr.labels(self.structure.subtree(root)));
            } else {
                let tree = self.stock.tree(sort, 0, self.stream)?;
                labels.extend(tree.labels(0..tree.size()));
            }
            // Thousands of operands of thousands of nodes each would be a waste.
            if labels.len() > self.stock.max_size() {
                return None;
            }
        }
        Some(self.with(at, labels))
    }

    fn with(&self, at: usize, labels: impl IntoIterator<Item = Label>) -> Expr {
        self.expr.replaced(self.structure.subtree(at), labels)
    }

    fn node(&mut self, is_wanted: fn(&Operator) -> bool) -> Option<usize> {
        self.stream.any((0..self.expr.size()).filter(|&at| is_wanted(self.expr.operator_at(at))))
    }

    /// The sorts that a subtree at `at` may have.
    fn sorts_for(&self, at: usize) -> &'a [SortId] {
        match at {
            0 => self.roots,
            _ => std::slice::from_ref(&self.expr.operator_at(at).result),
        }
    }

    /// A label for `at`, by weight.
    fn label(&mut self, at: usize, is_wanted: impl Fn(&Operator) -> bool) -> Option<Label> {
        self.label_of(self.sorts_for(at), is_wanted)
    }

    fn label_of(
        &mut self,
        sorts: &[SortId],
        is_wanted: impl Fn(&Operator) -> bool,
    ) -> Option<Label> {
        let (grammar, space) = (self.expr.grammar(), self.space);
        let suitable = sorts.iter().flat_map(|&sort| space.operators_of(sort));
        let wanted: Vec<OpId> = suitable.filter(|&op| is_wanted(grammar.op(op))).collect();
        let place = self.stream.weighted(wanted.iter().map(|&op| space.weight(op)))?;
        Some(draw_label(grammar, wanted[place], self.stream))
    }
}

/// A subtree to splice, seldom a leaf: other mutations deal in those. Both sides are chosen alike,
/// or inputs would swell with each crossover, and slow the target down.
fn cut(expr: &Expr, suits: impl Fn(SortId) -> bool, stream: &mut Stream) -> Option<usize> {
    let suitable = (0..expr.size()).filter(|&at| suits(expr.sort_at(at)));
    let inner = suitable.clone().filter(|&at| expr.operator_at(at).arity() > 0);
    let preferred = (stream.below(4) > 0).then(|| stream.any(inner)).flatten();
    preferred.or_else(|| stream.any(suitable))
}

fn nudged(range: &IntegerRange, payload: u64, stream: &mut Stream) -> Option<u64> {
    let old = range.integer(payload);
    let boundary = |rank: usize| range.integer(range.boundaries[rank]);
    let new = match stream.below(8) {
        0 => old + 1,
        1 => old - 1,
        2 => old + i128::from(stream.below(33)) - 16,
        3 => old ^ 1 << stream.below(((range.high - range.low).max(1).ilog2() + 1).into()),
        4 => -old,
        5 => old / 2,
        // The boundaries nearest to zero come first.
        6 => boundary(stream.index(range.boundaries.len().min(4))),
        _ => boundary(stream.index(range.boundaries.len())),
    };
    (range.low..=range.high).contains(&new).then_some(new as u64)
}
