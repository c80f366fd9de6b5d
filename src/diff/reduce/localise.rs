//! Tests which nodes of a minimal expression its fault needs, and which are only a way to show it.
//!
//! Say that `%` is wrong for negative operands, and that the reproducer is `print((0 - 1) % 2)`:
//!
//! | node | a probe that still fails | its [`Role`] |
//! | --- | --- | --- |
//! | `print` | `x = (0 - 1) % 2` | a context, as others can take its operand |
//! | `%` | none, but for `/` perhaps | needed |
//! | `0 - 1` | `print(((0 - 1) + 0) % 2)` | a value, as it can be hidden in another operator |
//! | `2` | `print((0 - 1) % y)` | free |
//!
//! So the fault needs the entry `%`.

use std::collections::{BTreeSet, HashSet};
use std::iter;

use super::diagnosis::{Node, Role};
use super::job::Reducer;
use super::pattern::Feature;
use super::probe::{Change, Probe};
use crate::expr::{Expr, Label, Structure};
use crate::grammar::{Literal, OpId, Operator};

/// Most of these probes do not show the fault, so there is time for more than of fillers.
const MORE_PROBES: usize = 3;

/// An operator is a context if half of its peers will do, or this many. A few may each have a fault
/// of their own with the same operands.
const MANY_PEERS: usize = 6;

impl Reducer<'_> {
    /// Returns [variants](super::diagnosis::Diagnosis::variants) of the reproducer.
    pub async fn find_roles(&self, expr: &Expr, nodes: &mut [Node]) -> Vec<Expr> {
        let open = (0..expr.size()).filter(|&at| nodes[at].role == Role::Needed);
        let plans = open.flat_map(|at| self.plan_changes(expr, nodes, at)).collect();
        let (mut probes, mut variants) = (self.run_probes(plans).await, Vec::new());
        let is_stand_in = |probe: &Probe| {
            probe.is_same
                && (probe.change == Change::Fold || probe.change == Change::Peer && probe.at > 0)
        };
        for probe in probes.iter_mut().filter(|probe| is_stand_in(probe)) {
            // The other operands may hide a difference, as in `0 % 0` and `0 % (3 + 4)`.
            let own = expr.part(probe.at..expr.subtree_end(probe.at));
            let parts = [own, expr.with_labels(probe.filler.clone())].into_iter();
            let answers = self.ask(0, parts.filter(|it| self.can_run(it)).collect(), false).await;
            let lines = answers.iter().flatten().map(|answer| self.answers(&answer.responses));
            probe.is_same = BTreeSet::from_iter(lines).len() < 2;
        }

        // A grammar that marks its scaffolding has said which statements are only a context.
        let has_scaffolding = expr.grammar().operators().iter().any(Operator::is_scaffolding);
        let statement_peers = if has_scaffolding { usize::MAX } else { 1 };
        // From the root down, as a role depends on that of the parent.
        for at in 0..expr.size() {
            let own = |change| probes.iter().filter(move |it| it.at == at && it.change == change);
            let is_leaf = |at: &usize| expr.operator_at(*at).arity() == 0;
            let leaves = (at..expr.subtree_end(at)).filter(is_leaf);
            let mut are_free = leaves.map(|leaf| nodes[leaf].role == Role::Free);
            let has_equal_leaf = !is_leaf(&at) && own(Change::Fold).any(|probe| probe.is_same);
            let is_value = match nodes[at].parent.map(|parent| nodes[parent].role) {
                Some(Role::Value) => true,
                // With any operands, a subtree has no one value, and matches a leaf's by chance.
                Some(Role::Needed) if has_equal_leaf && !are_free.clone().all(|it| it) => true,
                // An operand that is at fault itself can be wrapped too.
                Some(Role::Needed) => {
                    own(Change::Wrapper).any(|probe| probe.is_same)
                        && (is_leaf(&at)
                            || nodes[at].is_sound
                            || own(Change::Fold).any(|it| it.shows))
                }
                _ => has_equal_leaf && !are_free.any(|it| it),
            };
            let entry = |probe: &Probe| Feature::of_node(&probe.expr, at);
            let tried = BTreeSet::from_iter(own(Change::Peer).map(entry)).len();
            let peers = BTreeSet::from_iter(own(Change::Peer).filter(|it| it.shows).map(entry));
            let enough_peers = match expr.operator_at(at).is_statement() {
                true => statement_peers,
                false => tried.div_ceil(2).clamp(2, MANY_PEERS),
            };
            if is_value || nodes[at].role == Role::Free {
                nodes[at].role = nodes[at].role.min(Role::Value);
                let stand_ins = probes.iter().filter(|probe| probe.at == at && is_stand_in(probe));
                variants.extend(stand_ins.map(|probe| probe.expr.clone()));
                variants.extend(self.tools.shrinker.with_equal_leaves(expr, at));
            } else if peers.len() >= enough_peers {
                nodes[at].role = Role::Context;
            }
            nodes[at].substitutes.extend(peers);
        }
        // Among three operators, one may differ in what is taken for one fault.
        if expr.nodes().filter(|node| node.operator().arity() > 0).count() > 2 {
            let siblings = probes.iter().filter(|probe| probe.shows && self.is_sibling(probe));
            variants.extend(siblings.map(|probe| probe.expr.clone()));
        }
        variants
    }

    /// A leaf may bring a fault of its parent's alone. So it counts only if it makes a known fault
    /// of several operators.
    fn is_sibling(&self, probe: &Probe) -> bool {
        let is_operator = |label: &Label| probe.expr.grammar().arity(label.op) > 0;
        let known = self.known().exact();
        let found = || known.find(&self.signature, &probe.expr);
        probe.change == Change::Peer
            || probe.change == Change::Fold
                && found().is_some_and(|it| it.pattern.labels().filter(is_operator).count() > 1)
    }

    fn plan_changes(&self, expr: &Expr, nodes: &[Node], at: usize) -> Vec<Probe> {
        let (fillers, grammar, op) = (self.tools.fillers, expr.grammar(), expr.operator_at(at));
        let subtree = |at: usize| Vec::from_iter(expr.labels(at..expr.subtree_end(at)));
        let (mut peers, mut wrappers, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
        if op.arity() > 0 || op.is_statement() {
            let structure = Structure::new(expr);
            let kept = structure.operands(at).filter(|&operand| nodes[operand].role != Role::Free);
            // First those that leave each operand in its place.
            let operands = || expr.labels(at + 1..expr.subtree_end(at));
            let in_place = fillers.peers(expr, at).filter(|_| op.arity() > 1);
            peers.extend(in_place.map(|peer| iter::once(peer).chain(operands()).collect()));
            peers.extend(fillers.applied(&Vec::from_iter(kept.map(subtree)), op.result));
            let mut seen = HashSet::new();
            // A further statement could bring a fault of its own.
            let statements =
                |tree: &[Label]| tree.iter().filter(|it| grammar.op(it.op).is_statement()).count();
            peers.retain(|it: &Vec<Label>| {
                grammar.op(it[0].op).entry_id != op.entry_id
                    && statements(it) <= statements(&subtree(at))
                    && seen.insert(it.clone())
            });
        }
        if !op.is_statement() && at > 0 {
            // A wrapper with one of the reproducer's entries could be at fault in its place.
            let entries: BTreeSet<OpId> =
                expr.nodes().map(|node| node.operator().entry_id).collect();
            wrappers = fillers.applied(&[subtree(at)], op.result);
            wrappers.retain(|wrapper| !entries.contains(&grammar.op(wrapper[0].op).entry_id));
        }
        // In a program, a leaf may be a variable, and so have a computed value too.
        let may_vary = grammar.has_statements() && !matches!(op.literal, Some(Literal::Range(_)));
        if !op.is_statement() && (op.arity() > 0 || may_vary) {
            let known = self.known();
            let patterns = known.iter().map(|it| &*it.pattern).chain(self.tools.ignored.patterns());
            let named: BTreeSet<Label> = patterns.flat_map(|pattern| pattern.labels()).collect();
            let fits = |leaf: &Label| {
                grammar.arity(leaf.op) == 0 && grammar.op(leaf.op).result == op.result
            };
            leaves.extend(named.into_iter().filter(fits).map(|leaf| vec![leaf]));
        }
        let changes = [(Change::Peer, peers), (Change::Wrapper, wrappers), (Change::Fold, leaves)];
        let most = self.probes_each().saturating_mul(MORE_PROBES);
        changes
            .into_iter()
            .flat_map(|(change, trees)| self.plan(at, change, trees).take(most))
            .collect()
    }
}
