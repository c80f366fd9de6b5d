//! Programs that print rows in any order.

use std::collections::BTreeSet;

use exprsmith::diff::{Finding, Kind};

use crate::lab::{Lab, Outcome, entries};

/// A program is its own output, so `cat` is a correct target.
const GRAMMAR: &str = r#"
size = 1
[operators]
row = { values = ["a", "b", "c", "'d' \\n", "10", "9"], result = "row" }
rare = { values = ["z"], result = "row", weight = 0.01 }

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n<next>\n{1}" }
query = { args = ["rows"], scaffolding = true, infix = "{0}" }
check = { args = ["rows"], weight = 0.2, scaffolding = true, infix = "{0}\n<same>\n{0}" }
rows = { arity = 2, result = "rows", does = "sequence", infix = "{0}\n{1}" }
one = { args = ["row"], result = "rows", scaffolding = true, infix = "{0}" }

[program]
rows = true
each = "{expr}\n<end>"
expect = "ok {any}"
"#;

const GOOD: &str = "cat {file}";

/// It prints the rows of each result backwards, and with CRLF.
const BACKWARDS: &str = r#"awk '/^</ { while (n) print row[--n] "\r"; print $0 "\r"; next }
    { row[n++] = $0 }' {file}"#;

/// Hunts with `awk` running this program as the last target, which a test can then mend.
fn hunt(others: &[&str], program: &str) -> (Lab, Outcome) {
    let lab = Lab::with(GRAMMAR);
    std::fs::write(lab.path("target.awk"), program).unwrap();
    let outcome = lab.diff(&[others, &["awk -f target.awk {file}"]].concat(), "--count 300");
    (lab, outcome)
}

fn last_answers(lab: &Lab) -> BTreeSet<String> {
    let last = |it: &Finding| it.results().last().unwrap().stdout().to_owned();
    lab.findings().iter().map(last).collect()
}

/// `replay.sh` and `recheck` agree with `diff`, before the target is mended and after.
fn assert_replays(lab: &Lab) {
    for status in [1, 0] {
        for folder in entries(&lab.path("findings")) {
            let replay = lab.command("sh").arg(folder.join("replay.sh")).output().unwrap();
            Outcome::from(replay).expect(status, "");
        }
        let recheck = lab.exprsmith().args(["recheck", "findings"]).output().unwrap();
        Outcome::from(recheck).expect(status, "");
        let backwards = "/^</ { while (n) print row[--n]; print; next } { row[n++] = $0 }";
        std::fs::write(lab.path("target.awk"), backwards).unwrap();
    }
}

#[test]
fn the_order_of_rows_does_not_count() {
    Lab::with(GRAMMAR).diff(&[GOOD, BACKWARDS], "--count 300").expect(0, "300 compared");
}

#[test]
fn the_number_of_equal_rows_counts() {
    let (lab, outcome) = hunt(&[GOOD], r#"/^</ { split("", seen); print; next } !seen[$0]++"#);
    outcome.expect(1, "");
    for finding in lab.findings() {
        let [right, wrong] = [0, 1].map(|it| finding.results()[it].stdout().trim_end());
        let row = wrong.strip_prefix("ok {").unwrap().strip_suffix('}').unwrap();
        assert_eq!(right, format!("ok {{{row}, {row}}}"));
    }
    assert_replays(&lab);
}

#[test]
fn a_row_belongs_to_its_own_result() {
    let lab = Lab::with(GRAMMAR);
    std::fs::write(lab.path("target.awk"), r#"$0 != "<next>""#).unwrap();
    // After a check, the same fault would show as a failed check.
    lab.diff(&[GOOD, "awk -f target.awk {file}"], "--count 300 --weight check=0").expect(1, "");
    for finding in lab.findings() {
        let [right, wrong] = [0, 1].map(|it| finding.results()[it].stdout());
        assert_eq!((right.matches('{').count(), right.replace("} {", ", ")), (2, wrong.into()));
    }
    assert_replays(&lab);
}

#[test]
fn a_lone_target_is_held_to_results_that_must_be_the_same() {
    let (lab, outcome) = hunt(&[], r#"/^</ { copy = $0 == "<same>" } !(copy && $0 == "b")"#);
    outcome.expect(1, "groups: 1");
    assert_eq!(Vec::from_iter(last_answers(&lab)), ["wrong {b} is not {}\n"]);
    assert_replays(&lab);
}

#[test]
fn too_many_rows_are_skipped_and_hide_no_wrong_result() {
    let join = r#"$0 == "z" { while (1) print } 1"#;
    hunt(&[], join).1.expect(0, "too many rows");
    hunt(&[], "{ while (1) print }").1.expect(2, "too much output");
    let (lab, outcome) = hunt(&[GOOD], &format!(r#"$0 == "b" {{ $0 = "y" }} {join}"#));
    outcome.expect(1, "groups: 1");
    assert_eq!(Vec::from_iter(last_answers(&lab)), ["ok {y}\n"]);
}

#[test]
fn each_error_is_told_once_and_hides_no_wrong_result() {
    let faults = r#"$0 == "a" || $0 == "b" { print "error: no letters in line " NR; next }
        $0 == "10" { print "error: INTERNAL Error: too wide"; next }
        $0 == "z" { print "y"; next } 1"#;
    let (lab, outcome) = hunt(&[GOOD], faults);
    let outcome = outcome.expect(1, "groups: 3");
    let first_row = |it: &Finding| it.expression().lines().next().unwrap().replace('b', "a");
    let found = BTreeSet::from_iter(lab.findings().iter().map(|it| (it.kind(), first_row(it))));
    let expected = [(Kind::Crash, "10"), (Kind::Reject, "a"), (Kind::Output, "z")];
    assert_eq!(found, expected.map(|(kind, row)| (kind, row.to_owned())).into());
    assert!(outcome.stdout.contains("no letters in line 1"), "{}", outcome.stdout);

    let again = |flags: &str| {
        let flags = format!("--count 300 --seed 2 --findings new {flags}");
        lab.diff(&[GOOD, "awk -f target.awk {file}"], &flags).expect(0, "");
    };
    again("--known findings");
    std::fs::write(lab.path("ignore"), "@crash no letters\n@crash too wide\nz").unwrap();
    again("--ignore ignore");
    assert_replays(&lab);
}

#[test]
fn a_target_that_stops_before_the_end_of_its_rows_is_at_fault() {
    let (lab, outcome) = hunt(&[GOOD], r#"{ print } $0 == "z" { exit }"#);
    outcome.expect(1, "");
    assert_eq!(Vec::from_iter(last_answers(&lab)), ["unfinished {z}"]);
    assert_replays(&lab);
}
