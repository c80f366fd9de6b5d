//! Every tree in turn, in place of a sample.

use std::fmt;

use crate::error::Error;
use crate::eval;
use crate::expr::Expr;
use crate::grammar::Grammar;
use crate::options::{Defined, Options};
use crate::random::{Purpose, Stream};
use crate::sample::Enumerator;

/// An iterator over every tree that meets the options, once each, from the smallest size up.
///
/// A literal entry is one leaf, and its value is drawn from the seed. If defined expressions are
/// asked for, the others are left out. Memory does not grow as it goes.
///
/// ```
/// use exprsmith::{AllTrees, Grammar, Options};
///
/// let grammar = Grammar::parse("[operators]\n'+' = { arity = 2, precedence = 1 }\nx = 0")?;
/// let trees = AllTrees::new(&grammar, &Options::new().size(5))?;
/// let texts: Vec<String> = trees.map(|tree| tree.to_string()).collect();
/// assert_eq!(texts, ["x + (x + x)", "x + x + x"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AllTrees {
    enumerator: Enumerator,
    defined: Defined,
    stream: Stream,
    expr: Expr,
}

impl AllTrees {
    /// Fails as [`Generator::new`](super::Generator::new) does.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let request = options.resolve(grammar)?;
        if request.defined != Defined::Unchecked {
            eval::require_values(&request.space)?;
        }
        Ok(Self {
            enumerator: Enumerator::new(&request)?,
            defined: request.defined,
            stream: Stream::new(options.seed, Purpose::Expressions, None),
            expr: Expr::empty(grammar),
        })
    }
}

impl Iterator for AllTrees {
    type Item = Expr;

    fn next(&mut self) -> Option<Expr> {
        while self.enumerator.next(&mut self.stream, &mut self.expr) {
            if self.expr.is_defined(self.defined) {
                return Some(self.expr.clone());
            }
        }
        None
    }
}

impl fmt::Debug for AllTrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AllTrees").field("grammar", self.expr.grammar()).finish_non_exhaustive()
    }
}
