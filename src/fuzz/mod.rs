//! Expressions for coverage-guided fuzzers.
//!
//! A cargo-fuzz target that takes text needs one more line, and keeps its corpus:
//!
//! ```no_run
//! #![no_main]
//!
//! exprsmith::fuzz::text_mutators!(Rust = exprsmith::Grammar::bundled("rust"));
//!
//! libfuzzer_sys::fuzz_target!(|text: &str| {
//!     let _ = syn::parse_str::<syn::Expr>(text);
//! });
//! ```
//!
//! A target that needs valid expressions only, or their trees or values, takes an [`Input`]:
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
//! There, every byte string is an expression. The bytes are its nodes, not a seed, and they
//! name operators by a hash, so a corpus outlives changes to the grammar and to the [`Limits`].
//!
//! [`Decoder`], [`Encoder`], [`Mutator`] and [`TextMutator`] are the parts under the macros, for
//! other fuzzers, and [`dictionary`] serves any that takes text. `docs/fuzzing.md` has a tutorial.

mod codec;
mod compared;
mod dictionary;
mod input;
mod limits;
mod macros;
mod text;
mod tree;

pub use codec::{Decoder, Encoder};
pub use dictionary::dictionary;
pub use input::{Input, Language};
pub use limits::Limits;
pub use text::TextMutator;
pub use tree::Mutator;

#[doc(inline)]
pub use crate::{
    __fuzz_language as language, __fuzz_mutators as mutators, __fuzz_text_mutators as text_mutators,
};
