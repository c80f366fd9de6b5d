//! Known values, as a user sees them.

use std::fmt;

use crate::grammar::ValueType;

/// The value of an expression, as a `bool` or an integer that an `i128` holds. `Display` prints it
/// in decimal, or as `true` or `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(Scalar);

impl Value {
    pub(crate) fn new(scalar: Scalar) -> Option<Self> {
        (!scalar.value_type.is_float() && !scalar.value_type.is_u128()).then_some(Self(scalar))
    }

    /// The value as a number; 1 or 0 for a `bool`.
    pub fn to_i128(self) -> i128 {
        self.0.raw
    }

    /// The truth, if the type is `bool`.
    pub fn to_bool(self) -> Option<bool> {
        self.0.to_bool()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A value of any type, `u128` and floats included.
///
/// Two are equal if their types and bits are, so -0 differs from 0. All NaNs of a type are one
/// value. `Display` gives a float the fewest digits that tell it apart, or `inf`, `-inf` or `nan`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub(crate) raw: i128,
    pub(crate) value_type: ValueType,
}

impl Scalar {
    /// The truth, if the type is `bool`.
    pub fn to_bool(self) -> Option<bool> {
        self.value_type.is_bool().then_some(self.raw != 0)
    }

    /// The number, if the type is no float and an `i128` holds it.
    pub fn to_i128(self) -> Option<i128> {
        self.value_type.to_integer(self.raw).filter(|_| !self.value_type.is_float())
    }

    /// The number, if the type is `f32` or `f64`.
    pub fn to_f64(self) -> Option<f64> {
        self.value_type.is_float().then(|| self.value_type.to_float(self.raw))
    }

    /// Its two's-complement or IEEE 754 bits, with zeros above them. For an unsigned type, that is
    /// the number.
    pub fn to_bits(self) -> u128 {
        self.value_type.low_bits(self.raw)
    }
}

impl From<Value> for Scalar {
    fn from(value: Value) -> Self {
        value.0
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_i128().filter(|_| !self.value_type.is_bool()) {
            Some(integer) => integer.fmt(f),
            None => f.pad(&self.value_type.spell(self.raw)),
        }
    }
}
