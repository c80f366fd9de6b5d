//! Leaves, small trees and operators to put in place of others.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::slice;
use std::sync::OnceLock;

use crate::expr::{Expr, Label, Structure};
use crate::grammar::{OpId, Operator, SortId};
use crate::{Generator, Shrinker};

/// For each sort.
const LISTED_LEAVES: usize = 40;
const DRAWN_LEAVES: usize = 16;
const TREES: usize = 8;

const LARGEST_TREE: usize = 5;

/// The simplest two leaves are most often 0 and 1, with which many operators change nothing.
const PLAIN_TURNS: usize = 2;

/// Nodes of generated expressions to take fillers from.
const HARVESTED_NODES: usize = 20_000;

/// A leaf or a small tree, in prefix order.
type Filler = Vec<Label>;

pub(in crate::diff) struct Fillers<'a> {
    shrinker: &'a Shrinker,
    generator: &'a Generator,
    /// Made on first use, as a clean run needs none.
    by_sort: OnceLock<Vec<Vec<Filler>>>,
}

impl<'a> Fillers<'a> {
    pub fn new(shrinker: &'a Shrinker, generator: &'a Generator) -> Self {
        Self { shrinker, generator, by_sort: OnceLock::new() }
    }

    /// Trees and leaves by turns, so that the first few are already unlike each other.
    pub fn of_sort(&self, sort: SortId) -> &[Filler] {
        &self.by_sort.get_or_init(|| self.harvest())[usize::from(sort)]
    }

    pub fn leaves(&self, sort: SortId) -> impl Iterator<Item = Label> {
        self.of_sort(sort).iter().filter(|filler| filler.len() == 1).map(|filler| filler[0])
    }

    /// The other operators that fit the node `at`, commonest first.
    pub fn peers(&self, expr: &Expr, at: usize) -> impl Iterator<Item = Label> + use<> {
        let (space, own) = (self.shrinker.space(), expr.operator_at(at));
        let fitting =
            space.operators().filter(|(_, op)| op.args == own.args && op.result == own.result);
        let mut peers: Vec<OpId> =
            fitting.map(|(id, _)| id).filter(|&id| id != expr.label(at).op).collect();
        // Weights are positive, so their bits sort as they do.
        peers.sort_by_key(|&id| Reverse(space.weight(id).to_bits()));
        peers.into_iter().map(|op| Label { op, payload: 0 })
    }

    /// Each entry with this result, applied to as many of `operands` as it takes, and at least one
    /// if there is any. The commonest come first, and then again with other plain leaves beside
    /// them.
    pub fn applied(&self, operands: &[Filler], result: SortId) -> Vec<Filler> {
        let space = self.shrinker.space();
        let sorts = Vec::from_iter(operands.iter().map(|it| space.grammar().op(it[0].op).result));
        let shared = |op: &Operator| op.args.iter().filter(|arg| sorts.contains(arg)).count();
        let fits = |op: &Operator| {
            op.result == result
                && (op.arity() > 0 || op.is_statement())
                && !op.is_sequence()
                && (shared(op) > 0 || sorts.is_empty())
        };
        let mut ops = Vec::from_iter(space.operators().filter(|(_, op)| fits(op)));
        // Of an entry's rows, the one whose operands have the most of those sorts.
        ops.sort_by_key(|(_, op)| (op.entry_id, Reverse(shared(op)), op.arity()));
        ops.dedup_by_key(|(_, op)| op.entry_id);
        ops.sort_by_key(|&(id, _)| Reverse(space.weight(id).to_bits()));
        let turns = (0..PLAIN_TURNS).flat_map(|turn| ops.iter().map(move |&(op, _)| (op, turn)));
        let mut seen = HashSet::new();
        let trees =
            turns.filter_map(|(op, turn)| self.completed(Label { op, payload: 0 }, operands, turn));
        trees.filter(|tree| seen.insert(tree.clone())).collect()
    }

    /// `root` with each of `operands` in the first place of its sort. The other places get a plain
    /// leaf, which `turn` chooses, or else a small tree.
    pub fn completed(&self, root: Label, operands: &[Filler], turn: usize) -> Option<Filler> {
        let (grammar, mut tree) = (self.generator.grammar(), vec![root]);
        let mut operands = Vec::from_iter(operands);
        for &sort in &grammar.op(root.op).args {
            let given = operands.iter().position(|it| grammar.op(it[0].op).result == sort);
            let leaves =
                self.shrinker.leaves_of(sort).filter(|it| !grammar.op(it.op).is_statement());
            let leaf = leaves.take(turn + 1).last().map(|leaf| vec![leaf]);
            let small = || {
                self.of_sort(sort)
                    .iter()
                    .filter(|it| it.len() > 1)
                    .min_by_key(|it| it.len())
                    .cloned()
            };
            tree.extend(given.map(|it| operands.remove(it).clone()).or(leaf).or_else(small)?);
        }
        Some(tree)
    }

    /// `tree` alone, and then as an operand and as an operand's operand, where those may be a root.
    pub fn in_contexts(&self, tree: Filler) -> impl Iterator<Item = Filler> {
        let roots = self.shrinker.space().roots();
        let at_root = move |tree: Filler| {
            roots.iter().flat_map(move |&root| self.applied(slice::from_ref(&tree), root))
        };
        let (own, sorts) = (tree.clone(), (0..).take(self.generator.grammar().sorts().len()));
        let inner = sorts
            .filter_map(move |sort| self.applied(slice::from_ref(&own), sort).into_iter().next());
        std::iter::once(tree.clone()).chain(at_root(tree)).chain(inner.flat_map(at_root))
    }

    fn harvest(&self) -> Vec<Vec<Filler>> {
        let sorts = self.generator.grammar().sorts().len();
        let (mut leaves, mut trees) = (vec![Vec::new(); sorts], vec![Vec::new(); sorts]);
        let (mut generator, mut nodes_left, mut seen) =
            (self.generator.clone(), HARVESTED_NODES, HashSet::new());
        for index in 0.. {
            let Some(expr) = generator.get(index).ok().filter(|_| nodes_left > 0) else { break };
            let structure = Structure::new(expr);
            for at in (0..expr.size())
                .take(nodes_left)
                .filter(|&at| structure.subtree(at).len() <= LARGEST_TREE)
            {
                let filler: Vec<Label> = expr.labels(structure.subtree(at)).collect();
                let sort = usize::from(expr.sort_at(at));
                let (found, most) = match filler.len() {
                    1 => (&mut leaves[sort], DRAWN_LEAVES),
                    _ => (&mut trees[sort], TREES),
                };
                if found.len() < most && seen.insert(filler.clone()) {
                    found.push(filler);
                }
            }
            nodes_left = nodes_left.saturating_sub(expr.size());
        }

        let by_turns = |(sort, (leaves, trees)): (SortId, (Vec<Filler>, Vec<Filler>))| {
            let listed = self.shrinker.leaves_of(sort).take(LISTED_LEAVES).map(|leaf| vec![leaf]);
            let listed: Vec<Filler> = listed.filter(|leaf| !leaves.contains(leaf)).collect();
            let turns = (0..DRAWN_LEAVES).flat_map(|turn| [leaves.get(turn), trees.get(turn)]);
            turns.flatten().cloned().chain(listed).collect()
        };
        (0..).zip(leaves.into_iter().zip(trees)).map(by_turns).collect()
    }
}
