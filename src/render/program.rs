//! Expressions wrapped in their grammar's `[program]`.

use super::Renderer;
use super::fill::Filler;
use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::ANY_TEXT;

impl Renderer {
    /// A whole program that prints a line for each of `exprs`. `{index}` counts from 0. Of the
    /// grammar's `[definitions]`, it has only those that it needs.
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
        let mut code = Vec::new();
        for (index, expr) in (0..).zip(exprs) {
            self.add_to_program(expr, index, &mut code)?;
        }
        Ok(String::from_utf8_lossy(&self.grammar().program().around(&code)).into_owned())
    }

    /// Appends the program's header, with all of the grammar's `[definitions]`.
    pub fn begin_program(&self, out: &mut Vec<u8>) {
        self.grammar().program().begin(out);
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
        Filler::write(self, expr, index, &expr.form_in_use().each, out)
            .inspect_err(|_| out.truncate(start))?;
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
        self.grammar().program().end(out);
    }

    /// A program for a test suite, from the `test` of the expression's form, or else of the
    /// plainest form. It prints `wrong` and fails if the result is wrong.
    ///
    /// There is none if the grammar has no `test`, or if that needs a value that `expr` lacks.
    ///
    /// ```
    /// use exprsmith::{Grammar, Parser, Renderer};
    ///
    /// let grammar = Grammar::bundled("c-opt")?;
    /// let expr = Parser::new(&grammar).parse("a_u32 * 7u")?;
    /// let test = Renderer::new(&grammar).test_program(&expr).unwrap();
    /// assert!(test.contains("expect_u32(f(1u), 7u);"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn test_program(&mut self, expr: &Expr) -> Option<String> {
        self.check_length(expr).ok()?;
        let (mut expr, mut code) = (expr.clone(), Vec::new());
        if expr.form_in_use().test.is_none() {
            expr.setting_mut().form = 0;
        }
        let (template, program) = (expr.form_in_use().test.as_ref()?, expr.grammar().program());
        Filler::write(self, &expr, 0, &template.body, &mut code).ok()?;
        program.line_width.inspect(|&width| wrap(&mut code, width));
        Some(String::from_utf8_lossy(&program.test(template, &code)).into_owned())
    }

    /// The line that a correct implementation prints for `expr`, if its value is known or the
    /// program [checks itself](crate::Grammar::program_checks_itself). If it ends with `{any}`,
    /// that stands for any text.
    pub fn expected_line(&mut self, expr: &Expr, index: u64) -> Option<String> {
        let checks_itself = expr.grammar().program_checks_itself();
        match expr.form_in_use().expect.shows_values() {
            true if checks_itself && expr.values().is_none() => return Some(ANY_TEXT.to_owned()),
            // Filling in fails without a value only if the line has one in it.
            false if !checks_itself => _ = expr.values()?,
            _ => {}
        }
        let mut line = Vec::new();
        Filler::write(self, expr, index, &expr.form_in_use().expect, &mut line).ok()?;
        Some(String::from_utf8_lossy(&line).trim_end_matches('\n').to_owned())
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
