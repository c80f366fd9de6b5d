//! The findings as a table: a row for each, and a kind and a count for each group.

use exprsmith::diff::{Ending, Finding, Group, Kind, Saved, Target, TargetResult};
use exprsmith::{Expr, Grammar};

use crate::text::{indented, one_line};

const EXPRESSION_WIDTH: usize = 48;
const INPUTS_WIDTH: usize = 28;
const ANSWER_WIDTH: usize = 26;
const NOTE_WIDTH: usize = 120;
const PROGRAM_LINES: usize = 16;

/// Characters of a long answer that are shown before the first difference.
const LEAD: usize = 8;

/// Empty if there are no findings. A group gets at most `most_rows`. Findings of release 0.1 have
/// no grammar.
pub fn table(
    groups: &[&Group],
    targets: &[Target],
    grammar: Option<&Grammar>,
    most_rows: usize,
) -> String {
    let has_expected =
        groups.iter().flat_map(|it| it.findings()).any(|it| it.finding().expected().is_some());
    // Each with the lines that go below it.
    let mut rows: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    for group in groups {
        let (shown, others) = group.findings().split_at(most_rows.min(group.findings().len()));
        for (place, saved) in shown.iter().enumerate() {
            let lead = [saved.finding().kind().to_string(), group.count().to_string()];
            let lead = if place == 0 { lead } else { Default::default() };
            let is_last = place + 1 == shown.len();
            let program = if grammar.is_some_and(Grammar::has_statements) {
                text(saved.finding())
            } else {
                ""
            };
            let mut notes = indented(program, 2, PROGRAM_LINES, NOTE_WIDTH);
            let reason = reason(saved.finding()).filter(|_| is_last);
            notes.extend(reason.map(|reason| one_line(reason, NOTE_WIDTH)));
            notes.extend(
                (is_last && !others.is_empty()).then(|| format!("(and {} more)", others.len())),
            );
            rows.push((row(lead, saved, targets, has_expected, grammar), notes));
        }
    }
    if rows.is_empty() {
        return String::new();
    }
    rows.insert(0, (heading(targets, has_expected), Vec::new()));
    let width = |column: usize| rows.iter().map(|(row, _)| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].0.len()).filter_map(width).collect();
    let lines = |(row, notes): &(Vec<String>, Vec<String>)| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        let indent = widths[0] + widths[1] + 4;
        let notes: String = notes.iter().map(|note| format!("{:indent$}{note}\n", "")).collect();
        format!("{}\n{notes}", cells.collect::<String>().trim_end())
    };
    rows.iter().map(lines).collect()
}

/// The report of a crash, or the line that most likely says why a program was rejected.
fn reason(finding: &Finding) -> Option<&str> {
    let mut failed = finding.results().iter().filter(|result| result.ending() != Ending::Exit(0));
    let error = failed.find_map(TargetResult::error_line);
    let mut lines = finding.results().iter().map(|result| result.stdout().trim_end());
    let error = error.or_else(|| lines.find_map(|line| line.strip_prefix("error: ")));
    finding.crash().or(error.filter(|_| finding.kind() == Kind::Reject))
}

fn heading(targets: &[Target], has_expected: bool) -> Vec<String> {
    let mut cells = ["kind", "seen", "expression"].map(String::from).to_vec();
    cells.extend(
        targets.iter().map(|it| one_line(it.name().trim_end_matches(" {file}"), ANSWER_WIDTH)),
    );
    cells.extend(has_expected.then(|| "expected".to_owned()));
    cells.push("finding".to_owned());
    cells
}

fn row(
    lead: [String; 2],
    saved: &Saved,
    targets: &[Target],
    has_expected: bool,
    grammar: Option<&Grammar>,
) -> Vec<String> {
    let finding = saved.finding();
    let answers = |results| by_target(results, targets).map(|it| it.map(|it| answer(it, finding)));
    let mut firsts: Vec<Option<String>> = answers(finding.results()).collect();
    firsts.extend(has_expected.then(|| finding.expected().map(|it| differing_line(it, finding))));
    let seconds: Vec<Option<String>> = answers(finding.rerun()).collect();
    let common = common_start(firsts.iter().chain(&seconds).flatten());

    let mut cells = lead.to_vec();
    cells.push(
        expression(finding, grammar)
            + &grammar.and_then(|it| setting(finding, it)).unwrap_or_default(),
    );
    for (column, first) in firsts.iter().enumerate() {
        let second = seconds.get(column).filter(|&second| second != first);
        cells.push(match (first, second) {
            (None, _) => "(not run)".to_owned(),
            (Some(first), Some(Some(second))) => {
                [first, second].map(|it| around(it, common, ANSWER_WIDTH / 2)).join(" or ")
            }
            (Some(first), _) => around(first, common, ANSWER_WIDTH),
        });
    }
    let name = saved.path().file_name().unwrap_or_default().to_string_lossy();
    cells.push(format!("{name}{}", if finding.is_shrunk() { "" } else { " (not shrunk)" }));
    cells
}

/// An unshrunk finding may lack the result of a target that is known to fail on it.
fn by_target<'a>(
    results: &'a [TargetResult],
    targets: &[Target],
) -> impl Iterator<Item = Option<&'a TargetResult>> {
    let mut results = results.iter().peekable();
    targets.iter().map(move |target| results.next_if(|result| result.target() == target.command()))
}

/// The one whose line differs, or else all.
fn text(finding: &Finding) -> &str {
    finding.differs().and_then(|line| finding.texts().nth(line)).unwrap_or(finding.expression())
}

fn expression(finding: &Finding, grammar: Option<&Grammar>) -> String {
    let others = finding.texts().count().saturating_sub(1);
    let suffix = finding.differs().map(|_| format!(" (with {others} more)")).unwrap_or_default();
    match grammar.is_some_and(Grammar::has_statements) {
        true => format!("the program below{suffix}"),
        false => one_line(text(finding), EXPRESSION_WIDTH - suffix.len()) + &suffix,
    }
}

/// ` with a = 1, b = 2` if the finding has one list of input values, and ` in form loop` unless
/// that is the plainest.
fn setting(finding: &Finding, grammar: &Grammar) -> Option<String> {
    let [expr] = <[Expr; 1]>::try_from(finding.exprs(grammar).ok()?).ok()?;
    let binding = |(name, values): (&str, Vec<String>)| match &values[..] {
        [value] => Some(format!("{name} = {value}")),
        _ => None,
    };
    let bindings = expr.inputs().map(binding).collect::<Option<Vec<String>>>();
    let values = bindings.filter(|it| !it.is_empty()).map(|it| it.join(", "));
    let form = expr.form().filter(|&form| Some(form) != grammar.forms().next());
    let parts = [(" with", values.as_deref()), (" in form", form)].into_iter();
    Some(
        parts
            .filter_map(|(word, text)| Some(format!("{word} {}", one_line(text?, INPUTS_WIDTH))))
            .collect(),
    )
}

fn answer(result: &TargetResult, finding: &Finding) -> String {
    match (result.ending(), differing_line(result.stdout(), finding)) {
        (Ending::Exit(0), line) if line.is_empty() => "(no output)".to_owned(),
        (Ending::Exit(0), line) => line,
        (ending, _) => format!("({ending})"),
    }
}

/// All of `text`, unless the finding says which of its lines matters.
fn differing_line(text: &str, finding: &Finding) -> String {
    let line = finding.differs().map(|line| text.lines().nth(line).unwrap_or_default());
    line.unwrap_or(text.strip_suffix('\n').unwrap_or(text)).to_owned()
}

/// The most characters that two answers share before they differ.
fn common_start<'a>(answers: impl Iterator<Item = &'a String> + Clone) -> usize {
    let pairs = answers.clone().flat_map(|left| answers.clone().map(move |right| (left, right)));
    let shared = |(left, right): (&String, &String)| {
        left.chars().zip(right.chars()).take_while(|(a, b)| a == b).count()
    };
    pairs.filter(|(left, right)| left != right).map(shared).max().unwrap_or(0)
}

/// `text` in `width` characters, which include the one after the first `common`.
fn around(text: &str, common: usize, width: usize) -> String {
    let (length, lead) = (text.chars().count(), LEAD.min(width / 3));
    if length <= width || common + lead < width {
        return one_line(text, width);
    }
    let rest: String = text.chars().skip((common - lead).min(length + 3 - width)).collect();
    one_line(&format!("...{rest}"), width)
}
