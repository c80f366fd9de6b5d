//! `over` and `[families]`: the rows that an entry stands for.

use toml::de::DeValue;

use super::field::{Field, Table};
use crate::grammar::template::{self, Part};
use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::limits;

/// The sort variables, in the order that a row of `over` binds them.
const VARIABLES: [&str; 3] = ["T", "U", "V"];

/// One item of `over`. An entry without `over` has one empty row.
#[derive(Clone, Default)]
pub(super) struct Row<'a>(Vec<Named<'a>>);

/// A sort's name, and where the file spells it.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub name: &'a str,
    pub field: Field<'a>,
}

impl<'a> Row<'a> {
    pub fn label(&self) -> String {
        self.0.iter().map(|sort| sort.name).collect::<Vec<&str>>().join(",")
    }

    /// Its sort, if it has just one.
    pub fn only(&self) -> Option<Named<'a>> {
        self.0.first().copied().filter(|_| self.0.len() == 1)
    }

    pub fn binding(&self, variable: &str) -> Option<Named<'a>> {
        self.0.get(VARIABLES.iter().position(|&known| known == variable)?).copied()
    }

    /// The name in `field`, or what the row binds it to.
    pub fn resolve(&self, field: Field<'a>) -> Result<Named<'a>, GrammarError> {
        let name = field.string()?;
        Ok(self.binding(name).unwrap_or(Named { name, field }))
    }

    /// Splits `text` at the placeholders that `known` takes, and replaces `{T}` in the same pass.
    pub fn split<P>(&self, text: &str, known: impl Fn(&str) -> Option<P>) -> Vec<Part<P>> {
        let replace = |name: &str| match self.binding(name) {
            Some(sort) => Some(Part::Text(sort.name.to_owned())),
            None => known(name).map(Part::Hole),
        };
        let flatten = |part: Part<Part<P>>| match part {
            Part::Text(text) => Part::Text(text),
            Part::Hole(inner) => inner,
        };
        template::split(text, replace).into_iter().map(flatten).collect()
    }

    /// `text` with `{T}` replaced, and `{value}` too if `value` is given.
    pub fn substitute(&self, text: &str, value: Option<&str>) -> String {
        let parts = self.split(text, |name| value.filter(|_| name == "value"));
        let pieces = parts.iter().map(|part| match part {
            Part::Text(text) => text.as_str(),
            Part::Hole(value) => value,
        });
        pieces.collect()
    }
}

/// `over` is a list, a product, or the name of a family that is one of those.
pub(super) fn rows<'a>(
    over: Field<'a>,
    families: &Table<'a>,
) -> Result<Vec<Row<'a>>, GrammarError> {
    let over = family(over, families)?;
    let mut rows = if over.value().is_table() { product(over, families)? } else { listed(over)? };
    rows.sort_by_cached_key(Row::label);
    Ok(rows)
}

/// The family that `field` names, or else `field` itself.
fn family<'a>(field: Field<'a>, families: &Table<'a>) -> Result<Field<'a>, GrammarError> {
    let DeValue::String(name) = field.value() else { return Ok(field) };
    families.get(name).ok_or_else(|| {
        let known: Vec<&str> = families.fields().iter().map(|family| family.key).collect();
        let error = field.must_be("a list of sorts, or a name from `[families]`");
        if known.is_empty() { error } else { error.suggesting(name, &known) }
    })
}

fn named(field: Field<'_>) -> Result<Named<'_>, GrammarError> {
    Ok(Named { name: field.string()?, field })
}

fn listed(list: Field<'_>) -> Result<Vec<Row<'_>>, GrammarError> {
    let mut rows: Vec<Row<'_>> = Vec::new();
    for item in list.one_or_more()? {
        let row: Vec<Named<'_>> =
            item.one_or_more()?.into_iter().map(named).collect::<Result<_, _>>()?;
        if row.len() > VARIABLES.len() || rows.first().is_some_and(|top| top.0.len() != row.len()) {
            return Err(item.must_be("rows of the same length, of one to three sorts"));
        }
        rows.push(Row(row));
    }
    Ok(rows)
}

/// `{ T = "ints", U = ["f32", "f64"] }` has a row for each choice of a `T` and a `U`.
fn product<'a>(table: Field<'a>, families: &Table<'a>) -> Result<Vec<Row<'a>>, GrammarError> {
    let keys = table.table()?.only(&["T", "U", "V", "distinct"])?;
    let factors = Vec::from_iter(VARIABLES.iter().map_while(|variable| keys.get(variable)));
    let is_distinct = keys.read("distinct", Field::boolean)?;
    if factors.is_empty()
        || factors.len() + usize::from(is_distinct.is_some()) < keys.fields().len()
    {
        return Err(table.must_be("a product of T and U, or of T, U and V"));
    }
    let mut rows = vec![Row::default()];
    for factor in factors {
        let items = family(factor, families)?.one_or_more()?;
        let sorts = items.into_iter().map(named).collect::<Result<Vec<Named<'a>>, _>>();
        let sorts =
            sorts.map_err(|_| factor.must_be("a list of single sorts, or such a family"))?;
        if rows.len().saturating_mul(sorts.len()) > limits::OPERATORS {
            let message = format!("the product has over {} rows", limits::OPERATORS);
            return Err(table.key_fault(GrammarErrorKind::Limit, message));
        }
        let pairs = rows.iter().flat_map(|row| sorts.iter().map(move |sort| (row, sort)));
        let is_kept = |(row, sort): &(&Row<'a>, &Named<'a>)| {
            is_distinct != Some(true) || row.0.iter().all(|other| other.name != sort.name)
        };
        rows =
            pairs.filter(is_kept).map(|(row, &sort)| Row([&row.0[..], &[sort]].concat())).collect();
    }
    match rows.is_empty() {
        true => Err(table.must_be("a product that has a row of distinct sorts")),
        false => Ok(rows),
    }
}
