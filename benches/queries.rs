//! The queries of `sql-query` that are generated and run in a second of CPU time.
//!
//! A query that a check runs again counts once. Needs Linux, sqlite3, and duckdb for python3.

#[path = "support/processes.rs"]
mod processes;

use exprsmith::{Generator, Grammar, Options};
use processes::{Outcome, shell};

const PROGRAMS: usize = 2000;

/// Programs in one process, as in `diff`.
const BATCH: usize = 500;

/// The statements that print the rows of one query.
const QUERIES: [&str; 6] =
    ["print", "print_column", "split", "unsplit", "unfiltered", "indexed_query"];

fn main() -> Outcome {
    let generator = Generator::new(&Grammar::bundled("sql-query")?, &Options::new().seed(1))?;
    let mut queries: usize = 0;
    for program in generator.iter().take(PROGRAMS) {
        queries += program?.nodes().filter(|it| QUERIES.contains(&it.operator().entry())).count();
    }
    println!("{PROGRAMS} programs have {queries} queries");

    let folder = tempfile::tempdir()?;
    let runner = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/targets/database.py");
    std::fs::copy(runner, folder.path().join("database.py"))?;
    let exprsmith = env!("CARGO_BIN_EXE_exprsmith");
    // SQLite 3.40 refuses one of the queries, which is a bug of its own.
    for (name, target) in [
        ("DuckDB", "python3 database.py duckdb $file"),
        ("SQLite", "sqlite3 < $file || [ $? = 1 ]"),
    ] {
        let run = format!(
            "'{exprsmith}' gen sql-query -n {PROGRAMS} --seed 1 -j 1 --format program --batch {BATCH} \
             --out {name} && for file in {name}/*; do {target} || exit; done"
        );
        let (_, seconds) = shell(&run, folder.path())?;
        println!("{name:8}{:>8.0} queries a second", queries as f64 / seconds);
    }
    Ok(())
}
