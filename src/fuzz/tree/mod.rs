//! Mutation and crossover, on the bytes that a fuzzer holds.

mod fresh;
mod mutation;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::expr::Expr;
use crate::fuzz::Decoder;
use crate::random::{Purpose, Stream};
use fresh::Fresh;
use mutation::Editor;
use mutation::Mutation::{self, *};

/// Changes to try for one that is within the limits, before giving up.
const TRIES: usize = 64;

const USUAL: &[Mutation] = &[
    Regrow, Regrow, Prune, Relabel, Relabel, Rebuild, Hoist, Wrap, Wrap, Swap, Nudge, Repeat,
    AllCopies,
];

/// For an input that is too long, as every input of `cargo fuzz tmin` is.
const SHORTENING: &[Mutation] = &[Hoist, Hoist, Hoist, Prune, Prune, Relabel, Nudge, AllCopies];

/// Changes fuzz inputs as trees. [`mutators!`](crate::fuzz::mutators) gives one to libFuzzer.
///
/// Each result is an encoded expression within the decoder's limits, and depends on the arguments
/// alone.
///
/// ```
/// use exprsmith::Grammar;
/// use exprsmith::fuzz::{Decoder, Limits, Mutator};
///
/// let decoder = Decoder::new(&Grammar::bundled("arithmetic")?, &Limits::new())?;
/// let mut mutator = Mutator::new(&decoder);
/// let (mut data, mut size) = ([0; 256], 0);
/// for seed in 0..10 {
///     let before = decoder.decode(&data[..size]);
///     size = mutator.mutate(&mut data, size, 256, seed);
///     assert_ne!(decoder.decode(&data[..size]), before);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Mutator {
    decoder: Decoder,
    fresh: Fresh,
}

impl Mutator {
    /// For the expressions of `decoder`.
    pub fn new(decoder: &Decoder) -> Self {
        Self { decoder: decoder.clone(), fresh: Fresh::default() }
    }

    /// Changes the input `data[..size]` in place, and returns its new size, at most `max_size`.
    ///
    /// An input that is longer than that is shortened. If no change fits, the size is 0, which
    /// libFuzzer takes as "try again". Both sizes are in bytes, and are cut to `data.len()`.
    pub fn mutate(&mut self, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        let mut stream = Stream::new(seed.into(), Purpose::Mutation, None);
        let (size, max_size) = (size.min(data.len()), max_size.min(data.len()));
        let mut expr = self.decoder.decode(&data[..size]);
        // `size` may count a stale tail.
        let mut length = if size > max_size { self.encode(&expr).len() } else { size };
        for _ in 0..TRIES {
            let menu = if length > max_size { SHORTENING } else { USUAL };
            let mutation = menu[stream.index(menu.len())];
            let changed =
                Editor::new(&self.decoder, &expr, &mut self.fresh, &mut stream).apply(mutation);
            let Some((changed, bytes)) = self.accept(changed, &expr) else { continue };
            if bytes.len() <= max_size {
                return put(&bytes, data);
            }
            if bytes.len() < length {
                (expr, length) = (changed, bytes.len());
            }
        }
        0
    }

    /// Writes `first`, with a subtree of `second` in place of one of its own, and returns the size.
    ///
    /// The size is 0 if no such tree differs from `first` and fits in `out`.
    pub fn crossover(&mut self, first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        let mut stream = Stream::new(seed.into(), Purpose::Mutation, None);
        let (expr, donor) = (self.decoder.decode(first), self.decoder.decode(second));
        for _ in 0..TRIES / 8 {
            let changed =
                Editor::new(&self.decoder, &expr, &mut self.fresh, &mut stream).splice(&donor);
            if let Some((_, bytes)) = self.accept(changed, &expr)
                && bytes.len() <= out.len()
            {
                return put(&bytes, out);
            }
        }
        0
    }

    /// The tree and its bytes, if it is within the limits and is not `original`.
    fn accept(&self, changed: Option<Expr>, original: &Expr) -> Option<(Expr, Vec<u8>)> {
        let changed = self.decoder.admit(changed?).filter(|changed| changed != original)?;
        let bytes = self.encode(&changed);
        Some((changed, bytes))
    }

    fn encode(&self, expr: &Expr) -> Vec<u8> {
        self.decoder.reader().encoder.encode(expr)
    }
}

fn put(bytes: &[u8], out: &mut [u8]) -> usize {
    out[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}

impl fmt::Debug for Mutator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mutator").field("decoder", &self.decoder).finish_non_exhaustive()
    }
}
