//! Weights for asked shares: sample, turn each [`Dial`] by its miss, and sample again.

use std::collections::BTreeSet;

use super::dial::Dial;
use super::tally::{SampleSize, Tally};
use crate::error::Error;
use crate::frozen::SWARM_BLOCK;
use crate::generator::Generator;
use crate::grammar::{Grammar, Operator, SortId};
use crate::limits;
use crate::options::{Extent, Options};

/// How closely to aim, and at what cost.
struct Stage {
    /// A sample should hold this many nodes of the rarest goal, within `nodes` in all.
    hits: f64,
    nodes: (u64, u64),
    /// The miss that is close enough.
    tolerance: f64,
    rounds: usize,
}

const ROUGH: Stage = Stage { hits: 500.0, nodes: (30_000, 500_000), tolerance: 0.1, rounds: 100 };
const FINE: Stage =
    Stage { hits: 10_000.0, nodes: (400_000, 4_000_000), tolerance: 0.025, rounds: 24 };

/// The rough stage draws no larger trees, whose tables are slow to fill and whose shares are alike.
const ROUGH_SIZE: usize = 200;

/// Where an entry comes in clumps, samples differ by more than the tolerance. This miss will do
/// then.
const NOISY_TOLERANCE: f64 = 0.25;

/// The samples that may fail in a stage. Each is followed by a shorter turn.
const FAILED_SAMPLES: usize = 4;

/// The ways into a sort are not raised beyond this share of the nodes.
const ENOUGH_WAYS_IN: f64 = 0.05;

const SAMPLES_OF_A_BLOCK: u64 = 16;

/// Weights that give entries about the asked shares of the nodes.
///
/// The weights are found by sampling, so they hold for the sizes, depth bound, swarm and
/// [`Defined`](crate::Defined) of the options. A share is usually within a twentieth of the asked.
///
/// If an entry gives a sort that few nodes have, the entries that lead to that sort are raised too.
/// Its own weight alone would heap it up in a few expressions.
///
/// ```
/// use exprsmith::{Grammar, Options, Steering, Survey};
///
/// let grammar = Grammar::bundled("lua")?;
/// let steering = Steering::new(&grammar, &Options::new(), &[("..", 0.05)])?;
/// let survey = Survey::new(&grammar, steering.options(), 0)?;
/// let (_, nodes) = survey.entries().find(|&(name, _)| name == "..").unwrap();
/// assert_eq!((100.0 * nodes as f64 / survey.nodes() as f64).round(), 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Steering {
    weights: Vec<(String, f64)>,
    options: Options,
}

impl Steering {
    /// `shares` are names, as [`Options::weight`] takes them, each with a part of 1.
    ///
    /// It fails if no weights are found that give them, or where a [`Generator`] does.
    pub fn new(
        grammar: &Grammar,
        options: &Options,
        shares: &[(&str, f64)],
    ) -> Result<Self, Error> {
        let request = options.resolve(grammar)?;
        let (least, largest) = request.extent.sizes().into_inner();
        let smaller = options.clone().sizes(least.min(ROUGH_SIZE / 2)..=ROUGH_SIZE);
        let is_large = largest > ROUGH_SIZE && matches!(request.extent, Extent::Sizes(_));
        let search = Search {
            grammar,
            options,
            rough_options: if is_large && Generator::new(grammar, &smaller).is_ok() {
                &smaller
            } else {
                options
            },
            shares,
            // The share of an entry that nests can grow as its weight to the power of the size.
            digits: (largest.max(10).ilog10() + 2) as usize,
        };
        let asked = search.asked_dials()?;
        let ways_in = search.ways_in(&asked)?;
        let helped = (!ways_in.is_empty()).then(|| search.run([&asked[..], &ways_in].concat()));
        // A share near its ceiling leaves the ways in no room for theirs.
        let dials = helped.and_then(Result::ok).map_or_else(|| search.run(asked), Ok)?;
        Ok(Self { weights: search.weights(&dials), options: search.weighted(options, &dials) })
    }

    /// The names and weights to set: first those that were asked for, and then any that help them.
    pub fn weights(&self) -> impl Iterator<Item = (&str, f64)> {
        self.weights.iter().map(|(name, weight)| (name.as_str(), *weight))
    }

    /// The options that were given, with those weights.
    pub fn options(&self) -> &Options {
        &self.options
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    options: &'a Options,
    rough_options: &'a Options,
    shares: &'a [(&'a str, f64)],
    digits: usize,
}

impl Search<'_> {
    /// One for each of the shares, in their order.
    fn asked_dials(&self) -> Result<Vec<Dial>, Error> {
        let (mut dials, mut total): (Vec<Dial>, f64) = (Vec::new(), 0.0);
        for &(name, share) in self.shares {
            let dial = Dial::exactly(share, self.starting_weights(name)?);
            total += share;
            if !(share >= limits::LEAST_SHARE && total < 1.0) {
                return Err(Error::InvalidShare { name: name.to_owned() });
            }
            let mut own = self.grammar.operators().iter().filter(|op| dial.moves(op));
            if own.any(|op| dials.iter().any(|earlier| earlier.moves(op))) {
                return Err(Error::RepeatedShare { name: name.to_owned() });
            }
            dials.push(dial);
        }
        Ok(dials)
    }

    /// One weight for `name`, or one for each of its operators if the options set them apart.
    fn starting_weights(&self, name: &str) -> Result<Vec<(String, f64)>, Error> {
        // This is for the error, if the name is unknown.
        Options::new().weight(name, 1.0).weights_in(self.grammar)?;
        let all = self.grammar.operators().iter().zip(self.options.weights_in(self.grammar)?);
        let own: Vec<(&Operator, f64)> = all.filter(|(op, _)| op.answers_to(name)).collect();
        Ok(match own[0].1 {
            first if own.iter().all(|&(_, weight)| weight == first) => {
                vec![(name.to_owned(), if first > 0.0 { first } else { 1.0 })]
            }
            _ => own.iter().filter(|it| it.1 > 0.0).map(|it| (it.0.name.clone(), it.1)).collect(),
        })
    }

    /// For each asked entry whose sort is too scarce to hold it, a dial for the entries that only
    /// lead into that sort. It aims at one of those for every two of the entry.
    fn ways_in(&self, asked: &[Dial]) -> Result<Vec<Dial>, Error> {
        let options = self.weighted(self.rough_options, asked);
        let tally = self.sample(&options, asked, &ROUGH)?;
        let space = options.resolve(self.grammar)?.space;
        let possible: Vec<&Operator> = space.operators().map(|(_, op)| op).collect();
        let mut helpers: Vec<Dial> = Vec::new();
        for dial in asked {
            let sorts: BTreeSet<SortId> =
                possible.iter().filter(|op| dial.moves(op)).map(|op| op.result).collect();
            if dial.miss(&tally) < 0.0
                || tally.share(|op| sorts.contains(&op.result)) > 2.0 * dial.goal
            {
                continue;
            }
            let leads_in = |op: &&Operator| {
                !sorts.contains(&op.result)
                    && op.args.iter().any(|arg| sorts.contains(arg))
                    && !asked.iter().chain(&helpers).any(|dial| dial.moves(op))
            };
            let (mut start, floor) = (Vec::new(), (dial.goal / 2.0).min(ENOUGH_WAYS_IN));
            for entry in possible.chunk_by(|a, b| a.entry == b.entry) {
                if entry.iter().all(leads_in) {
                    start.extend(self.starting_weights(entry[0].entry())?);
                }
            }
            helpers.extend((!start.is_empty()).then(|| Dial::at_least(floor, start)));
        }
        Ok(helpers)
    }

    fn run(&self, dials: Vec<Dial>) -> Result<Vec<Dial>, Error> {
        let rough = match self.settle(dials.clone(), self.rough_options, &ROUGH) {
            // The entry may need larger trees than the rough stage drew.
            Err(Error::UnreachableShare { nearest: 0.0, .. }) => {
                self.settle(dials, self.options, &ROUGH)
            }
            rough => rough,
        };
        self.settle(rough?, self.options, &FINE)
    }

    /// Turns the dials until the worst miss is within the tolerance.
    fn settle(
        &self,
        mut dials: Vec<Dial>,
        options: &Options,
        stage: &Stage,
    ) -> Result<Vec<Dial>, Error> {
        let worst = |dials: &[Dial], tally: &Tally| {
            dials.iter().map(|dial| dial.miss(tally).abs()).fold(0.0, f64::max)
        };
        let mut tally = self.sample(&self.weighted(options, &dials), &dials, stage)?;
        let mut best = (dials.clone(), tally.clone());
        let mut failures = Vec::new();
        for _ in 0..stage.rounds {
            let mut turned = dials.clone();
            if worst(&dials, &tally) <= stage.tolerance
                || failures.len() == FAILED_SAMPLES
                || !turned.iter_mut().all(|dial| dial.turn(dial.miss(&tally)))
            {
                break;
            }
            match self.sample(&self.weighted(options, &turned), &turned, stage) {
                Ok(next) => (dials, tally) = (turned, next),
                // Such weights make the tables too costly, or leave nothing defined.
                Err(error) => {
                    failures.push(error);
                    dials.iter_mut().for_each(Dial::shorten_step);
                }
            }
            if worst(&dials, &tally) < worst(&best.0, &best.1) {
                best = (dials.clone(), tally.clone());
            }
        }

        let (nearest, tally) = best;
        let excess = |at: usize| {
            let tolerance = if dials[at].has_crossed { NOISY_TOLERANCE } else { stage.tolerance };
            nearest[at].miss(&tally).abs() - tolerance
        };
        match (0..self.shares.len()).max_by(|&a, &b| excess(a).total_cmp(&excess(b))) {
            Some(at) if excess(at) > 0.0 => Err(Error::UnreachableShare {
                name: self.shares[at].0.to_owned(),
                asked: nearest[at].goal,
                nearest: tally.share(|op| nearest[at].moves(op)),
                obstacle: failures.pop().map(Box::new),
            }),
            _ => Ok(nearest),
        }
    }

    fn sample(&self, options: &Options, dials: &[Dial], stage: &Stage) -> Result<Tally, Error> {
        let rarest = dials.iter().map(|dial| dial.goal).fold(1.0, f64::min);
        let nodes = ((stage.hits / rarest) as u64).clamp(stage.nodes.0, stage.nodes.1);
        let size = SampleSize { expressions: u64::MAX, nodes };
        // A swarm's blocks differ far more than the expressions of one block do.
        let stride = if options.swarm { SWARM_BLOCK / SAMPLES_OF_A_BLOCK } else { 1 };
        let indices = (0..).step_by(stride as usize);
        Tally::new(&mut Generator::new(self.grammar, options)?, indices, size, |_| ())
    }

    fn weights(&self, dials: &[Dial]) -> Vec<(String, f64)> {
        dials.iter().flat_map(|dial| dial.weights(self.digits)).collect()
    }

    fn weighted(&self, options: &Options, dials: &[Dial]) -> Options {
        let weights = self.weights(dials).into_iter();
        weights.fold(options.clone(), |options, (name, weight)| options.weight(name, weight))
    }
}
