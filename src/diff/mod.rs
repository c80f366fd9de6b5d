//! Differential testing: run targets on batches of expressions, and keep minimal disagreements.
//!
//! This module needs the `diff` feature. A [`Finding`] can be read anywhere; `Campaign`, `Recheck`
//! and `Target`, which run commands, need Unix.

// Each of `run`, `judge`, `reduce` and `store` uses only those before it, and `campaign` drives
// them. `docs/triage.md` has the diagram.
#[cfg(unix)]
mod campaign;
mod criteria;
#[cfg(unix)]
mod error;
mod fault;
#[cfg(unix)]
mod judge;
#[cfg(unix)]
mod recheck;
#[cfg(unix)]
mod reduce;
mod result;
#[cfg(unix)]
mod run;
mod store;

#[cfg(unix)]
pub use campaign::{Campaign, Event, Report, Tally, Unsupported};
#[cfg(unix)]
pub use error::DiffError;
#[cfg(unix)]
pub use recheck::{Recheck, Status};
pub use result::{Ending, Kind, TargetResult};
#[cfg(unix)]
pub use run::{Target, Usage, runners};
pub use store::{Finding, FindingError};
#[cfg(unix)]
pub use store::{Group, Record, RecordError, Saved};
