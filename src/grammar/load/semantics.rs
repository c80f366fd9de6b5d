//! The keys that give an operator its value: `eval`, `eval_as` and `value`.

use super::entry::{Entry, Row};
use super::field::Field;
use super::sorts::Sorts;
use crate::grammar::{
    GrammarError, GrammarErrorKind, Literal, Operator, Primitive, Semantics, SortId, ValueType,
    spelled_integer,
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
        (Some(eval), eval_as, _) => application(eval, eval_as, row, op, sorts).map(Some),
        (None, Some(eval_as), _) => Err(eval_as
            .key_fault(GrammarErrorKind::Conflict, "`eval_as` has no meaning without `eval`")),
        (None, None, Some(value)) => constants(value, op, sorts).map(Some),
        (None, None, None) => spelled(entry, row, op, sorts),
    }
}

fn type_of(sort: SortId, sorts: &Sorts<'_>, user: Field<'_>) -> Result<ValueType, GrammarError> {
    sorts.value_type(sort).ok_or_else(|| {
        let name = sorts.names()[usize::from(sort)];
        let message = format!("`{}` needs a value type for the sort `{name}`", user.key);
        user.key_fault(GrammarErrorKind::MissingKey, message)
            .with_help(format!("add a `[sorts]` table with a line such as {name} = \"i32\""))
    })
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
    let args = op.args.iter().map(|&arg| type_of(arg, sorts, eval));
    let args: Vec<ValueType> = args.collect::<Result<_, _>>()?;
    let result = type_of(op.result, sorts, eval)?;
    let working = match eval_as.map(|field| row.resolve(field)).transpose()? {
        Some(named) => match sorts.find(named) {
            Ok(sort) => type_of(sort, sorts, eval)?,
            Err(_) => named.field.choice(&ValueType::NAMES)?,
        },
        None if primitive.is_comparison() => args[0],
        None => result,
    };
    Ok(Semantics::Apply { primitive, working, result })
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
    let value_type = type_of(op.result, sorts, value)?;
    let items = value.one_or_more()?;
    match &op.literal {
        Some(Literal::Values(texts)) if texts.len() != items.len() => {
            return Err(value.must_be(&format!("a list of {}, as `values` is", texts.len())));
        }
        None if items.len() > 1 => return Err(value.must_be("one value")),
        _ => {}
    }
    let constant = |item: Field<'_>| fitting(item.spelled_integer()?, value_type, item);
    Ok(Semantics::Constants(items.into_iter().map(constant).collect::<Result<_, _>>()?))
}

fn fitting(value: i128, value_type: ValueType, field: Field<'_>) -> Result<i128, GrammarError> {
    if !value_type.holds(value) {
        let (min, max) = (value_type.min(), value_type.max());
        let message = format!("{value} does not fit the sort's type, which holds {min} to {max}");
        return Err(field.fault(GrammarErrorKind::InvalidValue, message));
    }
    Ok(value)
}

/// The value of a leaf whose own text gives it.
fn spelled(
    entry: &Entry<'_>,
    row: &Row<'_>,
    op: &Operator,
    sorts: &Sorts<'_>,
) -> Result<Option<Semantics>, GrammarError> {
    let (0, Some(value_type)) = (op.arity(), sorts.value_type(op.result)) else {
        return Ok(None);
    };
    if let (Some(Literal::Range(range)), Some(field)) = (&op.literal, entry.keys.get("range")) {
        fitting(range.low, value_type, field)?;
        fitting(range.high, value_type, field)?;
        return Ok(Some(Semantics::Integer));
    }
    let texts: Vec<&str> = match entry.keys.read("values", Field::one_or_more)? {
        Some(items) => items.into_iter().map(Field::string).collect::<Result<_, _>>()?,
        None => vec![&op.symbol],
    };
    let value = |text: &str| {
        spelled_integer(&row.substitute(text, None)).filter(|&value| value_type.holds(value))
    };
    Ok(texts.into_iter().map(value).collect::<Option<Vec<i128>>>().map(Semantics::Constants))
}
