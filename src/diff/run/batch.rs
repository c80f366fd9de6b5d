//! Expressions rendered once, from which a program for any of them is cut.

use crate::{Error, Expr, Renderer};

/// An expression keeps its `{index}` in every piece, so its line does not depend on the cut.
pub(in crate::diff) struct Batch {
    /// The whole program.
    text: Vec<u8>,
    /// Where each expression's code starts, and then where the footer does.
    starts: Vec<usize>,
    /// Empty unless values are known.
    expected: Vec<String>,
}

impl Batch {
    pub(super) fn new<'a>(
        renderer: &mut Renderer,
        exprs: impl IntoIterator<Item = &'a Expr>,
        knows_values: bool,
    ) -> Result<Self, Error> {
        let mut batch = Self { text: Vec::new(), starts: Vec::new(), expected: Vec::new() };
        renderer.begin_program(&mut batch.text);
        for (index, expr) in (0..).zip(exprs) {
            batch.starts.push(batch.text.len());
            renderer.add_to_program(expr, index, &mut batch.text)?;
            if knows_values {
                batch.expected.push(renderer.expected_line(expr, index).ok_or(Error::NoValue)?);
            }
        }
        batch.starts.push(batch.text.len());
        renderer.end_program(&mut batch.text);
        Ok(batch)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn program(&self, rows: &[usize]) -> Vec<u8> {
        let mut program = self.text[..self.starts[0]].to_vec();
        for &row in rows {
            program.extend_from_slice(&self.text[self.starts[row]..self.starts[row + 1]]);
        }
        program.extend_from_slice(&self.text[self.starts[self.len()]..]);
        program
    }

    pub fn expected(&self, rows: &[usize]) -> Option<String> {
        let lines = rows.iter().map(|&row| self.expected.get(row).map(String::as_str));
        lines.collect::<Option<Vec<&str>>>().map(|lines| lines.join("\n"))
    }
}
