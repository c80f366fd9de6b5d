//! Nodes parsed in a second on one core, and how the time grows with the size.

use std::hint::black_box;
use std::time::Instant;

use exprsmith::{Generator, Grammar, Options, Parser};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The median of five rounds, in seconds.
fn time(parser: &mut Parser, texts: &[String]) -> Outcome<f64> {
    let mut rounds = Vec::new();
    for _ in 0..5 {
        let started = Instant::now();
        texts.iter().try_for_each(|text| parser.parse(text).map(|expr| drop(black_box(expr))))?;
        rounds.push(started.elapsed().as_secs_f64());
    }
    rounds.sort_by(f64::total_cmp);
    Ok(rounds[2])
}

fn texts(grammar: &Grammar, size: usize, count: usize) -> Outcome<Vec<String>> {
    let generator = Generator::new(grammar, &Options::new().size(size))?;
    generator.iter().take(count).map(|expr| Ok(expr?.to_string())).collect()
}

fn main() -> Outcome {
    println!("million nodes a second, at 101 nodes");
    for name in Grammar::bundled_names() {
        let grammar = Grammar::bundled(name)?;
        if grammar.has_statements() {
            continue;
        }
        let seconds = time(&mut Parser::new(&grammar), &texts(&grammar, 101, 5000)?)?;
        println!("  {name:12}{:6.1}", 101.0 * 5000.0 / seconds / 1e6);
    }

    println!("ms for a new parser and 1,000 expressions, by the length of a list of values");
    for length in [99, 990, 9900] {
        let values = Vec::from_iter((0..length).map(|it| format!("v{it}")));
        let grammar =
            Grammar::parse(&format!("operators = {{ '+' = 2, v = {{ values = {values:?} }} }}"))?;
        let (texts, started) = (texts(&grammar, 15, 1000)?, Instant::now());
        let mut parser = Parser::new(&grammar);
        texts.iter().try_for_each(|text| parser.parse(text).map(drop))?;
        println!("  {length:<12}{:6.0}", 1e3 * started.elapsed().as_secs_f64());
    }

    let grammar = Grammar::bundled("arithmetic")?;
    let mut parser = Parser::new(&grammar);
    println!("{:12}{:>16}{:>32}", "size", "ns for a node", "ns for a pair of parentheses");
    for size in [10_000, 100_000, 1_000_000] {
        let nested = ["(".repeat(size), "x".to_owned(), ")".repeat(size)].concat();
        let [tree, nested] =
            [time(&mut parser, &texts(&grammar, size, 1)?)?, time(&mut parser, &[nested])?];
        println!(
            "{size:<12}{:>16.0}{:>32.0}",
            1e9 * tree / size as f64,
            1e9 * nested / size as f64
        );
    }
    Ok(())
}
