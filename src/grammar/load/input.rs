//! The key `input`, which makes the `values` of a leaf the names of variables.

use super::entry::{Entry, Row};
use super::sorts::Sorts;
use crate::grammar::{GrammarError, GrammarErrorKind, Input, Operator, ValueType};

pub(super) fn read<'a>(
    entry: &Entry<'a>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'a>,
) -> Result<Option<Input>, GrammarError> {
    let Some(field) = entry.keys.get("input").filter(|it| it.value().as_bool() != Some(false))
    else {
        return Ok(None);
    };
    let Some(names) = entry.values(row)? else {
        return Err(field
            .key_fault(GrammarErrorKind::MissingKey, "an input needs names")
            .with_help("list them: values = [\"a\", \"b\"]"));
    };
    let own_type = sorts.value_type(op.result);
    if field.value().is_bool() {
        let type_name = sorts.list[usize::from(op.result)].name.clone();
        return Ok(Some(Input { names, type_name, value_type: own_type }));
    }
    let named = row.resolve(field).map_err(|_| field.must_be("true, or the name of a type"))?;
    let declared = sorts.type_named(named)?;
    if !own_type.is_some_and(|own| holds_all(own, declared)) {
        return Err(named.field.must_be("a type all of whose values the entry's sort has"));
    }
    Ok(Some(Input { names, type_name: named.name.to_owned(), value_type: Some(declared) }))
}

fn holds_all(wider: ValueType, narrower: ValueType) -> bool {
    wider == narrower
        || !wider.is_float()
            && !narrower.is_float()
            && wider.bits() > narrower.bits()
            && (wider.is_signed() || !narrower.is_signed())
}
