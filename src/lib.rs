//! Random expressions and programs of an exact size from a grammar, for testing compilers and
//! interpreters.
//!
//! ```
//! use exprsmith::{Generator, Grammar, Options};
//!
//! let grammar = Grammar::parse(
//!     r#"
//!     [operators]
//!     "+" = { arity = 2, precedence = 1 }
//!     "*" = { arity = 2, precedence = 2 }
//!     x = 0
//!     n = { range = [0, 255] }
//!     "#,
//! )?;
//! let generator = Generator::new(&grammar, &Options::new().size(15).seed(7))?;
//! for expr in generator.iter().take(10) {
//!     println!("{}", expr?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | read a grammar, or take one of a real language | [`Grammar`] |
//! | sample, enumerate or count its trees | [`Generator`], [`AllTrees`], [`count()`], with [`Options`] |
//! | get whole programs | [`Options::statements`], [`Expr::statements`], [`Liveness`] |
//! | see how often each entry occurs, and change that | [`Survey`], [`Steering`] |
//! | write them as text or as a program | [`Renderer`] |
//! | read them from text | [`Parser`] |
//! | walk one, turn it into a type of your own, or build one | [`Subtree`], [`Expr::fold`], [`ExprBuilder`] |
//! | know their values | [`Defined`], [`Expr::value`], [`Expr::values`] |
//! | give them inputs, repeats, temporaries and forms | [`Expr::inputs`], [`Options::repeats`], [`Options::temporaries`], [`Options::form`] |
//! | drive a cargo-fuzz target | [`fuzz`] |
//! | minimise an expression | [`Shrinker`] |
//! | feed a property tester that shrinks its own choices | [`Choices`] |
//! | compare implementations, on Unix | `diff`, with the feature of that name |
//! | draw a bare tree with given outdegrees | [`random_tree`] |
//!
//! The default feature `cli` builds the binary. A library user wants `default-features = false`,
//! and may add `rand` (a generator is a `Distribution`), `proptest` (`ExprStrategy`) and `serde`
//! (`StoredExpr`).

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;

#[cfg(test)]
#[path = "../tests/support/brute.rs"]
mod brute;
mod choice;
mod chooser;
mod count;
#[cfg(feature = "diff")]
pub mod diff;
mod edit;
mod error;
mod eval;
mod expr;
mod frozen;
pub mod fuzz;
mod generator;
mod grammar;
pub mod limits;
mod mutation;
mod options;
mod parse;
mod plan;
mod profile;
mod random;
mod render;
mod sample;
mod shares;
mod shrink;
#[cfg(feature = "proptest")]
mod strategy;
mod syntax;
mod value;
mod wide;

pub use chooser::{Choices, Chooser};
pub use count::{TreeCount, count};
pub use error::Error;

#[cfg(feature = "serde")]
pub use expr::StoredExpr;
pub use expr::{BuildError, Expr, ExprBuilder, Node, Subtree};
pub use generator::{AllTrees, Exprs, Generator};
pub use grammar::{Grammar, GrammarError, GrammarErrorKind, Notation, Operator};
pub use options::{Defined, Options};
pub use parse::{Lines, ParseError, ParseErrorKind, Parser};
pub use profile::Profile;
pub use render::Renderer;
pub use sample::random_tree;
pub use shares::{Liveness, RareEntry, Rarity, Steering, Survey};
pub use shrink::{ShrinkError, Shrinker, Shrinking};
#[cfg(feature = "proptest")]
pub use strategy::{ExprStrategy, ExprValueTree};
pub use syntax::Parens;
pub use value::{Scalar, Value};
