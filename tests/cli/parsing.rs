//! `parse`, and the other ways in for text.

use std::fs;

use crate::run::{inside, piped, run};

#[test]
fn text_is_printed_in_any_notation_and_format() {
    assert_eq!(
        piped("x+1\r\n\n(y)*2\n", "parse arithmetic --notation lisp").ok(),
        "(+ x 1)\n(* y 2)\n"
    );
    assert_eq!(piped("x 1 + 2 *", "parse arithmetic --read rpn").ok(), "(x + 1) * 2\n");
    assert!(
        piped("(1 << 4) - 17u", "parse c --format jsonl").ok().ends_with("\"value\":4294967295}\n")
    );
    for flags in ["--parens full", "--format program", "--notation dot"] {
        let texts = run("gen boolean --seed 1").ok();
        assert_eq!(
            piped(&texts, &format!("parse boolean {flags}")).ok(),
            run(&format!("gen boolean --seed 1 {flags}")).ok()
        );
    }
}

#[test]
fn texts_of_two_files_become_fuzz_inputs_in_one_folder() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a", "x + 1\n-y\n"), ("b", "z\n")] {
        fs::write(folder.path().join(name), text).unwrap();
        inside(folder.path(), &format!("parse arithmetic {name} --format fuzz --out corpus")).ok();
    }
    assert_eq!(inside(folder.path(), "show arithmetic corpus").ok(), "x + 1\n-y\nz\n");
}

#[test]
fn a_mistake_is_shown_in_its_line() {
    let refused = piped("x\n\nx + * y\nz\n", "parse arithmetic")
        .refused("<stdin>:3:5: expected an expression");
    assert!(
        refused.stderr.contains("3 | x + * y\n  |     ^") && refused.stdout == "x\n",
        "{}",
        refused.stderr
    );
    let long = format!("{0}\u{1b}é{0}x", "x + ".repeat(5000));
    let refused = piped(&long, "parse arithmetic").refused("<stdin>:1:20001");
    assert!(refused.stderr.len() < 500 && !refused.stderr.contains('\u{1b}'), "{}", refused.stderr);
    run("parse arithmetic missing.txt").refused("cannot read missing.txt");
    run("parse -").refused("cannot both come on stdin");
}

#[test]
fn show_sends_text_to_parse() {
    let folder = tempfile::tempdir().unwrap();
    for text in [&b"x + 1"[..], b"x + + oops\n", b"\xff\xfe-\0x\0"] {
        fs::write(folder.path().join("mine"), text).unwrap();
        assert_eq!(
            inside(folder.path(), "show arithmetic mine").refused("use `exprsmith parse`").stdout,
            ""
        );
        // A corpus may hold such bytes, and it opens whole.
        assert_eq!(
            inside(folder.path(), "show arithmetic .").ok(),
            inside(folder.path(), "show arithmetic mine --bytes").ok()
        );
    }
}

#[test]
fn weights_may_be_joined_by_commas() {
    let joined = run("gen c --seed 1 --weight ,=9,+:i32,u32,u32=50,<<==0,===20").ok();
    let apart = "--weight ,=9 --weight +:i32,u32,u32=50 --weight <<==0 --weight ===20";
    assert_eq!(joined, run(&format!("gen c --seed 1 {apart}")).ok());
    // A name that looks like a list stays a name.
    assert_eq!(
        piped("operators = { 'f(a=1,b)' = 0, x = 0 }", "gen - -n 3 --weight f(a=1,b)=0").ok(),
        "x\nx\nx\n"
    );
}
