//! What the primitives compute in 128 bits, where no wider type holds the exact result.

use super::primitives::{self, Outcome};
use crate::grammar::{Overflow, Primitive, Rounding, ShiftCount, ValueType};

macro_rules! apply_in {
    ($name:ident, $int:ty) => {
        fn $name(primitive: Primitive, working: ValueType, operands: &[i128; 3]) -> Outcome {
            use Primitive::*;
            let (a, b, second) = (operands[0] as $int, operands[1] as $int, operands[1]);
            let is_negative = |value: $int| working.is_signed() && (value as i128) < 0;
            let exact = |value: $int| Outcome::defined(value as i128);
            let fit = |(wrapped, overflows): ($int, bool), nearest: $int, overflow| match overflow {
                Overflow::Saturates => exact(nearest),
                Overflow::Undefined => exact(wrapped).only_if(!overflows),
                Overflow::NoSignedWrap => {
                    exact(wrapped).only_if(!overflows || !working.is_signed())
                }
                Overflow::Wraps | Overflow::Total => exact(wrapped),
            };
            let divide = |rounding: Rounding, overflow: Overflow| {
                if b == 0 {
                    let quotient = if is_negative(a) { 1 } else { !0 };
                    return [quotient, a].map(|it| exact(it).only_if(overflow == Overflow::Total));
                }
                let ((quotient, overflows), remainder) = (a.overflowing_div(b), a.wrapping_rem(b));
                let correction = match rounding {
                    Rounding::Down
                        if remainder != 0 && is_negative(remainder) != is_negative(b) =>
                    {
                        1
                    }
                    Rounding::Euclid if is_negative(remainder) && is_negative(b) => !0,
                    Rounding::Euclid if is_negative(remainder) => 1,
                    _ => 0,
                };
                [quotient - correction, remainder.wrapping_add(b.wrapping_mul(correction))]
                    .map(|it| fit((it, overflows), it, overflow))
            };
            let (count, in_range) = (second as u32 % 128, (0..128).contains(&second));
            let shift = |rule: ShiftCount, by: fn($int, u32) -> $int| {
                let all_out = !in_range && rule == ShiftCount::ShiftsAllOut;
                exact(by(a, if all_out { 128 } else { count }))
                    .only_if(in_range || rule != ShiftCount::Undefined)
            };
            let is_shl_exact = a << count >> count == a;
            match primitive {
                Add(overflow) => fit(a.overflowing_add(b), a.saturating_add(b), overflow),
                Sub(overflow) => fit(a.overflowing_sub(b), a.saturating_sub(b), overflow),
                Mul(overflow) => fit(a.overflowing_mul(b), a.saturating_mul(b), overflow),
                Abs(_) if !is_negative(a) => exact(a),
                Neg(overflow) | Abs(overflow) => fit(a.overflowing_neg(), <$int>::MAX, overflow),
                AbsDiff(overflow) => fit(a.max(b).overflowing_sub(a.min(b)), <$int>::MAX, overflow),
                Signum => Outcome::defined(a.cmp(&0) as i8),
                AddOverflows => Outcome::defined(a.overflowing_add(b).1),
                SubOverflows => Outcome::defined(a.overflowing_sub(b).1),
                MulOverflows => Outcome::defined(a.overflowing_mul(b).1),
                Div(rounding, overflow) => divide(rounding, overflow)[0],
                Rem(rounding, overflow) => divide(rounding, overflow)[1],
                ExactDiv => {
                    let [quotient, remainder] = divide(Rounding::ToZero, Overflow::Undefined);
                    quotient.only_if(remainder.value == 0)
                }
                Shl(rule) => shift(rule, <$int>::unbounded_shl),
                Shr(rule) => shift(rule, <$int>::unbounded_shr),
                NswShl => exact(a << count)
                    .only_if(in_range && (is_shl_exact && !is_negative(a) || !working.is_signed())),
                ExactShl => exact(a << count).only_if(in_range && is_shl_exact),
                ExactShr => exact(a >> count).only_if(in_range && a >> count << count == a),
                Rotl => exact(a.rotate_left(count)),
                Rotr => exact(a.rotate_right(count)),
                Clz | NonzeroClz => {
                    Outcome::defined(a.leading_zeros()).only_if(primitive == Clz || a != 0)
                }
                Ctz | NonzeroCtz => {
                    Outcome::defined(a.trailing_zeros()).only_if(primitive == Ctz || a != 0)
                }
                Popcount => Outcome::defined(a.count_ones()),
                Parity => Outcome::defined(a.count_ones() % 2),
                SwapBytes => exact(a.swap_bytes()),
                ReverseBits => exact(a.reverse_bits()),
                Lt => Outcome::defined(a < b),
                Le => Outcome::defined(a <= b),
                Gt => Outcome::defined(a > b),
                Ge => Outcome::defined(a >= b),
                Min => exact(a.min(b)),
                Max => exact(a.max(b)),
                Eq => Outcome::defined(a == b),
                Ne => Outcome::defined(a != b),
                And => exact(a & b),
                Or => exact(a | b),
                Xor => exact(a ^ b),
                Nand => exact(!(a & b)),
                Nor => exact(!(a | b)),
                Xnor => exact(!(a ^ b)),
                Not => exact(!a),
                Cast(_) => exact(a),
                Second => exact(b),
                Select | EagerSelect => Outcome::defined(operands[if a != 0 { 1 } else { 2 }]),
                // Their operands are 1 or 0 by now.
                LogicalNot | LogicalAnd | LogicalOr | Implies | Float(_) => {
                    primitives::apply(primitive, &ValueType::BOOL, operands[0], second, 0)
                }
            }
        }
    };
}

apply_in!(apply_signed, i128);
apply_in!(apply_unsigned, u128);

/// The operands have the type `working` already, but for conditions and shift counts.
pub(super) fn apply(primitive: Primitive, working: ValueType, operands: &[i128; 3]) -> Outcome {
    let apply = if working.is_signed() { apply_signed } else { apply_unsigned };
    apply(primitive, working, operands)
}
