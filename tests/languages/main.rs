//! Holds the bundled grammars to real implementations of their languages.
//!
//! A test that needs more than Rust is ignored by default, and fails if its tool is missing:
//! `cargo test --test languages -- --include-ignored`.

mod accepted;
mod nesting;
#[cfg(all(unix, feature = "diff"))]
mod optimisers;
mod parentheses;
mod portable;
#[cfg(feature = "serde")]
mod programs;
mod queries;
mod sample;
mod self_checking;
mod test_programs;
mod tool;
mod values;
