//! Differential testing: run targets on batches of expressions, and keep minimal disagreements.
//!
//! This module needs the `diff` feature. A [`Finding`] can be read anywhere; `Campaign` and
//! `Target`, which run commands, need Unix.

#[cfg(unix)]
mod campaign;
#[cfg(unix)]
mod error;
mod finding;
#[cfg(unix)]
mod target;

#[cfg(unix)]
pub use campaign::{Campaign, Event, Group, Report, Saved, Tally};
#[cfg(unix)]
pub use error::DiffError;
pub use finding::{Ending, Finding, FindingError, Kind, TargetResult};
#[cfg(unix)]
pub use target::Target;
