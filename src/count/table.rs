//! How many trees there are, by sort, amount and depth.
//!
//! These are the tables of the recursive method (Flajolet, Zimmermann and Van Cutsem). Filling one
//! takes `products * len^2 / 2` steps for each level of depth.

use std::ops::Range;

use num_bigint::BigUint;

use super::lanes::{self, LANES, Rows};
use super::measure::Measure;
use super::rules::Rules;
use crate::error::Error;
use crate::grammar::{OpId, Space};
use crate::limits;
use crate::options::{Extent, Request};
use crate::wide::Wide;

/// Below this amount, setting up lanes costs more than they save.
const LANES_FROM: usize = 32;

/// The most products that are worked out in lanes, which bounds the memory for those.
const MOST_IN_LANES: usize = 512;

/// What a cell holds: an exact number of trees, or their total weight.
pub(crate) trait Count: Clone + 'static {
    const ZERO: Self;
    fn one() -> Self;
    /// What the operators `ops` count for together.
    fn of_operators(space: &Space, ops: &[OpId]) -> Self;
    fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self;
    /// The steps of a product, and the bytes of a cell, on average if the largest has `bits` bits.
    fn costs(bits: f64) -> (f64, f64);

    /// The cells of up to [`LANES`] products, if there is a quicker way than one by one. `factors`
    /// has their left and right rows from amount 1, as far as earlier calls have copied them.
    fn in_lanes(
        _table: &Table<Self>,
        _products: Range<usize>,
        _layer_and_amount: (usize, usize),
        _factors: &mut [Rows; 2],
    ) -> Option<[Self; LANES]> {
        None
    }
}

impl Count for Wide {
    const ZERO: Self = Self::ZERO;

    fn one() -> Self {
        Self::ONE
    }

    fn of_operators(space: &Space, ops: &[OpId]) -> Self {
        Self::new(ops.iter().map(|&op| space.weight(op)).sum())
    }

    fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self {
        Self::sum_of_products(pairs.map(|(a, b)| (*a, *b)))
    }

    fn costs(_bits: f64) -> (f64, f64) {
        (1.0, 16.0)
    }

    fn in_lanes(
        table: &Table<Self>,
        products: Range<usize>,
        (layer, amount): (usize, usize),
        [lefts, rights]: &mut [Rows; 2],
    ) -> Option<[Self; LANES]> {
        let products = &table.rules.products[products];
        // No tree has size 0, so neither that cell nor this amount's own is in any term.
        for part in lefts.len() + 1..amount {
            let cell = |row: Option<usize>| row.map_or(Self::ZERO, |it| table.row(layer, it)[part]);
            lefts.push(std::array::from_fn(|lane| cell(products.get(lane).map(|it| it.0))))?;
            rights.push(std::array::from_fn(|lane| cell(products.get(lane).map(|it| it.1))))?;
        }
        Some(lanes::convolve(lefts, rights))
    }
}

impl Count for BigUint {
    const ZERO: Self = Self::ZERO;

    fn one() -> Self {
        1_u8.into()
    }

    fn of_operators(_space: &Space, ops: &[OpId]) -> Self {
        ops.len().into()
    }

    fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self {
        pairs.map(|(a, b)| a * b).sum()
    }

    fn costs(bits: f64) -> (f64, f64) {
        let words = bits / 64.0;
        (20.0 + words + words * words / 16.0, 32.0 + bits / 16.0)
    }
}

/// A bound on the bits of the number of trees of `size` nodes.
pub(super) fn bits_of_count(space: &Space, size: usize) -> f64 {
    size as f64 * f64::from(space.operators().count().ilog2() + 2)
}

pub(super) fn check_cost(request: &Request, steps: f64, bytes: f64) -> Result<(), Error> {
    let (steps, bytes) = (steps as u64, bytes as u64);
    if steps > limits::STEPS || bytes > limits::TABLE_BYTES as u64 {
        let size = *request.extent.sizes().end();
        return Err(Error::TooCostly { size, max_depth: request.binding_depth(), steps, bytes });
    }
    Ok(())
}

/// With a depth bound, layer `d` counts the trees at most `d` deep. Without, there is one layer.
pub(crate) struct Table<C> {
    pub rules: Rules,
    pub measure: Measure,
    /// The layer of whole trees.
    pub top: usize,
    /// For each group, what its operators count for.
    factors: Vec<C>,
    zero: C,
    rows: usize,
    len: usize,
    cells: Vec<C>,
}

impl<C: Count> Table<C> {
    pub fn new(request: &Request) -> Result<Self, Error> {
        Self::with_factors(request, 0.0, |ops| C::of_operators(&request.space, ops))
    }

    /// `factor` says what operators count for together, which adds at most `extra_bits` for a node.
    pub fn with_factors(
        request: &Request,
        extra_bits: f64,
        factor: impl Fn(&[OpId]) -> C,
    ) -> Result<Self, Error> {
        let rules = Rules::new(&request.space);
        let depth = request.binding_depth();
        Self::check_cost_of(request, &rules, extra_bits)?;

        let measure = Measure::new(&request.extent);
        let (rows, len, top) = (rules.rows(), measure.len(), depth.unwrap_or(0));
        let factors = rules.groups.iter().map(|group| factor(&group.ops)).collect();
        let cells = vec![C::ZERO; (top + 1) * rows * len];
        let mut table = Self { rules, measure, top, factors, zero: C::ZERO, rows, len, cells };
        for layer in 0..=top {
            table.set(layer, table.rules.empty(), 0, C::one());
            if layer > 0 || depth.is_none() {
                table.fill(layer);
            }
        }
        Ok(table)
    }

    /// Fails as [`new`](Self::new) does, with no work.
    pub fn check_cost(request: &Request) -> Result<(), Error> {
        Self::check_cost_of(request, &Rules::new(&request.space), 0.0)
    }

    fn check_cost_of(request: &Request, rules: &Rules, extra_bits: f64) -> Result<(), Error> {
        let len = Measure::len_for(&request.extent);
        let depth = request.binding_depth().unwrap_or(0) as f64;
        let fresh = if matches!(request.extent, Extent::Sizes(_)) { len - depth } else { len };
        let size = *request.extent.sizes().end();
        let bits = bits_of_count(&request.space, size) + extra_bits * size as f64;
        let (step, cell) = C::costs(bits);
        let groups = rules.groups.len() as f64;
        let steps = depth.max(1.0) * fresh * (rules.products.len() as f64 * len / 2.0 + groups);
        // The sampler adds 8 bytes for each group.
        let bytes = (depth + 1.0) * len * (rules.rows() as f64 * cell + groups * 8.0);
        check_cost(request, steps * step, bytes)
    }

    fn fill(&mut self, layer: usize) {
        // A tree of fewer than `layer` nodes is in the layer below already, and each level above
        // takes a node, so only the sizes between are worked out.
        let fresh = match self.measure {
            Measure::Size { .. } => layer..self.len - (self.top - layer),
            Measure::Profile { .. } => 0..self.len,
        };
        for row in 0..self.rows {
            for amount in 0..fresh.start {
                self.set(layer, row, amount, self.row(layer - 1, row)[amount].clone());
            }
        }
        // For each run of products, until its rows prove unfit for lanes.
        let mut factors: Vec<Option<[Rows; 2]>> = Vec::new();
        if matches!(self.measure, Measure::Size { .. }) {
            // A product that is alone in its run is quicker without.
            let runs = (self.rules.products.len().min(MOST_IN_LANES) + LANES - 2) / LANES;
            factors.resize(runs, Some(Default::default()));
        }
        for amount in fresh {
            for sort in 0..self.rules.empty() {
                let trees = C::sum_of_products(self.group_terms(layer, sort, amount));
                self.set(layer, sort, amount, trees);
            }
            let runs = if amount < LANES_FROM { 0 } else { factors.len() };
            self.fill_products(layer, amount, &mut factors[..runs]);
        }
    }

    fn fill_products(&mut self, layer: usize, amount: usize, factors: &mut [Option<[Rows; 2]>]) {
        let all = self.rules.products.len();
        for run in 0..all.div_ceil(LANES) {
            let products = run * LANES..all.min((run + 1) * LANES);
            let cells = factors.get_mut(run).and_then(|factors| {
                let cells = C::in_lanes(self, products.clone(), (layer, amount), factors.as_mut()?);
                factors.take_if(|_| cells.is_none());
                cells
            });
            for (lane, product) in products.enumerate() {
                let sequences = match &cells {
                    Some(cells) => cells[lane].clone(),
                    None => self.convolve(layer, self.rules.products[product], amount),
                };
                self.set(layer, self.rules.empty() + 1 + product, amount, sequences);
            }
        }
    }

    fn convolve(&self, layer: usize, (left, right): (usize, usize), amount: usize) -> C {
        let (left, right) = (&self.row(layer, left)[..=amount], &self.row(layer, right)[..=amount]);
        let pairs = left.iter().zip(right.iter().rev());
        match self.measure {
            Measure::Size { .. } => C::sum_of_products(pairs),
            Measure::Profile { .. } => {
                let valid =
                    pairs.enumerate().filter(|&(part, _)| self.measure.splits(amount, part));
                C::sum_of_products(valid.map(|(_, pair)| pair))
            }
        }
    }

    /// For each group of `sort`, two numbers whose product is its share of the cell.
    pub fn group_terms(
        &self,
        layer: usize,
        sort: usize,
        amount: usize,
    ) -> impl Iterator<Item = (&C, &C)> + Clone {
        let below = layer.saturating_sub(1);
        self.rules.groups_of[sort].clone().map(move |at| {
            let group = &self.rules.groups[at];
            let rest = group.remainder(&self.measure, amount);
            (&self.factors[at], rest.map_or(&self.zero, |rest| &self.row(below, group.row)[rest]))
        })
    }
}

impl<C> Table<C> {
    #[inline]
    pub fn row(&self, layer: usize, row: usize) -> &[C] {
        &self.cells[(layer * self.rows + row) * self.len..][..self.len]
    }

    /// The whole trees of `sort` that have `size` nodes.
    pub fn trees(&self, sort: usize, size: usize) -> &C {
        &self.row(self.top, sort)[self.measure.amount(size)]
    }

    fn set(&mut self, layer: usize, row: usize, amount: usize, count: C) {
        self.cells[(layer * self.rows + row) * self.len + amount] = count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grammar, Options};

    #[test]
    fn lanes_change_no_bit_of_a_table() {
        for (name, depth, weight) in [("c", 250, 1.0), ("python", 12, 1.0), ("c", 250, 1e9)] {
            let options = Options::new().size(200).max_depth(depth).weight("+", weight);
            let request = options.resolve(&Grammar::bundled(name).unwrap()).unwrap();
            let table: Table<Wide> = Table::new(&request).unwrap();
            assert!(table.rules.products.len() > 1);
            for (product, &factors) in table.rules.products.iter().enumerate() {
                let row = table.row(table.top, table.rules.empty() + 1 + product);
                assert!((0..200).all(|at| row[at] == table.convolve(table.top, factors, at)));
            }
        }
    }
}
