//! `[idioms]`.

use super::field::{Field, Table};
use super::operator::weight;
use super::over::{Row, rows};
use super::sorts::Sorts;
use crate::grammar::{GrammarError, GrammarErrorKind, IdiomText, Part, ValueType};
use crate::limits;

const KEYS: &[&str] = &["text", "over", "type", "weight"];

/// `room` is the text that the grammar may still expand to.
pub(super) fn read<'a>(
    top: &Table<'a>,
    families: &Table<'a>,
    sorts: &Sorts<'a>,
    mut room: usize,
) -> Result<Vec<IdiomText>, GrammarError> {
    let table = top.read("idioms", Field::table).map_err(|error| {
        error.with_help("for the share of expressions that have one, write `idiom_share = ...`")
    })?;
    let mut idioms = Vec::new();
    for &field in table.unwrap_or_default().fields() {
        let (keys, texts) = keys_and_texts(field)?;
        let weight = keys.read("weight", weight)?.unwrap_or(1.0);
        let rows = keys.read("over", |over| rows(over, families))?;
        for row in rows.unwrap_or_else(|| vec![Row::default()]) {
            let sort = row.binding("T").and_then(|named| sorts.find(named).ok());
            let given = keys.read("type", |it| integer_type(it, &row, sorts))?;
            let own = sort.and_then(|sort| sorts.value_type(sort)).filter(is_integer);
            for &text in &texts {
                // A language's own braces are empty, or start with a space.
                let is_place = |inside: &&str| inside.starts_with(|c: char| !c.is_whitespace());
                let place = |inside: &str| Some(inside).filter(is_place).map(str::to_owned);
                let parts = row.split(text.string()?, place);
                let bytes = parts.iter().map(|(Part::Text(it) | Part::Hole(it))| it.len()).sum();
                room = room.checked_sub(bytes).ok_or_else(|| super::too_much_text(field))?;
                if idioms.len() == limits::OPERATORS {
                    let message = format!("a grammar has at most {} idioms", limits::OPERATORS);
                    return Err(field.key_fault(GrammarErrorKind::Limit, message));
                }
                let message = match row.label().as_str() {
                    "" => "this idiom is left out".to_owned(),
                    label => format!("this idiom is left out for `{label}`"),
                };
                idioms.push(IdiomText {
                    parts,
                    sort,
                    integer_type: given.or(own).unwrap_or(ValueType::I32),
                    weight,
                    place: text.fault(GrammarErrorKind::Template, message),
                    is_inherited: false,
                });
            }
        }
    }
    Ok(idioms)
}

/// The short form is the value of `text` alone.
fn keys_and_texts(field: Field<'_>) -> Result<(Table<'_>, Vec<Field<'_>>), GrammarError> {
    if !field.value().is_table() {
        return Ok((Table::default(), field.one_or_more()?));
    }
    let keys = field.table()?.only(KEYS)?;
    let texts = keys.read("text", Field::one_or_more)?.ok_or_else(|| {
        field.key_fault(GrammarErrorKind::MissingKey, format!("`{}` has no `text`", field.key))
    })?;
    Ok((keys, texts))
}

fn integer_type<'a>(
    field: Field<'a>,
    row: &Row<'a>,
    sorts: &Sorts<'a>,
) -> Result<ValueType, GrammarError> {
    let named = sorts.type_named(row.resolve(field)?)?;
    Some(named).filter(is_integer).ok_or_else(|| field.must_be("an integer type"))
}

fn is_integer(own: &ValueType) -> bool {
    !(own.is_float() || own.is_bool() || own.is_pointer())
}
