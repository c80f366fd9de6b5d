//! The fuzz codec, the mutators, and the commands that serve fuzzers.

#[cfg(feature = "cli")]
mod commands;
mod comparisons;
mod corpus;
mod decoding;
mod dictionaries;
mod mutation;
mod stability;
mod support;
mod text;
