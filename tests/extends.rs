//! Grammars that extend others, beside the same grammars written out whole.

use std::path::Path;

use exprsmith::GrammarErrorKind::{self, *};
use exprsmith::{Generator, Grammar, GrammarError, Options, Renderer, limits};

const BASE: &str = r#"description = "base"
max_depth = 4
defined = true
sorts = { int = "i32", flag = "bool" }

[families]
all = ["int", "flag"]

[operators]
"+" = { arity = 2, result = "int", precedence = 1, eval = "add" }
not = { args = ["flag"], result = "flag", symbol = "!", eval = "logical_not" }
same = { args = ["T", "T"], result = "flag", over = "all", eval = "eq", weight = 3 }
n = { values = ["a", "b"], value = [1, 2], result = "int" }
p = { result = "flag", value = true }

[program]
header = """
one
two"""
each = "show({expr})"
footer = "end"
"#;

fn program(grammar: &Grammar) -> String {
    let mut generator = Generator::new(grammar, &Options::new().seed(3)).unwrap();
    let exprs: Vec<_> = (0..200).map(|index| generator.get(index).unwrap().clone()).collect();
    let values: Vec<_> = exprs.iter().map(|expr| expr.value()).collect();
    format!(
        "{}{values:?}{:?}",
        Renderer::new(grammar).program(&exprs).unwrap(),
        generator.defined()
    )
}

/// Saves the files in a new folder, and loads the first.
fn load(files: &[(&str, &str)]) -> Result<Grammar, GrammarError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    Grammar::load(folder.path().join(files[0].0))
}

fn extend(changes: &str) -> Result<Grammar, GrammarError> {
    load(&[("my.toml", &format!("extends = 'base.toml'\n{changes}")), ("base.toml", BASE)])
}

#[track_caller]
fn assert_means(grammar: &Grammar, whole: &str) {
    let flattened = Grammar::parse(grammar.text()).unwrap();
    assert_eq!(&flattened, grammar);
    let expected = program(&Grammar::parse(whole).unwrap());
    assert_eq!(program(grammar), expected, "{}", grammar.text());
    assert_eq!(program(&flattened), expected, "{}", grammar.text());
}

#[track_caller]
fn assert_fault(error: &GrammarError, kind: GrammarErrorKind, place: (&str, usize), words: &str) {
    assert_eq!(error.kind(), kind, "{error}");
    assert!(Path::new(error.file()).ends_with(place.0), "{error}");
    assert_eq!(error.position().unwrap().0, place.1, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_change_means_what_editing_the_base_would() {
    let cases = [
        ("max_depth = 3", "max_depth = 4", "max_depth = 3"),
        ("max_depth = false", "max_depth = 4", ""),
        ("defined = false", "defined = true", ""),
        ("sorts.int = 'u8'", "i32", "u8"),
        ("families.all = ['int']", r#"["int", "flag"]"#, "['int']"),
        ("program.each = 'say({expr})'", "show(", "say("),
        ("program.footer = false", "footer = \"end\"", ""),
        ("operators.same.weight = 9", "weight = 3", "weight = 9"),
        ("operators.not.symbol = false", "symbol = \"!\", ", ""),
        ("operators.not = false", "not = {", "# {"),
        ("operators.'+'.args = ['int', 'flag']", "arity = 2", "args = ['int', 'flag']"),
        ("operators.n.range = [0, 9]", r#"values = ["a", "b"], value = [1, 2]"#, "range = [0, 9]"),
        ("operators.n.values = ['7']", r#"["a", "b"], value = [1, 2]"#, "['7']"),
        ("operators.p.value = false", "value = true", "value = false"),
        (
            "[operators.'a b']\nresult = 'int'\nvalue = 5",
            "p = {",
            "'a b' = { result = 'int', value = 5 }\np = {",
        ),
    ];
    let unchanged = program(&Grammar::parse(BASE).unwrap());
    for (changes, old, new) in cases {
        let grammar = extend(changes).unwrap();
        assert_means(&grammar, &BASE.replace(old, new));
        assert_ne!(program(&grammar), unchanged, "{changes}");
    }
}

#[test]
fn the_short_form_is_an_arity() {
    let base = "[operators]\nf = 2\ng = { arity = 1, symbol = 'h' }\nx = 0";
    let changes = "extends = './base'\n[operators]\nf.weight = 4\ng = [1, 3]";
    let whole =
        "[operators]\nf = { arity = 2, weight = 4 }\ng = { arity = [1, 3], symbol = 'h' }\nx = 0";
    assert_means(&load(&[("my.toml", changes), ("base", base)]).unwrap(), whole);
}

#[test]
fn every_bundled_grammar_survives_flattening() {
    for name in Grammar::bundled_names() {
        let grammar = Grammar::parse(&format!("extends = '{name}'")).unwrap();
        assert_means(&grammar, Grammar::bundled(name).unwrap().text());
    }
}

#[test]
fn a_family_that_no_entry_could_use_does_not_break_the_flattened_text() {
    assert_means(&extend("families.odd.key = 1\n[[families.rows]]\nkey = 2").unwrap(), BASE);
}

#[test]
fn a_path_is_relative_to_the_file_that_has_it() {
    let grammar = load(&[
        ("my.toml", "extends = 'sub/middle.toml'\noperators.same.weight = 9"),
        ("sub/middle.toml", "extends = 'base.toml'\nmax_depth = 3\noperators.same.weight = 5"),
        ("sub/base.toml", BASE),
        ("base.toml", "not this one"),
    ]);
    let whole = BASE.replace("weight = 3", "weight = 9").replace("depth = 4", "depth = 3");
    assert_means(&grammar.unwrap(), &whole);
}

#[test]
fn a_fault_of_a_change_points_at_the_change() {
    let cases = [
        ("operators.same.weight = -1", InvalidValue, "positive number"),
        ("operators.same.wieght = 1", UnknownKey, "did you mean `weight`?"),
        ("operators.smae.weight = 1", UnknownKey, "did you mean `same`?"),
        ("operators.math.min = 2", UnknownKey, "a dot in quotes"),
        ("operators.smae = false", UnknownKey, "no `smae` to remove"),
        ("program.foter = false", UnknownKey, "did you mean `footer`?"),
        ("operators.n.symbol = 'm'", Conflict, "base.toml:13:7"),
        ("operators.p.eval = 'add'", Conflict, "base.toml:14:24"),
        ("notation = 'greek'", InvalidValue, "cannot be `greek`"),
        ("operators = [", Syntax, ""),
    ];
    for (changes, kind, words) in cases {
        assert_fault(&extend(changes).unwrap_err(), kind, ("my.toml", 2), words);
    }
}

#[test]
fn a_fault_of_the_base_points_into_the_base() {
    for (old, new, kind) in [("weight = 3", "weight = 'é'", InvalidValue), ("= 3", "=", Syntax)] {
        let files = [("my.toml", "extends = 'base.toml'"), ("base.toml", &BASE.replace(old, new))];
        assert_fault(&load(&files).unwrap_err(), kind, ("base.toml", 12), "");
    }
    let error = Grammar::parse("extends = 'lua'\nfamilies.numbers = false").unwrap_err();
    assert_eq!((error.file(), &error.text()[error.span().unwrap()]), ("lua", "\"numbers\""));
}

#[test]
fn warnings_point_at_the_last_file_that_has_the_entry() {
    let grammar = extend("start = 'int'\noperators.p.weight = 2").unwrap();
    let [not, p, same] = grammar.warnings() else { panic!("{:?}", grammar.warnings()) };
    assert_fault(not, Unreachable, ("base.toml", 11), "`not`");
    assert_fault(p, Unreachable, ("my.toml", 3), "`p`");
    assert_fault(same, Unreachable, ("base.toml", 12), "`same:");
}

#[test]
fn a_base_that_cannot_be_had_is_refused_where_it_is_named() {
    let cases = [
        ("extends = 'lau'", Read, "did you mean `lua`?"),
        ("extends = 'no-such'", Read, "no bundled grammar"),
        ("extends = 'missing.toml'", Read, "cannot read"),
        ("extends = '.'", Read, "not a regular file"),
        ("extends = ['lua']", InvalidValue, "a string"),
        ("extends = './my.toml'", Cycle, "cannot extend itself"),
        ("extend = 'lua'", UnknownKey, "did you mean `extends`?"),
        ("operators = { a.weight = 2, extends = 'lua' }", UnknownKey, "top-level key"),
    ];
    for (text, kind, words) in cases {
        assert_fault(&load(&[("my.toml", text)]).unwrap_err(), kind, ("my.toml", 1), words);
    }
    let ring = [("a.toml", "extends = 'sub/b.toml'"), ("sub/b.toml", "\nextends = '../a.toml'")];
    assert_fault(&load(&ring).unwrap_err(), Cycle, ("b.toml", 2), "a.toml -> ");
}

#[test]
fn text_that_has_no_path_reads_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let base = folder.path().join("base.toml");
    std::fs::write(&base, BASE).unwrap();
    let text = format!("extends = '{}'", base.display());
    assert!(load(&[("my.toml", &text)]).is_ok());
    assert_fault(&Grammar::parse(&text).unwrap_err(), Read, ("grammar", 1), "from a path");
}

#[test]
fn an_entry_may_still_be_called_extends() {
    let grammar = Grammar::parse("[operators]\nextends = [1, 2]\nx = 0").unwrap();
    assert_eq!(grammar.operator("extends/2").unwrap().arity(), 2);
}

#[test]
fn limits_hold_over_the_whole_chain() {
    let chain = |length: usize| {
        let mut files: Vec<(String, String)> = (1..length)
            .map(|at| (format!("{at}.toml"), format!("extends = '{}.toml'", at + 1)))
            .collect();
        files.push((format!("{length}.toml"), BASE.to_owned()));
        load(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>())
    };
    assert!(chain(limits::EXTENDS_CHAIN).is_ok());
    assert_fault(
        &chain(limits::EXTENDS_CHAIN + 1).unwrap_err(),
        Limit,
        ("16.toml", 1),
        "16 grammars",
    );

    let pair = |first: &str, second: &str| {
        load(&[("my.toml", &format!("extends = 'base.toml'\n{first}")), ("base.toml", second)])
    };
    let comment = format!("#{}\n", "x".repeat(limits::FILE_BYTES / 2));
    assert_fault(
        &pair(&comment, &(comment.clone() + BASE)).unwrap_err(),
        Limit,
        ("my.toml", 1),
        "bytes in all",
    );

    let leaves = |name: &str| -> String {
        (0..=limits::OPERATORS / 2).map(|at| format!("operators.{name}{at} = 0\n")).collect()
    };
    assert!(pair(&leaves("a"), &leaves("b")).unwrap_err().message().contains("10000 operators"));

    // Flattening puts spaces round each `=`.
    let (mut dense, room) = ("[families]\n".to_owned(), limits::FILE_BYTES - BASE.len() - 100);
    (0..room / 8).for_each(|at| dense += &format!("{at:05x}=1\n"));
    assert!(pair(&dense, BASE).unwrap_err().message().contains("flattened"));
}
