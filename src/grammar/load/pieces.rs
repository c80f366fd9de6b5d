//! `[pieces]`: named parts of `each` and `expect`, which `{piece NAME}` puts in.

use std::borrow::Cow;
use std::cell::Cell;

use super::field::{Field, Table};
use crate::grammar::template::{Part, split};
use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::limits;

pub(super) struct Pieces<'a> {
    /// Without the table, `{piece NAME}` is plain text.
    table: Option<Table<'a>>,
    /// The bytes that may still be put in, in all texts together.
    room: Cell<usize>,
}

impl<'a> Pieces<'a> {
    pub fn new(top: &Table<'a>) -> Result<Self, GrammarError> {
        let table = top.read("pieces", Field::table)?;
        table.iter().flat_map(Table::fields).try_for_each(|field| field.string().map(drop))?;
        Ok(Self { table, room: limits::TEXT_BYTES.into() })
    }

    /// The text of `field` with its pieces put in, and theirs in turn.
    pub fn expand(&self, field: Field<'a>) -> Result<Cow<'a, str>, GrammarError> {
        let Some(table) = &self.table else { return field.string().map(Cow::Borrowed) };
        let parts_of = |field: Field<'a>| {
            let parts =
                split(field.string()?, |name| Some(name.strip_prefix("piece ")?.to_owned()));
            Ok((field, parts.into_iter()))
        };
        // The field, and then each piece that is being put in, with its parts still to come.
        let (mut text, mut open) = (String::new(), vec![parts_of(field)?]);
        while let Some((owner, parts)) = open.last_mut() {
            let owner = *owner;
            match parts.next() {
                None => _ = open.pop(),
                Some(Part::Text(plain)) => text += &plain,
                Some(Part::Hole(name)) => {
                    let piece = find(table, &name, owner)?;
                    if open[1..].iter().any(|(outer, _)| outer.key == piece.key) {
                        let message = format!("the piece `{name}` holds itself");
                        return Err(owner.fault(GrammarErrorKind::Cycle, message));
                    }
                    let cost = piece.string()?.len() + open.len();
                    let room = self.room.get().checked_sub(cost);
                    self.room.set(room.ok_or_else(|| super::too_much_text(field))?);
                    open.push(parts_of(piece)?);
                }
            }
        }
        Ok(text.into())
    }
}

fn find<'a>(table: &Table<'a>, name: &str, user: Field<'_>) -> Result<Field<'a>, GrammarError> {
    table.get(name).ok_or_else(|| {
        let known: Vec<&str> = table.fields().iter().map(|piece| piece.key).collect();
        let message = format!("`[pieces]` has no `{name}`");
        user.fault(GrammarErrorKind::Template, message).suggesting(name, &known)
    })
}
