//! The binary beside the library: writing to a pipe, on two cores, and starting up.

mod support;

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::Instant;

use exprsmith::{Generator, Grammar, Options, Renderer};

use support::Work;

const NODES: usize = 50_000_000;

/// Runs the binary, and reads what it prints if `piped`.
fn run(arguments: &str, piped: bool) -> io::Result<()> {
    let mut child = Command::new(env!("CARGO_BIN_EXE_exprsmith"))
        .args(arguments.split(' '))
        .stdout(if piped { Stdio::piped() } else { Stdio::null() })
        .spawn()?;
    if let Some(mut pipe) = child.stdout.take() {
        let mut buffer: Vec<u8> = vec![0; 1 << 17];
        while pipe.read(&mut buffer)? > 0 {}
    }
    assert!(child.wait()?.success());
    Ok(())
}

fn binary(size: usize, jobs: usize, piped: bool) -> Work<'static> {
    let arguments = format!("gen --seed 0 -s {size} -n {} -j {jobs}", NODES / size);
    Box::new(move || run(&arguments, piped).map(|()| NODES).expect("a run"))
}

/// As many nodes in a round as the binary has, so that neither gains from a short lucky spell.
fn library(size: usize) -> Work<'static> {
    let grammar = Grammar::bundled("arithmetic").expect("a bundled grammar");
    let generator = Generator::new(&grammar, &Options::new().size(size)).expect("a possible size");
    let mut some = support::exprsmith(generator, Renderer::new(&grammar));
    Box::new(move || {
        let mut nodes: usize = 0;
        while nodes < NODES {
            nodes += some();
        }
        nodes
    })
}

fn main() {
    for size in [31, 1000] {
        let mut works =
            [library(size), binary(size, 1, true), binary(size, 1, false), binary(size, 2, false)];
        let speeds = support::race(&mut works);
        println!(
            "{size} nodes: the library gives {:.0} Mnodes/s; one job into a pipe {:.2}x that; \
             two jobs {:.2}x one, into the null device",
            speeds[0],
            speeds[1] / speeds[0],
            speeds[3] / speeds[2],
        );
    }
    for name in Grammar::bundled_names() {
        let once = |_| {
            let start = Instant::now();
            run(&format!("gen {name} --seed 0 -n 1"), true).expect("a run");
            start.elapsed().as_secs_f64() * 1e3
        };
        let milliseconds = support::median((0..11).map(once).collect());
        println!("{name:<12} first expression after {milliseconds:.1} ms");
    }
}
