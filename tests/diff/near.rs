//! `--near`: the siblings of a fault.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, faulty};

/// Chance never gives the expressions that the targets here get wrong.
const GRAMMAR: &str = r#"
[operators]
"+" = { arity = 2, precedence = 1 }
"*" = { arity = 2, precedence = 2 }
n = { range = [0, 999999999], boundaries = 0 }
"#;

#[test]
fn the_sibling_of_a_mended_fault_is_found_from_its_text_and_from_its_finding() {
    let lab = Lab::with(GRAMMAR);
    let (first, second) = (faulty("'123456 * 7771') echo 0"), faulty("'123456 + 7771') echo 0"));
    lab.diff(&[GOOD, &first], "--count 1000").expect(0, "");

    fs::write(lab.path("own.txt"), "123456 * 7770\n").unwrap();
    lab.diff(&[GOOD, &first], "--count 1000 --near own.txt").expect(1, "");
    lab.assert_found(&[(Kind::Output, "123456 * 7771")]);

    fs::rename(lab.path("findings"), lab.path("mended")).unwrap();
    lab.diff(&[GOOD, &second], "--count 1000 --near mended").expect(1, "");
    lab.assert_found(&[(Kind::Output, "123456 + 7771")]);
    assert!(lab.generate("--near mended -n 500 --seed 1").contains("\n7771 * 123456\n"));
}

#[test]
fn what_near_cannot_use_is_named_with_its_place() {
    let lab = Lab::with(GRAMMAR);
    for (text, flags, told) in [
        ("1 + 2\n1 +\n", "", "own.txt:2:4"),
        ("1 + 2\n\n1 * 2\n", "--weight *=0", "own.txt:3: --near cannot use this: these options"),
        ("\n", "", "own.txt has no expression"),
        ("1\n", "--from own.txt", "cannot be used with"),
    ] {
        fs::write(lab.path("own.txt"), text).unwrap();
        lab.diff(&[GOOD], &format!("--near own.txt {flags}")).expect(2, told);
    }
    lab.diff(&[GOOD], "--near absent").expect(2, "cannot read absent");
}
