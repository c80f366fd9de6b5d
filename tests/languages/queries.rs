//! `sql-query`, on three databases.

use std::collections::BTreeSet;

use exprsmith::{Expr, Grammar, Options, Parser, Renderer};

use crate::sample::{draw, with_every_operator};
use crate::tool::{DUCKDB, POSTGRES, SQLITE, Tool};

/// Two pairs of rows have the same `a` and another `b`.
const DISTINCT_JOIN: &str = "
CREATE TEMP TABLE t1 (a INTEGER, b INTEGER, w INT8, s TEXT);
INSERT INTO t1 VALUES (3, 2, 0, ''), (2, 2, 0, ''), (2, 0, 0, '');
SELECT count(*) FROM t1 AS x1 JOIN t1 AS y1 ON x1.a = y1.a WHERE y1.b IS DISTINCT FROM x1.b;
DROP TABLE t1;";

/// The filter keeps every row, and each row matches itself.
const COMMON_TABLE: &str = "
CREATE TEMP TABLE t1 (a SMALLINT, b BIGINT, w INT8, s VARCHAR);
INSERT INTO t1 VALUES (1, 0, 0, ''), (0, 0, -1, ''), (-1, 0, 2147483647, ''), (3, 0, 2147483648, ''),
  (2, 0, -2147483648, ''), (2, 0, 9007199254740993, '');
WITH cte1 AS (
  SELECT x1.a, x1.b, x1.w, x1.s FROM t1 AS x1 WHERE (x1.a IN (SELECT y1.a FROM t1 AS y1)) IS NOT NULL
)
SELECT 0 AS a, count(*) AS b, min(y2.w) AS w, max(y2.s) AS s FROM t1 AS x2 CROSS JOIN cte1 AS y2
WHERE CAST(y2.w AS TEXT) BETWEEN CAST(x2.w AS TEXT) AND CAST(x2.w AS TEXT) GROUP BY 1;
DROP TABLE t1;";

/// For each program, its results: each is the marker before it, and its rows in order.
fn results(tool: Tool, programs: &[Expr]) -> Vec<Vec<(String, Vec<String>)>> {
    let text = Renderer::new(programs[0].grammar()).program(programs).unwrap();
    let (mut all, mut own) = (Vec::new(), vec![(String::new(), Vec::new())]);
    for line in tool.run_text("sql", &text).lines {
        if !line.starts_with('<') {
            own.last_mut().unwrap().1.push(line);
            continue;
        }
        own.last_mut().unwrap().1.sort();
        match line == "<end>" {
            true => all.push(std::mem::replace(&mut own, vec![Default::default()])),
            false => own.push((line, Vec::new())),
        }
    }
    assert_eq!(all.len(), programs.len(), "programs that `{}` has ended", tool.0);
    all
}

/// Both are in the joins of the releases that CI installs.
fn is_known_bug(tool: Tool, query: &str, rows: &[String], right: &[String]) -> bool {
    let has = |joins: [&str; 2]| joins.iter().any(|join| query.contains(join));
    if tool.0 == SQLITE.0 {
        // Version 3.40 loses rows, after an inner join that is never true.
        has([" RIGHT JOIN ", " FULL JOIN "]) && rows.len() < right.len()
    } else {
        // DuckDB 2.0.1 fails on a subquery in the condition.
        let subquery = ["(SELECT", "(\n"].into_iter().filter_map(|it| query.rfind(it)).max();
        has([" LEFT JOIN ", " RIGHT JOIN "])
            && query.find(" ON ") < subquery
            && rows.iter().any(|row| row.contains("INTERNAL Error"))
    }
}

/// The first programs of a seeded sample, and one more for each entry that they lack.
fn with_every_entry(count: usize) -> Vec<Expr> {
    let (mut programs, mut seen) = (with_every_operator("sql-query"), BTreeSet::new());
    let mut index = 0;
    programs.retain(|program| {
        let entries = program.nodes().map(|node| node.operator().entry().to_owned());
        index += 1;
        entries.filter(|entry| seen.insert(entry.clone())).count() > 0 || index <= count
    });
    programs
}

#[test]
#[ignore = "needs sqlite3, PostgreSQL, and duckdb for python3"]
fn three_databases_give_the_same_rows_and_pass_each_check() {
    let programs = with_every_entry(150);
    let right = results(POSTGRES, &programs);
    for tool in [SQLITE, DUCKDB] {
        for ((program, right), own) in programs.iter().zip(&right).zip(results(tool, &programs)) {
            let text = program.to_string();
            for ((text, right), own) in text.split("SELECT '<").zip(right).zip(own) {
                let is_known = own != *right && is_known_bug(tool, text, &own.1, &right.1);
                assert!(own == *right || is_known, "`{}` gives {own:?} for\n{text}", tool.0);
            }
        }
    }
    let pairs = right.iter().flat_map(|results| results.windows(2));
    let checks = Vec::from_iter(pairs.filter(|pair| pair[1].0 == "<same>"));
    assert!(checks.len() > programs.len() && checks.iter().all(|pair| pair[0].1 == pair[1].1));

    // A step that is no query counts as one with no rows.
    let steps = Vec::from_iter(right.iter().flatten().filter(|(marker, _)| marker != "<same>"));
    let with_rows = steps.iter().filter(|(_, rows)| !rows.is_empty()).count();
    assert!(2 * with_rows > steps.len(), "{with_rows} of {} steps give a row", steps.len());
}

#[test]
#[ignore = "needs sqlite3, PostgreSQL, and duckdb for python3"]
fn it_can_write_two_queries_that_releases_of_duckdb_get_wrong() {
    let mut parser = Parser::new(&Grammar::bundled("sql-query").unwrap());
    let programs = [DISTINCT_JOIN, COMMON_TABLE].map(|text| parser.parse(text).unwrap());
    for tool in [SQLITE, DUCKDB, POSTGRES] {
        let rows = results(tool, &programs).into_iter().flatten().flat_map(|(_, rows)| rows);
        assert_eq!(Vec::from_iter(rows), ["2", "0|6|-2147483648|"], "`{}`", tool.0);
    }
}

#[test]
#[ignore = "needs sqlite3"]
fn the_deepest_subqueries_fit_the_parser_of_sqlite() {
    for entry in ["exists", "semi_join", "in", "compare", "scalar", "derived", "with"] {
        // With one empty table, the most levels are left for the query.
        let tables = ["plain_table", "table_with_duplicates", "keyed_table", "unkeyed_table"];
        let options = Options::new().size(9).statements(40).weight("empty_table", 0.001);
        let options = tables.into_iter().fold(options, |options, table| options.weight(table, 0.0));
        let programs = draw("sql-query", &options.weight(entry, 9.0), 100);
        let is_deep =
            |line: &str| line.starts_with("      SELECT") || line.matches("(SELECT").count() > 2;
        assert!(programs.iter().any(|it| it.to_string().lines().any(is_deep)), "{entry}");
        results(SQLITE, &programs);
    }
}

#[test]
#[ignore = "needs sqlite3"]
fn a_planner_uses_each_kind_of_index() {
    for entry in ["index", "composite_index", "partial_index"] {
        let others = ["index", "composite_index", "partial_index"].into_iter();
        let options = others.fold(Options::new(), |it, other| it.weight(other, 0.0));
        let programs = draw("sql-query", &options.weight(entry, 0.08), 300);
        let text = Renderer::new(programs[0].grammar()).program(&programs).unwrap();
        let plans = SQLITE.run_text("sql", &format!(".eqp on\n{text}")).lines;
        assert!(plans.iter().any(|line| line.contains(" INDEX i")), "{entry}");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_server_sorts_text_by_its_bytes_in_any_locale() {
    let localised = Tool(
        r#"mkdir locales && localedef -i cs_CZ -f UTF-8 locales/cs_CZ.UTF-8 && chmod -R a+rX . &&
        export LOCPATH=$PWD/locales LC_ALL=cs_CZ.UTF-8 && printf 'ch\nh\n' | sort &&
        sh "$TARGETS/with_postgres.sh" psql -XAtq -f program.sql"#,
    );
    let lines = localised.run_text("sql", "SELECT min(s) FROM (VALUES ('ch'), ('h')) AS t (s);");
    assert_eq!(lines.lines, ["h", "ch", "ch"]);
}
