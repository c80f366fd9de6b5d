//! Which expressions a fuzz target is given.

use crate::options::{Defined, Options};

/// About as many as fit in libFuzzer's default `-max_len` of 4096 bytes.
const DEFAULT_MAX_SIZE: usize = 1000;

/// Which expressions a [`Decoder`](super::Decoder) gives.
///
/// The default is up to 1000 nodes, with the grammar's own weights, sorts, depth bound and
/// `defined`. An encoded expression means the same under all limits that allow it.
///
/// ```
/// use exprsmith::fuzz::Limits;
///
/// let without_division = Limits::new().max_size(200).max_depth(20).weight("/", 0.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(super) options: Options,
}

impl Default for Limits {
    fn default() -> Self {
        Self { options: Options::new() }.max_size(DEFAULT_MAX_SIZE)
    }
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// At most this many nodes, which in a program are those of all its statements together.
    pub fn max_size(self, size: usize) -> Self {
        Self { options: self.options.sizes(size.min(1)..=size) }
    }

    /// At most this deep, in place of the grammar's bound. A leaf has depth 1.
    pub fn max_depth(self, depth: usize) -> Self {
        Self { options: self.options.max_depth(depth) }
    }

    /// Only expressions of this sort, in place of the grammar's `start`.
    pub fn sort(self, name: impl Into<String>) -> Self {
        Self { options: self.options.sort(name) }
    }

    /// How often mutation brings in an entry or an operator. With 0 it is never decoded either.
    pub fn weight(self, name: impl Into<String>, weight: f64) -> Self {
        Self { options: self.options.weight(name, weight) }
    }

    /// Which undefined operations to allow, in place of the grammar's `defined`.
    pub fn defined(self, defined: Defined) -> Self {
        Self { options: self.options.defined(defined) }
    }
}

/// For a [`Shrinker`](crate::Shrinker) that stays within the limits.
impl From<Limits> for Options {
    fn from(limits: Limits) -> Self {
        limits.options
    }
}
