//! A grammar file to its checked [`Definition`].

mod checks;
mod entry;
mod extends;
mod field;
mod file;
mod forms;
mod idioms;
mod input;
mod meaning;
mod names;
mod operator;
mod over;
mod pieces;
mod program;
mod semantics;
mod slips;
mod sorts;
mod statements;
mod syntax;

use std::ops::RangeInclusive;
use std::sync::Arc;

use toml::de::DeTable;

pub(super) use file::File;

use super::{
    Defaults, Definition, GrammarError, GrammarErrorKind, Literal, Notation, OpId, Operator, Part,
    Semantics, SortId,
};
use crate::limits;
use checks::Checks;
use entry::{Entry, STATEMENT_SORT, Signature};
use field::{Field, Table};
use over::Row;
use sorts::Sorts;

const SETTINGS: &[&str] =
    &["description", "notation", "start", "max_depth", "defined", "separate_tokens"];
/// Unlike the other settings, these may also name an operator in its short form.
const LATER_SETTINGS: &[&str] = &["size", "repeats", "temporaries", "idiom_share", "sweep"];
const TABLES: &[&str] = &[
    "operators",
    "statements",
    "idioms",
    "sorts",
    "families",
    "program",
    "forms",
    "pieces",
    "literals",
    "definitions",
    "test_definitions",
];

const USUAL_SIZES: RangeInclusive<usize> = 1..=31;
const USUAL_IDIOM_SHARE: f64 = 0.4;

pub(super) fn load(file: &File) -> Result<Definition, GrammarError> {
    let locate = |error: GrammarError| file.locate(error);
    let document = syntax::parse(&file.text).map_err(locate)?;
    if document.contains_key(extends::KEY) {
        return extends::load(file);
    }
    Ok(located(define(&document, &file.text).map_err(locate)?, file, locate))
}

/// `locate` attaches its file to each warning. `file` is the one that was asked for.
fn located(
    mut definition: Definition,
    file: &File,
    locate: impl Fn(GrammarError) -> GrammarError,
) -> Definition {
    definition.warnings = definition.warnings.into_iter().map(&locate).collect();
    for idiom in &mut definition.idioms {
        idiom.place = locate(idiom.place.clone());
        idiom.is_inherited = idiom.place.file() != file.name;
    }
    definition
}

/// The spans of `document` point into `text`.
fn define(document: &DeTable<'_>, text: &Arc<str>) -> Result<Definition, GrammarError> {
    let top = Table::new(document);
    let table = operators_table(&top)?;
    let families = top.read("families", Field::table)?.unwrap_or_default();
    let entries = entries(table, top.get("statements"), &families, text)?;
    let signatures: Vec<Vec<Signature<'_>>> =
        entries.iter().map(Entry::signatures).collect::<Result<_, _>>()?;
    let sorts = Sorts::new(top.get("sorts"), signatures.iter().flatten())?;
    let mut names = names::bound_names(&entries)?;

    let (mut operators, mut places) = (Vec::new(), Vec::new());
    let mut room = limits::TEXT_BYTES;
    for (entry, signatures) in entries.iter().zip(&signatures) {
        let entry_id = operators.len() as OpId;
        for signature in signatures {
            let op = operator::build(entry, entry_id, signature, &sorts, &names)?;
            room = room.checked_sub(text_bytes(&op)).ok_or_else(|| too_much_text(entry.field))?;
            operators.push(op);
            places.push(entry.field);
        }
    }
    let has_statements = top.get("statements").is_some();
    if has_statements {
        names::name_inputs(&mut operators, &places, &mut names)?;
    }
    let rows = entries.iter().zip(&signatures);
    let rows = rows.flat_map(|(entry, own)| own.iter().map(move |it| (entry, &it.row)));
    for (op, row) in operators.iter_mut().zip(rows) {
        let context = (&sorts, has_statements.then_some(&names));
        if let Some(composition) = meaning::read(row, op, context, &mut room)? {
            op.semantics = Some(Semantics::Composed(composition.into()));
        }
    }
    let notation =
        top.read("notation", |field| field.choice(&Notation::NAMES))?.unwrap_or_default();
    let statements = statements::define(&top, &mut operators, &places, &sorts, (names, notation))?;
    let start = start(&top, &sorts)?;
    let checks = Checks {
        table,
        operators: &operators,
        entries: &places,
        sorts: &sorts,
        start: &start,
        statements: statements.as_ref(),
    };
    let mut warnings = checks.run()?;
    warnings.extend(entries.iter().filter_map(slips::warning));
    let program = program::read(&top, &families, &operators, &sorts)?;
    warnings.extend(checks.doubling_without_temporaries(&program));
    let temporaries = top.read("temporaries", |field| {
        let is_possible = program.forms.iter().any(|form| form.declares_temporaries);
        match field.share()? {
            share if is_possible || share == 0.0 => Ok(share),
            _ => Err(field.must_be("0, as no form has {for temporaries}")),
        }
    })?;

    let mut by_name: Vec<OpId> = (0..operators.len() as OpId).collect();
    by_name.sort_by_key(|&id| operators[usize::from(id)].name());

    let depth = |field: Field<'_>| field.positive("a whole number from 1 up; a leaf has depth 1");
    Ok(Definition {
        text: Arc::clone(text),
        description: top.read("description", Field::string)?.unwrap_or_default().to_owned(),
        notation,
        max_depth: top.read("max_depth", depth)?,
        defined: top.read("defined", Field::boolean)?.unwrap_or(false),
        separate_tokens: top.read("separate_tokens", Field::boolean)?.unwrap_or(true),
        arities: operators.iter().map(|op| op.arity() as u16).collect(),
        has_literals: operators.iter().any(|op| op.literal.is_some()),
        defaults: Defaults {
            sizes: top
                .read("size", |field| range_up_to(field, "nodes", limits::SIZE))?
                .unwrap_or(USUAL_SIZES),
            repeats: top.read("repeats", Field::share)?.unwrap_or(0.0),
            temporaries: temporaries.unwrap_or(0.0),
            idioms: top.read("idiom_share", Field::share)?.unwrap_or(USUAL_IDIOM_SHARE),
            sweep: top.read("sweep", Field::share)?.unwrap_or(0.0),
        },
        idioms: idioms::read(&top, &families, &sorts, room)?,
        program,
        statements,
        sorts: sorts.list,
        start,
        operators,
        by_name,
        warnings,
    })
}

fn operators_table<'a>(top: &Table<'a>) -> Result<Field<'a>, GrammarError> {
    let known = [SETTINGS, LATER_SETTINGS, TABLES, &[extends::KEY]].concat();
    if let Some(stranger) = top.stranger(&known) {
        let error = stranger.unknown_key(&known);
        let is_misspelt = error.help().is_some_and(|help| help.ends_with('?'));
        return Err(if is_misspelt || stranger.value().is_str() {
            error
        } else {
            error.with_help("entries go below a line that says `[operators]`")
        });
    }
    top.get("operators").ok_or_else(|| {
        GrammarError::new(GrammarErrorKind::MissingKey, "the grammar has no `[operators]` table")
            .at(0..0)
            .with_help("write `[operators]`, then entries such as \"+\" = 2 and x = 0")
    })
}

/// Reads the entries in the order of their names, and refuses too many operators before any is
/// expanded.
fn entries<'a>(
    table: Field<'a>,
    statements: Option<Field<'a>>,
    families: &Table<'a>,
    text: &str,
) -> Result<Vec<Entry<'a>>, GrammarError> {
    let (mut operators, mut operands): (usize, usize) = (0, 0);
    let mut entries = Vec::new();
    for (field, is_statement) in entry_fields(table, statements)? {
        slips::refuse_setting(field, is_statement)?;
        let entry = Entry::read(field, is_statement, families, text)?;
        operators += entry.rows.len() * entry.arities.len();
        let in_a_row: usize = entry.arities.iter().sum();
        operands = operands.saturating_add(in_a_row.saturating_mul(entry.rows.len()));
        for (found, most, what) in
            [(operators, limits::OPERATORS, "operators"), (operands, limits::OPERANDS, "operands")]
        {
            if found > most {
                let message = format!("the grammar is over the limit of {most} {what} in all");
                return Err(field.key_fault(GrammarErrorKind::Limit, message));
            }
        }
        entries.push(entry);
    }
    Ok(entries)
}

/// Those of both tables, each with whether it is a statement.
fn entry_fields<'a>(
    operators: Field<'a>,
    statements: Option<Field<'a>>,
) -> Result<Vec<(Field<'a>, bool)>, GrammarError> {
    let operators = operators.table()?;
    // First, as the other entries may be changes that make no sense alone.
    if let Some(field) = operators.get(extends::KEY).filter(|field| field.value().is_str()) {
        return Err(slips::misplaced_setting(field, false));
    }
    let mut fields = Vec::from_iter(operators.fields().iter().map(|&field| (field, false)));
    let Some(statements) = statements else { return Ok(fields) };
    let table = statements.table().map_err(|error| {
        error.with_help("for their number, write `statements = ...` below `[program]`")
    })?;
    if table.fields().is_empty() {
        return Err(statements.key_fault(GrammarErrorKind::MissingKey, "the table has no entry"));
    }
    for &field in table.fields() {
        if let Some(operator) = operators.get(field.key) {
            let message = format!("`{}` is an entry of `[operators]` too", field.key);
            let error = field.key_fault(GrammarErrorKind::Conflict, message);
            return Err(error.clashing_with(operator.key_span()).with_help("rename one of them"));
        }
        fields.push((field, true));
    }
    fields.sort_by_key(|(field, _)| field.key);
    Ok(fields)
}

fn text_bytes(op: &Operator) -> usize {
    let templates = [&op.infix, &op.lisp, &op.rpn].into_iter().flatten();
    let literal: usize = match &op.literal {
        Some(Literal::Values(texts)) => texts.iter().map(|text| text.len() + 1).sum(),
        Some(Literal::Range(range)) => (range.format.iter())
            .map(|part| if let Part::Text(text) = part { text.len() } else { 20 })
            .sum(),
        None => 0,
    };
    let pieces = templates.flat_map(|template| &template.pieces);
    literal + pieces.chain([&op.name, &op.symbol]).map(String::len).sum::<usize>()
}

fn too_much_text(field: Field<'_>) -> GrammarError {
    let message = format!("the entries expand to over {} bytes of text", limits::TEXT_BYTES);
    field.key_fault(GrammarErrorKind::Limit, message)
}

/// With statements, only their sorts count, so a base's `start` need not be taken back.
fn start(top: &Table<'_>, sorts: &Sorts<'_>) -> Result<Vec<SortId>, GrammarError> {
    let find = |field| sorts.find(Row::default().resolve(field)?);
    let named = top.read("start", |list| list.one_or_more()?.into_iter().map(find).collect())?;
    let mut start: Vec<SortId> = named.unwrap_or_default();
    let has_statements = top.get("statements").is_some();
    let sort = |id: &SortId| &sorts.list[usize::from(*id)];
    let may_start = |id: &SortId| sort(id).is_statement == has_statements;
    start.retain(may_start);
    if start.is_empty() {
        start = (0..sorts.list.len() as SortId).filter(may_start).collect();
        let usual = start.iter().find(|id| has_statements && sort(id).name == STATEMENT_SORT);
        start = usual.map_or(start.clone(), |&id| vec![id]);
    }
    start.sort_unstable();
    start.dedup();
    Ok(start)
}

/// A number of `things`, or the least and the most.
fn range_up_to(
    field: Field<'_>,
    things: &str,
    limit: usize,
) -> Result<RangeInclusive<usize>, GrammarError> {
    let what = format!("a number of {things}, or [least, most], from 1 to {limit}");
    let ends = field.one_or_more()?.into_iter().map(|end| end.positive(&what));
    let sizes = match ends.collect::<Result<Vec<usize>, _>>()?[..] {
        [size] => Some(size..=size),
        [least, most] => Some(least..=most),
        _ => None,
    };
    sizes.filter(|it| !it.is_empty() && *it.end() <= limit).ok_or_else(|| field.must_be(&what))
}
