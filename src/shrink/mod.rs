//! The smallest tree that keeps a predicate true.
//!
//! Each [`Pass`] visits the nodes from the root down and offers edits, the boldest first. A
//! candidate has fewer nodes, or else simpler leaves, or else simpler operators, or else a simpler
//! setting, so the search ends.

mod edits;
mod leaves;
#[cfg(all(unix, feature = "diff"))]
mod lockstep;
mod setting;
mod sorts;
mod statements;

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::hash::BuildHasher;

use xxhash_rust::xxh3::Xxh3DefaultBuilder;

use crate::edit::Smallest;
use crate::error::Error;
use crate::expr::{Expr, Scopes, Structure};
use crate::grammar::Grammar;
use crate::options::{Options, Request};
use edits::Edit;
pub(crate) use edits::Pass;
use leaves::Leaves;

const DEFAULT_FUEL: u64 = 100_000;

/// Steps by which one integer may fall, before only boundary values are tried for it. If all values
/// past a threshold are interesting, each step halves the distance, so this many find it.
const SEARCH_STEPS: u32 = 64;

/// In a tree of more nodes than this, a pass visits only a sample of them. Each candidate takes
/// time in proportion to the tree, so visiting every node would take quadratic time.
const VISITED_WHOLE: usize = 1024;

/// The nodes of such a sample that are evenly spaced.
const SAMPLED: usize = 32;

/// Why shrinking cannot start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShrinkError {
    /// The predicate is false of the expression as it was given.
    #[error("the expression is not interesting to begin with")]
    NotInteresting,

    /// The expression belongs to another grammar than the shrinker.
    #[error("the expression belongs to another grammar than the shrinker")]
    OtherGrammar,
}

/// Reduces an expression while a predicate holds.
///
/// It hoists subtrees, replaces them by the smallest of their sort or by a literal of the same
/// value, and simplifies operators and literals, in all copies of a subtree at once and then in
/// one. It drops inputs, lists of their values, temporaries and the form. In a program, it deletes
/// runs of statements, and the same edits unwrap blocks and cut loops short, and none leaves a
/// `break` outside its loop. No candidate is offered twice, and the same answers give the same
/// result. While a tree has over 1,024 nodes, only a sample of them is edited.
///
/// ```
/// use exprsmith::{Generator, Grammar, Options, Shrinker};
///
/// let grammar = Grammar::parse("[operators]\n'+' = 2\n'*' = 2\nn = { range = [0, 999] }")?;
/// let options = Options::new().size(101);
/// let large = Generator::new(&grammar, &options)?.get(0)?.clone();
/// let shrinker = Shrinker::new(&grammar, &options)?;
/// let small = shrinker.shrink(&large, |expr| expr.to_string().contains('*'))?;
/// assert_eq!(small.to_string(), "0 * 0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Shrinker {
    request: Request,
    smallest: Smallest,
    leaves: Leaves,
    fuel: u64,
}

impl Shrinker {
    /// Candidates keep to the root sorts, depth bound and [`Defined`](crate::Defined) of `options`,
    /// and gain no operator that has weight 0. Sizes and the seed play no part.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let request = options.resolve(grammar)?;
        let (smallest, leaves) = (Smallest::new(&request.space), Leaves::new(&request.space));
        Ok(Self { request, smallest, leaves, fuel: DEFAULT_FUEL })
    }

    /// Offers at most this many candidates for one expression; 100,000 by default.
    #[must_use]
    pub fn fuel(self, candidates: u64) -> Self {
        Self { fuel: candidates, ..self }
    }

    /// The simplest expression found of which `is_interesting` holds. It must hold of `expr`.
    pub fn shrink(
        &self,
        expr: &Expr,
        mut is_interesting: impl FnMut(&Expr) -> bool,
    ) -> Result<Expr, ShrinkError> {
        let mut shrinking = self.start(expr)?;
        if !is_interesting(expr) {
            return Err(ShrinkError::NotInteresting);
        }
        while let Some([candidate]) = shrinking.candidates(1) {
            if is_interesting(candidate) {
                shrinking.accept(0);
            }
        }
        Ok(shrinking.best)
    }

    /// Shrinks step by step, for a test that takes many candidates at once, or that can fail or be
    /// interrupted. `expr` is taken to be interesting.
    pub fn start(&self, expr: &Expr) -> Result<Shrinking<'_>, ShrinkError> {
        if expr.grammar() != self.grammar() {
            return Err(ShrinkError::OtherGrammar);
        }
        Ok(self.start_passes(expr, Pass::ALL, SEARCH_STEPS))
    }

    pub(crate) fn start_passes(
        &self,
        expr: &Expr,
        passes: &'static [Pass],
        search_steps: u32,
    ) -> Shrinking<'_> {
        Shrinking {
            shrinker: self,
            passes,
            best: expr.clone(),
            structure: Structure::new(expr),
            place: None,
            edits: Vec::new().into_iter(),
            copies: Vec::new(),
            improved: false,
            offered: Vec::new(),
            origins: Vec::new(),
            tried: HashSet::new(),
            fuel: self.fuel,
            queued: Vec::new(),
            search_steps,
            steps_taken: HashMap::new(),
        }
    }

    fn grammar(&self) -> &Grammar {
        self.request.space.grammar()
    }

    /// An expression that was too deep from the start may stay so.
    pub(crate) fn allows(&self, candidate: &Expr, best: &Expr) -> bool {
        let is_shallow = |bound: usize| {
            candidate.size() <= bound || candidate.depth() <= bound.max(best.depth())
        };
        let scopes = Scopes::new(candidate);
        let is_well_placed = scopes.misplaced.is_empty()
            && (scopes.too_deep.is_empty() || !Scopes::new(best).too_deep.is_empty());
        is_well_placed
            && self.request.max_depth.is_none_or(is_shallow)
            && candidate.is_defined(self.request.defined)
    }
}

impl fmt::Debug for Shrinker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shrinker").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}

/// One expression on its way down; see [`Shrinker::start`].
///
/// ```
/// # use exprsmith::{Generator, Grammar, Options, Shrinker};
/// # let grammar = Grammar::parse("[operators]\n'+' = 2\n'*' = 2\nx = 0")?;
/// # let options = Options::new().size(101);
/// # let large = Generator::new(&grammar, &options)?.get(0)?.clone();
/// let shrinker = Shrinker::new(&grammar, &options)?;
/// let mut shrinking = shrinker.start(&large)?;
/// while let Some(batch) = shrinking.candidates(100) {
///     if let Some(first) = batch.iter().position(|expr| expr.to_string().contains('*')) {
///         shrinking.accept(first);
///     }
/// }
/// assert_eq!(shrinking.best().to_string(), "x * x");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Shrinking<'a> {
    shrinker: &'a Shrinker,
    passes: &'static [Pass],
    best: Expr,
    structure: Structure,
    /// Where `edits` apply. `None` before the first.
    place: Option<Place>,
    edits: std::vec::IntoIter<Edit>,
    /// The subtrees that are equal to the one at `place`.
    copies: Vec<usize>,
    /// Whether a candidate was accepted since the first pass last began.
    improved: bool,
    offered: Vec<Expr>,
    /// Where each of `offered` was made.
    origins: Vec<Place>,
    tried: HashSet<u64>,
    fuel: u64,
    /// Candidates that come before any further edit, the next on top.
    queued: Vec<(Place, Expr)>,
    search_steps: u32,
    /// How often the literal at each node has changed, since the nodes last moved.
    steps_taken: HashMap<usize, u32>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    pass: usize,
    node: usize,
}

impl Shrinking<'_> {
    /// The next candidates: at least one and at most `most`, or `None` when the search is over.
    ///
    /// Unless one of the last batch was [accepted](Self::accept), they all count as uninteresting.
    pub fn candidates(&mut self, most: usize) -> Option<&[Expr]> {
        self.offered.clear();
        self.origins.clear();
        while self.offered.len() < most.max(1) && self.fuel > 0 {
            let Some((place, candidate)) = self.next_candidate() else { break };
            if let Some(candidate) = candidate
                && self.shrinker.allows(&candidate, &self.best)
                && self.tried.insert(fingerprint(&candidate))
            {
                self.offered.push(candidate);
                self.origins.push(place);
                self.fuel -= 1;
            }
        }
        (!self.offered.is_empty()).then_some(&self.offered)
    }

    /// Reports the first interesting candidate of the last batch, by its position. Those after it
    /// count as untested, and may be offered again. A position past the end accepts nothing.
    pub fn accept(&mut self, position: usize) {
        if position < self.origins.len() {
            (position + 1..self.offered.len()).for_each(|untested| self.take_back(untested));
            self.move_to(position);
        }
    }

    /// Lets a candidate of the last batch be offered again.
    fn take_back(&mut self, position: usize) {
        self.tried.remove(&fingerprint(&self.offered[position]));
        self.fuel += 1;
    }

    fn move_to(&mut self, position: usize) {
        let (place, next) = (self.origins[position], self.offered.swap_remove(position));
        if next.size() == self.best.size() {
            let has_changed = |&at: &usize| next.label(at).payload != self.best.label(at).payload;
            for at in (0..next.size()).filter(has_changed) {
                *self.steps_taken.entry(at).or_default() += 1;
            }
        } else {
            self.steps_taken.clear();
        }
        self.best = next;
        self.origins.clear();
        self.queued.clear();
        self.structure = Structure::new(&self.best);
        self.improved = true;
        // An edit of all copies may have moved the node, or left fewer nodes than that.
        self.go_to(Place { node: place.node.min(self.best.size() - 1), ..place });
    }

    /// The last expression accepted, or the one given at the start.
    pub fn best(&self) -> &Expr {
        &self.best
    }

    /// The inner `None` is a step that gave no candidate.
    fn next_candidate(&mut self) -> Option<(Place, Option<Expr>)> {
        if let Some((place, queued)) = self.queued.pop() {
            return Some((place, Some(queued)));
        }
        let (place, edit) = self.next_edit()?;
        let [everywhere, here] =
            self.shrinker.apply(&self.best, &self.structure, place.node, &self.copies, edit);
        self.queued.extend(here.map(|candidate| (place, candidate)));
        Some((place, everywhere))
    }

    fn next_edit(&mut self) -> Option<(Place, Edit)> {
        loop {
            if let Some(found) = self.place.zip(self.edits.next()) {
                return Some(found);
            }
            let further =
                self.place.and_then(|it| Some(Place { node: self.next_node(it.node)?, ..it }));
            let next = match (further, self.place) {
                (Some(further), _) => further,
                (_, Some(Place { pass, .. })) if pass + 1 < self.passes.len() => {
                    Place { pass: pass + 1, node: 0 }
                }
                (_, Some(_)) if !std::mem::take(&mut self.improved) => return None,
                _ => Place::default(),
            };
            self.go_to(next);
        }
    }

    /// A sample also has the last leaf, and each node with two large operands. There are few of
    /// those, and either operand may be one that is not needed.
    fn next_node(&self, after: usize) -> Option<usize> {
        let size = self.best.size();
        let stride = if size <= VISITED_WHOLE { 1 } else { size / SAMPLED };
        let is_large = |&operand: &usize| self.structure.subtree(operand).len() >= stride;
        let is_fork = |at: usize| self.structure.operands(at).filter(is_large).nth(1).is_some();
        (after + 1..size).find(|&at| at % stride == 0 || at + 1 == size || is_fork(at))
    }

    fn go_to(&mut self, place: Place) {
        let (pass, at) = (self.passes[place.pass], place.node);
        let searches = self.steps_taken.get(&at).copied().unwrap_or(0) < self.search_steps;
        self.edits =
            self.shrinker.edits(pass, &self.best, &self.structure, at, searches).into_iter();
        if self.edits.len() > 0 {
            self.copies = self.structure.copies(&self.best, at);
        }
        self.place = Some(place);
    }
}

impl fmt::Debug for Shrinking<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shrinking").field("best", &self.best).finish_non_exhaustive()
    }
}

fn fingerprint(expr: &Expr) -> u64 {
    Xxh3DefaultBuilder.hash_one(expr)
}
