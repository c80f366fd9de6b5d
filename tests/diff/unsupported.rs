//! A target that lacks a feature is told once, and then hunted without it.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab};

const GRAMMAR: &str = r#"
start = "int"
size = [15, 31]

[operators]
"+" = { arity = 2, over = ["int", "big"], precedence = 1 }
"*" = { arity = 2, over = ["int", "big"], precedence = 2 }
narrow = { args = ["big"], result = "int" }
max = { arity = [2, 3, 4], result = "int", weight = 0.3 }
clz = { arity = 1, result = "int", weight = 0.3 }
ctz = { arity = 1, result = "int", infix = "63 - clz(low({0}))", weight = 0.3 }
n = { range = [0, 9], result = "int" }
long = { range = [0, 9], result = "big", format = "{value}L" }
word = { values = ["pi", "tau"], result = "int" }
x = { values = ["a"], result = "int", input = true }
rare = { arity = 0, result = "int", weight = 0.01 }

[definitions]
clz = "define builtin"

[forms]
plain = { weight = 2, each = "{for inputs}{name}={literal}; {end}{expr}" }
hot.each = "loop {for inputs}{name}={literal}; {end}{expr}"
"#;

/// It rejects a whole program that has `lacked`, and gets `rare` wrong.
fn lacking(lacked: &str) -> String {
    format!(
        "echo >> runs; grep -q '{lacked}' {{file}} && echo 'error: unknown' >&2 && exit 1
        grep -v define {{file}} | sed s/rare/wrong/"
    )
}

#[test]
fn each_kind_of_feature_is_found_and_hides_nothing() {
    for (lacked, kind, name) in [
        ("L", "sort", "big"),
        ("max", "entry", "max"),
        ("builtin", "definition", "clz"),
        ("loop", "form", "hot"),
        ("tau", "value", "tau"),
    ] {
        let (lab, targets) = (Lab::with(GRAMMAR), ["grep -v define {file}", &lacking(lacked)]);
        let outcome = lab.diff(&targets, "--count 2000 --jobs 1 --name new --name old --json");
        let note = format!("old rejects the {kind} `{name}` in every use");
        let json: serde_json::Value =
            serde_json::from_str(&outcome.expect(1, &note).stdout).unwrap();
        let unsupported = serde_json::json!([{ "target": "old", "kind": kind, "name": name }]);
        assert_eq!(json["unsupported"], unsupported);
        let findings = lab.findings();
        assert_eq!(findings.iter().filter(|it| it.kind() == Kind::Reject).count(), 1, "{json}");
        assert!(findings.iter().any(|it| it.expression() == "rare"), "{json}");
        // A third of the expressions and more have the feature, and each would cost a process.
        let (runs, masked) =
            (fs::read(lab.path("runs")).unwrap().len(), json["masked"].as_u64().unwrap());
        assert!(runs < 150 && masked > 500, "{lacked}: {runs} processes, {masked} masked");
    }
}

#[test]
fn a_feature_that_is_rejected_only_in_some_uses_stays() {
    let lab = Lab::new();
    let outcome =
        lab.diff(&[GOOD, &lacking("[*] 0")], "--count 100 --size 1..5").expect(1, "_ * 0");
    assert!(!outcome.stderr.contains("in every use"), "{}", outcome.stderr);
}
