//! The keys that give an operator its value: `eval`, `eval_as` and `value`.

use toml::de::DeValue;

use super::entry::Entry;
use super::field::Field;
use super::meaning;
use super::over::Row;
use super::sorts::Sorts;
use crate::grammar::{
    Class, Conversion, GrammarError, GrammarErrorKind, Literal, MixedOperation, Operator,
    Primitive, Semantics, ValueType,
};

/// `None` if the entry says nothing of its value and its text does not spell one.
pub(super) fn read<'a>(
    entry: &Entry<'a>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'a>,
) -> Result<Option<Semantics>, GrammarError> {
    let keys = &entry.keys;
    keys.exclude("eval", "value", "an operator has `eval`, and a leaf has `value`")?;
    keys.exclude("range", "value", "a `range` leaf has the value that is drawn")?;
    match (keys.get("eval"), keys.get("eval_as"), keys.get("value")) {
        // These need all the names, and so are read later.
        _ if op.is_statement() => Ok(None),
        (Some(eval), ..) if meaning::is_composed(eval) => Ok(None),
        (Some(eval), eval_as, _) => application(eval, eval_as, row, op, sorts).map(Some),
        (None, Some(eval_as), _) => Err(eval_as
            .key_fault(GrammarErrorKind::Conflict, "`eval_as` has no meaning without `eval`")),
        (None, None, Some(value)) => constants(value, op, sorts).map(Some),
        (None, None, None) => spelled(entry, row, op, sorts),
    }
}

fn application<'a>(
    eval: Field<'a>,
    eval_as: Option<Field<'a>>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'a>,
) -> Result<Semantics, GrammarError> {
    let primitive = eval.choice(Primitive::NAMES)?;
    if primitive.arity() != op.arity() {
        let message = format!("this has arity {}, and the entry {}", primitive.arity(), op.arity());
        return Err(eval.fault(GrammarErrorKind::Conflict, message));
    }
    let args = op.args.iter().map(|&arg| sorts.required_type(arg, eval));
    let args: Vec<ValueType> = args.collect::<Result<_, _>>()?;
    let result = sorts.required_type(op.result, eval)?;
    let working = match eval_as {
        Some(field) => sorts.type_named(row.resolve(field)?)?,
        None if primitive.is_comparison() => args[0],
        None => result,
    };
    // A pointer converts to no other type.
    let is_mixed = |(place, own): (usize, &ValueType)| {
        own.is_pointer() != (working.is_pointer() && !primitive.is_condition(place))
    };
    let is_mixed =
        args.iter().enumerate().any(is_mixed) || result.is_pointer() != working.is_pointer();
    if is_mixed || !primitive.works_in(working) {
        let kind = if is_mixed { ValueType::POINTER } else { working }.kind_in_words();
        let message = format!("this does not work in {kind}, as `{}` asks", op.name);
        return Err(eval
            .fault(GrammarErrorKind::Conflict, message)
            .with_help("leave that row out, or name another type with `eval_as`"));
    }
    let is_narrow = args.iter().chain([&working, &result]).all(|it| it.class == Class::Narrow);
    if is_narrow && !matches!(primitive, Primitive::Cast(how) if how != Conversion::Plain) {
        return Ok(Semantics::Apply { primitive, working, result });
    }
    let args = std::array::from_fn(|place| args.get(place).copied().unwrap_or(working));
    Ok(Semantics::ApplyMixed(MixedOperation { primitive, args, working, result }.into()))
}

fn constants(
    value: Field<'_>,
    op: &Operator,
    sorts: &Sorts<'_>,
) -> Result<Semantics, GrammarError> {
    if op.arity() > 0 {
        return Err(value
            .key_fault(GrammarErrorKind::Conflict, "only a leaf has a `value`")
            .with_help("an operator gets its value from `eval`"));
    }
    let declared = op.input.as_ref().and_then(|input| input.value_type);
    let value_type = declared.map_or_else(|| sorts.required_type(op.result, value), Ok)?;
    if value_type.is_pointer() {
        return Err(value.must_be("absent, as no number is a pointer"));
    }
    let items = value.one_or_more()?;
    match &op.literal {
        Some(Literal::Values(texts)) if texts.len() != items.len() => {
            return Err(value.must_be(&format!("a list of {}, as `values` is", texts.len())));
        }
        None if items.len() > 1 => return Err(value.must_be("one value")),
        _ => {}
    }
    let values = items.into_iter().map(|item| constant(item, value_type));
    Ok(Semantics::Constants(values.collect::<Result<_, _>>()?))
}

fn constant(item: Field<'_>, value_type: ValueType) -> Result<i128, GrammarError> {
    let text = match item.value() {
        DeValue::String(text) if value_type.class != Class::Narrow => text,
        DeValue::Float(float) if value_type.is_float() => float.as_str(),
        _ => return fitting(item.spelled_integer()?, value_type, item),
    };
    value_type.read(text).ok_or_else(|| item.must_be("a number that the sort's type holds"))
}

fn fitting(value: i128, value_type: ValueType, field: Field<'_>) -> Result<i128, GrammarError> {
    value_type.of_integer(value).ok_or_else(|| {
        let [min, max] = [value_type.min(), value_type.max()]
            .map(|end| if value_type.is_bool() { end.to_string() } else { value_type.spell(end) });
        let message = format!("{value} does not fit the sort's type, which holds {min} to {max}");
        field.fault(GrammarErrorKind::InvalidValue, message)
    })
}

/// The value of a leaf whose own text gives it. An input's names stand for 1, 2, 3 and so on.
fn spelled<'a>(
    entry: &Entry<'a>,
    row: &Row<'a>,
    op: &Operator,
    sorts: &Sorts<'_>,
) -> Result<Option<Semantics>, GrammarError> {
    let (0, Some(value_type)) = (op.arity(), sorts.value_type(op.result)) else {
        return Ok(None);
    };
    if value_type.is_pointer() && !op.is_input() {
        return Ok(None);
    } else if let (Some(Literal::Range(range)), Some(field)) =
        (&op.literal, entry.keys.get("range"))
    {
        fitting(range.low, value_type, field)?;
        fitting(range.high, value_type, field)?;
        return Ok(Some(Semantics::Integer(value_type)));
    }
    if let Some(input) = &op.input {
        let declared = input.value_type.unwrap_or(value_type);
        let values = (1..).map(|number| declared.of_integer(number).unwrap_or(0));
        return Ok(Some(Semantics::Constants(values.take(input.names.len()).collect())));
    }
    let texts = entry.values(row)?.unwrap_or_else(|| vec![op.symbol.clone()]);
    let values: Option<Vec<i128>> = texts.iter().map(|text| value_type.read(text)).collect();
    Ok(values.map(Semantics::Constants))
}
