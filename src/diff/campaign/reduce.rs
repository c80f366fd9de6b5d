//! Shrinks the trees of a program while the targets disagree in the same way.
//!
//! It goes in two stages. The first keeps to the expression's own operators. The second tries
//! others, to bring the forms of one fault together, but must not slip from a rare fault into a
//! frequent one; see [`Core::survives_in`].

use std::collections::HashSet;

use super::narrow::Sweep;
use super::runner::{Patience, Runner};
use super::verdict::{Hearing, Signature};
use crate::diff::DiffError;
use crate::expr::{Expr, Label};
use crate::shrink::{Pass, Shrinker};

const FIRST_STAGE: &[Pass] = &[Pass::Prune, Pass::PlainLeaf];

/// It lacks [`Pass::AnyLeaf`], as a fault on `"-2"` and a fault on `""` are two faults. Where values
/// are known, leaves are only integers, and one variable is as good as another.
const SECOND_STAGE: &[Pass] = &[Pass::Operator, Pass::Fold, Pass::Prune, Pass::PlainLeaf];

/// Candidates in a batch after one that had a hit. It doubles after one that had none.
const FIRST_WIDTH: usize = 64;

/// How candidates are put to the targets.
#[derive(Clone, Copy)]
pub(super) enum Method {
    /// Up to this many in a program. Only for a fault of one expression.
    Batched(usize),
    Singly(Patience),
    /// Not at all.
    Keep,
}

pub(super) struct Reducer<'a, 'b> {
    pub runner: &'a mut Runner<'b>,
    pub shrinker: &'a Shrinker,
    pub signature: &'a Signature,
    pub method: Method,
    /// The responses to the last candidate that was accepted singly.
    pub last_hit: Option<Hearing>,
}

impl Reducer<'_, '_> {
    pub fn reduce(&mut self, exprs: &[Expr]) -> Result<Vec<Expr>, DiffError> {
        let (mut exprs, shrinker) = (exprs.to_vec(), self.shrinker);
        let second_stage = if self.runner.knows_values { Pass::ALL } else { SECOND_STAGE };
        for member in 0..exprs.len() {
            let mut next = self.shrink(&exprs, member, FIRST_STAGE, |_| true)?;
            // Each new form has a core of its own, which may allow a further step.
            loop {
                exprs[member] = next;
                let core = Core::of(&exprs[member], shrinker);
                let keeps_core = |other: &Expr| core.survives_in(&Core::of(other, shrinker));
                next = self.shrink(&exprs, member, second_stage, keeps_core)?;
                if next == exprs[member] {
                    break;
                }
            }
        }
        Ok(exprs)
    }

    fn shrink(
        &mut self,
        exprs: &[Expr],
        member: usize,
        passes: &'static [Pass],
        is_eligible: impl Fn(&Expr) -> bool,
    ) -> Result<Expr, DiffError> {
        let mut shrinking = self.shrinker.start_passes(&exprs[member], passes);
        let widest = if let Method::Batched(widest) = self.method { widest } else { 1 };
        let mut width = FIRST_WIDTH;
        while let Some(offered) = shrinking.candidates(width.min(widest)) {
            let eligible = offered.iter().cloned().enumerate().filter(|(_, it)| is_eligible(it));
            let (positions, candidates): (Vec<usize>, Vec<Expr>) = eligible.unzip();
            let first = match self.method {
                Method::Keep => break,
                _ if candidates.is_empty() => None,
                Method::Batched(_) => self.first_at_fault(&candidates)?,
                Method::Singly(patience) => {
                    let program = [&exprs[..member], &candidates, &exprs[member + 1..]].concat();
                    let hearing = self.runner.hear(&program, patience)?;
                    self.is_same_fault(&hearing).then(|| self.last_hit = Some(hearing)).map(|()| 0)
                }
            };
            width = if first.is_some() { FIRST_WIDTH } else { width.saturating_mul(2) };
            if let Some(first) = first {
                shrinking.accept(positions[first]);
            }
        }
        Ok(shrinking.best().clone())
    }

    fn first_at_fault(&mut self, candidates: &[Expr]) -> Result<Option<usize>, DiffError> {
        let widths = self.runner.targets.iter().map(|_| candidates.len());
        let mut sweep = Sweep::new(self.runner.batch(candidates)?, widths);
        while let Some(row) = sweep.next(self.runner)? {
            if self.is_same_fault(&row.hearing) {
                return Ok(Some(row.position));
            }
        }
        Ok(None)
    }

    fn is_same_fault(&self, hearing: &Hearing) -> bool {
        self.runner.rules.shows(self.signature, hearing)
    }
}

/// What the first stage could not take away, and so is likely part of the cause.
struct Core<'a> {
    size: usize,
    operators: HashSet<&'a str>,
    /// Without the plain ones.
    leaves: HashSet<Label>,
}

impl<'a> Core<'a> {
    fn of(expr: &'a Expr, shrinker: &Shrinker) -> Self {
        let operators = expr.nodes().map(|node| node.operator()).filter(|op| op.arity() > 0);
        let is_telling =
            |&it: &Label| expr.grammar().op(it.op).arity() == 0 && !shrinker.is_plain(it);
        Self {
            size: expr.size(),
            operators: operators.map(|op| op.entry()).collect(),
            leaves: expr.labels(0..expr.size()).filter(is_telling).collect(),
        }
    }

    /// | from           | to             |                                          |
    /// | -------------- | -------------- | ---------------------------------------- |
    /// | `"-2" * 0`     | `+"-2"`        | yes, the leaf stays                      |
    /// | `0 && 0 / 0`   | `0 && 0 % 0`   | yes, an operator stays, and so the shape |
    /// | `+("-" + 2)`   | `+"-2"`        | yes, no operator is new                  |
    /// | `0 / 0`        | `0 * 0`        | no, nothing stays                        |
    /// | `0?0?0:0:0`    | `0?t=0:0`      | no, a new operator and a new shape       |
    fn survives_in(&self, other: &Core<'_>) -> bool {
        let kept = other.operators.iter().filter(|op| self.operators.contains(*op)).count();
        !self.leaves.is_disjoint(&other.leaves)
            || kept > 0 && (other.size == self.size || kept == other.operators.len())
    }
}
