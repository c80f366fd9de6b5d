//! Each primitive against the standard library's operations on machine numbers.

use super::{mixed, primitives};
use crate::grammar::{Class, Conversion, MixedOperation, Primitive, ValueType};

fn value_type(name: &str) -> ValueType {
    ValueType::NAMES.iter().find(|(known, _)| *known == name).unwrap().1
}

fn ours(primitive: Primitive, working: ValueType, operands: [i128; 3]) -> Option<i128> {
    let result = if primitive.is_comparison() { ValueType::BOOL } else { working };
    let outcome = match working.class {
        Class::Narrow => {
            primitives::apply(primitive, &working, operands[0], operands[1], operands[2])
        }
        _ => mixed::apply(
            &MixedOperation { primitive, args: [working; 3], working, result },
            operands,
        ),
    };
    outcome.defined.then_some(outcome.value)
}

fn converted(how: Conversion, value: i128, from: &str, to: &str) -> Option<i128> {
    let (primitive, args, working) = (Primitive::Cast(how), [value_type(from); 3], value_type(to));
    let outcome =
        mixed::apply(&MixedOperation { primitive, args, working, result: working }, [value, 0, 0]);
    outcome.defined.then_some(outcome.value)
}

/// Every value of an 8-bit type; for wider ones, those near 0, the ends and the powers of two.
fn operands(working: ValueType) -> Vec<i128> {
    let powers = (0..working.bits()).filter(|bits| working.bits() < 128 || bits % 8 % 7 == 0);
    let powers = powers.flat_map(|bits| [1_i128 << bits, -1 << bits]);
    let edges = powers.flat_map(|power| [power.wrapping_sub(1), power, power + 1]);
    let small = if working.bits() == 8 { -128..=255 } else { -70..=70 };
    let mut values: Vec<i128> = edges.chain(small).map(|value| working.wrap(value)).collect();
    values.sort_unstable();
    values.dedup();
    values
}

macro_rules! against_std {
    ($($int:ident),*) => {$(
        #[test]
        fn $int() {
            let working = value_type(stringify!($int));
            assert_eq!((working.min(), working.max()), ($int::MIN as i128, $int::MAX as i128));
            let signed = $int::MIN != 0;
            let reference = |name: &str, a: $int, b: $int| -> Option<$int> {
                let negative = |x: $int| signed && (x as i128) < 0;
                let count = u32::try_from(b as i128).unwrap_or(u32::MAX);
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
                    "cast" | "saturating_cast" | "wrapping_cast" | "reinterpret" => a,
                    "abs_diff" => $int::try_from(a.abs_diff(b)).ok()?,
                    "wrapping_abs_diff" => a.abs_diff(b) as $int,
                    "signum" => if negative(a) { !0 } else { (a != 0).into() },
                    "add_overflows" => a.checked_add(b).is_none().into(),
                    "sub_overflows" => a.checked_sub(b).is_none().into(),
                    "mul_overflows" => a.checked_mul(b).is_none().into(),
                    "exact_div" => a.checked_div(b).filter(|it| it * b == a)?,
                    "exact_shl" if count >= $int::BITS => return None,
                    "exact_shl" => (0..count).try_fold(a, |it, _| it.checked_add(it))?,
                    "exact_shr" => a.checked_shr(count).filter(|_| a.trailing_zeros() >= count)?,
                    "nonzero_clz" => std::num::NonZero::new(a)?.leading_zeros() as $int,
                    "nonzero_ctz" => std::num::NonZero::new(a)?.trailing_zeros() as $int,
                    "parity" => (0..$int::BITS).fold(0, |it, bit| it ^ (a >> bit & 1)),
                    "swap_bytes" => $int::from_be_bytes(a.to_le_bytes()),
                    "reverse_bits" => a.reverse_bits(),
                    "second" => b,
                    _ => panic!("{name} has no reference"),
                })
            };
            let values = operands(working);
            for &(name, primitive) in Primitive::NAMES.iter().filter(|it| it.1.works_in(working)) {
                for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                    let expected = reference(name, a as $int, b as $int).map(|it| it as i128);
                    assert_eq!(ours(primitive, working, [a, b, !b]), expected, "{name} {a} {b}");
                }
            }
            // An operand of another type is converted as `as` does.
            for from in ["i64", "u64", "i128", "u128"] {
                for a in operands(value_type(from)) {
                    assert_eq!(converted(Conversion::Plain, a, from, stringify!($int)), Some(a as $int as i128));
                    let nearest = match from {
                        "u128" => $int::try_from(a as u128).unwrap_or($int::MAX),
                        _ => $int::try_from(a).unwrap_or(if a < 0 { $int::MIN } else { $int::MAX }),
                    };
                    assert_eq!(converted(Conversion::Saturating, a, from, stringify!($int)), Some(nearest as i128));
                }
            }
            for a in values {
                let to = |float| converted(Conversion::Plain, a, stringify!($int), float);
                assert_eq!(to("f32"), Some((a as $int as f32).to_bits().into()));
                assert_eq!(to("f64"), Some((a as $int as f64).to_bits().into()));
                assert_eq!(working.read(&working.spell(a)), Some(a));
            }
            for float in floats() {
                let by = |how| converted(how, float.to_bits().into(), "f64", stringify!($int));
                assert_eq!(by(Conversion::Saturating), Some(float as $int as i128), "{float}");
                // Formatting writes every digit of a whole float.
                let exact = format!("{:.0}", float.trunc() + 0.0).parse::<$int>().ok();
                assert_eq!(by(Conversion::Plain), exact.map(|it| it as i128), "{float}");
            }
        }
    )*};
}

against_std!(i8, u8, i16, u16, i32, u32, i64, u64, i128, u128);

/// The edges of both float types and of the integer types, with their neighbours.
fn floats() -> Vec<f64> {
    let powers = [7, 8, 24, 31, 32, 53, 63, 64, 127, 128].map(|bits| 2_f64.powi(bits));
    let ends = [f64::MAX, f64::MIN_POSITIVE, f32::MAX.into(), f32::MIN_POSITIVE.into(), 1e-45];
    let plain = [0.0, 0.1, 0.5, 1.0, 1.5, 2.5, 3.0, 1e10 / 3.0, f64::INFINITY, f64::NAN];
    let all = powers.into_iter().chain(ends).chain(plain).flat_map(|it| [it, -it]);
    all.flat_map(|it| [it.next_down(), it, it.next_up()]).collect()
}

macro_rules! floats_against_std {
    ($($float:ident),*) => {$(
        #[test]
        fn $float() {
            let working = value_type(stringify!($float));
            let bits = |it: $float| match it.to_bits() {
                // By its bits, as an optimiser may take any NaN for any other.
                bits if bits << 1 > $float::INFINITY.to_bits() << 1 => $float::NAN.to_bits().into(),
                bits => i128::from(bits),
            };
            let reference = |name: &str, a: $float, b: $float, c: $float| -> Option<i128> {
                let is_nan = a.is_nan() || b.is_nan();
                let are_zeros = a == 0.0 && b == 0.0;
                let is_open = are_zeros && a.is_sign_negative() != b.is_sign_negative();
                let name = ["wrapping_", "nsw_", "total_"].iter().fold(name, |it, how| it.trim_start_matches(how));
                Some(match name {
                    "add" => bits(a + b),
                    "sub" => bits(a - b),
                    "mul" => bits(a * b),
                    "div" => bits(a / b),
                    "rem" => bits(a % b),
                    "neg" => bits(-a),
                    "abs" => bits(a.abs()),
                    "eq" => (a == b).into(),
                    "ne" => (a != b).into(),
                    "lt" => (a < b).into(),
                    "le" => (a <= b).into(),
                    "gt" => (a > b).into(),
                    "ge" => (a >= b).into(),
                    "unordered" => a.partial_cmp(&b).is_none().into(),
                    "min" => bits(if a < b { a } else { b }),
                    "max" => bits(if a > b { a } else { b }),
                    "min_num" | "max_num" if is_open => return None,
                    "minimum" | "maximum" if is_nan => bits($float::NAN),
                    "minimum" if is_open => bits(-0.0),
                    "maximum" if is_open => bits(0.0),
                    "min_num" | "minimum" => bits(a.min(b)),
                    "max_num" | "maximum" => bits(a.max(b)),
                    "sqrt" => bits(a.sqrt()),
                    "floor" => bits(a.floor()),
                    "ceil" => bits(a.ceil()),
                    "trunc" => bits(a.trunc()),
                    "round" => bits(a.round()),
                    "round_even" => bits(a.round_ties_even()),
                    "copysign" if b.is_nan() => return None,
                    "copysign" => bits(a.copysign(b)),
                    "mul_add" => bits(a.mul_add(b, c)),
                    "select" | "eager_select" => bits(if a != 0.0 { b } else { c }),
                    "cast" | "saturating_cast" | "reinterpret" => bits(a),
                    "second" => bits(b),
                    _ => panic!("{name} has no reference"),
                })
            };
            let values: Vec<$float> = floats().into_iter().map(|it| it as $float).collect();
            for &(name, primitive) in Primitive::NAMES.iter().filter(|it| it.1.works_in(working)) {
                for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                    // A fused product differs from a rounded one by just this much.
                    let c = -(a * b);
                    assert_eq!(ours(primitive, working, [a, b, c].map(bits)), reference(name, a, b, c), "{name} {a} {b}");
                }
            }
            assert!(values.into_iter().map(bits).all(|it| working.read(&working.spell(it)) == Some(it)));
        }
    )*};
}

floats_against_std!(f32, f64);

#[test]
fn a_float_wraps_as_in_javascript() {
    for (float, int32) in [(4294967297.9, 1), (-2147483649.0, i32::MAX), (1e300, 0), (f64::NAN, 0)]
    {
        let wrapped = converted(Conversion::Wrapping, float.to_bits().into(), "f64", "i32");
        assert_eq!(wrapped, Some(int32.into()));
    }
}

#[test]
fn the_bits_of_a_nan_are_not_known() {
    let reinterpreted = |bits, from, to| converted(Conversion::Reinterpreting, bits, from, to);
    assert_eq!(reinterpreted(0x8000_0000, "f32", "i32"), Some(i32::MIN.into()));
    assert_eq!(reinterpreted(0x7fc0_0000, "f32", "i32"), None);
    assert_eq!(reinterpreted(-1, "i32", "f32"), None);
}

#[test]
fn bool_tests_for_zero_and_has_one_bit() {
    let truth = |primitive, a, b| ours(primitive, value_type("bool"), [a, b, 0]);
    assert_eq!(truth(Primitive::Cast(Conversion::Plain), 256, 0), Some(1));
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
