//! Near misses of a grammar's idioms, and of the user's own expressions.

use std::collections::BTreeSet;

use exprsmith::{Defined, Error, Expr, Generator, Grammar, GrammarErrorKind, Options, Profile};

use crate::{BYTES, draw, grammar, parse};

/// Only its idioms have `rare` more than once in a million trees.
const WORDS: &str = r#"
defined = true
size = [1, 15]
idiom_share = 1
start = ["u8", "u16"]
sorts = { u8 = "u8", u16 = "u16" }
families.both = ["u8", "u16"]

[operators]
rare = { arity = 2, over = "both", infix = "rare_{T}({0}, {1})", eval = "or", weight = 1e-9 }
"<<" = { arity = 2, over = "both", precedence = 2, eval = "shl" }
">>" = { arity = 2, over = "both", precedence = 2, eval = "shr" }
"^" = { arity = 2, over = "both", precedence = 1, eval = "xor" }
x = { values = ["a_{T}", "b_{T}"], over = "both", input = true }
byte = { range = [0, 255], result = "u8" }
word = { range = [0, 65535], result = "u16" }

[idioms]
rotate = { over = "both", text = "rare_{T}({x} << {n}, {x} >> {width - n})" }
"#;

fn texts(grammar: &Grammar, options: &Options, count: usize) -> Vec<String> {
    draw(grammar, options, count).iter().map(Expr::to_string).collect()
}

fn with_idiom(idiom: &str) -> Grammar {
    grammar(&format!("{}{idiom}", WORDS.split("rotate =").next().unwrap()))
}

#[test]
fn every_instance_comes_up_and_so_do_its_near_misses() {
    let seen = BTreeSet::from_iter(texts(&grammar(WORDS), &Options::new(), 100_000));
    for (sort, width) in [("u8", 8), ("u16", 16)] {
        for (x, n) in ["a", "b"].into_iter().flat_map(|x| (1..width).map(move |n| (x, n))) {
            let text = format!("rare_{sort}({x}_{sort} << {n}, {x}_{sort} >> {})", width - n);
            assert!(seen.contains(&text), "{text}");
        }
    }
    for text in [
        "rare_u8(a_u8 << 3, a_u8 >> 6)",
        "rare_u8(a_u8 << 3, a_u8 << 5)",
        "rare_u8(a_u8 << 3, b_u8 >> 5)",
        "rare_u8(a_u8 >> 5, a_u8 << 3)",
        "rare_u8(a_u8 << 3, a_u8)",
    ] {
        assert!(seen.contains(text), "{text}");
    }
    assert!(seen.iter().any(|it| it.starts_with("rare_u8(rare_u8(")));
    assert!(seen.iter().any(|it| it.contains("^ rare_u8(")));
}

#[test]
fn formulas_follow_the_type_and_each_other() {
    let idiom = "edges = { over = ['u16'], type = 'u8', text = 'rare_u16({max + 0x10} ^ {c}, {c * 2 + 1})' }";
    let all = texts(&with_idiom(idiom), &Options::new().size(5), 3000);
    let pair = |text: &String| {
        let (c, d) = text.strip_prefix("rare_u16(271 ^ ")?.strip_suffix(')')?.split_once(", ")?;
        c.parse::<u32>().ok().zip(d.parse::<u32>().ok())
    };
    let pairs = Vec::from_iter(all.iter().filter_map(pair));
    let unedited = BTreeSet::from_iter(pairs.iter().filter(|(c, d)| 2 * c + 1 == *d));
    assert!(unedited.len() > 25 && unedited.iter().all(|(c, _)| *c < 256), "{unedited:?}");
}

#[test]
fn the_share_is_that_of_the_expressions() {
    for share in [0.0, 0.25, 0.75] {
        let all = texts(&grammar(WORDS), &Options::new().idioms(share), 4000);
        let found = all.iter().filter(|it| it.contains("rare")).count() as f64 / 4000.0;
        // An edit may take `rare` away.
        assert!((0.75 * share..=share).contains(&found), "{found} for {share}");
    }
}

#[test]
fn near_misses_keep_to_what_is_asked() {
    let c = Grammar::bundled("c-opt").unwrap();
    let always = || Options::new().idioms(1.0);
    for expr in draw(&c, &always().size(13).max_depth(4).weight("?:", 0.0).sort("u32"), 2000) {
        assert!(expr.size() == 13 && expr.depth() <= 4 && expr.sort() == "u32", "{expr}");
        assert!(expr.is_defined(Defined::Everywhere), "{expr}");
        assert!(expr.nodes().all(|node| node.operator().entry() != "?:"), "{expr}");
    }
    let profile = Profile::from_counts([(2, 3)]).unwrap();
    let arities = |expr: &Expr| expr.nodes().filter(|it| it.operator().arity() == 2).count();
    assert!(draw(&c, &always().profile(profile), 200).iter().all(|it| arities(it) == 3));
    let options = always().form("constant");
    assert!(draw(&c, &options, 500).iter().all(|it| it.form() == Some("constant")));
}

#[test]
fn programs_have_near_misses_and_stay_defined() {
    let text = "extends = 'c-prog'\nidioms.mark = { over = ['i32'], text = '{x} / {77777}', weight = 1e9 }";
    let programs = draw(&grammar(text), &Options::new(), 100);
    assert!(programs.iter().filter(|it| it.to_string().contains("/ 77777")).count() > 20);
    assert!(programs.iter().all(|it| it.value().is_some()));
}

#[test]
fn an_idiom_that_the_grammar_cannot_write_is_told_with_its_place() {
    for (text, reason) in [
        ("{x} + {y}", "at column 3 of `_ + _`"),
        ("{x} << {wdith}", "{wdith} is no operand"),
        ("rare_u8({x}, a_u16)", "does not take operands of the sorts"),
        ("{x} << _", "write each place in braces"),
        ("{x}", "it needs an operator"),
    ] {
        let faulty = with_idiom(&format!("bad = {{ over = 'both', text = '{text}' }}"));
        let [warning] = &faulty.idiom_warnings()[..] else { panic!("{text}") };
        assert_eq!(faulty.text()[warning.span().unwrap()], format!("'{text}'"));
        assert!(warning.help().unwrap().contains(reason), "{warning}");
        assert_eq!(draw(&faulty, &Options::new(), 10).len(), 10);
    }
    for (idioms, kind) in [
        ("[idioms]\na = 1", GrammarErrorKind::InvalidValue),
        ("[idioms]\na.txt = 'x'", GrammarErrorKind::UnknownKey),
        ("[idioms]\na.weight = 2", GrammarErrorKind::MissingKey),
        ("[idioms]\na = { text = 'x', type = 'f32' }", GrammarErrorKind::InvalidValue),
    ] {
        let error = Grammar::parse(&format!("[operators]\nx = 0\n{idioms}")).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
    }
    let none = Generator::new(&grammar(BYTES), &Options::new().idioms(0.5));
    assert_eq!(none.unwrap_err(), Error::NoIdioms);
}

#[test]
fn an_operator_that_is_taken_away_takes_its_idioms_along() {
    let without = grammar("extends = 'c-opt'\noperators.'?:' = false\nidioms.masks.weight = 2");
    assert!(without.idiom_warnings().is_empty());
    assert!(!grammar(without.text()).idiom_warnings().is_empty());
    assert!(texts(&without, &Options::new().idioms(1.0), 500).iter().all(|it| !it.contains('?')));
}

#[test]
fn each_bundled_grammar_can_write_all_of_its_idioms() {
    for name in Grammar::bundled_names() {
        let flat = grammar(Grammar::bundled(name).unwrap().text());
        assert!(flat.idiom_warnings().is_empty(), "{name}: {:?}", flat.idiom_warnings());
        let is_for_optimisers = name.ends_with("-opt") || name.ends_with("-prog") || name == "llvm";
        assert_eq!(Generator::new(&flat, &Options::new().idioms(1.0)).is_ok(), is_for_optimisers);
    }
}

#[test]
fn an_example_gets_each_kind_of_edit_and_stays_defined() {
    let bytes = grammar(BYTES);
    let options = Options::new().sizes(1..=3).near([parse(&bytes, "a / 77 + b")]);
    let (exprs, most) =
        (draw(&bytes, &options, 20_000), Generator::new(&bytes, &options).unwrap().most_nodes());
    assert!(exprs.iter().all(|it| it.is_defined(Defined::Everywhere) && it.size() <= most));
    let seen = BTreeSet::from_iter(exprs.iter().map(Expr::to_string));
    for text in ["a / 77 + b", "a * 77 + b", "a / 78 + b", "77 / a + b", "a / 77", "a / 77 + b ^ c"]
    {
        assert!(seen.contains(text), "{text}");
    }
}

#[test]
fn near_misses_of_a_finding_often_keep_its_form_and_its_inputs() {
    let c = Grammar::bundled("c-opt").unwrap();
    let example = draw(&c, &Options::new().size(9).form("loop").seed(1), 1).remove(0);
    let first = |it: &Expr| Vec::from_iter(it.inputs().map(|input| input.1[0].clone()));
    let near = draw(&c, &Options::new().near([example.clone()]), 1000);
    let in_loops = near.iter().filter(|it| it.form() == Some("loop")).count();
    assert!((350..650).contains(&in_loops), "{in_loops}");
    assert!(near.iter().filter(|it| first(it) == first(&example)).count() > 100);
}

#[test]
fn an_example_of_another_sort_stands_inside_the_one_that_is_asked_for() {
    let c = Grammar::bundled("c-opt").unwrap();
    let near = draw(&c, &Options::new().sort("u64").near([parse(&c, "a_i32 < 12345")]), 200);
    assert!(near.iter().all(|it| it.sort() == "u64"));
    assert!(near.iter().filter(|it| it.to_string().contains("12345")).count() > 100);
}

#[test]
fn near_misses_of_a_program_are_legal_programs() {
    for name in ["c-prog", "javascript-prog", "sql-query"] {
        let language = Grammar::bundled(name).unwrap();
        let example = draw(&language, &Options::new().statements(12), 1).remove(0);
        let near = draw(&language, &Options::new().near([example.clone()]), 300);
        assert!(BTreeSet::from_iter(near.iter().map(Expr::to_string)).len() > 100, "{name}");
        for program in near {
            assert_eq!(program.value().is_some(), example.value().is_some(), "{program}");
            assert_eq!(parse(&language, &program.to_string()).to_string(), program.to_string());
        }
    }
}

#[test]
fn an_example_that_does_not_suit_the_request_is_refused() {
    let (bytes, programs) = (grammar(BYTES), Grammar::bundled("c-prog").unwrap());
    let examples = || ["a + 1", "a / 2"].map(|text| parse(&bytes, text));
    for (language, options, reason) in [
        (
            &bytes,
            Options::new().near(examples()).weight("/", 0.0),
            "example 2 cannot be used: these options leave out its `/`",
        ),
        (&programs, Options::new().near(examples()), "of another grammar"),
        (&programs, Options::new().near([parse(&programs, "a_i32 + 1")]), "it is not a program"),
    ] {
        let error = Generator::new(language, &options).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
