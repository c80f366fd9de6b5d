//! What a user asks for, and its check against a grammar.

mod request;
mod stages;

use std::ops::RangeInclusive;

pub(crate) use request::{Extent, Request};
pub(crate) use stages::Stages;

use crate::error::Error;
use crate::grammar::{Grammar, SortId, Space, suggest};
use crate::limits;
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
    /// [has them](Grammar::has_statements).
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

    /// Only this one of the grammar's [forms](Grammar::forms), and only expressions that it takes.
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

    pub(crate) fn resolve(&self, grammar: &Grammar) -> Result<Request, Error> {
        let extent = self.extent.clone().unwrap_or(Extent::Sizes(grammar.sizes()));
        let sizes = extent.sizes();
        if sizes.is_empty() {
            return Err(Error::EmptyRange(sizes));
        }
        if *sizes.end() > limits::SIZE {
            return Err(Error::SizeOverLimit);
        }
        let (mut weights, mut roots) = (self.weights_in(grammar)?, self.roots_in(grammar)?);
        let (forms, form) = (&grammar.program().forms, self.form_in(grammar)?);
        if let Some(form) = form.map(|place| &forms[place]) {
            roots.retain(|&sort| form.takes_sort(sort));
            if roots.is_empty() {
                return Err(Error::FormExcludesSort(form.name.clone().unwrap_or_default()));
            }
            for ((id, op), weight) in (0..).zip(grammar.operators()).zip(&mut weights) {
                // Without temporaries, these would not fit once they nest.
                let may_not_fit = !op.doubled.is_empty() && !form.declares_temporaries;
                *weight = if form.takes_operator(id) && !may_not_fit { *weight } else { 0.0 };
            }
        }
        let share = |given: Option<f64>, name: &'static str| match given {
            Some(share) if !(0.0..=1.0).contains(&share) => Err(Error::InvalidRate(name)),
            _ => Ok(given),
        };
        let temporaries = share(self.temporaries, "temporaries")?.unwrap_or(grammar.temporaries());
        if temporaries > 0.0 && !forms.iter().any(|form| form.declares_temporaries) {
            return Err(Error::NoTemporaries);
        }
        let statements = self.statements_of(grammar, &roots)?;
        let space = Space::new(grammar, weights, &roots);
        let default =
            if grammar.defined_by_default() { Defined::Everywhere } else { Defined::Unchecked };
        Ok(Request {
            space: space.ok_or(Error::NoExpression)?,
            extent,
            statements,
            max_depth: self.max_depth.or(grammar.max_depth()),
            defined: self.defined.unwrap_or(default),
            repeats: share(self.repeats, "repeats")?.unwrap_or(grammar.repeats()),
            temporaries,
            form,
        })
    }

    fn statements_of(
        &self,
        grammar: &Grammar,
        roots: &[SortId],
    ) -> Result<Option<RangeInclusive<usize>>, Error> {
        let are_programs = roots.iter().all(|&sort| grammar.sort(sort).is_statement);
        let usual = grammar.statements().filter(|_| are_programs).map(|it| it.counts.clone());
        match (self.statements.clone(), usual) {
            _ if self.is_one_stage => Ok(None),
            (None, usual) => Ok(usual),
            (Some(_), None) => Err(Error::NoStatements),
            (Some(asked), _) if asked.is_empty() => Err(Error::EmptyRange(asked)),
            (Some(asked), _) if *asked.end() > limits::STATEMENTS => {
                Err(Error::StatementsOverLimit)
            }
            (asked, _) => Ok(asked),
        }
    }

    fn form_in(&self, grammar: &Grammar) -> Result<Option<usize>, Error> {
        let names: Vec<&str> = grammar.forms().collect();
        let find = |name: &String| {
            let unknown = || Error::UnknownForm { name: name.clone(), help: suggest(name, &names) };
            names.iter().position(|known| known == name).ok_or_else(unknown)
        };
        self.form.as_ref().map(find).transpose()
    }

    /// For each operator, whether or not it can occur.
    pub(crate) fn weights_in(&self, grammar: &Grammar) -> Result<Vec<f64>, Error> {
        let operators = grammar.operators();
        let mut weights: Vec<f64> = operators.iter().map(|op| op.weight).collect();
        for (name, weight) in &self.weights {
            if *weight != 0.0 && !limits::WEIGHTS.contains(weight) {
                return Err(Error::InvalidWeight { name: name.clone() });
            }
            let mut found = false;
            for (op, slot) in operators.iter().zip(&mut weights) {
                if op.answers_to(name) {
                    (*slot, found) = (*weight, true);
                }
            }
            if !found {
                let mut entries: Vec<&str> = operators.iter().map(|op| op.entry()).collect();
                entries.dedup();
                return Err(Error::UnknownEntry {
                    name: name.clone(),
                    help: suggest(name, &entries),
                });
            }
        }
        Ok(weights)
    }

    fn roots_in(&self, grammar: &Grammar) -> Result<Vec<SortId>, Error> {
        let Some(name) = &self.sort else {
            return Ok(grammar.start().to_vec());
        };
        let names: Vec<&str> = grammar.sorts().iter().map(|sort| sort.name.as_str()).collect();
        match names.iter().position(|known| known == name) {
            Some(sort) => Ok(vec![sort as SortId]),
            None => Err(Error::UnknownSort { name: name.clone(), help: suggest(name, &names) }),
        }
    }
}
