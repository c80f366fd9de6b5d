//! The front door: options in, expression `i` out.

use std::fmt;
use std::sync::Arc;

use crate::error::Error;
use crate::eval::{self, Definer};
use crate::expr::Expr;
use crate::grammar::{Grammar, Space};
use crate::options::{Defined, Options, Request};
use crate::random::{Purpose, Stream};
use crate::sample::{self, Enumerator, Sampler};

/// Expressions that share a swarm's subset.
const SWARM_BLOCK: u64 = 128;

/// Subsets to try for a block, before it gets every entry.
const SWARM_TRIES: usize = 16;

/// Trees to sample for a defined expression, before giving up.
const DEFINE_TRIES: usize = 1000;

/// An endless, seeded sequence of random expressions, with random access.
///
/// Among the trees of a size, each has a probability proportional to the product of its
/// operators' weights. Expression `i` depends only on the grammar, the options and `i`.
///
/// Building one does the checks and fills the tables. A clone shares those and has buffers of its
/// own, so give one to each thread.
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
    pub fn sizes(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.whole.sampler.sizes().iter()
    }

    /// Which undefined operations the expressions may have.
    pub fn defined(&self) -> Defined {
        self.whole.request.defined
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}

/// Swarm testing: leaving operators out makes runs of the others likelier.
#[derive(Clone)]
struct Swarm {
    stream: Stream,
    /// The block that `subset` belongs to.
    block: Option<u64>,
    subset: Option<Arc<Source>>,
}

impl Swarm {
    fn new(seed: u64) -> Self {
        Self { stream: Stream::new(seed, Purpose::Swarm, None), block: None, subset: None }
    }

    /// The subset for `index`, unless none that was tried has a tree of the asked size.
    fn source(&mut self, whole: &Source, index: u64) -> Option<&Source> {
        let block = index / SWARM_BLOCK;
        if self.block.replace(block) != Some(block) {
            self.stream.seek(block);
            self.subset = (0..SWARM_TRIES).find_map(|_| self.attempt(whole)).map(Arc::new);
        }
        self.subset.as_deref()
    }

    fn attempt(&mut self, whole: &Source) -> Option<Source> {
        let space = &whole.request.space;
        let mut weights = vec![0.0; space.grammar().operators().len()];
        let (mut entry, mut kept) = (None, false);
        for (id, op) in space.operators() {
            if entry.replace(op.entry()) != Some(op.entry()) {
                kept = self.stream.below(2) == 1;
            }
            weights[usize::from(id)] = if kept { space.weight(id) } else { 0.0 };
        }
        let space = Space::new(space.grammar(), weights, space.roots())?;
        let subset = Source::new(Request { space, ..whole.request.clone() }).ok()?;
        // With leaves alone, a whole block would be the same few expressions.
        let largest = |source: &Source| source.sampler.sizes().largest();
        (2 * largest(&subset) > largest(whole)).then_some(subset)
    }
}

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
    /// Fails as [`Generator::new`] does.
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
