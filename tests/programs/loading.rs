//! Faults in `[statements]` and `[pieces]`, and what they do when they are right.

use exprsmith::GrammarErrorKind::{self, *};
use exprsmith::{Grammar, Options, Renderer};

use crate::{grammar, sample};

/// The fault, which must mark `marked`.
#[track_caller]
fn assert_refused(text: &str, kind: GrammarErrorKind, marked: &str, words: &str) {
    let error = Grammar::parse(text).unwrap_err();
    assert_eq!((error.kind(), &error.text()[error.span().unwrap()]), (kind, marked), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_fault_in_a_statement_is_marked() {
    let then = "arity = 2, does = 'sequence'";
    for (entries, kind, marked, words) in [
        ("s = { arity = 1, bind = 'i' }", UnknownKey, "bind", "did you mean `binds`?"),
        (
            "s = { arity = 1, precedence = 1 }",
            UnknownKey,
            "precedence",
            "only an entry of `[operators]`",
        ),
        ("s = { args = ['statment'] }", NoExpression, "'statment'", "check its spelling"),
        ("x = 1", Conflict, "x", "an entry of `[operators]` too"),
        ("s = { arity = 1, binds = 'a b' }", InvalidValue, "'a b'", "a name"),
        (
            "s = { arity = 1, binds = 'loop' }\nb = { arity = 0, inside = 'lop' }",
            InvalidValue,
            "'lop'",
            "did you mean `loop`?",
        ),
        ("s = { arity = 1, binds = 'i', scope = 1 }", InvalidValue, "1", "a number below 1"),
        (
            "s = { arity = 1, binds = 'i', infix = 'i2 {0}' }",
            Conflict,
            "s",
            "`i2` could be taken for",
        ),
        ("s = { arity = 1, infix = '{0} {0}' }", Template, "s", "can stand in one that is too"),
        ("s = { args = ['int', 'statement'], binders = 1 }", InvalidValue, "1", "all of them"),
        ("s = { arity = 1, binders = 2 }", InvalidValue, "2", "its first operands"),
        (
            "s = { arity = 2, binders = 1 }\nt = { arity = 0, declares = 'i', outside = 'i' }",
            Conflict,
            "t",
            "a binder declares `i`",
        ),
        (
            "s = { arity = 1, infix = \"do {0}\\n\" }",
            InvalidValue,
            "\"do {0}\\n\"",
            "no blank line",
        ),
        ("s = { arity = 1, does = 'sequence' }", Conflict, "'sequence'", "two statements"),
        (
            "s = { arity = 2, does = 'sequenz' }",
            InvalidValue,
            "'sequenz'",
            "did you mean `sequence`?",
        ),
        (
            &format!("s = {{ {then}, infix = '({{0}} {{1}})' }}"),
            InvalidValue,
            "'({0} {1})'",
            "{0}, then any text",
        ),
        (&format!("s = {{ {then}, binds = 'i' }}"), Conflict, "binds", "only joins"),
        (&format!("s = {{ {then} }}\nt = {{ {then} }}"), Conflict, "t", "at most one sequence"),
        ("max_depth = 3", UnknownKey, "max_depth", "this is `[statements]`"),
    ] {
        let text = format!("operators.x = {{ result = 'int' }}\n[statements]\npass = 0\n{entries}");
        assert_refused(&text, kind, marked, words);
    }
}

#[test]
fn what_does_not_go_with_statements_is_marked() {
    for (rest, kind, marked, words) in [
        (
            "operators.f = { args = ['statement'], result = 'expr' }",
            Conflict,
            "f",
            "a sort of statements",
        ),
        (
            "operators.f = { arity = 1, binds = 'i' }",
            UnknownKey,
            "binds",
            "only an entry of `[statements]`",
        ),
        (
            "program.fallbacks.i = 'j'\nstatements.s = { arity = 1, binds = 'i' }",
            InvalidValue,
            "'j'",
            "no statement has `j`",
        ),
        (
            "program.fallbacks.i = 'j'\nstatements.s = { arity = 1, binds = ['i', 'j'] }
            operators.input = { values = ['i'], input = true }",
            Conflict,
            "i",
            "it is an input",
        ),
        ("program.statements = [5, 1e9]", InvalidValue, "[5, 1e9]", "from 1 to 100000"),
        ("program.nesting = 100000\nstatements.s = 1", Limit, "statements", "lower `nesting`"),
        (
            "forms.f.each = '{for temporaries}{end}{expr}'",
            InvalidValue,
            "'{for temporaries}{end}{expr}'",
            "has statements",
        ),
    ] {
        assert_refused(
            &format!("statements.pass = 0\noperators.x = 0\n{rest}"),
            kind,
            marked,
            words,
        );
    }
    assert_refused(
        "operators.x = 0\nprogram.nesting = 2",
        Conflict,
        "nesting",
        "without `[statements]`",
    );
    assert_refused("operators.x = 0\nstatements = 5", InvalidValue, "5", "below `[program]`");
    let never = "operators.x = 0\nstatements.s = { arity = 0, declares = 'a', inside = 'a' }";
    assert_refused(never, NoExpression, "s", "no way to make a program");
    let names: Vec<String> = (0..65).map(|it| format!("'n{it}_'")).collect();
    let many = format!(
        "operators.x = 0\nstatements.s = {{ arity = 0, declares = [{}] }}",
        names.join(", ")
    );
    assert_refused(&many, Limit, "'n64_'", "at most 64 names");
}

#[test]
fn a_statement_with_no_place_is_a_warning() {
    let text = "program.nesting = 0
        operators.x = 0
        [statements]
        print = { args = ['expr'] }
        loop = { arity = 1, binds = 'it' }
        break = { arity = 0, inside = 'it' }";
    let grammar = Grammar::parse(text).unwrap();
    let messages = Vec::from_iter(grammar.warnings().iter().map(|it| it.message()));
    assert_eq!(messages, ["`break` can never occur", "`loop` can never occur"]);
}

#[test]
fn statements_extend_a_grammar_of_expressions_and_are_changed_as_entries_are() {
    let base =
        "extends = 'lua'\nstatements.show = { args = ['T'], over = 'all', infix = 'print({0})' }";
    let programs = sample(&grammar(base), &Options::new().statements(1), 20);
    assert!(
        programs.iter().all(|it| it.sort() == "statement" && it.to_string().starts_with("print("))
    );

    let changed =
        grammar("extends = 'lua-prog'\n[statements]\nlocal_bare.declares = 'z'\nrepeat = false");
    assert!(changed.operator("repeat").is_none() && changed.operator("local_bare").is_some());
    assert_eq!(
        Grammar::parse(changed.text()).unwrap().operators().len(),
        changed.operators().len()
    );
}

#[test]
fn pieces_are_put_in_before_the_placeholders_are_read() {
    let program = |rest: &str| {
        let grammar = grammar(&format!("operators.x = 0\n{rest}"));
        Renderer::new(&grammar).program(&sample(&grammar, &Options::new(), 1)).unwrap()
    };
    let pieces = "pieces = { call = 'f({piece twice})', twice = '{expr}, {expr}' }";
    assert_eq!(program(&format!("{pieces}\nprogram.each = '{{piece call}};'")), "f(x, x);\n");
    assert_eq!(
        program(&format!("{pieces}\nforms.a.each = '{{piece call}} {{piece call}}'")),
        "f(x, x) f(x, x)\n"
    );
    assert_eq!(program("program.each = '{piece call} {expr}'"), "{piece call} x\n");
}

#[test]
fn a_fault_in_a_piece_is_marked() {
    let with = |pieces: &str| {
        format!("operators.x = 0\nprogram.each = '{{expr}}{{piece first}}'\n[pieces]\n{pieces}")
    };
    assert_refused(
        &with("first = '{piece secnd}'\nsecond = ''"),
        Template,
        "'{piece secnd}'",
        "did you mean `second`?",
    );
    assert_refused(
        &with("first = '{piece b}'\nb = '{piece first}'"),
        Cycle,
        "'{piece first}'",
        "holds itself",
    );
    assert_refused(&with("first = 1"), InvalidValue, "1", "a string");
    let doubling: String =
        (0..60).map(|it| format!("p{it} = '{{piece p{0}}}{{piece p{0}}}'\n", it + 1)).collect();
    assert_refused(
        &with(&format!("first = '{{piece p0}}'\n{doubling}p60 = ''")),
        Limit,
        "each",
        "bytes of text",
    );
}

#[test]
fn a_fault_in_a_meaning_is_named() {
    let refusal = |entry: &str| -> (GrammarErrorKind, String) {
        let text = format!(
            "sorts = {{ int = 'i8', real = 'f32', place = 'pointer' }}
            [operators]
            x = {{ values = ['x'], result = 'int', input = true }}
            r = {{ range = [0, 1], result = 'real' }}
            p = {{ values = ['x'], result = 'place', eval = 'address({{value}})' }}
            {entry}"
        );
        let statements = if entry.contains("[statements]") { "" } else { "\n[statements]" };
        let error = Grammar::parse(&format!("{text}{statements}\nskip = 0")).unwrap_err();
        (error.kind(), error.to_string())
    };
    let does = |text: &str| {
        format!("[statements]\ns = {{ args = ['int', 'statement'], does = '{text}' }}")
    };
    let eval =
        |text: &str| format!("o = {{ args = ['real', 'place'], result = 'int', eval = '{text}' }}");
    for (entry, kind, words) in [
        (does("whlie(a, b)"), InvalidValue, "did you mean `while`?"),
        (does("if(a, b"), InvalidValue, "`,` or `)` is missing at the end"),
        (does("if(a,, b)"), InvalidValue, "a word is missing before `, b)`"),
        (does("b b"), InvalidValue, "`,` is missing before `b`"),
        (does("if(a)"), InvalidValue, "`if(condition, step, step?)` cannot take 1 arguments"),
        (does("if(b, a)"), InvalidValue, "`a` cannot be the step"),
        (does("set(c, a)"), InvalidValue, "`c` is no operand, name or integer"),
        (does("set(a, a)"), InvalidValue, "`a` cannot be the name"),
        (does("assign(a, 1)"), InvalidValue, "`a` cannot be the pointer"),
        (eval("and(a, 1)"), InvalidValue, "`and` does not work in a float type"),
        (eval("add(b, 1)"), InvalidValue, "`b` cannot be the number"),
        (eval("show(a)"), InvalidValue, "`show` cannot be the number"),
        (eval("neg(cast(a))"), InvalidValue, "needs a type round it"),
        (eval("neg(a), a"), InvalidValue, "one value"),
        (eval("add"), Conflict, "does not work in a pointer"),
        ("o = { arity = 4, result = 'int', eval = 'a' }".into(), Limit, "at most 3 operands"),
        (
            "o = { values = ['x'], result = 'int', eval = ['x', 'x'] }".into(),
            InvalidValue,
            "one for each",
        ),
        (
            "o = { values = ['y'], result = 'place', input = true }".into(),
            InvalidValue,
            "type of its elements",
        ),
        (
            "o = { values = ['y'], result = 'int', input = true, length = 2 }".into(),
            Conflict,
            "`pointer`",
        ),
        (
            "o = { values = ['y'], result = 'place', input = 'u8', length = 1e6 }".into(),
            Limit,
            "4096 cells",
        ),
    ] {
        let (own, message) = refusal(&entry);
        assert!(own == kind && message.contains(words), "{entry}: {own:?} {message}");
    }
    for (each, words) in [
        ("{expr}", "has no {for hoisted}, which `s` needs"),
        (
            "{expr}{for hoisted}{code}{end}{for inputs}{if y}{end}{end}",
            "`y`, which is no entry of inputs",
        ),
        ("{expr}{for hoisted}{for cells}{end}{end}", "only inside {for inputs}"),
    ] {
        let text = format!(
            "operators.x.result = 'expr'\nstatements.s = {{ args = ['expr'], hoist = true }}\nforms.f.each = '{each}'"
        );
        let message = Grammar::parse(&text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
