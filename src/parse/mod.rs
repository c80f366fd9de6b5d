//! Text to trees, by the templates and precedences that print them.
//!
//! Each template is a rule: `{0} * {1}` is an operand, the token `*` and an operand. The parser is
//! Earley's: it follows every rule that fits the tokens so far, so it never backtracks. For
//! `a + b * c`:
//!
//! | next token | what is complete | what goes on |
//! | --- | --- | --- |
//! | `+` | `a` | `a +` |
//! | `*` | `b`, but not `a + b`, as no `*` may follow a sum | `a +`, and `b *` |
//! | the end | `c`, then `b * c`, then `a + b * c` | |
//!
//! Dropping `a + b` at once is what keeps it linear; see [`tables::filters`]. Rules that have
//! matched the same tokens move as one [state](tables::states), which also tracks the sorts that
//! each operand can have. The [`chart`] keeps the cheapest reading of each
//! stretch of text, and [`tree`] then gives each node its row of `over`, from the root down.

mod chart;
mod error;
mod explain;
mod fragments;
mod lines;
mod patterns;
mod program;
mod tables;
mod tree;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use error::{ParseError, ParseErrorKind};
pub(crate) use fragments::Fragment;
pub use lines::Lines;
pub(crate) use patterns::PatternNode;

use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::{Grammar, Notation};
use crate::limits;
use crate::syntax::{Layout, Parens};
use chart::{Chart, Item, Node, Stop};
use error::Mistake;
use program::ProgramText;
use tables::{Automaton, Sorts, Style};

/// Reads expressions as a [`Renderer`](crate::Renderer) writes them, and as people type them: with
/// any spacing, and with needless parentheses.
///
/// Nothing recurses, and the time is linear in the text, or else the text is refused; see
/// [`limits::PARSE_STEPS`]. Where several trees fit, these decide, in order:
///
/// 1. The root has one of the grammar's `start` sorts.
/// 2. The text is most nearly what the tree prints, in its parentheses and in having no space
///    inside a literal.
/// 3. It has the fewest nodes, so `-1` is a literal if it can be.
/// 4. Its last operand is the longest, so an `else` goes with the nearest `if`.
/// 5. Its entries are turned on, and come first by name.
///
/// ```
/// use exprsmith::{Grammar, Parser};
///
/// let mut parser = Parser::new(&Grammar::bundled("c")?);
/// let expr = parser.parse("((1<<4))  - 17u")?;
/// assert_eq!(expr.to_string(), "(1 << 4) - 17u");
/// assert_eq!((expr.sort(), expr.value().unwrap().to_i128()), ("u32", 4294967295));
///
/// let error = parser.parse("1 + * 2").unwrap_err();
/// assert_eq!(error.position(), (1, 7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    style: Style,
    automaton: Automaton,
    /// One that takes operands of any sort, made when a mistake is first explained.
    lenient: Option<Automaton>,
    chart: Chart,
    program: Option<Arc<ProgramText>>,
}

impl Parser {
    /// For the grammar's own notation, or for infix if that is one that cannot be read.
    pub fn new(grammar: &Grammar) -> Self {
        Self::of(Style::own(grammar))
    }

    /// Any parentheses are read, whatever `parens` is. It only decides between trees, where a
    /// grammar has parentheses of its own, as regular expressions do.
    ///
    /// It fails for [`Notation::Degrees`] and [`Notation::Dot`].
    pub fn with_style(
        grammar: &Grammar,
        notation: Notation,
        parens: Parens,
    ) -> Result<Self, Error> {
        match notation.is_readable() {
            true => Ok(Self::of(Style { notation, parens, ..Style::own(grammar) })),
            false => Err(Error::UnreadableNotation),
        }
    }

    fn of(style: Style) -> Self {
        let automaton = Automaton::new(&style, Sorts::Checked);
        let layout = || Layout::new(&style.grammar, style.notation, Parens::Minimal);
        let program = style.grammar.has_statements().then(|| ProgramText::new(layout()).into());
        Self { style, automaton, lenient: None, chart: Chart::default(), program }
    }

    pub(crate) fn notation(&self) -> Notation {
        self.style.notation
    }

    /// Reads one expression or program, of any sort. A line break counts as a space, unless the
    /// grammar has blocks that only indentation ends.
    pub fn parse(&mut self, text: &str) -> Result<Expr, ParseError> {
        if text.len() > limits::PARSED_BYTES {
            return Err(ParseError::too_long());
        }
        let parsed = match self.program.clone() {
            None => self.read(text, |_| ()),
            Some(program) => self.read_program(text, &program),
        };
        parsed.map_err(|mistake| mistake.located_in(text))
    }

    fn read_program(&mut self, text: &str, program: &ProgramText) -> Result<Expr, Mistake> {
        let (rewritten, mut spans) = (program.rewrite(text), Vec::new());
        let expr = self
            .read(&rewritten.text, |span| spans.push(rewritten.original(span)))
            .map_err(|it| Mistake { span: rewritten.original(it.span.clone()), ..it })?;
        program.check(&expr, &spans, text).map(|()| expr)
    }

    /// `visit` is given the bytes of each node, in prefix order.
    fn read(&mut self, text: &str, mut visit: impl FnMut(Range<usize>)) -> Result<Expr, Mistake> {
        let whole = self.recognise(text)?;
        let root = tree::root(&self.chart, &self.automaton, whole, None);
        let visit = |node: &Node| visit(self.chart.span(node.tokens()));
        tree::build(&self.chart, &self.automaton, root, text, visit)
    }

    /// Fills the chart, and returns the item that has matched all the text.
    fn recognise(&mut self, text: &str) -> Result<Item, Mistake> {
        self.chart.fill(&mut self.automaton, text).map_err(|stop| match stop {
            Stop::OverLimit(span) => explain::over_limit(span),
            Stop::Stuck(_) => {
                let lenient = || Automaton::new(&self.style, Sorts::Ignored);
                explain::mistake(&mut self.chart, self.lenient.get_or_insert_with(lenient), text)
            }
        })
    }

    /// Reads an expression from each line that is not blank. Programs that are
    /// [indented](crate::Renderer::is_indented) go on up to a blank line.
    ///
    /// The bytes are UTF-8, or UTF-16 with a byte-order mark, with any line endings.
    ///
    /// ```
    /// # use exprsmith::{Grammar, Parser};
    /// let mut parser = Parser::new(&Grammar::bundled("arithmetic")?);
    /// let mut lines = parser.lines(&b"x+1\r\n\r\nx+\r\n"[..]);
    /// assert_eq!(lines.next().unwrap()?.to_string(), "x + 1");
    /// assert_eq!(lines.next().unwrap().unwrap_err().position(), (3, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lines<R: std::io::BufRead>(&mut self, reader: R) -> Lines<'_, R> {
        Lines::new(self, reader)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("notation", &self.style.notation).finish_non_exhaustive()
    }
}
