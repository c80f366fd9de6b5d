//! How well `diff` finds, shrinks and groups faults, with one job.
//!
//!     cargo bench --bench triage [-- planted real noisy clean]
//!
//! With `EXPRSMITH_BASELINE` naming another build of the binary, `noisy` and `clean` also run that.
//! It needs bash, busybox, node, mujs, tcc, lua5.3 and lua5.4.

mod planted;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use exprsmith::{Generator, Grammar, Options};
use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const BINARY: &str = env!("CARGO_BIN_EXE_exprsmith");

struct Run {
    status: Option<i32>,
    seconds: f64,
    /// Null without `--json`.
    summary: Value,
}

impl Run {
    fn groups(&self) -> &[Value] {
        self.summary["groups"].as_array().map_or(&[], Vec::as_slice)
    }
}

fn diff(binary: &str, folder: &Path, arguments: &str, targets: &[&str]) -> Outcome<Run> {
    let mut command = Command::new(binary);
    command.current_dir(folder).args(["diff", "--jobs", "1"]).args(arguments.split(' '));
    let started = Instant::now();
    let output = command.args(targets.iter().flat_map(|target| ["-t", target])).output()?;
    let (status, seconds) = (output.status.code(), started.elapsed().as_secs_f64());
    if status == Some(2) {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(Run { status, seconds, summary: serde_json::from_slice(&output.stdout).unwrap_or_default() })
}

/// A slow target with faults from frequent to rare.
fn planted() -> Outcome {
    const SAMPLE: u64 = 1_000_000;
    let mut generator = Generator::new(&Grammar::parse(planted::GRAMMAR)?, &Options::new())?;
    let mut counts = [0; 8];
    for index in 0..SAMPLE {
        let (_, faults) = planted::evaluate(&generator.get(index)?.to_string(), false);
        counts.iter_mut().zip(faults).for_each(|(count, has)| *count += u32::from(has));
    }
    let shares = counts.map(|count| format!("{:.2}%", 100.0 * f64::from(count) / SAMPLE as f64));
    println!("planted faults, in {} of expressions", shares.join(" "));

    let own = std::env::current_exe()?;
    let [right, wrong] =
        ["right", "wrong"].map(|role| format!("'{}' --serve-{role}", own.display()));
    for seed in 1..=5 {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("planted.toml"), planted::GRAMMAR)?;
        // With the overtime of one time-out, this ends within 60 seconds.
        let arguments = format!("planted.toml --seed {seed} --time 55 --json");
        let started = std::time::SystemTime::now();
        let run = diff(BINARY, folder.path(), &arguments, &[&right, &wrong])?;
        let mut seconds: [Option<f64>; 8] = [None; 8];
        for finding in
            run.groups().iter().filter_map(|group| group["findings"].as_array()).flatten()
        {
            let text = finding["expression"].as_str().unwrap_or_default();
            let path = folder.path().join(finding["path"].as_str().unwrap_or_default());
            let age = fs::metadata(path)?.modified()?.duration_since(started)?.as_secs_f64();
            // No fault needs more than seven nodes.
            if finding["shrunk"] == true && text.split(' ').count() <= 7 {
                let found = seconds
                    .iter_mut()
                    .zip(planted::evaluate(text, false).1)
                    .filter(|(_, has)| *has);
                found.for_each(|(first, _)| *first = Some(first.map_or(age, |it| it.min(age))));
            }
        }
        let shrunk = seconds.iter().flatten().count();
        let last = seconds.iter().flatten().copied().fold(0.0, f64::max);
        println!(
            "  seed {seed}: {shrunk} of 8 shrunk, the last after {last:.0} s, in {} groups",
            run.groups().len()
        );
    }
    Ok(())
}

/// Real targets, and then another seed with their findings known, and with their patterns ignored.
fn real() -> Outcome {
    println!(
        "{:14}{:>5}{:>8}{:>22}{:>16}",
        "real targets", "seed", "groups", "status with --known", "with --ignore"
    );
    for (name, grammar, targets) in [
        ("BusyBox ash", "shell", &["bash {file}", "busybox ash {file}"][..]),
        ("MuJS", "javascript", &["node {file}", "mujs {file}"]),
        ("tcc", "c", &["tcc -run {file}"]),
        ("Lua 5.4", "lua-opt", &["lua5.3 {file}", "lua5.4 {file}"]),
    ] {
        for seed in 1..=3 {
            let folder = tempfile::tempdir()?;
            let run = |flags: String| {
                diff(BINARY, folder.path(), &format!("{grammar} --json {flags}"), targets)
            };
            let first = run(format!("--seed {seed}"))?;
            let lines =
                first.groups().iter().filter_map(|group| group["ignore"].as_array()).flatten();
            fs::write(
                folder.path().join("ignored"),
                Vec::from_iter(lines.filter_map(Value::as_str)).join("\n"),
            )?;
            let again = |flag| {
                run(format!("--seed {} {flag} --findings new", seed + 100))
                    .map(|it| it.status.unwrap_or(-1))
            };
            let (known, ignored) = (again("--known findings")?, again("--ignore ignored")?);
            println!("{name:14}{seed:>5}{:>8}{known:>22}{ignored:>16}", first.groups().len());
        }
    }
    Ok(())
}

/// 300 small expressions, beside a target that rejects `*`.
fn noisy(binaries: &[(&str, String)]) -> Outcome {
    for (how, rejecting) in [
        ("its whole program", "grep -q '[*]' {file} && exit 1; cat {file}"),
        ("at the line", "while read -r e; do case $e in *'*'*) exit 1;; esac; echo \"$e\"; done"),
    ] {
        println!("beside a target that rejects `*`, {how}");
        for (build, binary) in binaries {
            let folder = tempfile::tempdir()?;
            let [right, wrong] = ["cat", rejecting].map(|it| format!("echo >> processes; {it}"));
            let run = diff(
                binary,
                folder.path(),
                "arithmetic --seed 1 -n 300 --size 1..9",
                &[&right, &wrong],
            )?;
            let processes = fs::read(folder.path().join("processes"))?.len();
            println!("  {build:12}{processes:>6} processes{:>8.2} s", run.seconds);
        }
    }
    Ok(())
}

/// Runs with no fault, by turns, and the median of each build.
fn clean(binaries: &[(&str, String)]) -> Outcome {
    for (arguments, targets) in [
        ("arithmetic -n 1e6", &["cat", "cat"][..]),
        ("javascript -n 3e4", &["node {file}", "node {file}"]),
        ("shell -n 2000", &["bash {file}", "bash {file}"]),
        ("c -n 2e5 --defined=no", &["tcc -c {file} -o {dir}/o"]),
        ("c -n 3000", &["gcc -w -O2 {file} -o {dir}/a && {dir}/a"]),
    ] {
        let (folder, mut times) = (tempfile::tempdir()?, vec![Vec::new(); binaries.len()]);
        for _ in 0..3 {
            for ((_, binary), times) in binaries.iter().zip(&mut times) {
                times.push(
                    diff(binary, folder.path(), &format!("{arguments} --seed 1"), targets)?.seconds,
                );
            }
        }
        print!("clean, {arguments:24}{:14.12}", targets[0]);
        for ((build, _), times) in binaries.iter().zip(&mut times) {
            times.sort_by(f64::total_cmp);
            print!("{build:>12} {:.2} s", times[1]);
        }
        println!();
    }
    Ok(())
}

fn main() -> Outcome<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    if let Some(role) = arguments.first().and_then(|first| first.strip_prefix("--serve-")) {
        return Ok(planted::serve(role == "wrong")?);
    }
    let baseline = std::env::var("EXPRSMITH_BASELINE").ok().map(|path| ("baseline", path));
    let binaries: Vec<_> =
        [("this build", BINARY.to_owned())].into_iter().chain(baseline).collect();
    let parts: [(&str, &dyn Fn() -> Outcome); 4] = [
        ("planted", &planted),
        ("real", &real),
        ("noisy", &|| noisy(&binaries)),
        ("clean", &|| clean(&binaries)),
    ];
    for (name, part) in parts {
        if arguments.is_empty() || arguments.iter().any(|it| it == name) {
            part()?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
