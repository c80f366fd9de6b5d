//! Shrinks a tree while the targets disagree in the same way.
//!
//! It goes in two stages. The first keeps to the expression's own operators, and the second tries
//! simpler ones. Neither takes a candidate with the pattern of a known fault, so a rare fault does
//! not slip into a frequent one.

use std::collections::HashSet;

use super::job::Reducer;
use crate::expr::Expr;
use crate::grammar::OpId;
use crate::shrink::Pass;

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

/// The same, while statements are deleted for a quick target. Each hit then makes the rest
/// needless.
const DELETION_NODES: usize = 1 << 12;

impl Reducer<'_> {
    /// Shrinks one expression of the best reproducer.
    pub async fn shrink(&self, member: usize) {
        let search_rounds = if self.is_slow() { SLOW_SEARCH_ROUNDS } else { SEARCH_ROUNDS };
        // First, as a candidate must be defined for every list of input values that is left.
        self.descend(member, &[Pass::Setting], 0, |_| true).await;
        self.descend(member, &[Pass::Statements], 0, |_| true).await;
        self.descend(member, FIRST_STAGE, search_rounds, |_| true).await;

        let pruned = self.member(member);
        let knows_values =
            self.best().responses.expected.is_some() && !pruned.grammar().program_checks_itself();
        // From `0 / 0`, `0 * 0` is likely to be another fault.
        let own = operators(&pruned);
        let keeps_one = |other: &Expr| own.is_empty() || !own.is_disjoint(&operators(other));
        self.descend(member, if knows_values { Pass::ALL } else { SECOND_STAGE }, 0, keeps_one)
            .await;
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
            let is_deleting = passes == [Pass::Statements] && !self.is_slow();
            let nodes = if is_deleting { DELETION_NODES } else { QUERY_NODES };
            let width = width.min(nodes / shrinking.best().size());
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

fn operators(expr: &Expr) -> HashSet<OpId> {
    expr.nodes()
        .map(|node| node.operator())
        .filter(|op| op.arity() > 0)
        .map(|op| op.entry_id)
        .collect()
}
