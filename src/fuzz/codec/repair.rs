//! Makes a decoded tree defined, by changing only its undefined nodes.
//!
//! The generator's relabelling draws at random and also improves nodes that are defined. A decoder
//! may do neither. From the leaves up, an undefined node becomes the first of these that exists:
//! a defined operator of its signature, a defined operand of its sort, a leaf of its sort. With
//! none, its parent is undefined in turn. The tree never gets larger or deeper.
//!
//! A program is repaired by its interpreter, whose draws always start from one seed.

use super::reader::Reader;
use crate::eval::{Outcome, excused_operand, leaf_value, subtree_outcome};
use crate::expr::{Expr, Label, Structure};
use crate::grammar::OpId;
use crate::options::Defined;
use crate::random::{Purpose, Stream};

/// What becomes of a node.
#[derive(Clone, Copy)]
enum Fate {
    /// It has this label, and each operand has its own fate.
    Labelled(Label),
    /// It gives way to its one operand that is not dropped.
    Bypassed,
    /// Its subtree gives way to this leaf.
    Pruned(Label),
    /// Its subtree goes.
    Dropped,
    /// Its subtree is never evaluated, and stays as it is.
    Untouched,
}

/// `expr` itself if it is defined, and its statements are well placed. `None` if it cannot be made
/// so.
#[inline]
pub(super) fn repaired(expr: Expr, reader: &Reader, defined: Defined) -> Option<Expr> {
    let expr = match &reader.placement {
        Some(placement) => placement.mended(expr, reader.max_size, reader.max_depth)?,
        None => expr,
    };
    if expr.is_defined(defined) {
        return Some(expr);
    } else if let Some(definer) = &reader.program_definer {
        // Text may have an entry that is turned off, and so has no peers.
        if expr.ops.iter().any(|&op| reader.space.weight(op) == 0.0) {
            return None;
        }
        let (mut program, stream) = (expr, &mut Stream::new(0, Purpose::Mutation, None));
        let is_repaired =
            definer.repair_program(&mut program, |_| false, stream, &mut Default::default());
        return is_repaired.then_some(program);
    }
    let mut repair = Repair {
        reader,
        defined,
        structure: Structure::new(&expr),
        fates: expr.labels(0..expr.size()).map(Fate::Labelled).collect(),
        values: vec![None; expr.size()],
        expr: &expr,
    };
    for at in (0..expr.size()).rev() {
        repair.values[at] =
            repair.relabel(at).or_else(|| repair.bypass(at)).or_else(|| repair.prune(at));
    }
    // An operand that is left alone may have a part that is written twice, and so is evaluated.
    repair.values[0].map(|_| repair.result()).filter(|result| result.is_defined(defined))
}

struct Repair<'a> {
    reader: &'a Reader,
    defined: Defined,
    expr: &'a Expr,
    structure: Structure,
    fates: Vec<Fate>,
    /// Of each repaired subtree; `None` if it is still undefined.
    values: Vec<Option<i128>>,
}

impl Repair<'_> {
    /// Keeps the operator if it is defined.
    fn relabel(&mut self, at: usize) -> Option<i128> {
        let (grammar, tags) = (self.expr.grammar(), &self.reader.encoder.tags);
        let (label, own) = (self.expr.label(at), self.expr.operator_at(at));
        let (op, (value, skipped)) =
            self.outcome(at, label.op).map(|outcome| (label.op, outcome)).or_else(|| {
                let peers =
                    self.reader.operators(own.result).filter(|&op| grammar.op(op).args == own.args);
                let defined = peers.filter_map(|op| Some((op, self.outcome(at, op)?)));
                defined.max_by_key(|&(op, _)| tags.affinity(op, tags.tag(label.op)))
            })?;
        self.fates[at] = Fate::Labelled(Label { op, ..label });
        if let Some(operand) = skipped.and_then(|place| self.structure.operands(at).nth(place)) {
            self.fates[operand] = Fate::Untouched;
        }
        Some(value)
    }

    /// The value with `op` at `at` if that is defined, and which operand may stay undefined.
    fn outcome(&self, at: usize, op: OpId) -> Option<(i128, Option<usize>)> {
        let op = self.expr.grammar().op(op);
        let mut operands = [Outcome { value: 0, defined: true }; 3];
        for (place, operand) in (0..operands.len()).zip(self.structure.operands(at)) {
            let value = self.values[operand];
            operands[place] = Outcome { value: value.unwrap_or(0), defined: value.is_some() };
        }
        let outcome = subtree_outcome(op, self.expr.label(at).payload, &operands, self.defined)?;
        outcome
            .defined
            .then(|| (outcome.value, excused_operand(op, operands[0].value, self.defined)))
    }

    fn bypass(&mut self, at: usize) -> Option<i128> {
        let kept = self.structure.operands(at).find(|&operand| {
            self.expr.sort_at(operand) == self.expr.sort_at(at) && self.values[operand].is_some()
        })?;
        self.fates[at] = Fate::Bypassed;
        for operand in self.structure.operands(at).filter(|&operand| operand != kept) {
            self.fates[operand] = Fate::Dropped;
        }
        self.values[kept]
    }

    fn prune(&mut self, at: usize) -> Option<i128> {
        let leaf = self.reader.smallest.labels(self.expr.sort_at(at), 1).next()?;
        self.fates[at] = Fate::Pruned(leaf);
        leaf_value(self.expr.grammar().op(leaf.op), leaf.payload)
    }

    fn result(&self) -> Expr {
        let mut result = Expr::empty(self.expr.grammar());
        let mut at = 0;
        while let Some(&fate) = self.fates.get(at) {
            let subtree = self.structure.subtree(at);
            at = if matches!(fate, Fate::Labelled(_) | Fate::Bypassed) {
                at + 1
            } else {
                subtree.end
            };
            match fate {
                Fate::Labelled(label) | Fate::Pruned(label) => result.push(label),
                Fate::Untouched => self.expr.labels(subtree).for_each(|label| result.push(label)),
                Fate::Bypassed | Fate::Dropped => {}
            }
        }
        result
    }
}
