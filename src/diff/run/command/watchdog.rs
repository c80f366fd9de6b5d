//! Ends the targets if this process is killed, which it cannot do itself after SIGKILL.
//!
//! All scratch folders are in one folder. There each target's shell also makes a file that is named
//! after its process group, before it runs anything. Another shell waits on a pipe, which closes
//! when this process ends in any way. It then kills those groups, and removes the folder.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::script::DIR_VARIABLE;
use super::{SHELL, not_started};
use crate::diff::DiffError;

/// `$1` is the folder. It is renamed first, so a target that is only just starting fails to enrol.
const SCRIPT: &str = r#"
read -r _
mv -- "$1" "$1.ended" || exit
for file in "$1.ended"/*.group; do
    name=${file##*/}
    kill -s KILL -- "-${name%.group}"
done
rm -rf -- "$1.ended""#;

pub(in crate::diff) struct Watchdog {
    shell: Child,
    folder: TempDir,
}

impl Watchdog {
    pub fn start() -> Result<Self, DiffError> {
        let folder = TempDir::with_prefix("exprsmith-")
            .map_err(DiffError::writing_in(&std::env::temp_dir()))?;
        let shell = Command::new(SHELL)
            .args(["-c", SCRIPT, "watchdog"])
            .arg(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .map_err(not_started)?;
        Ok(Self { shell, folder })
    }

    /// Where scratch folders go.
    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The command with which a target's shell enrols. That shell exits if it fails.
    pub(super) fn enrolment() -> String {
        format!(r#": >"${{{DIR_VARIABLE}%/*}}/$$.group""#)
    }

    /// For a group that has ended, as its number may be used again.
    pub(super) fn forget(&self, group: u32) {
        let _ = fs::remove_file(self.folder().join(format!("{group}.group")));
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}
