//! An entry's keys, at one signature, to an [`Operator`].

use super::entry::{Entry, Signature};
use super::field::{Field, Table};
use super::over::Row;
use super::sorts::Sorts;
use super::{input, semantics, statements};
use crate::frozen::BOUNDARY_SHARE;
use crate::grammar::literal::Radix;
use crate::grammar::template::{Operand, Part};
use crate::grammar::{
    Assoc, GrammarError, GrammarErrorKind, IntegerRange, Literal, Names, OpId, Operator, SortId,
    Template, ValueType,
};
use crate::limits;

const ASSOCS: [(&str, Assoc); 3] =
    [("left", Assoc::Left), ("right", Assoc::Right), ("none", Assoc::None)];

pub(super) fn build<'a>(
    entry: &Entry<'a>,
    entry_id: OpId,
    signature: &Signature<'a>,
    sorts: &Sorts<'a>,
    names: &Names,
) -> Result<Operator, GrammarError> {
    let (keys, row, arity) = (&entry.keys, &signature.row, signature.args.len());
    let sort = |named| sorts.find_or_only(named, entry.field);
    let template = |key: &str, between: &str| {
        keys.read(key, |field| {
            Template::new(&row.split(field.string()?, Operand::named), arity, between)
                .map_err(|fault| field.fault(GrammarErrorKind::Template, fault.to_string()))
                .map_err(|error| error.with_help("name each operand, counting from {0}"))
        })
    };
    let symbol = keys.read("symbol", Field::string)?.map(|text| row.substitute(text, None));
    let args = signature.args.iter().map(|&arg| sort(arg)).collect::<Result<Vec<SortId>, _>>()?;
    let bare = Operator::bare(args, sort(signature.result)?);
    let mut op = Operator {
        entry: entry.field.key.to_owned(),
        entry_id,
        row: row.label(),
        name: name(entry, row, arity),
        symbol: symbol.unwrap_or_else(|| entry.field.key.to_owned()),
        weight: keys.read("weight", weight)?.unwrap_or(1.0),
        precedence: keys.read("precedence", precedence)?,
        assoc: keys.read("assoc", |field| field.choice(&ASSOCS))?.unwrap_or(Assoc::Left),
        operand_precedence: keys.read("operand_precedence", |field| per_operand(field, arity))?,
        infix: template("infix", ", ")?,
        lisp: template("lisp", " ")?,
        rpn: template("rpn", " ")?,
        literal: literal(keys, row, arity, sorts.value_type(bare.result))?,
        lazy: keys.read("lazy", |field| places(field, arity))?.unwrap_or_default(),
        ..bare
    };
    // A statement has no temporaries, and always writes its copies.
    if !entry.is_statement {
        op.doubled = statements::templates(&op).flat_map(|(.., it)| it.doubled()).collect();
        op.doubled.sort_unstable();
    }
    op.statement = statements::read(entry, row, &op, sorts, names)?.map(Box::new);
    op.input = input::read(entry, row, &op, sorts)?.map(Box::new);
    op.semantics = semantics::read(entry, row, &op, sorts)?;
    Ok(op)
}

fn name(entry: &Entry<'_>, row: &Row<'_>, arity: usize) -> String {
    let mut name = entry.field.key.to_owned();
    if entry.keys.get("over").is_some() {
        name = format!("{name}:{}", row.label());
    }
    if entry.arities.len() > 1 {
        name = format!("{name}/{arity}");
    }
    name
}

pub(super) fn weight(field: Field<'_>) -> Result<f64, GrammarError> {
    let weight = field.number()?;
    if weight != 0.0 && !limits::WEIGHTS.contains(&weight) {
        let (least, most) = limits::WEIGHTS.into_inner();
        return Err(field.must_be(&format!("0, or a positive number from {least:e} to {most:e}")));
    }
    Ok(weight)
}

fn precedence(field: Field<'_>) -> Result<i32, GrammarError> {
    field.integer("a whole number of at most nine digits")
}

fn per_operand(field: Field<'_>, arity: usize) -> Result<Vec<i32>, GrammarError> {
    let items = field.list()?;
    if items.len() != arity {
        return Err(field.must_be(&format!("a list of {arity}: one number for each operand")));
    }
    items.into_iter().map(precedence).collect()
}

pub(super) fn places(field: Field<'_>, arity: usize) -> Result<Vec<usize>, GrammarError> {
    let what = format!("a list of operands, each a number below {arity}");
    let place = |item: Field<'_>| match item.integer(&what)? {
        place if place < arity => Ok(place),
        _ => Err(item.must_be(&what)),
    };
    let mut places: Vec<usize> =
        field.one_or_more()?.into_iter().map(place).collect::<Result<_, _>>()?;
    places.sort_unstable();
    Ok(places)
}

fn literal(
    keys: &Table<'_>,
    row: &Row<'_>,
    arity: usize,
    value_type: Option<ValueType>,
) -> Result<Option<Literal>, GrammarError> {
    let needs = |key: &str, other: &str| match keys.get(key) {
        Some(field) => Err(field.key_fault(
            GrammarErrorKind::Conflict,
            format!("`{key}` has no meaning without {other}"),
        )),
        None => Ok(()),
    };
    if keys.get("range").is_none() {
        needs("boundaries", "`range`")?;
    }
    let Some(source) = keys.get("values").or(keys.get("range")) else {
        return needs("format", "`values` or `range`").map(|()| None);
    };
    if arity > 0 {
        let message = format!("`{}` makes a leaf, but the arity is {arity}", source.key);
        return Err(source.key_fault(GrammarErrorKind::Conflict, message));
    }
    for key in ["symbol", "infix", "lisp", "rpn"] {
        keys.exclude(source.key, key, "a literal is written by its `format`")?;
    }
    let literal = match source.key {
        "values" => values(source, keys.get("format"), row)?,
        _ => Literal::Range(range(source, keys, row, value_type)?),
    };
    Ok(Some(literal))
}

fn values(
    list: Field<'_>,
    format: Option<Field<'_>>,
    row: &Row<'_>,
) -> Result<Literal, GrammarError> {
    let pattern = format.map_or(Ok("{value}"), Field::string)?;
    let copies = pattern.matches("{value}").count();
    if let (Some(format), 0) = (format, copies) {
        return Err(format.must_be("a text with {value} in it"));
    }
    let mut room = limits::TEXT_BYTES;
    let mut texts = Vec::new();
    for item in list.one_or_more()? {
        let value = row.substitute(item.string()?, None);
        let bytes = value.len().saturating_mul(copies).saturating_add(pattern.len());
        room = room.checked_sub(bytes).ok_or_else(|| super::too_much_text(list))?;
        texts.push(row.substitute(pattern, Some(&value)));
    }
    Ok(Literal::Values(texts))
}

fn range(
    ends: Field<'_>,
    keys: &Table<'_>,
    row: &Row<'_>,
    value_type: Option<ValueType>,
) -> Result<IntegerRange, GrammarError> {
    let Ok([low, high]) = <[Field<'_>; 2]>::try_from(ends.list()?) else {
        return Err(ends.must_be("two integers: [low, high]"));
    };
    let (low, high) = (range_end(low, value_type)?, range_end(high, value_type)?);
    if low > high {
        return Err(ends.must_be("[low, high], with the lower end first"));
    }
    let most: i128 = if low < 0 { i64::MAX.into() } else { u64::MAX.into() };
    if low < i64::MIN.into() || high > most {
        return Err(ends.must_be("within the signed or the unsigned 64-bit integers"));
    }
    let share = keys.read("boundaries", Field::share)?;
    let format = keys.read("format", |field| {
        let parts = row.split(field.string()?, |name| match name {
            "value" => Some(Radix::Decimal),
            "hex" => Some(Radix::Hex),
            _ => None,
        });
        if low < 0 && parts.contains(&Part::Hole(Radix::Hex)) {
            return Err(field.must_be("without {hex}, as the range has negative numbers"));
        }
        if !parts.iter().any(|part| matches!(part, Part::Hole(_))) {
            return Err(field.must_be("a text with {value} or {hex} in it"));
        }
        Ok(parts)
    })?;
    let format = format.unwrap_or_else(|| vec![Part::Hole(Radix::Decimal)]);
    Ok(IntegerRange::new(low, high, share.unwrap_or(BOUNDARY_SHARE), format))
}

/// An integer, or `min` or `max` of the entry's type. A wider type gives those of 64 bits.
fn range_end(end: Field<'_>, value_type: Option<ValueType>) -> Result<i128, GrammarError> {
    let Some(word @ ("min" | "max")) = end.value().as_str() else { return end.spelled_integer() };
    let Some(own) = value_type.filter(|it| !it.is_float() && !it.is_pointer()) else {
        return Err(end
            .must_be("an integer, as the entry's sort has no integer type")
            .with_help("\"min\" and \"max\" need a line such as int = \"i32\" in `[sorts]`"));
    };
    let (bits, is_signed) = (own.bits().min(u64::BITS), own.is_signed());
    let above: i128 = 1 << (bits - u32::from(is_signed));
    Ok(if word == "max" { above - 1 } else { -above * i128::from(is_signed) })
}
