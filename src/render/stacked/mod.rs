//! The fast writer. It gives the same bytes as [`plain`](super::plain), which is the one to read
//! first.
//!
//! The plain writer asks at each node whether it needs parentheses, and what closes after it. In a
//! random tree the processor cannot guess the answers. Here they are lengths: every node is two
//! copies of fixed width, and then the end of the text moves on by what is wanted of each.
//!
//! An operand that is still to be written is a *slot* on a stack. It has a place, which decides
//! parentheses, and a *tail* to write after it: any number of `)`, and then a *separator*, which
//! is the next piece of a template. Each node takes the top slot and writes its *opening*, the text
//! up to any operand. A leaf then writes the tail. An operator hands it down to its last operand,
//! with a `)` more if it opened one, and pushes slots for the others.
//!
//! `(x + y) * z` is `* + x y z` in prefix order:
//!
//! | node | opening | tail written | tails on the stack, from the top |
//! | --- | --- | --- | --- |
//! | `*` | | | `" * "`, `""` |
//! | `+` | `"("` | | `" + "`, `") * "`, `""` |
//! | `x` | `"x"` | `" + "` | `") * "`, `""` |
//! | `y` | `"y"` | `") * "` | `""` |
//! | `z` | `"z"` | `""` | |
//!
//! Text after the last operand, such as the `]` of `a[b]`, is an *ending*. Such an operator leaves
//! its own slot on the stack, under those of all its operands. The ending is the last one's
//! separator, and the leaf that writes it goes on to write the tail of the slot below.
//!
//! [`tails`] and [`templates`] have the tables, and [`write`](mod@write) the steps. Those are
//! compiled with narrower copies for a small grammar such as `arithmetic`.

mod decimal;
mod tails;
mod templates;
mod text;
mod write;

use std::sync::Arc;

use crate::expr::Expr;
use crate::syntax::Layout;
use templates::{SLOTS, Templates};

/// A clone shares the tables, and has buffers of its own.
#[derive(Clone)]
pub(super) struct Writer {
    tables: Arc<Templates>,
    stack: Box<write::Stack>,
    gathered: Box<text::Buffer>,
    literal: Vec<u8>,
}

impl Writer {
    /// `None` if the layout does not fit the tables.
    pub fn new(layout: &Layout) -> Option<Self> {
        let (tables, stack) = (Templates::new(layout)?.into(), boxed(tails::Slot::default())?);
        Some(Self { tables, stack, gathered: boxed(0)?, literal: Vec::new() })
    }

    /// Appends `expr`, whose operands are in the order they are written. `None` if it is too deep
    /// for the stack, and then only a part has been appended.
    pub fn render(&mut self, layout: &Layout, expr: &Expr, out: &mut Vec<u8>) -> Option<()> {
        match (self.tables.small_pushes, layout.separates_tokens) {
            (Some(0 | 1), _) => write::render_small::<1>(self, expr, out),
            (Some(_), _) => write::render_small::<{ SLOTS / 2 }>(self, expr, out),
            (None, true) => write::render::<true>(self, layout, expr, out),
            (None, false) => write::render::<false>(self, layout, expr, out),
        }
    }
}

/// An array that is too large to make on the call stack.
fn boxed<T: Clone, const N: usize>(item: T) -> Option<Box<[T; N]>> {
    vec![item; N].try_into().ok()
}

/// Marks a branch as rare, so that the others get the registers.
#[cold]
#[inline]
fn rarely() {}
