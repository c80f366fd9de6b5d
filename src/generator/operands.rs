//! The variables and constants that fill the places of an idiom, or of a case of the sweep.

use super::leaves::BySort;
use crate::edit::Smallest;
use crate::expr::{Expr, Label};
use crate::frozen::{BORROWED_SIZE, VARIABLE_TRIES};
use crate::grammar::{Operator, SortId, Space};
use crate::mutation::Stock;
use crate::random::Stream;

pub(super) struct Operands {
    pub space: Space,
    variables: BySort,
    constants: BySort,
    smallest: Smallest,
}

impl Operands {
    pub fn new(space: &Space) -> Self {
        let is_variable = |op: &Operator| op.arity() == 0 && !op.is_constant();
        Self {
            space: space.clone(),
            variables: BySort::new(space, is_variable),
            constants: BySort::new(space, Operator::is_constant),
            smallest: Smallest::new(space),
        }
    }

    /// As a rule it is not one of `taken`, as `a - a` folds at once. A sort with no variable gets a
    /// constant.
    pub fn variable(
        &self,
        sort: SortId,
        taken: &[Vec<Label>],
        stream: &mut Stream,
    ) -> Option<Vec<Label>> {
        let mut drawn = None;
        for _ in 0..VARIABLE_TRIES {
            drawn = self.variables.draw(self.space.grammar(), sort, stream).map(|it| vec![it]);
            if drawn.as_ref().is_none_or(|it| !taken.contains(it)) {
                break;
            }
        }
        drawn.or_else(|| self.constant(sort, stream))
    }

    /// A sort with no constant gets its smallest tree, unless even that is large.
    pub fn constant(&self, sort: SortId, stream: &mut Stream) -> Option<Vec<Label>> {
        let drawn = self.constants.draw(self.space.grammar(), sort, stream).map(|it| vec![it]);
        drawn.or_else(|| {
            self.smallest.size(sort, usize::MAX).filter(|&size| size <= BORROWED_SIZE)?;
            Some(self.smallest.labels(sort, usize::MAX).collect())
        })
    }

    /// Either of those.
    pub fn leaf(&self, sort: SortId, stream: &mut Stream) -> Option<Vec<Label>> {
        match stream.below(2) {
            0 => self.variable(sort, &[], stream),
            _ => self.constant(sort, stream),
        }
    }
}

impl Stock for &Operands {
    fn tree(&mut self, sort: SortId, _: usize, stream: &mut Stream) -> Option<Expr> {
        Some(Expr::from_labels(self.space.grammar(), self.leaf(sort, stream)?))
    }
}
