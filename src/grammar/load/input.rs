//! The key `input`, which makes the `values` of a leaf the names of variables.

use super::entry::{Entry, Row};
use super::field::Field;
use super::sorts::Sorts;
use crate::grammar::{GrammarError, GrammarErrorKind, Input, Operator, ValueType};

pub(super) fn read<'a>(
    entry: &Entry<'a>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'a>,
) -> Result<Option<Input>, GrammarError> {
    let spelling = entry.keys.get("declared_as");
    let Some(field) = entry.keys.get("input").filter(|it| it.value().as_bool() != Some(false))
    else {
        let message = "`declared_as` has no meaning without `input`";
        return spelling
            .map_or(Ok(None), |it| Err(it.key_fault(GrammarErrorKind::Conflict, message)));
    };
    let Some(names) = entry.values(row)? else {
        return Err(field
            .key_fault(GrammarErrorKind::MissingKey, "an input needs names")
            .with_help("list them: values = [\"a\", \"b\"]"));
    };
    let own_type = sorts.value_type(op.result);
    let spelling = spelling.map(Field::string).transpose()?;
    if field.value().is_bool() {
        let type_name = spelling.unwrap_or(&sorts.list[usize::from(op.result)].name).to_owned();
        return Ok(Some(Input { names, type_name, value_type: own_type }));
    }
    let named = row.resolve(field).map_err(|_| field.must_be("true, or the name of a type"))?;
    let declared = sorts.type_named(named)?;
    if !own_type.is_some_and(|own| holds_all(own, declared)) {
        return Err(named.field.must_be("a type all of whose values the entry's sort has"));
    }
    Ok(Some(Input {
        names,
        type_name: spelling.unwrap_or(named.name).to_owned(),
        value_type: Some(declared),
    }))
}

fn holds_all(wider: ValueType, narrower: ValueType) -> bool {
    wider == narrower
        || !wider.is_float()
            && !narrower.is_float()
            && wider.bits() > narrower.bits()
            && (wider.is_signed() || !narrower.is_signed())
}
