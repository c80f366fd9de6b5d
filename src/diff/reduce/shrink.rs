//! Shrinks a tree while the targets disagree in the same way.
//!
//! It goes in two stages. The first keeps to the expression's own operators. The second tries
//! others, to bring the reproducers of one fault together; see [`Core::survives_in`]. Neither takes
//! a candidate with the pattern of a known fault, so a rare fault does not slip into a frequent
//! one.

use std::collections::HashSet;

use super::job::Reducer;
use crate::expr::{Expr, Label};
use crate::shrink::{Pass, Shrinker};

const FIRST_STAGE: &[Pass] = &[Pass::Prune, Pass::PlainLeaf];

/// It lacks [`Pass::AnyLeaf`], as a fault on `"-2"` and a fault on `""` are two faults. Where
/// values are known, leaves are only integers, and one variable is as good as another.
const SECOND_STAGE: &[Pass] =
    &[Pass::Setting, Pass::Operator, Pass::Fold, Pass::Prune, Pass::PlainLeaf, Pass::Input];

/// Rounds in which one integer may fall by search, for quick targets and for slow ones.
const SEARCH_ROUNDS: u32 = 16;
const SLOW_SEARCH_ROUNDS: u32 = 4;

/// Candidates in a query whose first hit ends it. Finding that hit may take a bisection.
const MOST_COSTLY: usize = 256;

/// Nodes in the candidates of one query.
const QUERY_NODES: usize = 1 << 18;

impl Reducer<'_> {
    /// The first stage, for one expression of the best reproducer.
    pub async fn prune(&self, member: usize) {
        let search_rounds = if self.is_slow() { SLOW_SEARCH_ROUNDS } else { SEARCH_ROUNDS };
        // First, as a candidate must be defined for every list of input values that is left.
        self.descend(member, &[Pass::Setting], 0, |_| true).await;
        self.descend(member, FIRST_STAGE, search_rounds, |_| true).await;
    }

    /// The second stage.
    pub async fn normalise(&self, member: usize) {
        let shrinker = self.tools.shrinker;
        let knows_values = self.best().responses.expected.is_some()
            && !self.member(member).grammar().program_checks_itself();
        let second_stage = if knows_values { Pass::ALL } else { SECOND_STAGE };
        // Each new reproducer has a core of its own, which may allow a further step.
        loop {
            let reproducer = self.member(member);
            let core = Core::of(&reproducer, shrinker);
            let keeps_core = |other: &Expr| core.survives_in(&Core::of(other, shrinker));
            self.descend(member, second_stage, 0, keeps_core).await;
            if self.member(member) == reproducer {
                break;
            }
        }
    }

    async fn descend(
        &self,
        member: usize,
        passes: &'static [Pass],
        search_rounds: u32,
        is_eligible: impl Fn(&Expr) -> bool,
    ) {
        let mut shrinking =
            self.tools.shrinker.start_passes(&self.member(member), passes, search_rounds);
        let is_single = self.best().single().is_some();
        loop {
            let width = if self.hits_are_costly() { MOST_COSTLY } else { self.width() };
            let width = width.min(QUERY_NODES / shrinking.best().size());
            let Some(offered) = shrinking.candidates(width) else { break };
            let known = self.known();
            let is_new = |expr: &Expr| !is_single || known.find(&self.signature, expr).is_none();
            let eligible =
                offered.iter().enumerate().filter(|(_, it)| is_eligible(it) && is_new(it));
            let (positions, candidates): (Vec<usize>, Vec<Expr>) =
                eligible.map(|(position, it)| (position, it.clone())).unzip();

            let answers = self.ask(member, candidates, self.hits_are_costly()).await;
            let mut outcomes = vec![Some(false); offered.len()];
            let mut answer_at = vec![None; offered.len()];
            for (position, answer) in positions.into_iter().zip(answers) {
                outcomes[position] = answer.as_ref().map(|answer| self.shows(answer));
                answer_at[position] = answer;
            }
            if let Some(answer) =
                shrinking.accept_best(&outcomes).and_then(|it| answer_at[it].take())
            {
                let mut best = self.best_mut();
                (best.exprs[member], best.responses) =
                    (shrinking.best().clone(), answer.responses.clone());
            }
        }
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
            |&it: &Label| expr.grammar().op(it.op).is_constant() && !shrinker.is_plain(it);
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
