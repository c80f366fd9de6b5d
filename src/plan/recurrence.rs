//! Profiles without rejection, in time and memory linear in the size.
//!
//! The profiles of size `n` are the terms of `f_(n-1)`, the coefficient of `u^(n-1)` in
//! `(sum W_k u^k)^n`. The coefficients of a power obey
//!
//! ```text
//! s W_0 f_s = sum over k > 0 of ((n + 1) k - s) W_k f_(s-k)
//! ```
//!
//! and every term is positive while `s < n`. Walk from `n - 1` down to 0, taking the step `k` with
//! the probability of its term. The equation holds for all weights at once, so the walks with `n_k`
//! steps of each `k` add up to exactly the term of that profile.

use super::Class;
use crate::random::Stream;
use crate::wide::Wide;

/// The coefficients for the last draw, up to a common factor.
#[derive(Clone, Default)]
pub(super) struct Recurrence {
    /// What they were made from. A swarm draws with other classes in each block.
    classes: Vec<Class>,
    coefficients: Vec<Wide>,
}

impl Recurrence {
    /// `size` must be possible.
    pub fn draw(
        &mut self,
        classes: &[Class],
        size: usize,
        stream: &mut Stream,
        counts: &mut [u32],
    ) {
        if self.coefficients.len() != size || self.classes != classes {
            classes.clone_into(&mut self.classes);
            self.coefficients.clear();
            self.coefficients.reserve_exact(size);
            self.coefficients.push(Wide::ONE);
            for s in 1..size {
                let sum = Wide::sum_of_products(self.terms(classes, size, s));
                self.coefficients.push(sum / (Wide::new(s as f64) * classes[0].weight));
            }
        }

        counts.fill(0);
        counts[0] = size as u32;
        let mut s = size - 1;
        while s > 0 {
            let sum = self.coefficients[s] * Wide::new(s as f64) * classes[0].weight;
            let mut point = stream.unit() * sum.mantissa();
            // If rounding leaves some of `point` over, the last possible step is taken.
            let mut chosen = 0;
            for (class, (factor, earlier)) in (1..).zip(self.terms(classes, size, s)) {
                if point >= 0.0 && !earlier.is_zero() {
                    point -= factor.product_within(earlier, sum);
                    chosen = class;
                }
            }
            counts[chosen] += 1;
            counts[0] -= 1;
            s -= classes[chosen].arity;
        }
    }

    fn terms(&self, classes: &[Class], n: usize, s: usize) -> impl Iterator<Item = (Wide, Wide)> {
        classes[1..].iter().take_while(move |class| class.arity <= s).map(move |class| {
            let multiplier = (n as u64 + 1) * class.arity as u64 - s as u64;
            (Wide::new(multiplier as f64) * class.weight, self.coefficients[s - class.arity])
        })
    }
}
