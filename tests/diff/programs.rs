//! Whole programs: a planted fault, and the bugs of real tools.

use exprsmith::diff::{Finding, Kind};
use exprsmith::{Grammar, Parser, Renderer};

use crate::lab::{Lab, Outcome, entries};
use crate::runners::lab;

/// Shell scripts, each of which prints the value that `x` ends with.
const SHELL: &str = r#"
size = [1, 3]
program = { each = "x=1\n{expr}\necho $x", statements = [5, 15], nesting = 3 }

[operators]
"+" = { arity = 2, precedence = 1 }
x = 0
n = { range = [0, 9] }

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n{1}", weight = 2 }
assign = { args = ["expr"], infix = "x=$(( ({0}) % 100 ))", weight = 6 }
if = { args = ["expr", "statement"], infix = "if [ $(( {0} )) = 2 ]; then\n  {1}\nfi" }
for = { arity = 1, binds = ["i", "loop"], infix = "for i in 1 2; do\n  {0}\ndone" }
break = { arity = 0, inside = "loop" }
"#;

const SOUND: &str = "sh {file}";
const NEVER_BREAKS: &str = "sed 's/break/:/' {file} | sh";

fn run(lab: &Lab, arguments: &[&str]) -> Outcome {
    lab.exprsmith().args(arguments).output().unwrap().into()
}

#[test]
fn a_fault_that_needs_a_loop_is_shrunk_shown_and_rechecked() {
    let lab = Lab::with(SHELL);
    let table = lab.diff(&[SOUND, NEVER_BREAKS], "--count 300 --jobs 1").expect(1, "").stdout;
    let smallest = "for i1 in 1 2; do\n  break\n  x=$(( (0) % 100 ))\ndone";
    let findings = lab.findings();
    let place = findings.iter().position(|it| it.expression() == smallest);
    let folder = &entries(&lab.path("findings"))[place.unwrap_or_else(|| panic!("{table}"))];
    assert!(findings.iter().all(|it| it.kind() == Kind::Output && it.is_shrunk()), "{table}");
    assert!(table.contains("the program below") && table.contains("    break\n"), "{table}");

    let folder = folder.to_str().unwrap();
    assert_eq!(
        run(&lab, &["show", "grammar.toml", folder]).expect(0, "").stdout.trim_end(),
        smallest
    );
    let line = run(&lab, &["recheck", folder]).expect(1, "still showing: 1").stdout;
    assert!(line.ends_with("for i1 in 1 2; do break x=$(( (0) % 100 )) done\n"), "{line}");
    run(&lab, &["recheck", "findings", "-t", SOUND, "-t", "sh"]).expect(0, "still showing: 0");
}

#[test]
fn shrink_and_from_take_the_text_of_a_program() {
    let lab = Lab::with(SHELL);
    let program = "x=$(( (3) % 100 ))\nfor i in 1 2; do\n  break\n  x=$(( (x + 4) % 100 ))\ndone";
    let shrink = ["shrink", "grammar.toml", "--expr", program, "--test", "grep -q break {file}"];
    assert_eq!(run(&lab, &shrink).expect(0, "").stdout, "for i1 in 1 2; do\n  break\ndone\n\n");

    std::fs::write(lab.path("own.txt"), format!("x=$(( (1) % 100 ))\n\n{program}\n")).unwrap();
    lab.diff(&[SOUND, NEVER_BREAKS], "--from own.txt").expect(1, "2 compared");
    assert_eq!(lab.findings()[0].index(), 1);
}

/// Some finding has at most ten lines and each of `words`, and `sound` cures all.
#[track_caller]
fn assert_real_and_short(lab: &Lab, words: &[&str], sound: &[&str]) {
    let findings = lab.findings();
    let is_wanted =
        |text: &&str| text.lines().count() <= 10 && words.iter().all(|it| text.contains(it));
    let found: Vec<&str> = findings.iter().map(Finding::expression).collect();
    assert!(found.iter().any(is_wanted), "{found:#?}");
    let targets = sound.iter().flat_map(|target| ["-t", target]);
    run(lab, &Vec::from_iter(["recheck", "findings"].into_iter().chain(targets))).expect(0, "");
}

/// The line that each of `targets` prints for a program of a bundled grammar.
fn lines<const N: usize>(grammar: &str, program: &str, targets: [&str; N]) -> [String; N] {
    let (lab, grammar) = (lab(grammar), Grammar::bundled(grammar).unwrap());
    let program = Parser::new(&grammar).parse(program).unwrap();
    std::fs::write(lab.path("file"), Renderer::new(&grammar).program([&program]).unwrap()).unwrap();
    targets.map(|target| {
        let command = target.replace("{file}", "file").replace("{runners}", r#""$0""#);
        let runners = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/targets");
        let output = lab.command("sh").args(["-c", &command, runners]).output();
        Outcome::from(output.unwrap()).expect(0, "").stdout.trim_end().to_owned()
    })
}

const SWC: &str = "node {runners}/minify.cjs @swc/core {file}";

#[test]
#[ignore = "needs node and swc 1.16.31"]
fn swc_drops_the_body_of_a_switch() {
    let lab = lab("javascript-prog");
    lab.diff(&[SWC], "--count 3000 --form return").expect(1, "");
    assert_real_and_short(&lab, &["switch", "default:"], &["node {file}"]);

    let program = "switch (1) { default: case o.p: case 0: log(7); }";
    let [right, wrong] = lines("javascript-prog", program, ["node {file}", SWC]);
    assert!(right.starts_with("ok ") && right.ends_with(" after [7,7]"), "{right}");
    assert!(wrong.starts_with("wrong ") && wrong.contains(" after [0], not "), "{wrong}");
}

#[test]
#[ignore = "needs node and terser 5.51.4"]
fn terser_crashes_on_arithmetic_with_undefined() {
    let (lab, terser) = (lab("javascript-prog"), "node {runners}/minify.cjs terser {file}");
    std::fs::write(lab.path("own.txt"), "log(1);\nlet v1 = undefined;\nv1++;\nlog(v1);").unwrap();
    lab.diff(&[terser], "--from own.txt --form return").expect(1, "");
    assert_real_and_short(&lab, &["undefined"], &["node {file}"]);
}

#[test]
#[ignore = "needs Debian 12's luajit, and lua5.4"]
fn luajit_reads_from_a_table_that_the_loop_has_replaced() {
    let (lab, jit, interpreter) = (lab("lua-prog"), "luajit {file}", "luajit -joff {file}");
    lab.diff(&[jit, interpreter], "--count 40000").expect(1, "");
    assert_real_and_short(&lab, &["i1"], &[interpreter, "lua5.4 {file}"]);

    let program = "for i1 = 1.0, 150 do a = u[1] u = i1 % 2 == 1 and { false } or { true } end";
    let [right, interpreted, compiled] =
        lines("lua-prog", program, ["lua5.4 {file}", interpreter, jit]);
    assert_eq!([&right, &interpreted], ["false {1=true}"; 2]);
    assert_ne!(compiled, right);
}
