//! What a grammar generates, in numbers.

use std::collections::BTreeMap;

use super::Liveness;
use super::tally::{SampleSize, Tally};
use crate::error::Error;
use crate::generator::Generator;
use crate::grammar::Grammar;
use crate::options::Options;

pub(super) const SAMPLE: SampleSize = SampleSize { expressions: 10_000, nodes: 2_000_000 };

const TRACED_PROGRAMS: usize = 1000;

/// Counts over a sample of 10,000 expressions, or of 2 million nodes if that comes first.
///
/// ```
/// use exprsmith::{Grammar, Options, Rarity, Survey};
///
/// let grammar = Grammar::parse("extends = 'boolean'\noperators.not.weight = 0.001")?;
/// let survey = Survey::new(&grammar, &Options::new().size(15), 0)?;
/// assert_eq!(survey.nodes(), 150_000);
/// let rare = survey.rare_entries().next().unwrap();
/// assert!(rare.name() == "not" && matches!(rare.cause(), Rarity::Outweighed { .. }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Survey {
    pub(super) options: Options,
    pub(super) generator: Generator,
    pub(super) tally: Tally,
    with_value: u64,
    depths: BTreeMap<usize, u64>,
    liveness: Liveness,
}

impl Survey {
    /// Draws the expressions from index `start` on. It fails where a [`Generator`] does.
    pub fn new(grammar: &Grammar, options: &Options, start: u64) -> Result<Self, Error> {
        let mut generator = Generator::new(grammar, options)?;
        let (mut with_value, mut depths) = (0, BTreeMap::new());
        let (mut liveness, mut left) = (Liveness::default(), TRACED_PROGRAMS);
        let tally = Tally::new(&mut generator, start..=u64::MAX, SAMPLE, |expr| {
            with_value += u64::from(expr.values().is_some());
            *depths.entry(expr.depth()).or_default() += 1;
            if grammar.has_statements() && left > 0 {
                liveness.add(expr);
                left -= 1;
            }
        })?;
        Ok(Self { options: options.clone(), generator, tally, with_value, depths, liveness })
    }

    /// The generator that drew the sample.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// The number of expressions.
    pub fn expressions(&self) -> u64 {
        self.tally.expressions
    }

    /// The number of their nodes.
    pub fn nodes(&self) -> u64 {
        self.tally.nodes
    }

    /// The number of expressions that have a [value](crate::Expr::value).
    pub fn with_value(&self) -> u64 {
        self.with_value
    }

    /// For programs with known values: how much of the first 1,000 runs, and shows.
    pub fn liveness(&self) -> Option<Liveness> {
        Some(self.liveness).filter(Liveness::has_programs)
    }

    /// Each entry of the grammar, in the order of their names, with the number of its nodes.
    pub fn entries(&self) -> impl Iterator<Item = (&str, u64)> {
        self.tally.entries()
    }

    /// Each depth that occurs, in rising order, with the number of its expressions.
    pub fn depths(&self) -> impl Iterator<Item = (usize, u64)> {
        self.depths.iter().map(|(&depth, &count)| (depth, count))
    }
}
