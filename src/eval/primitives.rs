//! What the primitives compute in integers of up to 64 bits.

use crate::grammar::{Overflow, Primitive, Rounding, ShiftCount, ValueType};

/// The result of an operation. An undefined one still has the value that a wrapping machine gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub value: i128,
    pub defined: bool,
}

impl Outcome {
    pub(super) fn defined(value: impl Into<i128>) -> Self {
        Self { value: value.into(), defined: true }
    }

    pub(super) fn only_if(self, condition: bool) -> Self {
        Self { defined: self.defined && condition, ..self }
    }
}

/// The operand that is not evaluated, given the first.
pub(super) fn skipped_operand(primitive: Primitive, first: i128) -> Option<usize> {
    match primitive {
        Primitive::LogicalAnd | Primitive::Implies => (first == 0).then_some(1),
        Primitive::LogicalOr => (first != 0).then_some(1),
        Primitive::Select => Some(if first == 0 { 1 } else { 2 }),
        _ => None,
    }
}

/// Applies `primitive` in the type `working`. Operands past its arity are not looked at.
#[inline(never)]
pub(super) fn apply(
    primitive: Primitive,
    &working: &ValueType,
    first: i128,
    second: i128,
    third: i128,
) -> Outcome {
    use Primitive::*;
    let (a, b) = (working.convert(first), working.convert(second));
    let bitwise = |value: i128| Outcome::defined(working.wrap_narrow(value));
    let (bits, width) = (working.mask_bits(a), || working.narrow_bits());
    match primitive {
        Add(overflow) => fit(a + b, working, overflow),
        Sub(overflow) => fit(a - b, working, overflow),
        Mul(overflow) => fit(product(a, b), working, overflow),
        Neg(overflow) => fit(-a, working, overflow),
        Abs(overflow) => fit(a.abs(), working, overflow),
        AbsDiff(overflow) => fit((a - b).abs(), working, overflow),
        Signum => Outcome::defined(a.signum()),
        AddOverflows => Outcome::defined(working.wrap_narrow(a + b) != a + b),
        SubOverflows => Outcome::defined(working.wrap_narrow(a - b) != a - b),
        MulOverflows => Outcome::defined(working.wrap_narrow(product(a, b)) != product(a, b)),
        ExactDiv => {
            let (quotient, remainder) =
                divide(a, b, working, Rounding::ToZero, Overflow::Undefined);
            quotient.only_if(remainder.value == 0)
        }
        Div(rounding, overflow) => divide(a, b, working, rounding, overflow).0,
        Rem(rounding, overflow) => divide(a, b, working, rounding, overflow).1,
        Shl(rule) => shift(second, working, rule, |count| a << count),
        Shr(rule) => shift(second, working, rule, |count| a >> count),
        NswShl | ExactShl => {
            let shifted = shift(second, working, ShiftCount::Undefined, |count| a << count);
            let is_exact = shifted.value >> (second & 63) == a;
            shifted.only_if(match primitive {
                NswShl => is_exact && a >= 0 || !working.is_signed(),
                _ => is_exact,
            })
        }
        ExactShr => {
            let shifted = shift(second, working, ShiftCount::Undefined, |count| a >> count);
            shifted.only_if(shifted.value << (second & 63) == a)
        }
        Rotl | Rotr => {
            let count =
                if primitive == Rotl { second } else { second.wrapping_neg() } as u32 % width();
            bitwise(i128::from(bits) << count | i128::from(bits) >> (width() - count))
        }
        And => bitwise(a & b),
        Or => bitwise(a | b),
        Xor => bitwise(a ^ b),
        Nand => bitwise(!(a & b)),
        Nor => bitwise(!(a | b)),
        Xnor => bitwise(!(a ^ b)),
        Not => bitwise(!a),
        Clz | NonzeroClz => Outcome::defined(bits.leading_zeros() - (64 - width()))
            .only_if(primitive == Clz || bits != 0),
        Ctz | NonzeroCtz => Outcome::defined(bits.trailing_zeros().min(width()))
            .only_if(primitive == Ctz || bits != 0),
        Popcount => Outcome::defined(bits.count_ones()),
        Parity => Outcome::defined(bits.count_ones() % 2),
        SwapBytes => bitwise((bits.swap_bytes() >> (64 - width().max(8))).into()),
        ReverseBits => bitwise((bits.reverse_bits() >> (64 - width())).into()),
        Eq => Outcome::defined(a == b),
        Ne => Outcome::defined(a != b),
        Lt => Outcome::defined(a < b),
        Le => Outcome::defined(a <= b),
        Gt => Outcome::defined(a > b),
        Ge => Outcome::defined(a >= b),
        Min => Outcome::defined(a.min(b)),
        Max => Outcome::defined(a.max(b)),
        LogicalNot => Outcome::defined(first == 0),
        LogicalAnd => Outcome::defined(first != 0 && second != 0),
        LogicalOr => Outcome::defined(first != 0 || second != 0),
        Implies => Outcome::defined(first == 0 || second != 0),
        Select | EagerSelect => {
            Outcome::defined(if first != 0 { b } else { working.convert(third) })
        }
        Cast(_) => Outcome::defined(a),
        Second => Outcome::defined(b),
        // A grammar that asks for this does not load.
        Float(_) => Outcome::defined(0).only_if(false),
    }
}

/// The product, or if two large `u64` overflow `i128`, a number above any type with its low bits.
fn product(a: i128, b: i128) -> i128 {
    a.checked_mul(b).unwrap_or(a.wrapping_mul(b) & i128::from(u64::MAX) | 1 << 64)
}

fn fit(exact: i128, working: ValueType, overflow: Overflow) -> Outcome {
    if overflow == Overflow::Saturates {
        return Outcome::defined(exact.clamp(working.min(), working.max()));
    }
    let value = working.wrap_narrow(exact);
    // Not `||`, whose branches would be unpredictable.
    let must_fit = (overflow == Overflow::Undefined)
        | (overflow == Overflow::NoSignedWrap) & working.is_signed();
    Outcome { value, defined: !must_fit | (value == exact) }
}

/// The quotient and the remainder. The remainder is undefined where the quotient is.
fn divide(
    a: i128,
    b: i128,
    working: ValueType,
    rounding: Rounding,
    overflow: Overflow,
) -> (Outcome, Outcome) {
    let (quotient, remainder) = if b == 0 {
        (if a < 0 { 1 } else { working.wrap_narrow(-1) }, a)
    } else {
        // Magnitudes fit 64 bits, which the hardware divides.
        let magnitude = a.unsigned_abs() as u64 / b.unsigned_abs() as u64;
        let quotient = i128::from(magnitude) * a.signum() * b.signum();
        let remainder = a - quotient * b;
        let correction = match rounding {
            Rounding::Down if remainder != 0 && (remainder < 0) != (b < 0) => 1,
            Rounding::Euclid if remainder < 0 => b.signum(),
            _ => 0,
        };
        (quotient - correction, remainder + correction * b)
    };
    let quotient = fit(quotient, working, overflow).only_if(b != 0 || overflow == Overflow::Total);
    (quotient, Outcome { value: remainder, ..quotient })
}

fn shift(count: i128, working: ValueType, rule: ShiftCount, by: impl Fn(u32) -> i128) -> Outcome {
    let width = working.narrow_bits();
    let in_range = (0..width.into()).contains(&count);
    let all_out = !in_range && rule == ShiftCount::ShiftsAllOut;
    let shifted = by(if all_out { width } else { count as u32 % width });
    Outcome::defined(working.wrap_narrow(shifted))
        .only_if(in_range || rule != ShiftCount::Undefined)
}
