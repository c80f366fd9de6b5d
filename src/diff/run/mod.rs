//! Gets a response to each expression from each target, in as few processes as possible.

mod alarm;
mod batch;
mod command;
mod outage;
mod pace;
mod rows;
mod runner;
mod source;
mod sweep;

pub(super) use alarm::{Alarm, SANITIZER_REPORTS};
pub(super) use command::{
    DIR_VARIABLE, FILE_VARIABLE, Launch, MOST_STDOUT, RUNNERS_FOLDER, RUNNERS_VARIABLE, Response,
    Script, Watchdog, program_name,
};
pub use command::{Target, runners};
pub(super) use pace::Pace;
pub use pace::Usage;
pub(super) use rows::ERROR;
pub(super) use runner::{Patience, Runner};
pub(super) use source::Source;
pub(super) use sweep::{JointFailure, Purpose, Row, Sweep};

use std::ops::Range;

use super::Ending;

pub(super) const DEFAULT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(5);

/// What the targets did with one expression or program, and the right output if that is known.
#[derive(Clone, Default)]
pub(super) struct Responses {
    /// `None` for a target that was not asked.
    pub by_target: Vec<Option<Response>>,
    pub expected: Option<String>,
    /// The `{index}` of each expression, which the lines may hold.
    pub numbers: Range<u64>,
}

impl Responses {
    /// Those that were given, each with the number of its target.
    pub fn given(&self) -> impl Iterator<Item = (usize, &Response)> + Clone {
        let numbered = self.by_target.iter().enumerate();
        numbered.filter_map(|(target, response)| Some((target, response.as_ref()?)))
    }
}

impl Response {
    /// What a target would have done with the expression of this line alone, if all is well.
    pub fn of_line(line: &[u8]) -> Self {
        let (stdout, stderr, files) = (line.to_vec(), Vec::new(), Vec::new());
        Self { ending: Ending::Exit(0), stdout, stderr, alarm: None, files }
    }

    pub fn has_ended_well(&self) -> bool {
        self.ending == Ending::Exit(0) && self.alarm.is_none()
    }

    /// With their line breaks.
    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.stdout.split_inclusive(|&byte| byte == b'\n')
    }

    /// The number of lines that have their line break.
    pub fn whole_lines(&self) -> usize {
        self.stdout.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Turns each CRLF of stdout into LF, and any [rows] into one line for each expression.
    pub fn normalised(mut self, has_rows: bool) -> Self {
        if self.stdout.contains(&b'\r') {
            let lines = self.lines().flat_map(|line| match line.strip_suffix(b"\r\n") {
                Some(text) => [text, b"\n"],
                None => [line, b""],
            });
            self.stdout = lines.flatten().copied().collect();
        }
        if has_rows {
            self.stdout = rows::as_lines(&self.stdout);
        }
        self
    }
}
