//! Expressions wrapped in their grammar's `[program]`.

use super::Renderer;
use crate::error::Error;
use crate::eval::Value;
use crate::expr::Expr;
use crate::grammar::{Part, Placeholder};

impl Renderer {
    /// A whole program that prints a line for each of `exprs`. `{index}` counts from 0.
    ///
    /// It fails if the grammar's program needs a value that an expression lacks, or a text is
    /// [too long](Self::check_length).
    ///
    /// ```
    /// use exprsmith::{AllTrees, Expr, Grammar, Options, Renderer};
    ///
    /// let grammar = Grammar::parse("operators = { x = 0, y = 0 }\nprogram.each = 'p({expr})'")?;
    /// let exprs: Vec<Expr> = AllTrees::new(&grammar, &Options::new())?.collect();
    /// assert_eq!(Renderer::new(&grammar).program(&exprs)?, "p(x)\np(y)\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn program<'a>(
        &mut self,
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<String, Error> {
        let mut out = Vec::new();
        self.begin_program(&mut out);
        for (index, expr) in (0..).zip(exprs) {
            self.add_to_program(expr, index, &mut out)?;
        }
        self.end_program(&mut out);
        Ok(String::from_utf8_lossy(&out).into_owned())
    }

    /// Appends the program's header.
    pub fn begin_program(&self, out: &mut Vec<u8>) {
        append_lines(self.layout.grammar.program().header.as_bytes(), out);
    }

    /// Appends the code for one expression. No two of a program may have the same `index`.
    pub fn add_to_program(
        &mut self,
        expr: &Expr,
        index: u64,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        self.check_length(expr)?;
        let (start, program) = (out.len(), expr.grammar().program());
        let value = program.needs_values().then(|| expr.value()).flatten();
        self.fill(&program.each, expr, index, value, out).inspect_err(|_| out.truncate(start))?;
        if let Some(width) = program.line_width {
            wrap(&mut out[start..], width);
        }
        if !out[start..].ends_with(b"\n") {
            out.push(b'\n');
        }
        Ok(())
    }

    /// Appends the program's footer.
    pub fn end_program(&self, out: &mut Vec<u8>) {
        append_lines(self.layout.grammar.program().footer.as_bytes(), out);
    }

    /// The line that a correct implementation prints for `expr`, if its value is known.
    pub fn expected_line(&mut self, expr: &Expr, index: u64) -> Option<String> {
        let value = Some(expr.value()?);
        let mut line = Vec::new();
        self.fill(&expr.grammar().program().expect, expr, index, value, &mut line).ok()?;
        Some(String::from_utf8_lossy(&line).trim_end_matches('\n').to_owned())
    }

    fn fill(
        &mut self,
        parts: &[Part<Placeholder>],
        expr: &Expr,
        index: u64,
        value: Option<Value>,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let value = || value.ok_or(Error::NoValue);
        for part in parts {
            let text: &str = match part {
                Part::Text(text) => text,
                Part::Hole(Placeholder::Expr) => {
                    self.render_into(expr, out);
                    continue;
                }
                Part::Hole(Placeholder::Quoted) => {
                    &serde_json::Value::from(self.render(expr)).to_string()
                }
                Part::Hole(Placeholder::Index) => &index.to_string(),
                Part::Hole(Placeholder::Sort) => expr.sort(),
                Part::Hole(Placeholder::Value) => &value()?.to_string(),
                Part::Hole(Placeholder::Unsigned) => &value()?.bits().0.to_string(),
                Part::Hole(Placeholder::Hex) => {
                    let (bits, width) = value()?.bits();
                    &format!("{bits:0digits$x}", digits = width.div_ceil(4) as usize)
                }
            };
            out.extend_from_slice(text.as_bytes());
        }
        Ok(())
    }
}

fn append_lines(text: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(text);
    if text.last().is_some_and(|&last| last != b'\n') {
        out.push(b'\n');
    }
}

/// Turns spaces into line breaks, so that only a word longer than `width` makes a longer line.
fn wrap(text: &mut [u8], width: usize) {
    let (mut line_start, mut last_space) = (0, None);
    for at in 0..text.len() {
        match text[at] {
            b'\n' => (line_start, last_space) = (at + 1, None),
            b' ' => last_space = Some(at),
            _ => {}
        }
        if let Some(space) = last_space.take_if(|_| at >= line_start + width) {
            text[space] = b'\n';
            line_start = space + 1;
        }
    }
}
