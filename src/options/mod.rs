//! What a user asks for.

mod request;
mod resolve;
mod stages;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use request::{Extent, Request};
pub(crate) use stages::Stages;

use crate::expr::Expr;
use crate::profile::Profile;

/// Which undefined operations, such as division by zero, an expression may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Defined {
    /// Any. The labels stay as they are sampled.
    Unchecked,
    /// Only those in operands that are never evaluated, as in `0 && 1 / 0`.
    WhereEvaluated,
    /// None at all.
    Everywhere,
}

/// Which expressions to generate, enumerate or count.
///
/// The default is seed 0, with the grammar's own weights, sorts, depth bound and sizes. Those are 1
/// to 31 nodes unless it has a `size`. In a program, sizes and depth hold for each expression.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    extent: Option<Extent>,
    statements: Option<RangeInclusive<usize>>,
    weights: Vec<(String, f64)>,
    max_depth: Option<usize>,
    sort: Option<String>,
    defined: Option<Defined>,
    repeats: Option<f64>,
    temporaries: Option<f64>,
    idioms: Option<f64>,
    sweep: Option<f64>,
    examples: Arc<[Expr]>,
    form: Option<String>,
    pub(crate) seed: u64,
    pub(crate) swarm: bool,
    /// A program is one tree of the asked size, and its statements may be misplaced.
    pub(crate) is_one_stage: bool,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Exactly this many nodes. Replaces any sizes or profile.
    pub fn size(self, size: usize) -> Self {
        self.sizes(size..=size)
    }

    /// A size that is uniform over the possible ones in the range. Replaces any size or profile.
    pub fn sizes(self, sizes: RangeInclusive<usize>) -> Self {
        Self { extent: Some(Extent::Sizes(sizes)), ..self }
    }

    /// Exactly these numbers of nodes of each arity. Replaces any sizes.
    pub fn profile(self, profile: Profile) -> Self {
        Self { extent: Some(Extent::Profile(profile)), ..self }
    }

    /// Programs of exactly this many statements, for a grammar that
    /// [has them](crate::Grammar::has_statements).
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let options = Options::new().statements(12).sizes(1..=5);
    /// let mut generator = Generator::new(&Grammar::bundled("lua-prog")?, &options)?;
    /// assert_eq!(generator.get(0)?.statements(), 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn statements(self, count: usize) -> Self {
        self.statements_in(count..=count)
    }

    /// A number of statements that is uniform over the possible ones in the range.
    pub fn statements_in(self, counts: RangeInclusive<usize>) -> Self {
        Self { statements: Some(counts), ..self }
    }

    /// Sets the weight of an entry, or of one [operator](crate::Operator::name). 0 turns it off.
    ///
    /// Each row of `over` and each arity of a list gets this weight. Later calls win:
    ///
    /// ```
    /// use exprsmith::{AllTrees, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\nf = [1, 2, 3]\nx = 0")?;
    /// let options = Options::new().size(3).weight("f", 0.0).weight("f/2", 1.0);
    /// assert!(AllTrees::new(&grammar, &options)?.map(|tree| tree.to_string()).eq(["f(x, x)"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn weight(mut self, name: impl Into<String>, weight: f64) -> Self {
        self.weights.push((name.into(), weight));
        self
    }

    /// Only trees at most this deep, in place of the grammar's bound. A leaf has depth 1.
    pub fn max_depth(self, depth: usize) -> Self {
        Self { max_depth: Some(depth), ..self }
    }

    /// Only expressions of this sort, in place of the grammar's `start`.
    pub fn sort(self, name: impl Into<String>) -> Self {
        Self { sort: Some(name.into()), ..self }
    }

    /// Which undefined operations to allow, in place of the grammar's `defined`.
    pub fn defined(self, defined: Defined) -> Self {
        Self { defined: Some(defined), ..self }
    }

    /// The chance, from 0 to 1, that a part repeats a nearby one, in place of the grammar's
    /// `repeats`. Above 0, trees are not uniform.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\n'+' = 2\nn = { range = [0, 999999] }")?;
    /// let generator = Generator::new(&grammar, &Options::new().size(3).repeats(1.0))?;
    /// let is_double = |text: String| text.split_once(" + ").is_some_and(|(a, b)| a == b);
    /// assert!(generator.iter().take(100).flatten().any(|expr| is_double(expr.to_string())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn repeats(self, rate: f64) -> Self {
        Self { repeats: Some(rate), ..self }
    }

    /// The share of the operators, from 0 to 1, that a program binds to names, in place of the
    /// grammar's `temporaries`.
    pub fn temporaries(self, share: f64) -> Self {
        Self { temporaries: Some(share), ..self }
    }

    /// The share of the expressions, from 0 to 1, that hold a near miss of one of the grammar's
    /// `[idioms]`, in place of its `idiom_share`. Sizes and the depth bound still hold.
    pub fn idioms(self, share: f64) -> Self {
        Self { idioms: Some(share), ..self }
    }

    /// The share of the indices, from 0 to 1, that go through the smallest cases until each has had
    /// its turn, in place of the grammar's `sweep`. Those are each operator on each boundary value,
    /// and then each pair of operators.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\n'/' = 2\nn = { range = [-99999, 99999] }")?;
    /// let generator = Generator::new(&grammar, &Options::new().sweep(1.0))?;
    /// assert!(generator.iter().take(14).flatten().any(|it| it.to_string().ends_with("/ -99999")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sweep(self, share: f64) -> Self {
        Self { sweep: Some(share), ..self }
    }

    /// Only near misses of these expressions or programs: each has up to three small edits, and may
    /// stand in a random expression. The sizes are those of that one. There is no sweep or swarm.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options, Parser};
    ///
    /// let grammar = Grammar::bundled("c-opt")?;
    /// let example = Parser::new(&grammar).parse("(a_i32 & 6) == 6")?;
    /// let generator = Generator::new(&grammar, &Options::new().near([example]))?;
    /// assert!(generator.iter().take(999).flatten().any(|it| it.to_string() == "(a_i32 & 6) == 7"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn near(self, examples: impl IntoIterator<Item = Expr>) -> Self {
        Self { examples: examples.into_iter().collect(), ..self }
    }

    /// Only this one of the grammar's [forms](crate::Grammar::forms), and only expressions that it takes.
    pub fn form(self, name: impl Into<String>) -> Self {
        Self { form: Some(name.into()), ..self }
    }

    /// The seed. Every value, 0 included, names one fixed sequence of expressions.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether each block of 128 expressions uses its own random half of the entries.
    pub fn swarm(self, swarm: bool) -> Self {
        Self { swarm, ..self }
    }
}
