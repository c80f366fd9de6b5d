//! Expressions rendered once, from which a program for any of them is cut.

use crate::{Error, Expr, Grammar, Renderer};

/// An expression keeps its `{index}` in every piece, so its line does not depend on the cut.
pub(in crate::diff) struct Batch {
    grammar: Grammar,
    /// The code of all the expressions.
    text: Vec<u8>,
    /// Where each expression's code starts, and then where the last ends.
    starts: Vec<usize>,
    /// Empty unless the right lines are known.
    expected: Vec<String>,
}

impl Batch {
    pub(super) fn new<'a>(
        renderer: &mut Renderer,
        exprs: impl IntoIterator<Item = &'a Expr>,
        first_index: u64,
        knows_lines: bool,
    ) -> Result<Self, Error> {
        let mut batch = Self {
            grammar: renderer.grammar().clone(),
            text: Vec::new(),
            starts: Vec::new(),
            expected: Vec::new(),
        };
        for (index, expr) in (first_index..).zip(exprs) {
            batch.starts.push(batch.text.len());
            renderer.add_to_program(expr, index, &mut batch.text)?;
            if knows_lines {
                batch.expected.push(renderer.expected_line(expr, index).ok_or(Error::NoValue)?);
            }
        }
        batch.starts.push(batch.text.len());
        Ok(batch)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn program(&self, rows: &[usize]) -> Vec<u8> {
        let code = rows.iter().map(|&row| &self.text[self.starts[row]..self.starts[row + 1]]);
        self.grammar.program().around(&code.collect::<Vec<&[u8]>>().concat())
    }

    pub fn expected(&self, rows: &[usize]) -> Option<String> {
        let lines = rows.iter().map(|&row| self.expected.get(row).map(String::as_str));
        lines.collect::<Option<Vec<&str>>>().map(|lines| lines.join("\n"))
    }
}
