//! Exactly uniform trees. This file picks the method; [`rotation`] is the paper's algorithm.

mod by_rotation;
mod by_table;
mod codes;
mod enumerate;
mod literals;
mod programs;
mod rotation;
mod shuffle;
mod splits;
mod walk;

pub(crate) use enumerate::Enumerator;
pub(crate) use literals::{draw_label, draw_payload};
pub(crate) use programs::{ProgramSampler, ProgramScratch};
pub use rotation::random_tree;

use crate::count::Table;
use crate::error::Error;
use crate::expr::Expr;
use crate::frozen::{BEARABLE_WITHIN, HOPELESS_AFTER, LOOSE_WITHIN, PILOT_NODES, PILOT_SIZES};
use crate::grammar::Grammar;
use crate::options::{Extent, Request};
use crate::plan::Sizes;
use crate::random::{Purpose, Stream};
use crate::wide::Wide;
use by_rotation::RotationSampler;
use by_table::TableSampler;
use literals::LiteralSampler;

enum Method {
    Rotation(Box<RotationSampler>),
    Table(Box<TableSampler>),
}

pub(crate) struct Sampler {
    method: Method,
    literals: LiteralSampler,
    /// A loose bound, which is met by drawing again. Trees that fit keep their odds.
    redraw_deeper_than: Option<usize>,
}

/// Buffers that one thread reuses from tree to tree.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    rotation: by_rotation::Scratch,
    tasks: Vec<walk::Task>,
    depths: Vec<u32>,
}

impl Sampler {
    pub fn new(request: &Request) -> Result<Self, Error> {
        request.check_arities()?;
        let request = request.trimmed()?;
        if !request.space.has_one_sort() || *request.extent.sizes().end() > PILOT_NODES {
            Self::refuse_early(&request)?;
        }
        Self::redrawing(&request)?.or_tabulated(&request)
    }

    fn redrawing(request: &Request) -> Result<Self, Error> {
        let unbounded = Request { max_depth: None, ..request.clone() };
        let method = if request.space.has_one_sort() {
            Method::Rotation(RotationSampler::new(request)?.into())
        } else {
            Method::Table(TableSampler::new(&unbounded)?.into())
        };
        let literals = LiteralSampler::new(&request.space);
        Ok(Self { method, literals, redraw_deeper_than: request.binding_depth() })
    }

    /// Changes to tables with a layer for each depth, unless the bound is loose.
    fn or_tabulated(self, request: &Request) -> Result<Self, Error> {
        let grammar = request.space.grammar();
        if self.fits_within(LOOSE_WITHIN, grammar) {
            return Ok(self);
        }
        match TableSampler::new(request) {
            Ok(table) => {
                Ok(Self { method: Method::Table(table.into()), redraw_deeper_than: None, ..self })
            }
            Err(Error::TooCostly { .. }) if self.fits_within(BEARABLE_WITHIN, grammar) => Ok(self),
            Err(error) => Err(error),
        }
    }

    /// A pilot can take seconds, for its tables or for one huge tree. So a bound that is too costly
    /// to tabulate is first tried on smaller trees, and refused if it is tight even there.
    fn refuse_early(request: &Request) -> Result<(), Error> {
        let Some(depth) = request.binding_depth() else {
            return Ok(());
        };
        let Err(too_costly) = Table::<Wide>::check_cost(request) else {
            return Ok(());
        };
        if !request.space.has_one_sort() {
            Table::<Wide>::check_cost(&Request { max_depth: None, ..request.clone() })?;
        }
        let largest = *request.extent.sizes().end();
        let size = (largest / 3).clamp(1, PILOT_NODES / LOOSE_WITHIN);
        // Depth grows as the square root of the size. Twice the bound to scale leaves a margin.
        let max_depth = Some(depth.min(2 * depth / (largest / size).isqrt()));
        let smaller =
            Request { extent: Extent::Sizes(size..=size + 8), max_depth, ..request.clone() };
        match Self::redrawing(&smaller) {
            Ok(pilot) if !pilot.fits_within(LOOSE_WITHIN, request.space.grammar()) => {
                Err(too_costly)
            }
            _ => Ok(()),
        }
    }

    /// Tries the depth bound on a fixed stream: three times at the largest size, and then at each
    /// smaller one, or at [`PILOT_SIZES`] of them.
    fn fits_within(&self, draws: usize, grammar: &Grammar) -> bool {
        let Some(depth) = self.redraw_deeper_than else {
            return true;
        };
        let sizes = self.sizes();
        let mut stream = Stream::new(0, Purpose::Pilot, None);
        let (mut scratch, mut expr) = (Scratch::default(), Expr::empty(grammar));
        let spread = (0..sizes.len()).rev().step_by(sizes.len().div_ceil(PILOT_SIZES));
        let mut nodes: usize = 0;
        for rank in [sizes.len() - 1; 2].into_iter().chain(spread) {
            let size = sizes.get(rank);
            if size <= depth || nodes > PILOT_NODES {
                break;
            }
            nodes += size;
            let draws = draws.min(PILOT_NODES.div_ceil(size));
            if !(0..draws).any(|_| self.attempt(rank, &mut stream, &mut scratch, &mut expr)) {
                return false;
            }
        }
        true
    }

    pub fn sizes(&self) -> &Sizes {
        match &self.method {
            Method::Rotation(sampler) => sampler.sizes(),
            Method::Table(sampler) => sampler.sizes(),
        }
    }

    /// The random words that a tree's shape and operators seldom need more than, if known.
    pub fn usual_words(&self) -> Option<usize> {
        match &self.method {
            Method::Rotation(sampler) => sampler.usual_words(),
            Method::Table(_) => None,
        }
    }

    /// Replaces `expr`, which belongs to the request's grammar.
    #[inline]
    pub fn draw(&self, stream: &mut Stream, scratch: &mut Scratch, expr: &mut Expr) {
        match (&self.method, self.redraw_deeper_than) {
            (Method::Rotation(sampler), None) => {
                let rank = sampler.sizes().draw_rank(stream);
                sampler.draw(rank, stream, &mut scratch.rotation, &mut expr.ops);
            }
            _ => self.draw_until_one_fits(stream, scratch, expr),
        }
        if expr.grammar().has_literals() {
            self.literals.draw(expr, stream);
        }
    }

    #[inline(never)]
    fn draw_until_one_fits(&self, stream: &mut Stream, scratch: &mut Scratch, expr: &mut Expr) {
        loop {
            let rank = self.sizes().draw_rank(stream);
            if (0..HOPELESS_AFTER).any(|_| self.attempt(rank, stream, scratch, expr)) {
                return;
            }
        }
    }

    /// Draws operators, and says whether the tree is shallow enough.
    #[inline]
    fn attempt(
        &self,
        rank: usize,
        stream: &mut Stream,
        scratch: &mut Scratch,
        expr: &mut Expr,
    ) -> bool {
        match &self.method {
            Method::Rotation(sampler) => {
                sampler.draw(rank, stream, &mut scratch.rotation, &mut expr.ops)
            }
            Method::Table(sampler) => sampler.draw(rank, stream, &mut scratch.tasks, &mut expr.ops),
        }
        self.redraw_deeper_than.is_none_or(|depth| {
            expr.size() <= depth || expr.depth_of(0..expr.size(), &mut scratch.depths) <= depth
        })
    }
}
