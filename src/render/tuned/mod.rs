//! The fastest renderer, for grammars whose nodes are mostly short. It writes the same bytes as
//! [`plain`](super::plain), which is the one to read first.
//!
//! The plain renderer asks at each node whether it needs parentheses or a space, and what closes
//! after it. In a random tree the processor cannot guess those answers. So here they are worked out
//! once for the grammar and kept in tables, and each node becomes one look-up and one copy.
//!
//! # An example
//!
//! `(x + y) * z` is `* + x y z` in prefix order. Its text is cut into one *snippet* for each node:
//! an operator gets what comes before its first operand, and a leaf gets all up to the next node.
//!
//! | node | the slot that it takes | snippet | the slots that it leaves, next first |
//! | --- | --- | --- | --- |
//! | `*` | the whole expression | nothing | left of `*`, then `" * "`; right of `*` |
//! | `+` | left of `*`, then `" * "` | `"("` | left of `+`, then `" + "`; right of `+`, then `") * "` |
//! | `x` | left of `+`, then `" + "` | `"x + "` | |
//! | `y` | right of `+`, then `") * "` | `"y) * "` | |
//! | `z` | right of `*` | `"z"` | |
//!
//! A *slot* is an operand that is still to be written, and the slots wait on a stack. Each has a
//! *context* ("left of `*`"), which decides parentheses and spaces, and a *tail* (`") * "`):
//! closing parentheses, and the *separator* before the next operand. An operator hands its own tail
//! down to its last operand, with a `)` added if it opened one. That is how `y` comes to write
//! `") * "`.
//!
//! # The parts
//!
//! - [`kinds`] sorts nodes into *kinds*, which are written alike: an operator, or a common literal.
//! - [`tables`] says how slots, snippets and *rules* are stored. A rule is what one kind does in one
//!   context: a row of the table above, for any tail.
//! - [`compile`] makes every rule and snippet of a grammar.
//! - [`write`](mod@write) has the two hot loops. One finds each node's snippet, and one joins them.
//! - [`delay`] estimates what a grammar loses to the nodes that leave those loops.

mod compile;
mod delay;
mod kinds;
mod tables;
mod write;

pub(super) use delay::suits;
pub(super) use tables::Compiled;
pub(super) use write::{Scratch, render};
