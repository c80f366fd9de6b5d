//! The grammars for optimisers, at the lowest and the highest optimisation of real tools.
//!
//! With `EXPRSMITH_FULL_SAMPLE` set, each sample is 20,000 expressions or programs.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exprsmith::diff::{Campaign, Tally, Target};
use exprsmith::{Defined, Expr, Generator, Grammar, Liveness, Options, Parens, Parser, Renderer};

use crate::sample::draw;
use crate::tool::{self, Tool};

const BATCH: usize = 500;
const BATCH_OF_PROGRAMS: usize = 100;

/// gcc 12 moves a constant factor or divisor into a `min` or a `max`, though that may overflow. It
/// also takes `0.0 - x` for `-x` where it knows that `x` is not -0.
const GCC_BUGS: &str = "max(_, _) * _\nmin(_, _) * _\nmax(_, _) / _\nmin(_, _) / _
    0.0 - _\n0.0f - _\n-_ + 0.0\n-_ + 0.0f";

/// LLVM 14 widens a comparison with a constant NaN to all ones.
const LLVM_BUGS: &str = "@entry zext_i1 @entry fcmp_une";

/// Each wrong line and sanitizer report has to shrink to one of the patterns in `bugs`. Another
/// tool for the language is allowed none, and so vouches for the known values.
fn check(language: &str, options: &Options, tool: Tool, bugs: &str) {
    let batch = if language.ends_with("-prog") { BATCH_OF_PROGRAMS } else { BATCH };
    let count =
        if std::env::var_os("EXPRSMITH_FULL_SAMPLE").is_some() { 20_000 } else { 2 * batch };
    let exprs = draw(language, &options.clone().seed(3), count);
    let mut renderer = Renderer::new(exprs[0].grammar());
    for batch in exprs.chunks(batch) {
        let output = tool.run(batch, Parens::Minimal);
        let mut wrong = Vec::from_iter(output.stderr.lines().map(str::to_owned));
        for ((index, expr), line) in (0..).zip(batch).zip(output.lines) {
            let expected = renderer.expected_line(expr, index).unwrap();
            wrong.extend((line != expected).then(|| format!("{expr}: {line}, not {expected}")));
        }
        let is_explained = || {
            let tally = hunt(batch, tool, bugs);
            tally.findings == 0 && tally.ignored > 0
        };
        assert!(wrong.is_empty() || is_explained(), "`{}`:\n{}", tool.0, wrong.join("\n"));
    }
}

fn hunt(exprs: &[Expr], tool: Tool, bugs: &str) -> Tally {
    let target = Target::new(format!(
        "mkdir {{dir}}/w && cp {{file}} {{dir}}/w && cd {{dir}}/w && {}",
        tool.0
    ));
    let (campaign, folder) = (
        Campaign::new(exprs[0].grammar(), &Options::new(), [target]),
        tempfile::tempdir().unwrap(),
    );
    let campaign = campaign.unwrap().expressions(exprs.to_vec()).unwrap().ignore(bugs).unwrap();
    let campaign = campaign.timeout(Duration::from_secs(300)).findings(folder.path());
    campaign.run(&AtomicBool::new(false), |_| {}).unwrap().tally()
}

macro_rules! agrees {
    ($($name:ident: $language:literal, $command:expr, $bugs:expr;)*) => {$(
        #[test]
        #[ignore = "needs the tools in its command"]
        fn $name() {
            check($language, &Options::new(), Tool($command), $bugs);
        }
    )*};
}

agrees! {
    gcc_unoptimised: "c-opt", "gcc -w -O0 -fsanitize=undefined,float-cast-overflow program.c && ./a.out", GCC_BUGS;
    gcc_optimised: "c-opt", "gcc -w -O3 program.c && ./a.out", GCC_BUGS;
    gcc_for_this_processor: "c-opt", "gcc -w -O2 -march=native program.c && ./a.out", GCC_BUGS;
    clang_unoptimised: "c-opt", "clang -w -O0 -fsanitize=undefined program.c && ./a.out", "";
    clang_optimised: "c-opt", "clang -w -O3 program.c && ./a.out", "";
    rustc_unoptimised: "rust-opt", tool::RUSTC.0, "";
    rustc_optimised: "rust-opt", "rustc --edition 2021 -C opt-level=3 program.rs && ./program", "";
    wasm_interp: "wat-opt", tool::WABT.0, "";
    wasm_opt: "wat-opt", "wat2wasm program.wat && wasm-opt -all -O3 program.wasm -o o.wasm && wasm-interp --run-all-exports o.wasm", "";
    lli: "llvm", "lli -O0 program.ll", LLVM_BUGS;
    opt_and_llc: "llvm", "opt -O3 program.ll | llc -O3 --relocation-model=pic -o o.s && gcc o.s && ./a.out", "";
    go_unoptimised: "go-opt", "go run -gcflags='-N -l' program.go", "";
    go_optimised: "go-opt", "go run program.go", "";

    programs_in_gcc_unoptimised: "c-prog", "gcc -w -O0 -fsanitize=address,undefined,float-cast-overflow program.c && ./a.out", GCC_BUGS;
    programs_in_gcc_optimised: "c-prog", "gcc -w -O3 program.c && ./a.out", GCC_BUGS;
    programs_in_gcc_for_32_bits: "c-prog", "gcc -w -O1 -m32 -funsigned-char program.c && ./a.out", GCC_BUGS;
    programs_in_clang_unoptimised: "c-prog", "clang -w -O0 -fsanitize=address,undefined program.c && ./a.out", "";
    programs_in_clang_optimised: "c-prog", "clang -w -O3 program.c && ./a.out", "";
    programs_in_rustc_unoptimised: "rust-prog", tool::RUSTC.0, "";
    programs_in_rustc_optimised: "rust-prog", "rustc -C opt-level=3 program.rs && ./program", "";
    programs_in_go_unoptimised: "go-prog", "go run -gcflags='-N -l' program.go", "";
    programs_in_go_optimised: "go-prog", "go run program.go", "";
    programs_in_wasm_interp: "wat-prog", tool::WABT.0, "";
    programs_in_wasm_opt: "wat-prog", "wat2wasm program.wat && wasm-opt -all -O3 program.wasm -o o.wasm && wasm-interp --run-all-exports o.wasm", "";
}

#[test]
#[ignore = "needs Debian 12's gcc"]
fn only_its_own_pattern_excuses_a_bug_of_gcc() {
    let grammar = Grammar::bundled("c-opt").unwrap();
    let exprs = vec![Parser::new(&grammar).parse("max(u * 2u, 2u) * 65537u").unwrap(); 20];
    let gcc = Tool("gcc -w program.c && ./a.out");
    let (own, other) = (hunt(&exprs, gcc, GCC_BUGS), hunt(&exprs, gcc, "min(_, _) * _"));
    assert!(own.findings == 0 && own.ignored > 0 && other.findings > 0, "{own:?} {other:?}");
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
#[ignore = "needs gcc with -m32"]
fn pointers_and_floats_have_their_values_on_32_bits() {
    let options = Options::new().weight("int128", 0.0).weight("ptr_diff", 5.0);
    check(
        "c-opt",
        &options,
        Tool("gcc -w -O2 -m32 -fsanitize=shift program.c && ./a.out"),
        GCC_BUGS,
    );
}

#[test]
#[ignore = "needs gcc for x86-64"]
fn gcc_fuses_no_product_with_a_sum() {
    let expr = Parser::new(&Grammar::bundled("c-opt").unwrap()).parse("a_f64 * b_f64 + c_f64");
    let fused = "gcc -O2 -mfma -S -o - -xc - | grep -c vfmadd; true";
    let count =
        |command: String| Tool(command.leak()).run(&[expr.clone().unwrap()], Parens::Minimal).lines;
    assert_eq!(count(format!("cat program.c | {fused}")), ["0"]);
    assert_eq!(count(format!("grep -v pragma program.c | {fused}")), ["1"]);
}

#[test]
#[ignore = "needs tcc"]
fn the_stand_ins_suit_a_compiler_that_declares_those_builtins() {
    // As tcc 0.9.28 does.
    let declares = Tool(
        "for name in popcount parity clz ctz; do \
         echo \"int __builtin_$name(unsigned), __builtin_${name}ll(unsigned long long);\"; done \
         | cat - program.c | tcc -run -",
    );
    let mut parser = Parser::new(&Grammar::bundled("c-opt").unwrap());
    let texts = ["popcount(7u)", "parity(7u)", "clz(7u)", "ctzll(8ull)"];
    let exprs = texts.map(|text| parser.parse(&format!("__builtin_{text}")).unwrap());
    let right = [3, 1, 29, 3].map(|value| format!("{value:08x} "));
    assert_eq!(declares.run(&exprs, Parens::Minimal).lines, right);
}

#[test]
fn llvm_writes_no_float_in_the_form_that_is_to_go() {
    let exprs = draw("llvm", &Options::new().sort("double"), 5000);
    let program = Renderer::new(exprs[0].grammar()).program(&exprs).unwrap();
    assert!(program.contains("u0x7FF0000000000000") && !program.contains(" 0x"));
}

#[test]
fn llvm_has_large_defined_expressions() {
    let expr = draw("llvm", &Options::new().size(10_000), 1).remove(0);
    assert!(expr.is_defined(Defined::Everywhere));
}

#[test]
fn a_form_that_has_no_expression_of_the_sort_is_blamed() {
    let options = Options::new().form("constant").sort("f32");
    let error = Generator::new(&Grammar::bundled("c-opt").unwrap(), &options).unwrap_err();
    assert_eq!(error.to_string(), "the form `constant` takes no expression of this sort");
}

#[test]
#[ignore = "needs Debian 12's gcc"]
fn a_clamp_whose_bounds_cross_has_its_value_and_gcc_gets_it_wrong() {
    let mut parser = Parser::new(&Grammar::bundled("c-opt").unwrap());
    let fifty = parser.parse("50 < 10 ? 10 : 50 > 9 ? 9 : 50").unwrap();
    assert_eq!(fifty.value().unwrap().to_i128(), 9);
    let exprs = vec![parser.parse("a_i32 < 10 ? 10 : min(a_i32, 9)").unwrap(); 20];
    let findings = |command| hunt(&exprs, Tool(command), "").findings;
    assert_eq!(findings("gcc -w -O0 program.c && ./a.out"), 0);
    assert!(findings("gcc -w -O1 program.c && ./a.out") > 0);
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
        "",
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
            "",
        );
    }
}

#[test]
fn most_one_bit_faults_reach_the_output() {
    for language in ["c-opt", "rust-opt", "go-opt", "wat-opt", "llvm"] {
        let exprs = draw(language, &Options::new(), 1000);
        let nodes = || exprs.iter().flat_map(|expr| (0..expr.size()).map(move |at| (expr, at)));
        let (shown, all) =
            (nodes().filter(|(expr, at)| expr.reveals_fault_at(*at)).count(), nodes().count());
        assert!(shown * 100 >= all * 60, "{language}: {shown} of {all}");
    }
}

#[test]
fn most_statements_run_and_show_and_few_go_constant() {
    for language in ["c-prog", "rust-prog", "go-prog", "wat-prog"] {
        let liveness = Liveness::of(&draw(language, &Options::new(), 1000));
        let shares = [liveness.run(), liveness.revealed(), liveness.constant()];
        assert!(
            shares[0] >= 0.6 && shares[1] >= 0.6 && shares[2] < 1.0 / 3.0,
            "{language}: {shares:?}"
        );
    }
}

#[test]
#[ignore = "needs gcc with -m32"]
fn a_cast_to_double_rounds_on_32_bits_too() {
    let text = "a_i64 += 9007199254740992ll; check((i64)(f64)a_i64);";
    let program = Parser::new(&Grammar::bundled("c-prog").unwrap()).parse(text).unwrap();
    // The input starts as 1, and 2^53 + 1 is no double.
    let right = (1_u64 << 53).wrapping_mul(1_000_003).wrapping_add((1 << 53) + 1);
    let lines = Tool("gcc -w -m32 program.c && ./a.out").run(&[program], Parens::Minimal).lines;
    assert_eq!(lines, [format!("{right:016x}")]);
}

#[test]
#[ignore = "needs Debian 12's gcc"]
fn gcc_has_the_values_of_two_hard_programs_and_hangs_on_one_if_it_optimises() {
    let mut parser = Parser::new(&Grammar::bundled("c-prog").unwrap());
    let texts = [
        include_str!("../fixtures/programs/trip-count.txt"),
        include_str!("../fixtures/programs/short-copy.txt"),
    ];
    let programs = texts.map(|text| parser.parse(text).unwrap());
    let expected = programs.iter().map(|it| format!("{:016x}", it.value().unwrap().to_i128()));
    assert!(expected.eq(Tool("gcc -w program.c && ./a.out").run(&programs, Parens::Minimal).lines));
    let hangs = Tool("gcc -w -O2 program.c && timeout 1 ./a.out; echo $?");
    assert_eq!(hangs.run(&programs[..1], Parens::Minimal).lines, ["124"]);
}
