//! `gen --format fuzz`, `show` and `dict`.

use std::fs;

use exprsmith::fuzz::{self, Decoder, Limits};
use exprsmith::{Defined, Grammar, Notation};

use crate::support::Noise;

#[path = "../cli/run.rs"]
mod run;
use run::{inside, piped, run};

#[test]
fn show_prints_a_seeded_corpus_as_gen_prints_it() {
    for format in ["text", "jsonl", "program"] {
        let folder = tempfile::tempdir().unwrap();
        let generate = "gen c --size 1..200 -n 30 --seed 5 --format";
        inside(folder.path(), &format!("{generate} fuzz --out corpus")).ok();
        let shown = inside(folder.path(), &format!("show c corpus --format {format}"));
        assert_eq!(shown.stderr, "");
        assert_eq!(shown.ok(), run(&format!("{generate} {format}")).ok());
    }
}

#[test]
fn show_prints_what_a_target_with_limits_saw_and_says_that_they_matter() {
    let limits = Limits::new().max_size(12).max_depth(4).weight("neg", 0.0);
    let limits = limits.defined(Defined::WhereEvaluated).sort("i32");
    let decoder = Decoder::new(&Grammar::bundled("c").unwrap(), &limits).unwrap();
    let (folder, mut noise) = (tempfile::tempdir().unwrap(), Noise::new());
    let mut seen = String::new();
    for number in 10..90 {
        let bytes = noise.bytes(80);
        seen += &format!("{}\n", decoder.decode(&bytes));
        fs::write(folder.path().join(number.to_string()), bytes).unwrap();
    }
    let flags = "--max-size 12 --max-depth 4 --weight neg=0 --defined=evaluated --sort i32";
    let shown = inside(folder.path(), &format!("show c . {flags}"));
    assert!(
        shown.stderr.contains("(and 79 more) is not an encoded expression"),
        "{}",
        shown.stderr
    );
    assert_eq!(shown.ok(), seen);
}

#[test]
fn output_that_could_not_be_told_apart_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lines.toml"), "[operators]\n\"a\\nb\" = 0").unwrap();
    fs::write(folder.path().join("input"), "").unwrap();
    assert_eq!(inside(folder.path(), "show lines.toml input").ok(), "a\nb\n");
    inside(folder.path(), "show lines.toml input input").refused("line break");
    inside(folder.path(), "show lines.toml input input --format fuzz")
        .refused("one input at a time");
    inside(folder.path(), "show lines.toml missing").refused("cannot read missing");
    run("gen --format fuzz").refused("--out");
}

#[test]
fn dict_prints_the_dictionary_of_a_notation() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let printed = piped(grammar.text(), "dict - --notation polish").ok();
    assert!(printed.contains("neg"));
    assert_eq!(printed, fuzz::dictionary(&grammar, Notation::Polish));
}
