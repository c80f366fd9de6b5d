//! Findings on disk.

mod finding;
#[cfg(unix)]
mod folder;
#[cfg(unix)]
mod markdown;
#[cfg(unix)]
mod replay;

pub use finding::{Finding, FindingError};
#[cfg(unix)]
pub(super) use folder::Folder;
#[cfg(unix)]
pub use folder::Saved;
