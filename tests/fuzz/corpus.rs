//! Version 1 of the byte format. Later releases must pass with these files as they are.

use std::fs;
use std::path::Path;

use exprsmith::fuzz::{Decoder, Encoder, Limits};
use exprsmith::{Defined, Grammar};

/// Each input of `folder` must be decoded as its line of the file `texts`. Gives how many of them
/// are exactly what the encoder writes, and how many there are.
fn check(folder: &str, texts: &str, limits: &Limits) -> (usize, usize) {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/corpus");
    let grammar = Grammar::load(fixtures.join("grammar.toml")).unwrap();
    let (decoder, encoder) = (Decoder::new(&grammar, limits).unwrap(), Encoder::new(&grammar));
    let entries = fs::read_dir(fixtures.join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let inputs: Vec<Vec<u8>> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
    let found: Vec<String> = inputs.iter().map(|bytes| decoder.decode(bytes).to_string()).collect();
    assert_eq!(
        found,
        fs::read_to_string(fixtures.join(texts)).unwrap().lines().collect::<Vec<_>>()
    );
    let exact = inputs.iter().filter(|&bytes| encoder.encode(&decoder.decode(bytes)) == *bytes);
    (exact.count(), inputs.len())
}

#[test]
fn encoded_inputs_are_read_and_written_as_ever() {
    assert_eq!(check("encoded", "encoded.txt", &Limits::new()), (16, 16));
}

#[test]
fn raw_bytes_are_read_as_ever() {
    assert_eq!(check("raw", "raw.txt", &Limits::new()), (0, 12));
}

#[test]
fn inputs_are_cut_and_repaired_as_ever() {
    let limits = Limits::new().max_size(15).max_depth(5).defined(Defined::Everywhere);
    let (exact, all) = check("encoded", "limited.txt", &limits);
    assert!(0 < exact && exact < all);
}
