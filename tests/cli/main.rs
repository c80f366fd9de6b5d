//! The binary, run as a user runs it.

#![cfg(feature = "cli")]

mod files;
mod generation;
mod refusals;
mod run;
