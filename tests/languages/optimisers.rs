//! The grammars for optimisers, at the lowest and the highest optimisation of real tools.
//!
//! With `EXPRSMITH_FULL_SAMPLE` set, each sample is 20,000 expressions.

use exprsmith::{Defined, Options, Parens, Renderer};

use crate::sample::draw;
use crate::tool::{self, Tool};

const BATCH: usize = 500;

/// `bugs` is how many wrong lines and sanitizer reports in a thousand the tool's own bugs may
/// cause. Another tool for the language is allowed none, and so vouches for the known values.
fn check(language: &str, options: &Options, tool: Tool, bugs: usize) {
    let count =
        if std::env::var_os("EXPRSMITH_FULL_SAMPLE").is_some() { 20_000 } else { 2 * BATCH };
    let (exprs, mut wrong) = (draw(language, &options.clone().seed(3), count), Vec::new());
    let mut renderer = Renderer::new(exprs[0].grammar());
    for batch in exprs.chunks(BATCH) {
        let output = tool.run(batch, Parens::Minimal);
        wrong.extend(output.stderr.lines().map(str::to_owned));
        for ((index, expr), line) in (0..).zip(batch).zip(output.lines) {
            let expected = renderer.expected_line(expr, index).unwrap();
            wrong.extend((line != expected).then(|| format!("{expr}: {line}, not {expected}")));
        }
    }
    assert!(wrong.len() * 1000 <= bugs * count, "`{}`:\n{}", tool.0, wrong.join("\n"));
}

macro_rules! agrees {
    ($($name:ident: $language:literal, $command:expr, $bugs:literal;)*) => {$(
        #[test]
        #[ignore = "needs the tools in its command"]
        fn $name() {
            check($language, &Options::new(), Tool($command), $bugs);
        }
    )*};
}

agrees! {
    gcc_unoptimised: "c-opt", "gcc -w -O0 -fsanitize=undefined,float-cast-overflow program.c && ./a.out", 2;
    gcc_optimised: "c-opt", "gcc -w -O3 program.c && ./a.out", 2;
    clang_unoptimised: "c-opt", "clang -w -O0 -fsanitize=undefined program.c && ./a.out", 0;
    clang_optimised: "c-opt", "clang -w -O3 program.c && ./a.out", 0;
    rustc_unoptimised: "rust-opt", tool::RUSTC.0, 0;
    rustc_optimised: "rust-opt", "rustc --edition 2021 -C opt-level=3 program.rs && ./program", 0;
    wasm_interp: "wat-opt", tool::WABT.0, 0;
    wasm_opt: "wat-opt", "wat2wasm program.wat && wasm-opt -all -O3 program.wasm -o o.wasm && wasm-interp --run-all-exports o.wasm", 0;
    lli: "llvm", "lli -O0 program.ll", 1;
    opt_and_llc: "llvm", "opt -O3 program.ll | llc -O3 --relocation-model=pic -o o.s && gcc o.s && ./a.out", 0;
}

#[test]
#[ignore = "needs gcc"]
fn temporaries_never_evaluate_an_undefined_operand() {
    let options = Options::new().defined(Defined::WhereEvaluated).temporaries(1.0).form("return");
    let mut exprs = draw("c-opt", &options.weight("?:", 4.0), 4000);
    exprs.retain(|expr| !expr.is_defined(Defined::Everywhere));
    assert!(exprs.len() >= 50, "only {} have an undefined operand", exprs.len());
    // Clang 14 computes both arms of a `?:` if they are constants, and reports the skipped one.
    let sanitized = Tool("gcc -w -fsanitize=undefined program.c && ./a.out");
    assert_eq!(sanitized.run(&exprs, Parens::Minimal).stderr, "");
}

#[test]
#[ignore = "needs clang"]
fn the_stand_ins_for_gnu_builtins_give_the_same_values() {
    // Under other names, as clang keeps its own.
    let renamed = "sed s/__builtin_/own_/g program.c | clang -w -U__GNUC__ -xc - && ./a.out";
    check(
        "c-opt",
        &Options::new().weight("copysign", 2.0).weight("popcount", 0.5),
        Tool(renamed),
        0,
    );
}

#[test]
#[ignore = "needs clang"]
fn sorts_that_are_no_roots_by_default_print_too() {
    for sort in ["i128", "u128", "ptr", "step"] {
        check(
            "c-opt",
            &Options::new().sort(sort).sizes(1..=9),
            Tool("clang -w program.c && ./a.out"),
            0,
        );
    }
}

#[test]
fn most_one_bit_faults_reach_the_output() {
    for language in ["c-opt", "rust-opt", "wat-opt", "llvm"] {
        let exprs = draw(language, &Options::new(), 1000);
        let nodes = || exprs.iter().flat_map(|expr| (0..expr.size()).map(move |at| (expr, at)));
        let (shown, all) =
            (nodes().filter(|(expr, at)| expr.reveals_fault_at(*at)).count(), nodes().count());
        assert!(shown * 100 >= all * 60, "{language}: {shown} of {all}");
    }
}
