//! Valid expressions for coverage-guided fuzzers. This is a whole cargo-fuzz target:
//!
//! ```no_run
//! #![no_main]
//! use exprsmith::{Grammar, fuzz};
//!
//! fuzz::language!(Arithmetic = Grammar::bundled("arithmetic"));
//! fuzz::mutators!(Arithmetic);
//!
//! libfuzzer_sys::fuzz_target!(|input: fuzz::Input<Arithmetic>| {
//!     // The parser under test.
//!     syn::parse_str::<syn::Expr>(input.text()).unwrap();
//! });
//! ```
//!
//! Every byte string is an expression. The bytes are its nodes, not a seed, and they name
//! operators by a hash, so a corpus outlives changes to the grammar and to the [`Limits`].
//!
//! [`Decoder`], [`Encoder`] and [`Mutator`] are the parts under the macros, for other fuzzers, and
//! [`dictionary`] serves targets that take text. `docs/fuzzing.md` has a tutorial and the format.

mod codec;
mod dictionary;
mod input;
mod limits;
mod tree;

pub use codec::{Decoder, Encoder};
pub use dictionary::dictionary;
pub use input::{Input, Language};
pub use limits::Limits;
pub use tree::Mutator;

#[doc(inline)]
pub use crate::{__fuzz_language as language, __fuzz_mutators as mutators};
