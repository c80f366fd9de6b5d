//! Writes a merged grammar as one file. Values are copied as they were typed; comments are lost.

use toml::de::DeValue;

use crate::grammar::load::field::{Field, Table};
use crate::grammar::load::syntax::is_bare_key_byte;

/// `top` has passed the checks, and its spans point into `source`.
pub(super) fn write(top: &Table<'_>, source: &str) -> String {
    let (tables, settings): (Vec<Field<'_>>, Vec<Field<'_>>) =
        in_order(top).into_iter().partition(|field| field.value().is_table());
    let mut text: String = settings.into_iter().map(|field| pair(field, source) + "\n").collect();
    for table in tables {
        text += &format!("\n[{}]\n", table.key);
        for field in in_order(&table.table().unwrap_or_default()) {
            // A family could hold a table too, but then no entry can have used it.
            if table.key != "families" && field.value().is_table() {
                text += &entry(field, source);
            } else if !holds_table(field.value()) {
                text += &(pair(field, source) + "\n");
            }
        }
    }
    text.trim_start().to_owned()
}

/// The base's fields come first, as their spans are lower.
fn in_order<'a>(table: &Table<'a>) -> Vec<Field<'a>> {
    let mut fields = table.fields().to_vec();
    fields.sort_by_key(|field| field.value_span().start);
    fields
}

fn entry(field: Field<'_>, source: &str) -> String {
    let keys = in_order(&field.table().unwrap_or_default());
    let pairs: Vec<String> = keys.into_iter().map(|field| pair(field, source)).collect();
    format!("{} = {{ {} }}\n", key(field, source), pairs.join(", "))
}

fn pair(field: Field<'_>, source: &str) -> String {
    format!("{} = {}", key(field, source), source.get(field.value_span()).unwrap_or_default())
}

fn key<'a>(field: Field<'a>, source: &'a str) -> &'a str {
    let is_bare = !field.key.is_empty() && field.key.bytes().all(is_bare_key_byte);
    if is_bare { field.key } else { source.get(field.key_span()).unwrap_or_default() }
}

fn holds_table(value: &DeValue<'_>) -> bool {
    let items = value.as_array();
    value.is_table() || items.is_some_and(|items| items.iter().any(|it| it.get_ref().is_table()))
}
