//! The decoder, the encoder and the mutator, on raw bytes, under every bundled grammar.

#![no_main]

use std::sync::{LazyLock, Mutex};

use exprsmith::fuzz::{Decoder, Encoder, Limits, Mutator};
use exprsmith::{Defined, Expr, Grammar};

struct Case {
    decoder: Decoder,
    encoder: Encoder,
    mutator: Mutex<Mutator>,
    max_size: usize,
    max_depth: usize,
    defined: Defined,
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let mut cases = Vec::new();
    for grammar in Grammar::bundled_names().map(|name| Grammar::bundled(name).unwrap()) {
        for (max_size, max_depth) in [(9, 9), (40, 4), (200, 200)] {
            for defined in [Defined::Unchecked, Defined::WhereEvaluated, Defined::Everywhere] {
                let limits = Limits::new().max_size(max_size).max_depth(max_depth).defined(defined);
                let decoder = match Decoder::new(&grammar, &limits) {
                    Err(exprsmith::Error::MissingValues(_)) => continue,
                    decoder => decoder.unwrap(),
                };
                let (encoder, mutator) = (Encoder::new(&grammar), Mutator::new(&decoder).into());
                cases.push(Case { decoder, encoder, mutator, max_size, max_depth, defined });
            }
        }
    }
    cases
});

impl Case {
    fn decode(&self, bytes: &[u8]) -> Expr {
        let expr = self.decoder.decode(bytes);
        assert!(expr.size() <= self.max_size && expr.depth() <= self.max_depth, "{expr:?}");
        assert!(expr.is_defined(self.defined), "{expr:?}");
        assert_eq!(self.decoder.decode(&self.encoder.encode(&expr)), expr);
        expr
    }

    /// What the mutator writes is an encoded expression, or nothing.
    fn check_written(&self, bytes: &[u8]) {
        assert!(bytes.is_empty() || self.encoder.encode(&self.decode(bytes)) == bytes);
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, u8, u32, &[u8])| {
    let (case, room, seed, bytes) = input;
    let (case, room) = (&CASES[usize::from(case) % CASES.len()], 4 * usize::from(room));
    case.decode(bytes);

    let mut mutator = case.mutator.lock().unwrap();
    let mut data = bytes.to_vec();
    data.resize(room.max(bytes.len()), 0);
    let size = mutator.mutate(&mut data, bytes.len(), room, seed);
    assert!(size <= room);
    case.check_written(&data[..size]);

    let mut out = vec![0; room];
    let size = mutator.crossover(bytes, &data[..size], &mut out, seed);
    case.check_written(&out[..size]);
});
