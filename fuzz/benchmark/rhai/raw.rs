//! The `rhai` check on raw bytes, for use with a dictionary.

#![no_main]

use exprsmith_fuzz::{judge, rhai};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| rhai::check(&String::from_utf8_lossy(bytes)));
});
