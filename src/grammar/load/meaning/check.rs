//! Checks each term of a meaning against the parameter that it is given for.

use crate::grammar::{Conversion, Primitive, Query, Term, TermKind, ValueType, arguments};

/// What is known of a term before it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Step,
    Name,
    /// A number that takes the type of the operands beside it.
    Untyped,
    Typed(ValueType),
    /// Its type is that of a variable.
    Value,
}

/// `wanted` has the parameter of each term. Fails with a term, and what is wrong with it.
pub(super) fn types(terms: &mut [Term], wanted: &[&str]) -> Result<(), (usize, String)> {
    let mut known = vec![Known::Step; terms.len()];
    for at in (1..terms.len()).rev() {
        let own: Vec<Known> = arguments(terms, at).map(|argument| known[argument]).collect();
        known[at] = match terms[at].kind {
            TermKind::Action(_) | TermKind::Block(_) => Known::Step,
            TermKind::Name(_) => Known::Name,
            TermKind::Number(_) | TermKind::Query(Query::Overlap) => Known::Untyped,
            TermKind::Variable(_) | TermKind::Result | TermKind::Query(Query::Load) => Known::Value,
            TermKind::Operand(_, own) | TermKind::Convert(own, _) => Known::Typed(own),
            TermKind::Query(Query::Assume) => own[1],
            TermKind::Query(Query::LoadBytes) => Known::Typed(ValueType::U64),
            TermKind::Query(_) => Known::Typed(ValueType::POINTER),
            // A cast converts to the type round it.
            TermKind::Primitive(Primitive::Cast(how)) => match terms[at - 1].kind {
                TermKind::Convert(to, Conversion::Plain) => {
                    terms[at].kind = TermKind::Convert(to, how);
                    Known::Typed(to)
                }
                _ => return Err((at, "needs a type round it, as in i32(cast(a))".to_owned())),
            },
            TermKind::Primitive(primitive) => applied(primitive, &own).map_err(|why| (at, why))?,
        };
        let is_pointer = known[at] == Known::Typed(ValueType::POINTER);
        let fits = match (wanted[at], known[at]) {
            ("step", own) => own == Known::Step,
            ("name", own) => own == Known::Name,
            (_, Known::Step) => false,
            ("value", _) | (_, Known::Value) => true,
            (parameter, _) => is_pointer == (parameter == "pointer"),
        };
        if !fits {
            return Err((at, format!("cannot be the {} that is needed there", wanted[at])));
        }
    }
    Ok(())
}

fn applied(primitive: Primitive, operands: &[Known]) -> Result<Known, String> {
    let mut deciding = (0..).zip(operands).filter(|(place, _)| primitive.takes_type_from(*place));
    let working = deciding.find(|(_, it)| **it != Known::Untyped).map(|(_, it)| *it);
    match working.unwrap_or(Known::Untyped) {
        Known::Typed(own) if !primitive.works_in(own) => {
            Err(format!("does not work in {}", own.kind_in_words()))
        }
        _ if primitive.is_comparison() => Ok(Known::Untyped),
        working => Ok(working),
    }
}
