//! Faults that are easy to lose, and mishaps that are easy to take for faults.

use std::fs;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exprsmith::diff::{Kind, Target};

use crate::lab::{GOOD, Lab, Outcome, entries, faulty};

/// The statuses of each `replay.sh`.
fn replays(lab: &Lab) -> Vec<i32> {
    let replay = |folder: &std::path::PathBuf| {
        lab.command("sh").arg(folder.join("replay.sh")).output().unwrap().status.code().unwrap()
    };
    entries(&lab.path("findings")).iter().map(replay).collect()
}

fn recheck(lab: &Lab, targets: &[&str]) -> Outcome {
    let targets = targets.iter().flat_map(|target| ["-t", target]);
    lab.exprsmith().args(["recheck", "findings"]).args(targets).output().unwrap().into()
}

/// Does `fault` for every third expression with `rare` that it meets, over all its processes.
fn at_times(fault: &str) -> String {
    faulty(&format!(
        "*rare*) echo >> hits; if [ $(($(wc -l < hits) % 3)) = 1 ]; then {fault}; else echo \"$e\"; fi"
    ))
}

#[test]
fn an_extra_line_costs_few_processes_and_hides_no_other_fault() {
    let lab = Lab::new();
    let target = format!("echo >> runs; {}", faulty("*%*) echo note; echo \"$e\";; *rare*) echo"));
    lab.diff(&[GOOD, &target], "--count 10000 --jobs 1").expect(1, "groups: 2");
    lab.assert_found(&[(Kind::Output, "0 % 0"), (Kind::Output, "rare")]);
    let hits = lab.generate("--seed 1 -n 10000").lines().filter(|it| it.contains('%')).count();
    let runs = fs::read(lab.path("runs")).unwrap().len();
    assert!(runs < hits, "{runs} processes for {hits} extra lines");
    assert_eq!(replays(&lab), [1, 1]);
    lab.diff(&[GOOD, &target], "--count 1000 --seed 2 --known findings").expect(0, "no new");
}

#[test]
fn a_known_flaky_answer_excuses_no_flaky_crash() {
    let (lab, flags) = (Lab::new(), "--count 1000 --jobs 1");
    fs::write(lab.path("target.sh"), at_times("echo wrong")).unwrap();
    lab.diff(&[GOOD, "sh target.sh"], &format!("{flags} --findings old")).expect(1, "flaky");
    lab.diff(&[GOOD, "sh target.sh"], &format!("{flags} --known old")).expect(0, "");
    fs::write(lab.path("target.sh"), at_times("kill -SEGV $$")).unwrap();
    lab.diff(&[GOOD, "sh target.sh"], &format!("{flags} --known old")).expect(1, "flaky");
}

#[test]
fn a_crash_or_hang_that_comes_and_goes_is_narrowed_to_one_expression() {
    for (fault, timeout) in [("kill -SEGV $$", 300), ("sleep 600", 2)] {
        let lab = Lab::new();
        fs::write(lab.path("own.txt"), ["1\n".repeat(5), "2\n".repeat(2)].join("rare + 7\n"))
            .unwrap();
        // Its lines come only at its end, and so do not point at the cause.
        let target = format!("lines=$({}) && echo \"$lines\"", at_times(fault));
        lab.diff(&[GOOD, &target], &format!("--from own.txt --jobs 1 --timeout {timeout}"))
            .expect(1, "");
        lab.assert_found(&[(Kind::Flaky, "rare + 7")]);
        assert!(!lab.findings()[0].is_shrunk());
    }
}

#[test]
fn an_outage_is_waited_for_and_is_no_finding() {
    let lab = Lab::new();
    let target = format!(
        "echo >> runs; case $(wc -l < runs) in *[3-9]) [ -e mended ] || \
         {{ echo 'No space left' >&2; exit 1; }};; *10) touch mended;; esac; {}",
        faulty("*rare*) exit 1")
    );
    let outcome = lab.diff(&[GOOD, &target], "--count 2000 --batch 50 --jobs 1 --json");
    let outcome = outcome.expect(1, "the run waited").expect(1, "stderr: No space left");
    lab.assert_found(&[(Kind::Reject, "rare")]);
    let summary: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(summary["outage"], *target);
}

#[test]
fn a_program_that_causes_an_outage_is_a_finding() {
    let lab = Lab::new();
    fs::write(lab.path("own.txt"), "1\n2 + rare\n3\n").unwrap();
    let server = faulty("*rare*) touch recovering; echo 'connection lost' >&2; exit 2");
    let target = format!("rm recovering 2>/dev/null && exit 1; {server}");
    lab.diff(&[GOOD, &target], "--from own.txt --jobs 1 --time 600").expect(1, "the run waited");
    lab.assert_found(&[(Kind::Reject, "rare")]);
}

#[test]
fn a_flaky_finding_keeps_the_index_that_its_lines_have() {
    let program = "program = { each = 'e{index} {expr}', expect = 'e{index} {value}' }";
    let lab = Lab::with(&format!(
        "defined = true\nsorts.int = 'i32'\n{program}\noperators.n = {{ range = [0, 9] }}"
    ));
    let once = "'e17 '*) if mkdir spent 2>/dev/null; then echo wrong; else echo \"$e\"; fi";
    lab.diff(&[&faulty(once)], "--count 30 --size 1").expect(1, "flaky");
    let (finding, folder) = (&lab.findings()[0], &entries(&lab.path("findings"))[0]);
    let line = format!("e17 {}", finding.expression());
    assert_eq!(fs::read_to_string(folder.join("program.txt")).unwrap().trim_end(), line);
    assert_eq!(
        (finding.expected(), finding.rerun()[0].stdout().trim_end()),
        (Some(&*line), &*line)
    );
    recheck(&lab, &[GOOD]).expect(0, "cured: 1,");
}

#[test]
fn a_suspect_that_is_left_at_the_end_is_saved_with_what_it_needs() {
    let lab = Lab::new();
    fs::write(lab.path("own.txt"), "1\nrare\n2\n3 % 4\n5\n").unwrap();
    let stateful = faulty(
        "*rare*) armed=1; echo \"$e\";; *%*) if [ $armed ]; then echo wrong; else echo \"$e\"; fi",
    );
    // It ends the run at the first candidates, which come after the trial and the batch.
    let target = format!(
        "echo >> runs; [ $(wc -l < runs) = 3 ] && kill -INT $PPID && sleep 600; {stateful}"
    );
    lab.diff(&[GOOD, &target], "--from own.txt --jobs 1").expect(1, "");
    lab.assert_found(&[(Kind::Output, "rare\n3 % 4")]);
    assert!(!lab.findings()[0].is_shrunk() && replays(&lab) == [1]);
}

#[test]
fn a_crash_is_not_cured_by_a_command_that_rejects_everything() {
    let lab = Lab::new();
    lab.diff(&[&faulty("*%*) kill -SEGV $$")], "--count 500").expect(1, "");
    recheck(&lab, &["sh nope.sh; exit 2"]).expect(2, "unclear: 1");
    recheck(&lab, &[&faulty("*%*) exit 2")]).expect(0, "cured: 1,");
}

#[test]
fn a_crash_that_leaves_the_status_0_is_found_and_replays() {
    let report = "echo 'vm.c:7:2: runtime error: signed integer overflow' >&2; echo \"$e\"";
    for (fault, target) in [(report, "sh target.sh"), ("kill -SEGV $$", "sh target.sh | cat")] {
        let lab = Lab::new();
        fs::write(lab.path("target.sh"), faulty(&format!("*%*) {fault}"))).unwrap();
        lab.diff(&[GOOD, target], "--count 500").expect(1, "");
        lab.assert_found(&[(Kind::Crash, "0 % 0")]);
        lab.diff(&[GOOD, target], "--count 500 --seed 2 --known findings").expect(0, "no new");
        assert_eq!((replays(&lab), recheck(&lab, &[]).status), (vec![1], 1));
        fs::write(lab.path("target.sh"), "cat").unwrap();
        assert_eq!((replays(&lab), recheck(&lab, &[]).status), (vec![0], 0));
    }
}

#[test]
fn a_target_with_a_report_for_any_program_is_judged_by_its_output() {
    let lab = Lab::new();
    let target = "echo 'init.c:1:1: runtime error: null pointer' >&2; sh target.sh";
    fs::write(lab.path("target.sh"), faulty("*%*) echo wrong")).unwrap();
    lab.diff(&[GOOD, target], "--count 500").expect(1, "500 compared");
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
    fs::write(lab.path("target.sh"), "cat").unwrap();
    recheck(&lab, &[]).expect(0, "cured: 1,");
}

#[test]
fn a_folder_of_findings_that_is_removed_is_made_again() {
    let lab = Lab::new();
    let target = faulty("*%*) mkdir spent 2>/dev/null && rmdir findings; echo wrong");
    assert!(lab.diff(&[GOOD, &target], "--count 500").expect(1, "").stdout.contains("0 % 0"));
    lab.assert_found(&[(Kind::Output, "0 % 0")]);
}

#[test]
fn a_replay_compares_answers_as_the_run_did() {
    let pairs = [
        (r"1\n", r"1\r\n"),
        (r"1\n", "1"),
        (r"1\n", r"\0001\n"),
        (r"12\n", r"1\r2\n"),
        (r"1\n", r"1\n\n"),
        (r"1.0\n", r"1\n"),
        (r"[0.3, 1e21]\n", r"[0.30000001, 1E+21]\n"),
        (r"[0.3, 2]\n", r"[0.3; 2]\n"),
        (r"0.3\n", r"0.31\n"),
        (r"inf nan\n", r"Infinity NaN\n"),
        (r"inf\n", r"1e308\n"),
        (r"f32 1\n", r"f64 1\n"),
        (r"1000000000000\n", r"1000000000001\n"),
        (r"9223372036854775807\n", r"9223372036854775806\n"),
    ];
    for flags in ["", "--tolerance 0", "--tolerance 1e-6", "--tolerance floats:1e-6"] {
        let lab = Lab::new();
        let answer = |pair: (&str, &str)| {
            fs::write(lab.path("left"), pair.0).unwrap();
            fs::write(lab.path("right"), pair.1).unwrap();
        };
        let targets =
            ["left", "right"].map(|it| faulty(&format!("*rare*) printf -- \"$(cat {it})\"")));
        answer((r"a\n", r"b\n"));
        lab.diff(&[&targets[0], &targets[1]], &format!("--count 500 {flags}")).expect(1, "");
        let mut statuses = Vec::new();
        for pair in pairs {
            answer(pair);
            statuses.push(recheck(&lab, &[]).status);
            assert_eq!(replays(&lab), statuses[statuses.len() - 1..], "{pair:?} {flags}");
        }
        assert!(statuses.contains(&0) && statuses.contains(&1));
    }
}

#[test]
fn a_shell_that_cannot_be_started_is_named() {
    let too_long = Target::new(":".repeat(4 << 20));
    let error = too_long.run("", "txt", Duration::MAX, &AtomicBool::new(false)).unwrap_err();
    assert!(error.to_string().starts_with("cannot run the targets: /bin/sh: "), "{error}");
}
