//! A shell command that is given a program.

mod files;
mod runners;
mod script;
mod version;
mod watch;
mod watchdog;

use std::fmt::Write;
use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Alarm;
use crate::diff::{DiffError, Ending, TargetResult};
pub(in crate::diff) use files::TextFile;
pub(in crate::diff) use runners::RUNNERS_FOLDER;
pub use runners::runners;
pub(in crate::diff) use script::{DIR_VARIABLE, FILE_VARIABLE, RUNNERS_VARIABLE, Script};
pub(in crate::diff) use watch::MOST_STDOUT;
pub(in crate::diff) use watchdog::Watchdog;

const SHELL: &str = "/bin/sh";

/// Bytes of each stream that a [`TargetResult`] keeps.
const KEPT_BYTES: usize = 16 << 10;

/// A command for `/bin/sh`, run in the current directory.
///
/// `{file}` is the program, `{dir}` a folder that lasts for one run, and `{runners}` a folder with
/// the bundled [`runners`]. With no `{file}`, the program comes on stdin. Each run has a process
/// group of its own, which is killed at its end, or when this process is.
///
/// ```
/// use std::{sync::atomic::AtomicBool, time::Duration};
///
/// let target = exprsmith::diff::Target::new("sh {file}");
/// let stop = AtomicBool::new(false);
/// let result = target.run("echo $((6 * 7))", "sh", Duration::from_secs(60), &stop)?;
/// assert_eq!(result.stdout(), "42\n");
/// # Ok::<(), exprsmith::diff::DiffError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Target {
    command: String,
    name: Option<String>,
    version_command: Option<String>,
    script: Script,
}

/// What a target did, byte for byte.
#[derive(Clone, Debug)]
pub(in crate::diff) struct Response {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub alarm: Option<Alarm>,
    /// What it left in `{dir}`, if that was asked for.
    pub files: Vec<TextFile>,
}

/// One process to start.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Launch<'a> {
    pub program: &'a [u8],
    pub extension: &'a str,
    pub timeout: Duration,
    pub keeps_files: bool,
    pub must_stop: &'a dyn Fn() -> bool,
    pub watchdog: &'a Watchdog,
}

impl Target {
    /// Nothing runs yet.
    pub fn new(command: impl Into<String>) -> Self {
        let command = command.into();
        Self { script: Script::new(&command), command, name: None, version_command: None }
    }

    /// What tables and reports call it, in place of its command.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// A command that prints its version, for reports. By default, each program of the target that
    /// is on the path is asked for `--version`, once there is a finding.
    #[must_use]
    pub fn version_command(self, command: impl Into<String>) -> Self {
        Self { version_command: Some(command.into()), ..self }
    }

    /// Runs it on `program`, in a file with this extension, until it ends, `timeout` passes or it
    /// has printed 4 MB. If `stop` is set meanwhile, the error is [`DiffError::Stopped`].
    pub fn run(
        &self,
        program: &str,
        extension: &str,
        timeout: Duration,
        stop: &AtomicBool,
    ) -> Result<TargetResult, DiffError> {
        self.run_bytes(program.as_bytes(), extension, timeout, stop)
    }

    /// As [`run`](Self::run), for a file that need not be text, such as a fuzz input.
    pub fn run_bytes(
        &self,
        program: &[u8],
        extension: &str,
        timeout: Duration,
        stop: &AtomicBool,
    ) -> Result<TargetResult, DiffError> {
        let (must_stop, watchdog) = (&|| stop.load(Ordering::Relaxed), &Watchdog::start()?);
        let launch =
            Launch { program, extension, timeout, keeps_files: false, must_stop, watchdog };
        Ok(self.result(&self.respond(launch)?))
    }

    /// The command, as it was given.
    pub fn command(&self) -> &str {
        &self.command
    }

    /// Its [name](Self::named), or else its command.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.command)
    }

    pub(in crate::diff) fn script(&self) -> &Script {
        &self.script
    }

    pub(in crate::diff) fn respond(&self, launch: Launch<'_>) -> Result<Response, DiffError> {
        let Launch { program, extension, timeout, keeps_files, must_stop, watchdog } = launch;
        let temporary = std::env::temp_dir();
        let unwritable = DiffError::writing_in(&temporary);
        // A new folder each time, so that a failed build never runs the binary of the one before.
        let dir = tempfile::TempDir::new_in(watchdog.folder()).map_err(&unwritable)?;
        let file = dir.path().join(program_name(extension));
        fs::write(&file, program).map_err(&unwritable)?;
        let runners = dir.path().join(RUNNERS_FOLDER);
        if self.script.names_runners {
            runners::write(&runners).map_err(&unwritable)?;
        }
        // A file on stdin, unlike a pipe, does not care whether it is read.
        let stdin = match self.script.names_file {
            true => Stdio::null(),
            false => File::open(&file).map_err(&unwritable)?.into(),
        };
        let child = Command::new(SHELL)
            .arg("-c")
            // Each crash would otherwise leave a core file in the user's directory.
            .arg(format!("ulimit -c 0; {}; {}", Watchdog::enrolment(), self.script.text))
            .env(FILE_VARIABLE, &file)
            .env(DIR_VARIABLE, dir.path())
            .env(RUNNERS_VARIABLE, &runners)
            // A compiler that is killed cannot remove its own temporary files.
            .env("TMPDIR", dir.path())
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0)
            .spawn()
            .map_err(not_started)?;
        let group = child.id();
        let response = watch::watch(child, timeout, must_stop);
        watchdog.forget(group);
        let mut response = response.map_err(DiffError::Process)?.ok_or(DiffError::Stopped)?;
        if !response.stderr.is_empty() {
            let folder = format!("{}/", dir.path().display());
            let stderr = escaped(&response.stderr).replace(&folder, "");
            (response.alarm, response.stderr) = (Alarm::in_stderr(&stderr), stderr.into_bytes());
        }
        if keeps_files {
            response.files = files::text_files(dir.path());
            let is_runner =
                |path: &Path| self.script.names_runners && path.starts_with(RUNNERS_FOLDER);
            response.files.retain(|left| left.text.as_bytes() != program && !is_runner(&left.path));
        }
        Ok(response)
    }

    pub(in crate::diff) fn result(&self, response: &Response) -> TargetResult {
        let kept = |bytes: &[u8]| escaped(&bytes[..bytes.len().min(KEPT_BYTES)]);
        TargetResult {
            target: self.command.clone(),
            name: self.name.clone(),
            ending: response.ending,
            stdout: kept(&response.stdout),
            stderr: kept(&response.stderr),
        }
    }
}

pub(in crate::diff) fn program_name(extension: &str) -> String {
    format!("program.{extension}")
}

fn not_started(cause: io::Error) -> DiffError {
    DiffError::Process(io::Error::new(cause.kind(), format!("{SHELL}: {cause}")))
}

/// A lossy conversion would make different bytes look alike.
fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    }
    text
}
