//! The keys that only entries of `[statements]` have, and what follows from them for the grammar.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::entry::{Entry, Row};
use super::field::{Field, Table};
use super::operator::places;
use super::sorts::Sorts;
use crate::grammar::{
    GrammarError, GrammarErrorKind, Literal, NameId, NameSet, Names, Notation, Operator, Outlines,
    Part, Semantics, SortId, Statement, Statements, Template, Term, ValueType, words,
};
use crate::limits;

const USUAL_COUNTS: RangeInclusive<usize> = 1..=20;

/// The names in `binds` and `declares`, of all entries.
pub(super) fn bound_names(entries: &[Entry<'_>]) -> Result<Names, GrammarError> {
    let mut names = Names::default();
    for entry in entries {
        let lists = ["binds", "declares"].into_iter().filter_map(|key| entry.keys.get(key));
        for (list, row) in lists.flat_map(|list| entry.rows.iter().map(move |row| (list, row))) {
            for item in list.one_or_more()? {
                let name = row.substitute(item.string()?, None);
                let is_word = words(name.as_bytes()).next() == Some(0..name.len());
                if !is_word || name.starts_with(|c: char| c.is_ascii_digit()) {
                    return Err(item.must_be("a name, of letters, digits and _"));
                }
                names.add_bound(&name).ok_or_else(|| {
                    let message = format!("statements bind at most {} names", limits::BOUND_NAMES);
                    item.fault(GrammarErrorKind::Limit, message)
                })?;
            }
        }
    }
    Ok(names)
}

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
    let statement = Statement {
        is_sequence: sequence.is_some(),
        binds: set("binds")?,
        hides: set("hides")?,
        scope: keys.read("scope", |it| places(it, op.arity()))?.unwrap_or_else(blocks),
        declares: set("declares")?,
        inside: set("inside")?,
        outside: set("outside")?,
        is_hoisted: keys.read("hoist", Field::boolean)?.unwrap_or(false),
    };
    if let Some(does) = sequence {
        check_sequence(does, keys, op)?;
    }
    Ok(Some(statement))
}

fn name_set(list: Field<'_>, row: &Row<'_>, names: &Names) -> Result<NameSet, GrammarError> {
    let find = |item: Field<'_>| {
        let name = row.substitute(item.string()?, None);
        names.find(name.as_bytes()).ok_or_else(|| {
            let known: Vec<&str> = names.bound().iter().map(|it| it.text.as_str()).collect();
            let message = format!("no statement has `{name}` in `binds` or `declares`");
            item.fault(GrammarErrorKind::InvalidValue, message).suggesting(&name, &known)
        })
    };
    list.one_or_more()?.into_iter().map(find).collect()
}

fn templates(op: &Operator) -> impl Iterator<Item = (&'static str, Notation, &Template)> {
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
        if template.order.len() > op.arity() {
            return Err(field.must_be("a text that names each operand of a statement once"));
        } else if has_blank_line(&template.pieces.join("_")) {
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
    for key in ["binds", "declares", "hides", "scope", "inside", "outside", "hoist"] {
        keys.exclude("does", key, "a sequence only joins two statements")?;
    }
    let only_joins =
        |it: &Template| it.order == [0, 1] && it.pieces[0].is_empty() && it.pieces[2].is_empty();
    let odd = keys.get("infix").filter(|_| op.infix.as_ref().is_some_and(|it| !only_joins(it)));
    odd.map_or(Ok(()), |field| Err(field.must_be("{0}, then any text, and then {1}")))
}

/// Adds the names of the inputs. `entries` has one field for each operator.
pub(super) fn name_inputs(
    operators: &mut [Operator],
    entries: &[Field<'_>],
    names: &mut Names,
) -> Result<(), GrammarError> {
    let mut cells: usize = 0;
    for ((id, op), entry) in (0..).zip(operators).zip(entries) {
        let Some(input) = &mut op.input else { continue };
        let own = (0..).zip(&input.names);
        input.ids = own.map(|(payload, name)| names.add_input(name, (id, payload))).collect();
        cells += input.names.len() * input.cells.len();
        if cells > limits::INPUT_CELLS {
            let message = format!("the inputs have over {} cells in all", limits::INPUT_CELLS);
            return Err(entry.key_fault(GrammarErrorKind::Limit, message));
        }
    }
    Ok(())
}

/// Notes in each operator the names that it uses. `entries` has one field for each operator.
pub(super) fn define(
    top: &Table<'_>,
    operators: &mut [Operator],
    entries: &[Field<'_>],
    sorts: &Sorts<'_>,
    (names, notation): (Names, Notation),
) -> Result<Option<Statements>, GrammarError> {
    let program = top.read("program", Field::table)?.unwrap_or_default();
    let Some(table) = top.get("statements") else {
        let key =
            ["statements", "nesting", "unique_names"].into_iter().find_map(|it| program.get(it));
        let is_pointer =
            |op: &Operator| sorts.value_type(op.result).is_some_and(ValueType::is_pointer);
        let pointer = operators.iter().zip(entries).find(|(op, _)| is_pointer(op)).map(|it| *it.1);
        let Some(needless) = key.or(pointer) else { return Ok(None) };
        let message = format!("`{}` has no meaning without `[statements]`", needless.key);
        return Err(needless.key_fault(GrammarErrorKind::Conflict, message));
    };
    one_sequence_a_sort(operators, entries)?;

    for (op, entry) in operators.iter_mut().zip(entries) {
        let uses = texts(op, notation).into_iter().map(|text| uses(&text, &names, *entry));
        op.uses = uses.collect::<Result<_, _>>()?;
        if let Some(Semantics::Composed(composition)) = &op.semantics {
            for (uses, terms) in op.uses.iter_mut().zip(&composition.meanings) {
                uses.extend(terms.iter().filter_map(Term::name));
                uses.sort_unstable();
                uses.dedup();
            }
        }
        if op.uses.iter().all(Vec::is_empty) {
            op.uses.clear();
        }
    }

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

/// The text of each of its `values`, or else its one text, with no operands and 0 for an integer.
fn texts(op: &Operator, notation: Notation) -> Vec<String> {
    let plain =
        |part: &Part<_>| if let Part::Text(text) = part { text.clone() } else { "0".into() };
    let template = templates(op).find(|(_, own, _)| *own == notation);
    match (&op.literal, template) {
        (Some(Literal::Values(texts)), _) => texts.clone(),
        (Some(Literal::Range(range)), _) => vec![range.format.iter().map(plain).collect()],
        (None, Some((.., template))) => vec![template.pieces.join(" ")],
        (None, None) => vec![op.symbol.clone()],
    }
}

fn uses(text: &str, names: &Names, entry: Field<'_>) -> Result<Vec<NameId>, GrammarError> {
    let mut uses: Vec<NameId> = Vec::new();
    for word in words(text.as_bytes()).map(|span| &text[span]) {
        uses.extend(names.find(word.as_bytes()));
        let bound = names.find_bound(word.as_bytes()).map(|id| &names.get(id).text);
        if let Some(name) = bound.filter(|&name| name != word) {
            let message = format!("`{word}` could be taken for the bound name `{name}`");
            return Err(entry
                .key_fault(GrammarErrorKind::Conflict, message)
                .with_help("each binding gets a number after its name; rename one of the two"));
        }
    }
    uses.sort_unstable();
    uses.dedup();
    Ok(uses)
}
