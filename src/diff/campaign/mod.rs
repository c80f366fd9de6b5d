//! A run of differential testing.
//!
//! Each [`worker`] takes turns: it [`explore`]s new expressions, works on suspects in [`rounds`],
//! and [`conclude`]s the jobs that end. The workers share one [`ledger`].

mod conclude;
mod explore;
mod ledger;
mod leftovers;
mod preflight;
mod report;
mod resume;
mod rounds;
mod run;
mod summarise;
mod worker;

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use super::criteria::Criteria;
use super::reduce::Ignored;
use super::run::Source;
use super::{DiffError, Finding, FindingError, Saved, Target};
use crate::{Defined, Expr, Generator, Grammar, Options, ParseError, Parser, Renderer, Shrinker};
pub(super) use preflight::trivial;
pub use report::{Report, Tally, Unsupported};
use resume::Resumed;

/// Candidates for each stage of shrinking one expression.
const SHRINK_FUEL: u64 = 20_000;

/// News from a running [`Campaign`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The counts so far, about ten times a second.
    Progress(Tally),
    /// A finding is on disk.
    Found(&'a Saved),
}

/// Runs targets on generated expressions, and keeps a minimal finding for each fault.
///
/// If the expressions are [defined](Options::defined), targets are also held to their known value.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use exprsmith::diff::{Campaign, Target};
/// use exprsmith::{Grammar, Options};
///
/// let grammar = Grammar::parse(
///     "program.each = 'echo $(({expr}))'\n[operators]\n'+' = 2\n'-' = 2\nn = { range = [0, 9] }",
/// )?;
/// let targets = [Target::new("sh {file}"), Target::new("tr - + | sh")];
/// # let folder = tempfile::tempdir()?;
/// let campaign = Campaign::new(&grammar, &Options::new(), targets)?.count(100).findings(folder.path());
/// let report = campaign.run(&AtomicBool::new(false), |_event| {})?;
/// assert_eq!(report.groups()[0].findings()[0].finding().expression(), "0 - 1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Campaign {
    source: Source,
    shrinker: Shrinker,
    renderer: Renderer,
    targets: Vec<Target>,
    seed: u64,
    start: u64,
    count: u64,
    time: Duration,
    timeout: Option<Duration>,
    batch: Option<usize>,
    criteria: Criteria,
    known: Vec<(Finding, Vec<Expr>)>,
    ignored: Ignored,
    jobs: usize,
    findings: PathBuf,
    keeps_record: bool,
    resumed: Option<Resumed>,
}

impl Campaign {
    /// Without a [`count`](Self::count) or a [`time`](Self::time), it runs until it is stopped.
    pub fn new(
        grammar: &Grammar,
        options: &Options,
        targets: impl IntoIterator<Item = Target>,
    ) -> Result<Self, DiffError> {
        let targets: Vec<Target> = targets.into_iter().collect();
        if targets.is_empty() {
            return Err(DiffError::NoTarget);
        }
        Ok(Self {
            source: Source { generator: Generator::new(grammar, options)?, given: None },
            shrinker: Shrinker::new(grammar, options)?.fuel(SHRINK_FUEL),
            renderer: Renderer::new(grammar),
            targets,
            seed: options.seed,
            start: 0,
            count: u64::MAX,
            time: Duration::MAX,
            timeout: None,
            batch: None,
            criteria: Criteria { rows: grammar.program().prints_rows, ..Criteria::default() },
            known: Vec::new(),
            ignored: Ignored::default(),
            jobs: thread::available_parallelism().map_or(1, usize::from),
            findings: PathBuf::from("findings"),
            keeps_record: false,
            resumed: None,
        })
    }

    /// How to write expressions, in place of the grammar's notation with minimal parentheses.
    pub fn renderer(self, renderer: Renderer) -> Self {
        Self { renderer, ..self }
    }

    /// Tests these in place of generated expressions. An index is then a place among them.
    ///
    /// One that has no setting gets input values, temporaries and a form, drawn from the seed.
    pub fn expressions(mut self, exprs: impl IntoIterator<Item = Expr>) -> Result<Self, DiffError> {
        let mut given = Vec::new();
        for (index, expr) in exprs.into_iter().enumerate() {
            if expr.grammar() != self.source.generator.grammar() {
                return Err(DiffError::OtherGrammar { index });
            }
            given.push(self.source.generator.with_setting(expr, index as u64));
            if !self.can_judge(&given[index]) {
                return Err(DiffError::Undefined { index });
            }
        }
        self.source.given = Some(given.into());
        Ok(self)
    }

    /// Where values are compared, an expression with none cannot be put in a program.
    fn can_judge(&self, expr: &Expr) -> bool {
        self.source.generator.defined() == Defined::Unchecked || expr.values().is_some()
    }

    /// The first index; 0 by default.
    pub fn start(self, start: u64) -> Self {
        Self { start, ..self }
    }

    /// Ends after this many expressions.
    pub fn count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Ends after this long. The suspects that are left then may add two time-outs to that.
    pub fn time(self, time: Duration) -> Self {
        Self { time, ..self }
    }

    /// How long one process may take. By default it is 5 seconds, or ten times what the slowest
    /// target takes to start if that is more.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The most expressions in one program. 0 counts as 1.
    ///
    /// By default it is 500, or more for targets that take long to start.
    pub fn batch(self, batch: usize) -> Self {
        Self { batch: Some(batch), ..self }
    }

    /// Compares numbers as numbers: equal if `|a - b| <= tolerance * max(1, |a|, |b|)`.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        (self.criteria.tolerance, self.criteria.exact_integers) = (Some(tolerance), false);
        self
    }

    /// As [`tolerance`](Self::tolerance), but two integers must be equal.
    pub fn float_tolerance(mut self, tolerance: f64) -> Self {
        (self.criteria.tolerance, self.criteria.exact_integers) = (Some(tolerance), true);
        self
    }

    /// A target gives no opinion where its line, or a line of its stderr when it fails, matches
    /// this regular expression. Each call adds one.
    pub fn skip(mut self, regex: impl Into<String>) -> Self {
        self.criteria.skip.push(regex.into());
        self
    }

    /// A failure is a crash if a line of its stderr matches this regular expression, as it is for
    /// the reports of gcc, LLVM, Rust and the sanitizers. Each call adds one.
    pub fn crash(mut self, regex: impl Into<String>) -> Self {
        self.criteria.crash.push(regex.into());
        self
    }

    /// Faults like these are only [counted](Tally::known). Each is run once before the clock
    /// starts, and one that no longer shows excuses nothing. Fails if one does not fit the grammar.
    pub fn known(
        mut self,
        findings: impl IntoIterator<Item = Finding>,
    ) -> Result<Self, FindingError> {
        for finding in findings {
            let exprs = finding.exprs(self.source.generator.grammar())?;
            if exprs.iter().all(|expr| self.can_judge(expr)) {
                self.known.push((finding, exprs));
            }
        }
        Ok(self)
    }

    /// Faults that shrink to one of these patterns are only [counted](Tally::ignored). Each line of
    /// `patterns` is an expression with `_` for any subtree, such as `_ % 0`, or another of those
    /// that [`Group::patterns`](super::Group::patterns) gives. `#` starts a comment. Each call
    /// adds to the patterns.
    pub fn ignore(mut self, patterns: &str) -> Result<Self, ParseError> {
        let space = self.shrinker.space();
        self.ignored.read(patterns, &mut Parser::for_patterns(space.grammar()), space)?;
        Ok(self)
    }

    /// The number of threads, each of which runs one process at a time; all cores by default.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// The folder for findings; `findings` by default. Runs may share one, even at the same time.
    pub fn findings(self, folder: impl Into<PathBuf>) -> Self {
        Self { findings: folder.into(), ..self }
    }
}
