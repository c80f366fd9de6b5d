//! Numbers that are likely to matter: the edges of a type, and the relatives of a constant.

use crate::eval::{Scalar, cast};
use crate::grammar::ValueType;
use crate::random::Stream;

/// An integer that a rewrite rule might pair with `integer`, in a type of `bits` bits.
pub(super) fn relative(integer: i128, bits: u32, stream: &mut Stream) -> i128 {
    let power = 1_i128 << (integer as u32 % bits.min(127));
    match stream.below(12) {
        0..3 => integer,
        3 => integer.wrapping_add(1),
        4 => integer.wrapping_sub(1),
        5 => integer.wrapping_neg(),
        6 => !integer,
        // The other half of a rotation.
        7 => i128::from(bits).wrapping_sub(integer),
        8 => power,
        9 => power - 1,
        10 => integer.trailing_zeros().into(),
        _ => integer.wrapping_mul(2),
    }
}

/// A value for an input. `nearby` are the expression's constants, and the other inputs' values.
pub(super) fn input_value(own: ValueType, nearby: &[Scalar], stream: &mut Stream) -> i128 {
    match stream.below(10) {
        _ if own.is_bool() => stream.below(2).into(),
        0..3 if !nearby.is_empty() => {
            let Scalar { raw, value_type } = nearby[stream.index(nearby.len())];
            neighbour(cast(raw, value_type, own).value, own, stream)
        }
        0..6 => neighbour(edge(own, stream), own, stream),
        // Quarters round in every way, and small integers are good shift counts and divisors.
        6..8 if own.is_float() => own.of_float(stream.below(65) as f64 / 4.0 - 8.0),
        6..8 => own.wrap(i128::from(stream.below(36)) - 4),
        // Any bits would seldom be near enough in size for a sum to depend on both.
        _ if own.is_float() => own.of_float((stream.unit() - 0.5) * (1 << stream.below(16)) as f64),
        _ => {
            let bits = i128::from(stream.word()) << 64 | i128::from(stream.word());
            own.wrap(bits) >> (stream.below(2) * stream.below(own.bits().into()))
        }
    }
}

/// Half the time `value` itself, and else the next one up or down.
fn neighbour(value: i128, own: ValueType, stream: &mut Stream) -> i128 {
    let next = own.wrap(value.wrapping_add([0, 0, 1, -1][stream.index(4)]));
    if own.is_float() { own.of_float(own.to_float(next)) } else { next }
}

fn edge(own: ValueType, stream: &mut Stream) -> i128 {
    let is_negative = stream.below(2) == 1;
    if !own.is_float() {
        let magnitude = match stream.below(4) {
            0 => 0,
            1 => 1 << (own.bits() - 1),
            _ => 1_i128 << stream.below(own.bits().into()),
        };
        return own.wrap(if is_negative { magnitude.wrapping_neg() } else { magnitude });
    }
    let (least_normal, most) = match own.bits() {
        32 => (f32::MIN_POSITIVE.into(), f32::MAX.into()),
        _ => (f64::MIN_POSITIVE, f64::MAX),
    };
    // Where a float's digits end, and where the integer types do.
    let power = (1_u128 << [7, 8, 23, 24, 31, 32, 52, 53, 63, 64][stream.index(10)]) as f64;
    let edges = [0.0, 0.0, 0.5, 1.0, least_normal, most, f64::INFINITY, f64::NAN, power, power];
    let magnitude = edges[stream.index(edges.len())];
    own.of_float(if is_negative { -magnitude } else { magnitude })
}
