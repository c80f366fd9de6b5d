//! The types that known values have.
//!
//! A value of any of them is held in an `i128`. For `u128` and the floats, that is its bits.

use super::spelled_integer;

/// `bool`, a two's-complement integer, an IEEE 754 float, or a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    /// A one for each of its bits, up to 64.
    mask: u64,
    /// The highest of those if it is a signed integer, and else 0.
    sign_bit: u64,
    pub class: Class,
}

/// Which arithmetic a type needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    /// At most 64 bits, so an `i128` holds the exact result of an operation.
    Narrow,
    /// 128 bits.
    Wide,
    Float,
}

impl ValueType {
    pub const BOOL: Self = Self::narrow(1, false);

    pub const I32: Self = Self::narrow(32, true);
    pub const U64: Self = Self::narrow(64, false);
    pub const I128: Self = Self { class: Class::Wide, ..Self::narrow(64, true) };

    /// That of a program's value.
    pub const CHECKSUM: Self = Self::U64;

    /// It is held as a `u128` is, and only its mask tells it from that.
    pub const POINTER: Self = Self { class: Class::Wide, ..Self::narrow(63, false) };

    pub const NAMES: [(&str, Self); 13] = [
        ("bool", Self::BOOL),
        ("i8", Self::narrow(8, true)),
        ("i16", Self::narrow(16, true)),
        ("i32", Self::I32),
        ("i64", Self::narrow(64, true)),
        ("i128", Self::I128),
        ("u8", Self::narrow(8, false)),
        ("u16", Self::narrow(16, false)),
        ("u32", Self::narrow(32, false)),
        ("u64", Self::U64),
        ("u128", Self { class: Class::Wide, ..Self::narrow(64, false) }),
        ("f32", Self { class: Class::Float, ..Self::narrow(32, false) }),
        ("f64", Self { class: Class::Float, ..Self::narrow(64, false) }),
    ];

    const fn narrow(bits: u32, signed: bool) -> Self {
        let (mask, sign_bit) = (u64::MAX >> (64 - bits), (signed as u64) << (bits - 1));
        Self { mask, sign_bit, class: Class::Narrow }
    }

    /// One of [`NAMES`](Self::NAMES), or an integer of 2 to 63 bits such as `u5`.
    pub fn named(name: &str) -> Option<Self> {
        let listed = Self::NAMES.iter().find(|(known, _)| *known == name).map(|it| it.1);
        let bits = name.strip_prefix(['i', 'u']).and_then(|bits| bits.parse().ok());
        let bits = bits.filter(|bits| (2..64).contains(bits));
        listed.or(bits.map(|bits| Self::narrow(bits, name.starts_with('i'))))
    }

    pub fn kind_in_words(self) -> &'static str {
        match self.class {
            Class::Float => "a float type",
            _ if self.is_pointer() => "a pointer",
            _ => "an integer type",
        }
    }

    pub fn bits(self) -> u32 {
        if self.class == Class::Wide { 128 } else { self.narrow_bits() }
    }

    pub fn is_signed(self) -> bool {
        self.sign_bit != 0
    }

    pub fn is_bool(self) -> bool {
        self.mask == 1
    }

    pub fn is_float(self) -> bool {
        self.class == Class::Float
    }

    pub fn is_pointer(self) -> bool {
        self == Self::POINTER
    }

    pub fn is_u128(self) -> bool {
        self.class == Class::Wide && !self.is_signed()
    }

    /// Of an integer type.
    pub fn min(self) -> i128 {
        if self.is_signed() { -1 << (self.bits() - 1) } else { 0 }
    }

    /// Of an integer type. For `u128` it is all ones, and so reads as -1.
    pub fn max(self) -> i128 {
        self.wrap(!self.min())
    }

    /// The low bits of `value`, as an unsigned number.
    pub fn low_bits(self, value: i128) -> u128 {
        if self.class == Class::Wide { value as u128 } else { self.mask_bits(value).into() }
    }

    /// The value of this type that has the low bits of `value`.
    pub fn wrap(self, value: i128) -> i128 {
        if self.class == Class::Wide { value } else { self.wrap_narrow(value) }
    }

    // The next four are for types of at most 64 bits, in the evaluator's inner loop.

    pub fn narrow_bits(self) -> u32 {
        self.mask.trailing_ones()
    }

    pub fn mask_bits(self, value: i128) -> u64 {
        value as u64 & self.mask
    }

    pub fn wrap_narrow(self, value: i128) -> i128 {
        i128::from(self.mask_bits(value) ^ self.sign_bit) - i128::from(self.sign_bit)
    }

    /// A cast from another such type: to `bool` it tests for zero, and else it wraps.
    pub fn convert(self, value: i128) -> i128 {
        let low = value as u64;
        self.wrap_narrow((low | u64::from(self.is_bool() & (low != 0))).into())
    }

    /// This type's value for `integer`, if it has one. A float type takes the nearest.
    pub fn of_integer(self, integer: i128) -> Option<i128> {
        match self.class {
            Class::Float if self.bits() == 32 => Some(self.of_float((integer as f32).into())),
            Class::Float => Some(self.of_float(integer as f64)),
            _ if self.is_u128() => (integer >= 0).then_some(integer),
            _ => (self.wrap(integer) == integer).then_some(integer),
        }
    }

    /// The integer that a value is equal to, if an `i128` holds that.
    pub fn to_integer(self, value: i128) -> Option<i128> {
        let integer = if self.is_float() { self.to_float(value) as i128 } else { value };
        (self.of_integer(integer) == Some(value)).then_some(integer)
    }

    /// The nearest value of this float type. All NaNs are one: positive, quiet and with no payload.
    pub fn of_float(self, float: f64) -> i128 {
        match (self.bits(), float.is_nan()) {
            (32, true) => 0x7fc0_0000,
            (32, false) => (float as f32).to_bits().into(),
            (_, true) => 0x7ff8_0000_0000_0000,
            (_, false) => float.to_bits().into(),
        }
    }

    /// A value of this float type, exactly.
    pub fn to_float(self, value: i128) -> f64 {
        match self.bits() {
            32 => f32::from_bits(value as u32).into(),
            _ => f64::from_bits(value as u64),
        }
    }

    /// The value of this type that `text` spells: `true`, `-7`, `0xff`, `1e-3`, `inf` or `nan`.
    pub fn read(self, text: &str) -> Option<i128> {
        match self.class {
            Class::Narrow => self.of_integer(spelled_integer(text)?),
            Class::Wide => {
                let (is_negative, magnitude) = super::literal::spelled_magnitude(text)?;
                match (is_negative, self.is_signed()) {
                    (true, _) => self.of_integer(0_i128.checked_sub_unsigned(magnitude)?),
                    (false, true) => magnitude.try_into().ok(),
                    (false, false) => Some(magnitude as i128),
                }
            }
            // Not by way of an `f64`, which would round twice.
            Class::Float if self.bits() == 32 => {
                Some(self.of_float(text.parse::<f32>().ok()?.into()))
            }
            Class::Float => Some(self.of_float(text.parse().ok()?)),
        }
    }

    /// The inverse of [`read`](Self::read). A float has the fewest digits that give it back.
    pub fn spell(self, value: i128) -> String {
        match self.class {
            Class::Float if self.to_float(value).is_nan() => "nan".to_owned(),
            Class::Float if self.bits() == 32 => format!("{:?}", self.to_float(value) as f32),
            Class::Float => format!("{:?}", self.to_float(value)),
            _ if self.is_bool() => (value != 0).to_string(),
            _ if self.is_u128() => (value as u128).to_string(),
            _ => value.to_string(),
        }
    }
}
