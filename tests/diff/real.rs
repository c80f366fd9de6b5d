//! Real implementations: correct ones give no findings, and the others give each of theirs once.

use exprsmith::Grammar;
use exprsmith::diff::{Finding, Kind};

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

/// A fault of a Debian 12 package: a test of its findings, and the most groups that it may head.
type Cause = (fn(&Finding) -> bool, usize);

/// Each group has one of the `causes`, each of those heads a group, and a run on as many further
/// expressions as `again` says finds nothing new.
fn assert_told_once(grammar: &str, targets: &[&str], [count, again]: [usize; 2], causes: &[Cause]) {
    let lab = Lab::with(Grammar::bundled(grammar).unwrap().text());
    let json = lab.diff(targets, &format!("--count {count} --json")).expect(1, "").stdout;
    let summary: serde_json::Value = serde_json::from_str(&json).unwrap();
    let (mut heads, mut patterns) = (vec![0; causes.len()], String::new());
    for group in summary["groups"].as_array().unwrap() {
        let cause = |finding: &serde_json::Value| {
            let finding = Finding::open(lab.path(finding["path"].as_str().unwrap())).unwrap();
            causes.iter().position(|(is_own, _)| is_own(&finding)).expect(&json)
        };
        let findings = Vec::from_iter(group["findings"].as_array().unwrap().iter().map(cause));
        assert!(findings.iter().all(|&it| it == findings[0]), "two causes in {group}");
        heads[findings[0]] += 1;
        for line in group["ignore"].as_array().unwrap() {
            patterns += &format!("{}\n", line.as_str().unwrap());
        }
    }
    let is_within = |(heads, (_, most)): (&usize, &Cause)| (1..=*most).contains(heads);
    assert!(heads.iter().zip(causes).all(is_within), "{heads:?} in {json}");

    std::fs::write(lab.path("ignored"), patterns).unwrap();
    for (flag, note) in [("--known findings", "like the known"), ("--ignore ignored", "--ignore")] {
        lab.diff(targets, &format!("--seed 2 --count {again} {flag} --findings new"))
            .expect(0, note);
    }
}

fn last_line(finding: &Finding) -> &str {
    finding.results().last().unwrap().stdout().trim_end()
}

#[test]
#[ignore = "needs bash and busybox"]
fn the_faults_of_ash_are_reported_once() {
    let causes: [Cause; 2] =
        [(|it| last_line(it) == "division by zero", 1), (|it| last_line(it) == "syntax error", 1)];
    assert_told_once("shell", &["bash {file}", "busybox ash {file}"], [8000, 2000], &causes);
}

#[test]
#[ignore = "needs node and mujs"]
fn the_faults_of_mujs_are_reported_once() {
    let causes: [Cause; 4] = [
        (|it| it.expression() == "5e-324", 1),
        (|it| last_line(it) == "SyntaxError", 1),
        // It prints too many digits.
        (|it| last_line(it).bytes().filter(u8::is_ascii_digit).count() > 14, 1),
        // It takes a text with a sign for no number.
        (|it| it.expression().contains(['"', '[', 'S', 's']), 1),
    ];
    assert_told_once("javascript", &["node {file}", "mujs {file}"], [10_000, 2000], &causes);
}

#[test]
#[ignore = "needs tcc"]
fn the_faults_of_tcc_are_reported_once() {
    let causes: [Cause; 4] = [
        (|it| it.kind() == Kind::Reject, 1),
        (|it| it.expression().contains("(u16)"), 2),
        (|it| it.expression().contains("*new_u32("), 2),
        // It gives a result the wrong type.
        (|it| last_line(it)[..3] != it.expected().unwrap()[..3], 3),
    ];
    assert_told_once("c", &["tcc -run {file}"], [400_000, 10_000], &causes);
}

#[test]
#[ignore = "needs tcc"]
fn tcc_is_hunted_without_its_missing_integers() {
    let lab = Lab::with(Grammar::bundled("c-opt").unwrap().text());
    let outcome =
        lab.diff(&["tcc -run {file}"], "--count 3000").expect(1, "the sort `i128` in every");
    let rejections = lab.findings().iter().filter(|it| it.kind() == Kind::Reject).count();
    assert!(
        outcome.stderr.contains("the sort `u128` in every") && rejections == 2,
        "{}",
        outcome.stdout
    );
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
