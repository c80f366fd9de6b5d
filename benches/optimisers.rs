//! How much of real optimisers the `-opt` grammars reach.
//!
//!     cargo bench --bench optimisers [-- rules loops wasm faults speed]
//!
//! It needs Linux, gcc 12, clang, csmith with its headers, wabt and binaryen.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use exprsmith::{Expr, Generator, Grammar, Options, Renderer};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

type Part = (&'static str, fn() -> Outcome);

const GRAMMARS: [&str; 4] = ["c-opt", "rust-opt", "wat-opt", "llvm"];

/// gcc's CPU time for each generator.
const GCC_SECONDS: f64 = 20.0;

const GCC: &str = "gcc -w -O2 -I/usr/include/csmith -S program.c -o /dev/null";

/// Expressions in a program.
const BATCH: usize = 250;

/// The stdout of a shell command, which must succeed.
fn shell(command: &str, folder: &Path) -> Outcome<String> {
    let output = Command::new("sh").args(["-c", command]).current_dir(folder).output()?;
    if !output.status.success() {
        return Err(format!("`{command}`: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The CPU time of the processes that have ended, which Linux counts in hundredths of a second.
fn children_seconds() -> Outcome<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    Ok(fields.skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

fn draw(name: &str, options: &Options, count: usize) -> Outcome<Vec<Expr>> {
    let generator = Generator::new(&Grammar::bundled(name)?, options)?;
    Ok(generator.iter().take(count).collect::<Result<_, _>>()?)
}

fn program(exprs: &[Expr]) -> Outcome<String> {
    Ok(Renderer::new(exprs[0].grammar()).program(exprs)?)
}

/// The distinct rules of `match.pd` that gcc applies to the programs that fit in its time. Each is
/// compiled twice: once to be timed, and once with the dumps.
fn count_rules(mut program_at: impl FnMut(u64, &Path) -> Outcome<String>) -> Outcome<(usize, u64)> {
    let (folder, mut rules, mut spent) = (tempfile::tempdir()?, BTreeSet::new(), 0.0);
    for index in 0.. {
        fs::write(folder.path().join("program.c"), program_at(index, folder.path())?)?;
        let before = children_seconds()?;
        shell(GCC, folder.path())?;
        spent += children_seconds()? - before;
        if spent > GCC_SECONDS {
            return Ok((rules.len(), index));
        }
        let mut gcc = Command::new("sh")
            .args(["-c", &format!("{GCC} -fdump-tree-all-folding=stdout")])
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .spawn()?;
        for line in BufReader::new(gcc.stdout.take().ok_or("no stdout")?).split(b'\n') {
            // "Applying pattern match.pd:1234, gimple-match.cc:5678"
            if let Some(rest) = line?.strip_prefix(b"Applying pattern ") {
                rules.extend(rest.split(|&byte| byte == b',').next().map(<[u8]>::to_vec));
            }
        }
        gcc.wait()?;
    }
    Err("gcc takes no time".into())
}

fn rules() -> Outcome {
    println!("rules that gcc -O2 applies in {GCC_SECONDS} s of CPU time");
    let (csmith, programs) =
        count_rules(|seed, folder| shell(&format!("csmith --seed {seed}"), folder))?;
    println!("  {:8}{csmith:>5} in {programs} programs", "Csmith");
    for name in ["c", "c-opt"] {
        let (count, programs) =
            count_rules(|seed, _| program(&draw(name, &Options::new().seed(seed), BATCH)?))?;
        let (ratio, exprs) = (count as f64 / csmith as f64, programs * BATCH as u64);
        println!("  {name:8}{count:>5} in {exprs} expressions, {ratio:.2} times Csmith's");
    }
    Ok(())
}

fn loops() -> Outcome {
    let folder = tempfile::tempdir()?;
    let exprs = draw("c-opt", &Options::new().form("loop"), BATCH)?;
    fs::write(folder.path().join("program.c"), program(&exprs)?)?;
    for (compiler, flags, remark) in [
        ("gcc", "-fopt-info-vec-optimized", "loop vectorized"),
        ("clang", "-Rpass=loop-vectorize", "vectorized loop"),
    ] {
        let command = format!("{compiler} -O3 {flags} -S program.c -o /dev/null 2>&1");
        let remarks = shell(&command, folder.path())?;
        let lines = remarks.lines().filter(|line| line.contains(remark));
        let places: BTreeSet<&str> = lines.filter_map(|line| line.split(':').nth(1)).collect();
        println!("{compiler} -O3 vectorises {} of {BATCH} loops", places.len());
    }
    Ok(())
}

/// An export computes from its inputs if it still loads them, or calls a function that takes them.
fn wasm() -> Outcome {
    let folder = tempfile::tempdir()?;
    for name in ["wat", "wat-opt"] {
        fs::write(
            folder.path().join("program.wat"),
            program(&draw(name, &Options::new(), BATCH)?)?,
        )?;
        let command =
            "wat2wasm program.wat && wasm-opt -all -O3 program.wasm -o o.wasm && wasm2wat o.wasm";
        let text = shell(command, folder.path())?;
        let exported: Vec<&str> =
            text.split("(func ").filter(|it| it.starts_with(char::is_numeric)).collect();
        let computes = |export: &&&str| {
            let start = format!("(;{};)", export.split(')').next().unwrap_or_default());
            let body = text.split("(func ").find(|it| it.starts_with(&start));
            body.is_some_and(|body| body.contains(".load") || body.contains("call "))
        };
        let count = exported.iter().filter(computes).count();
        println!("after wasm-opt -O3, {count} of {} exports of {name} compute", exported.len());
    }
    Ok(())
}

fn faults() -> Outcome {
    for name in GRAMMARS {
        let exprs = draw(name, &Options::new(), 5000)?;
        let shown =
            exprs.iter().flat_map(|expr| (0..expr.size()).map(|at| expr.reveals_fault_at(at)));
        let (count, nodes) =
            shown.fold((0, 0), |(count, nodes), it| (count + u32::from(it), nodes + 1));
        println!(
            "{name:10}{:.0}% of one-bit faults reach the output",
            100.0 * f64::from(count) / f64::from(nodes)
        );
    }
    Ok(())
}

/// With the program's text and the expected lines, as `diff` needs them.
fn speed() -> Outcome {
    const COUNT: u64 = 200_000;
    for name in GRAMMARS {
        let (grammar, started) = (Grammar::bundled(name)?, Instant::now());
        let (mut generator, mut renderer) =
            (Generator::new(&grammar, &Options::new())?, Renderer::new(&grammar));
        let mut nodes = 0;
        for index in 0..COUNT {
            nodes += generator.get(index)?.size();
        }
        let (generating, started, mut text) =
            (started.elapsed().as_secs_f64(), Instant::now(), Vec::new());
        for index in 0..COUNT {
            let expr = generator.get(index)?;
            text.clear();
            renderer.add_to_program(expr, index, &mut text)?;
            std::hint::black_box((&text, renderer.expected_line(expr, index)));
        }
        let writing = started.elapsed().as_secs_f64();
        let [alone, written] = [generating, writing].map(|seconds| nodes as f64 / seconds / 1e6);
        println!("{name:10}{alone:.1} M nodes/s, and {written:.1} with the program and its output");
        if name == "c-opt" {
            let (folder, before) = (tempfile::tempdir()?, children_seconds()?);
            fs::write(
                folder.path().join("program.c"),
                program(&draw(name, &Options::new(), BATCH)?)?,
            )?;
            shell(GCC, folder.path())?;
            let (own, gcc) =
                (writing / COUNT as f64, (children_seconds()? - before) / BATCH as f64);
            println!(
                "{:10}which is {:.2}% of the CPU beside gcc -O2",
                "",
                100.0 * own / (own + gcc)
            );
        }
    }
    Ok(())
}

fn main() -> Outcome {
    let asked: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let parts: [Part; 5] =
        [("rules", rules), ("loops", loops), ("wasm", wasm), ("faults", faults), ("speed", speed)];
    let mut wanted =
        parts.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|it| it == name));
    wanted.try_for_each(|(_, part)| part())
}
