//! What whole programs cost: beside Node and gcc, from 100 to 1,000 statements, and to shrink.
//!
//!     cargo bench --bench programs [-- share growth shrink]
//!
//! It needs Linux, Node and gcc.

#[path = "support/processes.rs"]
mod processes;
#[allow(dead_code, reason = "each benchmark uses a part")]
#[path = "support/mod.rs"]
mod support;

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use exprsmith::diff::{Campaign, Event, Saved, Target};
use exprsmith::{Generator, Grammar, Options, Renderer};

use processes::{Outcome, shell};
use support::{Work, race};

const GRAMMARS: [&str; 4] = ["javascript-prog", "python-prog", "lua-prog", "c-prog"];
const STATEMENTS: [usize; 3] = [100, 300, 1000];

const BATCHES: usize = 20;

/// Edits of the text of a C program, each of which makes gcc seem to miscompile it.
const PLANTED: [&str; 5] = [
    "s/) continue;/) break;/",
    "s/field2 : 11/field2 : 10/",
    "s/case 1: case 5:/case 1:/",
    "s/memset(\\(x_i16[^,]*\\), /memset(\\1, 1 + /",
    "s/; k\\([0-9_p]*\\) >= 0;/; k\\1 > 0;/",
];

/// With the lines that they must print, as `diff` needs them. `batch` programs share a file.
fn beside(name: &str, options: &Options, batch: usize, command: &str) -> Outcome {
    let (grammar, folder) = (Grammar::bundled(name)?, tempfile::tempdir()?);
    let (generator, mut renderer) = (Generator::new(&grammar, options)?, Renderer::new(&grammar));
    let (mut programs, mut ours, mut theirs) = (generator.iter(), 0.0, 0.0);
    for _ in 0..BATCHES {
        let started = Instant::now();
        let batch = programs.by_ref().take(batch).collect::<Result<Vec<_>, _>>()?;
        let text = renderer.program(&batch)?;
        for (index, program) in (0..).zip(&batch) {
            std::hint::black_box(renderer.expected_line(program, index));
        }
        ours += started.elapsed().as_secs_f64();
        std::fs::write(folder.path().join("program").with_extension(grammar.extension()), text)?;
        theirs += shell(command, folder.path())?.1;
    }
    let each = |seconds: f64| 1e6 * seconds / (batch * BATCHES) as f64;
    let share = 100.0 * ours / (ours + theirs);
    println!("  {name:18}{:>10.0}{:>10.0}{share:>9.1}%", each(ours), each(theirs));
    Ok(())
}

fn share() -> Outcome {
    println!(
        "microseconds for a default program: generating and writing, its target, and our share"
    );
    beside("javascript-prog", &Options::new(), 500, "node program.js")?;
    beside("javascript-prog", &Options::new().form("return"), 500, "node program.js")?;
    beside("c-prog", &Options::new(), 50, "gcc -w -O2 program.c && ./a.out")
}

/// If not, the finding is a bug of gcc's own, and not the planted one.
fn is_right_in_gcc(saved: &Saved) -> bool {
    let expected = saved.finding().expected().unwrap_or_default().trim_end();
    let check = format!("gcc -w -O2 program.c && [ \"$(./a.out)\" = {expected} ]");
    shell(&check, saved.path()).is_ok()
}

/// From the first program of 200 statements that shows a planted fault, to its finding.
fn shrink() -> Outcome {
    println!("a planted miscompilation: seconds to shrink it, and the lines of its program");
    let (grammar, options) = (Grammar::bundled("c-prog")?, Options::new().statements(200));
    for edit in PLANTED {
        let folder = tempfile::tempdir()?;
        let command = format!("sed '{edit}' {{file}} | gcc -w -O2 -xc - -o {{dir}}/a && {{dir}}/a");
        for program in Generator::new(&grammar, &options)? {
            let campaign = Campaign::new(&grammar, &options, [Target::new(&command)])?;
            let campaign = campaign.expressions(vec![program?])?.findings(folder.path()).jobs(1);
            let (started, mut found) = (Instant::now(), Vec::new());
            campaign.run(&AtomicBool::new(false), |event| {
                if let Event::Found(saved) = event {
                    found.push((started.elapsed(), saved.clone()));
                }
            })?;
            if let Some((time, saved)) = found.iter().find(|(_, saved)| is_right_in_gcc(saved)) {
                let lines =
                    std::fs::read_to_string(saved.path().join("program.c"))?.lines().count();
                println!("  {edit:48}{:>6.0}{lines:>6}", time.as_secs_f64());
                break;
            }
        }
    }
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

fn growths() -> Outcome {
    println!("for one statement, and then once for the run");
    println!(
        "{:20}{:>10}{:>8}{:>10}{:>8}{:>12}{:>12}",
        "", "statements", "µs", "to 100", "bytes", "tables, ms", "tables, MB"
    );
    GRAMMARS.into_iter().try_for_each(growth)
}

fn main() -> Outcome {
    let asked = Vec::from_iter(std::env::args().skip(1).filter(|it| it != "--bench"));
    let parts = [("share", share as fn() -> Outcome), ("growth", growths), ("shrink", shrink)];
    let is_asked = |name: &str| asked.is_empty() || asked.iter().any(|it| it == name);
    parts.into_iter().filter(|(name, _)| is_asked(name)).try_for_each(|(_, part)| part())
}
