//! A folder in which the binary runs, with scripted targets.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use exprsmith::diff::{Finding, Kind};
use tempfile::TempDir;

/// It has no `[program]`, so a target reads one expression a line.
pub const GRAMMAR: &str = r#"
[operators]
"+" = { arity = 2, precedence = 1 }
"*" = { arity = 2, precedence = 2 }
"%" = { arity = 2, precedence = 2, weight = 0.01 }
n = { range = [0, 9] }
rare = { arity = 0, weight = 0.002 }
"#;

/// Its programs are shell scripts, and its values are known.
pub const VALUED_GRAMMAR: &str = r#"
defined = true
sorts.int = "i32"
program.each = "echo $(({expr}))"
[operators]
"+" = { arity = 2, precedence = 1, eval = "add" }
"/" = { arity = 2, precedence = 2, eval = "div" }
n = { range = [0, 999] }
"#;

/// A correct target: the answer to an expression is its text.
pub const GOOD: &str = "cat {file}";

/// A target that is [`GOOD`], but for these arms of a `case` on the expression `$e`.
pub fn faulty(arms: &str) -> String {
    format!("while read -r e; do case $e in {arms};; *) echo \"$e\";; esac; done")
}

pub struct Lab(TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { status: output.status.code().expect("a signal killed exprsmith"), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn expect(self, status: i32, in_stderr: &str) -> Self {
        let Self { status: actual, stdout, stderr } = &self;
        assert!(*actual == status && stderr.contains(in_stderr), "{actual}\n{stdout}{stderr}");
        self
    }
}

impl Lab {
    pub fn new() -> Self {
        Self::with(GRAMMAR)
    }

    pub fn with(grammar: &str) -> Self {
        let lab = Self(TempDir::new().unwrap());
        fs::write(lab.path("grammar.toml"), grammar).unwrap();
        fs::create_dir(lab.scratch()).unwrap();
        lab
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Its name would break any command that took it as shell text.
    pub fn scratch(&self) -> PathBuf {
        self.path("scratch 'a' \"b\" $(exit 9) {dir}")
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("TMPDIR", self.scratch());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn exprsmith(&self) -> Command {
        self.command(env!("CARGO_BIN_EXE_exprsmith"))
    }

    /// What `gen` prints.
    pub fn generate(&self, flags: &str) -> String {
        let mut command = self.exprsmith();
        command.args(["gen", "grammar.toml"]).args(flags.split_whitespace());
        Outcome::from(command.output().unwrap()).expect(0, "").stdout
    }

    /// With a fixed seed, and a time-out that a loaded machine does not reach, unless `flags` say.
    pub fn diff_command(&self, targets: &[&str], flags: &str) -> Command {
        let mut command = self.exprsmith();
        command.args(["diff", "grammar.toml"]).args(flags.split_whitespace());
        for (flag, value) in [("--seed", "1"), ("--timeout", "300"), ("--jobs", "2")] {
            if !flags.contains(flag) {
                command.args([flag, value]);
            }
        }
        command.args(targets.iter().flat_map(|target| ["-t", target]));
        command
    }

    /// Also checks that no scratch file is left.
    pub fn diff(&self, targets: &[&str], flags: &str) -> Outcome {
        let outcome = self.diff_command(targets, flags).output().unwrap().into();
        assert_eq!(entries(&self.scratch()), [] as [PathBuf; 0]);
        outcome
    }

    pub fn findings(&self) -> Vec<Finding> {
        entries(&self.path("findings")).iter().map(|path| Finding::open(path).unwrap()).collect()
    }

    /// Checks the kinds and expressions of all the findings, in any order.
    #[track_caller]
    pub fn assert_found(&self, expected: &[(Kind, &str)]) {
        let findings = self.findings();
        let mut found: Vec<_> = findings.iter().map(|it| (it.kind(), it.expression())).collect();
        let mut expected = expected.to_vec();
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    }
}

/// Without the records of runs.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with(".runs"));
    paths.sort();
    paths
}

/// Far longer than a test takes, even on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
