//! `report.md`, to paste into a bug tracker. All text from outside stands in code spans and blocks.

use std::path::Path;

use super::Finding;
use crate::diff::run::{RUNNERS_FOLDER, Script, program_name};
use crate::diff::{Ending, Kind, Target, TargetResult};
use crate::grammar::ANY_TEXT;

const TITLE_CHARACTERS: usize = 80;

/// Of each stream. `finding.json` has more.
const MOST_LINES: usize = 40;

pub(super) struct BugReport<'a> {
    pub finding: &'a Finding,
    pub extension: &'a str,
    /// The test program, if it shows the fault, or else the one that was run.
    pub program: &'a str,
    pub test_results: Option<Vec<TargetResult>>,
    pub targets: &'a [Target],
    /// The lines of each target.
    pub versions: &'a [Vec<String>],
    /// The files that the targets left.
    pub left: Vec<&'a Path>,
}

impl BugReport<'_> {
    pub fn markdown(&self) -> String {
        let finding = self.finding;
        let mut paragraphs = vec![title(finding)];
        paragraphs.extend(finding.crash().map(|message| block("text", message)));
        paragraphs.extend([
            format!("With this as {} in an empty folder:", span(&program_name(self.extension))),
            block(self.extension.rsplit('.').next().unwrap_or_default(), self.program),
        ]);
        paragraphs.extend(self.results());
        paragraphs.extend(self.remarks());
        paragraphs.push("## Versions".to_owned());
        paragraphs.push(format!("The machine is {}.", span(target_tuple::TARGET)));
        for (target, version) in self.targets.iter().zip(self.versions) {
            let name = span(&Script::as_typed(target.command(), self.extension));
            paragraphs.push(match version.is_empty() {
                true => format!("The version of {name} is not known."),
                false => format!("{name} runs:\n\n{}", block("text", &version.join("\n"))),
            });
        }
        paragraphs.push(format!(
            "Found by exprsmith {}, with seed {} at index {}.",
            env!("CARGO_PKG_VERSION"),
            finding.seed,
            finding.index
        ));
        paragraphs.join("\n\n") + "\n"
    }

    fn results(&self) -> Vec<String> {
        let (finding, session) = (self.finding, |it| session(it, self.extension));
        let results = self.test_results.as_ref().unwrap_or(&finding.results);
        let mut paragraphs = Vec::from_iter(results.iter().flat_map(session));
        if finding.criteria.rows {
            paragraphs.push("The rows of each result are shown sorted, and in braces.".to_owned());
        }
        match finding.expected() {
            Some(_) if self.test_results.is_some() => {
                paragraphs.push("The program should end with status 0.".to_owned());
            }
            Some(expected) => {
                let legend = expected
                    .contains(ANY_TEXT)
                    .then(|| format!(", with any text for `{ANY_TEXT}`"));
                paragraphs.push(format!("The right output is{}:", legend.unwrap_or_default()));
                paragraphs.push(block("text", expected));
            }
            None => {}
        }
        if !finding.rerun.is_empty() {
            paragraphs.push("Another time:".to_owned());
            paragraphs.extend(finding.rerun.iter().flat_map(session));
        }
        paragraphs
    }

    fn remarks(&self) -> Vec<String> {
        let (finding, mut paragraphs) = (self.finding, Vec::new());
        if let count @ 2.. = finding.trees.len() {
            let which =
                finding.differs.map(|it| format!(" Line {} of the output differs.", it + 1));
            let which = which.unwrap_or_default();
            paragraphs.push(format!("It takes {count} expressions in one program.{which}"));
        }
        if let Some(pattern) = finding.pattern() {
            let lead = "Other expressions fail too. Here a lone `_` can be anything:";
            paragraphs.extend([lead.to_owned(), block("text", pattern)]);
        }
        if !finding.shrunk {
            paragraphs.push("The expression is not minimal.".to_owned());
        }
        if self.targets.iter().any(|target| target.script().names_runners) {
            paragraphs.push(format!(
                "The scripts in `{RUNNERS_FOLDER}/` come with exprsmith. The finding's folder has them."
            ));
        }
        if !self.left.is_empty() {
            let files = Vec::from_iter(self.left.iter().map(|path| span(&path.to_string_lossy())));
            paragraphs
                .push(format!("The finding's folder has what the run left: {}.", files.join(", ")));
        }
        paragraphs
    }
}

fn title(finding: &Finding) -> String {
    let what = match finding.kind {
        Kind::Crash => "Crash on",
        Kind::Timeout => "Hang on",
        Kind::Flood => "Endless output on",
        Kind::Reject => "Rejection of",
        Kind::Output if finding.expected.is_some() => "Wrong result for",
        Kind::Output => "Different results for",
        Kind::Flaky => "Varying results for",
    };
    let text = finding.texts().nth(finding.differs.unwrap_or(0)).unwrap_or_default();
    let line = text.lines().map(str::trim_start).collect::<Vec<&str>>().join(" ");
    let start: String = line.chars().take(TITLE_CHARACTERS).collect();
    format!("# {what} {}{}", span(&start), if start.len() < line.len() { "..." } else { "" })
}

/// A command as it would be typed, and what it printed.
fn session(result: &TargetResult, extension: &str) -> Vec<String> {
    let start = |text: &str| -> String {
        let mut lines = text.lines().map(|line| format!("{line}\n"));
        let start: String = lines.by_ref().take(MOST_LINES).collect();
        start + lines.next().map_or("", |_| "...\n")
    };
    let ending = match result.ending {
        Ending::Exit(0) => String::new(),
        ending => format!("({ending})"),
    };
    let command = Script::as_typed(&result.target, extension);
    let session =
        format!("$ {command}\n{}{}{ending}", start(&result.stdout), start(&result.stderr));
    result.name.iter().map(|name| span(name) + ":").chain([block("text", &session)]).collect()
}

/// More backquotes in a row than `text` has, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn span(text: &str) -> String {
    let (fence, pad) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace(['\n', '\r'], " "))
}

fn block(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end_matches('\n'))
}
