//! `exprsmith shrink`, and `show` on findings.

use std::fs;

use crate::lab::{GOOD, GRAMMAR, Lab, Outcome, VALUED_GRAMMAR, entries, faulty};
use crate::reader::{EXPRESSION, fixture, grammar_text};

fn run(lab: &Lab, command: &str, arguments: &[&str]) -> Outcome {
    lab.exprsmith().args([command, "grammar.toml"]).args(arguments).output().unwrap().into()
}

fn shrink(lab: &Lab, file: &str, pattern: &str, flags: &[&str]) -> Outcome {
    let test = format!("case $(cat {{file}}) in {pattern}) exit 0;; esac; echo dull >&2; exit 1");
    run(lab, "shrink", &[&[file, "--test", &test, "--timeout=300"], flags].concat())
}

/// The path of one fuzz input of 41 nodes.
fn fuzz_input(lab: &Lab) -> String {
    lab.generate("--seed 1 -n 1 --size 41 --format fuzz --out corpus");
    entries(&lab.path("corpus"))[0].to_str().unwrap().to_owned()
}

#[test]
fn a_finding_shrinks_from_its_folder_its_json_or_a_copy() {
    let lab = Lab::with(&grammar_text());
    fs::copy(fixture("finding.json"), lab.path("copy")).unwrap();
    for path in [fixture(""), fixture("finding.json"), lab.path("copy")] {
        let outcome = shrink(&lab, path.to_str().unwrap(), "*max*two*", &[]);
        assert_eq!(outcome.expect(0, "nodes: 5 to 3").stdout, "max(x, \"two\")\n");
    }
}

#[test]
fn a_fuzz_input_shrinks_and_stays_defined() {
    let lab = Lab::with(VALUED_GRAMMAR);
    let input = fuzz_input(&lab);
    assert_eq!(shrink(&lab, &input, "*/*", &[]).expect(0, "nodes: 41 to 3").stdout, "0 / 1\n");
    let unchecked = shrink(&lab, &input, "*/*", &["--defined=no", "--format=program"]);
    assert_eq!(unchecked.stdout, "echo $((0 / 0))\n");
}

#[test]
fn a_fuzz_target_is_fed_bytes_even_if_they_are_longer_than_its_crash() {
    let lab = Lab::with(VALUED_GRAMMAR);
    // Raw bytes, a byte a node, which happen to look like a line of text.
    fs::write(lab.path("crash"), "BFJNRVabcdefghi\n").unwrap();
    let target = format!("'{}' show grammar.toml {{file}}", env!("CARGO_BIN_EXE_exprsmith"));
    let test = format!("{target} 2>&1 | grep -q '^[0-9 +()]*/[0-9 +()/]*$'");
    let outcome = run(&lab, "shrink", &["crash", "--feed=fuzz", "--test", &test, "--timeout=300"]);
    assert_eq!(outcome.expect(0, "to 3").stdout, "0 / 1\n");
}

#[test]
fn a_text_target_is_fed_the_expression_alone() {
    let lab = Lab::with(VALUED_GRAMMAR);
    let feed = |text: &[u8], pattern: &str| {
        fs::write(lab.path("crash"), text).unwrap();
        shrink(&lab, "crash", pattern, &["--feed=text"])
    };
    assert_eq!(feed(b"7+(8/\n2)", "[0-9]*/*[0-9]").expect(0, "5 to 3").stdout, "0 / 1\n");
    feed(b"7+8", "7+8").expect(2, "as the grammar prints it");
    feed(b"7 +", "*").expect(2, "crash:1:4: expected an expression");
    feed(b"7\xff", "*").expect(2, "cannot read crash: invalid utf-8");
}

#[test]
fn an_input_that_is_not_interesting_is_refused() {
    let lab = Lab::new();
    let outcome = shrink(&lab, &fuzz_input(&lab), "never", &[]);
    assert_eq!(outcome.expect(2, "gave exit 1").expect(2, "stderr: dull").stdout, "");
}

#[test]
fn a_finding_of_another_grammar_is_refused() {
    shrink(&Lab::new(), fixture("").to_str().unwrap(), "*", &[]).expect(2, "no operator \"max/2\"");
}

#[test]
fn an_interrupt_prints_the_best_so_far() {
    let lab = Lab::with(&grammar_text());
    let test = "mkdir first || { kill -INT $PPID; sleep 600; }";
    let outcome =
        run(&lab, "shrink", &[fixture("").to_str().unwrap(), "--test", test, "--timeout=300"]);
    assert_eq!(outcome.expect(0, "stopped early").stdout.trim_end(), EXPRESSION);
    assert!(entries(&lab.scratch()).is_empty());
}

#[test]
fn show_prints_a_folder_of_findings() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*%*) echo wrong;; *rare*) exit 1")], "--count 500").expect(1, "");
    let outcome = run(&lab, "show", &["findings", "--notation=lisp"]);
    assert_eq!(outcome.expect(0, "").stdout, "(% 0 0)\nrare\n");
}

#[test]
fn a_text_of_the_users_own_shrinks() {
    let lab = Lab::new();
    assert_eq!(
        shrink(&lab, "--expr=(3+4) * (rare%7)", "*rare*%*", &[]).expect(0, "7 to 3").stdout,
        "rare % 0\n"
    );
    shrink(&lab, "--expr=3 +", "*", &[]).expect(2, "--expr:1:4: expected an expression");
}

#[test]
fn a_finding_opens_after_its_grammar_has_changed() {
    let lab = Lab::with("extends = 'base.toml'\noperators.rare.weight = 1");
    fs::write(lab.path("base.toml"), GRAMMAR).unwrap();
    lab.diff(&[GOOD, &faulty("*%*rare*) echo wrong")], "--count 500").expect(1, "");
    fs::remove_file(lab.path("base.toml")).unwrap();
    fs::write(lab.path("grammar.toml"), "operators.x = 0").unwrap();
    assert!(
        run(&lab, "show", &["findings"])
            .expect(0, "the one that it was made with")
            .stdout
            .contains("0 % rare\n")
    );
    let folder = entries(&lab.path("findings")).remove(0);
    assert_eq!(shrink(&lab, folder.to_str().unwrap(), "*rare*", &[]).stdout, "rare\n");
}
