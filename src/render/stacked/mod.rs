//! The fast writer. It gives the same bytes as [`plain`](super::plain), which is the one to read
//! first.
//!
//! Text that comes later waits on a stack of bytes. Each node writes its *opening*, the text up to
//! any operand, and puts the rest of its template on the stack, with a *slot* to mark the place of
//! each operand. Then all that is above the next slot is written. `max(x, 1)[y]` is `[] max x 1 y`
//! in prefix order. With `_` for a slot, and the top of the stack on the left:
//!
//! | node | opening | the stack | written from it |
//! | --- | --- | --- | --- |
//! | `[]` | | `_[_]` | |
//! | `max` | `max(` | `_, _)[_]` | |
//! | `x` | `x` | `, _)[_]` | `, ` |
//! | `1` | `1` | `)[_]` | `)[` |
//! | `y` | `y` | `]` | `]` |
//!
//! So every node is three copies of fixed width, and the processor has nothing to guess.
//! [`templates`] has the tables, and [`write`](mod@write) the loop.

mod decimal;
mod templates;
mod write;

use std::sync::Arc;

use crate::expr::Expr;
use crate::syntax::Layout;
use templates::Templates;

/// A clone shares the tables, and has buffers of its own.
#[derive(Clone)]
pub(super) struct Writer {
    templates: Arc<Templates>,
    scratch: write::Scratch,
}

impl Writer {
    /// `None` if the layout does not fit the tables.
    pub fn new(layout: &Layout) -> Option<Self> {
        Some(Self { templates: Templates::new(layout)?.into(), scratch: write::Scratch::new()? })
    }

    /// Appends `expr`, whose operands are in the order they are written. `None` if it is too deep
    /// for the stacks, and then only a part has been appended.
    #[inline]
    pub fn render(&mut self, layout: &Layout, expr: &Expr, out: &mut Vec<u8>) -> Option<()> {
        write::render(layout, &self.templates, expr, &mut self.scratch, out)
    }
}
