//! The types that known values have.

/// `bool`, or a two's-complement integer. A value of any of them is held in an `i128`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    /// A one for each of its bits.
    mask: u64,
    /// The highest of those if it is signed, and else 0.
    sign_bit: u64,
}

impl ValueType {
    pub const NAMES: [(&str, Self); 9] = [
        ("bool", Self::new(1, false)),
        ("i8", Self::new(8, true)),
        ("i16", Self::new(16, true)),
        ("i32", Self::new(32, true)),
        ("i64", Self::new(64, true)),
        ("u8", Self::new(8, false)),
        ("u16", Self::new(16, false)),
        ("u32", Self::new(32, false)),
        ("u64", Self::new(64, false)),
    ];

    const fn new(bits: u32, signed: bool) -> Self {
        Self { mask: u64::MAX >> (64 - bits), sign_bit: (signed as u64) << (bits - 1) }
    }

    pub fn bits(self) -> u32 {
        self.mask.trailing_ones()
    }

    pub fn is_signed(self) -> bool {
        self.sign_bit != 0
    }

    pub fn is_bool(self) -> bool {
        self.mask == 1
    }

    pub fn min(self) -> i128 {
        -i128::from(self.sign_bit)
    }

    pub fn max(self) -> i128 {
        (self.mask - self.sign_bit).into()
    }

    pub fn holds(self, value: i128) -> bool {
        self.wrap(value) == value
    }

    /// The low bits of `value`, as an unsigned number.
    pub fn low_bits(self, value: i128) -> u64 {
        value as u64 & self.mask
    }

    /// The value of this type that has the low bits of `value`.
    pub fn wrap(self, value: i128) -> i128 {
        i128::from(self.low_bits(value) ^ self.sign_bit) - i128::from(self.sign_bit)
    }

    /// A cast of a value of any of these types: to `bool` it tests for zero, and else it wraps.
    pub fn convert(self, value: i128) -> i128 {
        let low = value as u64;
        self.wrap((low | u64::from(self.is_bool() & (low != 0))).into())
    }
}
