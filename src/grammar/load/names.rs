//! The names of a grammar with statements: which there are, and which texts use them.

use super::entry::Entry;
use super::field::Field;
use super::over::Row;
use super::statements::templates;
use crate::grammar::{
    GrammarError, GrammarErrorKind, Literal, NameId, NameSet, Names, Notation, Operator, Part,
    Semantics, Term, words,
};
use crate::limits;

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

pub(super) fn name_set(
    list: Field<'_>,
    row: &Row<'_>,
    names: &Names,
) -> Result<NameSet, GrammarError> {
    let find = |item: Field<'_>| find_bound(&row.substitute(item.string()?, None), item, names);
    list.one_or_more()?.into_iter().map(find).collect()
}

fn find_bound(name: &str, place: Field<'_>, names: &Names) -> Result<NameId, GrammarError> {
    let known: Vec<&str> = names.bound().iter().map(|it| it.text.as_str()).collect();
    known.iter().position(|it| *it == name).ok_or_else(|| {
        let message = format!("no statement has `{name}` in `binds` or `declares`");
        place.fault(GrammarErrorKind::InvalidValue, message).suggesting(name, &known)
    })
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

/// Reads `fallbacks` of `[program]`.
pub(super) fn add_fallbacks(
    table: Field<'_>,
    operators: &[Operator],
    names: &mut Names,
) -> Result<(), GrammarError> {
    let mut statements = operators.iter().filter(|op| op.is_statement() && !op.is_sequence());
    if let Some(op) = statements.find(|op| op.semantics.is_some()) {
        let message = format!("`{}` has a meaning, and meanings take no fallbacks", op.entry);
        return Err(table.key_fault(GrammarErrorKind::Conflict, message));
    }
    for &field in table.table()?.fields() {
        let name = find_bound(field.key, field, names)?;
        if names.get(name).input.is_some() {
            let message = format!("where nothing binds `{}`, it is an input", field.key);
            return Err(field.key_fault(GrammarErrorKind::Conflict, message));
        }
        names.set_fallback(name, find_bound(field.string()?, field, names)?);
    }
    Ok(())
}

/// Notes in each operator the names that it uses. `entries` has one field for each operator.
pub(super) fn note_uses(
    operators: &mut [Operator],
    entries: &[Field<'_>],
    names: &Names,
    notation: Notation,
) -> Result<(), GrammarError> {
    for (op, entry) in operators.iter_mut().zip(entries) {
        let uses = texts(op, notation).into_iter().map(|text| uses(&text, names, *entry));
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
