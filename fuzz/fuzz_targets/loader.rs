//! The grammar loader, and all that can be built from a grammar that loads.

#![no_main]

use exprsmith::fuzz::{self, Decoder, Encoder, Limits, Mutator};
use exprsmith::{
    AllTrees, Defined, Expr, Generator, Grammar, Notation, Options, Parens, Renderer, Shrinker,
};

const MAX_SIZE: usize = 12;

const STYLES: [(Notation, Parens); 8] = [
    (Notation::Infix, Parens::Minimal),
    (Notation::Infix, Parens::Full),
    (Notation::Infix, Parens::Random),
    (Notation::Polish, Parens::Minimal),
    (Notation::Lisp, Parens::Minimal),
    (Notation::Rpn, Parens::Minimal),
    (Notation::Degrees, Parens::Minimal),
    (Notation::Dot, Parens::Minimal),
];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match Grammar::read("fuzzed", file) {
        Ok(grammar) => exercise(&grammar, file),
        Err(error) => check_diagnostic(&error),
    }
});

/// The command line slices the text at these spans.
fn check_diagnostic(error: &exprsmith::GrammarError) {
    assert!(!error.to_string().is_empty());
    for span in error.span().into_iter().chain(error.related_span()) {
        assert!(error.text().get(span.clone()).is_some(), "{span:?} is not in the text: {error}");
    }
}

fn exercise(grammar: &Grammar, bytes: &[u8]) {
    grammar.warnings().iter().for_each(check_diagnostic);
    assert_reloads(grammar);
    let mut exprs = Vec::new();
    for (defined, max_depth) in [(Defined::Unchecked, MAX_SIZE), (Defined::Everywhere, 4)] {
        exprs.extend(generated(grammar, defined, max_depth));
        exprs.extend(decoded(grammar, defined, max_depth, bytes));
    }

    // One style a file, as building a renderer is the slowest step.
    let (notation, parens) = STYLES[bytes.len() % STYLES.len()];
    let mut renderer = Renderer::with_style(grammar, notation, parens);
    for expr in &exprs {
        assert!(expr.size() <= MAX_SIZE || grammar.has_statements());
        let text = renderer.render(expr);
        // `Display` takes the plain renderer, and `render` the stacked one.
        if (notation, parens) == (grammar.notation(), Parens::Minimal) {
            assert_eq!(text, expr.to_string());
        }
    }
    assert!(renderer.program(&exprs).is_ok() || grammar.program_needs_values());
    for expr in &exprs {
        let has_line = expr.values().is_some() || grammar.program_checks_itself();
        assert_eq!(renderer.expected_line(expr, 0).is_some(), has_line);
    }
    if let Some((expr, shrinker)) = exprs.first().zip(Shrinker::new(grammar, &Options::new()).ok())
    {
        let small = shrinker.fuel(16).shrink(expr, |it| 2 * it.size() > expr.size());
        assert!(small.is_ok_and(|small| small.size() <= expr.size()));
    }
    assert!(fuzz::dictionary(grammar, notation).is_ascii());
}

/// The text of a grammar with `extends` is written by the crate, and must mean the same.
fn assert_reloads(grammar: &Grammar) {
    let again = Grammar::parse(grammar.text()).unwrap();
    assert_eq!(format!("{:?}", again.operators()), format!("{:?}", grammar.operators()));
}

fn generated(grammar: &Grammar, defined: Defined, max_depth: usize) -> Vec<Expr> {
    let options = Options::new().sizes(1..=MAX_SIZE).max_depth(max_depth).defined(defined);
    let options = if grammar.has_statements() { options.statements_in(1..=6) } else { options };
    let Ok(mut generator) = Generator::new(grammar, &options) else {
        return Vec::new();
    };
    let mut exprs: Vec<Expr> =
        (0..4).map_while(|index| generator.get(index).ok().cloned()).collect();
    assert!(exprs.iter().all(|expr| expr.depth() <= max_depth && expr.is_defined(defined)));
    if defined == Defined::Unchecked {
        assert_ne!(exprsmith::count(grammar, &options).map(|trees| trees.to_u128()), Ok(Some(0)));
        exprs.extend(AllTrees::new(grammar, &options).into_iter().flatten().take(4));
    }
    exprs
}

fn decoded(grammar: &Grammar, defined: Defined, max_depth: usize, bytes: &[u8]) -> Option<Expr> {
    let limits = Limits::new().max_size(MAX_SIZE).max_depth(max_depth).defined(defined);
    let decoder = Decoder::new(grammar, &limits).ok()?;
    let mut data = bytes.to_vec();
    let size = Mutator::new(&decoder).mutate(&mut data, bytes.len(), bytes.len(), 0);
    let expr = decoder.decode(&data[..size]);
    assert!(expr.size() <= MAX_SIZE && expr.depth() <= max_depth && expr.is_defined(defined));
    assert_eq!(decoder.decode(&Encoder::new(grammar).encode(&expr)), expr);
    Some(expr)
}
