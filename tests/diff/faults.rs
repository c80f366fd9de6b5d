//! Each kind of fault, and what is no fault.

use exprsmith::diff::{Ending, Kind};

use crate::lab::{GOOD, Lab, VALUED_GRAMMAR, faulty};

#[test]
fn a_target_agrees_with_itself() {
    let lab = Lab::new();
    let outcome = lab.diff(&[GOOD, "cat"], "--count 1e5").expect(0, "100000 compared");
    assert_eq!(outcome.stdout, "");
    lab.assert_found(&[]);
}

#[test]
fn different_output_is_shrunk_and_tabled() {
    let lab = Lab::new();
    let outcome = lab.diff(&[GOOD, &faulty("*%*) echo wrong")], "--count 500").expect(1, "found");
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
    let finding = &lab.findings()[0];
    let outputs: Vec<&str> = finding.results().iter().map(|it| it.stdout()).collect();
    assert_eq!(outputs, ["0 % 0\n", "wrong\n"]);
    let row = outcome.stdout.lines().nth(1).unwrap();
    assert!(row.starts_with("output") && row.contains("0 % 0  wrong"), "{row}");
}

#[test]
fn seed_and_index_name_the_original() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*rare*) echo")], "--seed 7 --start 1e9 --count 500").expect(1, "");
    let finding = &lab.findings()[0];
    assert!(finding.seed() == 7 && finding.index() >= 1_000_000_000);
    assert!(lab.generate(&format!("--seed 7 -n 1 --start {}", finding.index())).contains("rare"));
}

#[test]
fn a_rejection_keeps_its_status_and_stderr() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*%*) echo no >&2; exit 3")], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "0 % 0")]);
    let result = lab.findings()[0].results()[1].clone();
    assert_eq!((result.ending(), result.stderr()), (Ending::Exit(3), "no\n"));
}

#[test]
fn what_all_reject_is_only_counted() {
    let lab = Lab::new();
    let rejected = lab.generate("--seed 1 -n 500").lines().filter(|it| it.contains('%')).count();
    assert!(rejected > 0);
    let summary = format!("{} compared, {rejected} rejected by all", 500 - rejected);
    lab.diff(&[&faulty("*%*) exit 1"), &faulty("*%*) :")], "--count 500").expect(0, &summary);
}

#[test]
fn one_target_is_searched_for_crashes() {
    // The second crashes in a child, so that only its shell's status tells.
    for crash in ["kill -SEGV $$", "sh -c 'kill -SEGV $$'; exit"] {
        let (lab, target) = (Lab::new(), faulty(&format!("*rare*) {crash};; *%*) exit 1")));
        lab.diff(&[&target], "--count 500").expect(1, "");
        lab.assert_found(&[(Kind::Crash, "rare")]);
        assert_eq!(lab.findings()[0].results()[0].ending(), Ending::Signal(11));
    }
}

#[test]
fn a_lone_target_need_not_print() {
    let lab = Lab::new();
    let compiler = "case $(cat) in *rare*) kill -ABRT $$;; esac";
    lab.diff(&[compiler], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Crash, "rare")]);
}

#[test]
fn shrinking_keeps_the_kind_and_the_targets() {
    let lab = Lab::new();
    let second = faulty("*%*%*) kill -SEGV $$;; *%*) echo wrong");
    let third = faulty("*rare*) echo wrong");
    lab.diff(&[GOOD, &second, &third], "--count 2000").expect(1, "");
    let findings = lab.findings();
    let has = |kind, size| findings.iter().any(|it| (it.kind(), it.size()) == (kind, size));
    assert!(has(Kind::Crash, 5) && has(Kind::Output, 3) && has(Kind::Output, 1), "{findings:?}");
}

#[test]
fn random_answers_are_flaky() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*%*) echo $$")], "--count 300").expect(1, "");
    lab.assert_found(&[(Kind::Flaky, "0 % 0")]);
    let finding = &lab.findings()[0];
    assert_ne!(finding.results()[1].stdout(), finding.rerun()[1].stdout());
}

#[test]
fn a_fault_that_comes_and_goes_is_flaky() {
    let lab = Lab::new();
    let counting = format!(
        "echo >> runs; n=$(wc -l < runs); {}",
        faulty("*%*) [ $((n % 3)) = 0 ] && echo \"$e\" || echo wrong")
    );
    lab.diff(&[GOOD, &counting], "--count 300 --batch 100 --jobs 1").expect(1, "");
    assert!(lab.findings().iter().all(|finding| finding.kind() == Kind::Flaky));
}

#[test]
fn a_fault_that_happens_once_is_flaky() {
    for fault in ["echo wrong", "kill -SEGV $$"] {
        let lab = Lab::new();
        let once = format!("*%*) if mkdir spent 2>/dev/null; then {fault}; else echo \"$e\"; fi");
        lab.diff(&[GOOD, &faulty(&once)], "--count 500").expect(1, "");
        let findings = lab.findings();
        assert_eq!(findings.iter().map(|it| it.kind()).collect::<Vec<_>>(), [Kind::Flaky]);
        assert!(findings[0].expression().contains('%') && !findings[0].is_shrunk());
    }
}

#[test]
fn bytes_that_are_not_utf8_are_compared_and_kept() {
    let lab = Lab::new();
    let target = |byte| faulty(&format!(r"*rare*) printf '\{byte}\n';; *) printf '\375\n'"));
    lab.diff(&[&target(376), &target(377)], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Output, "rare")]);
    assert_eq!(lab.findings()[0].results()[1].stdout(), "\\xff\n");
}

#[test]
fn tolerance_compares_numbers() {
    let (exact, near) = (faulty("*) echo 0.3"), faulty("*%*) echo 0.4;; *) echo 3.0000001e-1"));
    let lab = Lab::new();
    lab.diff(&[&exact, &near], "--count 300 --tolerance 1e-6").expect(1, "");
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
    lab.diff(&[&exact, &near], "--count 300 --tolerance 0.2").expect(0, "no findings");
    lab.diff(&[&exact, &near], "--tolerance -1").expect(2, "0 or more");
}

#[test]
fn the_known_value_is_a_voice() {
    let lab = Lab::with(VALUED_GRAMMAR);
    lab.diff(&["sh {file}"], "--count 2000").expect(0, "2000 compared");
    lab.diff(&["tr / % | sh"], "--count 200 --size 1..3").expect(1, "");
    // `0 / 0` is simpler, and undefined.
    assert!(
        lab.findings().iter().any(|it| (it.expression(), it.expected()) == ("1 / 1", Some("1")))
    );
    lab.diff(&["tr / % | sh"], "--count 200 --defined=no").expect(0, "no findings");
}

#[test]
fn rejecting_a_defined_expression_is_a_fault() {
    let lab = Lab::with(VALUED_GRAMMAR);
    lab.diff(&["tr / @ | sh"], "--count 20").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "0 / 1")]);
}

#[test]
fn a_broken_command_is_a_usage_error() {
    let lab = Lab::new();
    for (target, message) in [
        ("no-such-command-here {file}", "not found"),
        ("echo 'bad flag' >&2; exit 1", "stderr: bad flag"),
        ("echo banner; cat", "prints 2 lines, not one"),
        ("true", "prints 0 lines, not one"),
    ] {
        let outcome = lab.diff(&[GOOD, target], "").expect(2, message);
        assert!(outcome.stderr.contains(target) && !lab.path("findings").exists());
    }
}

#[test]
fn a_run_that_compares_nothing_fails_and_nearly_nothing_warns() {
    let picky = faulty("*' '*) echo 'too hard' >&2; exit 1");
    let outcome = Lab::new().diff(&[&picky, &picky], "--count 30 --size 9");
    outcome.expect(2, "warning: NOTHING WAS COMPARED").expect(2, "stderr: too hard");
    let outcome = Lab::new().diff(&[&picky, &picky], "--count 60");
    outcome.expect(0, "NEARLY NOTHING WAS COMPARED").expect(0, "stderr: too hard");
    Lab::new().diff(&[GOOD, GOOD], "--count 0").expect(2, "NOTHING WAS COMPARED");
}

#[test]
fn those_that_answer_are_compared_when_another_rejects() {
    let lab = Lab::new();
    let (wrong, picky) = (faulty("*'7 * 3'*) echo wrong"), faulty(r"*\**) exit 1"));
    lab.diff(&[GOOD, &wrong, &picky], "--count 2000").expect(1, "2000 compared");
    let findings = lab.findings();
    let has = |kind, text| findings.iter().any(|it| (it.kind(), it.expression()) == (kind, text));
    assert!(has(Kind::Output, "7 * 3") && has(Kind::Reject, "0 * 0"), "{findings:?}");
}

#[test]
fn crlf_is_a_line_break() {
    let windows = r#"while read -r e; do printf '%s\r\n' "$e"; done"#;
    Lab::new().diff(&[GOOD, windows], "--count 300").expect(0, "300 compared");
}

#[test]
fn a_tolerance_for_floats_leaves_integers_exact() {
    let exact = faulty("*) echo 1000000000000");
    let near = faulty("*%*) echo 1000000000001;; *) echo 1000000000000.5");
    let lab = Lab::new();
    lab.diff(&[&exact, &near], "--count 300 --tolerance 1e-9").expect(0, "no findings");
    lab.diff(&[&exact, &near], "--count 300 --tolerance floats:1e-9").expect(1, "");
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
}

#[test]
fn long_answers_are_cut_round_their_difference() {
    let answer = |digit| format!("echo {0}{digit}{0}", "a".repeat(60));
    let (right, wrong) = (
        faulty(&format!("*) {}", answer(1))),
        faulty(&format!("*%*) {};; *) {}", answer(2), answer(1))),
    );
    let table = Lab::new().diff(&[&right, &wrong], "--count 300").expect(1, "").stdout;
    assert!(table.contains("...aaaaaaaa1aaa") && table.contains("...aaaaaaaa2aaa"), "{table}");
}
