//! The promise that a seed gives the same expressions in every release.

use std::path::Path;

use exprsmith::Grammar;

use crate::run::inside;

#[test]
fn seeded_output_is_as_released() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/seeded");
    let cases = std::fs::read_to_string(folder.join("cases.txt")).unwrap();
    let mut changed = String::new();
    for case in cases.split("\n\n").skip(1) {
        let arguments = case.lines().next().unwrap();
        let output = inside(&folder, arguments).ok();
        let start: String = output.trim().lines().next().unwrap().chars().take(80).collect();
        let hash = xxhash_rust::xxh3::xxh3_64(output.as_bytes());
        let found = format!("{arguments}\n{}\n{hash:016x}", start.trim_end());
        if found != case.trim_end() {
            changed += &format!("{found}\n\n");
        }
    }
    assert!(changed.is_empty(), "these cases now give:\n\n{changed}");
    let growing = std::fs::read_to_string(folder.join("growing.txt")).unwrap();
    for name in Grammar::bundled_names() {
        let is_growing = growing.contains(&format!("\n{name}\n"));
        assert!(cases.contains(&format!("gen {name} ")) != is_growing, "{name} needs one fixture");
    }
}

/// Findings and corpora name these, so they must stay.
#[test]
fn growing_grammars_keep_their_operators_and_forms() {
    let growing = include_str!("../fixtures/seeded/growing.txt");
    for section in growing.split("\n\n").skip(1) {
        let mut words = section.split_whitespace();
        let grammar = Grammar::bundled(words.next().unwrap()).unwrap();
        for name in words {
            let is_kept = match name.strip_prefix("form=") {
                Some(form) => grammar.forms().any(|it| it == form),
                None => grammar.operator(name).is_some(),
            };
            assert!(is_kept, "{name} is gone");
        }
    }
}
