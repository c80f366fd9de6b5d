//! The keys that only entries of `[statements]` have, and what follows from them for the grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::entry::Entry;
use super::field::{Field, Table};
use super::names::{self, name_set};
use super::operator::places;
use super::over::Row;
use super::sorts::Sorts;
use crate::grammar::{
    GrammarError, GrammarErrorKind, NameSet, Names, Notation, Operator, Outlines, SortId,
    Statement, Statements, Template, ValueType,
};
use crate::limits;

/// Those of `[program]` that need statements.
const PROGRAM_KEYS: [&str; 4] = ["statements", "nesting", "unique_names", "fallbacks"];

const USUAL_COUNTS: RangeInclusive<usize> = 1..=20;

/// `None` for an entry of `[operators]`.
pub(super) fn read(
    entry: &Entry<'_>,
    row: &Row<'_>,
    op: &Operator,
    sorts: &Sorts<'_>,
    names: &Names,
) -> Result<Option<Statement>, GrammarError> {
    let is_statement = |sort: &SortId| sorts.list[usize::from(*sort)].is_statement;
    if !entry.is_statement {
        let Some(&sort) = op.args.iter().chain([&op.result]).find(|it| is_statement(it)) else {
            return Ok(None);
        };
        let name = &sorts.list[usize::from(sort)].name;
        let message = format!("`{name}` is a sort of statements, and this is `[operators]`");
        return Err(entry
            .field
            .key_fault(GrammarErrorKind::Conflict, message)
            .with_help("move the entry to `[statements]`; an expression holds no statement"));
    }
    check_templates(&entry.keys, op)?;
    let keys = &entry.keys;
    let set = |key: &str| Ok(keys.read(key, |it| name_set(it, row, names))?.unwrap_or_default());
    let blocks = || (0..op.arity()).filter(|&place| is_statement(&op.args[place])).collect();
    let sequence = keys.get("does").filter(|it| it.value().as_str() == Some("sequence"));
    let binders = |field: Field<'_>| {
        let what = "the number of its first operands that declare names, all of them statements";
        let count = field.positive(what)?;
        let are_statements = op.args.get(..count).is_some_and(|it| it.iter().all(is_statement));
        are_statements.then_some(count).ok_or_else(|| field.must_be(what))
    };
    let statement = Statement {
        is_sequence: sequence.is_some(),
        binds: set("binds")?,
        hides: set("hides")?,
        scope: keys.read("scope", |it| places(it, op.arity()))?.unwrap_or_else(blocks),
        declares: set("declares")?,
        binders: keys.read("binders", binders)?.unwrap_or(0),
        inside: set("inside")?,
        outside: set("outside")?,
        is_scaffolding: keys.read("scaffolding", Field::boolean)?.unwrap_or(false),
        is_hoisted: keys.read("hoist", Field::boolean)?.unwrap_or(false),
    };
    if let Some(does) = sequence {
        check_sequence(does, keys, op)?;
    }
    Ok(Some(statement))
}

pub(super) fn templates(
    op: &Operator,
) -> impl Iterator<Item = (&'static str, Notation, &Template)> {
    let all = [
        ("infix", Notation::Infix, &op.infix),
        ("lisp", Notation::Lisp, &op.lisp),
        ("rpn", Notation::Rpn, &op.rpn),
    ];
    all.into_iter().filter_map(|(key, notation, it)| Some((key, notation, it.as_ref()?)))
}

fn check_templates(keys: &Table<'_>, op: &Operator) -> Result<(), GrammarError> {
    let has_blank_line = |text: &str| text.split('\n').any(|line| line.trim().is_empty());
    let why_not_blank = "a text with no blank line, as that is what separates programs";
    for (key, _, template) in templates(op) {
        let Some(field) = keys.get(key) else { continue };
        if has_blank_line(&template.pieces.join("_")) {
            return Err(field
                .must_be(why_not_blank)
                .with_help("put the closing quotes on the last line of the text"));
        }
    }
    let blank_symbol = keys.get("symbol").filter(|_| op.arity() == 0 && has_blank_line(&op.symbol));
    blank_symbol.map_or(Ok(()), |field| Err(field.must_be(why_not_blank)))
}

/// A block must read the same however its sequences nest.
fn check_sequence(does: Field<'_>, keys: &Table<'_>, op: &Operator) -> Result<(), GrammarError> {
    if op.args != [op.result; 2] {
        let message = "a sequence takes two statements of its own sort";
        return Err(does.fault(GrammarErrorKind::Conflict, message).with_help("write arity = 2"));
    }
    for key in ["binds", "declares", "binders", "hides", "scope", "inside", "outside", "hoist"] {
        keys.exclude("does", key, "a sequence only joins two statements")?;
    }
    let only_joins =
        |it: &Template| it.order == [0, 1] && it.pieces[0].is_empty() && it.pieces[2].is_empty();
    let odd = keys.get("infix").filter(|_| op.infix.as_ref().is_some_and(|it| !only_joins(it)));
    odd.map_or(Ok(()), |field| Err(field.must_be("{0}, then any text, and then {1}")))
}

/// Also notes in each operator the names that it uses. `entries` has one field for each operator.
pub(super) fn define(
    top: &Table<'_>,
    operators: &mut [Operator],
    entries: &[Field<'_>],
    sorts: &Sorts<'_>,
    (mut names, notation): (Names, Notation),
) -> Result<Option<Statements>, GrammarError> {
    let program = top.read("program", Field::table)?.unwrap_or_default();
    let Some(table) = top.get("statements") else {
        let key = PROGRAM_KEYS.into_iter().find_map(|it| program.get(it));
        let is_pointer =
            |op: &Operator| sorts.value_type(op.result).is_some_and(ValueType::is_pointer);
        let pointer = operators.iter().zip(entries).find(|(op, _)| is_pointer(op)).map(|it| *it.1);
        let Some(needless) = key.or(pointer) else { return Ok(None) };
        let message = format!("`{}` has no meaning without `[statements]`", needless.key);
        return Err(needless.key_fault(GrammarErrorKind::Conflict, message));
    };
    one_sequence_a_sort(operators, entries)?;
    copies_do_not_nest(operators, entries)?;
    binders_place_nothing(operators, entries, &names)?;
    names::note_uses(operators, entries, &names, notation)?;
    program.read("fallbacks", |table| names::add_fallbacks(table, operators, &mut names))?;

    let counts = |field| super::range_up_to(field, "statements", limits::STATEMENTS);
    let counts = program.read("statements", counts)?.unwrap_or(USUAL_COUNTS);
    let max_nesting = program.read("nesting", |it| it.integer("a whole number from 0 up"))?;
    let outlines = Outlines::new(operators, &sorts.list, max_nesting).ok_or_else(|| {
        let message = format!(
            "statements can stand in over {} different contexts, or in over {} ways in all",
            limits::CONTEXTS,
            limits::OUTLINE_OPERATORS
        );
        let help = "lower `nesting`, or use fewer names in `inside` and `outside`";
        table.key_fault(GrammarErrorKind::Limit, message).with_help(help)
    })?;
    let has_unique_names = program.read("unique_names", Field::boolean)?.unwrap_or(false);
    Ok(Some(Statements { counts, max_nesting, has_unique_names, names, outlines }))
}

fn one_sequence_a_sort(operators: &[Operator], entries: &[Field<'_>]) -> Result<(), GrammarError> {
    let mut seen: BTreeMap<SortId, Field<'_>> = BTreeMap::new();
    for (op, &entry) in operators.iter().zip(entries).filter(|(op, _)| op.is_sequence()) {
        if let Some(first) = seen.insert(op.result, entry) {
            return Err(entry
                .key_fault(GrammarErrorKind::Conflict, "a sort has at most one sequence")
                .clashing_with(first.key_span()));
        }
    }
    Ok(())
}

/// Or else the text of a program could grow exponentially.
fn copies_do_not_nest(operators: &[Operator], entries: &[Field<'_>]) -> Result<(), GrammarError> {
    let mut operand_sorts: BTreeMap<SortId, Vec<SortId>> = BTreeMap::new();
    let statements = || operators.iter().zip(entries).filter(|(op, _)| op.is_statement());
    for (op, _) in statements() {
        operand_sorts.entry(op.result).or_default().extend(&op.args);
    }
    let copied = |op: &Operator| {
        Vec::from_iter(templates(op).flat_map(|(.., it)| it.doubled()).map(|place| op.args[place]))
    };
    let mut pending = Vec::from_iter(statements().flat_map(|(op, _)| copied(op)));
    let mut in_copies = BTreeSet::new();
    while let Some(sort) = pending.pop() {
        in_copies.insert(sort);
        pending.extend(operand_sorts.remove(&sort).into_iter().flatten());
    }
    let nests = |op: &Operator| in_copies.contains(&op.result) && !copied(op).is_empty();
    statements().find(|(op, _)| nests(op)).map_or(Ok(()), |(op, entry)| {
        let message =
            format!("`{}` names an operand twice, and can stand in one that is too", op.entry);
        let help = "give the operand a sort that cannot hold such a statement";
        Err(entry.key_fault(GrammarErrorKind::Template, message).with_help(help))
    })
}

/// The outline of one operand is drawn without knowing what another declares.
fn binders_place_nothing(
    operators: &[Operator],
    entries: &[Field<'_>],
    names: &Names,
) -> Result<(), GrammarError> {
    let statements = || {
        let all = operators.iter().zip(entries);
        all.filter_map(|(op, entry)| Some((op, op.statement.as_deref()?, entry)))
    };
    let tested =
        statements().fold(NameSet::default(), |all, (_, it, _)| all | it.inside | it.outside);
    let binders = BTreeSet::from_iter(statements().flat_map(|(op, it, _)| &op.args[..it.binders]));
    for (_, statement, entry) in statements().filter(|(op, ..)| binders.contains(&op.result)) {
        if let Some(name) = (statement.declares & tested).iter().next() {
            let name = &names.get(name).text;
            let message = format!("a binder declares `{name}`, which is in `inside` or `outside`");
            return Err(entry.key_fault(GrammarErrorKind::Conflict, message));
        }
    }
    Ok(())
}
