//! Mutation and crossover, on the bytes that a fuzzer holds.

mod focus;
mod fresh;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::expr::Expr;
use crate::fuzz::Decoder;
use crate::fuzz::compared::Compared;
use crate::mutation::{Editor, Mutation, Mutation::*};
use crate::random::{Purpose, Stream};
pub(super) use focus::focus;
pub(super) use fresh::Fresh;

/// Changes to try for one that is within the limits, before giving up.
const TRIES: usize = 64;

pub(super) const USUAL: &[Mutation] = &[
    Regrow, Regrow, Prune, Relabel, Relabel, Rebuild, Hoist, Wrap, Wrap, Swap, Nudge, Repeat,
    AllCopies,
];

/// For an input that is too long, as every input of `cargo fuzz tmin` is.
pub(super) const SHORTENING: &[Mutation] =
    &[Hoist, Hoist, Hoist, Prune, Prune, Relabel, Nudge, AllCopies];

/// Changes fuzz inputs as trees. [`mutators!`](crate::fuzz::mutators) gives one to libFuzzer.
///
/// Each result is an encoded expression within the decoder's limits, and depends on the arguments
/// alone. Most are made of a small part of the input, so that a corpus stays small and quick.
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
        Self { decoder: decoder.clone(), fresh: Fresh::new(decoder) }
    }

    /// Changes the input `data[..size]` in place, and returns its new size, at most `max_size`.
    ///
    /// An input that is longer than that is shortened. If no change fits, the size is 0, which
    /// libFuzzer takes as "try again". Both sizes are in bytes, and are cut to `data.len()`.
    pub fn mutate(&mut self, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        self.mutate_with(data, size, max_size, seed, |_, _, _| 0)
    }

    /// As [`mutate`](Self::mutate), for libFuzzer, whose own mutator is `builtin`. That is asked
    /// for the integers that the target compares with, which a `range` then takes.
    pub fn mutate_with(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        mut builtin: impl FnMut(&mut [u8], usize, usize) -> usize,
    ) -> usize {
        let mut compared = Compared::now_and_then(seed, &mut builtin);
        let mut stream = Stream::new(seed.into(), Purpose::Mutation, None);
        let (size, max_size) = (size.min(data.len()), max_size.min(data.len()));
        let original = self.decoder.decode(&data[..size]);
        let (mut expr, mut length) = match size > max_size {
            // `size` may count a stale tail.
            true => (original.clone(), self.encode(&original).len()),
            false => (self.focused(&original, &mut stream), size),
        };
        for _ in 0..TRIES {
            let menu = if length > max_size { SHORTENING } else { USUAL };
            let mutation = menu[stream.index(menu.len())];
            let mut editor = self.editor(&expr, &mut stream);
            let changed = match compared.pop() {
                Some(operand) => editor.learn(|range| operand.within(range)),
                None => editor.apply(mutation),
            };
            let Some((changed, bytes)) = self.accept(changed, &original) else { continue };
            if bytes.len() <= max_size {
                return put(&bytes, data);
            }
            if bytes.len() < length {
                (expr, length) = (changed, bytes.len());
            }
        }
        0
    }

    /// Writes `first` or a part of it, with a subtree of `second` in place of one of its own, and
    /// returns the size.
    ///
    /// The size is 0 if no such tree differs from `first` and fits in `out`.
    pub fn crossover(&mut self, first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        let mut stream = Stream::new(seed.into(), Purpose::Mutation, None);
        let original = self.decoder.decode(first);
        let expr = self.focused(&original, &mut stream);
        let donor = self.focused(&self.decoder.decode(second), &mut stream);
        for _ in 0..TRIES / 8 {
            let changed = self.editor(&expr, &mut stream).splice(&donor);
            if let Some((_, bytes)) = self.accept(changed, &original)
                && bytes.len() <= out.len()
            {
                return put(&bytes, out);
            }
        }
        0
    }

    fn editor<'a>(&'a mut self, expr: &'a Expr, stream: &'a mut Stream) -> Editor<'a> {
        Editor::new(&self.decoder.reader().space, expr, &mut self.fresh, stream)
    }

    fn focused(&self, expr: &Expr, stream: &mut Stream) -> Expr {
        focus(expr, self.decoder.reader().space.roots(), stream).unwrap_or_else(|| expr.clone())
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

pub(super) fn put(bytes: &[u8], out: &mut [u8]) -> usize {
    out[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}

impl fmt::Debug for Mutator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mutator").field("decoder", &self.decoder).finish_non_exhaustive()
    }
}
