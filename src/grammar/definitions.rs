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

    /// The name of the one in this place of [`all`](Self::all).
    #[cfg(all(unix, feature = "diff"))]
    pub fn name(&self, place: usize) -> String {
        let name = self.places.iter().find(|(_, own)| **own == place).map(|(name, _)| &**name);
        String::from_utf8_lossy(name.unwrap_or_default()).into_owned()
    }

    pub fn needed_by(&self, texts: &[&[u8]]) -> impl Iterator<Item = &str> {
        self.all().zip(self.needs(texts)).filter_map(|(text, is_needed)| is_needed.then_some(text))
    }

    /// For each, whether its name is a word of one of `texts`, or of another that is needed.
    pub fn needs(&self, texts: &[&[u8]]) -> Vec<bool> {
        let mut is_needed = vec![false; self.texts.len()];
        let mut unread = if self.texts.is_empty() { Vec::new() } else { texts.to_vec() };
        while let Some(text) = unread.pop() {
            let words =
                text.split(|&byte| !Self::is_word_byte(byte)).filter(|word| !word.is_empty());
            for &place in words.filter_map(|word| self.places.get(word)) {
                if !std::mem::replace(&mut is_needed[place], true) {
                    unread.push(self.texts[place].as_bytes());
                }
            }
        }
        is_needed
    }
}
