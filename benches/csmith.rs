//! What a CPU second buys a tester of gcc, beside Csmith.
//!
//!     cargo bench --bench csmith
//!
//! It needs Linux, gcc 12, and csmith with its headers.

#[path = "support/processes.rs"]
mod processes;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::Instant;

use exprsmith::{Generator, Grammar, Options, Renderer};

use processes::{Outcome, shell};

/// The CPU time for each generator.
const SECONDS: f64 = 20.0;

const GCC: &str = "gcc -w -O2 -I/usr/include/csmith program.c";

/// Expressions in a program: few enough that several programs fit in a second.
const BATCH: u64 = 100;

struct Program {
    text: String,
    expressions: u64,
    seconds: f64,
}

fn of_csmith(seed: u64, folder: &Path) -> Outcome<Program> {
    let (text, seconds) = shell(&format!("csmith --seed {seed}"), folder)?;
    // Its closing comment counts the statements' expressions by depth: "depth: 2, occurrence: 37".
    let depths = text.split("max expression depth").nth(1).and_then(|it| it.split("XXX").next());
    let counts = depths.unwrap_or_default().split("occurrence:").skip(1);
    let expressions =
        counts.filter_map(|it| it.split_whitespace().next()?.parse::<u64>().ok()).sum();
    Ok(Program { text, expressions, seconds })
}

/// With the lines that it must print, as `diff` needs them.
fn of_grammar(name: &str) -> Outcome<impl FnMut(u64, &Path) -> Outcome<Program>> {
    let grammar = Grammar::bundled(name)?;
    let (generator, mut renderer) =
        (Generator::new(&grammar, &Options::new())?, Renderer::new(&grammar));
    Ok(move |number: u64, _: &Path| {
        let started = Instant::now();
        let batch = generator.iter().skip((number * BATCH) as usize).take(BATCH as usize);
        let exprs = batch.collect::<Result<Vec<_>, _>>()?;
        let text = renderer.program(&exprs)?;
        for (index, expr) in (0..).zip(&exprs) {
            std::hint::black_box(renderer.expected_line(expr, index));
        }
        Ok(Program { text, expressions: BATCH, seconds: started.elapsed().as_secs_f64() })
    })
}

/// The lines of `match.pd` whose rules gcc applies to the program. This is not timed.
fn rules(folder: &Path) -> Outcome<Vec<String>> {
    let dump = format!("{GCC} -S -o /dev/null -fdump-tree-all-folding=stdout");
    let (lines, _) =
        shell(&format!("{dump} | grep -ao '^Applying pattern [^,]*' | sort -u"), folder)?;
    Ok(lines.lines().map(str::to_owned).collect())
}

fn measure(name: &str, mut program_at: impl FnMut(u64, &Path) -> Outcome<Program>) -> Outcome {
    let folder = tempfile::tempdir()?;
    let (mut bytes, mut generating, mut checked, mut spent) = (0, 0.0, 0, 0.0);
    // The rules of the programs that ended in each second.
    let mut by_second: Vec<BTreeSet<String>> = vec![BTreeSet::new(); SECONDS as usize];
    for number in 0.. {
        let program = program_at(number, folder.path())?;
        fs::write(folder.path().join("program.c"), &program.text)?;
        // Some of Csmith's programs never end, and so check nothing.
        let run = format!("{GCC} && if timeout 0.2 ./a.out >/dev/null; then echo ended; fi");
        let (ending, seconds) = shell(&run, folder.path())?;
        spent += program.seconds + seconds;
        (bytes, generating) = (bytes + program.text.len(), generating + program.seconds);
        checked += if ending.is_empty() { 0 } else { program.expressions };
        let Some(second) = by_second.get_mut(spent as usize) else { break };
        second.extend(rules(folder.path())?);
    }
    println!(
        "{name:8}{:>16.2}{:>14.0}{:>8.0}{:>16}",
        bytes as f64 / generating / 1e6,
        checked as f64 / spent,
        by_second.iter().map(BTreeSet::len).sum::<usize>() as f64 / SECONDS,
        by_second.iter().flatten().collect::<BTreeSet<_>>().len(),
    );
    Ok(())
}

fn main() -> Outcome {
    println!(
        "{:8}{:>16}{:>14}{:>8}{:>16}",
        "a second", "MB generated", "expressions", "rules", "rules in all"
    );
    measure("Csmith", of_csmith)?;
    ["c", "c-opt"].into_iter().try_for_each(|name| measure(name, of_grammar(name)?))
}
