//! Bytes to trees and back: version 1 of the format in `docs/fuzz-format.md`.

mod decoder;
mod encoder;
mod placement;
mod reader;
mod record;
mod repair;
mod tags;

pub use decoder::Decoder;
pub use encoder::Encoder;
