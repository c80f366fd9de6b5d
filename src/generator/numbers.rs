//! Numbers that are likely to matter: the edges of a type, and the relatives of a constant.

use crate::eval::cast;
use crate::grammar::ValueType;
use crate::random::{Stream, take};
use crate::value::Scalar;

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
///
/// Each kind of value is worked out and one is then picked, which is quicker than branching.
pub(super) fn input_value(own: ValueType, nearby: &[Scalar], stream: &mut Stream) -> i128 {
    let (mut word, bits) = (stream.word(), stream.word());
    let mut pick = |count: usize| take(&mut word, count as u64) as usize;
    let (edge, small, any) =
        if own.is_float() { floats(own, bits, &mut pick) } else { integers(own, bits, &mut pick) };
    let near = nearby.get(pick(nearby.len())).map_or(edge, |it| {
        match own.is_float() | it.value_type.is_float() {
            true => cast(it.raw, it.value_type, own).value,
            false => it.raw,
        }
    });
    // Half the time the value itself, and else the next one up or down.
    let step = [0, 0, 1, -1][pick(4)];
    let kinds = [near.wrapping_add(step), edge.wrapping_add(step), small, any];
    let value = own.wrap(kinds[[0, 0, 0, 1, 1, 1, 2, 2, 3, 3][pick(10)]]);
    if own.is_float() { own.of_float(own.to_float(value)) } else { value }
}

/// An edge of the type, a good shift count or divisor, and a number of any length.
fn integers(
    own: ValueType,
    bits: u64,
    pick: &mut impl FnMut(usize) -> usize,
) -> (i128, i128, i128) {
    let power = 1_i128 << pick(own.bits() as usize);
    let edge = [0, 1 << (own.bits() - 1), power, power][pick(4)];
    let any = own.wrap(i128::from(bits.rotate_left(23)) << 64 | i128::from(bits));
    let shift = pick(2) * pick(own.bits() as usize);
    ([edge, edge.wrapping_neg()][pick(2)], pick(36) as i128 - 4, any >> shift)
}

/// An edge of the type, a number of quarters, and one of middling size. Any bits would seldom be
/// near enough in size for a sum to depend on both of its operands.
fn floats(own: ValueType, bits: u64, pick: &mut impl FnMut(usize) -> usize) -> (i128, i128, i128) {
    let (least_normal, most) = match own.bits() {
        32 => (f32::MIN_POSITIVE.into(), f32::MAX.into()),
        _ => (f64::MIN_POSITIVE, f64::MAX),
    };
    // Where a float's digits end, and where the integer types do.
    let power = 2.0 * (1_u64 << [6, 7, 22, 23, 30, 31, 51, 52, 62, 63][pick(10)]) as f64;
    let edges = [0.0, 0.0, 0.5, 1.0, least_normal, most, f64::INFINITY, f64::NAN, power, power];
    let edge = edges[pick(edges.len())] * [1.0, -1.0][pick(2)];
    let any = bits as i64 as f64 / (1_u64 << (48 + pick(16))) as f64;
    [edge, pick(65) as f64 / 4.0 - 8.0, any].map(|it| own.of_float(it)).into()
}
