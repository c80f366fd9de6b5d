//! A frequent fault beside a rare one.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, faulty};

#[test]
fn a_frequent_fault_neither_hides_a_rare_one_nor_is_shrunk_every_time() {
    let lab = Lab::new();
    let target = format!("echo >> runs; {}", faulty(r"*\**|*%*|*rare*) echo wrong"));
    lab.diff(&[GOOD, &target], "--count 20000 --size 1..9").expect(1, "");
    lab.assert_found(&[(Kind::Output, "0 * 0"), (Kind::Output, "0 % 0"), (Kind::Output, "rare")]);
    // Over 10,000 expressions are at fault, and shrinking one takes several runs.
    assert!(fs::read_to_string(lab.path("runs")).unwrap().len() < 10_000);
}

#[test]
fn rounding_is_one_group_and_hides_nothing() {
    let lab = Lab::new();
    let rounding = faulty("*rare*) echo NaN;; *' '*) echo 0.30000000000000004;; *) echo 0.3");
    lab.diff(&[&faulty("*) echo 0.3"), &rounding], "--count 1000").expect(1, "groups: 2");
    assert!(lab.findings().iter().any(|finding| finding.expression() == "rare"));
}

#[test]
fn the_forms_of_one_fault_come_together() {
    let lab = Lab::new();
    let operand = faulty("rare) echo rare;; *rare*) echo wrong");
    lab.diff(&[GOOD, &operand], "--count 1000 --weight rare=0.1").expect(1, "groups: 1");
    lab.assert_found(&[(Kind::Output, "0 % rare"), (Kind::Output, "rare % 0")]);
}

#[test]
fn two_trees_with_one_text_are_one_finding() {
    let lab = Lab::with("[operators]\n'-' = 1\nx = 0\n'-x' = 0");
    lab.diff(&[GOOD, &faulty("-x) echo wrong")], "--count 50 --size 1..2")
        .expect(1, "findings: 1,");
}
