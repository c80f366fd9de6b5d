//! Correct implementations give no findings with the bundled grammars.

use exprsmith::Grammar;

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
