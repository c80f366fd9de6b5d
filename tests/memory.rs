//! Memory, as the allocator counts it.

use allocation_counter::measure;
use exprsmith::{Generator, Grammar, Notation, Options, Parens, Renderer};

const STYLES: [(Notation, Parens); 7] = [
    (Notation::Infix, Parens::Minimal),
    (Notation::Infix, Parens::Full),
    (Notation::Infix, Parens::Random),
    (Notation::Polish, Parens::Minimal),
    (Notation::Lisp, Parens::Minimal),
    (Notation::Rpn, Parens::Minimal),
    (Notation::Degrees, Parens::Minimal),
];

fn assert_prints_in_32_bytes_a_node(options: &Options, size: usize, least_depth: usize) {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    for (notation, parens) in STYLES.into_iter().chain([(Notation::Dot, Parens::Minimal)]) {
        let peak = measure(|| {
            let mut generator = Generator::new(&grammar, &options.clone().size(size)).unwrap();
            let expr = generator.get(0).unwrap();
            assert!(expr.size() == size && expr.depth() >= least_depth);
            Renderer::with_style(&grammar, notation, parens)
                .write(expr, &mut std::io::sink())
                .unwrap();
        });
        assert!(peak.bytes_max <= 32 * size as u64, "{notation:?}: {}", peak.bytes_max);
    }
}

#[test]
fn ten_million_nodes_print_in_every_notation() {
    assert_prints_in_32_bytes_a_node(&Options::new(), 10_000_000, 1000);
}

#[test]
fn a_chain_a_million_deep_prints_in_every_notation() {
    let unary =
        ["+", "-", "*", "/"].iter().fold(Options::new(), |options, op| options.weight(*op, 0.0));
    assert_prints_in_32_bytes_a_node(&unary, 1_000_000, 1_000_000);
}

#[test]
fn nothing_is_allocated_once_the_buffers_have_grown() {
    for name in Grammar::bundled_names() {
        let grammar = Grammar::bundled(name).unwrap();
        let twice = |options: Options| {
            let mut generator = Generator::new(&grammar, &options.sizes(1..=300)).unwrap();
            let (mut renderer, mut text) = (Renderer::new(&grammar), Vec::new());
            let mut run = || {
                for index in 0..200 {
                    text.clear();
                    renderer.render_into(generator.get(index).unwrap(), &mut text);
                }
            };
            assert!(measure(&mut run).count_total > 0);
            measure(&mut run)
        };
        assert_eq!(twice(Options::new().idioms(0.0).sweep(0.0)).count_total, 0, "{name}");
        // Near misses and cases of the sweep are new trees, which must all be freed.
        assert_eq!(twice(Options::new()).count_current, 0, "{name}");
    }
}

#[test]
fn text_past_the_limit_is_streamed_or_refused() {
    /// Checks each byte against the repeating text, and counts them.
    struct Checker<'a>(&'a [u8], usize);
    impl std::io::Write for Checker<'_> {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            let expected = &self.0[self.1 % self.0.len()..];
            let taken = bytes.len().min(expected.len());
            assert!(bytes[..taken] == expected[..taken]);
            self.1 += taken;
            Ok(taken)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let leaf = "é".repeat(50_000);
    let join =
        "join = { arity = 2, infix = '{0}or{1}', precedence = 1, operand_precedence = [1, 1] }";
    let grammar = Grammar::parse(&format!("[operators]\n{join}\n'{leaf}' = 0")).unwrap();
    let mut generator = Generator::new(&grammar, &Options::new().size(12_001)).unwrap();
    let (expr, mut renderer) = (generator.get(0).unwrap(), Renderer::new(&grammar));
    let period = format!("{leaf} or ");
    let mut checker = Checker(period.as_bytes(), 0);
    assert!(measure(|| renderer.write(expr, &mut checker).unwrap()).bytes_max < 1 << 20);
    assert_eq!(checker.1, 6_001 * period.len() - " or ".len());
    assert!(matches!(renderer.program([expr]), Err(exprsmith::Error::TextOverLimit(_))));
}
