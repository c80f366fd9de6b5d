//! Grammars with `[statements]`, through the library.

mod binding;
#[allow(dead_code, reason = "each test binary uses a part")]
#[path = "../support/brute.rs"]
mod brute;
mod distribution;
mod fuzzing;
mod loading;
mod meanings;
mod reading;
mod shrinking;
mod writing;

use exprsmith::{Expr, Generator, Grammar, Options, Parser};

/// Like JavaScript.
const BRACES: &str = r#"
size = [1, 3]
program = { statements = [1, 12], nesting = 3 }

[operators]
"+" = { arity = 2, result = "int", precedence = 1 }
n = { range = [0, 9], result = "int" }
input = { values = ["x", "v", "i"], result = "int", input = true }
item = { values = ["r[i]"], result = "int" }
place = { values = ["x", "v"], result = "place" }
trips = { range = [1, 50], result = "trips" }

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n{1}", weight = 2 }
print = { args = ["int"], infix = "print({0});" }
assign = { args = ["place", "int"], infix = "{0} = {1};" }
let = { args = ["int"], declares = "v", infix = "let v = {0};" }
if = { args = ["int", "statement"], infix = "if ({0}) {\n  {1}\n}" }
for = { args = ["trips", "statement"], binds = ["i", "loop"], infix = "for i < {0} {\n  {1}\n}" }
label = { arity = 1, binds = "L", infix = "L: {\n\t{0}\n}" }
function = { arity = 1, hides = ["loop", "L"], infix = "call {\n  {0}\n}" }
break = { arity = 0, inside = "loop", infix = "break;" }
leave = { arity = 0, inside = "L", infix = "break L;" }

[forms.function]
each = """
main({for inputs}{name}{between}, {end}) {
    {expr}
}"""
"#;

/// Like Python.
const INDENTED: &str = r#"
size = [1, 3]

[operators]
"-" = { arity = [1, 2], precedence = 1 }
x = 0

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n{1}" }
evaluate = { args = ["expr"], infix = "{0}" }
if = { args = ["expr", "statement"], infix = "if {0}:\n    {1}" }
else = { args = ["expr", "statement", "statement"], infix = "if {0}:\n    {1}\nelse:\n    {2}" }
"#;

fn grammar(text: &str) -> Grammar {
    let grammar = Grammar::parse(text).unwrap();
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    grammar
}

fn parse(grammar_text: &str, program: &str) -> Expr {
    Parser::new(&grammar(grammar_text)).parse(program).unwrap()
}

fn sample(grammar: &Grammar, options: &Options, count: usize) -> Vec<Expr> {
    Generator::new(grammar, options).unwrap().iter().take(count).map(Result::unwrap).collect()
}

/// Reads a text of [`BRACES`] by its lines alone. Each `break` must be in what it leaves, and each
/// numbered name after its binding and in the same block.
#[track_caller]
fn assert_legal(text: &str) {
    // For each open block: its first line, and the names that are bound in it.
    let mut blocks: Vec<(&str, Vec<&str>)> = vec![("", Vec::new())];
    for line in text.lines().map(str::trim) {
        let words = line.split(|c: char| !c.is_alphanumeric());
        let is_numbered =
            |word: &&str| word.starts_with(char::is_alphabetic) && word.ends_with(char::is_numeric);
        let mut names: Vec<&str> = words.filter(is_numbered).collect();
        let binds = ["let", "for", "L"].iter().any(|start| line.starts_with(start));
        let own = binds.then(|| names.remove(0));
        let is_bound = |name: &&str| blocks.iter().any(|(_, bound)| bound.contains(name));
        assert!(
            names.iter().all(is_bound) && !own.as_ref().is_some_and(is_bound),
            "{line} in\n{text}"
        );
        let mut reachable = blocks.iter().rev().take_while(|(first, _)| *first != "call {");
        let is_legal = match line.strip_prefix("break") {
            Some(";") => reachable.any(|(first, _)| first.starts_with("for")),
            Some(_) => reachable
                .any(|(first, _)| names.len() == 1 && *first == format!("{}: {{", names[0])),
            None => true,
        };
        assert!(is_legal && blocks.len() <= 4, "{line} in\n{text}");
        match line {
            "}" => _ = blocks.pop(),
            _ if line.ends_with('{') => blocks.push((line, Vec::from_iter(own))),
            _ => blocks.last_mut().unwrap().1.extend(own),
        }
    }
}
