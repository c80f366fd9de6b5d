//! The checks that the fuzz targets share with their baselines.

pub mod bundled;
pub mod calculators;
pub mod constant;
#[cfg(feature = "benchmark")]
pub mod derived;
#[cfg(feature = "benchmark")]
pub mod minijinja;
mod reference;
pub mod rhai;
mod variables;
mod verdict;

pub use verdict::{Verdict, judge};
