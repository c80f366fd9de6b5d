use std::collections::BTreeSet;
use std::io::Read;

use crate::run::{command, finish, piped, run};

#[test]
fn the_bytes_do_not_depend_on_jobs_count_or_shards() {
    let runs = [
        "-s 100",
        "-s 1..400 --parens random",
        "boolean -s 90 --max-depth 8",
        "-s 80 --swarm",
        "c -s 60 --format jsonl",
    ];
    for options in runs {
        let part = |more: &str| run(&format!("gen {options} --seed 5 {more}")).ok();
        let whole = part("-n 6000 -j 1");
        assert_eq!(whole.lines().count(), 6000);
        assert!(whole == part("-n 6000 -j 3"), "{options}");
        assert!(
            whole == part("-n 1") + &part("--start 1 -n 2_222") + &part("--start 2223 -n 3777"),
            "{options}"
        );
    }
}

#[test]
fn a_random_seed_is_printed_and_repeats_the_run() {
    let (first, second) = (run("gen"), run("gen"));
    assert_ne!(first.stdout, second.stdout);
    let again = run(&format!("gen --seed {}", first.stderr.strip_prefix("seed: ").unwrap()));
    assert_eq!(
        (again.stdout.lines().count(), &again.stdout, &*again.stderr),
        (10, &first.stdout, "")
    );
}

#[test]
fn numbers_and_ranges_are_read_as_people_type_them() {
    let expected = run("gen --seed 1000 -n 1000 -s 10..20").ok();
    for spelling in [
        "--seed 1e3 -n 1_000 -s 10..=20",
        "--seed 1_000 -n 1.0e3 -s 10-20",
        "--seed 1000 -n 1E3 -s 1e1..2e1",
    ] {
        assert_eq!(run(&format!("gen {spelling}")).ok(), expected);
    }
    for count in ["1.000", "1,000", "1.5", "1e-3", "1e30", "ten"] {
        run(&format!("gen -n {count}")).refused(count);
    }
}

#[test]
fn the_papers_degrees_give_its_thirty_trees() {
    let sampled = run("gen --degrees 0,0,0,0,1,2,3 -n 2000 --seed 1").ok();
    let all = run("gen --degrees [3,1,0,2,0,0,0] --all").ok();
    assert_eq!(sampled.lines().collect::<BTreeSet<_>>(), all.lines().collect());
    assert!(all.lines().count() == 30 && all.contains("[3,1,0,2,0,0,0]\n"));
    assert_eq!(run("count --degrees 0,0,0,0,1,2,3").ok(), "30\n");
}

#[test]
fn shards_of_an_enumeration_join_up() {
    let all = run("gen -s 1..4 --all").ok();
    assert_eq!(format!("{}\n", all.lines().count()), run("count -s 1..4").ok());
    assert_eq!(
        all,
        run("gen -s 1..4 --all -n 100").ok() + &run("gen -s 1..4 --all --start 100").ok()
    );
}

#[test]
fn unique_gives_no_text_twice_and_stops_when_none_is_left() {
    let distinct = |text: &str| (text.lines().count(), text.lines().collect::<BTreeSet<_>>().len());
    assert_eq!(distinct(&run("gen -s 3 --unique -n 150 --seed 1").ok()), (150, 150));
    let too_many =
        run("gen -s 3 --unique -n 151 --seed 1").refused("only 150 different expressions exist");
    assert_eq!(distinct(&too_many.stdout), (150, 150));
    let literals =
        piped("operators.n.range = [1, 9]", "gen - --unique --seed 1").refused("only 9 different");
    assert_eq!(distinct(&literals.stdout), (9, 9));
}

#[test]
fn jsonl_holds_awkward_symbols_as_text() {
    let grammar = r#"sorts.int = "u64"
        operators.x = { arity = 0, symbol = "\"\\\n{0}", value = "0xffffffffffffffff" }"#;
    let line: serde_json::Value =
        piped(grammar, "gen - --format jsonl -n 1 --start 4").ok().parse().unwrap();
    let expected = serde_json::json!({"index": 4, "size": 1, "depth": 1, "text": "\"\\\n{0}", "value": u64::MAX});
    assert_eq!(line, expected);
    assert_eq!(piped(grammar, "gen -").refused("line break").stdout, "");
    assert_eq!(piped(grammar, "gen - --notation dot").ok().lines().count(), 10);
}

#[test]
fn a_weight_can_name_any_symbol() {
    let text = run("gen --seed 1 -n 50 --weight -=0 --weight neg=0 --weight x=1e9").ok();
    assert!(!text.contains(['-', 'y']) && text.contains('x'));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in
        ["gen -n 1e15 --seed 1", "gen -s 31 --all", "gen -n 1e15 --seed 1 --notation dot"]
    {
        let mut child = command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}

#[test]
fn check_shows_sizes_shares_and_depths() {
    let report =
        piped("[operators]\n'+' = 2\nx = 0\noff = { arity = 1, weight = 0 }", "check - -s 3..4")
            .ok();
    for line in [
        "possible sizes: 3\n",
        "  x + x\n",
        "x  66.7% █",
        "off   0.0% never",
        "depth\n  2 100.0% █",
    ] {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn a_printed_grammar_is_the_bundled_one() {
    let listing = run("grammars").ok();
    assert_eq!(listing.lines().count(), exprsmith::Grammar::bundled_names().count());
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        let copy = piped(&run(&format!("grammars {name}")).ok(), "gen - --seed 1 --format program");
        assert_eq!(copy.ok(), run(&format!("gen {name} --seed 1 --format program")).ok());
    }
}

#[test]
fn every_command_has_examples_and_completes() {
    let script = run("completions bash").ok();
    let overview = run("--help").ok();
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = commands.map_while(|line| line.split_whitespace().next());
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"gen") && names.contains(&"completions"));
    for name in names {
        let help = run(&format!("{name} --help")).ok();
        assert!(
            help.split_once("Examples:")
                .is_some_and(|(_, examples)| examples.contains(&format!("exprsmith {name}")))
        );
        assert!(script.contains(&format!("exprsmith,{name})")), "{name}");
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let colours = |no_color: &str| {
        let mut failing = command("gen -s 0");
        finish(failing.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color), "")
            .stderr
            .contains('\x1b')
    };
    assert_eq!((colours(""), colours("1")), (true, false));
}
