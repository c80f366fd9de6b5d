//! Makes the expressions in a block use the names that its statement binds.
//!
//! Leaves are sampled with no regard to where they stand. So most expressions in a loop would have
//! the same value on every trip, and most parameters of a function would go unused.

use super::leaves::BySort;
use crate::expr::{Expr, Label, Structure};
use crate::frozen::BOUND_NAME_TRIES;
use crate::grammar::{NameSet, Operator, Space, Term, TermKind};
use crate::limits::BOUND_NAMES;
use crate::random::Stream;

pub(super) struct BoundNames {
    /// Those that use any name.
    leaves: BySort,
    /// The names that some leaf uses.
    usable: NameSet,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    structure: Structure,
    /// For each operand of a statement, the names of which it should use one.
    wanted: Vec<NameSet>,
}

impl BoundNames {
    /// `None` for a grammar without statements.
    pub fn new(space: &Space) -> Option<Self> {
        let is_wanted =
            |op: &Operator| op.arity() == 0 && !op.is_statement() && !op.uses.is_empty();
        let leaves = space.operators().filter(|(_, op)| is_wanted(op));
        let names = leaves.flat_map(|(_, op)| op.uses.iter().flatten().copied());
        let usable = names.filter(|&name| name < BOUND_NAMES).collect();
        space
            .grammar()
            .has_statements()
            .then(|| Self { leaves: BySort::new(space, is_wanted), usable })
    }

    /// Each expression that gives a number gets a leaf with a name of the nearest such statement
    /// round it, unless it has one or none is found.
    pub fn use_in(&self, program: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        let (Scratch { structure, wanted }, grammar, mut at) =
            (scratch, program.grammar().clone(), 0);
        structure.rebuild(program);
        wanted.clear();
        wanted.resize(program.size(), NameSet::default());
        while let Some(&names) = wanted.get(at) {
            let op = grammar.op(program.ops[at]);
            if let Some(statement) = &op.statement {
                let own = (statement.binds | assigned(op)) & self.usable;
                for (place, operand) in structure.operands(at).enumerate() {
                    let binds = statement.has_in_scope(place) && !own.is_empty();
                    wanted[operand] = if binds { own } else { names };
                }
                at += 1;
                continue;
            }
            let nodes = structure.subtree(at);
            at = nodes.end;
            let uses = |it: Label| {
                grammar.op(it.op).names_used(it.payload).iter().any(|&name| names.contains(name))
            };
            let is_place = grammar.sort(op.result).value_type.is_some_and(|it| it.is_pointer());
            if names.is_empty() || is_place || program.labels(nodes.clone()).any(uses) {
                continue;
            }
            let leaves = nodes.filter(|&it| grammar.arity(program.ops[it]) == 0);
            let found = (0..BOUND_NAME_TRIES).find_map(|_| {
                let leaf = stream.any(leaves.clone())?;
                Some((leaf, self.leaves.draw(&grammar, program.sort_at(leaf), stream)?))
                    .filter(|it| uses(it.1))
            });
            found.into_iter().for_each(|(leaf, label)| program.set_label(leaf, label));
        }
    }
}

/// The names that a statement's meaning sets, as a loop may a counter that it does not bind.
fn assigned(statement: &Operator) -> NameSet {
    let terms = statement.composition().into_iter().flat_map(|it| it.terms(0));
    let names = terms.filter(|it| matches!(it.kind, TermKind::Name(_))).filter_map(Term::name);
    names.filter(|&name| name < BOUND_NAMES).collect()
}
