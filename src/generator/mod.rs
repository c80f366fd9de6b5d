//! The front door: options in, expression `i` out.

mod all_trees;
mod bound_names;
#[cfg(feature = "rand")]
mod distribution;
mod iter;
mod leaves;
mod numbers;
mod repeats;
mod setting;
mod swarm;

use std::fmt;
use std::sync::Arc;

pub use all_trees::AllTrees;
pub use iter::Exprs;

use crate::error::Error;
use crate::eval::{self, Definer, FirstList};
use crate::expr::Expr;
use crate::frozen::DEFINE_TRIES;
use crate::grammar::{Grammar, Space};
use crate::options::{Defined, Options, Request, Stages};
use crate::plan::Sizes;
use crate::random::{Purpose, Stream};
use crate::sample::{self, ProgramSampler, ProgramScratch, Sampler};
use bound_names::BoundNames;
use repeats::Repeater;
use setting::SettingSampler;
use swarm::Swarm;

/// An endless, seeded sequence of random expressions, with random access.
///
/// Among the trees of a size, each has a probability proportional to the product of its
/// operators' weights, unless [repeats](Options::repeats) or [defined](Options::defined)
/// expressions are asked for. Expression `i` depends only on the grammar, the options and `i`.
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
    stream: Stream,
    /// Whether an expression is more than the sampler's tree.
    is_altered: bool,
    scratch: Scratch,
    expr: Expr,
}

#[derive(Clone, Default)]
struct Scratch {
    sample: sample::Scratch,
    program: ProgramScratch,
    repeats: repeats::Scratch,
    bound_names: bound_names::Scratch,
    eval: eval::Scratch,
    repair: Box<eval::RepairScratch>,
    setting: setting::Scratch,
}

/// All that is precomputed for one set of operators.
struct Source {
    request: Request,
    trees: Trees,
    repeater: Option<Repeater>,
    bound_names: Option<BoundNames>,
    definer: Option<Definer>,
    settings: Option<SettingSampler>,
}

enum Trees {
    Expressions(Sampler),
    Programs(Box<ProgramSampler>),
}

impl Trees {
    #[inline]
    fn draw(&self, stream: &mut Stream, scratch: &mut Scratch, expr: &mut Expr) {
        match self {
            Self::Expressions(sampler) => sampler.draw(stream, &mut scratch.sample, expr),
            Self::Programs(sampler) => sampler.draw(stream, &mut scratch.program, expr),
        }
    }

    /// Of the expressions.
    fn sizes(&self) -> &Sizes {
        match self {
            Self::Expressions(sampler) => sampler.sizes(),
            Self::Programs(sampler) => sampler.sizes().unwrap_or(Sizes::NONE),
        }
    }

    fn statements(&self) -> &Sizes {
        match self {
            Self::Expressions(_) => Sizes::NONE,
            Self::Programs(sampler) => sampler.statements(),
        }
    }
}

impl Source {
    fn new(request: Request) -> Result<Self, Error> {
        let definer = Definer::new(&request.space, request.defined)?;
        let (repeater, settings) = (Repeater::new(&request), SettingSampler::new(&request));
        let trees = match Stages::of(&request) {
            Some(stages) => Trees::Programs(ProgramSampler::new(&stages)?.into()),
            None => Trees::Expressions(Sampler::new(&request)?),
        };
        let bound_names = definer.as_ref().and_then(|_| BoundNames::new(&request.space));
        Ok(Self { trees, repeater, bound_names, definer, settings, request })
    }

    /// One try at an expression. False if its tree could not be made defined.
    fn draw(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) -> bool {
        self.trees.draw(stream, scratch, expr);
        if let Some(settings) = self.settings.as_ref().filter(|it| it.leaves.has_inputs()) {
            settings.leaves.place_inputs(expr, stream);
        }
        let repeater = self.repeater.as_ref();
        let originals = repeater.map_or(&[][..], |it| it.apply(expr, stream, &mut scratch.repeats));
        self.bound_names.iter().for_each(|it| it.use_in(expr, stream, &mut scratch.bound_names));
        if let Some(settings) = &self.settings {
            settings.draw_first_list(expr, stream, &mut scratch.setting);
        }
        let define = |it: &Definer| match expr.grammar().has_statements() {
            true => it.repair_program(expr, true, stream, &mut scratch.repair),
            false => {
                it.define(expr, 0..expr.size(), &FirstList, originals, stream, &mut scratch.eval)
            }
        };
        let is_defined = self.definer.as_ref().is_none_or(define);
        if let Some(settings) = self.settings.as_ref().filter(|_| is_defined) {
            settings.draw_rest(expr, stream, &mut scratch.setting);
        }
        is_defined
    }
}

impl Generator {
    /// Fails if no expression meets the options, or if they are past a [limit](crate::limits).
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let whole = Source::new(options.resolve(grammar)?)?;
        let is_altered =
            whole.repeater.is_some() || whole.definer.is_some() || whole.settings.is_some();
        let draws_only_shape = !grammar.has_literals() && !is_altered;
        let usual_words = match &whole.trees {
            Trees::Expressions(sampler) if draws_only_shape => sampler.usual_words(),
            _ => None,
        };
        Ok(Self {
            whole: Arc::new(whole),
            swarm: options.swarm.then(|| Swarm::new(options.seed)),
            stream: Stream::new(options.seed, Purpose::Expressions, usual_words),
            is_altered: is_altered || options.swarm,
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
        match &self.whole.trees {
            Trees::Expressions(sampler) => sampler.sizes().largest(),
            Trees::Programs(sampler) => sampler.most_nodes(),
        }
    }

    /// Which undefined operations the expressions may have.
    pub fn defined(&self) -> Defined {
        self.whole.request.defined
    }

    /// `expr` in a setting that is drawn for it at `index`, if it has none and one keeps it
    /// defined.
    #[cfg(all(unix, feature = "diff"))]
    pub(crate) fn with_setting(&mut self, expr: Expr, index: u64) -> Expr {
        let Some(settings) = self.whole.settings.as_ref().filter(|_| expr.setting.is_none()) else {
            return expr;
        };
        self.stream.seek(index);
        let mut drawn = expr.clone();
        for _ in 0..DEFINE_TRIES {
            settings.draw_first_list(&mut drawn, &mut self.stream, &mut self.scratch.setting);
            if drawn.is_defined(self.defined()) {
                settings.draw_rest(&mut drawn, &mut self.stream, &mut self.scratch.setting);
                return drawn;
            }
        }
        expr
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
