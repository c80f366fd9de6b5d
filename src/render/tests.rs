use super::*;
use crate::{Defined, Generator, Options};

const ODD_TEMPLATES: &[&str] = &[
    "{ arity = 1, symbol = '-', precedence = 5 }",
    "{ arity = 1, symbol = '¬', precedence = 2 }",
    "{ arity = 1, symbol = 'not', precedence = 1 }",
    "{ arity = 1, infix = '{0}!', precedence = 6 }",
    "{ arity = 1, infix = '{0}.len()', precedence = 7 }",
    "{ arity = 1, infix = '{0}', precedence = 3 }",
    "{ arity = 1, infix = 'f(g({0}))' }",
    "{ arity = 1, infix = '{0}as_an_ending_that_is_longer_than_any_copy', precedence = 2 }",
    "{ arity = 2, infix = 'fourteen_bytes({0}of{1}', precedence = 1 }",
    "{ arity = 1, symbol = 'a_name_longer_than_a_copy' }",
    "{ arity = 2, infix = '{0}-{1}', precedence = 2 }",
    "{ arity = 2, infix = '{0}..{1}', precedence = 1, assoc = 'none' }",
    "{ arity = 2, infix = '{0}{1}', precedence = 4 }",
    "{ arity = 2, infix = '{0}[{1}]', precedence = 7 }",
    "{ arity = 2, symbol = '**', precedence = 6, assoc = 'right' }",
    "{ arity = 2, symbol = 'is distinct from', precedence = 2 }",
    "{ arity = 2, symbol = '+' }",
    "{ arity = 3, infix = '{1} if {0} else {2}', precedence = 0, rpn = '{2} {1} {0} pick' }",
    "{ arity = 3, infix = '{0}?{1}:{2}', precedence = 0, assoc = 'right' }",
    "{ arity = [1, 4, 9], infix = '[{...}]' }",
    "{ arity = 2, infix = 'a_start_that_is_longer_than_any_copy {0} and_a_middle_that_is_as_long_as_that {1}', precedence = 1 }",
    "{ arity = 1, infix = '{0}.an_ending_that_is_longer_than_any_copy', precedence = 2 }",
    "{ range = [-1000000, 1000000] }",
    "{ range = [-3, 3] }",
    "{ range = [0, 99999], format = '{hex}h' }",
    "{ values = ['a', '-a_value_that_is_longer_than_any_copy'] }",
    "{ values = ['-', '1.', 'é', ''] }",
    "{ arity = 0, symbol = '-1' }",
    "{ arity = 0, symbol = 'sixsix' }",
    "{ arity = 0, symbol = '-just_fits_a_copy_in_a_bracket_' }",
    "{ arity = 0, symbol = 'a_rather_long_variable' }",
    "{ arity = 0, symbol = '' }",
];

/// Returns whether the stacked writer took it in infix.
fn assert_fast_equals_plain(grammar: &Grammar, sizes: &[usize]) -> bool {
    use Notation::*;
    let styles = [Infix, Polish, Lisp, Rpn, Degrees].map(|notation| (notation, Parens::Minimal));
    let sample = |&size: &usize| {
        let options = Options::new().sizes(1..=size).max_depth(size).defined(Defined::Unchecked);
        let generator = Generator::new(grammar, &options).unwrap();
        generator.into_iter().take(3000_usize.div_ceil(size)).map(Result::unwrap)
    };
    let exprs: Vec<Expr> = sizes.iter().flat_map(sample).collect();
    let mut took = false;
    for (notation, parens) in styles.into_iter().chain([(Infix, Parens::Full)]) {
        let plain = Renderer::untuned(grammar, notation, parens);
        let text = |stacked: Option<stacked::Writer>| {
            // Each appends, and may not look at what is there already.
            let (mut renderer, mut out) = (Renderer { stacked, ..plain.clone() }, b"x".to_vec());
            exprs.iter().for_each(|expr| renderer.render_into(expr, &mut out));
            String::from_utf8(out).unwrap()
        };
        let stacked = stacked::Writer::new(&plain.layout);
        took = stacked.is_some();
        assert_eq!(text(stacked), text(None), "{}", grammar.text());
    }
    took
}

#[test]
fn fast_equals_plain_for_mixes_of_odd_templates() {
    let mut stream = Stream::new(0, Purpose::Expressions, None);
    let takers = Vec::from_iter(ODD_TEMPLATES.iter().map(|entry| {
        let alone = Grammar::parse(&format!("operators = {{ x = 0, op = {entry} }}")).unwrap();
        let layout = Layout::new(&alone, Notation::Infix, Parens::Minimal);
        stacked::Writer::new(&layout).is_some()
    }));
    for round in 0..300 {
        // Without spaces between tokens, the stacked writer takes every entry.
        let mut text = format!("separate_tokens = {}\n[operators]\nx = 0\n", round % 5 > 0);
        for (number, entry) in ODD_TEMPLATES.iter().enumerate() {
            if stream.below(1 + round % 7) == 0 && (takers[number] || round % 10 == 5) {
                text += &format!("op{number} = {entry}\n");
            }
        }
        assert!(assert_fast_equals_plain(&Grammar::parse(&text).unwrap(), &[12, 3000]));
    }
}

#[test]
fn fast_equals_plain_for_the_bundled_grammars() {
    for name in Grammar::bundled_names() {
        let took = assert_fast_equals_plain(&Grammar::bundled(name).unwrap(), &[20, 300]);
        assert!(took, "{name}");
    }
}

#[test]
fn fast_equals_plain_for_combs_that_outgrow_the_stacks() {
    let long = "x".repeat(70_000);
    for (between, depths) in [(", ", 9000..18_000), ("", 15_000..17_000), (&long, 1..2)] {
        let template = format!("f({{0}}{between}{{1}}{between}{{2}})");
        let text = format!(
            "separate_tokens = false\noperators = {{ f = {{ arity = 3, infix = '{template}' }}, x = 0 }}"
        );
        let grammar = Grammar::parse(&text).unwrap();
        let renderer = Renderer::untuned(&grammar, Notation::Infix, Parens::Minimal);
        let stacked = stacked::Writer::new(&renderer.layout).unwrap();
        for stacked in [Some(stacked), None] {
            let mut renderer = Renderer { stacked, ..renderer.clone() };
            for depth in depths.clone().step_by(499) {
                let mut comb = Expr::empty(&grammar);
                comb.ops = [vec![0; depth], vec![1; 2 * depth + 1]].concat();
                let closing = format!("{between}x{between}x)").repeat(depth);
                assert!(renderer.render(&comb) == "f(".repeat(depth) + "x" + &closing, "{depth}");
            }
        }
    }
}

#[test]
fn fast_equals_plain_for_chains_that_outgrow_a_tail() {
    let grammar = Grammar::parse("operators = { f = 1, x = 0 }").unwrap();
    let mut renderer = Renderer::new(&grammar);
    for depth in (0..70).chain([(1 << 23) - 1, 1 << 23, 1 << 24]) {
        let mut chain = Expr::empty(&grammar);
        chain.ops = [vec![0; depth], vec![1]].concat();
        let text = "f(".repeat(depth) + "x" + &")".repeat(depth);
        assert!(renderer.render(&chain) == text, "{depth}");
    }
}

#[test]
fn fast_equals_plain_at_the_limits_of_the_tables() {
    // Each precedence has two places, and the root has one.
    for (operators, precedences, fits) in [
        (31, 31, true),
        (32, 32, false),
        (255, 2, true),
        (256, 2, true),
        (2047, 2, true),
        (2048, 2, false),
    ] {
        let entry = |at| format!("op{at} = {{ arity = 2, precedence = {} }}\n", at % precedences);
        let text = format!("[operators]\nx = 0\n{}", String::from_iter((0..operators).map(entry)));
        let grammar = Grammar::parse(&text).unwrap();
        assert_eq!(Renderer::new(&grammar).stacked.is_some(), fits, "{operators}");
        assert_fast_equals_plain(&grammar, &[301]);
    }
}

#[test]
fn integers_of_every_length_and_sign_are_written_as_the_standard_library_does() {
    let grammar = Grammar::parse(
        "[operators]
        signed = { range = [-9223372036854775808, 9223372036854775807], format = '(i64.const {value})' }
        unsigned = { range = [0, '18446744073709551615'], format = '{value}_twelve_more' }",
    )
    .unwrap();
    let layout = Layout::new(&grammar, Notation::Infix, Parens::Minimal);
    let mut writer = stacked::Writer::new(&layout).unwrap();
    let mut text = |op, payload| {
        let (mut leaf, mut out) = (Expr::empty(&grammar), Vec::new());
        (leaf.ops, leaf.payloads) = (vec![op], vec![payload]);
        writer.render(&layout, &leaf, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let powers = (0..20).map(|it| 10_u64.pow(it)).chain((0..64).map(|it| 1 << it));
    let edges = powers.flat_map(|it| [it - 1, it, it + 1, it.wrapping_neg()]);
    let every_four_digits = (0..10_000).map(|it| it * 1_0001_0001_0001);
    for bits in edges.chain(every_four_digits) {
        assert_eq!(text(0, bits), format!("(i64.const {})", bits as i64));
        assert_eq!(text(1, bits), format!("{bits}_twelve_more"));
    }
}
