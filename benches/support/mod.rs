//! Timing that the benchmarks share.

use std::time::{Duration, Instant};

/// Something to time. A call does some work, and says how many nodes that was.
pub type Work<'a> = Box<dyn FnMut() -> usize + 'a>;

/// Many short rounds, as a virtual machine's speed changes from one moment to the next.
const SLICE: Duration = Duration::from_millis(2);
const LEAST_ROUNDS: usize = 11;
const TIME_EACH: Duration = Duration::from_millis(1500);

/// Millions of nodes a second for each contender: its median round.
///
/// The contenders take turns in every round, so a busy spell on the machine meets them all.
pub fn race(contenders: &mut [Work<'_>]) -> Vec<f64> {
    let mut speeds: Vec<Vec<f64>> = vec![Vec::new(); contenders.len()];
    let end = Instant::now() + TIME_EACH * contenders.len() as u32;
    while speeds[0].len() < LEAST_ROUNDS || Instant::now() < end {
        for (work, speeds) in contenders.iter_mut().zip(&mut speeds) {
            let start = Instant::now();
            let mut nodes: usize = 0;
            while start.elapsed() < SLICE {
                nodes += work();
            }
            speeds.push(nodes as f64 / start.elapsed().as_secs_f64() / 1e6);
        }
    }
    speeds.into_iter().map(median).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Repeats `one`, which appends an expression and gives its size, for about 20,000 nodes a call.
pub fn writing<'a>(mut one: impl FnMut(&mut Vec<u8>) -> usize + 'a) -> Work<'a> {
    let mut out: Vec<u8> = Vec::new();
    Box::new(move || {
        out.clear();
        let mut nodes: usize = 0;
        while nodes < 20_000 {
            nodes += one(&mut out);
            out.push(b'\n');
        }
        std::hint::black_box(&out);
        nodes
    })
}

/// Generates and renders consecutive expressions.
pub fn exprsmith(
    mut generator: exprsmith::Generator,
    mut renderer: exprsmith::Renderer,
) -> Work<'static> {
    let mut index: u64 = 0;
    writing(move |out| {
        index += 1;
        let expr = generator.get(index).expect("an expression");
        renderer.render_into(expr, out);
        expr.size()
    })
}
