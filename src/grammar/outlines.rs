//! The outlines of programs, as a grammar of their own that the usual samplers can draw from.
//!
//! An outline has one node for each statement, and no expressions. A node's operands are the first
//! statement of each of its blocks, and then the statement that follows it, if one does. So each
//! statement gives two operators, and a program has exactly one outline:
//!
//! | statement | as the last of its block | with one after it |
//! | --- | --- | --- |
//! | `x = _` | a leaf | 1 operand |
//! | `if (_) { _ } else { _ }` | 2 operands | 3 operands |
//!
//! Where a statement may stand depends on what is round it, so that is part of an outline's sort.
//! "A statement in a loop, two levels deep" is one sort, and `break` is an operator of only such
//! sorts. Without `inside`, `outside` and `nesting`, a sort of statements stays one sort.

use rustc_hash::FxHashMap;

use super::{Grammar, NameSet, OpId, Operator, Sort, SortId, Space};
use crate::limits;

pub(crate) struct Outlines {
    grammar: Grammar,
    /// For each operator of `grammar`.
    pub origins: Vec<Origin>,
    /// For each sort of statements, that of the outlines of whole programs.
    roots: FxHashMap<SortId, SortId>,
}

/// What an operator of the outlines stands for.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub statement: OpId,
    /// What joins it to the next statement, if one follows.
    pub sequence: Option<OpId>,
}

/// A sort of the outlines.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    sort: SortId,
    /// Only the names that some `inside` or `outside` asks about.
    bound: NameSet,
    /// How many more levels of blocks there may be.
    levels: Option<usize>,
}

/// The contexts that have been reached, in that order.
#[derive(Default)]
struct Contexts {
    list: Vec<Context>,
    ids: FxHashMap<Context, SortId>,
    tested: NameSet,
}

impl Contexts {
    fn id(&mut self, context: Context) -> Option<SortId> {
        let context = Context { bound: context.bound & self.tested, ..context };
        let id = *self.ids.entry(context).or_insert_with(|| {
            self.list.push(context);
            self.list.len() as SortId - 1
        });
        (self.list.len() <= limits::CONTEXTS).then_some(id)
    }
}

impl Outlines {
    /// `None` past [`limits::CONTEXTS`] or [`limits::OUTLINE_OPERATORS`].
    pub(super) fn new(
        operators: &[Operator],
        sorts: &[Sort],
        max_nesting: Option<usize>,
    ) -> Option<Self> {
        let (mut by_sort, mut sequences) = (vec![Vec::new(); sorts.len()], FxHashMap::default());
        let mut contexts = Contexts::default();
        for (id, op) in (0..).zip(operators) {
            let Some(statement) = op.statement.as_deref() else { continue };
            contexts.tested = contexts.tested | statement.inside | statement.outside;
            match statement.is_sequence {
                true => _ = sequences.insert(op.result, id),
                false => by_sort[usize::from(op.result)].push((id, op, statement)),
            }
        }
        let is_statement = |sort: &SortId| sorts[usize::from(*sort)].is_statement;
        let top = |sort| Context { sort, bound: NameSet::default(), levels: max_nesting };
        let roots = (0..sorts.len() as SortId).filter(is_statement);
        let roots = roots.map(|it| Some((it, contexts.id(top(it))?))).collect::<Option<_>>()?;

        let (mut shapes, mut origins) = (Vec::new(), Vec::new());
        let mut result: SortId = 0;
        while let Some(&Context { sort, bound, levels }) = contexts.list.get(usize::from(result)) {
            for &(id, op, statement) in &by_sort[usize::from(sort)] {
                let has_room = levels != Some(0) || !op.args.iter().any(is_statement);
                if !has_room || !statement.may_stand_in(bound) {
                    continue;
                }
                let block = |(place, &sort): (usize, &SortId)| {
                    let bound = statement.bound_in(place, bound);
                    contexts.id(Context { sort, bound, levels: levels.map(|it| it - 1) })
                };
                let blocks = op.args.iter().enumerate().filter(|(_, sort)| is_statement(sort));
                let mut args: Vec<SortId> = blocks.map(block).collect::<Option<_>>()?;
                shapes.push(Operator::bare(args.clone(), result));
                origins.push(Origin { statement: id, sequence: None });
                if let Some(&sequence) = sequences.get(&sort) {
                    let bound = bound | statement.declares;
                    args.push(contexts.id(Context { sort, bound, levels })?);
                    shapes.push(Operator::bare(args, result));
                    origins.push(Origin { statement: id, sequence: Some(sequence) });
                }
                if shapes.len() > limits::OUTLINE_OPERATORS {
                    return None;
                }
            }
            result += 1;
        }
        Some(Self { grammar: Grammar::bare(contexts.list.len(), shapes), origins, roots })
    }

    /// The outlines of the programs of these sorts. `weight` is that of a statement or a sequence.
    /// `None` if there is no such program.
    pub fn space(&self, weight: impl Fn(OpId) -> f64, sorts: &[SortId]) -> Option<Space> {
        let (least, most) = limits::WEIGHTS.into_inner();
        let weights = self.origins.iter().map(|origin| {
            let product = weight(origin.statement) * origin.sequence.map_or(1.0, &weight);
            if product > 0.0 { product.clamp(least, most) } else { 0.0 }
        });
        let roots = Vec::from_iter(sorts.iter().filter_map(|sort| self.roots.get(sort).copied()));
        Space::new(&self.grammar, weights.collect(), &roots)
    }
}
