//! Expressions for a property tester that shrinks its own random choices, as Hypothesis does.
//!
//! The first choice is an index, which names a tree of the generator. Then each node is chosen in
//! prefix order, and the tester is told what that tree has there. So new cases follow the sampler,
//! and yet the choices spell the tree: to delete or lower some is to make it smaller.

use std::fmt;
use std::ops::RangeInclusive;

use crate::edit::Smallest;
use crate::error::Error;
use crate::expr::{Expr, Label, Structure};
use crate::generator::Generator;
use crate::grammar::{Grammar, Literal, OpId, SortId};
use crate::options::Options;
use crate::shrink::Shrinker;

const INDICES: RangeInclusive<i128> = 0..=(1 << 48) - 1;

/// The side of a property tester that [`Choices`] draws from.
pub trait Chooser {
    /// Why the tester gives up on a case.
    type Error;

    /// An integer in `range`, of which those nearer to 0 are simpler. For a new case it should be
    /// `sampled`, or else any.
    fn choose(
        &mut self,
        range: RangeInclusive<i128>,
        sampled: Option<i128>,
    ) -> Result<i128, Self::Error>;

    /// The choices of a subtree begin. Those of any subtree may stand for those of another.
    fn open(&mut self) -> Result<(), Self::Error>;

    /// The choices of the innermost open subtree end.
    fn close(&mut self) -> Result<(), Self::Error>;
}

/// Makes the expressions of a [`Generator`] from the choices of a [`Chooser`].
///
/// Other choices than the sampled ones give other trees. Those are well sorted, and defined if that
/// was asked for, but may be smaller than the asked sizes.
///
/// ```
/// use exprsmith::{Choices, Chooser, Grammar, Options};
/// use std::{convert::Infallible, ops::RangeInclusive};
///
/// struct Simplest;
///
/// impl Chooser for Simplest {
///     type Error = Infallible;
///     fn choose(&mut self, range: RangeInclusive<i128>, _: Option<i128>) -> Result<i128, Infallible> {
///         Ok(0.clamp(*range.start(), *range.end()))
///     }
///     fn open(&mut self) -> Result<(), Infallible> { Ok(()) }
///     fn close(&mut self) -> Result<(), Infallible> { Ok(()) }
/// }
///
/// let grammar = Grammar::parse("[operators]\n'+' = 2\nn = { range = [3, 9] }")?;
/// let expr = Choices::new(&grammar, &Options::new())?.draw(&mut Simplest)?;
/// assert_eq!(expr.unwrap().to_string(), "3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Choices {
    generator: Generator,
    shrinker: Shrinker,
    /// The operators that can occur, by the size of the smallest tree that each is the root of.
    ranked: Vec<OpId>,
    /// The ranks of the operators of each sort, and then of those that a root can have.
    ranks: Vec<Vec<usize>>,
}

enum Step {
    /// A subtree, by its list in `ranks`, and the node of the sampled tree that it follows.
    Choose(usize, Option<usize>),
    Close,
}

impl Choices {
    /// Fails as [`Generator::new`] does.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let generator = Generator::new(grammar, options)?;
        let (space, smallest) = (generator.space(), Smallest::new(generator.space()));
        let least = |sort: &SortId| smallest.size(*sort, usize::MAX).unwrap_or(usize::MAX);
        let mut ranked = Vec::from_iter(space.operators().map(|(id, _)| id));
        ranked.sort_by_key(|&op| {
            grammar.op(op).args.iter().map(least).fold(0, usize::saturating_add)
        });
        let mut ranks = vec![Vec::new(); grammar.sorts().len() + 1];
        for (rank, &op) in ranked.iter().enumerate() {
            let sort = grammar.op(op).result;
            ranks[usize::from(sort)].push(rank);
            ranks[grammar.sorts().len()].extend(space.roots().contains(&sort).then_some(rank));
        }
        Ok(Self { shrinker: Shrinker::new(grammar, options)?, generator, ranked, ranks })
    }

    /// `None` if the choices spell a tree that the options rule out.
    pub fn draw<C: Chooser>(&self, chooser: &mut C) -> Result<Option<Expr>, C::Error> {
        let (grammar, mut generator) = (self.generator.grammar(), self.generator.clone());
        let Ok(sampled) = generator.get(chooser.choose(INDICES, None)? as u64) else {
            return Ok(None);
        };
        let (structure, mut labels) = (Structure::new(sampled), Vec::new());
        let mut steps = vec![Step::Choose(grammar.sorts().len(), Some(0))];
        while let Some(step) = steps.pop() {
            let Step::Choose(list, guide) = step else {
                chooser.close()?;
                continue;
            };
            if labels.len() == self.generator.most_nodes() {
                return Ok(None);
            }
            chooser.open()?;
            let label =
                self.label(&self.ranks[list], guide.map(|at| sampled.label(at)), chooser)?;
            let args = &grammar.op(label.op).args;
            let guide = guide.filter(|&at| sampled.operator_at(at).args == *args);
            let mut guides = guide.into_iter().flat_map(|at| structure.operands(at));
            let operands =
                Vec::from_iter(args.iter().map(|&it| Step::Choose(it.into(), guides.next())));
            steps.push(Step::Close);
            steps.extend(operands.into_iter().rev());
            labels.push(label);
        }
        let expr = sampled.with_labels(labels);
        Ok((expr == *sampled || self.shrinker.allows(&expr, sampled)).then_some(expr))
    }

    /// Any rank stands for the nearest of `ranks` below it, so choices keep a meaning in any sort.
    fn label<C: Chooser>(
        &self,
        ranks: &[usize],
        guide: Option<Label>,
        chooser: &mut C,
    ) -> Result<Label, C::Error> {
        let own = ranks.iter().find(|&&rank| guide.is_some_and(|it| it.op == self.ranked[rank]));
        let wanted = chooser
            .choose(0..=self.ranked.len() as i128 - 1, Some(own.map_or(0, |&it| it as i128)))?;
        let place = ranks.partition_point(|&rank| rank as i128 <= wanted).saturating_sub(1);
        let op = self.ranked[ranks[place]];
        let Some(literal) = &self.generator.grammar().op(op).literal else {
            return Ok(Label { op, payload: 0 });
        };
        let payload = guide.filter(|it| it.op == op).map_or(literal.simplest(), |it| it.payload);
        let (range, sampled) = match literal {
            Literal::Values(values) => (0..=values.len() as i128 - 1, payload.into()),
            Literal::Range(range) => (range.low..=range.high, range.integer(payload)),
        };
        let chosen = chooser.choose(range.clone(), Some(sampled))?;
        Ok(Label { op, payload: chosen.clamp(*range.start(), *range.end()) as u64 })
    }
}

impl fmt::Debug for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Choices").field("generator", &self.generator).finish_non_exhaustive()
    }
}
