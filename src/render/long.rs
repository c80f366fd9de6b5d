//! Text that is far larger than its tree, as from a leaf of 100,000 characters.

use std::io;

use super::{Renderer, render_plainly};
use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::{Literal, Notation};
use crate::limits::{HELD_BYTES, HELD_BYTES_A_NODE, INDENT_BYTES};

/// Streamed text is written once this much has gathered.
const STREAM_BYTES: usize = 64 << 10;

impl Renderer {
    /// About the most bytes in the text of an expression of `size` nodes.
    pub fn longest_text(&self, size: usize) -> usize {
        size.saturating_mul(self.layout.widest_node)
    }

    /// Fails if the text of `expr` is past [`HELD_BYTES`]. [`write`](Self::write) has no such
    /// limit.
    #[inline]
    pub fn check_length(&self, expr: &Expr) -> Result<(), Error> {
        let indentation = expr
            .size()
            .saturating_mul(self.layout.most_line_breaks * self.layout.most_copies * INDENT_BYTES);
        if self.longest_text(expr.size()).saturating_add(indentation) <= HELD_BYTES
            || *expr.grammar() != self.layout.grammar
        {
            return Ok(());
        }
        match self.length(expr) {
            bytes
                if bytes
                    <= HELD_BYTES.max(expr.size().saturating_mul(HELD_BYTES_A_NODE)) as u64 =>
            {
                Ok(())
            }
            bytes => Err(Error::TextOverLimit(bytes)),
        }
    }

    /// Without parentheses and spaces, and with each integer and each margin at its widest.
    #[cold]
    fn length(&self, expr: &Expr) -> u64 {
        let layout = &*self.layout;
        let margins =
            |op| layout.syntax(op).line_breaks().min(layout.most_line_breaks) * INDENT_BYTES;
        let width = |op| {
            layout
                .literal(op)
                .map_or_else(|| layout.syntax(op).width() + margins(op), Literal::widest)
        };
        let widths: Vec<usize> = (0..).take(layout.syntaxes.len()).map(width).collect();
        let bytes = expr.labels(0..expr.size()).map(|label| match layout.literal(label.op) {
            Some(Literal::Values(values)) => values[label.payload as usize].len() as u64,
            _ => widths[usize::from(label.op)] as u64,
        });
        bytes.sum::<u64>() * layout.most_copies as u64
    }

    /// Writes the text of `expr`. DOT, and text past [`HELD_BYTES`], is not held in memory.
    /// Such text is refused if it has statements, or if a template names an operand twice.
    pub fn write(&mut self, expr: &Expr, out: &mut impl io::Write) -> io::Result<()> {
        if self.notation == Notation::Dot {
            return super::dot::write(expr, out);
        }
        match self.check_length(expr) {
            Ok(()) => return out.write_all(self.render(expr).as_bytes()),
            Err(too_long) if self.layout.needs_code_writer => {
                return Err(io::Error::other(too_long));
            }
            Err(_) => {}
        }
        let (mut text, mut outcome, seed) = (Vec::new(), Ok(()), self.parentheses_seed());
        let drain = |text: &mut Vec<u8>| {
            if text.len() > STREAM_BYTES {
                // The last character stays, as the next token may need a space after it.
                let written = text.len() - size_of::<char>();
                if outcome.is_ok() {
                    outcome = out.write_all(&text[..written]);
                }
                text.drain(..written);
            }
            outcome.is_ok()
        };
        let expr = self.reorderer.apply(&self.layout, expr);
        render_plainly(&self.layout, expr, seed, &mut self.plain, &mut text, drain);
        outcome.and_then(|()| out.write_all(&text))
    }
}
