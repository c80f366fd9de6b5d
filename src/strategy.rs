//! Expressions for proptest, which shrink as trees.

use std::fmt;
use std::sync::Arc;

use proptest::arbitrary::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::{Error, Expr, Generator, Grammar, Options, Shrinker, Shrinking};

/// A proptest strategy for the expressions of a [`Generator`]. It needs the feature `proptest`.
///
/// A failing case is reduced by a [`Shrinker`]. So it stays well sorted, and defined if that was
/// asked for, but may get smaller than the asked sizes.
///
/// ```
/// use exprsmith::{ExprStrategy, Grammar, Options};
/// use proptest::prelude::*;
///
/// let exprs = ExprStrategy::new(&Grammar::bundled("arithmetic")?, &Options::new())?;
/// proptest!(|(expr in exprs)| {
///     prop_assert!(syn::parse_str::<syn::Expr>(&expr.to_string()).is_ok());
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ExprStrategy {
    generator: Generator,
    shrinker: Arc<Shrinker>,
}

impl ExprStrategy {
    /// Fails as [`Generator::new`] does.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let generator = Generator::new(grammar, options)?;
        Ok(Self { generator, shrinker: Shrinker::new(grammar, options)?.into() })
    }
}

impl Strategy for ExprStrategy {
    type Tree = ExprValueTree;
    type Value = Expr;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let index = any::<u64>().new_tree(runner)?.current();
        let mut generator = self.generator.clone();
        let expr = generator.get(index).map_err(|error| error.to_string())?;
        let search = Search::try_new(Arc::clone(&self.shrinker), |shrinker| shrinker.start(expr));
        Ok(ExprValueTree { search: search.map_err(|error| error.to_string())?, candidate: None })
    }
}

self_cell::self_cell!(
    /// A [`Shrinking`] together with the shrinker that it borrows.
    struct Search {
        owner: Arc<Shrinker>,
        #[not_covariant]
        dependent: Shrinking,
    }
);

/// One case of an [`ExprStrategy`], on its way down.
pub struct ExprValueTree {
    search: Search,
    /// What is being tested, unless that is the smallest failing expression so far.
    candidate: Option<Expr>,
}

impl ExprValueTree {
    fn offer_next(&mut self) {
        self.candidate =
            self.search.with_dependent_mut(|_, search| search.candidates(1)?.first().cloned());
    }
}

impl ValueTree for ExprValueTree {
    type Value = Expr;

    fn current(&self) -> Expr {
        let best = || self.search.with_dependent(|_, search| search.best().clone());
        self.candidate.clone().unwrap_or_else(best)
    }

    /// The current expression failed the test.
    fn simplify(&mut self) -> bool {
        if self.candidate.is_some() {
            self.search.with_dependent_mut(|_, search| search.accept(0));
        }
        self.offer_next();
        self.candidate.is_some()
    }

    /// The current expression passed. After the last candidate, this goes back to the failing one.
    fn complicate(&mut self) -> bool {
        let had_candidate = self.candidate.is_some();
        if had_candidate {
            self.offer_next();
        }
        had_candidate
    }
}

impl fmt::Debug for ExprValueTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExprValueTree").field("current", &self.current()).finish_non_exhaustive()
    }
}
