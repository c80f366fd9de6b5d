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
    "{ range = [-1000000, 1000000] }",
    "{ values = ['-', '1.', 'é', ''] }",
    "{ arity = 0, symbol = '-1' }",
    "{ arity = 0, symbol = 'sixsix' }",
    "{ arity = 0, symbol = 'a_rather_long_variable' }",
    "{ arity = 0, symbol = '' }",
];

fn assert_tuned_equals_plain(grammar: &Grammar, sizes: &[usize]) {
    use Notation::*;
    let styles = [Infix, Polish, Lisp, Rpn, Degrees].map(|notation| (notation, Parens::Minimal));
    for (notation, parens) in styles.into_iter().chain([(Infix, Parens::Full)]) {
        let mut tuned = Renderer::with_style(grammar, notation, parens);
        let mut plain = Renderer::untuned(grammar, notation, parens);
        assert!(tuned.compiled.is_some());
        for &size in sizes {
            let options =
                Options::new().sizes(1..=size).max_depth(size).defined(Defined::Unchecked);
            let mut generator = Generator::new(grammar, &options).unwrap();
            // Both append, and neither may look at what is there already.
            let (mut left, mut right) = (b"x".to_vec(), b"x".to_vec());
            for index in 0..3000_u64.div_ceil(size as u64) {
                let expr = generator.get(index).unwrap();
                tuned.render_into(expr, &mut left);
                plain.render_into(expr, &mut right);
            }
            assert_eq!(str::from_utf8(&left), str::from_utf8(&right), "{}", grammar.text());
        }
    }
}

#[test]
fn tuned_equals_plain_for_mixes_of_odd_templates() {
    let mut stream = Stream::new(0, Purpose::Expressions, None);
    for round in 0..200 {
        let mut text = format!("separate_tokens = {}\n[operators]\nx = 0\n", round % 5 > 0);
        for (number, entry) in ODD_TEMPLATES.iter().enumerate() {
            if stream.below(1 + round % 7) == 0 {
                text += &format!("op{number} = {entry}\n");
            }
        }
        assert_tuned_equals_plain(&Grammar::parse(&text).unwrap(), &[12, 3000]);
    }
}

#[test]
fn tuned_equals_plain_for_the_bundled_grammars() {
    for name in Grammar::bundled_names() {
        assert_tuned_equals_plain(&Grammar::bundled(name).unwrap(), &[20, 300]);
    }
}

#[test]
fn tuned_equals_plain_for_a_comb_that_outgrows_the_stack() {
    let grammar = Grammar::parse("[operators]\nf = 3\nx = 0").unwrap();
    let mut comb = Expr::empty(&grammar);
    comb.ops = [vec![0; 5000], vec![1; 10_001]].concat();
    let plain = Renderer::untuned(&grammar, Notation::Infix, Parens::Minimal).render(&comb);
    assert_eq!(plain, "f(".repeat(5000) + "x" + &", x, x)".repeat(5000));
    assert_eq!(Renderer::new(&grammar).render(&comb), plain);
}
