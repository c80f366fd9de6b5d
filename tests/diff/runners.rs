//! The runners of `examples/targets`, and the bugs that they reach in the releases that CI
//! installs.

use exprsmith::diff::Finding;

use crate::lab::Lab;

/// A folder with this bundled grammar, and the runners in `targets`.
pub fn lab(grammar: &str) -> Lab {
    let lab = Lab::with(&format!("extends = '{grammar}'"));
    let targets = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/targets");
    std::os::unix::fs::symlink(targets, lab.path("targets")).unwrap();
    lab
}

#[track_caller]
fn assert_shrunk(lab: &Lab, size: usize, is_wanted: impl Fn(&Finding) -> bool) {
    let findings = lab.findings();
    let found = Vec::from_iter(findings.iter().map(Finding::expression));
    assert!(
        findings.iter().any(|it| it.is_shrunk() && it.size() <= size && is_wanted(it)),
        "{found:#?}"
    );
}

fn printed(finding: &Finding) -> Vec<&str> {
    finding.results().iter().map(|it| it.stdout().trim_end()).collect()
}

#[test]
#[ignore = "needs terser 5.51.4"]
fn terser_drops_part_of_a_string() {
    let lab = lab("javascript-opt");
    let terser = "node {runners}/minify.cjs terser {file} {dir}/minified.js";
    lab.diff(&[terser], "--count 200 --sort plain --size 5 --weight plain+=99 --form constant")
        .expect(1, "");
    assert_shrunk(&lab, 5, |it| it.expression().matches('+').count() == 2);
    let folders = crate::lab::entries(&lab.path("findings"));
    assert!(folders[0].join("target-1/minified.js").exists());
    let report = std::fs::read_to_string(folders[0].join("report.md")).unwrap();
    assert!(
        report.contains("terser 5.51.4\nv") && folders[0].join("test/program.js").exists(),
        "{report}"
    );
}

#[test]
#[ignore = "needs terser 5.29.0 in the folder OLD_TERSER"]
fn an_old_terser_negates_the_test_of_a_mask() {
    let terser = "NODE_PATH=$OLD_TERSER/node_modules node {runners}/minify.cjs terser {file}";
    let (own, hunt) = (lab("javascript-opt"), lab("javascript-opt"));
    std::fs::write(own.path("own.txt"), "(a & 6) === 6").unwrap();
    own.diff(&[terser], "--from own.txt --form return").expect(1, "");
    assert_shrunk(&own, 5, |it| printed(it) == ["wrong true, not false"]);

    std::fs::write(hunt.path("ignore.txt"), "_ + _\n@sort bigint").unwrap();
    hunt.diff(&[terser], "--count 1000 --ignore ignore.txt").expect(1, "");
    assert_shrunk(&hunt, 5, |it| {
        ["(a & 1) ", "(1 & a) "].iter().any(|mask| it.expression().starts_with(mask))
    });
}

#[test]
#[ignore = "needs esbuild"]
fn a_minifier_that_keeps_the_meaning_passes_and_one_that_drops_an_effect_does_not() {
    let lab = lab("javascript-opt");
    lab.diff(&["node {runners}/minify.cjs esbuild {file}"], "--count 300")
        .expect(0, "300 compared");
    lab.diff(&["esbuild --minify --pure:log {file} | node"], "--count 300").expect(1, "");
    assert_shrunk(&lab, 3, |it| it.expression().contains("log("));
}

#[test]
#[ignore = "needs Cython 3.3.2 and a C compiler"]
fn cython_loses_the_sign_of_zero() {
    let lab = lab("python-opt");
    // A hunt for it takes minutes.
    std::fs::write(lab.path("own.txt"), "0.0 * i\n".repeat(8)).unwrap();
    let cython = "python3 {runners}/run_cython.py {file}";
    lab.diff(&[cython], "--from own.txt --form return --jobs 1").expect(1, "");
    assert_shrunk(&lab, 3, |it| printed(it) == ["wrong 0.0, not -0.0"]);
}

#[test]
#[ignore = "needs sqlite3 and sqlglot 27.27.0"]
fn sqlglot_makes_false_of_null() {
    let lab = lab("sql-opt");
    std::fs::write(lab.path("own.txt"), "TRUE AND k < 1 AND k > 3\n".repeat(4)).unwrap();
    let simplify = "python3 {runners}/database.py sqlite3 {file} --simplify";
    lab.diff(&["sqlite3", simplify], "--from own.txt --form where").expect(1, "");
    assert_shrunk(&lab, 7, |it| printed(it) == ["ok NULL", "ok FALSE"]);
}

#[test]
#[ignore = "needs python3"]
fn a_database_that_keeps_the_wrong_rows_is_found_alone() {
    let lab = lab("sql-opt");
    let sqlite = "python3 {runners}/database.py sqlite3";
    lab.diff(&[&format!("{sqlite} {{file}}")], "--count 300").expect(0, "300 compared");
    let faulty =
        format!("sed 's/WHERE k <=/WHERE k </' {{file}} > {{dir}}/p && {sqlite} {{dir}}/p");
    lab.diff(&[&faulty], "--count 3000").expect(1, "");
    assert_shrunk(&lab, 3, |it| printed(it) == ["wrong rows for TRUE"]);
}

#[test]
#[ignore = "needs python3"]
fn a_query_that_fails_does_not_end_the_batch() {
    let lab = lab("sql-opt");
    std::fs::write(lab.path("p.sql"), "SELECT 1;\nSELECT missing;\nSELECT 3;\n").unwrap();
    let output = lab.command("python3").args(["targets/database.py", "sqlite3", "p.sql"]).output();
    let outcome = crate::lab::Outcome::from(output.unwrap()).expect(0, "no such column");
    assert_eq!(outcome.stdout, "1\nerror\n3\n");
}

#[test]
#[ignore = "needs sqlite3, and duckdb 0.7.1 in the folder $OLD_DUCKDB"]
fn an_old_duckdb_drops_a_condition_of_a_join() {
    let lab = lab("sql-query");
    let old = r#"PYTHONPATH="${OLD_DUCKDB:?}" python3 {runners}/database.py duckdb {file}"#;
    // It lacks these, and to be told so takes most of a short hunt.
    let lacks = ["IS_TRUE", "IS_FALSE", "IS_NOT_TRUE", "IS_NOT_FALSE", "outer_join"];
    let flags = lacks.map(|entry| format!(" --weight {entry}=0")).concat();
    lab.diff(&["sqlite3", old], &format!("--count 400 --statements 40 {flags}")).expect(1, "");
    assert_shrunk(&lab, 45, |it| {
        let (text, answers) = (it.expression(), printed(it));
        text.contains(" JOIN ")
            && text.matches(';').count() <= 6
            && answers.iter().all(|answer| answer.starts_with("ok {"))
    });
}

#[test]
#[ignore = "needs python3"]
fn each_check_of_a_query_finds_a_fault_in_a_lone_database() {
    let sqlite = "python3 {runners}/database.py sqlite3";
    lab("sql-query")
        .diff(&[&format!("{sqlite} {{file}}")], "--count 100")
        .expect(0, "100 compared");
    for (fault, needs, statements) in [
        // NOT makes true of NULL.
        (r"s/WHERE NOT (\(.*\));$/WHERE (\1) IS NOT TRUE;/", "IS NULL;", 8),
        // An index loses the rows that have a NULL.
        (
            r"s/^CREATE INDEX.* ON \([a-z0-9]*\) .*/& DELETE FROM \1 WHERE b IS NULL;/; s/; DEL/;\nDEL/",
            "INDEX",
            9,
        ),
    ] {
        let lab = lab("sql-query");
        let faulty = format!("sed '{fault}' {{file}} > {{dir}}/p && {sqlite} {{dir}}/p");
        lab.diff(&[&faulty], "--count 200 --statements 40 --weight without_indexes=0.2")
            .expect(1, "");
        assert_shrunk(&lab, 40, |it| {
            printed(it)[0].starts_with("wrong {")
                && it.expression().contains(needs)
                && it.expression().matches(';').count() <= statements
        });
    }
}

#[test]
#[ignore = "needs sqlglot 27.27.0"]
fn sqlglot_optimises_a_whole_query() {
    let lab = lab("sql-query");
    let script = "CREATE TEMP TABLE t1 (a INTEGER, b INTEGER, w INT8, s TEXT);
        INSERT INTO t1 VALUES (NULL, 0, 0, '');
        SELECT x1.a < 1 AND x1.a > 3 FROM (SELECT * FROM t1) AS x1;\nSELECT '<end>';
        SELECT missing;\nSELECT '<end>';\nSELECT 1, NULL;\nSELECT '<end>';\n";
    std::fs::write(lab.path("p.sql"), script).unwrap();
    for (flags, first) in [(&[][..], ""), (&["--optimize"], "0")] {
        let mut command = lab.command("python3");
        let output = command.args(["targets/database.py", "sqlite3", "p.sql"]).args(flags).output();
        let stdout = crate::lab::Outcome::from(output.unwrap()).expect(0, "").stdout;
        let lines = Vec::from_iter(stdout.lines().map(|it| it.split(':').next().unwrap()));
        assert_eq!(lines, [first, "<end>", "error", "<end>", "1|", "<end>"]);
    }
}

#[test]
#[ignore = "needs lua5.3 and Debian 12's lua5.4"]
fn lua_miscompiles_an_index_with_a_jump() {
    let lab = lab("lua-opt");
    lab.diff(&["lua5.3 {file}", "lua5.4 {file}"], "--count 1000 --form return").expect(1, "");
    assert_shrunk(&lab, 5, |it| it.expression().starts_with("_ENV["));
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_solver_with_a_wrong_rule_is_found_alone() {
    let lab = lab("smtlib-opt");
    let cvc5 = "python3 {runners}/solver.py {file} cvc5 --lang smt2 --check-models";
    lab.diff(&[cvc5], "--count 40 --skip ^unknown$").expect(0, "");
    let faulty = "sed s/bvashr/bvlshr/g {file} | z3 -in";
    lab.diff(&[faulty], "--count 40 --size 3..7 --weight bvashr=4").expect(1, "");
    assert_shrunk(&lab, 3, |it| it.expression().starts_with("(bvashr "));
}

#[test]
#[ignore = "needs python3"]
fn a_solver_that_hangs_has_no_opinion_and_one_that_dies_has_crashed() {
    let lab = lab("smtlib-opt");
    std::fs::write(lab.path("p.smt2"), "exec sleep 60(reset)echo sat(reset)kill -SEGV $$").unwrap();
    let output = lab.command("python3").args(["targets/solver.py", "p.smt2", "sh"]).output();
    assert_eq!(crate::lab::Outcome::from(output.unwrap()).expect(139, "").stdout, "unknown\nsat\n");
}

#[test]
#[ignore = "needs Node"]
fn the_minifier_runner_passes_on_an_error_that_is_given_back_or_thrown() {
    for body in ["({ error: new Error('its own words') })", "{ throw new Error('its own words') }"]
    {
        let lab = lab("javascript-opt");
        std::fs::create_dir_all(lab.path("node_modules/terser")).unwrap();
        std::fs::write(
            lab.path("node_modules/terser/index.js"),
            format!("exports.minify = () => {body}"),
        )
        .unwrap();
        lab.diff(&["node {runners}/minify.cjs terser {file}"], "")
            .expect(2, "Error: its own words");
    }
}
