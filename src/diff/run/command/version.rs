//! Which release of a tool a target runs, for its reports.

use std::time::Duration;

use super::{Launch, Script, Target, Watchdog};
use crate::diff::Ending;

const TIMEOUT: Duration = Duration::from_secs(3);

/// Lines that are kept of what the user's own command prints.
const MOST_LINES: usize = 12;

/// Programs that only start another one.
const WRAPPERS: [&str; 8] =
    ["command", "env", "exec", "nice", "nohup", "stdbuf", "time", "timeout"];

impl Target {
    /// Lines that say so. There are none if nothing answered.
    pub(in crate::diff) fn version(&self, watchdog: &Watchdog) -> Vec<String> {
        let lines_of = |command: &str| {
            let must_stop = &|| false;
            let (program, extension, timeout) = (&[], "txt", TIMEOUT);
            let launch =
                Launch { program, extension, timeout, keeps_files: false, must_stop, watchdog };
            let response = Self::new(command).respond(launch).ok();
            let result =
                response.filter(|it| it.ending == Ending::Exit(0)).map(|it| self.result(&it));
            let lines = result.iter().flat_map(|it| it.stdout().lines().chain(it.stderr().lines()));
            Vec::from_iter(lines.map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned))
        };
        if let Some(command) = &self.version_command {
            return lines_of(command).into_iter().take(MOST_LINES).collect();
        }
        let mut lines: Vec<String> = Vec::new();
        for question in self.script.parts.iter().flat_map(|part| questions(part)) {
            let has_number = |line: &String| line.contains(|c: char| c.is_ascii_digit());
            let answer = lines_of(&question).into_iter().find(has_number);
            lines.extend(answer.filter(|it| !lines.contains(it)));
        }
        lines
    }
}

/// Commands that ask the programs of one simple command. A program that is named by a path may be
/// a script that does anything, and so is not asked.
fn questions(part: &str) -> impl Iterator<Item = String> {
    let is_prefix = |word: &&str| {
        WRAPPERS.contains(word)
            || word.contains('=')
            || word.starts_with(|c: char| c == '-' || c.is_ascii_digit())
    };
    let is_name =
        |word: &&str| word.bytes().all(|it| it.is_ascii_alphanumeric() || b"._+-".contains(&it));
    let program = part.split_whitespace().find(|word| !is_prefix(word)).filter(is_name);
    let on_path =
        program.map(|name| format!("case $(command -v {name}) in /*) {name} --version; esac"));
    // A bundled runner takes `--version` in place of its file.
    let Script { names_runners, names_file, .. } = Script::new(part);
    let runner = (names_runners && names_file).then(|| part.replace("{file}", "--version"));
    runner.into_iter().chain(on_path)
}
