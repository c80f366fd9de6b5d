//! How an amount is shared between the two halves of a sequence.
//!
//! A split has the weight `left[part] * right[amount - part]`. The likely ones are at the ends, so
//! the parts are tried in the order 1, `amount - 1`, 2, `amount - 2` and so on. Each takes its
//! weight off a random point below the total, until that turns negative.

use std::hint::select_unpredictable;

use super::walk::Task;
use crate::count::{Measure, Table};
use crate::wide::Wide;

/// The first part to take the point below 0, for a `unit` in `[0, 1)`. Rounding may leave none.
pub(super) fn search(table: &Table<Wide>, task: Task, unit: f64) -> Option<usize> {
    let (Task { layer, amount, .. }, measure) = (task, &table.measure);
    let [whole, left, right] = table.rules.sequences[task.sequence].rows;
    let whole = table.row(layer, whole)[amount];
    let (left, right) = (&table.row(layer, left)[..=amount], &table.row(layer, right)[..=amount]);
    let share = |part: usize| left[part].product_within(right[amount - part], whole);
    let mut point = unit * whole.mantissa();
    for near in (measure.least()..amount / 2 + 1).filter(|&near| measure.splits(amount, near)) {
        let far = amount - near;
        let after_near = point - share(near);
        point = after_near - if far > near { share(far) } else { 0.0 };
        if point < 0.0 {
            return Some(select_unpredictable(after_near < 0.0, near, far));
        }
    }
    None
}

/// The parts that [`SmallRows::search`] tries from each end at a time, with no branch. Most splits
/// are among the first so many.
const TRIED: usize = 4;

/// The most cells of a row that are copied. Few subtrees are larger.
const AMOUNTS: usize = 124;

/// The most rows that are copied, which bounds their memory.
const ROWS: usize = 1024;

/// No product of two cells this close to 1 leaves the range of a float.
const LARGEST_EXPONENT: i64 = 500;

/// The first cells of a table's rows as plain floats, each row after [`TRIED`] zeros.
pub(super) struct SmallRows {
    rows: Vec<[f64; TRIED + AMOUNTS]>,
    /// The cells that each row has.
    amounts: usize,
}

impl SmallRows {
    /// It has no cells if the table has layers or very many rows, or counts by profile.
    pub fn new(table: &Table<Wide>) -> Self {
        let is_by_size = matches!(table.measure, Measure::Size { .. });
        if table.top > 0 || table.rules.rows() > ROWS || !is_by_size {
            return Self { rows: Vec::new(), amounts: 0 };
        }
        let fits = |cell: &&Wide| cell.is_zero() || cell.exponent().abs() <= LARGEST_EXPONENT;
        let mut small = Self { rows: Vec::new(), amounts: AMOUNTS };
        small.rows.resize(table.rules.rows(), [0.0; TRIED + AMOUNTS]);
        for (row, floats) in small.rows.iter_mut().enumerate() {
            let cells = table.row(0, row).iter().take(small.amounts).take_while(fits);
            let copies = floats[TRIED..].iter_mut().zip(cells);
            small.amounts = copies.map(|(float, cell)| *float = cell.on_scale(0)).count();
        }
        small
    }

    /// As [`search`], or `None` for an amount that was not copied. The numbers of the two differ
    /// only by powers of two, so they round alike.
    #[inline]
    pub fn search(&self, rows: [usize; 3], amount: usize, unit: f64) -> Option<usize> {
        if amount >= self.amounts.min(AMOUNTS) {
            return None;
        }
        let [whole, left, right] = rows.map(|row| &self.rows[row]);
        let (mut point, mut passed) = (unit * whole[TRIED + amount], 0);
        for done in (0..amount / 2).step_by(TRIED) {
            // A bit for each part after which the point is below 0. It is never -0.
            let mut signs: u64 = 1 << (2 * TRIED);
            for step in 0..TRIED {
                let near = done + step + 1;
                let (near, far) = (TRIED + near, TRIED + amount - near);
                for (side, (part, rest)) in [(near, far), (far, near)].into_iter().enumerate() {
                    point -= left[part] * right[rest];
                    signs |= point.to_bits() >> 63 << (2 * step + side);
                }
            }
            passed += signs.trailing_zeros() as usize;
            if point < 0.0 {
                break;
            }
        }
        // There are only so many splits. A part that comes after those has come before.
        let near = 1 + passed / 2;
        (passed < amount - 1).then(|| select_unpredictable(passed % 2 == 0, near, amount - near))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Stream};
    use crate::{Grammar, Options};

    #[test]
    fn the_search_in_small_rows_equals_the_plain_one() {
        let mut stream = Stream::new(1, Purpose::Expressions, None);
        for weight in [1.0, 1e9, 1e-30] {
            let options = Options::new().size(150).weight("+", weight);
            let request = options.resolve(&Grammar::bundled("c").unwrap()).unwrap();
            let table = Table::new(&request).unwrap();
            let (small, mut found) = (SmallRows::new(&table), 0);
            for _ in 0..50_000 {
                let (sequences, first) = (&table.rules.sequences, table.rules.empty() + 1);
                let sequence = first + stream.index(sequences.len() - first);
                let task = Task { sequence, layer: 0, amount: 2 + stream.index(148) };
                let (rows, unit) = (sequences[sequence].rows, stream.unit());
                if let Some(part) = small.search(rows, task.amount, unit) {
                    assert_eq!(Some(part), search(&table, task, unit));
                    found += 1;
                }
            }
            assert!(found > 1000, "{found}");
        }
    }
}
