//! A frequent fault beside a rare one.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, Outcome, entries, faulty};

fn runs(lab: &Lab) -> usize {
    fs::read_to_string(lab.path("runs")).unwrap().len()
}

#[test]
fn a_frequent_fault_neither_hides_a_rare_one_nor_is_shrunk_every_time() {
    let lab = Lab::new();
    let target = format!("echo >> runs; {}", faulty(r"*\**|*%*|*rare*) echo wrong"));
    lab.diff(&[GOOD, &target], "--count 20000 --size 1..9").expect(1, "");
    lab.assert_found(&[(Kind::Output, "0 * 0"), (Kind::Output, "0 % 0"), (Kind::Output, "rare")]);
    // Over 10,000 expressions are at fault, and shrinking one takes several runs.
    assert!(runs(&lab) < 1000);
}

#[test]
fn rounding_is_one_group_and_hides_nothing() {
    let lab = Lab::new();
    let rounding = faulty("*rare*) echo NaN;; *' '*) echo 0.30000000000000004;; *) echo 0.3");
    lab.diff(&[&faulty("*) echo 0.3"), &rounding], "--count 1000").expect(1, "groups: 2");
    assert!(lab.findings().iter().any(|finding| finding.expression() == "rare"));
}

#[test]
fn the_reproducers_of_one_fault_come_together() {
    let lab = Lab::new();
    let operand = faulty("rare) echo rare;; *rare*) echo wrong");
    lab.diff(&[GOOD, &operand], "--count 1000 --weight rare=0.1").expect(1, "groups: 1");
    let [finding] = &lab.findings()[..] else { panic!("{:?}", lab.findings()) };
    assert_eq!((finding.size(), finding.pattern()), (3, Some("rare")));
}

#[test]
fn two_trees_with_one_text_are_one_finding() {
    let lab = Lab::with("[operators]\n'-' = 1\nx = 0\n'-x' = 0");
    lab.diff(&[GOOD, &faulty("-x) echo wrong")], "--count 50 --size 1..2")
        .expect(1, "findings: 1,");
}

#[test]
fn a_large_batch_finds_what_a_small_one_does() {
    // The rare fault has the ingredients of the frequent one, and is mostly seen together with it.
    let target = faulty(r"*\**|*'rare + 7'*) echo wrong");
    for batch in [500, 5000] {
        let lab = Lab::new();
        lab.diff(&[GOOD, &target], &format!("--count 5000 --batch {batch}")).expect(1, "");
        let findings = lab.findings();
        assert!(findings.iter().any(|it| it.expression() == "rare + 7"), "{findings:?}");
    }
}

#[test]
fn a_frequent_rejection_is_shrunk_once_and_hides_nothing() {
    let whole = "grep -q '[*]' {file} && exit 1; sed 's/rare/wrong/' {file}";
    for target in [whole, &faulty(r"*\**) exit 1;; *rare*) echo wrong")] {
        let lab = Lab::new();
        // At this size, nearly every expression has a `*`.
        lab.diff(&[GOOD, &format!("echo >> runs; {target}")], "--count 300 --size 31 --jobs 1")
            .expect(1, "");
        lab.assert_found(&[(Kind::Reject, "0 * 0"), (Kind::Output, "rare")]);
        assert!(runs(&lab) < 150, "{}", runs(&lab));
    }
}

#[test]
fn a_rare_fault_does_not_slip_into_a_frequent_one() {
    let lab = Lab::new();
    let target = faulty(r"*'* 0'*|*'9 * 7'*) echo wrong");
    lab.diff(&[GOOD, &target], "--count 2000 --size 1..7").expect(1, "");
    let findings = lab.findings();
    let has = |text| findings.iter().any(|it| it.expression() == text);
    assert!(has("0 * 0") && has("9 * 7"), "{findings:?}");
}

#[test]
fn a_computed_operand_is_the_same_fault() {
    let lab = Lab::with(
        "program.each = 'echo $(({expr}))'
        [operators]
        '-' = { arity = 2, precedence = 1 }
        '/' = { arity = 2, precedence = 2 }
        n = { range = [0, 9] }",
    );
    // One takes a division by zero for 0, and the other for 1.
    let shell = |value| {
        format!("while read -r line; do (eval \"$line\") 2>/dev/null || echo {value}; done")
    };
    lab.diff(&[&shell(0), &shell(1)], "--count 300 --size 1..7")
        .expect(1, "findings: 1, groups: 1");
    assert!(lab.findings()[0].pattern().unwrap().starts_with("_ / 0"), "{:?}", lab.findings());
}

#[test]
fn integers_that_differ_by_one_and_types_are_not_rounding() {
    for (right, wrong) in [("9007199254740992", "9007199254740993"), ("1", "1.0")] {
        let (exact, off) =
            (format!("*) echo {right}"), format!("*%*|*rare*) echo {wrong};; *) echo {right}"));
        Lab::new().diff(&[&faulty(&exact), &faulty(&off)], "--count 500").expect(1, "groups: 2");
    }
}

#[test]
fn a_target_that_always_differs_is_one_finding() {
    let lab = Lab::new();
    lab.diff(&[GOOD, "sed s/^/=/"], "--count 500").expect(1, "findings: 1, groups: 1");
}

#[test]
fn a_literal_takes_a_bounded_number_of_rounds() {
    let lab = Lab::with("[operators]\nn = { range = [0, 4611686018427387904], boundaries = 0 }");
    // Large, and with an odd last digit.
    let target = faulty("*[13579]) [ $e -gt 1234567890123456789 ] && echo 1 || echo $e");
    lab.diff(&[GOOD, &format!("echo >> runs; {target}")], "--count 9 --size 1 --jobs 1")
        .expect(1, "");
    let findings = lab.findings();
    assert!(findings.iter().all(|it| it.is_shrunk()));
    assert!(findings.iter().any(|it| it.expression().starts_with("1234")), "{findings:?}");
    // The search alone would take some forty rounds for each suspect.
    assert!(runs(&lab) < 200, "{}", runs(&lab));
}

#[test]
fn a_run_that_ends_first_keeps_its_best_and_its_least_familiar_suspects() {
    let lab = Lab::new();
    // It stops the run at its fourth process: after the preflight, the batch and one round.
    let target = format!(
        "echo >> runs; [ $(wc -l < runs) -lt 4 ] || {{ kill -INT $PPID; sleep 600; }}; {}",
        faulty("*%*) echo wrong")
    );
    let outcome =
        lab.diff(&[GOOD, &target], "--count 100 --size 31 --jobs 1").expect(1, "groups: 1");
    let findings = lab.findings();
    assert!(findings.len() > 1 && findings.iter().all(|it| !it.is_shrunk()));
    assert!(findings.iter().any(|it| it.size() < 31) && outcome.stdout.contains("(not shrunk)"));

    let mut shrink = lab.exprsmith();
    shrink
        .args(["shrink", "grammar.toml", "--test", "grep -q % {file}"])
        .arg(&entries(&lab.path("findings"))[0]);
    assert_eq!(Outcome::from(shrink.output().unwrap()).stdout, "0 % 0\n");
}

#[test]
fn a_slow_target_shrinks_its_suspects_in_step() {
    let lab = Lab::new();
    let target = format!("echo >> runs; sleep 0.25; {}", faulty("*%*|*rare*) echo wrong"));
    lab.diff(&[GOOD, &target], "--count 500 --jobs 1").expect(1, "");
    lab.assert_found(&[(Kind::Output, "0 % 0"), (Kind::Output, "rare")]);
    assert!(runs(&lab) < 25, "{}", runs(&lab));
}

#[test]
fn a_slow_compiler_that_rejects_whole_programs_is_bisected_once() {
    let lab = Lab::new();
    let target = "echo >> runs; sleep 0.25; grep -q '[*]' {file} && exit 1; cat {file}";
    lab.diff(&[GOOD, target], "--count 500 --size 1..9 --jobs 1").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "0 * 0")]);
    assert!(runs(&lab) < 45, "{}", runs(&lab));
}

#[test]
fn a_slow_target_is_spared_what_it_always_rejects() {
    let lab = Lab::new();
    let target = format!("echo >> runs; sleep 0.25; {}", faulty(r"*\**) exit 1"));
    lab.diff(&[&target], "--count 300 --size 1..9 --jobs 1").expect(0, "more were skipped");
    assert!(runs(&lab) < 30, "{}", runs(&lab));
}

#[test]
fn targets_that_print_one_word_make_no_two_faults_alike() {
    let lab = Lab::new();
    let wrong = faulty("rare|*'* 3'|*'* 7') echo wrong;; *) echo fine");
    lab.diff(&[&faulty("*) echo fine"), &wrong], "--count 2000 --size 1..3 --weight rare=0.02")
        .expect(1, "");
    lab.assert_found(&[(Kind::Output, "rare"), (Kind::Output, "0 * 3"), (Kind::Output, "0 * 7")]);
}

#[test]
fn each_next_group_is_the_least_like_those_above_it() {
    let lab = Lab::with("[operators]\nf = 1\ng = 1\nh = 1\nk = 1\nlonger = 1\nx = 0");
    let target = faulty("*'f(g('*|*'h(f('*|*'longer(k('*) echo wrong");
    let table = lab.diff(&[GOOD, &target], "--count 300 --size 1..5").expect(1, "groups: 3").stdout;
    // By size alone, the two with `f` would be neighbours.
    assert!(table.lines().nth(2).unwrap().contains("longer(k(x))"), "{table}");
}

#[test]
fn an_operator_that_will_do_in_place_of_another_is_the_same_fault() {
    let grammar = "[operators]\nf = 1\ng = 1\nh = 1\nk = 1\nl = 1\nm = 1\nx = 0";
    for (arms, groups) in [
        ("*'f(g('*|*'f(h('*", "groups: 1"),
        // `f(h(x))` is right, and so is `g(f(x))`.
        ("*'f(g('*|*'h(f('*", "groups: 2"),
        // Nothing but the operand is shared.
        ("*'f('*|*'g('*", "groups: 2"),
    ] {
        let target = faulty(&format!("{arms}) echo wrong"));
        Lab::with(grammar).diff(&[GOOD, &target], "--count 500 --size 1..4").expect(1, groups);
    }
}

#[test]
fn two_leaves_of_one_operator_are_one_fault_only_if_one_will_do_for_the_other() {
    let grammar = "[operators]\nf = 2\nx = { values = ['a', 'b', 'c', 'd', 'e', 'g', 'h'] }";
    for (arms, groups) in [("*'f(g,'*|*'f(h,'*", "groups: 1"), ("*'f(g,'*|*' h)'*", "groups: 2")] {
        let target = faulty(&format!("{arms}) echo wrong"));
        Lab::with(grammar).diff(&[GOOD, &target], "--count 500 --size 1..3").expect(1, groups);
    }
}

#[test]
fn a_third_operator_in_place_of_a_leaf_is_the_same_fault() {
    // The second known fault has only one operator, which is too little to share.
    for (known, status) in [("'f(f(y))'", 0), ("*'f(y)'*", 1)] {
        let lab = Lab::with("[operators]\nf = 1\ng = 1\nh = 1\nx = 0\ny = 0\nz = 0");
        let target = faulty(&format!("{known}|'f(f(g(x)))') echo wrong"));
        lab.diff(&[GOOD, &target], "--count 300 --size 2..3").expect(1, "groups: 1");
        lab.diff(&[GOOD, &target], "--count 1000 --size 4 --known findings --findings new")
            .expect(status, "");
    }
}

#[test]
fn an_operand_is_only_a_value_even_if_the_wrong_answer_is_garbage() {
    let lab = Lab::with(
        "program.each = 'echo $(({expr}))'
        [operators]
        '+' = { arity = 2, precedence = 1 }
        '-' = { arity = 2, precedence = 1 }
        '*' = { arity = 2, precedence = 2 }
        '/' = { arity = 2, precedence = 2 }
        n = { range = [1, 9] }",
    );
    // No leaf is 0, so each divisor is computed. One target then prints the length of the line.
    let shell = |value| {
        format!("while read -r line; do (eval \"$line\") 2>/dev/null || echo {value}; done")
    };
    lab.diff(&[&shell("none"), &shell("${#line}")], "--count 1000 --size 1..7")
        .expect(1, "groups: 1");
}

#[test]
fn a_wrong_value_is_not_told_again_as_the_rounding_of_a_large_one() {
    let lab = Lab::with("[operators]\nlarge = 1\nrare = 0\nx = 0");
    let large = "large*) echo 1.0e16";
    let right = faulty(large);
    let wrong = faulty(&format!("rare) echo 0;; *rare*) echo 1.0000000000000002e16;; {large}"));
    lab.diff(&[&right, &wrong], "--count 20 --size 2").expect(1, "");
    lab.assert_found(&[(Kind::Output, "rare")]);
}
