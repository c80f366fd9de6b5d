//! How often each entry occurs, why one is rare, and which weights make it as common as asked.
//!
//! All of it is measured on samples. A formula would miss what relabelling, swarms and depth bounds
//! do to the shares.

mod dial;
mod liveness;
mod rarity;
mod steering;
mod survey;
mod tally;

pub use liveness::Liveness;
pub use rarity::{RareEntry, Rarity};
pub use steering::Steering;
pub use survey::Survey;
