//! Programs that compare two ways to compute a value, so that none need be known.

use exprsmith::diff::Kind;

use crate::lab::{Lab, Outcome, entries};

/// Its programs are shell scripts. The text after `ok` has characters that a pattern would misread.
const GRAMMAR: &str = r#"
[operators]
"+" = { arity = 2, precedence = 1 }
"*" = { arity = 2, precedence = 2, weight = 0.1 }
x = { values = ["a", "b"], input = true }
n = { range = [1, 9] }

[forms.twice]
expect = "ok [*] {any}"
each = """{for inputs}{name}={literal}; {end}\
code=$(({source}{expr}{end})); text={quoted source}
[ $code = $(($text)) ] && echo "ok [*] $code" || echo wrong"""
"#;

const SOUND: &str = "sh {file}";

/// It rewrites code, and leaves strings alone.
const ADDS: &str = r"sed '/code=/s/\* \(.*text=\)/+ \1/' {file} | sh";

/// It is wrong in both ways, so it passes its own check.
const ALWAYS_ADDS: &str = "sed '/code=/s/ [*] / + /g' {file} | sh";

fn replay(lab: &Lab) -> Outcome {
    let script = entries(&lab.path("findings"))[0].join("replay.sh");
    lab.command("sh").arg(script).output().unwrap().into()
}

#[test]
fn a_lone_target_is_held_to_its_own_check() {
    let lab = Lab::with(GRAMMAR);
    let clean = lab.diff(&[SOUND], "--count 200").expect(0, "200 compared");
    assert!(!clean.stderr.contains("only crashes"));

    std::fs::write(lab.path("target.sh"), ADDS.replace("{file}", r#""$1""#)).unwrap();
    lab.diff(&["sh target.sh {file}"], "--count 200").expect(1, "groups: 1");
    for finding in lab.findings() {
        assert_eq!((finding.kind(), finding.size()), (Kind::Output, 3));
        assert_eq!(finding.expected(), Some("ok [*] {any}"));
    }
    let recheck = || Outcome::from(lab.exprsmith().args(["recheck", "findings"]).output().unwrap());
    replay(&lab).expect(1, "");
    recheck().expect(1, "");

    std::fs::write(lab.path("target.sh"), r#"sh "$1""#).unwrap();
    replay(&lab).expect(0, "");
    recheck().expect(0, "");

    std::fs::write(lab.path("target.sh"), "echo 'ok * 1'").unwrap();
    replay(&lab).expect(1, "");
    recheck().expect(1, "");
}

#[test]
fn the_rest_of_the_line_is_compared_between_targets() {
    let lab = Lab::with(GRAMMAR);
    lab.diff(&[ALWAYS_ADDS], "--count 200").expect(0, "200 compared");
    lab.diff(&[SOUND, ALWAYS_ADDS], "--count 200").expect(1, "groups: 1");
    replay(&lab).expect(1, "");
}

#[test]
fn a_target_that_prints_nothing_does_not_pass() {
    Lab::with(GRAMMAR).diff(&["true"], "--count 10").expect(2, "true");
}

#[test]
fn a_plain_program_may_check_itself() {
    let lab = Lab::with(
        "operators = { x = 0, bad = 0, f = 1 }\nprogram = { each = 'echo {quoted}', expect = 'ok' }",
    );
    lab.diff(&["sed '/bad/!s/.*/echo ok/' {file} | sh"], "--count 50").expect(1, "groups: 1");
    lab.assert_found(&[(Kind::Output, "bad")]);
}

#[test]
fn a_clean_run_says_what_it_has_not_tested() {
    let lab = Lab::with("extends = 'javascript'");
    let run = lab.diff(&["grep ^show"], "--count 10 --json").expect(0, "only crashes and hangs");
    assert!(run.stderr.contains("use javascript-opt"), "{}", run.stderr);
    assert!(run.stdout.contains(r#""compares_answers":false"#), "{}", run.stdout);
}

#[test]
fn the_table_has_the_value_that_an_input_needs() {
    let lab = Lab::with(GRAMMAR);
    let misreads_seven = "sed '/code=/s/^a=7;/a=8;/' {file} | sh";
    let table = lab.diff(&[SOUND, misreads_seven], "--count 300").expect(1, "").stdout;
    assert!(table.contains(" a with a = 7 "), "{table}");
}
