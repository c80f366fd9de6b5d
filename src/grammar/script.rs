//! The text of `each` or `expect`, with its placeholders and its repeated sections.

use super::template::{Part, split};
use super::{OpId, Operator};

/// What a part of a script is repeated for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Inputs,
    Lists,
    Temporaries,
    Hoisted,
    /// Those of the input at hand.
    Cells,
    /// Written once, if the input at hand is of one of the entries at this place of `choices`.
    If(usize),
    /// Written once, and kept for `{quoted source}`.
    Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placeholder {
    Expr,
    Quoted,
    Index,
    Sort,
    Value,
    Unsigned,
    Hex,
    Result,
    QuotedSource,
    Count,
    List,
    Name,
    Literal,
    LiteralHex,
    Type,
    Number,
    Code,
    For(Section),
    Between,
    End,
}

/// Grammars without `[forms]` have only the first so many, and may use the others as plain text.
const FIRST_PLACEHOLDERS: usize = 7;

const PLACEHOLDERS: [(&str, Placeholder); 25] = [
    ("expr", Placeholder::Expr),
    ("quoted", Placeholder::Quoted),
    ("index", Placeholder::Index),
    ("sort", Placeholder::Sort),
    ("value", Placeholder::Value),
    ("unsigned", Placeholder::Unsigned),
    ("hex", Placeholder::Hex),
    ("result", Placeholder::Result),
    ("source", Placeholder::For(Section::Source)),
    ("quoted source", Placeholder::QuotedSource),
    ("count", Placeholder::Count),
    ("list", Placeholder::List),
    ("name", Placeholder::Name),
    ("literal", Placeholder::Literal),
    ("literal hex", Placeholder::LiteralHex),
    ("type", Placeholder::Type),
    ("number", Placeholder::Number),
    ("code", Placeholder::Code),
    ("for inputs", Placeholder::For(Section::Inputs)),
    ("for lists", Placeholder::For(Section::Lists)),
    ("for temporaries", Placeholder::For(Section::Temporaries)),
    ("for hoisted", Placeholder::For(Section::Hoisted)),
    ("for cells", Placeholder::For(Section::Cells)),
    ("between", Placeholder::Between),
    ("end", Placeholder::End),
];

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum ScriptFault {
    #[error("{{{0}}} has no {{end}}")]
    Unclosed(&'static str),
    #[error("{{{0}}} {1}")]
    Misplaced(&'static str, &'static str),
    #[error("{{for {0}}} is no section: there are inputs, lists, temporaries, cells and hoisted")]
    UnknownSection(String),
    #[error("{{if ...}} names `{0}`, which is no entry of inputs")]
    UnknownEntry(String),
}

#[derive(Clone)]
pub(crate) struct Script {
    pub parts: Vec<Part<Placeholder>>,
    /// For each part that opens a section or is a `{between}`, the place of its `{end}`.
    pub ends: Vec<usize>,
    /// For each `{if ...}`, the entries that it names.
    pub choices: Vec<Vec<OpId>>,
}

impl Script {
    /// For a grammar without `[forms]`.
    pub(super) fn plain(text: &str) -> Self {
        let parts = split(text, |name| find(&PLACEHOLDERS[..FIRST_PLACEHOLDERS], name));
        Self { parts, ends: Vec::new(), choices: Vec::new() }
    }

    pub(super) fn with_sections(text: &str, operators: &[Operator]) -> Result<Self, ScriptFault> {
        let is_word = |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphabetic());
        let misspelt = split(text, |name| {
            let section = name.strip_prefix("for ").filter(is_word)?;
            find(&PLACEHOLDERS, name).is_none().then(|| section.to_owned())
        });
        if let Some(Part::Hole(section)) = misspelt.into_iter().nth(1) {
            return Err(ScriptFault::UnknownSection(section));
        }

        let Self { parts, choices, .. } = without_ends(text, operators)?;
        let mut ends = vec![0; parts.len()];
        // Each open section, with the parts that wait for its end.
        let mut open: Vec<(Section, Vec<usize>)> = Vec::new();
        let mut has_source = false;
        for (at, part) in parts.iter().enumerate() {
            let &Part::Hole(hole) = part else { continue };
            let is_open = |section| open.iter().any(|(own, _)| *own == section);
            if let Some(why) = misplacement(hole, is_open, has_source) {
                return Err(ScriptFault::Misplaced(name_of(hole), why));
            }
            has_source |= hole == Placeholder::For(Section::Source);
            match hole {
                Placeholder::For(section) => open.push((section, vec![at])),
                Placeholder::Between => open.last_mut().into_iter().for_each(|it| it.1.push(at)),
                Placeholder::End => {
                    open.pop().into_iter().flat_map(|it| it.1).for_each(|part| ends[part] = at);
                }
                _ => {}
            }
        }
        match open.pop() {
            Some((section, _)) => Err(ScriptFault::Unclosed(name_of(Placeholder::For(section)))),
            None => Ok(Self { parts, ends, choices }),
        }
    }

    pub fn has(&self, placeholder: Placeholder) -> bool {
        self.parts.contains(&Part::Hole(placeholder))
    }

    pub fn shows_values(&self) -> bool {
        use Placeholder::{Hex, Result, Unsigned, Value};
        self.parts.iter().any(|it| matches!(it, Part::Hole(Value | Unsigned | Hex | Result)))
    }
}

/// `{if ...}` counts only in a grammar with statements, so others may have it as plain text.
fn without_ends(text: &str, operators: &[Operator]) -> Result<Script, ScriptFault> {
    let has_statements = operators.iter().any(Operator::is_statement);
    let known = |name: &str| {
        let entries = name.strip_prefix("if ").filter(|_| has_statements);
        find(&PLACEHOLDERS, name).map(Ok).or(entries.map(|it| Err(it.to_owned())))
    };
    let entry = |name: &str| {
        let found = operators.iter().find(|op| op.is_input() && op.entry == name);
        found.map(|op| op.entry_id).ok_or_else(|| ScriptFault::UnknownEntry(name.to_owned()))
    };
    let (mut parts, mut choices) = (Vec::new(), Vec::new());
    for part in split(text, known) {
        parts.push(match part {
            Part::Text(text) => Part::Text(text),
            Part::Hole(Ok(placeholder)) => Part::Hole(placeholder),
            Part::Hole(Err(entries)) => {
                choices.push(entries.split_whitespace().map(entry).collect::<Result<_, _>>()?);
                Part::Hole(Placeholder::For(Section::If(choices.len() - 1)))
            }
        });
    }
    Ok(Script { parts, ends: Vec::new(), choices })
}

fn find(known: &[(&str, Placeholder)], name: &str) -> Option<Placeholder> {
    known.iter().find(|(known, _)| *known == name).map(|&(_, placeholder)| placeholder)
}

fn name_of(placeholder: Placeholder) -> &'static str {
    PLACEHOLDERS.iter().find(|(_, known)| *known == placeholder).map_or("if ...", |(name, _)| name)
}

/// Why a placeholder cannot stand inside the sections that are open, if it cannot.
fn misplacement(
    hole: Placeholder,
    is_open: impl Fn(Section) -> bool,
    has_source: bool,
) -> Option<&'static str> {
    use Placeholder::*;
    let [inputs, lists, source, cells] =
        [Section::Inputs, Section::Lists, Section::Source, Section::Cells].map(&is_open);
    let temporaries = is_open(Section::Temporaries) || is_open(Section::Hoisted);
    let is_repeated = inputs || lists || temporaries;
    Some(match hole {
        Name | Literal | LiteralHex | For(Section::Cells | Section::If(_)) if !inputs => {
            "stands only inside {for inputs}"
        }
        List if !lists => "stands only inside {for lists}",
        Code if !temporaries => "stands only inside {for temporaries} or {for hoisted}",
        Type | Number if !inputs && !temporaries => {
            "stands only inside {for inputs} or {for temporaries}"
        }
        Between if !is_repeated => "has no {for ...} before it",
        End if !is_repeated && !source => "has no {for ...} before it",
        For(Section::Source) if is_repeated || has_source => "stands once, outside any {for ...}",
        QuotedSource if source || !has_source => "stands only after {source} and its {end}",
        For(Section::Lists) if lists => "cannot stand inside itself",
        For(Section::Cells) if cells => "cannot stand inside itself",
        Expr | Quoted | For(Section::Inputs | Section::Temporaries | Section::Hoisted)
            if inputs || temporaries =>
        {
            "cannot stand inside {for inputs} or {for temporaries}"
        }
        _ => return None,
    })
}
