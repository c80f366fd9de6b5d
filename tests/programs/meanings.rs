//! Programs with known values. Each right value is worked out here by the same program in Rust.

use exprsmith::fuzz::{Decoder, Limits};
use exprsmith::{Defined, Expr, Grammar, Options, Parser, Renderer, Shrinker, Survey};

use crate::{grammar, parse, sample};

/// Like C, with integers of eight bits, so that many overflow.
const SMALL_C: &str = r#"
defined = true
size = [1, 5]
sorts = { int = "i8", place = "pointer", array = "pointer" }
program = { statements = [1, 12], nesting = 3, unique_names = true }

[operators]
"+" = { arity = 2, result = "int", precedence = 3, eval = "add" }
"/" = { arity = 2, result = "int", precedence = 4, eval = "div" }
"^" = { arity = 2, result = "int", precedence = 1, eval = "xor" }
"<" = { arity = 2, result = "int", precedence = 2, eval = "lt" }
n = { range = [0, 127], result = "int" }
input = { values = ["x", "y", "k"], result = "int", input = true }
nibble = { values = ["z"], result = "int", input = "u4" }
array = { values = ["p", "q"], result = "array", input = "i8", length = 4 }
rest = { args = ["array"], result = "array", infix = "rest({0})", eval = "offset(a, 1)" }
same = { args = ["array"], result = "array", infix = "same({0})", eval = "a" }
single = { args = ["place"], result = "array", infix = "&{0}", eval = "a", weight = 0 }
place = { values = ["x", "y", "z"], result = "place", eval = "address({value})" }
cell = { args = ["array", "int"], result = "place", infix = "{0}[{1}]", eval = "element" }
fixed = { args = ["array", "int"], result = "place", infix = "fixed({0}, {1})", eval = "address(x)" }
load = { args = ["place"], result = "int", infix = "load({0})", eval = "load" }
word = { args = ["array"], result = "int", infix = "word({0})", eval = "shr(load_bytes(a, 2), 4)", weight = 0 }

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n{1}", weight = 2 }
show = { args = ["int"], infix = "show({0});", does = "show" }
assign = { args = ["place", "int"], infix = "{0} = {1};", does = "assign" }
add = { args = ["place", "int"], infix = "{0} += {1};", does = "assign(a, add(i8(load(a)), b))" }
let = { args = ["int"], declares = "x", infix = "let x = {0};", does = "declare(x, a)" }
alias = { args = ["array"], declares = "p", infix = "let p = {0};", does = "declare(p, a)" }
point = { args = ["array"], inside = "p", infix = "p := {0};", does = "set(p, a)", weight = 0 }
clone = { args = ["array"], declares = "q", infix = "copy q = {0};", does = "declare_copy(q, a, 2)", weight = 0 }
copy = { args = ["array", "array", "int"], infix = "copy({0}, {1}, {2});", does = "copy", weight = 0 }
fill = { args = ["array", "int", "int"], infix = "fill({0}, {1}, {2});", does = "fill", weight = 0 }
split = { args = ["array", "int"], infix = "split({0}, {1});", does = "store_bytes(a, mul(i32(b), 100), 2)", weight = 0 }
if = { args = ["int", "statement", "statement"], infix = "if {0} {\n  {1}\n} else {\n  {2}\n}", does = "if" }
switch = { args = ["int", "statement", "statement"], infix = "switch {0} {\n  {1}\n} default {\n  {2}\n}", does = "switch(a, sequence(b, c), b, c)" }
for = { args = ["int", "statement"], binds = ["k", "loop"], infix = "for k < {0} {\n  {1}\n}", does = "declare(k, i8(0)), while(lt(k, a), b, set(k, add(k, 1)))" }
while = { args = ["int", "statement"], binds = ["k", "loop"], infix = "k = 0; while {0} {\n  {1}\n}", does = "declare(k, 0), while(a, b)" }
once = { args = ["int", "statement"], binds = ["k", "loop"], infix = "k = 0; once {0} {\n  {1}\n}", does = "declare(k, 0), if(a, b)" }
break = { args = ["int"], inside = "loop", infix = "break if {0};", does = "if(a, break(loop))" }
continue = { args = ["int"], inside = "loop", infix = "continue if {0};", does = "if(a, continue(loop))" }
label = { arity = 1, binds = "L", infix = "{\n  {0}\n} L:", does = "a" }
goto = { arity = 0, inside = "L", infix = "goto L;", does = "break(L)" }
call = { args = ["int"], inside = "fn", infix = "y = fn({0});", does = "call(fn, a), set(y, result)" }
return = { args = ["int"], infix = "return {0};", does = "return", weight = 0.1 }

[statements.function]
args = ["statement", "int"]
declares = "fn"
binds = "x"
hides = ["loop", "L", "k", "p", "q"]
scope = [0, 1]
hoist = true
infix = "fn(x) {\n  {0}\n} gives {1}"
does = "function(fn, parameters(x), a, return(b))"

[forms.main]
each = """
{for inputs}{name} = {if array}[{end}{for cells}{literal}{between}, {end}{if array}]{end};
{end}{for hoisted}{code}
{end}main {
  {expr}
}"""
"#;

/// Of what is shown, and then of the inputs in the order of their entries.
fn checksum(values: impl IntoIterator<Item = i64>) -> Option<i128> {
    let fold = |sum: u64, value: i64| sum.wrapping_mul(1_000_003).wrapping_add(value as u64);
    Some(values.into_iter().fold(0, fold).into())
}

/// `x`, `y` and `k` start as 1, 2 and 3, `z` as 1, `p` as `P` and `q` as twice that.
fn value(program: &str) -> Option<i128> {
    parse(SMALL_C, program).value().map(|it| it.to_i128())
}

const P: [i64; 4] = [1, 2, -3, 4];

#[test]
fn loops_branch_and_jump_as_those_of_rust_do() {
    let mut shown = Vec::new();
    'label: {
        for outer in 0..4 {
            for k in 0..5 {
                if k < 1 {
                    continue;
                } else if 2 < k {
                    break;
                }
                shown.push(k);
            }
            match outer {
                0 => shown.extend([10, 20]),
                1 => shown.push(10),
                _ => shown.push(20),
            }
            if outer >= 2 {
                break 'label;
            }
        }
        shown.push(99);
    }
    let program = "{ for k < 4 {
        for k < 5 { continue if k < 1; break if 2 < k; show(k); }
        switch k { show(10); } default { show(20); }
        if k < 2 { let x = 0; } else { goto L; }
    } show(99); } L:";
    assert_eq!(value(program), checksum(shown));
}

#[test]
fn a_declaration_shadows_to_the_end_of_its_block() {
    let program = "x += 4; if x { let x = x + 1; x += 1; show(x); } else { show(0); } show(x);";
    assert_eq!(value(program), checksum([7, 5, 5]));
    // A variable keeps the bits that its type has.
    assert_eq!(value("z = 27; z += 7;"), checksum([(27 % 16 + 7) % 16]));
}

#[test]
fn a_call_passes_arguments_and_may_return_early() {
    let program = "fn(x) { for k < 9 { if x < k { return k + 50; } else { x += 0; } } } gives x
        y = fn(3); show(y); y = fn(20); show(y); return 0; show(1);";
    assert_eq!(value(program), checksum([54, 20, 20]));
    // A function may call the one before it.
    let chain = "fn(x) { show(x); } gives x + 1 fn(x) { y = fn(x + x); } gives y + x y = fn(5);";
    assert_eq!(value(chain), checksum([10, 16]));
}

#[test]
fn pointers_alias_and_ranges_are_copied_and_filled() {
    assert_eq!(value("show(load(p[2]));"), checksum([&[-3], &P[..]].concat()));
    assert_eq!(value("let p = rest(q); p[0] = 9; show(load(q[1]));"), checksum([9, 2, 9, -6, 8]));
    assert_eq!(value("let p = &x; p[0] += 6;"), checksum([7]));
    assert_eq!(value("copy q = p; q[0] = 9; show(load(q[1]));"), checksum([&[2], &P[..]].concat()));

    let mut moved = P;
    moved.copy_within(0..3, 1);
    assert_eq!(value("copy(rest(p), p, 3);"), checksum(moved));
    assert_eq!(value("fill(rest(p), 7, 2);"), checksum([1, 7, 7, 4]));
    let [low, high] = 700_i16.to_le_bytes().map(|it| i64::from(it as i8));
    assert_eq!(value("split(p, 7); show(word(p));"), checksum([700 >> 4, low, high, -3, 4]));
}

#[test]
fn what_is_undefined_on_any_trip_has_no_value() {
    for (undefined, defined) in [
        ("for k < 3 { x += 50; }", "for k < 2 { x += 50; }"),
        ("for k < 5 { p[k] = 0; }", "for k < 4 { p[k] = 0; }"),
        ("fill(rest(p), 0, 4);", "fill(rest(p), 0, 3);"),
        ("let p = rest(rest(&x));", "let p = rest(&x);"),
        ("k = 0; while 1 { show(1); }", "k = 0; while x < 9 { x += 1; }"),
        (
            "let p = q; if 1 { let x = 0; p := &x; } else { x = 0; }",
            "let x = 0; let p = q; p := &x;",
        ),
        (
            "for k < 99 { for k < 99 { for k < 99 { show(k); } } }",
            "for k < 99 { for k < 99 { show(k); } }",
        ),
    ] {
        assert!(value(undefined).is_none() && value(defined).is_some(), "{undefined}");
    }
}

#[test]
fn a_constant_must_be_defined_even_if_it_never_runs() {
    let levels = |dead: &str| {
        let program = parse(SMALL_C, &format!("if 0 {{ show({dead}); }} else {{ show(1); }}"));
        [Defined::WhereEvaluated, Defined::Everywhere].map(|it| program.is_defined(it))
    };
    assert_eq!([levels("x + (100 + 100)"), levels("x / 0")], [[true, false], [true, true]]);
}

#[test]
fn repair_keeps_the_statements_and_most_of_what_may_overflow() {
    let grammar = grammar(SMALL_C);
    let options = Options::new().seed(1).statements(12);
    let raw = sample(&grammar, &options.clone().defined(Defined::Unchecked), 500);
    assert!(2 * raw.iter().filter(|it| it.is_defined(Defined::Everywhere)).count() < raw.len());
    let bare_sums = |programs: &[Expr]| {
        programs.iter().flat_map(Expr::nodes).filter(|it| it.operator().entry() == "+").count()
    };
    for defined in [Defined::Everywhere, Defined::WhereEvaluated] {
        let repaired = sample(&grammar, &options.clone().defined(defined), 500);
        assert!(repaired.iter().all(|it| it.is_defined(defined) && it.statements() == 12));
        assert!(2 * bare_sums(&repaired) > bare_sums(&raw));
    }
}

#[test]
fn an_operator_that_has_no_defined_peer_gives_way_to_a_leaf() {
    let grammar = grammar(
        "defined = true\nsize = [1, 5]\nsorts.int = 'i8'
        [operators]
        '/' = { arity = 2, eval = 'div' }
        n.range = [0, 1]
        [statements]
        then = { arity = 2, does = 'sequence' }
        show = { args = ['int'], does = 'show' }",
    );
    // Drawing again until no divisor is 0 would never end.
    for program in sample(&grammar, &Options::new().statements(2000), 3) {
        assert!(program.is_defined(Defined::Everywhere) && program.statements() == 2000);
        assert_eq!(
            Parser::new(&grammar).parse(&program.to_string()).unwrap().size(),
            program.size()
        );
    }
}

#[test]
fn no_candidate_of_the_shrinker_or_of_a_fuzzer_is_undefined() {
    let grammar = grammar(SMALL_C);
    let shrinker = Shrinker::new(&grammar, &Options::new()).unwrap();
    for program in sample(&grammar, &Options::new().statements(10), 20) {
        let keeps_half = |it: &Expr| {
            assert!(it.is_defined(Defined::Everywhere), "{it}");
            2 * it.statements() >= program.statements()
        };
        assert!(shrinker.shrink(&program, keeps_half).unwrap().size() < program.size());
    }
    let decoder = Decoder::new(&grammar, &Limits::new()).unwrap();
    let encoder = exprsmith::fuzz::Encoder::new(&grammar);
    let (raw, mut kept) = (Options::new().statements(6).defined(Defined::Unchecked), 0);
    for program in sample(&grammar, &raw, 200) {
        let decoded = decoder.decode(&encoder.encode(&program));
        assert!(decoded.is_defined(Defined::Everywhere), "{decoded}");
        kept += usize::from(decoded.size() == program.size());
    }
    assert!(kept > 150, "only {kept} were repaired in place");
}

#[test]
fn functions_are_hoisted_and_each_program_of_a_file_has_names_of_its_own() {
    let program = parse(SMALL_C, "show(y); fn(x) { p[0] = x; } gives 0 y = fn(1);");
    let text = Renderer::new(program.grammar()).program([&program, &program]).unwrap();
    let first = "p = [1, 2, -3, 4];\ny = 2;\nfn1(x1) {\n  p[0] = x1;\n} gives 0\n\
        main {\n  show(y);\n  y = fn1(1);\n}\n";
    let second = "p_p1 = [1, 2, -3, 4];\ny_p1 = 2;\nfn1_p1(x1_p1) {\n  p_p1[0] = x1_p1;\n} gives 0\n\
        main {\n  show(y_p1);\n  y_p1 = fn1_p1(1);\n}\n";
    assert_eq!(text, [first, second].concat());
}

#[test]
fn a_fault_in_a_store_shows_unless_that_is_overwritten() {
    let program = parse(SMALL_C, "x = 5; x = 6;");
    let stores = (0..).zip(program.nodes()).filter(|(_, it)| it.operator().entry() == "assign");
    assert!(stores.map(|(at, _)| program.reveals_fault_at(at)).eq([false, true]));
}

#[test]
fn liveness_is_that_of_a_grammar_with_one_program() {
    let text = "defined = true\nsorts.int = 'i8'\nstart = 'main'\nsize = 1
        operators.x = { values = ['x'], input = true, weight = 0 }
        [statements]
        main = { args = ['dead', 'same', 'new', 'new'], result = 'main', binds = 'k', does = '''
            if(0, a), declare(k, 0), while(lt(k, 9), b, c, set(k, add(k, 1))), d''' }
        dead = { result = 'dead', does = 'set(x, 1)' }
        same = { result = 'same', binds = 'lost', does = 'declare(lost, 1)' }
        new = { result = 'new', does = 'set(x, wrapping_add(x, 2))' }";
    let options = Options::new().statements(5);
    let liveness = Survey::new(&grammar(text), &options, 0).unwrap().liveness().unwrap();
    assert_eq!([liveness.run(), liveness.revealed(), liveness.constant()], [0.8, 2.0 / 3.0, 0.5]);
}

#[test]
fn a_composed_eval_agrees_with_rust_on_every_pair_of_bytes() {
    type Reference = fn(i8, i8) -> Option<i8>;
    let cases: [(&str, Reference); 6] = [
        ("and(a, not(b))", |a, b| Some(a & !b)),
        ("select(b, div(a, b), -1)", |a, b| if b == 0 { Some(-1) } else { a.checked_div(b) }),
        ("shr(mul(i16(a), b), 8)", |a, b| Some(((i16::from(a) * i16::from(b)) >> 8) as i8)),
        ("add(lt(u8(a), u8(b)), b)", |a, b| b.checked_add(((a as u8) < (b as u8)).into())),
        ("assume(ge(b, 0), i3(a))", |a, b| (b >= 0).then_some(a << 5 >> 5)),
        ("i8(saturating_cast(mul(f32(a), b)))", |a, b| Some(a.saturating_mul(b))),
    ];
    for (eval, reference) in cases {
        let values = Vec::from_iter((-128..128).map(|it| format!("'{it}'"))).join(",");
        let grammar = grammar(&format!(
            "sorts.int = 'i8'\n[operators]\nf = {{ arity = 2, eval = '{eval}' }}\nn.values = [{values}]"
        ));
        let mut pairs = 0;
        let mut parser = Parser::new(&grammar);
        for (a, b) in (i8::MIN..=i8::MAX).flat_map(|a| (i8::MIN..=i8::MAX).map(move |b| (a, b))) {
            let value = parser.parse(&format!("f({a}, {b})")).unwrap().value();
            assert_eq!(value.map(|it| it.to_i128() as i8), reference(a, b), "{eval} of {a}, {b}");
            pairs += usize::from(value.is_some());
        }
        assert!(pairs > 30_000);
    }
}

/// Two public bugs of gcc 12 need programs like these: a loop whose step is known only at run
/// time, and a copy whose length may be 0.
#[test]
fn c_has_the_right_values_where_gcc_does_not() {
    let value = |text: &str| {
        let program = Parser::new(&Grammar::bundled("c-prog").unwrap()).parse(text).unwrap();
        program.value().map(|it| it.to_i128())
    };
    // The inputs are `c_i32`, `c_i64`, `c_u64` and `a_i16`, after `x_i32`.
    let x = (1..=40_i64).map(|k| if k.count_ones() % 2 == 0 { -k } else { k });
    let total = (40..=76).step_by(50).sum::<i64>();
    assert_eq!(total, 40);
    assert_eq!(
        value(include_str!("../fixtures/programs/trip-count.txt")),
        checksum(x.chain([-1, 0, total, 1]))
    );
    assert_eq!(value(include_str!("../fixtures/programs/short-copy.txt")), checksum([65, 0, 65]));
}
