//! The `fasteval` check on raw bytes, for use with a dictionary.

#![no_main]

use exprsmith_fuzz::{calculators, judge};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| calculators::check_fasteval(&String::from_utf8_lossy(bytes)));
});
