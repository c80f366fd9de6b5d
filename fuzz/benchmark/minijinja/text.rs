//! The `minijinja` check on raw bytes, with the text mutator.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Limits};
use exprsmith_fuzz::{judge, minijinja};

fuzz::text_mutators!(Jinja = Grammar::parse(minijinja::GRAMMAR), Limits::new().max_size(100));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| minijinja::check(&String::from_utf8_lossy(bytes)));
});
