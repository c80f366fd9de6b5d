//! Targets that hang, fork and flood, and runs that are interrupted.

use std::fs;
use std::sync::Arc;
use std::thread::JoinHandle;

use exprsmith::diff::{Ending, Kind};

use crate::lab::{GOOD, Lab, Outcome, entries, faulty, wait_until};

/// A named pipe, `leash`, that a target's children hold open. It ends when the last of them has.
struct Leash {
    ours: fs::File,
    reader: JoinHandle<String>,
}

/// Starts a child that holds the leash and would outlive the test.
const FORK: &str = "exec 7>leash; echo forked >&7; sleep 600 &";

impl Leash {
    fn new(lab: &Lab) -> Self {
        assert!(lab.command("mkfifo").arg("leash").status().unwrap().success());
        let path = lab.path("leash");
        let reader = std::thread::spawn(move || fs::read_to_string(path).unwrap());
        Self { ours: fs::File::create(lab.path("leash")).unwrap(), reader }
    }

    fn assert_no_child_is_left(self) {
        drop(self.ours);
        wait_until("every child has ended", || self.reader.is_finished());
        assert!(self.reader.join().unwrap().contains("forked"));
    }
}

#[test]
fn a_hang_is_shrunk_and_its_whole_group_killed() {
    let lab = Lab::new();
    let leash = Leash::new(&lab);
    let hanging = faulty(&format!("*rare*) trap '' TERM; {FORK} wait"));
    lab.diff(&[GOOD, &hanging], "--count 100 --size 9 --weight rare=0.02 --timeout 1")
        .expect(1, "");
    let findings = lab.findings();
    assert!(findings.iter().any(|it| (it.kind(), it.expression()) == (Kind::Timeout, "rare")));
    leash.assert_no_child_is_left();
}

#[test]
fn a_frequent_hang_is_learnt_and_skipped() {
    let flags = "--count 2000 --size 1..3 --weight rare=0.2 --timeout 1 --jobs 1";
    Lab::new().diff(&[&faulty("*rare*) sleep 600")], flags).expect(1, "look like a known hang");
}

#[test]
fn a_batch_that_is_only_slow_is_no_finding() {
    let lab = Lab::new();
    let slow = faulty("*) sleep 0.1; echo \"$e\"");
    lab.diff(&[GOOD, &slow], "--count 32 --timeout 3").expect(0, "no findings");
}

#[test]
fn a_child_that_holds_the_output_open_is_not_waited_for() {
    let lab = Lab::new();
    let leash = Leash::new(&lab);
    lab.diff(&[GOOD, &format!("{FORK} cat")], "--count 1000").expect(0, "1000 compared");
    leash.assert_no_child_is_left();
}

#[test]
fn a_flood_is_cut_short() {
    let lab = Lab::new();
    lab.diff(&[GOOD, &faulty("*rare*) yes")], "--count 200").expect(1, "");
    lab.assert_found(&[(Kind::Flood, "rare")]);
    let result = lab.findings()[0].results()[1].clone();
    assert_eq!((result.ending(), result.stdout().len()), (Ending::Flood, 16 << 10));
}

#[test]
fn a_flood_on_stderr_does_no_harm() {
    let noisy = "head -c 10000000 /dev/zero >&2; cat";
    Lab::new().diff(&[GOOD, noisy], "--count 500").expect(0, "500 compared");
}

#[test]
fn a_target_need_not_read_its_stdin() {
    Lab::new().diff(&["true"], "--count 500 --size 999").expect(0, "500 compared");
}

#[test]
fn paths_and_expressions_stay_text() {
    let lab = Lab::with("[operators]\n\"$(touch hit)`touch hit`'\\\"{file}\" = 0\n';' = 2");
    let targets = [
        "cat \"{file}\"",
        "cat '{file}'",
        r#"printf '%s\n' "$(cat '{file}')""#,
        r#"printf '%s\n' "$( (cat {file}); echo "(it's)" > "{dir}/x" )"; test -s '{dir}/x'"#,
        r#"printf '%s\n' "`cat '{file}'`""#,
        "file=x; test ${file} = x && cp {file} {dir}/copy && cat \"{dir}/copy\"",
        // A folder that an earlier run had used would make this fail.
        "mkdir {dir}/new && touch \"$TMPDIR/litter\" && cat",
    ];
    lab.diff(&targets, "--count 100 --batch 10").expect(0, "100 compared");
    assert!(!lab.path("hit").exists());
}

#[test]
fn time_ends_the_run() {
    Lab::new().diff(&[GOOD, GOOD], "--time 2").expect(0, "no findings");
}

#[test]
fn a_signal_keeps_the_findings_and_leaves_nothing_else() {
    // Under `nohup`, children would ignore a hang-up too. They do not inherit a handler.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::default()).unwrap();
    for signal in ["INT", "TERM", "HUP"] {
        let lab = Lab::new();
        let leash = Leash::new(&lab);
        let target = format!(
            "for found in findings/*; do [ -d $found ] && {{ {FORK} touch stuck; wait; }}; done; {}",
            faulty("*%*) echo wrong")
        );
        let child = lab.diff_command(&[GOOD, &target], "--time 600 --jobs 1").spawn().unwrap();
        wait_until("a target hangs", || lab.path("stuck").exists());
        let kill = format!("kill -{signal} {}", child.id());
        assert!(lab.command("sh").args(["-c", &kill]).status().unwrap().success());

        let outcome = Outcome::from(child.wait_with_output().unwrap()).expect(1, "findings: 1");
        assert!(outcome.stdout.contains("0 % 0"));
        lab.assert_found(&[(Kind::Output, "0 % 0")]);
        assert!(entries(&lab.scratch()).is_empty());
        leash.assert_no_child_is_left();
    }
}

#[test]
fn a_hang_up_that_was_ignored_stays_ignored() {
    let lab = Lab::new();
    let diff = lab.diff_command(&[GOOD, "kill -HUP $PPID; cat"], "--count 2000 --batch 100");
    let mut nohup = lab.command("sh");
    nohup
        .args(["-c", "trap '' HUP; exec \"$@\"", "sh"])
        .arg(diff.get_program())
        .args(diff.get_args());
    Outcome::from(nohup.output().unwrap()).expect(0, "2000 compared");
}

#[test]
fn a_target_does_not_outlive_a_killed_hunt() {
    let lab = Lab::new();
    let leash = Leash::new(&lab);
    let hanging = faulty(&format!("*'*'*) {FORK} touch hanging; wait"));
    let mut hunt = lab.diff_command(&[GOOD, &hanging], "--time 8h --jobs 1").spawn().unwrap();
    wait_until("the target hangs", || lab.path("hanging").exists());
    hunt.kill().unwrap();
    hunt.wait().unwrap();
    leash.assert_no_child_is_left();
    wait_until("its scratch folder is gone", || entries(&lab.scratch()).is_empty());
}

#[test]
fn a_hunt_that_is_killed_while_it_starts_a_target_leaves_nothing() {
    let lab = Lab::new();
    for _ in 0..20 {
        let _ = fs::remove_dir_all(lab.path("findings"));
        let mut hunt = lab.diff_command(&[GOOD, GOOD], "--time 8h --batch 1").spawn().unwrap();
        wait_until("the hunt is under way", || lab.path("findings/.runs").exists());
        hunt.kill().unwrap();
        hunt.wait().unwrap();
        wait_until("its scratch folders are gone", || entries(&lab.scratch()).is_empty());
    }
}
