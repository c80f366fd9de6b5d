//! The names that `eval` takes. What they compute is in `eval::primitives`.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Add(Overflow),
    Sub(Overflow),
    Mul(Overflow),
    Neg(Overflow),
    Abs(Overflow),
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
    Popcount,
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
    Cast,
    Second,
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
        ("cast", Self::Cast),
        ("second", Self::Second),
    ];

    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Neg(_) | Abs(_) | Not | Clz | Ctz | Popcount | LogicalNot | Cast => 1,
            Select | EagerSelect => 3,
            _ => 2,
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}
