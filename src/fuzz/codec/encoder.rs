//! Trees to bytes.

use std::fmt;
use std::sync::Arc;

use super::tags::Tags;
use crate::expr::Expr;
use crate::grammar::Grammar;

/// Writes expressions as fuzz inputs: four bytes a node, and up to ten more for a literal.
///
/// A [`Decoder`](crate::fuzz::Decoder) whose limits allow the expression gives it back exactly.
///
/// ```
/// use exprsmith::fuzz::{Decoder, Encoder, Limits};
/// use exprsmith::{Generator, Grammar, Options};
///
/// let grammar = Grammar::bundled("arithmetic")?;
/// let expr = Generator::new(&grammar, &Options::new())?.get(0)?.clone();
/// let bytes = Encoder::new(&grammar).encode(&expr);
/// assert_eq!(Decoder::new(&grammar, &Limits::new())?.decode(&bytes), expr);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    pub(super) tags: Arc<Tags>,
}

impl Encoder {
    /// The bytes depend on no limit and no weight, so it needs the grammar alone.
    pub fn new(grammar: &Grammar) -> Self {
        Self { tags: Arc::new(Tags::new(grammar)) }
    }

    /// The bytes of `expr`. An expression of another grammar is written by that grammar, slowly.
    pub fn encode(&self, expr: &Expr) -> Vec<u8> {
        let foreign = (expr.grammar() != self.tags.grammar()).then(|| Tags::new(expr.grammar()));
        let tags = foreign.as_ref().unwrap_or(&self.tags);
        let mut bytes = Vec::with_capacity(super::record::TAG_BYTES * expr.size());
        expr.labels(0..expr.size()).for_each(|label| tags.record(label).write(&mut bytes));
        bytes
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("grammar", self.tags.grammar()).finish_non_exhaustive()
    }
}
