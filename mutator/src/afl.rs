//! What AFL++ looks for in `AFL_CUSTOM_MUTATOR_LIBRARY`.
//!
//! It runs its own byte mutations and trimming beside these, so neither is here.

use std::ffi::{c_uint, c_void};

use exprsmith::fuzz::TextMutator;

use crate::{bytes, mutator_from_environment};

/// One mutation in this many is a crossover.
const CROSSOVER_EVERY: u32 = 3;

pub struct State {
    mutator: TextMutator,
    seed: u32,
    /// Holds the mutant until the next call.
    buffer: Vec<u8>,
}

impl State {
    fn mutant(&mut self, input: &[u8], other: &[u8], max_size: usize) -> &[u8] {
        let Self { mutator, seed, buffer } = self;
        *seed = seed.wrapping_add(1);
        buffer.resize(buffer.len().max(max_size).max(input.len()), 0);
        let mut size = 0;
        if seed.is_multiple_of(CROSSOVER_EVERY) {
            size = mutator.crossover(input, other, &mut buffer[..max_size], *seed);
        }
        if size == 0 {
            buffer[..input.len()].copy_from_slice(input);
            size = mutator.mutate(buffer, input.len(), max_size, *seed);
        }
        &buffer[..size]
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn afl_custom_init(_afl: *mut c_void, seed: c_uint) -> Box<State> {
    Box::new(State { mutator: mutator_from_environment(), seed, buffer: Vec::new() })
}

/// Points `out` at a mutant of `input`, and returns its size. AFL++ skips one of size 0.
///
/// # Safety
///
/// `input` and `other` are each null, or point to that many bytes outside the last mutant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn afl_custom_fuzz(
    state: &mut State,
    input: *const u8,
    input_size: usize,
    out: &mut *const u8,
    other: *const u8,
    other_size: usize,
    max_size: usize,
) -> usize {
    // SAFETY: the caller's promise, and the slices end with this call.
    let (input, other) = unsafe { (bytes(input, input_size), bytes(other, other_size)) };
    let mutant = state.mutant(input, other, max_size);
    *out = mutant.as_ptr();
    mutant.len()
}

#[unsafe(no_mangle)]
pub extern "C" fn afl_custom_deinit(_state: Box<State>) {}

#[cfg(test)]
mod tests {
    use std::ptr;

    use super::*;

    #[test]
    fn a_mutant_fits_and_has_an_address_whatever_is_missing() {
        let mutator = crate::mutator("arithmetic".as_ref()).unwrap();
        let mut state = Box::new(State { mutator, seed: u32::MAX - 5, buffer: Vec::new() });
        let inputs = [(ptr::null(), 0), (b"x + 1".as_ptr(), 5)];
        for max_size in [0, 1, 3, 100] {
            let mut written = 0;
            for turn in 0..40 {
                let ((input, size), (other, other_size)) = (inputs[turn % 2], inputs[turn / 2 % 2]);
                let mut out = ptr::null();
                // SAFETY: each input is null or a static string with its length.
                let size = unsafe {
                    afl_custom_fuzz(&mut state, input, size, &mut out, other, other_size, max_size)
                };
                assert!(size <= max_size && !out.is_null());
                // SAFETY: the mutant lasts until the next call.
                written +=
                    usize::from(unsafe { bytes(out, size) }.iter().any(u8::is_ascii_graphic));
            }
            assert!(if max_size == 0 { written == 0 } else { written > 30 }, "{written}");
        }
        afl_custom_deinit(state);
    }
}
