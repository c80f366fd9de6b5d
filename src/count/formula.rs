//! Counts for one sort and no depth bound, which need no table.
//!
//! By the rotation argument, one in `n` of the words of `n` labels whose arities sum to `n - 1` is
//! a tree.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::table::{bits_of_count, check_cost};
use crate::error::Error;
use crate::options::Request;
use crate::profile::Profile;

/// Steps to divide a word of a big integer by a small one.
const DIVISION_STEPS: f64 = 4.0;

pub(super) fn of_sizes(request: &Request, sizes: RangeInclusive<usize>) -> Result<BigUint, Error> {
    let classes = request.space.arity_classes();
    let labels: Vec<(usize, usize)> =
        classes.iter().map(|(arity, ops)| (*arity, ops.len())).collect();
    let (min, max) = ((*sizes.start()).max(1), *sizes.end());
    let widest = labels[labels.len() - 1].0;
    // With leaves alone there is nothing to work out past one node.
    let max = if widest == 0 { max.min(1) } else { max };

    let words = bits_of_count(&request.space, max) / 64.0;
    let nodes = (max + 1).saturating_sub(min) as f64 * (min + max) as f64 / 2.0;
    let steps = nodes * (words + 20.0) * (DIVISION_STEPS + labels.len() as f64);
    check_cost(request, steps, words * 8.0 * widest as f64)?;
    Ok((min..=max).map(|size| words_of_size(&labels, size) / size).sum())
}

/// The coefficient of `u^(n-1)` in `(sum c_k u^k)^n`, where `c_k` labels have arity `k`.
///
/// The coefficients `f_s` of such a power obey `s c_0 f_s = sum ((n+1) k - s) c_k f_(s-k)`.
fn words_of_size(labels: &[(usize, usize)], n: usize) -> BigUint {
    let (leaves, widest) = (labels[0].1, labels[labels.len() - 1].0);
    // The newest coefficient is in front.
    let mut recent: VecDeque<BigUint> = [BigUint::from(leaves).pow(n as u32)].into();
    for s in 1..n {
        let term = |&(k, c_k): &(usize, usize)| {
            let earlier = recent.get(k - 1)?;
            Some(earlier * (((n as u64 + 1) * k as u64 - s as u64) * c_k as u64))
        };
        let sum: BigUint = labels[1..].iter().filter_map(term).sum();
        recent.push_front(sum / (s as u64 * leaves as u64));
        recent.truncate(widest);
    }
    recent.pop_front().unwrap_or_default()
}

/// `(n-1)! * prod c_k^n_k / n_k!`, where the profile has `n_k` nodes of arity `k`.
pub(super) fn of_profile(request: &Request, profile: &Profile) -> Result<BigUint, Error> {
    let size = profile.size();
    let words = bits_of_count(&request.space, size) / 64.0;
    check_cost(request, size as f64 * words * DIVISION_STEPS, words * 8.0)?;

    let mut orders = BigUint::from(1_u8);
    let mut placed: u64 = 0;
    for (arity, count) in profile.counts() {
        let labels = request.space.operators().filter(|(_, op)| op.arity() == arity).count();
        for of_this_arity in 1..=count {
            placed += 1;
            orders = orders * (placed * labels as u64) / of_this_arity;
        }
    }
    Ok(orders / size)
}
