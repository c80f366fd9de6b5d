//! What libFuzzer looks for among the libraries of its target.

use std::cell::RefCell;
use std::ffi::{c_uint, c_void};
use std::sync::LazyLock;
use std::{mem, slice};

use exprsmith::fuzz::TextMutator;

use crate::{bytes, mutator_from_environment};

type Mutate = unsafe extern "C" fn(data: *mut u8, size: usize, max_size: usize) -> usize;

thread_local! {
    static MUTATOR: RefCell<TextMutator> = mutator_from_environment().into();
}

/// libFuzzer's own mutators. They are looked up, as AFL++ could not load a library that needs them.
static BUILTIN: LazyLock<Option<Mutate>> = LazyLock::new(|| {
    // SAFETY: the name is a C string, and `FuzzerInterface.h` gives the function this signature.
    let builtin = unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, c"LLVMFuzzerMutate".as_ptr());
        mem::transmute::<*mut c_void, Option<Mutate>>(address)
    };
    if builtin.is_none() {
        eprintln!(
            "warning: exprsmith cannot reach libFuzzer's own mutators, and so learns nothing from \
             comparisons; link the target with -rdynamic"
        );
    }
    builtin
});

/// Changes an input in place, and returns its new size.
///
/// # Safety
///
/// `data` points to the larger of `size` and `max_size` bytes, which nothing else uses meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LLVMFuzzerCustomMutator(
    data: *mut u8,
    size: usize,
    max_size: usize,
    seed: c_uint,
) -> usize {
    // SAFETY: the caller's promise.
    let data = unsafe { slice::from_raw_parts_mut(data, size.max(max_size)) };
    MUTATOR.with_borrow_mut(|mutator| match *BUILTIN {
        Some(builtin) => mutator.mutate_with(data, size, max_size, seed, |data, size, max_size| {
            assert!(size.max(max_size) <= data.len() && max_size > 0);
            // SAFETY: it touches no byte past the larger size, which is within `data`.
            unsafe { builtin(data.as_mut_ptr(), size, max_size) }
        }),
        None => mutator.mutate(data, size, max_size, seed),
    })
}

/// Writes a cross of two inputs, and returns its size.
///
/// # Safety
///
/// Each pointer points to as many bytes as the size after it, and those of `out` overlap no others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LLVMFuzzerCustomCrossOver(
    first: *const u8,
    first_size: usize,
    second: *const u8,
    second_size: usize,
    out: *mut u8,
    max_size: usize,
    seed: c_uint,
) -> usize {
    // SAFETY: the caller's promise.
    let (first, second, out) = unsafe {
        let out = slice::from_raw_parts_mut(out, max_size);
        (bytes(first, first_size), bytes(second, second_size), out)
    };
    MUTATOR.with_borrow_mut(|mutator| mutator.crossover(first, second, out, seed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_written_past_the_sizes_that_are_given() {
        MUTATOR.set(crate::mutator("arithmetic".as_ref()).unwrap());
        let (input, mut written) = (b"x + 1 * y", 0);
        for (seed, max_size) in (0..200).zip([1, 8, 20, 50].into_iter().cycle()) {
            let (mut data, mut out) = ([0xa5; 64], [0xa5; 64]);
            data[..input.len()].copy_from_slice(input);
            let (start, size) = (input.as_ptr(), input.len());
            // SAFETY: the buffers are longer than every size, and nothing else refers to them.
            let sizes = unsafe {
                let out = out.as_mut_ptr();
                [
                    LLVMFuzzerCustomMutator(data.as_mut_ptr(), size, max_size, seed),
                    LLVMFuzzerCustomCrossOver(start, size, start, size, out, max_size, seed),
                ]
            };
            assert!(sizes.iter().all(|&size| size <= max_size));
            assert!(
                data[max_size.max(size)..].iter().chain(&out[max_size..]).all(|&it| it == 0xa5)
            );
            written += sizes.iter().filter(|&&size| size > 0).count();
        }
        assert!(written > 300, "{written}");
    }
}
