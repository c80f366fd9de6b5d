//! The `fasteval` check on raw bytes, with the text mutator.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Limits};
use exprsmith_fuzz::{calculators, judge};

fuzz::text_mutators!(
    Fasteval = Grammar::parse(calculators::FASTEVAL_GRAMMAR),
    Limits::new().max_size(100)
);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(|| calculators::check_fasteval(&String::from_utf8_lossy(bytes)));
});
