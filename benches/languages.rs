//! The twelve first languages beside another build, and what `--swarm` costs in them.
//!
//!     EXPRSMITH_BASELINE=path/to/exprsmith cargo bench --bench languages [-- speed swarm NAME...]
//!
//! It needs Linux. Without a baseline, `speed` gives this build's figures alone. `swarm` takes a
//! quarter of an hour, unless it is given the names of rows.

#[path = "support/processes.rs"]
mod processes;

use std::path::Path;

use processes::{Outcome, shell};

const BINARY: &str = env!("CARGO_BIN_EXE_exprsmith");

const LANGUAGES: [&str; 12] = [
    "c",
    "forth",
    "javascript",
    "lua",
    "python",
    "regex",
    "rust",
    "scheme",
    "shell",
    "smtlib",
    "sql",
    "wat",
];

/// The contenders take turns so many times, so that a busy spell on the machine meets them all.
const ROUNDS: u64 = 6;

/// The expressions that share a subset under `--swarm`.
const BLOCK: u64 = 128;

/// A build, and its flags beside those that choose the size and the indices.
type Contender<'a> = (&'a str, String);

/// Millions of nodes a CPU second for each contender, on about `nodes` nodes a round.
fn race(contenders: &[Contender<'_>], size: u64, nodes: u64) -> Outcome<Vec<f64>> {
    let count = (nodes / size).next_multiple_of(BLOCK);
    let mut seconds = vec![0.0; contenders.len()];
    for round in 0..ROUNDS {
        let range = format!("--start {} --count {count}", round * count);
        for (contender, seconds) in contenders.iter().zip(&mut seconds) {
            *seconds += generate(contender, &format!("--size {size} {range} >/dev/null"))?.1;
        }
    }
    Ok(seconds.iter().map(|seconds| (ROUNDS * count * size) as f64 / seconds / 1e6).collect())
}

fn generate((binary, flags): &Contender<'_>, rest: &str) -> Outcome<(String, f64)> {
    let binary = binary.replace('\'', r"'\''");
    shell(&format!("'{binary}' gen {flags} --seed 1 --jobs 1 {rest}"), Path::new("."))
}

fn speed() -> Outcome {
    let baseline = std::env::var("EXPRSMITH_BASELINE").ok();
    println!("million nodes a CPU second at 101 nodes: this build, the baseline, and the ratio");
    let mut ratios: Vec<f64> = Vec::new();
    for name in LANGUAGES {
        let builds = [BINARY].into_iter().chain(baseline.as_deref());
        let contenders: Vec<Contender<'_>> = builds.map(|it| (it, name.to_owned())).collect();
        let speeds = race(&contenders, 101, 5_000_000)?;
        let [own, other] = speeds[..] else {
            println!("  {name:12}{:6.1}", speeds[0]);
            continue;
        };
        let text = |contender| generate(contender, "--size 101 --count 2000").map(|it| it.0);
        if text(&contenders[0])? != text(&contenders[1])? {
            return Err(format!("the builds give other expressions of {name}").into());
        }
        println!("  {name:12}{own:6.1}{other:6.1}{:6.2}", own / other);
        ratios.push(own / other);
    }
    if baseline.is_some() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("  the geometric mean of the ratios is {mean:.2}");
    }
    Ok(())
}

fn swarm(asked: &[String]) -> Outcome {
    const SIZES: [u64; 4] = [31, 301, 1001, 3001];
    println!("the CPU time of --swarm beside a plain run, at {SIZES:?} nodes");
    let rows = || LANGUAGES.into_iter().chain(["c --defined=no", "rust --defined=no"]);
    let is_named = |row: &str| asked.iter().any(|it| it == row);
    for name in rows().filter(|row| is_named(row) || !rows().any(is_named)) {
        print!("  {name:18}");
        for size in SIZES {
            let flags = |swarm: &str| (BINARY, format!("{name} {swarm}"));
            let speeds = race(&[flags(""), flags("--swarm")], size, 2_000_000)?;
            print!("{:6.2}", speeds[0] / speeds[1]);
        }
        println!();
    }
    Ok(())
}

fn main() -> Outcome {
    let asked: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let wants = |part: &str| asked.is_empty() || asked.iter().any(|it| it == part);
    if wants("speed") {
        speed()?;
    }
    if wants("swarm") {
        swarm(&asked)?;
    }
    Ok(())
}
