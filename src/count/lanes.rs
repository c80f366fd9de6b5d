//! Several convolutions at once, in plain floats, with the very bits of
//! [`Wide::sum_of_products`].
//!
//! Seeded output depends on every rounding, so the terms of a sum cannot be reordered, and one sum
//! cannot be split over the lanes of a vector. Here each lane has a sum of its own. A row is kept
//! in *blocks* of cells that share an exponent, so within two blocks a term is one multiplication.

use crate::wide::Wide;

/// Sums in one loop. Fewer would leave the processor waiting for each addition.
pub(super) const LANES: usize = 8;

const BLOCK: usize = 48;

/// The most that a cell's exponent may differ from its block's.
const SPREAD: i64 = 450;

/// A sum that is this far from the scale of two blocks absorbs all their terms, or any absorbs it.
const FAR: i64 = 2 * SPREAD + 100;

/// A row for each lane.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    cells: Vec<[f64; LANES]>,
    /// For each block, the exponents of its first cells that are not zero.
    scales: Vec<[Option<i64>; LANES]>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Appends a cell to each row. `None` if one is too far from its block's, which takes extreme
    /// weights; the rows are then of no use.
    pub fn push(&mut self, cells: [Wide; LANES]) -> Option<()> {
        let block = self.cells.len() / BLOCK;
        self.scales.resize(block + 1, [None; LANES]);
        let mut floats = [0.0; LANES];
        for (lane, cell) in cells.into_iter().enumerate().filter(|(_, cell)| !cell.is_zero()) {
            let scale = *self.scales[block][lane].get_or_insert(cell.exponent());
            floats[lane] =
                ((cell.exponent() - scale).abs() <= SPREAD).then(|| cell.on_scale(scale))?;
        }
        self.cells.push(floats);
        Some(())
    }
}

/// For each lane, the sum of `left[i] * right[last - i]`, from `i = 0` up to the `last` cell.
pub(super) fn convolve(left: &Rows, right: &Rows) -> [Wide; LANES] {
    let len = left.len();
    let (mut sums, mut start) = ([Wide::ZERO; LANES], 0);
    while start < len {
        // The terms up to where either row enters another block.
        let mirrored = len - 1 - start;
        let terms = (BLOCK - start % BLOCK).min(mirrored % BLOCK + 1);
        let (lefts, rights) = (&left.scales[start / BLOCK], &right.scales[mirrored / BLOCK]);
        let scale = |lane: usize| lefts[lane].unwrap_or(0) + rights[lane].unwrap_or(0);
        let before: [f64; LANES] = std::array::from_fn(|lane| {
            let exponent = sums[lane].exponent();
            sums[lane].on_scale(scale(lane).clamp(exponent - FAR, exponent + FAR))
        });
        let after = add_products(
            before,
            &left.cells[start..start + terms],
            &right.cells[mirrored + 1 - terms..=mirrored],
        );
        for lane in (0..LANES).filter(|&lane| after[lane] != before[lane]) {
            sums[lane] = Wide::scaled(after[lane], scale(lane));
        }
        start += terms;
    }
    sums
}

/// The hot loop, which the compiler makes into vector instructions.
#[inline(never)]
fn add_products(
    mut sums: [f64; LANES],
    left: &[[f64; LANES]],
    right: &[[f64; LANES]],
) -> [f64; LANES] {
    for (left, right) in left.iter().zip(right.iter().rev()) {
        (0..LANES).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Stream};

    #[test]
    fn each_lane_has_the_bits_of_the_plain_sum() {
        // Bits of growth a cell, and how far apart the cells that are not zero stand.
        let lefts = [(0, 1), (6, 1), (-6, 1), (6, 1), (2, 2), (3, 100), (-6, 7), (1, 1000)];
        let rights = [(0, 1), (6, 1), (6, 1), (-6, 1), (2, 2), (3, 1), (-5, 90), (1, 1)];
        let mut stream = Stream::new(1, Purpose::Expressions, None);
        let (mut rows, mut cells) = ([(); 2].map(|()| Rows::default()), [vec![], vec![]]);
        for at in 1..700 {
            for (side, shapes) in [lefts, rights].into_iter().enumerate() {
                let next = shapes.map(|(growth, gap): (i64, i64)| {
                    let value = if at % gap == 0 { 0.1 + stream.unit() } else { 0.0 };
                    Wide::scaled(value, growth * at)
                });
                rows[side].push(next).unwrap();
                cells[side].push(next);
            }
            let pairs = cells[0].iter().zip(cells[1].iter().rev());
            let plain =
                |lane| Wide::sum_of_products(pairs.clone().map(|(a, b)| (a[lane], b[lane])));
            assert_eq!(convolve(&rows[0], &rows[1]), std::array::from_fn(plain), "at {at}");
        }
    }

    #[test]
    fn a_row_that_grows_too_fast_is_refused() {
        let mut rows = Rows::default();
        assert!(rows.push([Wide::ONE; LANES]).is_some());
        assert!(rows.push([Wide::scaled(1.0, SPREAD + 1); LANES]).is_none());
    }
}
