//! Feeds programs to the compiler until its time is spent.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use exprsmith::{Generator, Grammar, Options, Renderer};

use crate::processes::{Outcome, shell};
use crate::tracer::Tracer;

/// The compiler's CPU time for each generator, measured on runs that are not traced.
const SECONDS: f64 = 20.0;

/// About a third of a second's work each.
const PROGRAMS_A_FILE: usize = 10;
const EXPRESSIONS_A_FILE: usize = 200;

const FLAGS: &str = "-quiet -w -march=x86-64-v3 -imultiarch x86_64-linux-gnu -I/usr/include/csmith";

/// The blocks that `next_file` leads to, less those that an empty program does.
fn reached(
    mut tracer: Tracer,
    command: &str,
    mut next_file: impl FnMut(&Path) -> Outcome<String>,
) -> Outcome<BTreeSet<u64>> {
    let (folder, mut blocks, mut spent) = (tempfile::tempdir()?, BTreeSet::new(), 0.0);
    let (folder, file) = (folder.path(), folder.path().join("program.c"));
    fs::write(&file, "int main(void) { return 0; }")?;
    tracer.new_blocks(command, folder)?;
    while spent < SECONDS {
        fs::write(&file, next_file(folder)?)?;
        spent += shell(command, folder)?.1;
        blocks.extend(tracer.new_blocks(command, folder)?);
    }
    Ok(blocks)
}

pub fn compare() -> Outcome {
    let arguments = std::env::args().skip(1).filter(|it| it != "--bench");
    let (levels, mut names): (Vec<String>, Vec<String>) =
        arguments.partition(|it| it.starts_with("-O"));
    if names.is_empty() {
        names = vec!["c-opt".to_owned(), "c-prog".to_owned()];
    }
    let (compiler, _) = shell("gcc -print-prog-name=cc1", Path::new("."))?;
    let (compiler, level) = (compiler.trim(), levels.last().map_or("-O3", String::as_str));
    let command = format!("{compiler} {FLAGS} {level} program.c");
    let (tracer, mut seed) = (Tracer::new(compiler)?, 0);
    let of_csmith = reached(tracer.clone(), &command, |folder| {
        seed += 1;
        Ok(shell(&format!("csmith --seed {seed}"), folder)?.0)
    })?;
    println!("at {level:8}{:>8}{:>16}{:>20}", "blocks", "times Csmith's", "share of Csmith's");
    println!("{:11}{:>8}", "Csmith", of_csmith.len());
    for name in names {
        let grammar = Grammar::bundled(&name).or_else(|_| Grammar::load(&name))?;
        let count = if grammar.has_statements() { PROGRAMS_A_FILE } else { EXPRESSIONS_A_FILE };
        let mut trees = Generator::new(&grammar, &Options::new())?.into_iter();
        let own = reached(tracer.clone(), &command, |_| {
            let batch = trees.by_ref().take(count).collect::<Result<Vec<_>, _>>()?;
            Ok(Renderer::new(&grammar).program(&batch)?)
        })?;
        let [ratio, share] = [own.len(), own.intersection(&of_csmith).count()]
            .map(|blocks| blocks as f64 / of_csmith.len() as f64);
        println!("{name:11}{:>8}{ratio:>16.2}{:>19.1}%", own.len(), 100.0 * share);
    }
    Ok(())
}
