//! As `constant_tree`, with the text mutator.

#![no_main]

exprsmith::fuzz::text_mutators!(
    Integers = exprsmith::Grammar::parse(exprsmith_fuzz::constant::GRAMMAR)
);

libfuzzer_sys::fuzz_target!(|text: &str| exprsmith_fuzz::constant::check(text));
