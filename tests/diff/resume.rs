//! Hunts that are killed and resumed, and shards that share a folder.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Child;

use exprsmith::diff::{Group, Record};
use serde_json::Value;

use crate::lab::{GOOD, GRAMMAR, Lab, Outcome, entries, faulty, wait_until};

/// No two indices have the same text, and none is the trivial `0`.
const NUMBERS: &str = "size = 1\noperators.n = { range = [0, 999999999999999999], boundaries = 0 }";

/// It logs what it answers, and hangs once the log has as many lines as `limit` says.
const LOGGING: &str =
    "touch log; [ $(wc -l < log) -lt $(cat limit) ] || { touch hanging; sleep 600; }
    grep -vx 0 {file} >> log; cat {file}";

fn run(lab: &Lab, arguments: &[&str]) -> Outcome {
    lab.exprsmith().args(arguments).output().unwrap().into()
}

fn tested(lab: &Lab) -> u64 {
    Record::all(lab.path("findings")).unwrap().iter().map(|it| it.tally().tested).sum()
}

fn kill(lab: &Lab, mut hunt: Child) {
    hunt.kill().unwrap();
    hunt.wait().unwrap();
    wait_until("its scratch folders are gone", || entries(&lab.scratch()).is_empty());
}

/// For each group, its count and its expressions.
fn groups(lab: &Lab) -> Vec<(u64, Vec<String>)> {
    let texts = |group: &Group| {
        group.findings().iter().map(|it| it.finding().expression().to_owned()).collect()
    };
    let mut all = Vec::from_iter(
        Group::all(lab.path("findings")).unwrap().iter().map(|it| (it.count(), texts(it))),
    );
    all.sort_by_key(|(_, texts): &(u64, Vec<String>)| texts.clone());
    all
}

fn two_faults() -> String {
    faulty("*%*) echo wrong;; *rare*) echo other")
}

#[test]
fn a_hunt_that_is_killed_three_times_tests_each_index_once() {
    let lab = Lab::with(NUMBERS);
    let hunt = || {
        let mut command = lab.exprsmith();
        command.args(
            "diff grammar.toml --count 1000 --batch 30 -j1 --timeout 5m --resume -t".split(' '),
        );
        command.arg(LOGGING);
        command
    };
    let log = || fs::read_to_string(lab.path("log")).unwrap();
    for limit in [100, 450, 700] {
        fs::write(lab.path("limit"), limit.to_string()).unwrap();
        let child = hunt().spawn().unwrap();
        wait_until("the target hangs", || fs::remove_file(lab.path("hanging")).is_ok());
        wait_until("the record is up to date", || tested(&lab) == log().lines().count() as u64);
        Outcome::from(hunt().output().unwrap()).expect(2, "that run is still going");
        kill(&lab, child);
    }
    fs::write(lab.path("limit"), "9999").unwrap();
    Outcome::from(hunt().output().unwrap()).expect(0, "1000 expressions in");

    let [record] = &Record::all(lab.path("findings")).unwrap()[..] else { panic!() };
    assert_eq!(log(), lab.generate(&format!("--seed {} --count 1000", record.seed())));
}

#[test]
fn a_resumed_hunt_ends_with_the_groups_and_counts_of_an_unbroken_one() {
    let (whole, parts, target) = (Lab::new(), Lab::new(), two_faults());
    let summary = |lab: &Lab, flags: &str| -> Value {
        serde_json::from_str(&lab.diff(&[GOOD, &target], flags).expect(1, "").stdout).unwrap()
    };
    let unbroken = summary(&whole, "--count 3000 --json");
    summary(&parts, "--count 1000 --json");
    summary(&parts, "--count 2000 --resume --json");
    let resumed = summary(&parts, "--count 3000 --resume --json");
    for key in ["tested", "compared", "findings", "known"] {
        assert_eq!(resumed[key], unbroken[key], "{key}");
    }
    assert_eq!(resumed["groups"].as_array().unwrap().len(), 2);
    let texts = |lab: &Lab| Vec::from_iter(groups(lab).into_iter().map(|it| it.1));
    assert_eq!(texts(&parts), [["0 % 0"], ["rare"]]);
    let seen: u64 = groups(&parts).iter().map(|it| it.0).sum();
    assert_eq!(seen, resumed["suspects"].as_u64().unwrap());
    assert!(
        seen >= parts
            .generate("--seed 1 --count 3000")
            .lines()
            .filter(|it| it.contains(['%', 'r']))
            .count() as u64
    );
}

#[test]
fn a_suspect_that_was_not_yet_shrunk_is_taken_up_again_and_told_once() {
    // It hangs on the way down, while `slow` exists.
    let target = faulty(
        "?' % '?) [ -e slow ] && { touch hanging; sleep 600; }; echo wrong;; *%*) echo wrong",
    );
    for signal in ["KILL", "TERM"] {
        let lab = Lab::new();
        fs::write(lab.path("slow"), "").unwrap();
        let flags = "--count 100 --size 15 --jobs 1 --resume";
        let mut hunt = lab.diff_command(&[GOOD, &target], flags).spawn().unwrap();
        wait_until("the target hangs", || lab.path("hanging").exists() && tested(&lab) == 100);
        fs::remove_file(lab.path("slow")).unwrap();
        let send = format!("kill -s {signal} {}", hunt.id());
        assert!(lab.command("sh").args(["-c", &send]).status().unwrap().success());
        hunt.wait().unwrap();
        assert_eq!(lab.findings().iter().any(|it| !it.is_shrunk()), signal == "TERM");

        let outcome = Outcome::from(lab.diff_command(&[GOOD, &target], flags).output().unwrap());
        assert_eq!(outcome.expect(1, "100 expressions in").stdout.lines().count(), 2);
        assert_eq!(Vec::from_iter(groups(&lab).into_iter().map(|it| it.1)), [["0 % 0"]]);
    }
}

#[test]
fn it_refuses_another_grammar_other_targets_or_other_options() {
    let lab = Lab::new();
    lab.diff(&[GOOD, "cat"], "--count 50 --resume")
        .expect(0, "has no run with seed 1 from index 0");
    lab.diff(&[GOOD, "cat -"], "--resume").expect(2, "other targets: `cat {file}`, `cat`");
    lab.diff(&[GOOD, "cat"], "--resume --size 9").expect(2, "other options");
    fs::write(lab.path("grammar.toml"), format!("{GRAMMAR}x = 0")).unwrap();
    lab.diff(&[GOOD, "cat"], "--resume").expect(2, "another grammar");
    assert_eq!(tested(&lab), 50);

    let record = lab.path("findings/.runs/1-0-1/record.json");
    fs::write(&record, r#"{"version": 2}"#).unwrap();
    lab.diff(&[GOOD, "cat"], "--resume").expect(2, "record.json: it has format version 2");
    fs::write(&record, "{").unwrap();
    run(&lab, &["findings"]).expect(2, "cannot read findings/.runs/1-0-1/record.json");
}

#[test]
fn shards_resume_their_own_runs_and_share_one_table() {
    let (lab, target) = (Lab::new(), two_faults());
    for count in [400, 1000] {
        let flags = |start| format!("--start {start} --count {count} --jobs 1 --resume");
        let shards = [0, 1000, 2000]
            .map(|it| lab.diff_command(&[GOOD, &target], &flags(it)).spawn().unwrap());
        for shard in shards {
            Outcome::from(shard.wait_with_output().unwrap())
                .expect(1, &format!("{count} expressions in"));
        }
    }
    assert_eq!(tested(&lab), 3000);
    let table = run(&lab, &["findings"]).expect(1, "seed 1 from index 2000: 1000 tested").stdout;
    assert_eq!(table.lines().filter(|line| line.starts_with("output")).count(), 2, "{table}");

    // Other targets get a table of their own.
    lab.diff(&[GOOD, "tr '*' +"], "--count 50").expect(1, "");
    assert_eq!(run(&lab, &["findings"]).stdout.matches("kind  ").count(), 2);
    run(&lab, &["findings", "missing"]).expect(2, "cannot read missing");
}

#[test]
fn findings_of_one_fault_are_one_group_though_no_run_saw_both() {
    let lab = Lab::new();
    let target = faulty("*%\\ [37]*) echo wrong");
    for (name, text) in [("three", "1 % 3"), ("seven", "1 % 7")] {
        fs::write(lab.path(name), text).unwrap();
        lab.diff(&[GOOD, &target], &format!("--from {name}")).expect(1, "");
    }
    let findings = lab.findings().len();
    fs::remove_dir_all(lab.path("findings/.runs")).unwrap();
    assert!(findings >= 2 && matches!(&groups(&lab)[..], [(_, texts)] if texts.len() == findings));
}

#[test]
fn a_log_gets_lines_of_progress() {
    let lab = Lab::new();
    let mut hunt = lab.diff_command(&["sleep 0.1; cat"], "--time 2d --batch 9").spawn().unwrap();
    let line = BufReader::new(hunt.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    kill(&lab, hunt);
    assert!(line.starts_with("00:0") && line.contains(" tested, "), "{line}");
    lab.diff(&[GOOD], "--time 8x").expect(2, "90s, 15m, 8h, 2d");
}

#[test]
fn a_stored_record_is_resumed() {
    let lab = Lab::new();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/record/.");
    assert!(lab.command("cp").args(["-R", fixture, "."]).status().unwrap().success());
    let outcome =
        lab.diff(&["cat", "tr '*' +"], "--count 80 --resume").expect(1, "after 50 tested");
    assert!(outcome.stderr.contains("80 expressions in") && !outcome.stderr.contains("found"));
}
