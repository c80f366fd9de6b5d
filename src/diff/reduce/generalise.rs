//! Tests which leaves of a minimal expression can be anything: from `0 % 0` to `_ % 0`.
//!
//! The pattern gets only what probes have shown, as one that is too wide would hide other faults.

use super::diagnosis::{Node, Role};
use super::job::Reducer;
use super::pattern::{Feature, Matcher};
use super::probe::{Change, Probe};
use crate::expr::Expr;
use crate::grammar::Literal;

/// Probes that fill all the holes at once.
const JOINT_PROBES: usize = 6;

impl Reducer<'_> {
    /// `nodes` has one for each of `expr`, the reproducer.
    pub async fn find_holes(&self, expr: &Expr, nodes: &mut [Node]) {
        let plan = |at: usize| {
            let fillers = self.tools.fillers.of_sort(expr.sort_at(at)).iter().cloned();
            self.plan(at, Change::Filler, fillers).take(self.probes_each())
        };
        let leaves = (0..expr.size()).filter(|&at| expr.operator_at(at).arity() == 0);
        let probes = self.run_probes(leaves.flat_map(plan).collect()).await;
        let mut holes = Vec::new();
        for probes in probes.chunk_by(|left, right| left.at == right.at) {
            let others = self.tools.fillers.of_sort(expr.sort_at(probes[0].at)).len() - 1;
            let enough = others.min(self.probes_each()).clamp(1, 2);
            holes.extend(
                widen(expr, probes, enough, &mut nodes[probes[0].at]).map(|hole| (probes, hole)),
            );
        }

        // `0 * 0` may need one zero, on either side.
        let fill = |turn: usize| {
            holes.iter().rev().zip(turn..).try_fold(
                expr.clone(),
                |filled, ((probes, _), choice)| {
                    let hit = probes.iter().filter(|probe| probe.shows).cycle().nth(choice)?;
                    Some(filled.replaced(hit.at..hit.at + 1, hit.filler.clone()))
                },
            )
        };
        let turns = (0..self.probes_each().min(JOINT_PROBES)).filter(|_| holes.len() > 1);
        let joint = turns.filter_map(fill).filter(|it| self.is_telling(it)).collect();
        let answers = self.ask(0, joint, false).await;
        let misses = answers.iter().flatten().filter(|it| self.evidence(it) == Some(false)).count();
        holes.truncate(if 2 * misses > answers.len() { 1 } else { usize::MAX });
        for (probes, hole) in holes {
            (nodes[probes[0].at].matcher, nodes[probes[0].at].role) = (hole, Role::Free);
        }
    }
}

/// Notes what else may stand at a leaf. Returns a hole if nearly anything may, by `enough` probes.
fn widen(expr: &Expr, probes: &[Probe], enough: usize, leaf: &mut Node) -> Option<Matcher> {
    let count = |counts: &dyn Fn(&Probe) -> bool| {
        [true, false]
            .map(|shows| probes.iter().filter(|it| it.shows == shows && counts(it)).count())
    };
    let own = expr.label(probes[0].at).op;
    let [hits, misses] = count(&|_| true);
    let [tree_hits, tree_misses] = count(&|probe| probe.filler.len() > 1);
    let [own_hits, own_misses] = count(&|probe| probe.filler[0].op == own);
    leaf.alternatives = hits - tree_hits;
    let leaves = probes.iter().filter(|it| it.shows && it.filler.len() == 1);
    leaf.substitutes = leaves.map(|it| Feature::of_node(&it.expr, it.at)).collect();
    let is_range = matches!(expr.grammar().op(own).literal, Some(Literal::Range(_)));
    if is_range && own_hits >= 2 && own_misses == 0 {
        leaf.matcher = Matcher::Rooted(vec![own]);
    }
    // At the root, what else fails may be any number of other faults.
    let is_mostly_free = expr.size() > 1 && hits >= 2 * misses && tree_hits >= tree_misses;
    // An input has another value each time.
    let is_constant = |probe: &Probe| !expr.grammar().op(probe.filler[0].op).is_input();
    let missed = probes.iter().filter(|it| !it.shows && it.filler.len() == 1 && is_constant(it));
    (hits >= enough && (misses == 0 || is_mostly_free))
        .then(|| Matcher::AnyBut(missed.map(|probe| probe.filler[0]).collect()))
}
