//! Expressions rendered once, from which a program for any run of them is cut.

use std::ops::Range;

use crate::{Error, Expr, Renderer};

/// An expression keeps its `{index}` in every piece, so its line does not depend on the cut.
pub(super) struct Batch {
    /// The whole program.
    text: Vec<u8>,
    /// Where each expression's code starts, and then where the footer does.
    starts: Vec<usize>,
    /// Empty unless values are known.
    expected: Vec<String>,
}

impl Batch {
    pub fn new(renderer: &mut Renderer, exprs: &[Expr], knows_values: bool) -> Result<Self, Error> {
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

    pub fn all(&self) -> Range<usize> {
        0..self.starts.len() - 1
    }

    pub fn program(&self, piece: Range<usize>) -> Vec<u8> {
        let (header, footer) = (..self.starts[0], self.starts[self.all().end]..);
        let code = self.starts[piece.start]..self.starts[piece.end];
        [&self.text[header], &self.text[code], &self.text[footer]].concat()
    }

    pub fn expected(&self, piece: Range<usize>) -> Option<String> {
        self.expected.get(piece).map(|lines| lines.join("\n"))
    }
}
