//! The reader of `finding.json`, under the grammar of the stored finding.

#![no_main]

use std::sync::LazyLock;

use exprsmith::Grammar;
use exprsmith::diff::Finding;
use exprsmith::fuzz::{Decoder, Encoder, Limits};

static TOOLS: LazyLock<(Grammar, Encoder, Decoder)> = LazyLock::new(|| {
    let text = include_str!("../../tests/fixtures/finding/grammar.toml");
    let grammar = Grammar::parse(text).unwrap();
    let decoder = Decoder::new(&grammar, &Limits::new()).unwrap();
    (grammar.clone(), Encoder::new(&grammar), decoder)
});

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let (grammar, encoder, decoder) = &*TOOLS;
    match Finding::from_json(json).and_then(|finding| finding.exprs(grammar)) {
        // The decoder gives only whole, well-sorted trees with literals in range.
        Ok(exprs) => exprs.into_iter().for_each(|expr| {
            assert_eq!(decoder.decode(&encoder.encode(&expr)).to_string(), expr.to_string());
        }),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
