//! Profiles by rejection.
//!
//! Independent Poisson counts with means `c W_k t^k`, given that they make a tree of size `n`, have
//! the profile's law for any `c` and `t`. As in Devroye's sampler, `t` is chosen so that the mean
//! arity is 1, which makes a tree likely. Here the two commonest classes are not drawn but solved
//! for, and accepted by their Poisson probability, so a few tries are enough at any size.

use std::f64::consts::TAU;

use super::Class;
use crate::frozen::{POISSON_CUTOFF, TILT_BISECTIONS};
use crate::random::Stream;
use crate::wide::Wide;

pub(super) struct Proposal {
    /// Each class's share of the nodes.
    shares: Vec<f64>,
    /// The classes that are solved for, the lower first.
    solved: [usize; 2],
}

/// Each class's share of the nodes of a large tree.
pub(super) fn usual_shares(classes: &[Class]) -> Vec<f64> {
    let tilt = critical_tilt(classes);
    let tilted = classes.iter().map(|class| class.weight * tilt.pow(class.arity));
    let total: Wide = tilted.clone().sum();
    tilted.map(|weight| weight.share_of(total)).collect()
}

impl Proposal {
    /// `shares` are the [`usual_shares`].
    pub fn new(shares: Vec<f64>) -> Self {
        let mut commonest: Vec<usize> = (0..shares.len()).collect();
        commonest.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let (first, second) = (commonest[0], *commonest.get(1).unwrap_or(&0));
        Self { shares, solved: [first.min(second), first.max(second)] }
    }

    /// Whether `counts` now holds a profile. There must be two classes or more.
    pub fn attempt(
        &self,
        classes: &[Class],
        size: usize,
        stream: &mut Stream,
        counts: &mut [u32],
    ) -> bool {
        let mean = |class: usize| self.shares[class] * size as f64;
        let (mut nodes, mut operands) = (size as i64, size as i64 - 1);
        for class in (0..classes.len()).filter(|class| !self.solved.contains(class)) {
            counts[class] = poisson(mean(class), stream);
            nodes -= i64::from(counts[class]);
            operands -= i64::from(counts[class]) * classes[class].arity as i64;
        }

        let [low, high] = self.solved;
        let gap = (classes[high].arity - classes[low].arity) as i64;
        let surplus = operands - nodes * classes[low].arity as i64;
        if surplus < 0 || surplus % gap != 0 || surplus / gap > nodes {
            return false;
        }
        counts[high] = (surplus / gap) as u32;
        counts[low] = nodes as u32 - counts[high];
        let is_only_profile = classes.len() == 2;
        is_only_profile
            || self.solved.iter().all(|&class| accept(mean(class), counts[class], stream))
    }
}

/// The `t` with `sum (k - 1) W_k t^k = 0`, by bisection on a rough logarithm.
fn critical_tilt(classes: &[Class]) -> Wide {
    let tilt = |log: f64| Wide::scaled(1.0 + log - log.floor(), log.floor() as i64);
    // The limits on weights keep the answer between these.
    let (mut low, mut high): (f64, f64) = (-1024.0, 1024.0);
    for _ in 0..TILT_BISECTIONS {
        let middle = (low + high) / 2.0;
        let growth = |class: &Class| {
            Wide::new((class.arity - 1) as f64) * class.weight * tilt(middle).pow(class.arity)
        };
        if classes[1..].iter().map(growth).sum::<Wide>().share_of(classes[0].weight) < 1.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    tilt(low)
}

/// A Poisson draw, by inversion outwards from the mode, with the mode's probability as the unit.
///
/// That needs no logarithm, whose last bits differ between platforms. The total in this unit is
/// below `1 + sqrt(2 pi mean)`, and a point that falls beyond it is drawn again.
fn poisson(mean: f64, stream: &mut Stream) -> u32 {
    let mode = mean as u32;
    loop {
        let mut point = stream.unit() * (1.0 + (TAU * mean).sqrt());
        let (mut up, mut down) = (mode, mode);
        let (mut at_up, mut at_down): (f64, f64) = (1.0, 1.0);
        while at_up + at_down > POISSON_CUTOFF {
            point -= at_down;
            if point < 0.0 {
                return down;
            }
            at_down = if down == 0 { 0.0 } else { at_down * (f64::from(down) / mean) };
            down = down.saturating_sub(1);

            up += 1;
            at_up *= mean / f64::from(up);
            point -= at_up;
            if point < 0.0 {
                return up;
            }
        }
    }
}

/// True with the Poisson probability of `count`, divided by that of the mode.
fn accept(mean: f64, count: u32, stream: &mut Stream) -> bool {
    let (mode, point) = (mean as u32, stream.unit());
    let above = (mode..count).map(|step| mean / f64::from(step + 1));
    let below = (count..mode).rev().map(|step| f64::from(step + 1) / mean);
    let mut ratio = 1.0;
    above.chain(below).all(|factor| {
        ratio *= factor;
        ratio > point
    })
}
