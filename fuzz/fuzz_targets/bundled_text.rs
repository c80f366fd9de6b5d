//! The text mutator and our parser, on a bundled grammar.

#![no_main]

use exprsmith_fuzz::{bundled, judge};

exprsmith::fuzz::text_mutators!(Bundled = bundled::grammar());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| bundled::check(&String::from_utf8_lossy(bytes)));
});
