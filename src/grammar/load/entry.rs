//! One entry of `[operators]` or `[statements]`: its keys, and the signatures that it expands to.

use super::field::{Field, Table};
use super::over::{Named, Row, rows};
use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::limits;

pub(super) const KEYS: &[&str] = &[
    "arity",
    "symbol",
    "weight",
    "precedence",
    "assoc",
    "infix",
    "lisp",
    "rpn",
    "operand_precedence",
    "values",
    "range",
    "boundaries",
    "format",
    "args",
    "result",
    "over",
    "eval",
    "eval_as",
    "value",
    "input",
    "declared_as",
    "length",
    "lazy",
];

pub(super) const STATEMENT_KEYS: &[&str] = &[
    "arity",
    "symbol",
    "weight",
    "infix",
    "lisp",
    "rpn",
    "operand_precedence",
    "args",
    "result",
    "over",
    "does",
    "binds",
    "declares",
    "binders",
    "hides",
    "scope",
    "inside",
    "outside",
    "hoist",
    "scaffolding",
];

/// The sort of a statement that has no `result`.
pub(super) const STATEMENT_SORT: &str = "statement";

/// With one of these, an entry that has neither `arity` nor `args` is a leaf.
pub(super) const LEAF_KEYS: [&str; 4] = ["result", "over", "values", "range"];

/// What one operator of an entry takes and gives. A sort is `None` where the entry is silent.
pub(super) struct Signature<'a> {
    pub row: Row<'a>,
    pub args: Vec<Option<Named<'a>>>,
    pub result: Option<Named<'a>>,
    pub is_statement: bool,
}

pub(super) struct Entry<'a> {
    pub field: Field<'a>,
    /// Empty for the short form.
    pub keys: Table<'a>,
    pub arities: Vec<usize>,
    pub rows: Vec<Row<'a>>,
    pub is_statement: bool,
}

impl<'a> Entry<'a> {
    pub fn read(
        field: Field<'a>,
        is_statement: bool,
        families: &Table<'a>,
        text: &str,
    ) -> Result<Self, GrammarError> {
        let one_row = || vec![Row::default()];
        if !field.value().is_table() {
            let (keys, arities) = (Table::default(), arities(field)?);
            return Ok(Self { field, keys, arities, rows: one_row(), is_statement });
        }
        let (keys, known) = (field.table()?, if is_statement { STATEMENT_KEYS } else { KEYS });
        if let Some(stranger) = keys.stranger(known) {
            // Beside keys that are right, `f.wieght` is a misspelling, and not a name with a dot.
            let has_known_key = known.iter().any(|key| keys.get(key).is_some());
            let dotted = dotted_name(field, stranger, text).filter(|_| !has_known_key);
            return Err(dotted.unwrap_or_else(|| unknown_key(stranger, known)));
        }
        keys.exclude("arity", "args", "`args` gives the arity")?;
        keys.exclude("values", "range", "make two entries")?;

        let implies_leaf = LEAF_KEYS.map(|key| keys.get(key).is_some());
        let arities = match (keys.get("arity"), keys.get("args")) {
            (Some(arity), _) => arities(arity)?,
            (_, Some(args)) => vec![within_arity_limit(args.list()?.len(), args)?],
            _ if implies_leaf.contains(&true) => vec![0],
            _ => {
                let message = format!("`{}` has no `arity`", field.key);
                return Err(field
                    .key_fault(GrammarErrorKind::MissingKey, message)
                    .with_help("add `arity`, which is 0 for a leaf, or `args`"));
            }
        };
        let rows = keys.read("over", |over| rows(over, families))?;
        Ok(Self { field, keys, arities, rows: rows.unwrap_or_else(one_row), is_statement })
    }

    /// The strings of `values`, without their `format`.
    pub fn values(&self, row: &Row<'a>) -> Result<Option<Vec<String>>, GrammarError> {
        let text = |item: Field<'a>| Ok(row.substitute(item.string()?, None));
        self.keys.read("values", |list| list.one_or_more()?.into_iter().map(text).collect())
    }

    pub fn signatures(&self) -> Result<Vec<Signature<'a>>, GrammarError> {
        let mut signatures = Vec::new();
        for row in &self.rows {
            let result = self.keys.read("result", |result| row.resolve(result))?;
            let result = result.or(match self.is_statement {
                true => Some(Named { name: STATEMENT_SORT, field: self.field }),
                false => row.binding("T"),
            });
            for &arity in &self.arities {
                let args = match self.keys.read("args", Field::list)? {
                    Some(args) => {
                        let resolve = |arg: Field<'a>| row.resolve(arg).map(Some);
                        args.into_iter().map(resolve).collect::<Result<_, _>>()?
                    }
                    None => vec![result; arity],
                };
                signatures.push(Signature {
                    row: row.clone(),
                    args,
                    result,
                    is_statement: self.is_statement,
                });
            }
        }
        Ok(signatures)
    }
}

fn unknown_key(field: Field<'_>, known: &[&str]) -> GrammarError {
    let error = field.unknown_key(known);
    match (KEYS.contains(&field.key), STATEMENT_KEYS.contains(&field.key)) {
        (true, _) => error.with_help("only an entry of `[operators]` has that key"),
        (_, true) => error.with_help("only an entry of `[statements]` has that key"),
        _ => error,
    }
}

/// The fault of a name such as `math.abs` that lacks its quotes, if that is what the text has.
fn dotted_name(entry: Field<'_>, stranger: Field<'_>, text: &str) -> Option<GrammarError> {
    let span = entry.key_span().start..stranger.key_span().end;
    let dotted =
        text.get(span.clone()).filter(|it| *it == format!("{}.{}", entry.key, stranger.key))?;
    let message = format!("TOML reads `{dotted}` as the key `{}` of a table", stranger.key);
    let error = GrammarError::new(GrammarErrorKind::UnknownKey, message).at(span);
    Some(error.with_help(format!("put a name with a dot in quotes: \"{dotted}\" = ...")))
}

fn arities(field: Field<'_>) -> Result<Vec<usize>, GrammarError> {
    let mut arities: Vec<usize> = Vec::new();
    for item in field.one_or_more()? {
        let arity = within_arity_limit(item.integer("an arity: a whole number from 0 up")?, item)?;
        match arities.binary_search(&arity) {
            Ok(_) => {
                let message = format!("arity {arity} is listed twice");
                return Err(item.fault(GrammarErrorKind::Conflict, message));
            }
            Err(place) => arities.insert(place, arity),
        }
    }
    Ok(arities)
}

fn within_arity_limit(arity: usize, field: Field<'_>) -> Result<usize, GrammarError> {
    if arity > limits::ARITY {
        let message = format!("arity {arity} is over the limit of {}", limits::ARITY);
        return Err(field.fault(GrammarErrorKind::Limit, message));
    }
    Ok(arity)
}
