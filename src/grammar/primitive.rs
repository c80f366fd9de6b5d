//! The names that `eval` takes. What they compute is in `eval`.

use super::ValueType;

/// What happens when an exact result does not fit its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overflow {
    Undefined,
    Wraps,
    /// Undefined in a signed type, and wraps in an unsigned one, as in C.
    NoSignedWrap,
    Saturates,
    /// Wraps, and division by zero has SMT-LIB's value.
    Total,
}

/// Which way a quotient is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    ToZero,
    Down,
    Euclid,
}

/// What a shift does with a count that is negative, or the width or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShiftCount {
    Undefined,
    Masked,
    ShiftsAllOut,
}

/// What a cast does with a number that its type does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// As in C: an integer wraps, and a float is undefined.
    Plain,
    Saturating,
    Wrapping,
    /// The bits stay.
    Reinterpreting,
}

/// An operation on floats alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloatOperation {
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    Round,
    RoundEven,
    Copysign,
    MulAdd,
    Minimum,
    Maximum,
    MinNum,
    MaxNum,
    Unordered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Add(Overflow),
    Sub(Overflow),
    Mul(Overflow),
    Neg(Overflow),
    Abs(Overflow),
    AbsDiff(Overflow),
    Signum,
    AddOverflows,
    SubOverflows,
    MulOverflows,
    ExactDiv,
    ExactShl,
    ExactShr,
    Div(Rounding, Overflow),
    Rem(Rounding, Overflow),
    Shl(ShiftCount),
    NswShl,
    Shr(ShiftCount),
    Rotl,
    Rotr,
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
    Not,
    Clz,
    Ctz,
    NonzeroClz,
    NonzeroCtz,
    Popcount,
    Parity,
    SwapBytes,
    ReverseBits,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Min,
    Max,
    LogicalNot,
    LogicalAnd,
    LogicalOr,
    Implies,
    Select,
    EagerSelect,
    Cast(Conversion),
    Second,
    Float(FloatOperation),
}

impl Primitive {
    pub const NAMES: &[(&str, Self)] = &[
        ("add", Self::Add(Overflow::Undefined)),
        ("sub", Self::Sub(Overflow::Undefined)),
        ("mul", Self::Mul(Overflow::Undefined)),
        ("neg", Self::Neg(Overflow::Undefined)),
        ("abs", Self::Abs(Overflow::Undefined)),
        ("wrapping_add", Self::Add(Overflow::Wraps)),
        ("wrapping_sub", Self::Sub(Overflow::Wraps)),
        ("wrapping_mul", Self::Mul(Overflow::Wraps)),
        ("wrapping_neg", Self::Neg(Overflow::Wraps)),
        ("wrapping_abs", Self::Abs(Overflow::Wraps)),
        ("nsw_add", Self::Add(Overflow::NoSignedWrap)),
        ("nsw_sub", Self::Sub(Overflow::NoSignedWrap)),
        ("nsw_mul", Self::Mul(Overflow::NoSignedWrap)),
        ("nsw_neg", Self::Neg(Overflow::NoSignedWrap)),
        ("saturating_add", Self::Add(Overflow::Saturates)),
        ("saturating_sub", Self::Sub(Overflow::Saturates)),
        ("saturating_mul", Self::Mul(Overflow::Saturates)),
        ("div", Self::Div(Rounding::ToZero, Overflow::Undefined)),
        ("rem", Self::Rem(Rounding::ToZero, Overflow::Undefined)),
        ("floor_div", Self::Div(Rounding::Down, Overflow::Undefined)),
        ("floor_rem", Self::Rem(Rounding::Down, Overflow::Undefined)),
        ("euclid_div", Self::Div(Rounding::Euclid, Overflow::Undefined)),
        ("euclid_rem", Self::Rem(Rounding::Euclid, Overflow::Undefined)),
        ("wrapping_div", Self::Div(Rounding::ToZero, Overflow::Wraps)),
        ("wrapping_rem", Self::Rem(Rounding::ToZero, Overflow::Wraps)),
        ("total_div", Self::Div(Rounding::ToZero, Overflow::Total)),
        ("total_rem", Self::Rem(Rounding::ToZero, Overflow::Total)),
        ("total_floor_rem", Self::Rem(Rounding::Down, Overflow::Total)),
        ("shl", Self::Shl(ShiftCount::Undefined)),
        ("shr", Self::Shr(ShiftCount::Undefined)),
        ("nsw_shl", Self::NswShl),
        ("masked_shl", Self::Shl(ShiftCount::Masked)),
        ("masked_shr", Self::Shr(ShiftCount::Masked)),
        ("total_shl", Self::Shl(ShiftCount::ShiftsAllOut)),
        ("total_shr", Self::Shr(ShiftCount::ShiftsAllOut)),
        ("rotl", Self::Rotl),
        ("rotr", Self::Rotr),
        ("and", Self::And),
        ("or", Self::Or),
        ("xor", Self::Xor),
        ("nand", Self::Nand),
        ("nor", Self::Nor),
        ("xnor", Self::Xnor),
        ("not", Self::Not),
        ("clz", Self::Clz),
        ("ctz", Self::Ctz),
        ("popcount", Self::Popcount),
        ("eq", Self::Eq),
        ("ne", Self::Ne),
        ("lt", Self::Lt),
        ("le", Self::Le),
        ("gt", Self::Gt),
        ("ge", Self::Ge),
        ("min", Self::Min),
        ("max", Self::Max),
        ("logical_not", Self::LogicalNot),
        ("logical_and", Self::LogicalAnd),
        ("logical_or", Self::LogicalOr),
        ("implies", Self::Implies),
        ("select", Self::Select),
        ("eager_select", Self::EagerSelect),
        ("cast", Self::Cast(Conversion::Plain)),
        ("saturating_cast", Self::Cast(Conversion::Saturating)),
        ("wrapping_cast", Self::Cast(Conversion::Wrapping)),
        ("reinterpret", Self::Cast(Conversion::Reinterpreting)),
        ("second", Self::Second),
        ("abs_diff", Self::AbsDiff(Overflow::Undefined)),
        ("wrapping_abs_diff", Self::AbsDiff(Overflow::Wraps)),
        ("signum", Self::Signum),
        ("add_overflows", Self::AddOverflows),
        ("sub_overflows", Self::SubOverflows),
        ("mul_overflows", Self::MulOverflows),
        ("exact_div", Self::ExactDiv),
        ("exact_shl", Self::ExactShl),
        ("exact_shr", Self::ExactShr),
        ("nonzero_clz", Self::NonzeroClz),
        ("nonzero_ctz", Self::NonzeroCtz),
        ("parity", Self::Parity),
        ("swap_bytes", Self::SwapBytes),
        ("reverse_bits", Self::ReverseBits),
        ("sqrt", Self::Float(FloatOperation::Sqrt)),
        ("floor", Self::Float(FloatOperation::Floor)),
        ("ceil", Self::Float(FloatOperation::Ceil)),
        ("trunc", Self::Float(FloatOperation::Trunc)),
        ("round", Self::Float(FloatOperation::Round)),
        ("round_even", Self::Float(FloatOperation::RoundEven)),
        ("copysign", Self::Float(FloatOperation::Copysign)),
        ("mul_add", Self::Float(FloatOperation::MulAdd)),
        ("minimum", Self::Float(FloatOperation::Minimum)),
        ("maximum", Self::Float(FloatOperation::Maximum)),
        ("min_num", Self::Float(FloatOperation::MinNum)),
        ("max_num", Self::Float(FloatOperation::MaxNum)),
        ("unordered", Self::Float(FloatOperation::Unordered)),
    ];

    pub fn arity(self) -> usize {
        use FloatOperation::*;
        use Primitive::*;
        match self {
            Neg(_) | Abs(_) | Signum | Not | LogicalNot | Cast(_) => 1,
            Clz | Ctz | NonzeroClz | NonzeroCtz | Popcount | Parity | SwapBytes | ReverseBits => 1,
            Float(Sqrt | Floor | Ceil | Trunc | Round | RoundEven) => 1,
            Select | EagerSelect | Float(MulAdd) => 3,
            _ => 2,
        }
    }

    /// Whether it gives 1 or 0 for operands of the working type.
    pub fn is_comparison(self) -> bool {
        use Primitive::*;
        matches!(self, Eq | Ne | Lt | Le | Gt | Ge | Float(FloatOperation::Unordered))
            || matches!(self, AddOverflows | SubOverflows | MulOverflows)
    }

    /// Whether it only tests that operand for zero.
    pub fn is_condition(self, operand: usize) -> bool {
        use Primitive::*;
        matches!(self, LogicalNot | LogicalAnd | LogicalOr | Implies)
            || matches!(self, Select | EagerSelect) && operand == 0
    }

    pub fn is_shift_count(self, operand: usize) -> bool {
        use Primitive::*;
        matches!(self, Shl(_) | Shr(_) | NswShl | ExactShl | ExactShr | Rotl | Rotr) && operand == 1
    }

    /// Whether that operand is converted to the type that it works in.
    pub fn takes_type_from(self, operand: usize) -> bool {
        !self.is_condition(operand) && !self.is_shift_count(operand)
    }

    /// Whether it may skip that operand.
    pub fn is_lazy_in(self, operand: usize) -> bool {
        use Primitive::*;
        matches!(self, LogicalAnd | LogicalOr | Implies | Select) && operand > 0
    }

    pub fn works_in(self, working: ValueType) -> bool {
        use Primitive::*;
        match self {
            _ if working.is_pointer() => matches!(self, Select | EagerSelect),
            Float(_) => working.is_float(),
            Eq | Ne | Lt | Le | Gt | Ge | Min | Max | Select | EagerSelect | Cast(_) | Second => {
                true
            }
            Neg(_) | Abs(_) | Div(Rounding::ToZero, _) | Rem(Rounding::ToZero, _) => true,
            Add(overflow) | Sub(overflow) | Mul(overflow) if overflow != Overflow::Saturates => {
                true
            }
            _ => !working.is_float(),
        }
    }
}
