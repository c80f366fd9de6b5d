//! Runs programs in real implementations.

use std::process::{Command, Stdio};

use exprsmith::{Expr, Parens, Renderer};

/// A shell command that runs the file `program.<extension>` of its working directory. `$TARGETS`
/// is the folder of the example runners.
#[derive(Clone, Copy, Debug)]
pub struct Tool(pub &'static str);

pub const BASH: Tool = Tool("bash program.sh");
pub const BUSYBOX: Tool = Tool("busybox ash program.sh");
pub const CLANG: Tool = Tool("clang -std=c11 -pedantic-errors -w -O0 program.c && ./a.out");
pub const DASH: Tool = Tool("dash program.sh");
pub const DUCKDB: Tool = Tool(r#"python3 "$TARGETS/database.py" duckdb program.sql"#);
pub const DUKTAPE: Tool = Tool("duk program.js");
pub const GFORTH: Tool = Tool("gforth program.fs");
pub const GUILE: Tool = Tool("guile-3.0 --no-auto-compile program.scm");
pub const LUA: Tool = Tool("lua5.4 program.lua");
pub const LUA_5_3: Tool = Tool("lua5.3 program.lua");
pub const MUJS: Tool = Tool("mujs program.js");
pub const NODE: Tool = Tool("node program.js");
pub const POSTGRES: Tool =
    Tool(r#"sh "$TARGETS/with_postgres.sh" psql -XAtq -v ON_ERROR_STOP=1 -f program.sql"#);
pub const PYPY: Tool = Tool("pypy3 program.py");
pub const PYTHON: Tool = Tool("python3 program.py");
pub const RUSTC: Tool = Tool("rustc --edition 2021 program.rs && ./program");
pub const SQLITE: Tool = Tool("sqlite3 -init /dev/null < program.sql");
pub const TCC: Tool = Tool("tcc -w -run program.c");
pub const WABT: Tool = Tool("wat2wasm program.wat && wasm-interp --run-all-exports program.wasm");
pub const Z3: Tool = Tool("z3 program.smt2");

pub struct Output {
    pub lines: Vec<String>,
    pub stderr: String,
}

impl Tool {
    /// Runs the grammar's program for `exprs`, which must print a line for each.
    pub fn run(self, exprs: &[Expr], parens: Parens) -> Output {
        let grammar = exprs[0].grammar();
        let program = Renderer::with_style(grammar, grammar.notation(), parens).program(exprs);
        let output = self.run_text(grammar.extension(), &program.unwrap());
        assert_eq!(output.lines.len(), exprs.len(), "lines from `{}`\n{}", self.0, output.stderr);
        output
    }

    /// Runs `program`, which must succeed.
    pub fn run_text(self, extension: &str, program: &str) -> Output {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("program").with_extension(extension), program).unwrap();
        let output = Command::new("sh")
            .args(["-c", self.0])
            .env("TARGETS", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/targets"))
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        let last = stdout.lines().last().unwrap_or_default();
        assert!(output.status.success(), "`{}`: {}\n{last}\n{stderr:.4000}", self.0, output.status);
        Output { lines: stdout.lines().map(str::to_owned).collect(), stderr }
    }
}
