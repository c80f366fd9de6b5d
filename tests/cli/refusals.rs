use crate::run::{piped, run};

const BINARY: &str = "[operators]\n'+' = 2\nx = 0";

#[test]
fn an_impossible_size_names_the_nearest() {
    piped(BINARY, "gen - -s 10")
        .refused("no expression has 10 nodes; the nearest sizes are 9 and 11");
    piped(BINARY, "gen - -s 0").refused("the nearest size is 1");
    piped(BINARY, "gen - -s 1e6..2e6 --max-depth 6")
        .refused("within depth 6; the nearest size is 63");
    piped("operators.x = 0", "gen - -s 2..9").refused("the nearest size is 1");
    piped("operators = { x = 0, a = 4, b = 6 }", "gen - -s 2..4").refused("sizes are 1 and 5");
    let sorted = "start = 'b'\noperators.x.result = 'i'\noperators.add = { arity = 2, result = 'i' }\n\
                  operators.odd = { args = ['i'], result = 'b' }";
    piped(sorted, "gen - -s 7").refused("sizes are 6 and 8");
    run("gen -s 9..3").refused("empty range");
    assert_eq!(piped(BINARY, "count - -s 10").ok(), "0\n");
}

#[test]
fn an_impossible_profile_counts_its_leaves() {
    run("gen --degrees 0,2,3").refused("lacks 3 leaves");
    run("gen --degrees 0,0,0,2").refused("has 1 leaf too many");
    run("gen --profile 0:2,2:3").refused("lacks 2 leaves");
    run("gen --profile 3:1").refused("arity 3");
    run("gen --profile 2:4 --max-depth 3").refused("within depth 3");
    run("gen --profile 2:4 --size 9").refused("cannot be used with");
}

#[test]
fn unknown_names_get_a_suggestion() {
    run("gen arithmetc").refused("did you mean `arithmetic`?");
    run("gen --weight nge=1").refused("did you mean `neg`?");
    run("gen boolean --sort formul").refused("did you mean `formula`?");
    run("gen missing.toml").refused("missing.toml: cannot read");
    run("gen --weight x=-1").refused("positive");
    run("gen --weight x=1e-999").refused("too small");
    run("gen --weight x=NaN").refused("positive");
    run("gen --defined").refused("no `eval`, `value` or `does`: *, +, -, /");
}

#[test]
fn a_fault_in_a_grammar_is_marked_in_its_line() {
    let report =
        piped("[operators]\n'×' = { arity = 2, wieght = 1 }", "gen -").refused("<stdin>:2:20");
    assert!(
        report
            .stderr
            .contains("2 | '×' = { arity = 2, wieght = 1 }\n  |                    ^^^^^^\n")
    );
}

/// With 128 MB of data, a refusal that came after the tables were built would be an abort.
#[test]
#[cfg(target_os = "linux")]
fn past_a_limit_it_refuses_before_it_allocates() {
    let cases = [
        ("gen -s 200_000_001", "at most 200000000 nodes"),
        ("gen --profile 2:1e18", "at most 200000000 nodes"),
        ("gen c -s 1e6", "limits are"),
        ("gen c --profile 1:1000,2:1000,3:1000", "limits are"),
        ("gen -s 100_000 --max-depth 30", "limits are"),
        ("gen -s 2e8 --max-depth 1000", "limits are"),
        ("gen python -s 10_000", "limits are"),
        ("gen -s 1e7 --all", "limits are"),
        ("count -s 1e7", "limits are"),
        ("count -s 1..100_000", "limits are"),
        ("count c -s 5000", "limits are"),
        ("gen -n 1e9 -s 99 --unique", "at most 100000000"),
        ("gen --start 18446744073709551615 -n 2", "2^64"),
        ("gen /dev/zero", "over the limit"),
    ];
    for (arguments, words) in cases {
        let mut capped = std::process::Command::new("sh");
        capped.args([
            "-c",
            "ulimit -d 131072 && exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_exprsmith"),
        ]);
        let output = capped.args(arguments.split(' ')).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && stderr.contains(words), "{arguments}: {stderr}");
    }
}
