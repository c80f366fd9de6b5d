//! Each command on a grammar with statements.

use crate::run::{inside, piped, run};

const THREE: &str = "gen python-prog --statements 6 --count 3 --seed 1";

#[test]
fn text_has_a_blank_line_after_each_program_and_parses_back() {
    let text = run(THREE).ok();
    assert_eq!(text.split_terminator("\n\n").count(), 3);
    assert_eq!(piped(&text, "parse python-prog").ok(), text);

    let polish = run(&format!("{THREE} --notation polish")).ok();
    assert_eq!(polish.lines().count(), 3);
    assert_eq!(piped(&polish, "parse python-prog --read polish").ok(), text);
    piped("i = 1\nbreak\n", "parse python-prog").refused("`break` stands only inside `loop`");
}

#[test]
fn json_has_the_number_of_statements() {
    let (text, json) = (run(THREE).ok(), run(&format!("{THREE} --format jsonl")).ok());
    assert_eq!(json.lines().count(), 3);
    for (line, program) in json.lines().zip(text.split("\n\n")) {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        assert_eq!(
            (record["statements"].as_u64(), record["text"].as_str()),
            (Some(6), Some(program))
        );
    }
    assert!(!run("gen python-opt --format jsonl").ok().contains("\"statements\""));
}

#[test]
fn fuzz_inputs_show_as_the_programs_that_they_were() {
    let folder = tempfile::tempdir().unwrap();
    inside(folder.path(), &format!("{THREE} --format fuzz --out corpus")).ok();
    assert_eq!(inside(folder.path(), "show python-prog corpus").ok(), run(THREE).ok());
}

#[test]
fn jobs_and_shards_do_not_change_the_programs() {
    let part = |flags: &str| run(&format!("gen lua-prog --seed 1 --format jsonl {flags}")).ok();
    assert_eq!(part("-n 3000 -j 3"), part("-n 1000 -j 1") + &part("--start 1000 -n 2000"));
}

#[test]
fn count_is_the_number_of_programs_that_all_prints() {
    let grammar = "operators = { x = 0, '-' = 1 }
        statements.then = { arity = 2, does = 'sequence', infix = \"{0}\\n{1}\" }
        statements.print = { args = ['expr'] }
        statements.block = 1";
    // Two prints, with two expressions each; or one in a block.
    assert_eq!(piped(grammar, "count - --statements 2 --size 1..2").ok(), "6\n");
    assert_eq!(
        piped(grammar, "gen - --statements 2 --size 1..2 --all").ok().matches("\n\n").count(),
        6
    );
    assert_eq!(piped(grammar, "count - --statements 1").ok(), "31\n");
}

#[test]
fn check_shows_a_program_and_finds_weights_for_a_statement() {
    let report = run("check lua-prog --statements 4..6 --share append=4%").ok();
    assert!(report.contains("possible numbers of statements: 4, 5, 6\n"), "{report}");
    assert!(
        report.contains("\n  end\n") && report.contains("[statements]\n  \"append\".weight"),
        "{report}"
    );
}

#[test]
fn too_many_statements_are_refused() {
    run("gen lua-prog --statements 1e6").refused("at most 100000 statements");
    run("gen lua-prog --statements 1e5").refused("ask for fewer statements");
    run("count lua-prog --statements 2000").refused("ask for fewer statements");
    run("gen lua --statements 5").refused("no `[statements]`");
}
