//! Lays one file's keys over those of its base.
//!
//! The same rule holds at the top, in each table and in each entry: a key that is given replaces
//! the base's, a key set to `false` goes, and the others stay.

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::KEY;
use crate::grammar::load::TABLES;
use crate::grammar::load::entry::{KEYS, LEAF_KEYS, STATEMENT_KEYS};
use crate::grammar::{GrammarError, GrammarErrorKind};

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;
type Change<'a> = fn(&mut DeTable<'a>, DeTable<'a>) -> Result<(), GrammarError>;

/// A key of an entry, and the base's keys that could not stand with it or would be out of date.
const DISPLACES: [(&str, &[&str]); 4] = [
    ("arity", &["args"]),
    ("args", &["arity"]),
    ("range", &["values", "value"]),
    ("values", &["range", "boundaries", "value"]),
];

pub(super) fn apply<'a>(base: &mut DeTable<'a>, changes: DeTable<'a>) -> Result<(), GrammarError> {
    for (key, value) in in_file_order(changes) {
        match &**key.get_ref() {
            KEY => {}
            "defined" | "separate_tokens" => replace(base, key, value),
            "operators" | "statements" => change_table(base, key, value, change_entries)?,
            "program" => change_table(base, key, value, change_code)?,
            "forms" => {
                change_table(base, key, value, |old, new| change_each(old, new, change_code))?
            }
            "idioms" => {
                change_table(base, key, value, |old, new| change_each(old, new, change_keys))?
            }
            name if TABLES.contains(&name) => change_table(base, key, value, change_keys)?,
            _ => replace_or_remove(base, key, value)?,
        }
    }
    Ok(())
}

fn change_keys<'a>(base: &mut DeTable<'a>, changes: DeTable<'a>) -> Result<(), GrammarError> {
    in_file_order(changes).try_for_each(|(key, value)| replace_or_remove(base, key, value))
}

/// For `[program]` or a form. The base's `test` could be wrong for other code.
fn change_code<'a>(base: &mut DeTable<'a>, changes: DeTable<'a>) -> Result<(), GrammarError> {
    if ["header", "each"].iter().any(|&key| changes.contains_key(key))
        && !changes.contains_key("test")
    {
        base.remove("test");
    }
    change_keys(base, changes)
}

/// Applies `change` to each table in `base`.
fn change_each<'a>(
    base: &mut DeTable<'a>,
    changes: DeTable<'a>,
    change: Change<'a>,
) -> Result<(), GrammarError> {
    for (key, value) in in_file_order(changes) {
        match base.get(&key).is_some_and(|old| old.get_ref().is_table()) {
            true => change_table(base, key, value, change)?,
            false => replace_or_remove(base, key, value)?,
        }
    }
    Ok(())
}

fn change_entries<'a>(base: &mut DeTable<'a>, changes: DeTable<'a>) -> Result<(), GrammarError> {
    for (key, value) in in_file_order(changes) {
        if is_removal(&value) {
            replace_or_remove(base, key, value)?;
        } else if let Some(old) = base.remove(&key) {
            base.insert(key.clone(), long_form(old));
            change_table(base, key, long_form(value), change_entry)?;
        } else if value.get_ref().as_table().is_some_and(is_only_a_change) {
            return Err(not_in_base(base, &key, "to change, and a new entry needs an `arity`"));
        } else {
            base.insert(key, value);
        }
    }
    Ok(())
}

fn change_entry<'a>(base: &mut DeTable<'a>, changes: DeTable<'a>) -> Result<(), GrammarError> {
    for (key, displaced) in DISPLACES {
        if changes.get(key).is_some_and(|value| !is_removal(value)) {
            for &other in displaced.iter().filter(|&&other| !changes.contains_key(other)) {
                base.remove(other);
            }
        }
    }
    for (key, value) in in_file_order(changes) {
        match &**key.get_ref() {
            // `false` is the value of a leaf of type `bool`.
            "value" => replace(base, key, value),
            _ => replace_or_remove(base, key, value)?,
        }
    }
    Ok(())
}

/// Applies `change` to the table under `key`. It keeps the base's span, which is its place in the
/// flattened text, and takes the new key's, so that a fault of the whole points at the change.
fn change_table<'a>(
    base: &mut DeTable<'a>,
    key: Key<'a>,
    value: Value<'a>,
    change: Change<'a>,
) -> Result<(), GrammarError> {
    let span = value.span();
    let changes = match value.into_inner() {
        DeValue::Table(changes) => changes,
        other => return replace_or_remove(base, key, Spanned::new(span, other)),
    };
    let empty = || Spanned::new(span, DeValue::Table(DeTable::new()));
    let mut old = base.remove(&key).unwrap_or_else(empty);
    // If the base has no table here, that is its fault, and the checks will say so.
    if let DeValue::Table(table) = old.get_mut() {
        change(table, changes)?;
    }
    base.insert(key, old);
    Ok(())
}

fn replace_or_remove<'a>(
    base: &mut DeTable<'a>,
    key: Key<'a>,
    value: Value<'a>,
) -> Result<(), GrammarError> {
    if !is_removal(&value) {
        replace(base, key, value);
    } else if base.remove(&key).is_none() {
        return Err(not_in_base(base, &key, "to remove"));
    }
    Ok(())
}

/// `insert` alone would keep the old key, and with it the old span.
fn replace<'a>(base: &mut DeTable<'a>, key: Key<'a>, value: Value<'a>) {
    base.remove(&key);
    base.insert(key, value);
}

fn is_removal(value: &Value<'_>) -> bool {
    value.get_ref().as_bool() == Some(false)
}

/// Whether its keys are those of an entry, but none gives an arity.
fn is_only_a_change(entry: &DeTable<'_>) -> bool {
    let is_known = |key: &str| KEYS.contains(&key) || STATEMENT_KEYS.contains(&key);
    entry.keys().all(|key| is_known(key.get_ref()))
        && !["arity", "args"].iter().chain(&LEAF_KEYS).any(|&key| entry.contains_key(key))
}

/// The entry `2` as `{ arity = 2 }`.
fn long_form(entry: Value<'_>) -> Value<'_> {
    if entry.get_ref().is_table() {
        return entry;
    }
    let span = entry.span();
    let keys = [(Spanned::new(span.clone(), "arity".into()), entry)];
    Spanned::new(span, DeValue::Table(keys.into_iter().collect()))
}

fn in_file_order(table: DeTable<'_>) -> impl Iterator<Item = (Key<'_>, Value<'_>)> {
    let mut fields: Vec<(Key<'_>, Value<'_>)> = table.into_iter().collect();
    fields.sort_by_key(|(key, _)| key.span().start);
    fields.into_iter()
}

fn not_in_base(base: &DeTable<'_>, key: &Key<'_>, purpose: &str) -> GrammarError {
    let mut known: Vec<&str> = base.keys().map(|key| &**key.get_ref()).collect();
    known.sort_unstable();
    let message = format!("the base has no `{}` {purpose}", key.get_ref());
    GrammarError::new(GrammarErrorKind::UnknownKey, message)
        .at(key.span())
        .suggesting(key.get_ref(), &known)
}
