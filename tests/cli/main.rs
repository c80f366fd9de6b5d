//! The binary, run as a user runs it.

#![cfg(feature = "cli")]

mod extending;
mod files;
mod generation;
#[cfg(unix)]
mod manual;
mod parsing;
mod programs;
mod refusals;
mod run;
mod seeded;
