//! A request for programs, split into one for their outlines and one for each sort of expression.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::{Extent, Request};
use crate::error::Error;
use crate::grammar::{Operator, Outlines, SortId};
use crate::limits;

pub(crate) struct Stages<'a> {
    request: &'a Request,
    pub outlines: &'a Outlines,
    counts: RangeInclusive<usize>,
}

impl<'a> Stages<'a> {
    /// `None` unless programs are asked for.
    pub fn of(request: &'a Request) -> Option<Self> {
        let outlines = &request.space.grammar().statements()?.outlines;
        Some(Self { request, outlines, counts: request.statements.clone()? })
    }

    /// What `build` makes of the request for outlines. Its errors are put in terms of statements.
    pub fn outline<T>(&self, build: impl FnOnce(&Request) -> Result<T, Error>) -> Result<T, Error> {
        let space = &self.request.space;
        let request = Request {
            space: self
                .outlines
                .space(|op| space.weight(op), space.roots())
                .ok_or(Error::NoExpression)?,
            extent: Extent::Sizes(self.counts.clone()),
            max_depth: None,
            statements: None,
            ..self.request.clone()
        };
        build(&request).map_err(|error| match error {
            Error::ImpossibleSize { asked, below, above, .. } => {
                Error::ImpossibleStatements { asked, below, above }
            }
            Error::TooCostly { size, .. } => Error::StatementsTooCostly(size),
            other => other,
        })
    }

    /// For each sort that a statement takes an expression of, what `build` makes of the request for
    /// those.
    ///
    /// A sort may have no expression of the asked size, as when it is only a choice of names. It
    /// then gets all sizes up to that, or else its least. If that is so for every sort, it fails.
    pub fn expressions<T>(
        &self,
        build: impl Fn(&Request) -> Result<T, Error>,
    ) -> Result<Vec<Option<T>>, Error> {
        let sorts = self.request.space.grammar().sorts();
        let wanted = self.statements().flat_map(|op| self.expression_operands(op));
        let mut built: Vec<Option<T>> = sorts.iter().map(|_| None).collect();
        let (mut first_miss, mut has_exact) = (None, false);
        for sort in wanted.collect::<BTreeSet<SortId>>() {
            let space = self.request.space.rooted_at(sort).ok_or(Error::NoExpression)?;
            let request = Request { space, statements: None, ..self.request.clone() };
            built[usize::from(sort)] = Some(match build(&request) {
                Err(miss) if is_about_size(&miss) => {
                    first_miss.get_or_insert(miss);
                    build(&with_any_smaller_size(request, sort))?
                }
                exact => {
                    has_exact = true;
                    exact?
                }
            });
        }
        first_miss.filter(|_| !has_exact).map_or(Ok(built), Err)
    }

    /// A bound on the nodes of a program, given that on an expression of each sort. Fails if that
    /// is past [`limits::SIZE`].
    pub fn most_nodes(&self, of_sort: impl Fn(SortId) -> usize) -> Result<usize, Error> {
        let operands = |op| self.expression_operands(op).map(&of_sort).sum::<usize>();
        // With the statement itself, and a sequence.
        let each = self.statements().map(operands).max().unwrap_or(0) + 2;
        let nodes = each.saturating_mul(*self.counts.end());
        if nodes > limits::SIZE { Err(Error::SizeOverLimit) } else { Ok(nodes) }
    }

    pub fn expression_operands(&self, op: &'a Operator) -> impl Iterator<Item = SortId> {
        let grammar = self.request.space.grammar();
        op.args.iter().copied().filter(|&sort| !grammar.sort(sort).is_statement)
    }

    fn statements(&self) -> impl Iterator<Item = &'a Operator> + use<'a> {
        self.request.space.operators().map(|(_, op)| op).filter(|op| op.is_statement())
    }
}

fn is_about_size(error: &Error) -> bool {
    use Error::{ImpossibleProfile, ImpossibleSize, MissingArity};
    matches!(error, ImpossibleSize { .. } | ImpossibleProfile { .. } | MissingArity(_))
}

fn with_any_smaller_size(request: Request, sort: SortId) -> Request {
    let depths =
        request.space.extremes(Ordering::Less).take(request.max_depth.unwrap_or(usize::MAX));
    let least = depths.last().and_then(|trees| trees[usize::from(sort)]).map_or(1, |it| it.size);
    let most = least.min(limits::SIZE).max(*request.extent.sizes().end());
    Request { extent: Extent::Sizes(1..=most), ..request }
}
