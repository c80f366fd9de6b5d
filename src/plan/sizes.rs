//! The sizes that trees can have.

use crate::error::Error;
use crate::options::Request;
use crate::random::Stream;

/// A set of sizes: some listed, and after them a run of equal steps.
#[derive(Clone)]
pub(crate) struct Sizes {
    listed: Vec<u32>,
    run_start: usize,
    run_step: usize,
    run_len: usize,
}

impl Sizes {
    pub const NONE: &Self = &Self { listed: Vec::new(), run_start: 0, run_step: 0, run_len: 0 };

    pub fn listed(sizes: impl IntoIterator<Item = usize>) -> Self {
        let listed = sizes.into_iter().map(|size| size as u32).collect();
        Self { listed, run_start: 0, run_step: 0, run_len: 0 }
    }

    /// The asked sizes of trees of one sort, whose operators have the `arities` above 0.
    pub fn of_arities(request: &Request, arities: &[usize]) -> Result<Self, Error> {
        let (min, max) = request.extent.sizes().into_inner();
        let Some(&narrowest) = arities.first() else {
            return match (min, max) {
                (..=1, 1..) => Ok(Self::listed([1])),
                (_, 0) => Err(request.impossible_size(None, Some(1))),
                _ => Err(request.impossible_size(Some(1), None)),
            };
        };
        let step = arities.iter().fold(0, |step, &arity| greatest_common_divisor(step, arity));

        // A size is 1 plus a sum of arities. After `narrowest / step` such sums in a row, adding
        // the narrowest operator to them gives every later multiple of `step`.
        let mut is_sum = vec![true];
        let mut in_a_row = 1;
        while in_a_row < narrowest / step && is_sum.len() * step < max + narrowest {
            let next = is_sum.len();
            let mut earlier = arities.iter().filter_map(|arity| next.checked_sub(arity / step));
            is_sum.push(earlier.any(|earlier| is_sum[earlier]));
            in_a_row = if is_sum[next] { in_a_row + 1 } else { 0 };
        }
        let possible = |&size: &usize| {
            size > 0 && (size - 1) % step == 0 && *is_sum.get((size - 1) / step).unwrap_or(&true)
        };

        let regular = 1 + is_sum.len() * step;
        let run_start = 1 + (min.max(regular) - 1).next_multiple_of(step);
        let sizes = Self {
            run_start,
            run_step: step,
            run_len: max.checked_sub(run_start).map_or(0, |span| span / step + 1),
            ..Self::listed((min..=max.min(regular - 1)).filter(possible))
        };
        if sizes.len() == 0 {
            let above = (max + 1..).find(possible);
            return Err(request.impossible_size((0..min).rev().find(possible), above));
        }
        Ok(sizes)
    }

    pub fn len(&self) -> usize {
        self.listed.len() + self.run_len
    }

    /// The size with this rank, from the smallest up.
    #[inline]
    pub fn get(&self, rank: usize) -> usize {
        match self.listed.get(rank) {
            Some(&size) => size as usize,
            None => self.run_start + (rank - self.listed.len()) * self.run_step,
        }
    }

    pub fn largest(&self) -> usize {
        self.get(self.len() - 1)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.len()).map(|rank| self.get(rank))
    }

    #[inline]
    pub fn draw_rank(&self, stream: &mut Stream) -> usize {
        stream.index(self.len())
    }
}

fn greatest_common_divisor(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
