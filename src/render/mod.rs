//! Trees to text.

mod code;
mod display;
mod dot;
mod fill;
mod inputs;
mod lines;
mod long;
mod numbering;
mod plain;
mod program;
mod reorder;
mod stacked;
mod temporaries;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use crate::expr::Expr;
use crate::frozen::NODES_PER_EXTRA_PARENS;
use crate::grammar::{Grammar, Notation, OpId, Operator};
use crate::random::{Purpose, Stream};
use crate::syntax::{Layout, Parens};
pub(crate) use code::{Code, CodeWriter};
use reorder::Reorderer;

/// Writes expressions as text, in linear time and with no allocation once its buffers have grown.
///
/// Building one compiles the grammar's templates. A clone shares those and has buffers of its own.
///
/// ```
/// use exprsmith::{AllTrees, Grammar, Notation, Options, Parens, Renderer};
///
/// let grammar = Grammar::parse("[operators]\n'+' = 2\nx = 0")?;
/// let sum = AllTrees::new(&grammar, &Options::new().size(3))?.next().unwrap();
/// assert_eq!(Renderer::new(&grammar).render(&sum), "x + x");
/// let mut lisp = Renderer::with_style(&grammar, Notation::Lisp, Parens::Minimal);
/// assert_eq!(lisp.render(&sum), "(+ x x)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Renderer {
    notation: Notation,
    parens: Parens,
    seed: u64,
    layout: Arc<Layout>,
    /// If there is none, the plain writer gives the same text.
    stacked: Option<stacked::Writer>,
    reorderer: Reorderer,
    plain: plain::Scratch,
    code: CodeWriter,
}

impl Renderer {
    /// In the grammar's own notation, with minimal parentheses.
    pub fn new(grammar: &Grammar) -> Self {
        Self::with_style(grammar, grammar.notation(), Parens::Minimal)
    }

    /// `parens` matters to infix alone.
    pub fn with_style(grammar: &Grammar, notation: Notation, parens: Parens) -> Self {
        let mut renderer = Self::untuned(grammar, notation, parens);
        if renderer.parens != Parens::Random
            && notation != Notation::Dot
            && !renderer.layout.needs_code_writer
        {
            renderer.stacked = stacked::Writer::new(&renderer.layout);
        }
        renderer
    }

    /// Quicker to build, and slower to run.
    pub(crate) fn untuned(grammar: &Grammar, notation: Notation, parens: Parens) -> Self {
        let layout = Layout::new(grammar, notation, parens);
        Self {
            notation,
            parens: if notation == Notation::Infix { parens } else { Parens::Minimal },
            seed: 0,
            reorderer: Reorderer::new(&layout),
            layout: Arc::new(layout),
            stacked: None,
            plain: plain::Scratch::default(),
            code: CodeWriter::default(),
        }
    }

    /// Sets the seed of random parentheses, which depend on that and the tree alone.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The text of `expr`.
    pub fn render(&mut self, expr: &Expr) -> String {
        let mut text = Vec::new();
        self.render_into(expr, &mut text);
        // The text is whole pieces of strings, so it is UTF-8.
        String::from_utf8(text).unwrap_or_default()
    }

    /// Appends the text of `expr`, as UTF-8.
    ///
    /// An expression of another grammar is written by that grammar's templates, slowly.
    #[inline]
    pub fn render_into(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        if *expr.grammar() != self.layout.grammar {
            return self.render_foreign(expr, out);
        }
        match self.notation {
            Notation::Dot => {
                // Writing to a vector cannot fail.
                let _ = dot::write(expr, out);
            }
            Notation::Degrees => {
                out.push(b'[');
                self.fill_templates(expr, out);
                out.push(b']');
            }
            _ if self.layout.needs_code_writer => self.render_as_code(expr, out),
            _ => self.fill_templates(expr, out),
        }
    }

    /// An operator whose text has a line break, if any has; then a line is not an expression.
    pub fn multiline_operator(&self) -> Option<&Operator> {
        let breaks = |text: &String| self.notation != Notation::Dot && text.contains(['\n', '\r']);
        let mut operators = (0..).zip(self.layout.grammar.operators());
        operators.find(|&(id, _)| self.layout.texts(id).iter().any(breaks)).map(|(_, op)| op)
    }

    /// Whether it writes programs of several lines, as it does in the own notation of a grammar
    /// with statements. None has a blank line, so one can stand between them.
    pub fn is_indented(&self) -> bool {
        self.layout.is_indented
    }

    /// The texts that `op` is written with: its pieces, or its notable literals.
    pub(crate) fn texts(&self, op: OpId) -> Vec<String> {
        self.layout.texts(op)
    }

    #[cfg(all(unix, feature = "diff"))]
    pub(crate) fn notation(&self) -> Notation {
        self.notation
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.layout.grammar
    }

    /// Its own, unless `expr` is of another grammar.
    fn layout_of(&self, expr: &Expr) -> Arc<Layout> {
        match expr.grammar() == self.grammar() {
            true => Arc::clone(&self.layout),
            false => Layout::new(expr.grammar(), self.notation, self.parens).into(),
        }
    }

    /// For the text of `expr`, or of the temporary whose root is at `part`.
    fn extra_parentheses(&self, expr: &Expr, part: Option<usize>) -> impl FnMut() -> bool + use<> {
        let mut stream = self.parentheses_seed().map(|seed| match part {
            Some(at) => parentheses_stream(seed, at as u64),
            None => parentheses_stream(seed, fingerprint(expr)),
        });
        move || stream.as_mut().is_some_and(|it| it.below(NODES_PER_EXTRA_PARENS) == 0)
    }

    #[inline(never)]
    fn render_as_code(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        let extra = self.extra_parentheses(expr, None);
        self.code.prepare(expr);
        self.code.write(&Code::new(&self.layout, expr), |_, _| false, extra, out);
    }

    #[cold]
    fn render_foreign(&self, expr: &Expr, out: &mut Vec<u8>) {
        let own = Self::untuned(expr.grammar(), self.notation, self.parens);
        own.seed(self.seed).render_into(expr, out);
    }

    #[inline]
    fn fill_templates(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        let seed = self.parentheses_seed();
        let (layout, expr) = (&*self.layout, self.reorderer.apply(&self.layout, expr));
        let start = out.len();
        if self.stacked.as_mut().and_then(|it| it.render(layout, expr, out)).is_none() {
            out.truncate(start);
            render_plainly(layout, expr, seed, &mut self.plain, out, |_| true);
        }
    }

    #[inline]
    fn parentheses_seed(&self) -> Option<u64> {
        (self.parens == Parens::Random).then_some(self.seed)
    }
}

/// With a seed, there are random parentheses.
#[inline(never)]
fn render_plainly(
    layout: &Layout,
    expr: &Expr,
    seed: Option<u64>,
    scratch: &mut plain::Scratch,
    out: &mut Vec<u8>,
    drain: impl FnMut(&mut Vec<u8>) -> bool,
) {
    let Some(seed) = seed else {
        return plain::render(layout, expr, || false, scratch, out, drain);
    };
    let mut stream = parentheses_stream(seed, fingerprint(expr));
    plain::render(layout, expr, || stream.below(NODES_PER_EXTRA_PARENS) == 0, scratch, out, drain);
}

fn parentheses_stream(seed: u64, index: u64) -> Stream {
    let mut stream = Stream::new(seed, Purpose::Parentheses, None);
    stream.seek(index);
    stream
}

/// A hash of the tree that is the same on every platform.
fn fingerprint(expr: &Expr) -> u64 {
    expr.labels(0..expr.size()).fold(0, |hash: u64, label| {
        xxhash_rust::xxh3::xxh3_64_with_seed(
            &label.payload.to_le_bytes(),
            hash ^ u64::from(label.op),
        )
    })
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer")
            .field("notation", &self.notation)
            .field("parens", &self.parens)
            .finish_non_exhaustive()
    }
}
