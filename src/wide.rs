//! Floating point with an exponent that cannot overflow.
//!
//! Counts of trees pass 1e308 at a few hundred nodes. Only IEEE's exactly rounded operations are
//! used, so every platform gets the same bits.

use std::ops::{Add, Div, Mul};

const MANTISSA_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// `mantissa * 2^exponent`, never negative. The mantissa is in `[1, 2)`, or 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

/// `2^exponent`, or 0 where that is too small for an `f64`. The exponent must be at most 1023.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS).max(0) as u64) << MANTISSA_BITS)
}

impl Wide {
    /// The exponent is below any other, so that zero needs no branch in a sum.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 8 };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `value * 2^exponent`. The value must be 0, or positive and normal.
    #[inline]
    pub fn scaled(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let own = (value.to_bits() >> MANTISSA_BITS) as i64 - BIAS;
        Self { mantissa: value * power_of_two(-own), exponent: exponent + own }
    }

    #[inline]
    pub fn new(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn pow(self, exponent: usize) -> Self {
        (0..usize::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    /// `self / whole` as a plain number, which saturates near the ends of `f64`.
    #[inline]
    pub fn share_of(self, whole: Self) -> f64 {
        let exponent = (self.exponent - whole.exponent).min(BIAS - 1);
        self.mantissa / whole.mantissa * power_of_two(exponent)
    }

    /// `self * other` on the scale on which `whole`, which is no smaller, is its own mantissa.
    #[inline]
    pub fn product_within(self, other: Self, whole: Self) -> f64 {
        let exponent = self.exponent + other.exponent - whole.exponent;
        self.mantissa * other.mantissa * power_of_two(exponent)
    }

    /// The multiple of `2^scale` that it is, which must be below 2^1024.
    #[inline]
    pub fn on_scale(self, scale: i64) -> f64 {
        self.mantissa * power_of_two(self.exponent - scale)
    }

    pub fn mantissa(self) -> f64 {
        self.mantissa
    }

    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// The sum of the products of the pairs, normalised once.
    #[inline]
    pub fn sum_of_products(pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        // Terms are nearly always this close to the scale, so the branch is predicted.
        const NEAR: i64 = 512;
        let (mut sum, mut scale): (f64, i64) = (0.0, Self::ZERO.exponent / 2);
        for (a, b) in pairs {
            let excess = a.exponent + b.exponent - scale;
            if (-NEAR..=NEAR).contains(&excess) {
                let shifted = a.mantissa.to_bits().wrapping_add_signed(excess << MANTISSA_BITS);
                sum += f64::from_bits(shifted) * b.mantissa;
            } else if excess > 0 {
                sum = sum * power_of_two(-excess) + a.mantissa * b.mantissa;
                scale += excess;
            }
        }
        Self::scaled(sum, scale)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let scale = self.exponent.max(other.exponent);
        Self::scaled(self.on_scale(scale) + other.on_scale(scale), scale)
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    /// The divisor must not be zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::scaled(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl std::iter::Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_survives_far_outside_f64() {
        let huge = Wide::new(1e100).pow(1000);
        let tiny = Wide::new(1e-100).pow(1000);
        assert!(((huge * tiny).share_of(Wide::ONE) - 1.0).abs() < 1e-12);
        assert_eq!((huge + tiny).share_of(huge), 1.0);
        assert_eq!((tiny + Wide::ZERO).share_of(tiny), 1.0);
        assert!((Wide::ZERO * huge).is_zero());
    }

    #[test]
    fn a_sum_of_products_equals_the_plain_sum() {
        let terms = [Wide::ZERO, Wide::scaled(3.0, -9000), Wide::scaled(5.0, 600), Wide::ZERO];
        let terms = [terms, [Wide::scaled(7.0, 601), Wide::ONE, Wide::ZERO, Wide::ONE]].concat();
        let plain: Wide = terms.iter().map(|&term| term * term).sum();
        let fused = Wide::sum_of_products(terms.iter().map(|&term| (term, term)));
        assert_eq!(fused.share_of(plain), 1.0);
        assert!(Wide::sum_of_products([(Wide::ZERO, terms[2])].into_iter()).is_zero());
    }
}
