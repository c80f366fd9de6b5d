//! Leaves, small trees and operators to put in place of others.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::OnceLock;

use crate::expr::{Expr, Label, Structure};
use crate::grammar::{OpId, SortId};
use crate::{Generator, Shrinker};

/// For each sort.
const LISTED_LEAVES: usize = 40;
const DRAWN_LEAVES: usize = 16;
const TREES: usize = 8;

const LARGEST_TREE: usize = 5;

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
