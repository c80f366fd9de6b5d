//! `[program]`, `[literals]` and `[definitions]`.

use std::collections::BTreeMap;

use super::field::{Field, Table};
use super::forms;
use super::over::{Row, rows};
use super::sorts::Sorts;
use crate::grammar::definitions::Definitions;
use crate::grammar::template::{Part, split};
use crate::grammar::{
    GrammarError, GrammarErrorKind, LiteralPart, Operator, ProgramTemplate, ValueType,
};
use crate::limits;

const KEYS: &[&str] = &[
    "extension",
    "header",
    "each",
    "expect",
    "footer",
    "test",
    "line_width",
    "temporary",
    "statements",
    "nesting",
    "unique_names",
    "fallbacks",
    "rows",
];

pub(super) fn read<'a>(
    top: &Table<'a>,
    families: &Table<'a>,
    operators: &[Operator],
    sorts: &Sorts<'a>,
) -> Result<ProgramTemplate, GrammarError> {
    let keys = top.read("program", Field::table)?.unwrap_or_default().only(KEYS)?;
    let definitions = top.read("definitions", |table| definitions(table, families))?;
    let mut test_definitions = definitions.clone().unwrap_or_default();
    let of_tests = top.read("test_definitions", |table| self::definitions(table, families))?;
    test_definitions.extend(of_tests.unwrap_or_default());
    let header = keys.read("header", Field::string)?.unwrap_or_default();
    let (before, after) = match header.split_once("{definitions}") {
        Some((before, after)) if definitions.is_some() => {
            (before, after.strip_prefix('\n').unwrap_or(after))
        }
        _ => (header, ""),
    };
    let temporary = keys.read("temporary", |field| match field.string()? {
        text if text.contains("{number}") => Ok(text),
        _ => Err(field.must_be("a text with {number} in it")),
    })?;
    Ok(ProgramTemplate {
        extension: keys.read("extension", extension)?.unwrap_or("txt").to_owned(),
        header: [before, after].map(str::to_owned),
        definitions: Definitions::new(definitions.unwrap_or_default()),
        test_definitions: Definitions::new(test_definitions),
        forms: forms::read(top, &keys, families, operators, sorts)?,
        footer: keys.read("footer", Field::string)?.unwrap_or_default().to_owned(),
        line_width: keys.read("line_width", |field| field.positive("a whole number from 1 up"))?,
        prints_rows: keys.read("rows", Field::boolean)?.unwrap_or(false),
        temporary: temporary.unwrap_or("t{number}").split("{number}").map(str::to_owned).collect(),
        literals: top.read("literals", |table| literals(table, operators))?.unwrap_or_default(),
    })
}

/// It becomes part of a path.
fn extension(field: Field<'_>) -> Result<&str, GrammarError> {
    let extension = field.string()?.trim_start_matches('.');
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._+-".contains(&byte);
    if !(1..=32).contains(&extension.len()) || !extension.bytes().all(is_plain) {
        return Err(field.must_be("a short file extension, such as \"lua\""));
    }
    Ok(extension)
}

fn literals(
    table: Field<'_>,
    operators: &[Operator],
) -> Result<BTreeMap<String, Vec<Part<LiteralPart>>>, GrammarError> {
    let types = operators.iter().filter_map(|op| Some(op.input.as_ref()?.type_name.as_str()));
    let standard = ValueType::NAMES.map(|(name, _)| name);
    let mut known: Vec<&str> = types.chain(standard).chain(["other", "true", "false"]).collect();
    known.sort_unstable();
    known.dedup();
    let literal = |field: &Field<'_>| {
        if known.binary_search(&field.key).is_err() && field.key.parse::<f64>().is_err() {
            return Err(field.unknown_key(&known));
        }
        let parts = split(field.string()?, |name| match name {
            "type" => Some(LiteralPart::Type),
            "value" => Some(LiteralPart::Value),
            "unsigned" => Some(LiteralPart::Unsigned),
            "hex" => Some(LiteralPart::Hex),
            "high" => Some(LiteralPart::High),
            "low" => Some(LiteralPart::Low),
            _ => None,
        });
        Ok((field.key.to_owned(), parts))
    };
    table.table()?.fields().iter().map(literal).collect()
}

/// Their texts, by name.
fn definitions<'a>(
    table: Field<'a>,
    families: &Table<'a>,
) -> Result<BTreeMap<String, String>, GrammarError> {
    let (mut by_name, mut room) = (BTreeMap::new(), limits::TEXT_BYTES);
    for &field in table.table()?.fields() {
        let (text, over) = match field.table() {
            Ok(keys) => {
                let keys = keys.only(&["text", "over"])?;
                let text =
                    keys.get("text").ok_or_else(|| field.must_be("a table with a `text`"))?;
                (text.string()?, keys.read("over", |over| rows(over, families))?)
            }
            Err(_) => (field.string()?, None),
        };
        for row in over.unwrap_or_else(|| vec![Row::default()]) {
            let (name, text) = (row.substitute(field.key, None), row.substitute(text, None));
            let fault = |kind, why| Err(field.key_fault(kind, format!("the name `{name}` {why}")));
            if name.is_empty() || !name.bytes().all(Definitions::is_word_byte) {
                return fault(
                    GrammarErrorKind::InvalidValue,
                    "must be of letters, digits, _ and .",
                );
            } else if by_name.contains_key(&name) {
                return fault(GrammarErrorKind::Conflict, "is defined twice");
            }
            room = room
                .checked_sub(name.len() + text.len())
                .ok_or_else(|| super::too_much_text(field))?;
            by_name.insert(name, text);
        }
    }
    Ok(by_name)
}
