//! Takes out of a decoded program the statements that may not stand where they are.

use crate::edit::Smallest;
use crate::expr::{Expr, Scopes, Structure};
use crate::grammar::{Operator, SortId, Space};

pub(super) struct Placement {
    /// Of the statements that may stand anywhere.
    plain: Option<Smallest>,
}

impl Placement {
    /// `None` for a grammar without statements.
    pub fn new(space: &Space) -> Option<Self> {
        let grammar = Some(space.grammar()).filter(|it| it.has_statements())?;
        let fits_anywhere = |op: &Operator| {
            let is_free =
                op.statement.as_ref().is_none_or(|it| (it.inside | it.outside).is_empty());
            is_free && !grammar.has_block(op)
        };
        let operators = (0..).zip(grammar.operators());
        let weights =
            operators.map(|(id, op)| if fits_anywhere(op) { space.weight(id) } else { 0.0 });
        let sorts: Vec<SortId> = (0..grammar.sorts().len() as SortId).collect();
        let plain = Space::new(grammar, weights.collect(), &sorts);
        Some(Self { plain: plain.as_ref().map(Smallest::new) })
    }

    /// `program` with the smallest plain statement for each that is misplaced or nested too deep.
    /// Where its sort has none, the statement round it goes. `None` if that does not help.
    pub fn mended(&self, program: Expr, max_size: usize, max_depth: usize) -> Option<Expr> {
        let scopes = Scopes::new(&program);
        if scopes.is_sound() {
            return Some(program);
        }
        let (plain, structure) = (self.plain.as_ref()?, Structure::new(&program));
        let size_of_plain = |at: usize| plain.size(program.sort_at(at), max_depth);
        let mut goes = vec![false; program.size()];
        scopes.misplaced.iter().chain(&scopes.too_deep).for_each(|&at| goes[at] = true);
        for at in (0..program.size()).rev() {
            goes[at] |= structure.operands(at).any(|it| goes[it] && size_of_plain(it).is_none());
        }

        let (mut labels, mut at) = (Vec::new(), 0);
        while at < program.size() {
            if goes[at] {
                size_of_plain(at).filter(|&size| size <= max_size.saturating_sub(labels.len()))?;
                labels.extend(plain.labels(program.sort_at(at), max_depth));
                at = structure.subtree(at).end;
            } else {
                labels.push(program.label(at));
                at += 1;
            }
        }
        Some(program.with_labels(labels))
            .filter(|it| it.size() <= max_size && Scopes::new(it).is_sound())
    }
}
