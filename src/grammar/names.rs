//! The names of a program: those that statements bind, and those of inputs.
//!
//! Any word of a template or a leaf that spells a name is a use of it, so `r[i]` uses `r` and `i`.

use std::ops::{BitAnd, BitOr, Range, Sub};

use rustc_hash::FxHashMap;

use super::OpId;
use crate::limits;

/// A name's place in [`Names`]. Those that statements bind come first.
pub(crate) type NameId = usize;

/// Some of the names that statements bind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NameSet(u64);

const _: () = assert!(limits::BOUND_NAMES <= u64::BITS as usize);

impl NameSet {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, name: NameId) -> bool {
        name < limits::BOUND_NAMES && self.0 >> name & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = NameId> {
        let rests = std::iter::successors(Some(self.0), |&rest| Some(rest & rest.checked_sub(1)?));
        rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as NameId)
    }
}

impl FromIterator<NameId> for NameSet {
    fn from_iter<I: IntoIterator<Item = NameId>>(names: I) -> Self {
        Self(names.into_iter().fold(0, |set, name| set | 1 << name))
    }
}

impl BitOr for NameSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for NameSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for NameSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

pub(crate) struct Name {
    pub text: String,
    /// The leaf and the payload of the input that it is, where no statement binds it.
    pub input: Option<(OpId, u64)>,
    /// Or else the name that it then stands for.
    fallback: Option<NameId>,
}

#[derive(Default)]
pub(crate) struct Names {
    list: Vec<Name>,
    ids: FxHashMap<Box<[u8]>, NameId>,
    /// How many of them statements bind.
    bound: usize,
}

impl Names {
    /// All of these come before any input. `None` past [`limits::BOUND_NAMES`].
    pub(super) fn add_bound(&mut self, text: &str) -> Option<NameId> {
        let id = self.add(text);
        self.bound = self.list.len();
        (id < limits::BOUND_NAMES).then_some(id)
    }

    pub(super) fn add_input(&mut self, text: &str, leaf: (OpId, u64)) -> NameId {
        let id = self.add(text);
        self.list[id].input.get_or_insert(leaf);
        id
    }

    pub(super) fn set_fallback(&mut self, name: NameId, fallback: NameId) {
        self.list[name].fallback = Some(fallback);
    }

    /// The name itself, then its fallback, and so on. Fallbacks may form a cycle.
    pub fn with_fallbacks(&self, name: NameId) -> impl Iterator<Item = NameId> {
        std::iter::successors(Some(name), |&it| self.get(it).fallback).take(self.bound.max(1))
    }

    fn add(&mut self, text: &str) -> NameId {
        *self.ids.entry(text.as_bytes().into()).or_insert_with(|| {
            self.list.push(Name { text: text.to_owned(), input: None, fallback: None });
            self.list.len() - 1
        })
    }

    pub fn get(&self, id: NameId) -> &Name {
        &self.list[id]
    }

    pub fn find(&self, word: &[u8]) -> Option<NameId> {
        self.ids.get(word).copied()
    }

    pub fn all(&self) -> &[Name] {
        &self.list
    }

    /// Those that statements bind.
    pub fn bound(&self) -> &[Name] {
        &self.list[..self.bound]
    }

    /// Appends a name as its binding `number` spells it: `i` becomes `i2`, and `x1` becomes `x1_2`.
    pub fn write_numbered(&self, name: NameId, number: u32, out: &mut Vec<u8>) {
        let text = &self.get(name).text;
        out.extend_from_slice(text.as_bytes());
        if text.ends_with(|c: char| c.is_ascii_digit()) {
            out.push(b'_');
        }
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }

    /// The bound name that `word` is, with a [number](Self::write_numbered) or without.
    pub fn find_bound(&self, word: &[u8]) -> Option<NameId> {
        let stem = &word[..=word.iter().rposition(|byte| !byte.is_ascii_digit())?];
        let ends_in_digit = |text: &&[u8]| text.last().is_some_and(u8::is_ascii_digit);
        let shorter = stem.strip_suffix(b"_").filter(ends_in_digit);
        let spellings = [Some(word), Some(stem), shorter.filter(|_| stem.len() < word.len())];
        spellings.into_iter().flatten().filter_map(|it| self.find(it)).find(|&id| id < self.bound)
    }
}

/// The runs of letters, digits and `_` in a text. Any character outside ASCII counts as a letter.
pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let word_from = move |from: usize| {
        let start = from + text[from..].iter().position(is_in_word)?;
        Some(start..start + text[start..].iter().take_while(|it| is_in_word(it)).count())
    };
    std::iter::successors(word_from(0), move |last| word_from(last.end))
}
