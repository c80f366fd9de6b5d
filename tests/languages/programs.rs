//! The grammars of whole programs, on real implementations.

use std::collections::BTreeSet;

use exprsmith::{Expr, Grammar, Options, Parens, StoredExpr};
use serde_json::{Value, json};

use crate::sample::draw;
use crate::tool::{self, Tool};

const LUAJIT_OFF: Tool = Tool("luajit -joff program.lua");
const ESBUILD: Tool = Tool(r#"node "$TARGETS/minify.cjs" esbuild program.js"#);

/// A default sample, a program for each statement that it lacks, and a few large ones.
fn sample(language: &str) -> Vec<Expr> {
    let mut programs = draw(language, &Options::new().seed(1), 20_000);
    let (mut seen, mut index) = (BTreeSet::new(), 0);
    programs.retain(|program| {
        let statements = program.nodes().map(|node| node.operator()).filter(|op| op.is_statement());
        index += 1;
        statements.filter(|op| seen.insert(op.name().to_owned())).count() > 0 || index <= 600
    });
    let operators = programs[0].grammar().operators().iter();
    assert_eq!(seen.len(), operators.filter(|op| op.is_statement()).count());
    programs.extend(draw(language, &Options::new().statements(1000), 3));
    programs.extend(draw(language, &Options::new().sizes(10..=30), 50));
    programs
}

/// The lines of the first tool, which the others must print too, with any parentheses.
fn agreed_lines(programs: &[Expr], first: Tool, others: &[Tool]) -> Vec<String> {
    let right = first.run(programs, Parens::Minimal).lines;
    let runs = [(first, Parens::Full), (first, Parens::Random)].into_iter();
    for (tool, parens) in runs.chain(others.iter().map(|&tool| (tool, Parens::Minimal))) {
        let lines = tool.run(programs, parens).lines;
        for ((program, right), line) in programs.iter().zip(&right).zip(lines) {
            assert_eq!(&line, right, "`{}`, {parens:?}, on\n{program}", tool.0);
        }
    }
    let distinct: BTreeSet<&String> = right.iter().collect();
    assert!(10 * distinct.len() > 9 * right.len(), "only {} lines differ", distinct.len());
    right
}

fn assert_few_errors(lines: &[String], word: &str) {
    let failed = lines.iter().filter(|line| line.contains(word)).count();
    assert!(10 * failed < lines.len(), "{failed} of {} programs end in an error", lines.len());
}

/// The share of the statements that run, in 1,000 default programs. `definition` defines `ran`,
/// which writes its number to stderr the first time that it is given it.
fn share_that_runs(language: &str, tool: Tool, call: &str, definition: &str) -> f64 {
    let probed = Grammar::parse(&format!(
        "extends = '{language}'
        operators.probe_number = {{ range = [0, 1_000_000], result = 'probe_number' }}
        statements.probe = {{ args = ['probe_number'], infix = '{call}' }}
        definitions.ran = '''{definition}'''"
    ))
    .unwrap();
    let mut probes = 0;
    let with_probes = |program: Expr| {
        let mut stored = serde_json::to_value(&program).unwrap();
        let mut nodes: Vec<Value> = Vec::new();
        for (node, json) in program.nodes().zip(stored["nodes"].as_array().unwrap()) {
            if node.sort() == "statement" && !node.operator().is_sequence() {
                probes += 1;
                let number = json!({"op": "probe_number", "value": probes.to_string()});
                nodes.extend([json!({"op": "then"}), json!({"op": "probe"}), number]);
            }
            nodes.push(json.clone());
        }
        stored["nodes"] = nodes.into();
        serde_json::from_value::<StoredExpr>(stored).unwrap().to_expr(&probed).unwrap()
    };
    let programs = draw(language, &Options::new().seed(2), 1000);
    let programs: Vec<Expr> = programs.into_iter().map(with_probes).collect();
    let stderr = tool.run(&programs, Parens::Minimal).stderr;
    let ran: BTreeSet<u32> = stderr.lines().filter_map(|line| line.parse().ok()).collect();
    let share = ran.len() as f64 / f64::from(probes);
    println!("{language}: {:.0}% of {probes} statements run", 100.0 * share);
    share
}

#[test]
#[ignore = "needs node and esbuild"]
fn javascript() {
    let programs = sample("javascript-prog");
    let lines = agreed_lines(&programs, tool::NODE, &[Tool("node --jitless program.js")]);
    assert!(lines.iter().all(|line| line.starts_with("ok ")));
    assert_few_errors(&lines, "uncaught");
    assert_eq!(ESBUILD.run(&programs, Parens::Minimal).lines, lines);

    let ran = "const hits = new Set();
        globalThis.ran = (n) => hits.has(n) || (hits.add(n), console.error(String(n)));";
    assert!(share_that_runs("javascript-prog", tool::NODE, "ran({0});", ran) > 0.5);
}

#[test]
#[ignore = "needs python3 and pypy3"]
fn python() {
    let lines = agreed_lines(&sample("python-prog"), tool::PYTHON, &[tool::PYPY]);
    assert!(lines.iter().all(|line| line.starts_with("ok ")));
    assert_few_errors(&lines, "uncaught");

    let ran = "import builtins, functools, sys\n\
        builtins.ran = functools.cache(lambda n: print(n, file=sys.stderr))";
    assert!(share_that_runs("python-prog", tool::PYTHON, "ran({0})", ran) > 0.5);
}

#[test]
#[ignore = "needs Lua 5.1 to 5.4, and luajit"]
fn lua() {
    let older = [Tool("lua5.1 program.lua"), Tool("lua5.2 program.lua"), tool::LUA_5_3];
    let lines = agreed_lines(&sample("lua-prog"), tool::LUA, &[&older[..], &[LUAJIT_OFF]].concat());
    assert_few_errors(&lines, "error");

    let ran = "local hits = {}
        function ran(n) if not hits[n] then hits[n] = true; io.stderr:write(n, '\\n') end end";
    assert!(share_that_runs("lua-prog", tool::LUA, "ran({0})", ran) > 0.5);
}

#[test]
#[ignore = "needs luajit"]
fn most_lua_programs_are_traced_and_many_get_a_side_trace() {
    let programs = draw("lua-prog", &Options::new().seed(3), 300);
    let log = Tool("luajit -jv program.lua").run(&programs, Parens::Minimal).stderr;
    // Each program starts with a flush. A side trace names its parent and the exit: `(1/3)`.
    let traces: Vec<&str> = log.split("[TRACE flush]").skip(1).collect();
    assert_eq!(traces.len(), programs.len());
    let with = |is_wanted: fn(&str) -> bool| {
        traces.iter().filter(|own| own.lines().any(is_wanted)).count()
    };
    let loops = with(|line| line.ends_with("loop]"));
    let sides = with(|line| !line.contains("---") && line.contains('/'));
    println!("of 300 programs, {loops} have a compiled loop, and {sides} a side trace");
    assert!(loops > 200 && sides > 75);
}
