//! Nodes a second on one core, beside a hand-written generator and other crates.
//!
//! With `--json`, it prints what `benches/peers.py` needs for its chart.

mod baseline;
mod peers;
#[path = "../support/mod.rs"]
mod support;

use std::time::Instant;

use exprsmith::{Generator, Grammar, Notation, Options, Parens, Renderer};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use serde_json::{Value, json};

use peers::Peer;
use support::{Work, race, writing};

const SIZES: [usize; 4] = [31, 1000, 1_000_000, 10_000_000];

/// The crates' levels on top, for the first two sizes.
const LEVELS: [u32; 2] = [2, 7];

type Crate = (&'static str, fn(u32) -> Peer);
const CRATES: [Crate; 3] =
    [("arbitrary", peers::arbitrary), ("proptest", peers::proptest), ("bnf", peers::bnf)];

/// Expressions in each sample that the chart measures distance on.
const SAMPLE: usize = 1000;

fn tools(grammar: &str, size: usize, notation: Notation, parens: Parens) -> (Generator, Renderer) {
    let grammar = Grammar::bundled(grammar).expect("a bundled grammar");
    let options = Options::new().size(size).max_depth(size);
    let generator = Generator::new(&grammar, &options).expect("a possible size");
    (generator, Renderer::with_style(&grammar, notation, parens))
}

fn ours(grammar: &str, size: usize, notation: Notation, parens: Parens) -> Work<'static> {
    let (generator, renderer) = tools(grammar, size, notation, parens);
    support::exprsmith(generator, renderer)
}

fn hand_written(size: usize) -> Work<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    writing(move |out| {
        baseline::write(&mut rng, size, out);
        size
    })
}

/// Every node of this workload is one character.
fn nodes(text: &[u8]) -> usize {
    text.iter().filter(|byte| !b"() ".contains(byte)).count()
}

fn counting(mut peer: Peer) -> Work<'static> {
    writing(move |out| {
        let start = out.len();
        peer(out);
        nodes(&out[start..])
    })
}

fn sample(peer: &mut Peer, keep: impl Fn(usize) -> bool) -> Vec<String> {
    let texts = std::iter::repeat_with(|| {
        let mut text = Vec::new();
        peer(&mut text);
        text
    });
    let kept = texts.filter(|text| keep(nodes(text))).take(SAMPLE);
    kept.map(|text| String::from_utf8(text).expect("ASCII")).collect()
}

fn print_table() {
    println!("{:>10}  {:<32} {:>10} {:>7}", "nodes", "generator", "Mnodes/s", "ratio");
    for (place, size) in SIZES.into_iter().enumerate() {
        let mut contenders: Vec<(String, Work<'_>)> = [
            ("hand-written", hand_written(size)),
            (
                "exprsmith, full parentheses",
                ours("arithmetic", size, Notation::Infix, Parens::Full),
            ),
            ("exprsmith, minimal", ours("arithmetic", size, Notation::Infix, Parens::Minimal)),
            ("exprsmith, Polish", ours("arithmetic", size, Notation::Polish, Parens::Minimal)),
            ("exprsmith, Lisp", ours("arithmetic", size, Notation::Lisp, Parens::Minimal)),
            ("exprsmith, `boolean`", ours("boolean", size, Notation::Infix, Parens::Minimal)),
            ("exprsmith, `javascript`", ours("javascript", size, Notation::Infix, Parens::Minimal)),
        ]
        .map(|(name, work)| (name.to_owned(), work))
        .into();
        for (name, peer) in CRATES {
            if let Some(&levels) = LEVELS.get(place) {
                let texts = sample(&mut peer(levels), |_| true);
                let mean = texts.iter().map(|text| nodes(text.as_bytes())).sum::<usize>() / SAMPLE;
                contenders.push((format!("{name}, mean size {mean}"), counting(peer(levels))));
            }
        }
        let (names, mut works): (Vec<String>, Vec<Work<'_>>) = contenders.into_iter().unzip();
        let speeds = race(&mut works);
        for (name, speed) in names.iter().zip(&speeds) {
            println!("{size:>10}  {name:<32} {speed:>10.1} {:>6.2}x", speed / speeds[0]);
        }
    }
}

fn print_json() {
    let size = SIZES[0];
    let (mut generator, mut renderer) = tools("arithmetic", size, Notation::Infix, Parens::Full);
    let mut indices = 0..;
    let mut exact: Peer = Box::new(move |out| {
        let expr = generator.get(indices.next().unwrap_or(0)).expect("an expression");
        renderer.render_into(expr, out);
    });
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut split: Peer = Box::new(move |out| baseline::write(&mut rng, size, out));

    let mut works =
        vec![ours("arithmetic", size, Notation::Infix, Parens::Full), hand_written(size)];
    works.extend(CRATES.map(|(_, peer)| counting(peer(LEVELS[0]))));
    let speeds = race(&mut works);
    let point = |name: &str, filtered: bool, speed: f64, texts: Vec<String>| json!({"name": name, "filtered": filtered, "speed": speed, "texts": texts});
    let mut points: Vec<Value> = vec![
        point("exprsmith", false, speeds[0], sample(&mut exact, |_| true)),
        point("hand-written", false, speeds[1], sample(&mut split, |_| true)),
    ];
    for ((name, peer), &speed) in CRATES.into_iter().zip(&speeds[2..]) {
        points.push(point(name, false, speed, sample(&mut peer(LEVELS[0]), |_| true)));
        let start = Instant::now();
        let texts = sample(&mut peer(0), |nodes| nodes == size);
        let speed = (SAMPLE * size) as f64 / start.elapsed().as_secs_f64() / 1e6;
        points.push(point(name, true, speed, texts));
    }
    println!("{}", Value::from(points));
}

fn main() {
    if std::env::args().any(|argument| argument == "--json") { print_json() } else { print_table() }
}
