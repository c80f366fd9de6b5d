//! How expressions become a program: `[program]`, and the tables that add to it.

use std::collections::BTreeMap;

use super::definitions::Definitions;
use super::template::Part;
use super::{Form, TestTemplate};

/// At the end of an expected line, this stands for the rest of it.
pub(crate) const ANY_TEXT: &str = "{any}";

#[derive(Default)]
pub(crate) struct ProgramTemplate {
    pub extension: String,
    /// What stands before the definitions, and what after.
    pub header: [String; 2],
    pub definitions: Definitions,
    /// Those, with the ones that a test adds or replaces.
    pub test_definitions: Definitions,
    /// The first takes every expression.
    pub forms: Vec<Form>,
    pub footer: String,
    /// The bytes after which the code of an expression is broken at a space.
    pub line_width: Option<usize>,
    /// The code of an expression prints rows in any order, and not one line.
    #[cfg_attr(not(all(unix, feature = "diff")), expect(dead_code))]
    pub prints_rows: bool,
    /// A use of a temporary is these, joined by its number.
    pub temporary: Vec<String>,
    /// How an input's value is written, by the value's own text, by its type, or as `other`.
    pub literals: BTreeMap<String, Vec<Part<LiteralPart>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralPart {
    Type,
    Value,
    Unsigned,
    Hex,
    High,
    Low,
}

impl ProgramTemplate {
    /// Appends the header, with every definition.
    pub fn begin(&self, out: &mut Vec<u8>) {
        self.begin_with(self.definitions.all(), out);
    }

    pub fn end(&self, out: &mut Vec<u8>) {
        append_lines(&self.footer, out);
    }

    /// The program round `code`, with only the definitions that it needs.
    pub fn around(&self, code: &[u8]) -> Vec<u8> {
        let [before, after, footer] = [&self.header[0], &self.header[1], &self.footer];
        let texts = [before.as_bytes(), after.as_bytes(), code, footer.as_bytes()];
        let mut out = Vec::new();
        self.begin_with(self.definitions.needed_by(&texts), &mut out);
        out.extend_from_slice(code);
        self.end(&mut out);
        out
    }

    /// The test whose body has become `code`, with only the definitions that it needs.
    pub fn test(&self, template: &TestTemplate, code: &[u8]) -> Vec<u8> {
        let (texts, mut out) = ([template.header.as_bytes(), code], Vec::new());
        append_lines(&template.header, &mut out);
        self.test_definitions.needed_by(&texts).for_each(|text| append_lines(text, &mut out));
        append_lines(&String::from_utf8_lossy(code), &mut out);
        out
    }

    fn begin_with<'a>(&self, definitions: impl Iterator<Item = &'a str>, out: &mut Vec<u8>) {
        append_lines(&self.header[0], out);
        definitions.for_each(|text| append_lines(text, out));
        append_lines(&self.header[1], out);
    }
}

fn append_lines(text: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(text.as_bytes());
    if !text.is_empty() && !text.ends_with('\n') {
        out.push(b'\n');
    }
}
