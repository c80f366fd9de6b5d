//! Reading `finding.json`.

use std::path::{Path, PathBuf};

use exprsmith::Grammar;
use exprsmith::diff::{Ending, Finding, FindingError, Kind};

/// Written by release 0.1. Later releases must read it as it is.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/finding").join(name)
}

pub const EXPRESSION: &str = "max(-300, \"two\") % x";

fn json() -> String {
    std::fs::read_to_string(fixture("finding.json")).unwrap()
}

pub fn grammar_text() -> String {
    std::fs::read_to_string(fixture("grammar.toml")).unwrap()
}

fn read(json: impl AsRef<[u8]>, grammar: &str) -> Result<String, FindingError> {
    let finding = Finding::from_json(json.as_ref())?;
    Ok(finding.exprs(&Grammar::parse(grammar).unwrap())?[0].to_string())
}

#[test]
fn a_finding_of_the_first_release_opens() {
    let finding = Finding::open(fixture("")).unwrap();
    assert_eq!(finding, Finding::open(fixture("finding.json")).unwrap());
    assert_eq!(
        (finding.kind(), finding.expression(), finding.size()),
        (Kind::Crash, EXPRESSION, 5)
    );
    let endings: Vec<Ending> = finding.results().iter().map(|it| it.ending()).collect();
    assert_eq!(endings, [Ending::Exit(0), Ending::Signal(11)]);
    assert_eq!(read(json(), &grammar_text()).unwrap(), EXPRESSION);
}

#[test]
fn a_finding_outlasts_additions_to_its_grammar() {
    let grown = grammar_text().replace("values = [", "values = ['zero', ") + "'!' = 1\na = 0\n";
    assert_eq!(read(json(), &grown).unwrap(), EXPRESSION);
}

#[test]
fn what_does_not_fit_is_named() {
    for (from, to, message) in [
        ("\"version\": 1", "\"version\": 2", "format version 2"),
        ("\"kind\"", "\"sort\"", "missing field `kind`"),
        ("\"op\": \"%\"", "\"op\": \"mod\"", "no operator \"mod\""),
        ("\"op\": \"max/2\"", "\"op\": \"max/3\"", "one well-sorted tree"),
        ("\"op\": \"%\"", "\"op\": \"x\"", "one well-sorted tree"),
        ("\"value\": \"-300\"", "\"value\": \"-301\"", "value of a node \"n\""),
        ("\"op\": \"x\"", "\"op\": \"word\"", "value of a node \"word\""),
    ] {
        let error = read(json().replace(from, to), &grammar_text()).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_operand_of_the_wrong_sort_is_refused() {
    let sorted = "[operators]
        '%' = { args = ['a', 'b'], result = 'a' }
        max = { arity = [2, 3], result = 'a' }
        n = { range = [-300, 0], result = 'a' }
        word = { values = ['\"two\"'], result = 'a' }
        x = { result = 'a' }
        y = { result = 'b' }";
    let outcome = read(json(), sorted);
    assert!(matches!(outcome, Err(FindingError::NotATree)), "{outcome:?}");
}

#[test]
fn damaged_files_are_errors() {
    let (json, grammar) = (json().trim_end().to_owned(), grammar_text());
    for at in 0..json.len() {
        let mut damaged = json.clone().into_bytes();
        assert!(read(&damaged[..at], &grammar).is_err());
        damaged[at] = 0;
        assert!(read(&damaged, &grammar).is_err());
    }
    let deep =
        format!("{{\"version\": 1, \"trees\": {0}{1}}}", "[".repeat(1 << 20), "]".repeat(1 << 20));
    assert!(read(deep, &grammar).is_err());
}
