//! Typed access to TOML values. Each fault names its key and has its span.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::grammar::{GrammarError, GrammarErrorKind, spelled_integer};

/// A key and its value, or an item of its list.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

/// The fields of a table, ordered by key whatever features the `toml` crate was built with.
#[derive(Default)]
pub(super) struct Table<'a>(Vec<Field<'a>>);

impl<'a> Table<'a> {
    pub fn new(table: &'a DeTable<'a>) -> Self {
        let field = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, _)| Field {
            key: key.get_ref(),
            key_span: (key.span().start, key.span().end),
            value,
        };
        let mut fields: Vec<Field<'a>> = table.iter().map(field).collect();
        fields.sort_by_key(|field| field.key);
        Self(fields)
    }

    pub fn fields(&self) -> &[Field<'a>] {
        &self.0
    }

    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.0.binary_search_by_key(&key, |field| field.key).ok().map(|at| self.0[at])
    }

    /// The value of `key`, as `read` takes it, if the key is there.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T, GrammarError>,
    ) -> Result<Option<T>, GrammarError> {
        self.get(key).map(read).transpose()
    }

    /// The first field in the file whose key is not `known`.
    pub fn stranger(&self, known: &[&str]) -> Option<Field<'a>> {
        let strangers = self.0.iter().filter(|field| !known.contains(&field.key));
        strangers.min_by_key(|field| field.key_span).copied()
    }

    /// Fails if it has a key that is not `known`.
    pub fn only(self, known: &[&str]) -> Result<Self, GrammarError> {
        self.stranger(known).map_or(Ok(self), |stranger| Err(stranger.unknown_key(known)))
    }

    /// Fails if both keys are there.
    pub fn exclude(&self, one: &str, other: &str, why: &str) -> Result<(), GrammarError> {
        let (Some(first), Some(second)) = (self.get(one), self.get(other)) else {
            return Ok(());
        };
        Err(second
            .key_fault(GrammarErrorKind::Conflict, format!("`{other}` cannot stand with `{one}`"))
            .clashing_with(first.key_span())
            .with_help(why))
    }
}

impl<'a> Field<'a> {
    pub fn key_span(self) -> Range<usize> {
        self.key_span.0..self.key_span.1
    }

    pub fn value_span(self) -> Range<usize> {
        self.value.span()
    }

    pub fn value(self) -> &'a DeValue<'a> {
        self.value.get_ref()
    }

    pub fn key_fault(self, kind: GrammarErrorKind, message: impl Into<String>) -> GrammarError {
        GrammarError::new(kind, message).at(self.key_span())
    }

    pub fn fault(self, kind: GrammarErrorKind, message: impl Into<String>) -> GrammarError {
        GrammarError::new(kind, message).at(self.value.span())
    }

    pub fn unknown_key(self, known: &[&str]) -> GrammarError {
        self.key_fault(GrammarErrorKind::UnknownKey, format!("unknown key `{}`", self.key))
            .suggesting(self.key, known)
    }

    /// The fault "`key` must be `what`".
    pub fn must_be(self, what: &str) -> GrammarError {
        self.fault(GrammarErrorKind::InvalidValue, format!("`{}` must be {what}", self.key))
    }

    /// As [`must_be`](Self::must_be), for a key that takes no string.
    fn must_be_bare(self, what: &str) -> GrammarError {
        let error = self.must_be(what);
        match self.value().as_str().map(str::trim) {
            Some(text) if text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok() => {
                error.with_help(format!("this is a string; write {text} without the quotes"))
            }
            _ => error,
        }
    }

    pub fn table(self) -> Result<Table<'a>, GrammarError> {
        self.value().as_table().map(Table::new).ok_or_else(|| self.must_be("a table"))
    }

    pub fn string(self) -> Result<&'a str, GrammarError> {
        self.value().as_str().ok_or_else(|| self.must_be("a string, in quotes"))
    }

    pub fn boolean(self) -> Result<bool, GrammarError> {
        self.value().as_bool().ok_or_else(|| self.must_be_bare("true or false"))
    }

    pub fn number(self) -> Result<f64, GrammarError> {
        let number = match self.value() {
            DeValue::Float(float) => nearest_float(float.as_str()),
            _ => self.whole_number().map(|whole| whole as f64),
        };
        number.ok_or_else(|| self.must_be_bare("a number"))
    }

    pub fn share(self) -> Result<f64, GrammarError> {
        match self.number()? {
            share @ 0.0..=1.0 => Ok(share),
            _ => Err(self.must_be("a share from 0 to 1")),
        }
    }

    fn whole_number(self) -> Option<i128> {
        const EXACT_BELOW: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        match self.value() {
            DeValue::Integer(whole) => i128::from_str_radix(whole.as_str(), whole.radix()).ok(),
            DeValue::Float(float) => {
                let float = nearest_float(float.as_str())?;
                (float.fract() == 0.0 && float.abs() < EXACT_BELOW).then_some(float as i128)
            }
            _ => None,
        }
    }

    /// A whole number that fits `T`; `what` describes those.
    pub fn integer<T: TryFrom<i128>>(self, what: &str) -> Result<T, GrammarError> {
        let integer = self.whole_number().and_then(|whole| T::try_from(whole).ok());
        integer.ok_or_else(|| self.must_be_bare(what))
    }

    /// A whole number from 1 up; `what` says so.
    pub fn positive(self, what: &str) -> Result<usize, GrammarError> {
        match self.integer::<u32>(what)? {
            0 => Err(self.must_be(what)),
            number => Ok(number as usize),
        }
    }

    /// An integer, a boolean, or a string that spells one.
    pub fn spelled_integer(self) -> Result<i128, GrammarError> {
        let integer = match self.value() {
            DeValue::Boolean(truth) => Some((*truth).into()),
            DeValue::String(text) => spelled_integer(text),
            _ => self.whole_number(),
        };
        integer.ok_or_else(|| self.must_be("an integer"))
    }

    /// The items of a list that must not be empty; anything else is a list of one.
    pub fn one_or_more(self) -> Result<Vec<Self>, GrammarError> {
        match self.list() {
            Ok(items) if items.is_empty() => Err(self.must_be("a list of one item or more")),
            Ok(items) => Ok(items),
            Err(_) => Ok(vec![self]),
        }
    }

    pub fn list(self) -> Result<Vec<Self>, GrammarError> {
        let items = self.value().as_array().ok_or_else(|| self.must_be("a list"))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    /// One of `choices`, in any letter case.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, GrammarError> {
        let given = self.string()?;
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(given.trim()));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.fault(
                GrammarErrorKind::InvalidValue,
                format!("`{}` cannot be `{given}`", self.key),
            )
            .suggesting(given, &names)
        })
    }
}

/// A number too small for an `f64` does not become 0, which would turn its entry off.
fn nearest_float(text: &str) -> Option<f64> {
    let float: f64 = text.parse().ok()?;
    let is_zero = text.split(['e', 'E']).next()?.parse() == Ok(0.0);
    Some(if float == 0.0 && !is_zero { f64::MIN_POSITIVE } else { float })
}
