//! Ends the targets if this process is killed, which it cannot do itself after SIGKILL.
//!
//! A shell in a process group of its own reads a pipe, on which each line lists the targets that
//! are running. The pipe closes when this process ends, in whatever way. The shell then kills the
//! targets of the last line, and removes their scratch folders.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use super::{SCRATCH_PREFIX, SHELL, not_started};
use crate::diff::DiffError;

/// `$1` is the temporary folder, and `$2` starts the name of a scratch folder. The pattern passes
/// over an entry that was cut short.
const SCRIPT: &str = r#"
for entry in $(tail -n 1); do
    case $entry in *:"$2"*:)
        kill -s KILL -- "-${entry%%:*}"
        folder=${entry#*:}
        rm -rf -- "$1/${folder%:}"
    esac
done"#;

pub(in crate::diff) struct Watchdog(Mutex<State>);

struct State {
    shell: Child,
    /// Each is `GROUP:FOLDER:`.
    running: Vec<String>,
}

/// The target is watched until this is dropped.
pub(super) struct Watched<'a>(&'a Watchdog, String);

impl Watchdog {
    pub fn start() -> Result<Self, DiffError> {
        let shell = Command::new(SHELL)
            .args(["-c", SCRIPT, "watchdog"])
            .arg(std::env::temp_dir())
            .arg(SCRATCH_PREFIX)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .map_err(not_started)?;
        Ok(Self(Mutex::new(State { shell, running: Vec::new() })))
    }

    /// `target` leads a process group, and `scratch` is in the temporary folder.
    pub(super) fn watch(&self, target: &Child, scratch: &Path) -> Watched<'_> {
        let entry =
            format!("{}:{}:", target.id(), scratch.file_name().unwrap_or_default().display());
        self.change(|running| running.push(entry.clone()));
        Watched(self, entry)
    }

    fn change(&self, change: impl FnOnce(&mut Vec<String>)) {
        let State { shell, running } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(running);
        // If someone has killed the shell, the hunt can still go on.
        let line = running.join(" ") + "\n";
        let _ = shell.stdin.as_mut().map(|pipe| pipe.write_all(line.as_bytes()));
    }
}

impl Drop for Watched<'_> {
    fn drop(&mut self) {
        self.0.change(|running| running.retain(|entry| *entry != self.1));
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        // This closes the pipe first.
        let _ = self.0.get_mut().unwrap_or_else(PoisonError::into_inner).shell.wait();
    }
}
