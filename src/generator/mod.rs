//! The front door: options in, expression `i` out.

mod all_trees;
mod bound_names;
#[cfg(feature = "rand")]
mod distribution;
mod idioms;
mod iter;
mod leaves;
mod numbers;
mod operands;
mod repeats;
mod setting;
mod source;
mod swarm;
mod sweep;

use std::fmt;
use std::sync::Arc;

pub use all_trees::AllTrees;
pub use iter::Exprs;

use crate::error::Error;
use crate::expr::Expr;
use crate::frozen::{CASE_TRIES, DEFINE_TRIES};
use crate::grammar::{Grammar, Space};
use crate::options::{Defined, Options};
use crate::random::{Purpose, Stream};
use idioms::NearMisses;
use source::{Scratch, Source, Trees};
use swarm::Swarm;
use sweep::Sweep;

/// An endless, seeded sequence of random expressions, with random access.
///
/// Among the trees of a size, each has a probability proportional to the product of its
/// operators' weights, unless [repeats](Options::repeats), [idioms](Options::idioms), a
/// [sweep](Options::sweep) or [defined](Options::defined) expressions are asked for. Expression `i`
/// depends only on the grammar, the options and `i`.
///
/// With statements, that holds for a program's outline and for each expression in it.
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
    sweep: Option<Arc<Sweep>>,
    stream: Stream,
    /// Whether an expression is more than the sampler's tree.
    is_altered: bool,
    scratch: Scratch,
    expr: Expr,
}

impl Generator {
    /// Fails if no expression meets the options, or if they are past a [limit](crate::limits).
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let request = options.resolve(grammar)?;
        let (idioms, sweep) =
            (NearMisses::idioms_for(&request), Sweep::new(&request, options.seed));
        let has_swarm = options.swarm && request.examples.is_empty();
        let whole = Source::new(request, idioms.into())?;
        let is_altered = whole.alters() || sweep.is_some();
        let draws_only_shape = !grammar.has_literals() && !is_altered;
        let usual_words = match &whole.trees {
            Trees::Expressions(sampler) if draws_only_shape => sampler.usual_words(),
            _ => None,
        };
        Ok(Self {
            whole: Arc::new(whole),
            swarm: has_swarm.then(|| Swarm::new(options.seed)),
            sweep: sweep.map(Arc::new),
            stream: Stream::new(options.seed, Purpose::Expressions, usual_words),
            is_altered: is_altered || has_swarm,
            scratch: Scratch::default(),
            expr: Expr::empty(grammar),
        })
    }

    /// Expression number `index`, in a buffer that the next call reuses.
    ///
    /// It fails only if defined expressions were asked for and none is found.
    #[inline]
    pub fn get(&mut self, index: u64) -> Result<&Expr, Error> {
        self.stream.seek(index);
        if self.is_altered {
            return self.get_altered(index);
        }
        self.whole.trees.draw(&mut self.stream, &mut self.scratch, &mut self.expr);
        Ok(&self.expr)
    }

    #[inline(never)]
    fn get_altered(&mut self, index: u64) -> Result<&Expr, Error> {
        for sweep in self.sweep.iter().flat_map(|it| [it; CASE_TRIES]) {
            let Some(case) = sweep.case(index, &mut self.stream) else { continue };
            if self.whole.adopt(case, None, &mut self.expr, &mut self.stream, &mut self.scratch) {
                return Ok(&self.expr);
            }
        }
        let subset = self.swarm.as_mut().and_then(|swarm| swarm.source(&self.whole, index));
        // A subset may lack the operators that keep an expression defined.
        for source in subset.into_iter().chain([&*self.whole]) {
            if (0..DEFINE_TRIES)
                .any(|_| source.draw(&mut self.expr, &mut self.stream, &mut self.scratch))
            {
                return Ok(&self.expr);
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
    /// For programs, they are those of the sort with the largest expressions, if there is any.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\n'+' = 2\nx = 0")?;
    /// assert!(Generator::new(&grammar, &Options::new().sizes(2..=8))?.sizes().eq([3, 5, 7]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sizes(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.whole.trees.sizes().iter()
    }

    /// The asked numbers of statements that are possible, in rising order. There are none unless it
    /// makes programs.
    pub fn statements(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.whole.trees.statements().iter()
    }

    /// No expression or program that it makes has more nodes than this.
    pub fn most_nodes(&self) -> usize {
        self.whole.most_nodes()
    }

    /// Which undefined operations the expressions may have.
    pub fn defined(&self) -> Defined {
        self.whole.request.defined
    }

    /// `expr` in a setting that is drawn for it at `index`, if it has none and one keeps it
    /// defined.
    #[cfg(all(unix, feature = "diff"))]
    pub(crate) fn with_setting(&mut self, expr: Expr, index: u64) -> Expr {
        let (mut drawn, stream, scratch) = (expr.clone(), &mut self.stream, &mut self.scratch);
        stream.seek(index);
        if expr.setting.is_some()
            || !self.whole.find_first_list(&mut drawn, None, DEFINE_TRIES, stream, scratch)
        {
            return expr;
        }
        self.whole.draw_rest(&mut drawn, stream, scratch);
        drawn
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
