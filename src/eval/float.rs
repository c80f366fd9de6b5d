//! What the primitives compute in IEEE 754 floats, rounding to the nearest.
//!
//! An `f32` operation is done in `f64` and then rounded. That is exact for all but `mul_add`, as an
//! `f64` has more than twice the digits.

use super::primitives::{self, Outcome};
use crate::grammar::{FloatOperation, Primitive, ValueType};

/// The operands have the type `working` already, but for conditions.
pub(super) fn apply(primitive: Primitive, working: ValueType, operands: &[i128; 3]) -> Outcome {
    use FloatOperation::*;
    use Primitive::*;
    let [a, b, c] = operands.map(|operand| working.to_float(operand));
    let float = |value: f64| Outcome::defined(working.of_float(value));
    let is_unordered = a.is_nan() || b.is_nan();
    // Unlike `<`, this puts -0 before 0.
    let (lower, higher) = if a.total_cmp(&b).is_le() { (a, b) } else { (b, a) };
    let are_opposite_zeros = a == b && a.to_bits() != b.to_bits();
    match primitive {
        Add(_) => float(a + b),
        Sub(_) => float(a - b),
        Mul(_) => float(a * b),
        Div(..) => float(a / b),
        Rem(..) => float(a % b),
        Neg(_) => float(-a),
        Abs(_) => float(a.abs()),
        Eq => Outcome::defined(a == b),
        Ne => Outcome::defined(a != b),
        Lt => Outcome::defined(a < b),
        Le => Outcome::defined(a <= b),
        Gt => Outcome::defined(a > b),
        Ge => Outcome::defined(a >= b),
        Min => float(if a < b { a } else { b }),
        Max => float(if a > b { a } else { b }),
        Float(Unordered) => Outcome::defined(is_unordered),
        Float(Minimum | Maximum) if is_unordered => float(f64::NAN),
        Float(MinNum | MaxNum) if is_unordered => float(if a.is_nan() { b } else { a }),
        Float(Minimum) => float(lower),
        Float(Maximum) => float(higher),
        // Either zero may be returned.
        Float(MinNum) => float(lower).only_if(!are_opposite_zeros),
        Float(MaxNum) => float(higher).only_if(!are_opposite_zeros),
        Float(Sqrt) => float(a.sqrt()),
        Float(Floor) => float(a.floor()),
        Float(Ceil) => float(a.ceil()),
        Float(Trunc) => float(a.trunc()),
        Float(Round) => float(a.round()),
        Float(RoundEven) => float(a.round_ties_even()),
        // The sign of a NaN is not specified.
        Float(Copysign) => float(a.copysign(b)).only_if(!b.is_nan()),
        Float(MulAdd) if working.bits() == 32 => {
            float((a as f32).mul_add(b as f32, c as f32).into())
        }
        Float(MulAdd) => float(a.mul_add(b, c)),
        // The rest only pass an operand on.
        _ => primitives::apply(primitive, &working, operands[0], operands[1], operands[2]),
    }
}
