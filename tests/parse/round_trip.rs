//! What is printed reads back as the same text, with the same value.

use exprsmith::{AllTrees, Expr, Generator, Grammar, Notation, Options, Parens, Parser, Renderer};

/// `EXPRSMITH_FULL_SAMPLE` asks for 10,000.
fn sample(grammar: &Grammar, count: usize) -> Vec<Expr> {
    let count = if std::env::var_os("EXPRSMITH_FULL_SAMPLE").is_some() { 10_000 } else { count };
    // A program has some twenty expressions.
    let largest = if grammar.has_statements() { 10 } else { 200 };
    let generator = Generator::new(grammar, &Options::new().sizes(1..=largest).seed(1)).unwrap();
    generator.iter().take(count).collect::<Result<_, _>>().unwrap()
}

fn assert_come_back(exprs: &[Expr], notation: Notation, parens: Parens) {
    let grammar = exprs[0].grammar();
    let mut parser = Parser::with_style(grammar, notation, parens).unwrap();
    let mut renderer = Renderer::with_style(grammar, notation, parens);
    for expr in exprs {
        let text = renderer.render(expr);
        let read = parser.parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        if grammar.forms().next().is_none() {
            assert_eq!(read.value(), expr.value(), "{text}");
        } else {
            // Text has no setting, and LLVM's `5` does not say which type it has.
            let number = |it: &Expr| {
                it.values().map(|all| (all[0].to_i128(), all[0].to_f64().map(f64::to_bits)))
            };
            assert_eq!(number(&read), number(&expr.without_setting()), "{text}");
        }
        if parens == Parens::Random && notation == Notation::Infix {
            // Random parentheses depend on the very tree, so the rest of the text is compared.
            let bare = |text: String| text.replace(['(', ')', ' '], "");
            assert_eq!(bare(read.to_string()), bare(text));
        } else {
            assert_eq!(renderer.render(&read), text);
        }
    }
}

#[test]
fn every_bundled_grammar_comes_back_under_each_kind_of_parentheses() {
    for grammar in Grammar::bundled_names().map(|name| Grammar::bundled(name).unwrap()) {
        let exprs = sample(&grammar, 500);
        for parens in [Parens::Minimal, Parens::Full, Parens::Random] {
            assert_come_back(&exprs, grammar.notation(), parens);
        }
    }
}

#[test]
fn every_bundled_grammar_comes_back_in_every_notation() {
    for grammar in Grammar::bundled_names().map(|name| Grammar::bundled(name).unwrap()) {
        let exprs = sample(&grammar, 100);
        assert_come_back(&exprs, Notation::Polish, Parens::Minimal);
        for notation in [Notation::Infix, Notation::Lisp, Notation::Rpn] {
            // Another language's notation may leave out what tells two values apart, as a cast's
            // type.
            let mut parser = Parser::with_style(&grammar, notation, Parens::Minimal).unwrap();
            let mut renderer = Renderer::with_style(&grammar, notation, Parens::Minimal);
            for text in Vec::from_iter(exprs.iter().map(|expr| renderer.render(expr))) {
                let read = parser.parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
                assert_eq!(renderer.render(&read), text);
            }
        }
    }
}

#[test]
fn where_text_is_not_ambiguous_the_very_tree_comes_back() {
    let grammar = Grammar::parse(
        r#"[operators]
        assign = { arity = 2, symbol = "=", precedence = 1, assoc = "right" }
        if = { arity = 3, infix = "{1} if {0} else {2}", precedence = 2, operand_precedence = [3, 3, 2] }
        eq = { arity = 2, symbol = "==", precedence = 3, assoc = "none" }
        sub = { arity = 2, symbol = "-", precedence = 4 }
        neg = { arity = 1, symbol = "-", precedence = 5 }
        pow = { arity = 2, symbol = "**", precedence = 6, operand_precedence = [7, 5] }
        index = { arity = 2, infix = "{0}[{1}]", precedence = 7 }
        loose = { arity = 2, symbol = "@" }
        f = [1, 2]
        x = 0"#,
    )
    .unwrap();
    let trees: Vec<Expr> = AllTrees::new(&grammar, &Options::new().sizes(1..=7)).unwrap().collect();
    assert!(trees.len() > 5000);
    let infix = [Parens::Minimal, Parens::Full, Parens::Random].map(|it| (Notation::Infix, it));
    let others = [Notation::Polish, Notation::Lisp, Notation::Rpn].map(|it| (it, Parens::Minimal));
    for (notation, parens) in infix.into_iter().chain(others) {
        let mut parser = Parser::with_style(&grammar, notation, Parens::Minimal).unwrap();
        let mut renderer = Renderer::with_style(&grammar, notation, parens);
        for tree in &trees {
            assert_eq!(&parser.parse(&renderer.render(tree)).unwrap(), tree);
        }
    }
}

#[test]
fn awkward_templates_and_literals_come_back() {
    for text in [
        "[operators]\napply = { arity = 2, infix = '{0} {1}', precedence = 2 }\n'+' = { arity = 2, precedence = 1 }
         f = 0\nn = { range = [-9, 9] }",
        "start = 'sum'\n[operators]\nx = { result = 'atom' }
         '+' = { args = ['sum', 'term'], result = 'sum', precedence = 1, operand_precedence = [0, 0] }
         '*' = { args = ['term', 'atom'], result = 'term', precedence = 1, operand_precedence = [0, 0] }
         term = { args = ['term'], result = 'sum', infix = '{0}', precedence = 1 }
         atom = { args = ['atom'], result = 'term', infix = '{0}', precedence = 1 }
         group = { args = ['sum'], result = 'atom', infix = '[{0}]' }",
        "[operators]\nlist = { arity = 2, infix = '[{0},{1}]' }\nnothing = { arity = 0, symbol = '' }\nx = 0",
        "separate_tokens = false\n[operators]\nthen = { arity = 2, infix = '{0}{1}', precedence = 1 }
         a = 0\n' ' = 0\ncount = { range = [0, 300], format = 'b{{value}}' }\nbyte = { range = [0, 255], format = '%{hex}' }",
        "[operators]\n'×' = 2\n'é' = 0\ns = { values = ['\"a b\"', '\"a  b\"', \"'('\", '\"\\\"\"'] }
         both = { range = [0, 999], format = '{value} /* {hex} */' }\nquoted = { range = [-5, 5], format = '\"{value}0\"' }",
        "notation = 'lisp'\n[operators]\nneg = { arity = 1, lisp = '-{0}' }\npair = { arity = 2, lisp = '({0},{1})' }\nx = 0",
    ] {
        let grammar = Grammar::parse(text).unwrap();
        assert_come_back(&sample(&grammar, 100), grammar.notation(), Parens::Minimal);
    }
}
