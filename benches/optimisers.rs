//! How much of real optimisers the `-opt` grammars reach.
//!
//!     cargo bench --bench optimisers [-- loops wasm faults speed checks]
//!
//! It needs Linux, gcc, clang, wabt, binaryen and the history of this repository.

#[path = "support/processes.rs"]
mod processes;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::Instant;

use exprsmith::{Expr, Generator, Grammar, Options, Renderer};

use processes::{Outcome, shell};

type Part = (&'static str, fn() -> Outcome);

const GRAMMARS: [&str; 4] = ["c-opt", "rust-opt", "wat-opt", "llvm"];

const GCC: &str = "gcc -w -O2 -S program.c -o /dev/null";

/// Expressions in a program.
const BATCH: usize = 250;

fn draw(name: &str, options: &Options, count: usize) -> Outcome<Vec<Expr>> {
    let generator = Generator::new(&Grammar::bundled(name)?, options)?;
    Ok(generator.iter().take(count).collect::<Result<_, _>>()?)
}

fn program(exprs: &[Expr]) -> Outcome<String> {
    Ok(Renderer::new(exprs[0].grammar()).program(exprs)?)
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
        let (remarks, _) = shell(&command, folder.path())?;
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
        let (text, _) = shell(command, folder.path())?;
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
            let folder = tempfile::tempdir()?;
            fs::write(
                folder.path().join("program.c"),
                program(&draw(name, &Options::new(), BATCH)?)?,
            )?;
            let (_, compiling) = shell(GCC, folder.path())?;
            let (own, gcc) = (writing / COUNT as f64, compiling / BATCH as f64);
            println!(
                "{:10}which is {:.2}% of the CPU beside gcc -O2",
                "",
                100.0 * own / (own + gcc)
            );
        }
    }
    Ok(())
}

/// The expressions that a compiler checks in a CPU second, beside those of release 0.2.0.
fn checks() -> Outcome {
    const RELEASE: &str = "7aa04cd";
    const COUNT: usize = 500;
    let (folder, root) = (tempfile::tempdir()?, Path::new(env!("CARGO_MANIFEST_DIR")));
    for (name, compile, sizes, rounds) in [
        ("c-opt", "gcc -w -O2 program.c -o program", &[7, 19, 31][..], 10),
        ("rust-opt", "rustc -O program.rs", &[19], 3),
    ] {
        let (released, _) = shell(&format!("git show {RELEASE}:grammars/{name}.toml"), root)?;
        let grammars = [Grammar::parse(&released)?, Grammar::bundled(name)?];
        for &size in sizes {
            let mut seconds = [0.0; 2];
            // In turns, as the machine's speed drifts.
            for (seed, which) in (0..rounds).flat_map(|seed| [(seed, 0), (seed, 1)]) {
                let (grammar, options) = (&grammars[which], Options::new().size(size).seed(seed));
                let exprs = Generator::new(grammar, &options)?.into_iter().take(COUNT);
                let path = folder.path().join("program").with_extension(grammar.extension());
                fs::write(path, program(&exprs.collect::<Result<Vec<_>, _>>()?)?)?;
                seconds[which] += shell(&format!("{compile} && ./program"), folder.path())?.1;
            }
            let [before, now] = seconds.map(|it| (rounds as usize * COUNT) as f64 / it);
            println!(
                "{name:10}{size:2} nodes: {now:.0} a second, {:.2} times as many",
                now / before
            );
        }
    }
    Ok(())
}

fn main() -> Outcome {
    let asked: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let parts: [Part; 5] = [
        ("loops", loops),
        ("wasm", wasm),
        ("faults", faults),
        ("speed", speed),
        ("checks", checks),
    ];
    let mut wanted =
        parts.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|it| it == name));
    wanted.try_for_each(|(_, part)| part())
}
