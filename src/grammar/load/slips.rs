//! Entries that were likely meant as something else.

use toml::de::DeValue;

use super::entry::Entry;
use super::field::Field;
use super::{LATER_SETTINGS, SETTINGS};
use crate::grammar::{GrammarError, GrammarErrorKind};

const MOVE_IT: &str = "move it above the first table; for an operator, write { arity = N }";

/// Fails for a top-level key that stands among the entries, unless it may be an entry.
pub(super) fn refuse_setting(field: Field<'_>, is_statement: bool) -> Result<(), GrammarError> {
    // `max_depth = 5` below the header would otherwise be an operator of arity 5.
    let is_setting = field.key == "max_depth" || !field.value().is_integer();
    if SETTINGS.contains(&field.key) && is_setting && !field.value().is_table()
        || LATER_SETTINGS.contains(&field.key) && field.number().is_ok_and(|it| it.fract() != 0.0)
    {
        return Err(misplaced_setting(field, is_statement));
    }
    Ok(())
}

pub(super) fn misplaced_setting(field: Field<'_>, is_statement: bool) -> GrammarError {
    let table = if is_statement { "statements" } else { "operators" };
    let message = format!("`{}` is a top-level key, but this is `[{table}]`", field.key);
    field.key_fault(GrammarErrorKind::UnknownKey, message).with_help(MOVE_IT)
}

pub(super) fn warning(entry: &Entry<'_>) -> Option<GrammarError> {
    let field = entry.field;
    if LATER_SETTINGS.contains(&field.key) && !field.value().is_table() {
        let message = format!("here `{}` is an entry with an arity, not the setting", field.key);
        return Some(field.key_fault(GrammarErrorKind::Slip, message).with_help(MOVE_IT));
    }
    // `1e6` and `2.5e6` are ways to write an integer.
    let has_point = |end: &Field<'_>| matches!(end.value(), DeValue::Float(float) if !float.as_str().contains(['e', 'E']));
    let range = entry.keys.get("range").filter(|it| it.list().iter().flatten().any(has_point))?;
    Some(
        range.fault(GrammarErrorKind::Slip, "a `range` gives only integers").with_help(
            "for floats, list them in `values`, or use a `format` such as \"0.{value}\"",
        ),
    )
}
