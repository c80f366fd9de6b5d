//! Findings and the records of runs, on disk.

mod finding;
#[cfg(unix)]
mod folder;
#[cfg(unix)]
mod group;
#[cfg(unix)]
mod markdown;
#[cfg(unix)]
mod record;
#[cfg(unix)]
mod replay;

pub use finding::{Finding, FindingError};
#[cfg(unix)]
pub use folder::Saved;
#[cfg(unix)]
pub(super) use folder::{Evidence, Folder};
#[cfg(unix)]
pub use group::Group;
#[cfg(unix)]
pub(super) use record::{Identity, NamedGroup, Progress, RecordFile};
#[cfg(unix)]
pub use record::{Record, RecordError};
