//! The fuzz codec, the mutator, and the commands that serve fuzzers.

#[cfg(feature = "cli")]
mod commands;
mod corpus;
mod decoding;
mod dictionaries;
mod mutation;
mod stability;
mod support;
