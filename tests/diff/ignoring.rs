//! `--ignore`, and the patterns that the summary prints for it.

use std::fs;

use exprsmith::diff::{Campaign, Kind, Target};
use exprsmith::{Generator, Grammar, Options};

use crate::lab::{GOOD, Lab, Outcome, faulty};

fn diff_ignoring(lab: &Lab, patterns: &str, targets: &[&str], flags: &str) -> Outcome {
    fs::write(lab.path("ignored"), patterns).unwrap();
    lab.diff(targets, &format!("{flags} --ignore ignored"))
}

/// The lines of the summary that are meant for the file.
fn printed_patterns(outcome: &Outcome) -> String {
    let lines = outcome.stderr.lines().skip_while(|line| !line.ends_with("--ignore:")).skip(1);
    lines.take_while(|line| line.starts_with("  ")).map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_pattern_excuses_its_own_fault_and_no_other() {
    let (lab, target) = (Lab::new(), faulty(r"*'* 0'*|*'* 7'*|*'+ 0'*) echo wrong"));
    let patterns = "\u{feff}# Old bugs\r\r\n\r  (_*0)  # twice told\r\n#_ + 0\r\n";
    diff_ignoring(&lab, patterns, &[GOOD, &target], "--count 500 --size 1..3")
        .expect(1, "--ignore");
    lab.assert_found(&[(Kind::Output, "0 * 7"), (Kind::Output, "0 + 0")]);
}

#[test]
fn a_leaf_of_a_pattern_covers_its_computed_value_and_no_other() {
    let lab = Lab::with(
        "program.each = '{expr}'
        [operators]
        '+' = { arity = 2, precedence = 1 }
        '-' = { arity = 2, precedence = 1 }
        '%' = { arity = 2, infix = '$(rem $(({0})) $(({1})))' }
        n = { range = [0, 9] }",
    );
    let shell = |wrong_for: &str| {
        format!(
            "rem() {{ case $2 in {wrong_for}) echo 1;; *) echo 0;; esac; }}
            while read -r e; do eval \"echo \\$(($e))\"; done"
        )
    };
    let (pattern, flags) = ("$(rem $((_)) $((7)))", "--count 300 --size 1..7");
    diff_ignoring(&lab, pattern, &[&shell("none"), &shell("7")], flags).expect(0, "--ignore");
    diff_ignoring(&lab, pattern, &[&shell("none"), &shell("7|-1")], flags).expect(1, "groups: 1");
}

#[test]
fn the_printed_patterns_excuse_each_kind_of_fault() {
    let crash = "echo 'internal compiler error: in fold, at fold.cc:10' >&2; exit 1";
    let (exact, rounding) = ("*) echo 0.3", "*' '*) echo 0.30000000000000004;; *) echo 0.3");
    for (right, wrong, line) in [
        (GOOD.into(), faulty("*%*) echo wrong"), "_ % _"),
        (GOOD.into(), faulty("*%*) kill -SEGV $$"), "_ % _"),
        (GOOD.into(), faulty("*%*) echo $$"), "_ % _"),
        (GOOD.into(), faulty("*%*) exit 1"), "@entry %"),
        (
            GOOD.into(),
            faulty(&format!("*%*|*rare*) {crash}")),
            "@crash internal compiler error in fold at, fold.cc:10",
        ),
        (faulty(exact), faulty(rounding), "@rounding"),
    ] {
        let lab = Lab::new();
        let patterns = printed_patterns(&lab.diff(&[&right, &wrong], "--count 500").expect(1, ""));
        assert!(patterns.starts_with(&format!("  {line}  # ")), "{patterns}");
        diff_ignoring(&lab, &patterns, &[&right, &wrong], "--count 500 --seed 2")
            .expect(0, "no new");
    }
}

#[test]
fn a_mistake_is_marked_before_anything_runs() {
    let lab = Lab::new();
    for (patterns, message) in [
        ("_ % 0\n\n_ % % 0", "ignored:3:5: "),
        ("_ / 0 # no such operator", "ignored:1:3: "),
        ("@entry % @entry often", "ignored:1:11: the grammar has no entry `often`"),
        ("@form loop", "the grammar has no form `loop`"),
        ("@crash", "ignored:1:1: "),
    ] {
        diff_ignoring(&lab, patterns, &["touch ran"], "").expect(2, message);
    }
    lab.diff(&["touch ran"], "--ignore missing").expect(2, "cannot read missing");
    assert!(!lab.path("ran").exists());
}

#[test]
fn a_hash_that_the_language_has_is_no_comment() {
    let lab = Lab::with("[operators]\n'#' = 1\n'+' = 2\nx = 0");
    let targets = [GOOD, &faulty("*'#'*) echo wrong")];
    diff_ignoring(&lab, "# x\n", &targets, "--count 50").expect(1, "");
    diff_ignoring(&lab, "#_ # the length\n", &targets, "--count 50").expect(0, "--ignore");
}

#[test]
fn every_bundled_language_has_patterns() {
    for name in Grammar::bundled_names() {
        let (grammar, options) = (Grammar::bundled(name).unwrap(), Options::new());
        let mut generator = Generator::new(&grammar, &options).unwrap();
        let mut patterns = String::from("_\n");
        for index in 0..20 {
            let expr = generator.get(index).unwrap();
            let texts = expr.subtrees().filter(|it| it.size() < 6).map(|it| it.to_string());
            patterns.extend(texts.filter(|it| !it.contains('\n')).map(|it| it + "\n"));
        }
        let campaign = Campaign::new(&grammar, &options, [Target::new(GOOD)]).unwrap();
        assert_eq!(campaign.ignore(&patterns).err(), None, "{name}");
    }
}
