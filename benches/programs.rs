//! What whole programs cost: beside running them in Node, and from 100 to 1,000 statements.
//!
//!     cargo bench --bench programs
//!
//! It needs Linux and Node.

#[path = "support/processes.rs"]
mod processes;
#[allow(dead_code, reason = "each benchmark uses a part")]
#[path = "support/mod.rs"]
mod support;

use std::time::Instant;

use exprsmith::{Generator, Grammar, Options, Renderer};

use processes::{Outcome, shell};
use support::{Work, race};

const GRAMMARS: [&str; 3] = ["javascript-prog", "python-prog", "lua-prog"];
const STATEMENTS: [usize; 3] = [100, 300, 1000];

/// Programs in a file, as `diff` has for Node.
const BATCH: usize = 500;
const BATCHES: usize = 20;

/// With the lines that they must print, as `diff` needs them.
fn beside_node(options: &Options, label: &str) -> Outcome {
    let (grammar, folder) = (Grammar::bundled("javascript-prog")?, tempfile::tempdir()?);
    let (generator, mut renderer) = (Generator::new(&grammar, options)?, Renderer::new(&grammar));
    let (mut programs, mut ours, mut nodes) = (generator.iter(), 0.0, 0.0);
    for _ in 0..BATCHES {
        let started = Instant::now();
        let batch = programs.by_ref().take(BATCH).collect::<Result<Vec<_>, _>>()?;
        let text = renderer.program(&batch)?;
        for (index, program) in (0..).zip(&batch) {
            std::hint::black_box(renderer.expected_line(program, index));
        }
        ours += started.elapsed().as_secs_f64();
        std::fs::write(folder.path().join("program.js"), text)?;
        nodes += shell("node program.js", folder.path())?.1;
    }
    let each = |seconds: f64| 1e6 * seconds / (BATCH * BATCHES) as f64;
    let share = 100.0 * ours / (ours + nodes);
    println!("  {label:18}{:>10.0}{:>10.0}{share:>9.1}%", each(ours), each(nodes));
    Ok(())
}

fn growth(name: &str) -> Outcome {
    let grammar = Grammar::bundled(name)?;
    let (mut contenders, mut costs): (Vec<Work<'_>>, Vec<(f64, u64, u64)>) = Default::default();
    for statements in STATEMENTS {
        let (started, mut built) = (Instant::now(), None);
        let options = Options::new().statements(statements);
        let tables =
            allocation_counter::measure(|| built = Some(Generator::new(&grammar, &options)));
        let (mut generator, start_up) = (built.ok_or("no generator")??, started.elapsed());
        let (mut renderer, mut index, mut text) = (Renderer::new(&grammar), 0, Vec::new());
        let mut work = move || {
            index += 1;
            text.clear();
            let program = generator.get(index).expect("a program");
            renderer.add_to_program(program, index, &mut text).expect("its text");
            statements
        };
        let buffers = allocation_counter::measure(|| (0..50).for_each(|_| _ = work()));
        costs.push((start_up.as_secs_f64(), tables.bytes_max, buffers.bytes_max));
        contenders.push(Box::new(work));
    }
    let speeds = race(&mut contenders);
    for ((statements, speed), (start_up, tables, buffers)) in
        STATEMENTS.iter().zip(&speeds).zip(costs)
    {
        println!(
            "  {name:18}{statements:>10}{:>8.2}{:>10.2}{:>8}{:>12.0}{:>12.1}",
            1.0 / speed,
            speeds[0] / speed,
            buffers / *statements as u64,
            1e3 * start_up,
            tables as f64 / 1e6,
        );
    }
    Ok(())
}

fn main() -> Outcome {
    println!("microseconds for a default program: generating and writing, Node, and our share");
    beside_node(&Options::new(), "every form")?;
    beside_node(&Options::new().form("return"), "--form return")?;
    println!("for one statement, and then once for the run");
    println!(
        "{:20}{:>10}{:>8}{:>10}{:>8}{:>12}{:>12}",
        "", "statements", "µs", "to 100", "bytes", "tables, ms", "tables, MB"
    );
    GRAMMARS.into_iter().try_for_each(growth)
}
