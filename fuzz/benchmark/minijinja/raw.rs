//! The `minijinja` check on raw bytes, for use with a dictionary.

#![no_main]

use exprsmith_fuzz::{judge, minijinja};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| minijinja::check(&String::from_utf8_lossy(bytes)));
});
