//! The key `input`, which makes the `values` of a leaf the names of variables.

use super::entry::Entry;
use super::field::Field;
use super::over::Row;
use super::sorts::Sorts;
use crate::grammar::{GrammarError, GrammarErrorKind, Input, Operator, ValueType};
use crate::limits;

pub(super) fn read<'a>(
    entry: &Entry<'a>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'a>,
) -> Result<Option<Input>, GrammarError> {
    let (keys, own_type) = (&entry.keys, sorts.value_type(op.result));
    let needless = |field: Field<'_>, other: &str| {
        let message = format!("`{}` has no meaning without {other}", field.key);
        Err(field.key_fault(GrammarErrorKind::Conflict, message))
    };
    let Some(field) = keys.get("input").filter(|it| it.value().as_bool() != Some(false)) else {
        let given = keys.get("declared_as").or(keys.get("length"));
        return given.map_or(Ok(None), |it| needless(it, "`input`"));
    };
    let Some(names) = entry.values(row)? else {
        return Err(field
            .key_fault(GrammarErrorKind::MissingKey, "an input needs names")
            .with_help("list them: values = [\"a\", \"b\"]"));
    };
    let is_array = own_type.is_some_and(ValueType::is_pointer);
    let (name, cells) = match keys.get("length") {
        length if is_array => (None, cells(field, length, row, sorts)?),
        Some(length) => return needless(length, "a sort whose type is `pointer`"),
        None if field.value().is_bool() => (None, Vec::from_iter(own_type)),
        None => {
            let named = row.resolve(field);
            let named = named.map_err(|_| field.must_be("true, or the name of a type"))?;
            let declared = sorts.type_named(named)?;
            if !own_type.is_some_and(|own| holds_all(own, declared)) {
                return Err(named.field.must_be("a type all of whose values the entry's sort has"));
            }
            (Some(named.name), vec![declared])
        }
    };
    let spelling = keys.read("declared_as", Field::string)?.map(|it| row.substitute(it, None));
    let name = name.unwrap_or(&sorts.list[usize::from(op.result)].name);
    Ok(Some(Input {
        names,
        type_name: spelling.unwrap_or_else(|| name.to_owned()),
        value_type: cells.first().copied(),
        cells,
        is_array,
        ids: Vec::new(),
    }))
}

/// The types in `input`, `length` times over.
fn cells<'a>(
    input: Field<'a>,
    length: Option<Field<'a>>,
    row: &Row<'a>,
    sorts: &Sorts<'a>,
) -> Result<Vec<ValueType>, GrammarError> {
    let number_type = |item: Field<'a>| {
        let what =
            "the type of its elements or a list of its fields' types, as its sort is a pointer";
        let own = sorts.type_named(row.resolve(item).map_err(|_| item.must_be(what))?)?;
        if own.is_pointer() { Err(item.must_be("a type of numbers")) } else { Ok(own) }
    };
    let fields: Vec<ValueType> =
        input.one_or_more()?.into_iter().map(number_type).collect::<Result<_, _>>()?;
    let times = length.map_or(Ok(1), |it| it.positive("a whole number from 1 up"))?;
    if fields.len().saturating_mul(times) > limits::ARRAY_CELLS {
        let message = format!("an input has at most {} cells", limits::ARRAY_CELLS);
        return Err(length.unwrap_or(input).fault(GrammarErrorKind::Limit, message));
    }
    Ok(fields.repeat(times))
}

fn holds_all(wider: ValueType, narrower: ValueType) -> bool {
    wider == narrower
        || !wider.is_float()
            && !narrower.is_float()
            && wider.bits() > narrower.bits()
            && (wider.is_signed() || !narrower.is_signed())
}
