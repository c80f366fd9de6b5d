//! Parts of a program's header that are left out unless the program names them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Definitions {
    /// In the order of their names.
    texts: Vec<String>,
    places: FxHashMap<Box<[u8]>, usize>,
}

impl Definitions {
    /// Each name must be one word.
    pub(super) fn new(by_name: BTreeMap<String, String>) -> Self {
        let places = by_name.keys().map(|name| name.as_bytes().into()).zip(0..).collect();
        Self { places, texts: by_name.into_values().collect() }
    }

    pub(super) fn is_word_byte(byte: u8) -> bool {
        byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    /// Those whose name is a word of one of `texts`.
    pub fn named_in(&self, texts: &[&[u8]]) -> impl Iterator<Item = &str> {
        let mut is_named = vec![false; self.texts.len()];
        if !self.texts.is_empty() {
            let words = texts.iter().flat_map(|text| text.split(|&byte| !Self::is_word_byte(byte)));
            let places = words.filter(|word| !word.is_empty()).filter_map(|it| self.places.get(it));
            places.for_each(|&place| is_named[place] = true);
        }
        self.all().zip(is_named).filter_map(|(text, is_named)| is_named.then_some(text))
    }
}
