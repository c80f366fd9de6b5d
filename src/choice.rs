//! A weighted choice in constant time, by Walker's alias method.

use std::hint::select_unpredictable;

use crate::random::{Stream, take};
use crate::wide::Wide;

/// One of the equally likely columns of a table. In the high bits is the height up to which its own
/// item fills it, and in the low 16 the item that fills the rest. So a table has at most 2^16.
pub(crate) type Column = u64;

const ITEM_BITS: u32 = 16;

/// The height of a column. Probabilities are rounded to this grid, which is about 10^-14.
const FULL: u64 = 1 << (63 - ITEM_BITS);

/// The items whose columns are not yet full, and those that have some to spare.
#[derive(Default)]
pub(crate) struct Scratch {
    short: Vec<usize>,
    tall: Vec<usize>,
}

/// Makes the table for `weights`, which must not all be zero. A weight of zero is never picked.
pub(crate) fn fill(weights: &[Wide], columns: &mut [Column], scratch: &mut Scratch) {
    let total: Wide = weights.iter().copied().sum();
    let area = FULL * weights.len() as u64;
    for (height, weight) in columns.iter_mut().zip(weights) {
        *height = (weight.share_of(total) * area as f64) as u64;
    }
    // In integers the areas add up exactly, once the largest has taken the rounding error.
    let error = area.wrapping_sub(columns.iter().sum());
    if let Some(largest) = columns.iter_mut().max() {
        *largest = largest.wrapping_add(error);
    }

    let Scratch { short, tall } = scratch;
    short.clear();
    for (item, &height) in columns.iter().enumerate() {
        if height < FULL { short.push(item) } else { tall.push(item) }
    }
    while let (Some(item), Some(&donor)) = (short.pop(), tall.last()) {
        columns[donor] -= FULL - columns[item];
        columns[item] = columns[item] << ITEM_BITS | donor as Column;
        if columns[donor] < FULL {
            short.extend(tall.pop());
        }
    }
    tall.drain(..).for_each(|item| columns[item] = FULL << ITEM_BITS);
}

/// A random point of a table with so many columns: its column, and its height in that. With one
/// column it draws nothing, and takes no branch for that.
#[inline]
fn point(columns: usize, stream: &mut Stream) -> (usize, u64) {
    let mut word = stream.word_if(columns > 1);
    (take(&mut word, columns as u64) as usize, take(&mut word, FULL))
}

/// The place of one of the weights that `columns` was filled from.
#[inline]
pub(crate) fn pick(columns: &[Column], stream: &mut Stream) -> usize {
    let (item, height) = point(columns.len(), stream);
    select_unpredictable(height < columns[item] >> ITEM_BITS, item, alias(columns[item]))
}

#[inline]
fn alias(column: Column) -> usize {
    usize::from(column as u16)
}

/// A choice among items with weights.
#[derive(Clone)]
pub(crate) struct Choice<T> {
    items: Vec<T>,
    /// Each with its own item and the one that fills the rest, so that a draw is one look-up.
    columns: Vec<(u64, T, T)>,
}

impl<T: Copy> Choice<T> {
    /// To draw from it, at least one weight must be above zero.
    pub fn new(weighted: impl IntoIterator<Item = (T, Wide)>) -> Self {
        let (items, weights): (Vec<T>, Vec<Wide>) =
            weighted.into_iter().filter(|(_, weight)| !weight.is_zero()).unzip();
        let mut columns = vec![0; items.len()];
        fill(&weights, &mut columns, &mut Scratch::default());
        let with_items = |(&column, &own)| (column >> ITEM_BITS, own, items[alias(column)]);
        Self { columns: columns.iter().zip(&items).map(with_items).collect(), items }
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// With one item, it draws nothing.
    #[inline]
    pub fn draw(&self, stream: &mut Stream) -> T {
        if let [only] = self.items[..] { only } else { self.draw_without_branch(stream) }
    }

    /// The same, for a caller whose choices have one item about as often as not.
    #[inline]
    pub fn draw_without_branch(&self, stream: &mut Stream) -> T {
        let (column, height) = point(self.columns.len(), stream);
        let (own_height, own, other) = self.columns[column];
        select_unpredictable(height < own_height, own, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_has_the_area_of_its_weight() {
        let many: Vec<f64> = (0..1 << 16).map(|item| f64::from(item % 7)).collect();
        for weights in [&[1.0, 1.0, 1.0][..], &[0.0, 1e-9, 3.0, 0.0, 1e3], &many] {
            let mut columns = vec![0; weights.len()];
            fill(
                &weights.iter().map(|&weight| Wide::new(weight)).collect::<Vec<_>>(),
                &mut columns,
                &mut Scratch::default(),
            );
            let mut areas = vec![0; weights.len()];
            for (item, column) in columns.into_iter().enumerate() {
                areas[item] += column >> ITEM_BITS;
                areas[alias(column)] += FULL - (column >> ITEM_BITS);
            }
            let total: f64 = weights.iter().sum();
            for (&area, weight) in areas.iter().zip(weights) {
                let share = area as f64 / FULL as f64 / weights.len() as f64;
                assert!((share - weight / total).abs() < 1e-14 && (area == 0) == (*weight == 0.0));
            }
        }
    }
}
