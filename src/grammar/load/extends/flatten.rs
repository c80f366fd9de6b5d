//! Writes a merged grammar as one file. Values are copied as they were typed; comments are lost.

use crate::grammar::load::field::{Field, Table};
use crate::grammar::load::syntax::is_bare_key_byte;

/// `top` has passed the checks, and its spans point into `source`.
pub(super) fn write(top: &Table<'_>, source: &str) -> String {
    let (tables, settings): (Vec<Field<'_>>, Vec<Field<'_>>) =
        in_order(top).into_iter().partition(|field| field.value().is_table());
    let mut text: String = settings.into_iter().map(|field| pair(field, source) + "\n").collect();
    for table in tables {
        text += &format!("\n[{}]\n", table.key);
        let fields = in_order(&table.table().unwrap_or_default());
        for field in fields.into_iter().filter(|&it| table.key != "families" || is_usable(it)) {
            text += &(pair(field, source) + "\n");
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

fn pair(field: Field<'_>, source: &str) -> String {
    // An entry is a table, and its `over` may be one too. Their keys need not be in one place.
    let typed = |field: Field<'_>| source.get(field.value_span()).unwrap_or_default().to_owned();
    let inline = |field: Field<'_>, value: &dyn Fn(Field<'_>) -> String| {
        let Ok(table) = field.table() else { return typed(field) };
        let pair = |field: Field<'_>| format!("{} = {}", key(field, source), value(field));
        format!("{{ {} }}", Vec::from_iter(in_order(&table).into_iter().map(pair)).join(", "))
    };
    format!("{} = {}", key(field, source), inline(field, &|inner| inline(inner, &typed)))
}

fn key<'a>(field: Field<'a>, source: &'a str) -> &'a str {
    let is_bare = !field.key.is_empty() && field.key.bytes().all(is_bare_key_byte);
    if is_bare { field.key } else { source.get(field.key_span()).unwrap_or_default() }
}

/// Whether an entry could be `over` this family. No check has looked at one that is not used.
fn is_usable(family: Field<'_>) -> bool {
    let is_flat = |field: Field<'_>| {
        field.one_or_more().unwrap_or_default().iter().all(|item| !item.value().is_table())
    };
    family.table().map_or(is_flat(family), |product| product.fields().iter().all(|&it| is_flat(it)))
}
