//! `report.md`, to paste into a bug tracker. All text from outside stands in code spans and blocks.

use std::path::Path;

use super::Finding;
use crate::diff::{Ending, Kind, TargetResult};
use crate::grammar::ANY_TEXT;

const TITLE_CHARACTERS: usize = 80;

/// Of each stream. `finding.json` has more.
const MOST_LINES: usize = 40;

/// `files` are those that the targets left.
pub(super) fn report<'a>(
    finding: &Finding,
    program_name: &str,
    program: &str,
    files: impl Iterator<Item = &'a Path>,
) -> String {
    let mut paragraphs = vec![title(finding)];
    paragraphs.extend(finding.crash().map(|message| block("text", message)));
    let count = finding.trees.len();
    if count > 1 {
        let which =
            finding.differs.map(|line| format!(" Line {} of the output differs.", line + 1));
        paragraphs.push(format!(
            "It takes {count} expressions in one program.{}",
            which.unwrap_or_default()
        ));
    }
    if let Some(pattern) = finding.pattern() {
        let lead = "Other expressions fail too. Here a lone `_` can be anything:";
        paragraphs.extend([lead.to_owned(), block("text", pattern)]);
    }
    if !finding.shrunk {
        paragraphs.push("The expression is not minimal.".to_owned());
    }

    let language = program_name.rsplit('.').next().unwrap_or_default();
    paragraphs.extend([format!("## {}", span(program_name)), block(language, program)]);
    paragraphs.push("## Results".to_owned());
    paragraphs.push(format!(
        "`{{file}}` is {}, and `{{dir}}` an empty folder. With no `{{file}}`, the program is stdin.",
        span(program_name)
    ));
    if finding.criteria.rows {
        paragraphs.push("The rows of each result are shown sorted, and in braces.".to_owned());
    }
    paragraphs.extend(finding.results.iter().flat_map(result));
    if let Some(expected) = finding.expected() {
        let is_open = expected.contains(ANY_TEXT);
        let legend = if is_open { format!(", with any text for `{ANY_TEXT}`") } else { "".into() };
        paragraphs.extend([format!("The right output is{legend}:"), block("text", expected)]);
    }
    if !finding.rerun.is_empty() {
        paragraphs.push("## Another time".to_owned());
        paragraphs.extend(finding.rerun.iter().flat_map(result));
    }
    let files: Vec<String> = files.map(|path| span(&path.to_string_lossy())).collect();
    if !files.is_empty() {
        paragraphs.push(format!("Left in `{{dir}}`: {}.", files.join(", ")));
    }
    paragraphs.push(format!(
        "Found by exprsmith {}, with seed {} at index {}.",
        env!("CARGO_PKG_VERSION"),
        finding.seed,
        finding.index
    ));
    paragraphs.join("\n\n") + "\n"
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

fn result(result: &TargetResult) -> Vec<String> {
    let start = |text: &str| -> String {
        let mut lines = text.lines().map(|line| format!("{line}\n"));
        let start: String = lines.by_ref().take(MOST_LINES).collect();
        start + lines.next().map_or("", |_| "...\n")
    };
    let ending = match result.ending {
        Ending::Exit(0) => String::new(),
        ending => format!("({ending})"),
    };
    let session =
        format!("$ {}\n{}{}{ending}", result.target, start(&result.stdout), start(&result.stderr));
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
