//! The front door: options in, expression `i` out.

mod all_trees;
#[cfg(feature = "rand")]
mod distribution;
mod iter;
mod swarm;

use std::fmt;
use std::sync::Arc;

pub use all_trees::AllTrees;
pub use iter::Exprs;

use crate::error::Error;
use crate::eval::{self, Definer};
use crate::expr::Expr;
use crate::frozen::DEFINE_TRIES;
use crate::grammar::{Grammar, Space};
use crate::options::{Defined, Options, Request};
use crate::random::{Purpose, Stream};
use crate::sample::{self, Sampler};
use swarm::Swarm;

/// An endless, seeded sequence of random expressions, with random access.
///
/// Among the trees of a size, each has a probability proportional to the product of its
/// operators' weights. Expression `i` depends only on the grammar, the options and `i`.
///
/// Building one does the checks and fills the tables. A clone shares those and has buffers of its
/// own, so give one to each thread. [`iter`](Self::iter) and a `for` loop go through it in order.
///
/// ```
/// use exprsmith::{Generator, Grammar, Options};
///
/// let grammar = Grammar::bundled("arithmetic")?;
/// let mut generator = Generator::new(&grammar, &Options::new().size(9).seed(1))?;
/// let late = generator.get(1_000_000)?.clone();
/// assert_eq!(late.size(), 9);
/// assert_eq!(&late, generator.clone().get(1_000_000)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    whole: Arc<Source>,
    swarm: Option<Swarm>,
    stream: Stream,
    sample_scratch: sample::Scratch,
    eval_scratch: eval::Scratch,
    expr: Expr,
}

/// All that is precomputed for one set of operators.
struct Source {
    request: Request,
    sampler: Sampler,
    definer: Option<Definer>,
}

impl Source {
    fn new(request: Request) -> Result<Self, Error> {
        let definer = Definer::new(&request.space, request.defined)?;
        Ok(Self { sampler: Sampler::new(&request)?, definer, request })
    }
}

impl Generator {
    /// Fails if no expression meets the options, or if they are past a [limit](crate::limits).
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let whole = Source::new(options.resolve(grammar)?)?;
        let draws_only_shape = !grammar.has_literals() && whole.definer.is_none();
        let usual_words = whole.sampler.usual_words().filter(|_| draws_only_shape);
        Ok(Self {
            whole: Arc::new(whole),
            swarm: options.swarm.then(|| Swarm::new(options.seed)),
            stream: Stream::new(options.seed, Purpose::Expressions, usual_words),
            sample_scratch: sample::Scratch::default(),
            eval_scratch: eval::Scratch::default(),
            expr: Expr::empty(grammar),
        })
    }

    /// Expression number `index`, in a buffer that the next call reuses.
    ///
    /// It fails only if defined expressions were asked for and none is found.
    #[inline]
    pub fn get(&mut self, index: u64) -> Result<&Expr, Error> {
        self.stream.seek(index);
        if self.swarm.is_some() || self.whole.definer.is_some() {
            return self.get_altered(index);
        }
        self.whole.sampler.draw(&mut self.stream, &mut self.sample_scratch, &mut self.expr);
        Ok(&self.expr)
    }

    #[inline(never)]
    fn get_altered(&mut self, index: u64) -> Result<&Expr, Error> {
        let subset = self.swarm.as_mut().and_then(|swarm| swarm.source(&self.whole, index));
        // A subset may lack the operators that keep an expression defined.
        for source in subset.into_iter().chain([&*self.whole]) {
            for _ in 0..DEFINE_TRIES {
                source.sampler.draw(&mut self.stream, &mut self.sample_scratch, &mut self.expr);
                let define = |definer: &Definer| {
                    definer.define(&mut self.expr, &mut self.stream, &mut self.eval_scratch)
                };
                if source.definer.as_ref().is_none_or(define) {
                    return Ok(&self.expr);
                }
            }
        }
        Err(Error::NothingDefined { index })
    }

    /// The grammar of the expressions.
    pub fn grammar(&self) -> &Grammar {
        self.expr.grammar()
    }

    /// The asked sizes that are possible, in rising order. There is at least one.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\n'+' = 2\nx = 0")?;
    /// assert!(Generator::new(&grammar, &Options::new().sizes(2..=8))?.sizes().eq([3, 5, 7]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sizes(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.whole.sampler.sizes().iter()
    }

    /// Which undefined operations the expressions may have.
    pub fn defined(&self) -> Defined {
        self.whole.request.defined
    }

    pub(crate) fn space(&self) -> &Space {
        &self.whole.request.space
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}
