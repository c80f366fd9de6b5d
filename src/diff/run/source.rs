//! Where the expressions of a run come from.

use std::sync::Arc;

use crate::{Defined, Error, Expr, Generator};

#[derive(Clone, Debug)]
pub(in crate::diff) struct Source {
    pub generator: Generator,
    /// The user's own, in place of generated ones.
    pub given: Option<Arc<[Expr]>>,
}

impl Source {
    /// The indices must be below [`len`](Self::len).
    pub fn exprs(&mut self, indices: &[u64]) -> Result<Vec<Expr>, Error> {
        let get = |&index: &u64| match &self.given {
            Some(given) => Ok(given[index as usize].clone()),
            None => self.generator.get(index).cloned(),
        };
        indices.iter().map(get).collect()
    }

    pub fn len(&self) -> u64 {
        self.given.as_ref().map_or(u64::MAX, |given| given.len() as u64)
    }

    /// Whether the right line for each expression is known.
    pub fn knows_lines(&self) -> bool {
        self.generator.defined() != Defined::Unchecked
            || self.generator.grammar().program_checks_itself()
    }

    /// The most nodes in an expression.
    pub fn largest(&self) -> usize {
        let given = self.given.as_ref().and_then(|given| given.iter().map(Expr::size).max());
        given.unwrap_or(self.generator.most_nodes())
    }
}
