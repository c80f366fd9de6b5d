//! `--skip`, `--known`, `--name`, `--json` and `recheck`.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, Outcome, entries, faulty};

#[test]
fn a_target_may_abstain_by_its_line_or_its_stderr() {
    for abstention in ["echo unknown", "echo NotImplementedError >&2; exit 1"] {
        let (lab, target) =
            (Lab::new(), faulty(&format!("*rare*) echo wrong;; *%*) {abstention}")));
        let texts = lab.generate("--seed 1 -n 300");
        let count = texts.lines().filter(|it| it.contains('%') && !it.contains("rare")).count();
        lab.diff(&[GOOD, &target], "--count 300 --skip ^unknown$ --skip NotImpl").expect(
            1,
            &format!(
                "{} compared, 0 rejected by all\n{count} had a target that gave no",
                300 - count
            ),
        );
        lab.assert_found(&[(Kind::Output, "rare")]);
    }
}

#[test]
fn common_abstentions_are_warned_of() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty(r"*\**) echo unknown")], "--count 300 --skip unknown")
        .expect(0, "warning: a target gave no opinion on");
    lab.diff(&[GOOD, GOOD], "--count 300 --skip .").expect(2, "NOTHING WAS COMPARED");
}

#[test]
fn known_findings_are_counted_and_hide_no_other() {
    for fault in ["echo wrong", "exit 1", "kill -SEGV $$", "echo $$"] {
        let (lab, target) = (Lab::new(), faulty(&format!("*%*) {fault}")));
        lab.diff(&[GOOD, &target], "--count 300 --findings old").expect(1, "");
        lab.diff(&[GOOD, &target], "--count 300 --seed 2 --known old").expect(0, "no ");
        lab.assert_found(&[]);

        let worse = faulty(&format!("*%*|*rare*) {fault}"));
        let outcome = lab.diff(&[&worse, GOOD], "--count 300 --known old");
        // Whatever makes one target unsteady is one group.
        if fault != "echo $$" {
            outcome.expect(1, "");
            assert_eq!(Vec::from_iter(lab.findings().iter().map(|it| it.expression())), ["rare"]);
        }
    }
}

#[test]
fn a_known_finding_excuses_only_its_own_kind_and_reproducer() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*%*) echo wrong")], "--count 300 --findings old").expect(1, "");
    lab.diff(&[GOOD, &faulty("*%*) kill -SEGV $$")], "--count 300 --known old").expect(1, "");
    // It is fixed, but for one divisor.
    lab.diff(&[GOOD, &faulty("*'% 7'*) echo wrong")], "--count 2000 --known old").expect(1, "");
    let findings = lab.findings();
    let has = |kind, text| findings.iter().any(|it| (it.kind(), it.expression()) == (kind, text));
    assert!(has(Kind::Crash, "0 % 0") && has(Kind::Output, "0 % 7"), "{findings:?}");
    lab.diff(&[GOOD], "--count 9 --known missing").expect(0, "--known missing does not exist");
    lab.diff(&[GOOD], "--known grammar.toml").expect(2, "cannot read the findings in grammar.toml");
}

#[test]
fn names_head_the_columns_and_json_has_the_summary() {
    let (lab, target) = (Lab::new(), faulty("*%*) echo wrong"));
    let table = lab.diff(&[GOOD, &target], "--count 300 --name old --name new").stdout;
    let heading: Vec<&str> = table.lines().next().unwrap().split_whitespace().collect();
    assert_eq!(heading, ["kind", "seen", "expression", "old", "new", "finding"]);
    lab.diff(&[GOOD], "--name a --name b").expect(2, "no target left for --name b");

    let outcome =
        lab.diff(&[GOOD, &target], "--count 300 --name old --json").expect(1, "s on suspects");
    let json: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let wrong = lab.generate("--seed 1 -n 300").lines().filter(|it| it.contains('%')).count();
    assert!(
        json["status"] == 1 && json["compared"] == 300 && json["groups"][0]["seen"] == wrong,
        "{json}"
    );
    assert!(json["targets"][0]["name"] == "old" && json["targets"][1]["name"] == *target);
    let finding = &json["groups"][0]["findings"][0];
    assert!(finding["pattern"] == "_ % _" && lab.path(finding["path"].as_str().unwrap()).is_dir());
}

fn recheck(lab: &Lab, arguments: &[&str]) -> Outcome {
    lab.exprsmith().args(["recheck", "findings"]).args(arguments).output().unwrap().into()
}

fn verdicts(outcome: &Outcome) -> Vec<&str> {
    outcome.stdout.lines().map(|line| line[..12].trim()).collect()
}

#[test]
fn recheck_says_which_findings_a_fix_has_cured() {
    let lab = Lab::new();
    let install = |arms| fs::write(lab.path("target.sh"), faulty(arms)).unwrap();
    install("*%*) echo wrong;; *rare*) kill -SEGV $$");
    lab.diff(&[GOOD, "sh target.sh"], "--count 500").expect(1, "");
    assert_eq!(
        verdicts(&recheck(&lab, &[]).expect(1, "will run: sh target.sh")),
        ["shows", "shows"]
    );

    install("*%*) exit 1");
    assert_eq!(verdicts(&recheck(&lab, &[]).expect(1, "cured: 1,")), ["cured", "now reject"]);
    recheck(&lab, &["-t", GOOD, "-t", "cat"]).expect(0, "cured: 2,");
    recheck(&lab, &["-t", GOOD]).expect(2, "two answers");
    recheck(&lab, &["-t", GOOD, "-t", "no-such-command-here"]).expect(2, "not found");

    recheck(&lab, &["-t", "touch ran", "--dry-run"]).expect(0, "will run: touch ran");
    assert!(!lab.path("ran").exists());
    entries(&lab.path("findings")).iter().for_each(|it| fs::remove_dir_all(it).unwrap());
    recheck(&lab, &[]).expect(2, "has no findings");
}

#[test]
fn recheck_judges_as_the_run_did() {
    let lab = Lab::new();
    let (exact, near) = (faulty("*) echo 0.3"), faulty("*%*) cat answer;; *) echo 0.31"));
    fs::write(lab.path("answer"), "9\n").unwrap();
    lab.diff(&[&exact, &near], "--count 300 --tolerance 0.1").expect(1, "");
    fs::write(lab.path("answer"), "0.31\n").unwrap();
    recheck(&lab, &[]).expect(0, "cured: 1,");
}

#[test]
fn a_finding_of_the_first_release_is_rechecked() {
    let output = Lab::new().exprsmith().arg("recheck").arg(crate::reader::fixture("")).output();
    assert_eq!(verdicts(&Outcome::from(output.unwrap()).expect(1, "")), ["shows"]);
}

#[test]
fn a_users_own_expressions_are_tested_and_shrunk() {
    let lab = Lab::new();
    fs::write(lab.path("mine.txt"), "1+2\n\n(3 + 4) % (5*6)\n7\n").unwrap();
    lab.diff(&[GOOD, &faulty("*%*) echo wrong")], "--from mine.txt").expect(1, "3 compared");
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
    assert_eq!(lab.findings()[0].index(), 1);
    lab.diff(&[GOOD, GOOD], "--from mine.txt --start 2 --count 9").expect(0, "1 compared");
    lab.diff(&[GOOD, GOOD], "--from mine.txt --start 9").expect(2, "NOTHING WAS COMPARED");

    let lab = Lab::with(crate::lab::VALUED_GRAMMAR);
    fs::write(lab.path("mine.txt"), "6 / 3\n\n1 / 0\n").unwrap();
    lab.diff(&["sh"], "--from mine.txt")
        .expect(2, "mine.txt:3: this expression has no defined value");
}
