//! The sorts of a grammar: those in `[sorts]`, or else those that its entries name.

use std::collections::BTreeMap;

use super::entry::Signature;
use super::field::Field;
use super::over::Named;
use crate::grammar::{GrammarError, GrammarErrorKind, Sort, SortId, ValueType};
use crate::limits;

/// What the only sort of expressions is called if the file gives it no name.
const UNNAMED: &str = "expr";

pub(super) struct Sorts<'a> {
    pub list: Vec<Sort>,
    /// Where each is first named, if it is.
    pub places: Vec<Option<Field<'a>>>,
}

impl<'a> Sorts<'a> {
    /// `declared` is `[sorts]`, which need not list those of statements.
    pub fn new<'s>(
        declared: Option<Field<'a>>,
        signatures: impl Iterator<Item = &'s Signature<'a>> + Clone,
    ) -> Result<Self, GrammarError>
    where
        'a: 's,
    {
        let mut choices: Vec<(&str, Option<ValueType>)> =
            ValueType::NAMES.iter().map(|&(name, known)| (name, Some(known))).collect();
        choices.extend([("pointer", Some(ValueType::POINTER)), ("none", None)]);
        let mut found: BTreeMap<&str, (Sort, Option<Field<'a>>)> = BTreeMap::new();
        let sort = |name: &str| Sort { name: name.to_owned(), ..Sort::default() };
        for &field in declared.map(Field::table).transpose()?.unwrap_or_default().fields() {
            let value_type = field.choice(&choices)?;
            found.insert(field.key, (Sort { value_type, ..sort(field.key) }, Some(field)));
        }
        for signature in signatures.clone().filter(|_| declared.is_none()) {
            for named in signature.args.iter().chain([&signature.result]).flatten() {
                found.entry(named.name).or_insert_with(|| (sort(named.name), Some(named.field)));
            }
        }
        for named in signatures.filter(|it| it.is_statement).filter_map(|it| it.result) {
            let entry = found.entry(named.name);
            entry.or_insert_with(|| (sort(named.name), Some(named.field))).0.is_statement = true;
        }
        if found.values().all(|(sort, _)| sort.is_statement) {
            found.entry(UNNAMED).or_insert((sort(UNNAMED), None));
        }

        let (list, places): (Vec<Sort>, Vec<Option<Field<'a>>>) = found.into_values().unzip();
        if let Some(excess) = places.iter().flatten().nth(limits::SORTS) {
            let message = format!("{} sorts are over the limit of {}", list.len(), limits::SORTS);
            return Err(excess.fault(GrammarErrorKind::Limit, message));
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

    /// As [`find`](Self::find); an `entry` that is silent means the only sort of expressions.
    pub fn find_or_only(
        &self,
        sort: Option<Named<'_>>,
        entry: Field<'_>,
    ) -> Result<SortId, GrammarError> {
        let mut of_expressions = (0..).zip(&self.list).filter(|(_, sort)| !sort.is_statement);
        match (sort, of_expressions.next()) {
            (Some(sort), _) => self.find(sort),
            (None, Some((only, _))) if of_expressions.next().is_none() => Ok(only),
            (None, _) => Err(entry
                .key_fault(GrammarErrorKind::MissingKey, format!("`{}` has no `result`", entry.key))
                .with_help(format!("give it one of the sorts: {}", self.names().join(", ")))),
        }
    }

    /// The type of the sort with this name, or else the type with this name.
    pub fn type_named(&self, named: Named<'_>) -> Result<ValueType, GrammarError> {
        match self.find(named) {
            Ok(sort) => self.required_type(sort, named.field),
            Err(_) => ValueType::named(named.name)
                .map_or_else(|| named.field.choice(&ValueType::NAMES), Ok),
        }
    }

    /// The same, for a word that may be something else. A pointer is no such type.
    pub fn type_called(&self, name: &str) -> Option<ValueType> {
        let sort = self.list.iter().find(|sort| sort.name == name);
        sort.map_or(ValueType::named(name), |it| it.value_type).filter(|it| !it.is_pointer())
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
