//! `does`, and an `eval` that is more than the name of one primitive.

mod check;
mod words;

use super::entry::Entry;
use super::field::Field;
use super::over::Row;
use super::sorts::Sorts;
use crate::grammar::meaning::FUNCTIONS;
use crate::grammar::{
    Action, Composition, Conversion, GrammarError, GrammarErrorKind, Names, OPERANDS, Operator,
    Primitive, Query, Term, TermKind, ValueType, spelled_integer,
};
use words::Word;

/// The evaluator passes no more to an operator.
const OPERATOR_ARITY: usize = 3;

/// Whether it is an `eval` that needs this module.
pub(super) fn is_composed(eval: Field<'_>) -> bool {
    let text = eval.value().as_str().unwrap_or_default().trim();
    eval.value().is_array()
        || text.contains(['(', '{'])
        || OPERANDS.contains(&text)
        || function_named(text).is_some_and(|it| matches!(it.1, TermKind::Query(_)))
}

/// `None` if the entry has no such key. `room` is the text that the grammar may still expand to.
pub(super) fn read<'a>(
    (entry, row): (&Entry<'a>, &Row<'a>),
    op: &Operator,
    (sorts, names): (&Sorts<'a>, Option<&Names>),
    room: &mut usize,
) -> Result<Option<Composition>, GrammarError> {
    let keys = &entry.keys;
    let Some(field) = keys.get("does").or(keys.get("eval").filter(|&it| is_composed(it))) else {
        return Ok(None);
    };
    keys.exclude("eval", "eval_as", "a composition converts with a type, as in u32(a)")?;
    keys.exclude("eval", "range", "a `range` leaf has the value that is drawn")?;
    keys.exclude("eval", "input", "an input has the value that is drawn")?;
    let (most, result) = match op.is_statement() {
        true => (OPERANDS.len(), ValueType::CHECKSUM),
        false => (OPERATOR_ARITY, sorts.required_type(op.result, field)?),
    };
    if op.arity() > most {
        let message = format!("an entry with `{}` has at most {most} operands", field.key);
        return Err(field.key_fault(GrammarErrorKind::Limit, message));
    }
    let values = entry.values(row)?.map_or(vec![None], |it| it.into_iter().map(Some).collect());
    let (texts, mut meanings) = (field.one_or_more()?, Vec::new());
    if texts.len() > 1 && texts.len() != values.len() {
        return Err(field.must_be("one text, or a list with one for each of `values`"));
    }
    for (value, &field) in values.iter().zip(texts.iter().cycle()) {
        let reader = Reader { field, op, sorts, names };
        let text = with_operands(row.substitute(field.string()?, value.as_deref()), op);
        // A term takes two characters at least.
        let bytes = text.len().saturating_mul(size_of::<Term>() / 2);
        *room = room.checked_sub(bytes).ok_or_else(|| super::too_much_text(field))?;
        meanings.push(reader.terms(&text, result)?);
    }
    Ok(Some(Composition { meanings }))
}

/// A function alone takes the operands in order: `if` is `if(a, b)`.
fn with_operands(text: String, op: &Operator) -> String {
    match function_named(text.trim()) {
        Some(_) => format!("{text}({})", OPERANDS[..op.arity()].join(", ")),
        None => text,
    }
}

fn function_named(word: &str) -> Option<(&'static str, TermKind)> {
    FUNCTIONS.iter().copied().find(|(usage, _)| name_in(usage) == word)
}

fn name_in(usage: &str) -> &str {
    usage.split('(').next().unwrap_or(usage)
}

/// The parameters of a function, as its usage has them.
fn parameters(usage: &str) -> Vec<&str> {
    usage.trim_end_matches(')').split(['(', ',']).skip(1).map(str::trim).collect()
}

struct Reader<'a, 'f> {
    field: Field<'f>,
    op: &'a Operator,
    sorts: &'a Sorts<'f>,
    /// `None` in a grammar without statements.
    names: Option<&'a Names>,
}

impl Reader<'_, '_> {
    fn terms(&self, text: &str, result: ValueType) -> Result<Vec<Term>, GrammarError> {
        let words = words::read(text).map_err(|message| self.fault(message))?;
        let root = TermKind::Action(Action::Sequence);
        let (arity, end) = (words[0].arity.unwrap_or(0), words.len());
        let outermost = if self.op.is_statement() { "step" } else { "value" };
        let (mut terms, mut wanted) = (vec![Term { kind: root, arity, end }], vec![outermost]);
        // For each open call: where it ends, and the parameter of each argument still to come.
        let mut open = vec![(end, vec![outermost; arity])];
        for (at, word) in words.iter().enumerate().skip(1) {
            while open.pop_if(|(end, _)| *end <= at).is_some() {}
            let parameter = open.last_mut().and_then(|it| it.1.pop()).unwrap_or_default();
            let (kind, mut own) = match word.arity {
                Some(arity) => self.call(word, arity)?,
                None => (self.leaf(word.text, parameter)?, Vec::new()),
            };
            own.reverse();
            open.push((word.end, own));
            terms.push(Term { kind, arity: word.arity.unwrap_or(0), end: word.end });
            wanted.push(parameter);
        }
        if !self.op.is_statement() {
            if terms[0].arity > 1 {
                return Err(self.fault("an operator has one value, and this has several"));
            }
            terms[0].kind = TermKind::Convert(result, Conversion::Plain);
            wanted[1] = if result.is_pointer() { "pointer" } else { "number" };
        }
        check::types(&mut terms, &wanted)
            .map_err(|(at, why)| self.fault(format!("`{}` {why}", words[at].text)))?;
        Ok(terms)
    }

    /// With the parameter of each argument.
    fn call(
        &self,
        word: &Word<'_>,
        arity: usize,
    ) -> Result<(TermKind, Vec<&'static str>), GrammarError> {
        let primitive = Primitive::NAMES.iter().find(|(name, _)| *name == word.text);
        let (kind, listed) = if let Some(&(_, primitive)) = primitive {
            let selects = matches!(primitive, Primitive::Select | Primitive::EagerSelect);
            let parameter = |place| if selects && place > 0 { "value" } else { "number" };
            (TermKind::Primitive(primitive), (0..primitive.arity()).map(parameter).collect())
        } else if let Some((usage, kind)) = function_named(word.text) {
            if self.names.is_none() && kind != TermKind::Query(Query::Assume) {
                return Err(self.fault(format!("`{}` needs `[statements]`", word.text)));
            }
            (kind, parameters(usage))
        } else if let Some(value_type) = self.sorts.type_called(word.text) {
            (TermKind::Convert(value_type, Conversion::Plain), vec!["number"])
        } else {
            let primitives = Primitive::NAMES.iter().map(|(name, _)| *name);
            let known = Vec::from_iter(FUNCTIONS.iter().map(|it| name_in(it.0)).chain(primitives));
            let message = format!("`{}` is no primitive, function or type", word.text);
            return Err(self.fault(message).suggesting(word.text, &known));
        };
        let least = listed.iter().filter(|it| !it.ends_with(['?', '.'])).count();
        let repeated = listed.last().copied().filter(|it| it.ends_with('.'));
        if arity < least || arity > listed.len() && repeated.is_none() {
            let usage = format!("{}({})", word.text, listed.join(", "));
            return Err(self.fault(format!("`{usage}` cannot take {arity} arguments")));
        }
        let all = listed.into_iter().chain(repeated.into_iter().cycle());
        Ok((kind, all.take(arity).map(|it| it.trim_end_matches(['?', '.'])).collect()))
    }

    fn leaf(&self, word: &str, parameter: &str) -> Result<TermKind, GrammarError> {
        let operands = &OPERANDS[..self.op.arity()];
        let name = self.names.and_then(|names| names.find(word.as_bytes()));
        Ok(match (operands.iter().position(|it| *it == word), name, spelled_integer(word)) {
            (_, Some(name), _) if parameter == "name" => TermKind::Name(name),
            (Some(place), ..) => match self.op.args[place] {
                sort if self.sorts.list[usize::from(sort)].is_statement => TermKind::Block(place),
                sort => TermKind::Operand(place, self.sorts.required_type(sort, self.field)?),
            },
            (_, Some(name), _) => TermKind::Variable(name),
            (.., Some(number)) => TermKind::Number(number),
            _ if word == "result" && self.op.is_statement() => TermKind::Result,
            _ => {
                let names = self.names.iter().flat_map(|names| names.all());
                let known = operands.iter().copied().chain(names.map(|it| it.text.as_str()));
                // It may be a function that was to take the operands.
                let known = known.chain(FUNCTIONS.iter().map(|it| name_in(it.0)));
                let message = format!("`{word}` is no operand, name or integer");
                return Err(self.fault(message).suggesting(word, &Vec::from_iter(known)));
            }
        })
    }

    fn fault(&self, message: impl Into<String>) -> GrammarError {
        let message =
            format!("in the `{}` of `{}`: {}", self.field.key, self.op.name, message.into());
        self.field.fault(GrammarErrorKind::InvalidValue, message)
    }
}
