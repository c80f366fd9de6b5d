//! The fast renderer for grammars with long text, as real languages have. It writes the same bytes
//! as [`plain`](super::plain), which is the one to read first.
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

pub(super) use templates::Templates;
pub(super) use write::{Scratch, render};
