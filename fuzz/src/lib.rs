//! The checks that the fuzz targets share with their baselines.

pub mod calculators;
pub mod derived;
mod reference;
pub mod rhai;
mod variables;
mod verdict;

pub use verdict::{Verdict, judge};
