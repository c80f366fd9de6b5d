//! The findings as a table: a row for each, and a kind and a count for each group.

use exprsmith::diff::{Ending, Report, Saved, TargetResult};

use crate::processes::one_line;

const EXPRESSION_WIDTH: usize = 48;
const ANSWER_WIDTH: usize = 26;

/// Empty if there are no findings.
pub fn table(report: &Report) -> String {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for group in report.groups() {
        for (place, saved) in group.findings().iter().enumerate() {
            if rows.is_empty() {
                rows.push(heading(saved));
            }
            let lead = [saved.finding().kind().to_string(), group.count().to_string()];
            rows.push(row(if place == 0 { lead } else { Default::default() }, saved));
        }
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn heading(saved: &Saved) -> Vec<String> {
    let finding = saved.finding();
    let name =
        |result: &TargetResult| one_line(result.target().trim_end_matches(" {file}"), ANSWER_WIDTH);
    let mut cells = ["kind", "seen", "expression"].map(String::from).to_vec();
    cells.extend(finding.results().iter().map(name));
    cells.extend(finding.expected().map(|_| "expected".to_owned()));
    cells.push("finding".to_owned());
    cells
}

fn row(lead: [String; 2], saved: &Saved) -> Vec<String> {
    let finding = saved.finding();
    let mut cells = lead.to_vec();
    cells.push(one_line(finding.expression(), EXPRESSION_WIDTH));
    for (target, result) in finding.results().iter().enumerate() {
        let first = answer(result);
        cells.push(match finding.rerun().get(target).map(answer).filter(|it| *it != first) {
            Some(second) => [first, second].map(|it| one_line(&it, ANSWER_WIDTH / 2)).join(" or "),
            None => one_line(&first, ANSWER_WIDTH),
        });
    }
    cells.extend(finding.expected().map(|expected| one_line(expected, ANSWER_WIDTH)));
    cells.push(saved.path().file_name().unwrap_or_default().to_string_lossy().into_owned());
    cells
}

fn answer(result: &TargetResult) -> String {
    match (result.ending(), result.stdout()) {
        (Ending::Exit(0), "") => "(no output)".to_owned(),
        (Ending::Exit(0), text) => text.strip_suffix('\n').unwrap_or(text).to_owned(),
        (ending, _) => format!("({ending})"),
    }
}
