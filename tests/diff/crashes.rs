//! Crashes that end with an ordinary status.

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, faulty};

#[test]
fn a_report_on_stderr_is_a_crash_whatever_the_status() {
    for (report, status) in [
        ("program.c:3:1: internal compiler error: in fold_binary, at fold-const.cc:101", 1),
        ("==7==ERROR: AddressSanitizer: heap-use-after-free on address 0x6020", 1),
        ("vm.c:7:2: runtime error: signed integer overflow", 1),
        ("thread 'rustc' (7) panicked at compiler/rustc_middle/src/ty.rs:5:9:", 101),
        ("fatal error: error in backend: Cannot select", 70),
        ("clang: error: clang frontend command failed due to signal", 254),
    ] {
        let (lab, target) =
            (Lab::new(), faulty(&format!("*rare*) echo \"{report}\" >&2; exit {status}")));
        assert!(lab.diff(&[&target], "--count 200").expect(1, "").stdout.contains(report));
        lab.assert_found(&[(Kind::Crash, "rare")]);
        assert_eq!(lab.findings()[0].crash(), Some(report));
    }
}

#[test]
fn a_report_is_found_after_any_number_of_warnings() {
    let lab = Lab::new();
    let target =
        faulty("*rare*) yes warning | head -n 50000 >&2; echo 'LLVM ERROR: oops' >&2; exit 1");
    lab.diff(&[&target], "--count 200").expect(1, "");
    lab.assert_found(&[(Kind::Crash, "rare")]);
}

#[test]
fn crashes_are_grouped_by_message_and_place() {
    let panic = |line| {
        format!(
            "echo \"thread 'main' ($$) panicked at fold.rs:{line}:1:\ncannot fold $e\" >&2; exit 101"
        )
    };
    for (other_line, groups) in [(10, "groups: 1"), (20, "groups: 2")] {
        let (lab, target) =
            (Lab::new(), faulty(&format!("*rare*) {};; *%*) {}", panic(10), panic(other_line))));
        lab.diff(&[&target], "--count 500").expect(1, groups);
        lab.assert_found(&[(Kind::Crash, "rare"), (Kind::Crash, "0 % 0")]);
    }
}

#[test]
fn a_lone_rejection_is_quoted_and_can_be_named_a_crash() {
    let (lab, target) = (Lab::new(), faulty("*rare*) echo 'BUG: no register' >&2; exit 3"));
    lab.diff(&[&target], "--count 200").expect(0, "stderr: BUG: no register");
    lab.diff(&[&target], "--count 200 --crash ^BUG:").expect(1, "");
    lab.assert_found(&[(Kind::Crash, "rare")]);
    lab.diff(&[GOOD], "--crash (").expect(2, "`(` is not a regular expression");
}

#[test]
fn a_crash_is_not_excused_by_the_rejections_of_others() {
    let lab = Lab::new();
    let crashing = faulty("*rare*) echo 'internal compiler error' >&2; exit 1");
    lab.diff(&[&faulty("*rare*) exit 1"), &crashing], "--count 200").expect(1, "");
    lab.assert_found(&[(Kind::Crash, "rare")]);
}

#[test]
fn a_known_crash_may_move_but_excuses_no_other() {
    let lab = Lab::new();
    let crashing =
        |place| faulty(&format!("*%*) echo 'internal compiler error: in {place}' >&2; exit 1"));
    lab.diff(&[GOOD, &crashing("fold, at fold.cc:10")], "--count 300 --findings old").expect(1, "");
    let again = |targets: &[&str]| lab.diff(targets, "--count 300 --known old");
    again(&[GOOD, &crashing("fold, at fold.cc:12")]).expect(0, "no new findings");
    again(&[GOOD, &crashing("expand, at expr.cc:10")]).expect(1, "");
}
