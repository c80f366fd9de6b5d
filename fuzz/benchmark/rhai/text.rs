//! The `rhai` check on raw bytes, with the text mutator.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Limits};
use exprsmith_fuzz::{judge, rhai};

fuzz::text_mutators!(Rhai = Grammar::parse(rhai::GRAMMAR), Limits::new().max_size(100));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| rhai::check(&String::from_utf8_lossy(bytes)));
});
