use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The binary with `arguments`, which are split at spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_exprsmith"));
    command.args(arguments.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, stdin: &str) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(arguments: &str) -> Run {
    piped("", arguments)
}

pub fn piped(stdin: &str, arguments: &str) -> Run {
    finish(&mut command(arguments), stdin)
}

pub fn inside(folder: &Path, arguments: &str) -> Run {
    finish(command(arguments).current_dir(folder), "")
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn refused(self, words: &str) -> Self {
        assert!(
            self.status == Some(2) && self.stderr.contains(words),
            "{:?}: {}",
            self.status,
            self.stderr
        );
        self
    }
}
