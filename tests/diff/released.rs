//! What release 0.2 wrote. Later releases must read it as it is, and keep the keys of its summary.

use std::fs;
use std::path::{Path, PathBuf};

use exprsmith::diff::Finding;
use exprsmith::{Renderer, StoredExpr};
use serde_json::Value;

use crate::lab::{Lab, Outcome};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release-0.2").join(name)
}

fn json(name: &str) -> Value {
    serde_json::from_slice(&fs::read(fixture(name)).unwrap()).unwrap()
}

#[test]
fn a_finding_and_a_stored_expression_open_with_their_settings() {
    let finding = Finding::open(fixture("")).unwrap();
    assert_eq!((finding.pattern(), finding.expected()), (Some("_ * (_ + a)"), Some("ok {any}")));
    let grammar = finding.grammar().unwrap().unwrap();
    let exprs = finding.exprs(&grammar).unwrap();
    let program = fs::read_to_string(fixture("program.sh")).unwrap();
    assert_eq!(Renderer::new(&grammar).program(&exprs).unwrap(), program);

    let stored: StoredExpr = serde_json::from_value(json("stored.json")).unwrap();
    assert_eq!(stored.to_expr(&grammar).unwrap(), exprs[0]);
}

#[test]
fn a_finding_still_shows() {
    let output = Lab::new().exprsmith().arg("recheck").arg(fixture("")).output().unwrap();
    Outcome::from(output).expect(1, "still showing: 1");
}

#[test]
fn the_summary_keeps_its_keys_and_their_types() {
    let (finding, old) = (json("finding.json"), json("summary.json"));
    let targets = [0, 1].map(|at| old["targets"][at]["command"].as_str().unwrap());
    let lab = Lab::with(finding["grammar"].as_str().unwrap());
    let printed = lab.diff(&targets, "--count 100 --json").expect(1, "").stdout;
    let new: Value = serde_json::from_str(&printed).unwrap();
    for place in ["", "/targets/0", "/groups/0", "/groups/0/findings/0"] {
        for (key, value) in old.pointer(place).unwrap().as_object().unwrap() {
            let kind = new.pointer(&format!("{place}/{key}")).map(std::mem::discriminant);
            assert_eq!(kind, Some(std::mem::discriminant(value)), "{place}/{key}");
        }
    }
}
