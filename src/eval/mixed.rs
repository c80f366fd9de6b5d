//! Operations whose conversions depend on the type that an operand has: all that involve a float or
//! 128 bits, and the special casts.

use super::primitives::{self, Outcome};
use super::{float, wide};
use crate::grammar::{Class, Conversion, MixedOperation, Primitive, ValueType};
use crate::value::Scalar;

#[inline(never)]
pub(super) fn apply(operation: &MixedOperation, mut operands: [i128; 3]) -> Outcome {
    let &MixedOperation { primitive, args, working, result } = operation;
    let conversion = if let Primitive::Cast(own) = primitive { own } else { Conversion::Plain };
    let mut is_defined = true;
    for (place, operand) in operands.iter_mut().enumerate().take(primitive.arity()) {
        let converted = match args[place] {
            from if primitive.is_condition(place) => cast(*operand, from, ValueType::BOOL),
            from if primitive.is_shift_count(place) && !from.is_float() => continue,
            from => convert(*operand, from, working, conversion),
        };
        (*operand, is_defined) = (converted.value, is_defined && converted.defined);
    }
    let outcome = match working.class {
        Class::Narrow => {
            primitives::apply(primitive, &working, operands[0], operands[1], operands[2])
        }
        Class::Wide => wide::apply(primitive, working, &operands),
        Class::Float => float::apply(primitive, working, &operands),
    };
    let from = if primitive.is_comparison() { ValueType::BOOL } else { working };
    cast(outcome.value, from, result).only_if(is_defined && outcome.defined)
}

/// `primitive` in the type `working`, which its outcome has too unless it is a comparison.
pub(super) fn apply_in(primitive: Primitive, working: ValueType, operands: &[Scalar]) -> Outcome {
    let operands: [Scalar; 3] = std::array::from_fn(|at| operands[at.min(operands.len() - 1)]);
    let result = if primitive.is_comparison() { ValueType::BOOL } else { working };
    let args = operands.map(|it| it.value_type);
    apply(&MixedOperation { primitive, args, working, result }, operands.map(|it| it.raw))
}

/// As C converts.
#[inline]
pub(crate) fn cast(value: i128, from: ValueType, to: ValueType) -> Outcome {
    convert(value, from, to, Conversion::Plain)
}

#[inline]
pub(super) fn convert(
    value: i128,
    from: ValueType,
    to: ValueType,
    conversion: Conversion,
) -> Outcome {
    if from == to { Outcome::defined(value) } else { change_type(value, from, to, conversion) }
}

fn change_type(value: i128, from: ValueType, to: ValueType, conversion: Conversion) -> Outcome {
    let is_nan =
        |value_type: ValueType, bits| value_type.is_float() && value_type.to_float(bits).is_nan();
    let is_huge = from.is_u128() && value < 0;
    match (from.is_float(), to.is_float()) {
        // Which bits a NaN has is not specified, and a signalling one would go on to matter.
        _ if conversion == Conversion::Reinterpreting => {
            let bits = to.wrap(value);
            Outcome::defined(bits).only_if(!is_nan(from, value) && !is_nan(to, bits))
        }
        (true, true) => Outcome::defined(to.of_float(from.to_float(value))),
        (true, false) => truncate(from.to_float(value), to, conversion),
        (false, true) if !is_huge => Outcome::defined(to.of_integer(value).unwrap_or_default()),
        (false, true) if to.bits() == 32 => {
            Outcome::defined(to.of_float((value as u128 as f32).into()))
        }
        (false, true) => Outcome::defined(to.of_float(value as u128 as f64)),
        _ if conversion != Conversion::Saturating => {
            Outcome::defined(if to.is_bool() { (value != 0).into() } else { to.wrap(value) })
        }
        _ if is_huge => Outcome::defined(to.max()),
        _ => Outcome::defined(to.of_integer(value).unwrap_or(if value < 0 {
            to.min()
        } else {
            to.max()
        })),
    }
}

/// A float as an integer, rounded to zero.
fn truncate(float: f64, to: ValueType, conversion: Conversion) -> Outcome {
    const TWO_TO_THE_128: f64 = u128::MAX as f64;
    let (whole, past_the_end) =
        (float.trunc(), 2.0 * (1_u128 << (to.bits() - 1 - u32::from(to.is_signed()))) as f64);
    let magnitude = (whole.abs() % TWO_TO_THE_128) as u128 as i128;
    let wrapped = to.wrap(if whole < 0.0 { magnitude.wrapping_neg() } else { magnitude });
    match conversion {
        _ if to.is_bool() => Outcome::defined(float != 0.0),
        Conversion::Saturating if whole >= past_the_end => Outcome::defined(to.max()),
        Conversion::Saturating if whole < to.min() as f64 => Outcome::defined(to.min()),
        Conversion::Plain => {
            Outcome::defined(wrapped).only_if((to.min() as f64..past_the_end).contains(&whole))
        }
        _ => Outcome::defined(wrapped),
    }
}
