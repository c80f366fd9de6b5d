//! A generator's expressions in order.
//!
//! `Generator` is `IntoIterator`, and must not become an `Iterator`. With itertools in scope,
//! `generator.get(i)` would then mean `Itertools::get`, which takes `self` and so is found first.

use std::iter::FusedIterator;
use std::ops::RangeInclusive;

use super::Generator;
use crate::error::Error;
use crate::expr::Expr;

/// An iterator over the expressions of a [`Generator`]. `skip` and `nth` take constant time.
///
/// An item is an error only where [`Generator::get`] fails, and the next may be fine.
#[derive(Clone, Debug)]
#[must_use]
pub struct Exprs {
    generator: Generator,
    indices: RangeInclusive<u64>,
}

impl Generator {
    /// Expressions 0, 1, 2 and so on. Each is a copy; [`get`](Self::get) makes none.
    ///
    /// ```
    /// use exprsmith::{Expr, Generator, Grammar, Options};
    ///
    /// let mut generator = Generator::new(&Grammar::bundled("lua")?, &Options::new())?;
    /// let exprs: Vec<Expr> = generator.iter().skip(1000).take(3).collect::<Result<_, _>>()?;
    /// assert_eq!(&exprs[2], generator.get(1002)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn iter(&self) -> Exprs {
        self.clone().into_iter()
    }
}

impl IntoIterator for Generator {
    type Item = Result<Expr, Error>;
    type IntoIter = Exprs;

    fn into_iter(self) -> Exprs {
        Exprs { generator: self, indices: 0..=u64::MAX }
    }
}

impl IntoIterator for &Generator {
    type Item = Result<Expr, Error>;
    type IntoIter = Exprs;

    fn into_iter(self) -> Exprs {
        self.iter()
    }
}

impl Iterator for Exprs {
    type Item = Result<Expr, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.indices.nth(n).map(|index| self.generator.get(index).cloned())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl FusedIterator for Exprs {}
