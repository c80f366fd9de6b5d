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

/// Makes the table for `weights`, which must not all be zero. A weight of zero is never picked.
pub(crate) fn fill(weights: &[Wide], columns: &mut [Column]) {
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

    let (mut short, mut tall): (Vec<usize>, Vec<usize>) =
        (0..columns.len()).partition(|&item| columns[item] < FULL);
    while let (Some(item), Some(&donor)) = (short.pop(), tall.last()) {
        columns[donor] -= FULL - columns[item];
        columns[item] = columns[item] << ITEM_BITS | donor as Column;
        if columns[donor] < FULL {
            short.extend(tall.pop());
        }
    }
    tall.into_iter().for_each(|item| columns[item] = FULL << ITEM_BITS);
}

/// The place of one of the weights that `columns` was filled from. With one, it draws nothing.
#[inline]
pub(crate) fn pick(columns: &[Column], stream: &mut Stream) -> usize {
    if columns.len() == 1 {
        return 0;
    }
    let mut word = stream.word();
    let item = take(&mut word, columns.len() as u64) as usize;
    let is_own = take(&mut word, FULL) < columns[item] >> ITEM_BITS;
    select_unpredictable(is_own, item, usize::from(columns[item] as u16))
}

/// A choice among items with weights.
#[derive(Clone)]
pub(crate) struct Choice<T> {
    items: Vec<T>,
    columns: Vec<Column>,
}

impl<T: Copy> Choice<T> {
    /// To draw from it, at least one weight must be above zero.
    pub fn new(weighted: impl IntoIterator<Item = (T, Wide)>) -> Self {
        let (items, weights): (Vec<T>, Vec<Wide>) =
            weighted.into_iter().filter(|(_, weight)| !weight.is_zero()).unzip();
        let mut columns = vec![0; items.len()];
        fill(&weights, &mut columns);
        Self { items, columns }
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn draw(&self, stream: &mut Stream) -> T {
        self.items[pick(&self.columns, stream)]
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
            );
            let mut areas = vec![0; weights.len()];
            for (item, column) in columns.into_iter().enumerate() {
                areas[item] += column >> ITEM_BITS;
                areas[usize::from(column as u16)] += FULL - (column >> ITEM_BITS);
            }
            let total: f64 = weights.iter().sum();
            for (&area, weight) in areas.iter().zip(weights) {
                let share = area as f64 / FULL as f64 / weights.len() as f64;
                assert!((share - weight / total).abs() < 1e-14 && (area == 0) == (*weight == 0.0));
            }
        }
    }
}
