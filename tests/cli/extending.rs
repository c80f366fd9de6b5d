//! `extends` and `check --share`, from file to pasted weights.

use crate::run::{inside, piped, run};

const EXTENDING: &str = "extends = 'sub/base.toml'\noperators.and_or = false";

#[test]
fn a_flattened_grammar_gives_the_same_output_with_its_base_gone() {
    let folder = tempfile::tempdir().unwrap();
    let base = folder.path().join("sub/base.toml");
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    std::fs::write(&base, "extends = 'lua'\nmax_depth = 5").unwrap();
    std::fs::write(folder.path().join("my.toml"), EXTENDING).unwrap();
    let output = inside(folder.path(), "gen my.toml --seed 1").ok();
    assert_eq!(output, run("gen lua --seed 1 --max-depth 5 --weight and_or=0").ok());
    let flattened = inside(folder.path(), "grammars my.toml").ok();

    std::fs::write(&base, "extends = 'lua'\nmax_depth = 0").unwrap();
    inside(folder.path(), "gen my.toml").refused("sub/base.toml:2:13");
    assert_eq!(piped(&flattened, "gen - --seed 1").ok(), output);
    piped(EXTENDING, "gen -").refused("loaded from a path");
}

#[test]
fn both_printed_forms_of_the_weights_give_the_report() {
    let report = run("check lua --share ..=5%").ok();
    let (report, weights) = report.split_once("\nweights, as flags to add\n").unwrap();
    let (flags, entries) = weights.split_once("\nor in a grammar that extends this one\n").unwrap();
    let row = report.lines().find_map(|line| line.trim().strip_prefix("..  ")).unwrap();
    let share: f64 = row.split('%').next().unwrap().trim().parse().unwrap();
    assert!((4.5..5.5).contains(&share), "{row}");

    assert_eq!(run(&format!("check lua {}", flags.replace('\'', ""))).ok(), report);
    assert_eq!(piped(&format!("extends = 'lua'\n{entries}"), "check -").ok(), report);
}

#[test]
fn a_bad_share_is_refused() {
    run("check --share neg=5").refused("as in neg=5%");
    run("check --share 5%").refused("as in neg=5%");
    run("check --share -=0%").refused("at least 0.01%");
    run("check --share +=60% --size 9").refused("about 44.4%");
}
