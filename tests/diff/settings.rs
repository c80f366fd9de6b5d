//! Faults that need an input's value or a form.

use exprsmith::Grammar;
use exprsmith::diff::Kind;

use crate::lab::{Lab, entries};

/// Its programs are shell scripts.
const GRAMMAR: &str = r#"
defined = true
repeats = 0.5
temporaries = 0.5
sorts.int = "i16"
program.expect = "{for lists}{value} {end}"

[operators]
"+" = { arity = 2, precedence = 2, eval = "add" }
"^" = { arity = 2, precedence = 1, eval = "xor" }
div = { arity = 2, infix = "$(div $(({0})) $(({1})))", eval = "div", weight = 0.1 }
x = { values = ["a", "b"], input = true }
n = { range = [0, 99] }

[definitions]
div = "div() { echo $(($1 / $2)); }"

[forms.plain]
weight = 3
lists = 3
each = """{for lists}{for inputs}{name}={literal}; {end}\
{for temporaries}t{number}=$(({code})); {end}printf '%s ' $(({expr})); {end}echo"""

[forms.constant]
each = "echo $(({expr}))' ' # constant"
"#;

/// It rounds a negative quotient down.
const ROUNDS_DOWN: &str = r"sed 's,$(($1 / $2)),$(($1 / $2 - ($1 % $2 < 0))),' {file} | sh";

#[test]
fn a_finding_keeps_the_one_value_that_it_needs() {
    let lab = Lab::with(GRAMMAR);
    lab.diff(&[ROUNDS_DOWN], "--count 100 --size 9").expect(1, "");
    let grammar = Grammar::parse(GRAMMAR).unwrap();
    for (finding, folder) in lab.findings().iter().zip(entries(&lab.path("findings"))) {
        let exprs = finding.exprs(&grammar).unwrap();
        assert!(finding.size() == 3 && exprs[0].form() == Some("plain"), "{finding:?}");
        let (name, values) = exprs[0].inputs().next().unwrap();
        assert!(name == "a" && values.len() == 1 && values[0].starts_with('-'), "{finding:?}");
        let program = exprsmith::Renderer::new(&grammar).program(&exprs).unwrap();
        assert_eq!(std::fs::read_to_string(folder.join("program.txt")).unwrap(), program);
    }
    lab.diff(&[ROUNDS_DOWN], "--count 100 --size 9 --known findings --findings new")
        .expect(0, "like the known");
}

#[test]
fn a_fault_of_one_form_is_one_group_that_keeps_the_form() {
    let lab = Lab::with(GRAMMAR);
    let rejects =
        "grep -q '[+^].*# constant' {file} && echo 'error: not constant' >&2 && exit 1; sh {file}";
    lab.diff(&[rejects], "--count 60 --size 5 --weight div=0").expect(1, "groups: 1");
    for finding in lab.findings() {
        let expr = &finding.exprs(&Grammar::parse(GRAMMAR).unwrap()).unwrap()[0];
        assert_eq!((finding.kind(), expr.form(), expr.size()), (Kind::Reject, Some("constant"), 3));
    }
}

#[test]
fn expressions_from_a_file_get_values_for_their_inputs() {
    let lab = Lab::with(GRAMMAR);
    std::fs::write(lab.path("own.txt"), "$(div $((a)) $((7)))\n".repeat(10)).unwrap();
    lab.diff(&[ROUNDS_DOWN], "--from own.txt").expect(1, "groups: 1");
}

#[test]
fn a_damaged_setting_is_refused() {
    let lab = Lab::with(GRAMMAR);
    lab.diff(&[ROUNDS_DOWN], "--count 100 --size 9").expect(1, "");
    let json = serde_json::to_value(&lab.findings()[0]).unwrap();
    for (place, damage, words) in [
        ("/settings/0/form", serde_json::json!("loop"), "no form \"loop\""),
        ("/settings/0/temporaries", serde_json::json!(["*"]), "no entry \"*\""),
        ("/settings/0/inputs/0/values", serde_json::json!(["40000"]), "do not fit"),
        ("/settings/0/inputs/0/values", serde_json::json!([]), "do not fit"),
    ] {
        let mut damaged = json.clone();
        *damaged.pointer_mut(place).unwrap() = damage;
        let finding = exprsmith::diff::Finding::from_json(damaged.to_string().as_bytes()).unwrap();
        let error = finding.exprs(&Grammar::parse(GRAMMAR).unwrap()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
