//! The sorts of a grammar: those in `[sorts]`, or else those that its entries name.

use std::collections::BTreeMap;

use super::entry::{Named, Signature};
use super::field::Field;
use crate::grammar::{GrammarError, GrammarErrorKind, Sort, SortId, ValueType};
use crate::limits;

/// What the only sort is called if the file gives it no name.
const UNNAMED: &str = "expr";

pub(super) struct Sorts<'a> {
    pub list: Vec<Sort>,
    /// Where each is first named; empty if none is.
    pub places: Vec<Field<'a>>,
}

impl<'a> Sorts<'a> {
    pub fn declared(table: Field<'a>) -> Result<Self, GrammarError> {
        let mut choices: Vec<(&str, Option<ValueType>)> =
            ValueType::NAMES.iter().map(|&(name, known)| (name, Some(known))).collect();
        choices.push(("none", None));
        let places = table.table()?.fields().to_vec();
        let sort = |field: &Field<'a>| {
            Ok(Sort { name: field.key.to_owned(), value_type: field.choice(&choices)? })
        };
        Self::new(places.iter().map(sort).collect::<Result<_, GrammarError>>()?, places)
    }

    pub fn inferred<'s>(
        signatures: impl Iterator<Item = &'s Signature<'a>>,
    ) -> Result<Self, GrammarError>
    where
        'a: 's,
    {
        let mut places: BTreeMap<&str, Field<'a>> = BTreeMap::new();
        for signature in signatures {
            for sort in signature.args.iter().chain([&signature.result]).flatten() {
                places.entry(sort.name).or_insert(sort.field);
            }
        }
        let sort = |name: &&str| Sort { name: (*name).to_owned(), value_type: None };
        Self::new(places.keys().map(sort).collect(), places.into_values().collect())
    }

    fn new(mut list: Vec<Sort>, places: Vec<Field<'a>>) -> Result<Self, GrammarError> {
        if let Some(excess) = places.get(limits::SORTS) {
            let message = format!("{} sorts are over the limit of {}", list.len(), limits::SORTS);
            return Err(excess.fault(GrammarErrorKind::Limit, message));
        }
        if list.is_empty() {
            list.push(Sort { name: UNNAMED.to_owned(), value_type: None });
        }
        Ok(Self { list, places })
    }

    pub fn names(&self) -> Vec<&str> {
        self.list.iter().map(|sort| sort.name.as_str()).collect()
    }

    pub fn find(&self, sort: Named<'_>) -> Result<SortId, GrammarError> {
        let found = self.list.binary_search_by(|known| known.name.as_str().cmp(sort.name));
        found.map(|id| id as SortId).map_err(|_| {
            sort.field
                .fault(GrammarErrorKind::InvalidValue, format!("unknown sort `{}`", sort.name))
                .suggesting(sort.name, &self.names())
        })
    }

    /// As [`find`](Self::find); an `entry` that is silent means the only sort.
    pub fn find_or_only(
        &self,
        sort: Option<Named<'_>>,
        entry: Field<'_>,
    ) -> Result<SortId, GrammarError> {
        match sort {
            Some(sort) => self.find(sort),
            None if self.list.len() == 1 => Ok(0),
            None => Err(entry
                .key_fault(GrammarErrorKind::MissingKey, format!("`{}` has no `result`", entry.key))
                .with_help(format!("give it one of the sorts: {}", self.names().join(", ")))),
        }
    }

    /// The type of the sort with this name, or else the type with this name.
    pub fn type_named(&self, named: Named<'_>) -> Result<ValueType, GrammarError> {
        match self.find(named) {
            Ok(sort) => self.required_type(sort, named.field),
            Err(_) => named.field.choice(&ValueType::NAMES),
        }
    }

    /// `user` is the key that needs it.
    pub fn required_type(&self, sort: SortId, user: Field<'_>) -> Result<ValueType, GrammarError> {
        self.value_type(sort).ok_or_else(|| {
            let name = &self.list[usize::from(sort)].name;
            let message = format!("`{}` needs a value type for the sort `{name}`", user.key);
            user.key_fault(GrammarErrorKind::MissingKey, message)
                .with_help(format!("add a `[sorts]` table with a line such as {name} = \"i32\""))
        })
    }

    pub fn value_type(&self, sort: SortId) -> Option<ValueType> {
        self.list[usize::from(sort)].value_type
    }
}
