//! Each primitive against the standard library's operations on machine integers.

use super::primitives::apply;
use crate::grammar::{Primitive, ValueType};

fn value_type(name: &str) -> ValueType {
    ValueType::NAMES.iter().find(|(known, _)| *known == name).unwrap().1
}

fn ours(primitive: Primitive, working: ValueType, operands: [i128; 3]) -> Option<i128> {
    let outcome = apply(primitive, &working, &operands);
    outcome.defined.then_some(outcome.value)
}

/// Every value of an 8-bit type; for wider ones, those near 0, the ends and the powers of two.
fn operands(working: ValueType) -> Vec<i128> {
    let powers = (0..=64).flat_map(|bits| [1_i128 << bits, -1 << bits]);
    let edges = powers.flat_map(|power| [power - 1, power, power + 1]);
    let small = if working.bits() == 8 { -128..=255 } else { -70..=70 };
    edges.chain(small).filter(|value| (working.min()..=working.max()).contains(value)).collect()
}

macro_rules! against_std {
    ($($int:ident),*) => {$(
        #[test]
        fn $int() {
            let working = value_type(stringify!($int));
            assert_eq!((working.min(), working.max()), ($int::MIN.into(), $int::MAX.into()));
            let signed = $int::MIN != 0;
            let reference = |name: &str, a: $int, b: $int| -> Option<$int> {
                let negative = |x: $int| i128::from(x) < 0;
                let count = u32::try_from(i128::from(b)).unwrap_or(u32::MAX);
                let nsw = |checked: Option<$int>, wrapped| if signed { checked } else { Some(wrapped) };
                let floor_rem = || {
                    let rem = a.wrapping_rem(b);
                    if rem != 0 && negative(rem) != negative(b) { rem + b } else { rem }
                };
                Some(match name {
                    "add" => a.checked_add(b)?,
                    "sub" => a.checked_sub(b)?,
                    "mul" => a.checked_mul(b)?,
                    "neg" => a.checked_neg()?,
                    "abs" => if negative(a) { a.checked_neg()? } else { a },
                    "wrapping_add" => a.wrapping_add(b),
                    "wrapping_sub" => a.wrapping_sub(b),
                    "wrapping_mul" => a.wrapping_mul(b),
                    "wrapping_neg" => a.wrapping_neg(),
                    "wrapping_abs" => if negative(a) { a.wrapping_neg() } else { a },
                    "nsw_add" => nsw(a.checked_add(b), a.wrapping_add(b))?,
                    "nsw_sub" => nsw(a.checked_sub(b), a.wrapping_sub(b))?,
                    "nsw_mul" => nsw(a.checked_mul(b), a.wrapping_mul(b))?,
                    "nsw_neg" => nsw(a.checked_neg(), a.wrapping_neg())?,
                    "saturating_add" => a.saturating_add(b),
                    "saturating_sub" => a.saturating_sub(b),
                    "saturating_mul" => a.saturating_mul(b),
                    "div" => a.checked_div(b)?,
                    "rem" => a.checked_rem(b)?,
                    "floor_div" => a.checked_div(b)? - $int::from(floor_rem() != a % b),
                    "floor_rem" => a.checked_rem(b).map(|_| floor_rem())?,
                    "euclid_div" => a.checked_div_euclid(b)?,
                    "euclid_rem" => a.checked_rem_euclid(b)?,
                    "wrapping_div" | "wrapping_rem" if b == 0 => return None,
                    "total_div" if b == 0 => if negative(a) { 1 } else { !0 },
                    "total_rem" | "total_floor_rem" if b == 0 => a,
                    "wrapping_div" | "total_div" => a.wrapping_div(b),
                    "wrapping_rem" | "total_rem" => a.wrapping_rem(b),
                    "total_floor_rem" => floor_rem(),
                    "shl" => a.checked_shl(count)?,
                    "shr" => a.checked_shr(count)?,
                    "nsw_shl" => a.checked_shl(count).filter(|_| !signed || count < a.leading_zeros())?,
                    "masked_shl" => a.wrapping_shl(b as u32),
                    "masked_shr" => a.wrapping_shr(b as u32),
                    "total_shl" => a.unbounded_shl(count),
                    "total_shr" => a.unbounded_shr(count),
                    "rotl" => a.rotate_left(b as u32),
                    "rotr" => a.rotate_right(b as u32),
                    "and" => a & b,
                    "or" => a | b,
                    "xor" => a ^ b,
                    "nand" => !a | !b,
                    "nor" => !a & !b,
                    "xnor" => !a ^ b,
                    "not" => !a,
                    "clz" => a.leading_zeros() as $int,
                    "ctz" => a.trailing_zeros() as $int,
                    "popcount" => a.count_ones() as $int,
                    "eq" => (a == b).into(),
                    "ne" => (a != b).into(),
                    "lt" => (a < b).into(),
                    "le" => (a <= b).into(),
                    "gt" => (a > b).into(),
                    "ge" => (a >= b).into(),
                    "min" => a.min(b),
                    "max" => a.max(b),
                    "logical_not" => (a == 0).into(),
                    "logical_and" => (a != 0 && b != 0).into(),
                    "logical_or" => (a != 0 || b != 0).into(),
                    "implies" => (!(a != 0 && b == 0)).into(),
                    "select" | "eager_select" => if a != 0 { b } else { !b },
                    "cast" => a,
                    "second" => b,
                    _ => panic!("{name} has no reference"),
                })
            };
            let values = operands(working);
            for &(name, primitive) in Primitive::NAMES {
                for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                    let expected = reference(name, a as $int, b as $int).map(i128::from);
                    assert_eq!(ours(primitive, working, [a, b, !b]), expected, "{name} {a} {b}");
                }
            }
            // An operand of another type is converted as `as` does.
            for a in [operands(value_type("i64")), operands(value_type("u64"))].concat() {
                assert_eq!(ours(Primitive::Cast, working, [a, 0, 0]), Some((a as $int).into()));
            }
        }
    )*};
}

against_std!(i8, u8, i16, u16, i32, u32, i64, u64);

#[test]
fn bool_tests_for_zero_and_has_one_bit() {
    let truth = |primitive, a, b| ours(primitive, value_type("bool"), [a, b, 0]);
    assert_eq!(truth(Primitive::Cast, 256, 0), Some(1));
    assert_eq!([0, 1].map(|a| truth(Primitive::Not, a, 0)), [Some(1), Some(0)]);
    assert_eq!(truth(Primitive::Xnor, 1, 0), Some(0));
}

#[test]
fn conditions_and_shift_counts_are_not_narrowed() {
    let byte = value_type("u8");
    assert_eq!(ours(Primitive::Select, byte, [256, 1, 2]), Some(1));
    assert_eq!(ours(Primitive::LogicalAnd, byte, [256, 512, 0]), Some(1));
    assert_eq!(ours(Primitive::NswShl, byte, [1, 256, 0]), None);
}
