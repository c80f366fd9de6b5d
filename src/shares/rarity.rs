//! Why an entry is rare.
//!
//! A tree's odds are the product of its weights, so an entry competes through all that it brings
//! along. Say the operators that give `int` weigh 50 in all, and the one that gives `byte`
//! weighs 1. Each further `byte` operator in a tree takes the place of an `int` one, and makes the
//! tree about 50 times less likely. So a `byte` subtree is nearly always a leaf, and its operator
//! is rare though its weight is as high as any other's.

use std::collections::BTreeSet;

use super::survey::{SAMPLE, Survey};
use super::tally::{SampleSize, Tally};
use crate::generator::Generator;
use crate::grammar::{Operator, SortId, Space};
use crate::limits;
use crate::options::{Defined, Options};

/// An entry is rare below this share of the nodes, if it is also below a tenth of an even share.
const RARE: f64 = 0.0005;

/// A sort is scarce below this part of an even share.
const SCARCE: f64 = 0.25;

/// Up to this size, an entry that was never seen is tried with the highest weight.
const LARGEST_PROBED: usize = 200;
const PROBE: SampleSize = SampleSize { expressions: 2000, nodes: u64::MAX };

/// An entry that a [`Survey`] saw seldom or never, though its weight is above 0.
#[derive(Clone, Debug, PartialEq)]
pub struct RareEntry {
    name: String,
    nodes: u64,
    cause: Rarity,
}

impl RareEntry {
    /// Its key in `[operators]` or `[statements]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of its nodes in the survey.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The main cause.
    pub fn cause(&self) -> &Rarity {
        &self.cause
    }
}

/// Why an entry is rare. In totals of weights, each row of `over` and each arity counts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rarity {
    /// No root sort leads to it, or the sort of an operand has no expression.
    Unreachable,
    /// No tree of the asked sizes, profile and depth holds it.
    NoRoom,
    /// It is drawn, but then replaced to keep the expression defined and its faults visible.
    #[non_exhaustive]
    Relabelled {
        /// Its share of the nodes before that.
        drawn_share: f64,
    },
    /// It gives or takes a sort that few nodes have.
    #[non_exhaustive]
    ScarceSort {
        /// That sort.
        sort: String,
        /// Its share of the nodes.
        share: f64,
        /// The total weight of the operators that give it.
        weight: f64,
        /// The sort that most nodes have.
        rival: String,
        /// The total weight of the operators that give that.
        rival_weight: f64,
        /// The entries that take the scarce sort and give another.
        ways_in: Vec<String>,
    },
    /// Trees that have enough nodes for its operands, and spend them so, are few.
    #[non_exhaustive]
    ManyOperands {
        /// Its least arity.
        arity: usize,
    },
    /// Its weight is small beside the others'.
    #[non_exhaustive]
    Outweighed {
        /// Its total weight.
        weight: f64,
        /// That of all entries.
        total: f64,
    },
}

impl Survey {
    /// The entries with under 0.05% of the nodes, and under a tenth of an even share.
    ///
    /// The rarest come first, and those that cannot occur last. Finding a cause may take a further
    /// sample, which is drawn only when the iterator gets there.
    pub fn rare_entries(&self) -> impl ExactSizeIterator<Item = RareEntry> {
        let (grammar, space) = (self.generator.grammar(), self.generator.space());
        let asked_weights = self.options.weights_in(grammar).unwrap_or_default();
        let turned_on = grammar.operators().iter().zip(asked_weights).filter(|&(_, it)| it > 0.0);
        let turned_on: BTreeSet<&str> = turned_on.map(|(op, _)| op.entry()).collect();
        let possible: BTreeSet<&str> = space.operators().map(|(_, op)| op.entry()).collect();

        let bound = RARE.min(0.1 / possible.len() as f64) * self.nodes() as f64;
        let mut rare: Vec<(&str, u64)> = self.entries().collect();
        rare.retain(|&(name, nodes)| (nodes as f64) < bound && turned_on.contains(name));
        rare.sort_by_key(|&(name, nodes)| (!possible.contains(name), nodes));

        let is_relabelled = self.generator.defined() != Defined::Unchecked && !rare.is_empty();
        let drawn =
            is_relabelled.then(|| self.unrelabelled(self.options.clone(), SAMPLE)).flatten();
        let diagnosis = Diagnosis { survey: self, space, drawn, entries: possible.len() };
        rare.into_iter().map(move |(name, nodes)| RareEntry {
            name: name.to_owned(),
            nodes,
            cause: diagnosis.cause(name, nodes),
        })
    }

    /// A sample with the labels as they are drawn. `None` if that is past the limits.
    fn unrelabelled(&self, options: Options, size: SampleSize) -> Option<Tally> {
        let generator =
            Generator::new(self.generator.grammar(), &options.defined(Defined::Unchecked));
        Tally::new(&mut generator.ok()?, 0.., size, |_| ()).ok()
    }
}

struct Diagnosis<'a> {
    survey: &'a Survey,
    space: &'a Space,
    /// The sample before relabelling, if there is any.
    drawn: Option<Tally>,
    /// The number of entries that can occur.
    entries: usize,
}

impl Diagnosis<'_> {
    fn cause(&self, name: &str, nodes: u64) -> Rarity {
        let is_own = |op: &Operator| op.entry == name;
        let own: Vec<&Operator> = self.operators().filter(|op| is_own(op)).collect();
        let Some(arity) = own.iter().map(|op| op.arity()).min() else {
            return Rarity::Unreachable;
        };
        // The 10 keeps chance from passing for a cause.
        if let Some(drawn) = self.drawn.as_ref().filter(|it| it.count(is_own) >= 3 * nodes + 10) {
            return Rarity::Relabelled { drawn_share: drawn.share(is_own) };
        }
        if nodes == 0 && self.has_no_room(name) {
            return Rarity::NoRoom;
        }

        // Its weight and its sort are each set against an even share, and the lower is blamed.
        let (weight, total) = (self.weight(is_own), self.weight(|_| true));
        let weight_to_even = weight / total * self.entries as f64;
        match self.scarcest_sort(&own) {
            Some((sort, to_even)) if to_even < SCARCE.min(weight_to_even) => self.scarce(sort),
            _ if arity > 2 && weight_to_even >= 0.5 => Rarity::ManyOperands { arity },
            _ => Rarity::Outweighed { weight, total },
        }
    }

    fn has_no_room(&self, name: &str) -> bool {
        let survey = self.survey;
        let heaviest = survey.options.clone().swarm(false).weight(name, *limits::WEIGHTS.end());
        survey.generator.sizes().next_back() <= Some(LARGEST_PROBED)
            && survey
                .unrelabelled(heaviest, PROBE)
                .is_some_and(|it| it.count(|op| op.entry == name) == 0)
    }

    /// The sort that holds back even the best placed of `own`, and its share against an even one.
    fn scarcest_sort(&self, own: &[&Operator]) -> Option<(SortId, f64)> {
        let nodes = self.nodes_by_sort();
        let nodes_of = |sort: &SortId| nodes[usize::from(*sort)];
        let scarcest =
            |op: &&Operator| op.args.iter().copied().chain([op.result]).min_by_key(nodes_of);
        let sort = own.iter().filter_map(scarcest).max_by_key(nodes_of)?;
        let sorts: BTreeSet<SortId> = self.operators().map(|op| op.result).collect();
        Some((sort, nodes_of(&sort) as f64 / self.survey.nodes() as f64 * sorts.len() as f64))
    }

    fn scarce(&self, sort: SortId) -> Rarity {
        let commonest = (0..).zip(self.nodes_by_sort()).max_by_key(|&(_, nodes)| nodes);
        let rival = commonest.map_or(sort, |(rival, _)| rival);
        let leads_in = |op: &&Operator| op.result != sort && op.args.contains(&sort);
        let mut ways_in: Vec<String> =
            self.operators().filter(leads_in).map(|op| op.entry.clone()).collect();
        ways_in.dedup();
        let name = |sort: SortId| self.space.grammar().sort(sort).name.clone();
        Rarity::ScarceSort {
            sort: name(sort),
            share: self.survey.tally.share(|op| op.result == sort),
            weight: self.weight(|op| op.result == sort),
            rival: name(rival),
            rival_weight: self.weight(|op| op.result == rival),
            ways_in,
        }
    }

    fn nodes_by_sort(&self) -> Vec<u64> {
        let sorts = 0..self.space.grammar().sorts().len() as SortId;
        sorts.map(|sort| self.survey.tally.count(|op| op.result == sort)).collect()
    }

    fn operators(&self) -> impl Iterator<Item = &Operator> {
        self.space.operators().map(|(_, op)| op)
    }

    fn weight(&self, is_wanted: impl Fn(&Operator) -> bool) -> f64 {
        let wanted = self.space.operators().filter(|(_, op)| is_wanted(op));
        wanted.map(|(id, _)| self.space.weight(id)).sum()
    }
}
