//! Real implementations: correct ones give no findings, and the others give each of theirs once.

use exprsmith::Grammar;
use exprsmith::diff::Kind;

use crate::lab::Lab;

fn assert_clean(grammar: &str, targets: &[&str]) {
    let lab = Lab::with(Grammar::bundled(grammar).unwrap().text());
    lab.diff(targets, "--count 5000").expect(0, "5000 compared");
}

#[test]
#[ignore = "needs gcc"]
fn gcc_agrees_with_the_known_values() {
    assert_clean("c", &["gcc -w {file} -o {dir}/a.out && {dir}/a.out"]);
}

#[test]
#[ignore = "needs bash"]
fn bash_agrees_with_itself() {
    assert_clean("shell", &["bash {file}", "bash"]);
}

#[test]
#[ignore = "needs node"]
fn node_agrees_with_itself() {
    assert_clean("javascript", &["node {file}", "node"]);
}

/// Debian 12's packages have `causes` faults that this many expressions reach.
fn assert_groups(grammar: &str, targets: &[&str], count: usize, causes: usize) {
    let lab = Lab::with(Grammar::bundled(grammar).unwrap().text());
    let json = lab.diff(targets, &format!("--count {count} --json")).expect(1, "").stdout;
    let summary: serde_json::Value = serde_json::from_str(&json).unwrap();
    let groups = summary["groups"].as_array().unwrap().len();
    assert!((2..=causes * 3 / 2).contains(&groups), "{json}");
    lab.diff(targets, &format!("--count {count} --known findings --findings new"))
        .expect(0, "like the known");
}

#[test]
#[ignore = "needs bash and busybox"]
fn the_faults_of_ash_are_reported_once() {
    assert_groups("shell", &["bash {file}", "busybox ash {file}"], 3000, 2);
}

#[test]
#[ignore = "needs node and mujs"]
fn the_faults_of_mujs_are_reported_once() {
    assert_groups("javascript", &["node {file}", "mujs {file}"], 500, 4);
}

#[test]
#[ignore = "needs tcc"]
fn the_faults_of_tcc_are_reported_once() {
    assert_groups("c", &["tcc -run {file}"], 100_000, 4);
}

#[test]
#[ignore = "needs Debian 12's gcc"]
fn wrong_code_in_gcc_is_found_and_shrunk() {
    let lab = Lab::with(Grammar::bundled("c-opt").unwrap().text());
    let [gcc, clang] =
        ["gcc", "clang"].map(|it| format!("{it} -w {{file}} -o {{dir}}/a && {{dir}}/a"));
    lab.diff(&[&gcc], "--count 1500 --sort uchain --temporaries 0 --form return").expect(1, "");
    assert!(lab.findings().iter().any(|it| it.is_shrunk() && it.size() <= 7));
    let recheck = lab.exprsmith().args(["recheck", "findings", "-t", &clang]).output().unwrap();
    crate::lab::Outcome::from(recheck).expect(0, "");
}

#[test]
#[ignore = "needs gcc, clang and rustc"]
fn the_reports_of_real_tools_are_crashes() {
    let c = "extension = 'c'\nheader = 'int main(int one, char **text) { int *p = __builtin_malloc(4);'\nfooter = '}'";
    let rust = "extension = 'rs'\nheader = 'fn main() {'\nfooter = '}'";
    let run = "-o {dir}/a {file} && ASAN_OPTIONS=detect_leaks=0 {dir}/a";
    for (program, bad, target) in [
        (c, r#"_Pragma("clang __debug crash")"#, "clang -w -c {file} -o {dir}/o".to_owned()),
        (
            c,
            r#"_Pragma("clang __debug llvm_fatal_error")"#,
            "clang -w -c {file} -o {dir}/o".to_owned(),
        ),
        (c, "p[one] = 0", format!("gcc -w -fsanitize=address {run}")),
        (
            c,
            "*p = 2147483647 + one",
            format!("gcc -w -fsanitize=undefined -fno-sanitize-recover {run}"),
        ),
        (rust, "None::<u8>.unwrap()", format!("rustc -Awarnings {run}")),
    ] {
        let lab = Lab::with(&format!(
            "[operators]\n0 = 0\n{bad:?} = 0\n[program]\neach = '{{expr}};'\n{program}"
        ));
        lab.diff(&[&target], "--count 8 --size 1").expect(1, "groups: 1");
        lab.assert_found(&[(Kind::Crash, bad)]);
        assert!(lab.findings()[0].crash().is_some());
    }
}
