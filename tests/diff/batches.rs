//! Batches that go wrong as a whole.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, GRAMMAR, Lab, faulty};

#[test]
fn a_clean_batch_takes_one_process() {
    let lab = Lab::new();
    lab.diff(&[GOOD, "echo >> runs; cat"], "--count 2000 --batch 250").expect(0, "");
    let trial = 1;
    assert_eq!(fs::read_to_string(lab.path("runs")).unwrap().len(), trial + 8);
}

#[test]
fn a_batch_that_does_not_compile_is_narrowed() {
    let lab = Lab::new();
    let compiler = "case $(cat {file}) in *%*) exit 1;; esac; cat {file}";
    lab.diff(&[GOOD, compiler], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "0 % 0")]);
}

#[test]
fn skipped_and_extra_lines_blame_no_neighbour() {
    // In small batches, one of each often adds up to the right number of lines.
    for flags in ["--count 500", "--count 300 --batch 6 --weight rare=0.02 --weight %=0.05"] {
        let lab = Lab::new();
        let sloppy = faulty("*rare*) :;; *%*) echo \"$e\"; echo extra");
        lab.diff(&[GOOD, &sloppy], flags).expect(1, "");
        lab.assert_found(&[(Kind::Reject, "rare"), (Kind::Output, "0 % 0")]);
    }
}

#[test]
fn lines_before_a_crash_are_not_trusted() {
    let lab = Lab::new();
    let sloppy = faulty("*rare*) kill -SEGV $$;; *%*) :");
    lab.diff(&[GOOD, &sloppy], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Crash, "rare"), (Kind::Reject, "0 % 0")]);
}

#[test]
fn an_index_in_the_output_survives_narrowing() {
    let lab = Lab::with(&format!("program.each = '{{index}} {{expr}}'\n{GRAMMAR}"));
    lab.diff(&[GOOD, &faulty("*rare*) exit 1")], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "rare")]);
}

#[test]
fn a_fault_of_two_expressions_is_kept_as_a_program() {
    for (fault, kind) in [("echo wrong", Kind::Output), ("kill -SEGV $$", Kind::Crash)] {
        let lab = Lab::new();
        let stateful = faulty(&format!(
            "*rare*) armed=1; echo \"$e\";; *%*) if [ $armed ]; then {fault}; else echo \"$e\"; fi"
        ));
        let table = lab.diff(&[GOOD, &stateful], "--count 200 --size 15").expect(1, "").stdout;
        lab.assert_found(&[(kind, "rare\n0 % 0")]);
        if kind == Kind::Output {
            assert_eq!(lab.findings()[0].differs(), Some(1));
            assert!(table.contains("0 % 0 (with 1 more)  0 % 0  wrong"), "{table}");
        }
    }
}

#[test]
fn a_limit_on_program_size_is_one_finding() {
    let lab = Lab::new();
    lab.diff(&[GOOD, "head -n 20"], "--count 32").expect(1, "");
    let findings = lab.findings();
    let lengths: Vec<usize> = findings.iter().map(|it| it.expression().lines().count()).collect();
    assert_eq!(lengths, [21]);
    assert_eq!(
        (findings[0].differs(), findings[0].expression().lines().last()),
        (Some(20), Some("0"))
    );
}

#[test]
fn a_crash_that_needs_many_expressions_is_not_called_shrunk() {
    let lab = Lab::new();
    let limited = "[ $(wc -l < {file}) -le 20 ] || kill -SEGV $$; cat {file}";
    lab.diff(&[GOOD, limited], "--count 32").expect(1, "");
    let findings = lab.findings();
    let shapes = findings.iter().map(|it| (it.kind(), it.texts().count(), it.is_shrunk()));
    assert_eq!(Vec::from_iter(shapes), [(Kind::Crash, 21, false)]);
}

#[test]
fn a_limit_that_all_targets_share_is_no_finding() {
    let limited = "[ $(wc -l < {file}) -le 20 ] && cat {file}";
    Lab::new().diff(&[limited, limited], "--count 32").expect(0, "32 compared");
}

#[test]
fn batches_grow_for_a_slow_start_and_a_limit_met_so_is_no_finding() {
    let lab = Lab::new();
    let slow = "sleep 0.1; wc -l < {file} >> lines; [ $(wc -l < {file}) -le 3000 ] && cat {file}";
    lab.diff(&[GOOD, slow], "--count 10000 --jobs 1").expect(0, "10000 compared");
    let lines = fs::read_to_string(lab.path("lines")).unwrap();
    assert!(lines.lines().any(|count| count.trim().parse::<usize>().unwrap() > 3000), "{lines}");
}

#[test]
fn a_message_on_stdout_is_not_taken_for_an_answer() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*%*) echo oops; exit 4")], "--count 500").expect(1, "");
    lab.assert_found(&[(Kind::Reject, "0 % 0")]);
    assert_eq!(lab.findings()[0].pattern(), Some("_ % _"));
}

#[test]
fn batches_of_costly_expressions_do_not_grow_past_the_time_out() {
    let lab = Lab::new();
    let slow = format!("{}; echo >> ended", faulty("???*) sleep 0.5; echo 1;; *) echo 1"));
    let target = format!("echo >> started; {slow}");
    lab.diff(&[&target], "--count 8 --size 20001 --timeout 3 --jobs 1").expect(0, "8 compared");
    assert_eq!(fs::read(lab.path("started")).unwrap(), fs::read(lab.path("ended")).unwrap());
}

#[test]
fn a_target_that_is_slow_for_each_expression_is_not_taken_to_hang() {
    let lab = Lab::new();
    let slow = format!("echo >> runs; {}", faulty("*) sleep 0.02; echo \"$e\""));
    lab.diff(&[GOOD, &slow], "--count 200 --timeout 2 --jobs 1").expect(0, "200 compared");
    let runs = fs::read(lab.path("runs")).unwrap().len();
    assert!(runs <= 40, "{runs} processes");
}

#[test]
fn the_default_time_out_allows_for_a_slow_start() {
    let lab = Lab::with("operators = { x = 0 }");
    let targets = ["-t", GOOD, "-t", "sleep 0.6; sed s/x/y/ {file}"];
    let mut diff = lab.exprsmith();
    diff.args(["diff", "grammar.toml", "--count", "1"]).args(targets).output().unwrap();
    let finding = serde_json::to_value(&lab.findings()[0]).unwrap();
    assert!(finding["criteria"]["timeout"].as_f64() >= Some(6.0), "{finding}");
}
