//! Set-up time, memory and speed for awkward plans, sorts, depth bounds and known values.

mod support;

use std::collections::BTreeSet;
use std::time::Instant;

use exprsmith::{Defined, Generator, Grammar, Options, Renderer};

fn bundled(name: &str) -> Grammar {
    Grammar::bundled(name).expect("a bundled grammar")
}

fn of_arities(entries: impl IntoIterator<Item = (usize, f64)>) -> Grammar {
    let line = |(arity, weight): (usize, f64)| {
        format!("operators.f{arity} = {{ arity = {arity}, weight = {weight:e} }}\n")
    };
    Grammar::parse(&entries.into_iter().map(line).collect::<String>()).expect("a grammar")
}

fn measure(name: &str, grammar: &Grammar, options: &Options) {
    let start = Instant::now();
    let mut built: Option<Generator> = None;
    let memory = allocation_counter::measure(|| {
        let generator = built.insert(Generator::new(grammar, options).expect("a possible request"));
        generator.get(0).expect("an expression");
    });
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    let work = support::exprsmith(built.expect("it was built"), Renderer::new(grammar));
    let (megabytes, speed) = (memory.bytes_max as f64 / 1e6, support::race(&mut [work])[0]);
    println!("{name:<52} {milliseconds:>9.1} {megabytes:>7.1} {speed:>9.1}");
}

fn speeds() {
    println!("{:<52} {:>9} {:>7} {:>9}", "", "first, ms", "MB", "Mnodes/s");
    let size = |size: usize| Options::new().size(size).defined(Defined::Unchecked);
    let plans: [(&str, Grammar, Options); 6] = [
        ("arities 0 and 1, 1e6 nodes", of_arities([(0, 1.0), (1, 1.0)]), size(1_000_000)),
        ("twelve arities, 1e6 nodes", of_arities((0..12).map(|it| (it, 1.0))), size(1_000_000)),
        (
            "arities 0, 1, 2, 1000, 1e6 nodes",
            of_arities([0, 1, 2, 1000].map(|it| (it, 1.0))),
            size(1_000_000),
        ),
        (
            "weights 1e-12 beside 1e12, 1e6 nodes",
            of_arities([(0, 1e-12), (2, 1e12), (3, 1e-12)]),
            size(1_000_000),
        ),
        (
            "an even size by a weight of 1e-12, 1e6 nodes",
            of_arities([(0, 1.0), (1, 1e-12), (2, 1.0)]),
            size(1_000_000),
        ),
        (
            "arithmetic, 1 to 100,000 nodes",
            bundled("arithmetic"),
            Options::new().sizes(1..=100_000),
        ),
    ];
    for (name, grammar, options) in &plans {
        measure(name, grammar, options);
    }
    let c = bundled("c");
    measure("c, 200 nodes", &c, &size(200));
    measure("c, 10,000 nodes, any depth", &c, &size(10_000).max_depth(10_000));
    measure("c, 10,000 nodes within its depth of 250", &c, &size(10_000));
    measure("c, 1,000 nodes within depth 20", &c, &size(1000).max_depth(20));
    measure(
        "arithmetic, 1,000 nodes within depth 20",
        &bundled("arithmetic"),
        &size(1000).max_depth(20),
    );
    for name in ["c", "rust", "shell"] {
        let options = size(101).defined(Defined::Everywhere);
        measure(&format!("{name}, 101 nodes, defined"), &bundled(name), &options);
    }
}

/// How good a test the expressions of `c` are, as sampled and as relabelled.
fn sensitivity(defined: Defined) {
    const EXPRESSIONS: usize = 2000;
    const SIZE: usize = 101;
    let grammar = bundled("c");
    let options = Options::new().size(SIZE).defined(defined);
    let mut generator = Generator::new(&grammar, &options).expect("a possible size");
    let (mut with_value, mut trivial, mut revealed): (usize, usize, usize) = (0, 0, 0);
    let mut unused: BTreeSet<&str> = grammar.operators().iter().map(|op| op.name()).collect();
    for index in 0..EXPRESSIONS as u64 {
        let expr = generator.get(index).expect("an expression");
        if let Some(value) = expr.value() {
            with_value += 1;
            trivial += usize::from(value.to_i128().abs() <= 1);
            revealed += (0..SIZE).filter(|&node| expr.reveals_fault_at(node)).count();
            for node in expr.nodes() {
                unused.remove(node.operator().name());
            }
        }
    }
    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole.max(1) as f64;
    println!(
        "c, {SIZE} nodes, {defined:?}: {:.1}% have a value; of those, {:.1}% are 0, 1 or -1, \
         {:.1}% of low-bit faults show, and {} of {} operators never occur",
        percent(with_value, EXPRESSIONS),
        percent(trivial, with_value),
        percent(revealed, with_value * SIZE),
        unused.len(),
        grammar.operators().len(),
    );
}

fn main() {
    speeds();
    sensitivity(Defined::Unchecked);
    sensitivity(Defined::Everywhere);
}
