//! The promise that a seed gives the same expressions in every release.

use std::path::Path;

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
    for name in exprsmith::Grammar::bundled_names() {
        assert!(cases.contains(&format!("gen {name} ")), "{name} has no case");
    }
}
