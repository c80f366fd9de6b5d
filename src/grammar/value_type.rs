//! The types that known values have.

/// `bool`, or a two's-complement integer. A value of any of them is held in an `i128`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    bits: u8,
    signed: bool,
}

impl ValueType {
    pub const NAMES: [(&str, Self); 9] = [
        ("bool", Self { bits: 1, signed: false }),
        ("i8", Self { bits: 8, signed: true }),
        ("i16", Self { bits: 16, signed: true }),
        ("i32", Self { bits: 32, signed: true }),
        ("i64", Self { bits: 64, signed: true }),
        ("u8", Self { bits: 8, signed: false }),
        ("u16", Self { bits: 16, signed: false }),
        ("u32", Self { bits: 32, signed: false }),
        ("u64", Self { bits: 64, signed: false }),
    ];

    pub fn bits(self) -> u32 {
        self.bits.into()
    }

    pub fn is_signed(self) -> bool {
        self.signed
    }

    pub fn is_bool(self) -> bool {
        self.bits == 1
    }

    pub fn min(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        (1 << (self.bits - u8::from(self.signed))) - 1
    }

    pub fn holds(self, value: i128) -> bool {
        self.wrap(value) == value
    }

    /// The low bits of `value`, as an unsigned number.
    pub fn low_bits(self, value: i128) -> u64 {
        value as u64 & (u64::MAX >> (64 - self.bits))
    }

    /// The value of this type that has the low bits of `value`.
    pub fn wrap(self, value: i128) -> i128 {
        let sign_bit = u64::from(self.signed) << (self.bits - 1);
        i128::from(self.low_bits(value) ^ sign_bit) - i128::from(sign_bit)
    }

    /// A cast: to `bool` it tests for zero, and otherwise it wraps.
    pub fn convert(self, value: i128) -> i128 {
        self.wrap(value | i128::from(self.is_bool() & (value != 0)))
    }
}
