//! Whether `diff` tells each fault once, on mock targets where a finding's true cause is known.
//!
//!     cargo bench --bench grouping [-- NAME...]
//!
//! It hunts each mock with three seeds. `EXPRSMITH_BINARY` names another build to measure, and
//! `EXPRSMITH_GROUPS=1` prints each group with its true causes. Under `cargo test` it makes one short
//! hunt of each, and fails if a goal is missed.

mod interpreter;
mod mocks;

use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs, slice};

use exprsmith::diff::Finding;
use exprsmith::{Grammar, Parser};
use interpreter::{Effect, Fault, run};
use mocks::{MOCKS, Mock};
use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const MOST_GROUPS_A_CAUSE: f64 = 1.5;

#[derive(Default)]
struct Score {
    causes: usize,
    groups: usize,
    /// The causes that head no group.
    missed: Vec<&'static str>,
    /// Of second runs with another seed: those that found nothing new.
    clean_with_known: usize,
    clean_with_ignore: usize,
}

/// Prints a line for each expression on stdin, as a target does.
fn serve(mock: &Mock, faults: &[Fault]) -> Outcome<ExitCode> {
    let (mut parser, mut out) = (Parser::new(&Grammar::parse(mock.grammar)?), Vec::new());
    let mut status = ExitCode::SUCCESS;
    for line in io::stdin().lines() {
        match run(&parser.parse(&line?)?, faults) {
            Ok(result) => writeln!(out, "{result}")?,
            Err(Effect::Error(message)) => writeln!(out, "{message}")?,
            Err(Effect::Reject(message)) => {
                // As a compiler does, it prints no line at all.
                eprintln!("{message}");
                return Ok(ExitCode::FAILURE);
            }
            Err(Effect::Abort | Effect::Wrong) => {
                // What a shell makes of SIGABRT.
                status = ExitCode::from(134);
                break;
            }
        }
    }
    Ok(io::stdout().write_all(&out).map(|()| status)?)
}

/// The summary of a hunt in `folder`.
fn hunt(mock: &Mock, folder: &Path, arguments: &str) -> Outcome<Value> {
    let binary = env::var("EXPRSMITH_BINARY").unwrap_or(env!("CARGO_BIN_EXE_exprsmith").into());
    let mut command = Command::new(binary);
    command.current_dir(folder).args(["diff", "grammar.toml", "--json", "--jobs", "1"]);
    let has_known_values = mock.grammar.contains("defined = true");
    for role in ["sound", "faulty"].into_iter().skip(has_known_values.into()) {
        let target = format!("'{}' --serve-{role} {}", env::current_exe()?.display(), mock.name);
        command.args(["--target", &target]);
    }
    let output = command.args(arguments.split(' ')).output()?;
    serde_json::from_slice(&output.stdout)
        .map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The faults that change a finding's result, each switched on alone.
fn causes(mock: &Mock, finding: &Path) -> Outcome<Vec<&'static str>> {
    let exprs = Finding::open(finding)?.exprs(&Grammar::parse(mock.grammar)?)?;
    let shows =
        |fault: &&Fault| exprs.iter().any(|it| run(it, slice::from_ref(fault)) != run(it, &[]));
    Ok(mock.faults.iter().filter(shows).map(|fault| fault.name).collect())
}

fn measure(mock: &Mock, seed: u64, limit: &str, reruns: bool, score: &mut Score) -> Outcome {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join("grammar.toml"), mock.grammar)?;
    let summary = hunt(mock, folder, &format!("--seed {seed} {limit}"))?;
    let (groups, mut heads) = (items(&summary["groups"]), BTreeSet::new());
    for group in groups {
        let head = &group["findings"][0];
        let causes = causes(mock, &folder.join(head["path"].as_str().unwrap_or_default()))?;
        if causes.is_empty() {
            return Err(format!("a false finding on {}: {head}", mock.name).into());
        } else if env::var_os("EXPRSMITH_GROUPS").is_some() {
            let rows = items(&group["findings"]).iter().map(|it| it["expression"].to_string());
            println!("  {causes:?} {} {}", Vec::from_iter(rows).join(" "), group["ignore"]);
        }
        // A finding with two causes tells neither.
        heads.extend(<[&str; 1]>::try_from(causes).into_iter().flatten());
    }
    score.causes += mock.faults.len();
    score.groups += groups.len();
    score.missed.extend(mock.faults.iter().map(|it| it.name).filter(|it| !heads.contains(it)));

    if reruns {
        let patterns = groups.iter().flat_map(|it| items(&it["ignore"])).filter_map(Value::as_str);
        fs::write(folder.join("ignored"), Vec::from_iter(patterns).join("\n"))?;
        let is_clean = |flag: &str| {
            let arguments = format!("--seed {} {limit} --findings new {flag}", seed + 100);
            usize::from(hunt(mock, folder, &arguments).is_ok_and(|it| it["status"] == 0))
        };
        score.clean_with_known += is_clean("--known findings");
        score.clean_with_ignore += is_clean("--ignore ignored");
    }
    Ok(())
}

fn main() -> Outcome<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let has = |argument: &str| arguments.iter().any(|it| it == argument);
    let is_filtered = arguments.iter().any(|it| !it.starts_with('-'));
    let mut chosen = MOCKS.iter().filter(|mock| !is_filtered || has(mock.name));
    if (has("--serve-sound") || has("--serve-faulty"))
        && let Some(mock) = chosen.next()
    {
        return serve(mock, if has("--serve-faulty") { mock.faults } else { &[] });
    } else if has("--ignored") || has("--list") {
        return Ok(ExitCode::SUCCESS);
    }

    let is_bench = has("--bench");
    let (seeds, limit) = if is_bench { (1..=3, "--time 10") } else { (1..=1, "--count 40000") };
    let mut total = Score::default();
    println!("mock        held out  causes  groups  clean with --known, --ignore  head no group");
    for mock in chosen {
        let mut score = Score::default();
        seeds.clone().try_for_each(|seed| measure(mock, seed, limit, is_bench, &mut score))?;
        let Score { causes, groups, missed, clean_with_known, clean_with_ignore } = score;
        let clean = format!("{clean_with_known}, {clean_with_ignore} of {}", seeds.clone().count());
        println!(
            "{:12}{:10}{causes:<8}{groups:<8}{:30}{}",
            mock.name,
            if mock.is_held_out { "yes" } else { "no" },
            if is_bench { &clean } else { "not run" },
            missed.join("; ")
        );
        (total.causes, total.groups) = (total.causes + causes, total.groups + groups);
        total.missed.extend(missed);
    }
    let meets_goals =
        total.missed.is_empty() && total.groups as f64 <= MOST_GROUPS_A_CAUSE * total.causes as f64;
    Ok(if is_bench || meets_goals { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
