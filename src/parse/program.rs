//! What the text of a program has beyond tokens: numbers after bound names, and indentation.
//!
//! Both are rewritten before the chart sees the text. The numbers go, and are checked once there is
//! a tree. Where only indentation ends a block, as in Python, it becomes tokens, in the text and in
//! the templates alike:
//!
//! | | as it is written | as it is parsed |
//! | --- | --- | --- |
//! | a template | `"if {0}:\n    {1}"` | `if {0}: ⇥ {1} ⇤` |
//! | a text | `"if i1:\n  f()\n  g()\nh()"` | `if i: ⇥ f() ⏎ g() ⇤ ⏎ h()` |

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ParseErrorKind;
use super::error::Mistake;
use crate::expr::{Expr, Scopes};
use crate::grammar::{NameId, Names, Operator, words};
use crate::render::{Code, CodeWriter};
use crate::syntax::{Layout, Syntax};

/// The tokens of indentation, and what a message calls them.
pub(super) const MARKS: [(&str, &str); 3] =
    [(NEXT_LINE, "a new line"), (INDENT, "an indented line"), (DEDENT, "the end of a block")];

const NEXT_LINE: &str = "⏎";
const INDENT: &str = "⇥";
const DEDENT: &str = "⇤";

/// Whether a statement ends with an indented block of its own sort. Nothing else then tells the
/// last statement of that block from the one after it.
fn needs_indentation(layout: &Layout) -> bool {
    let ends_in_block = |(op, syntax): (&Operator, &Syntax)| {
        let [.., before, end] = &syntax.template.pieces[..] else { return false };
        let is_indented = before
            .rsplit_once('\n')
            .is_some_and(|(_, margin)| !margin.is_empty() && margin.trim().is_empty());
        let last = syntax.template.order.last().map(|&operand| op.args[operand]);
        op.is_statement() && is_indented && end.trim().is_empty() && last == Some(op.result)
    };
    layout.is_indented && layout.grammar.operators().iter().zip(&layout.syntaxes).any(ends_in_block)
}

/// Puts the tokens of indentation in the templates, if the grammar needs them.
pub(super) fn mark_templates(layout: &mut Layout) {
    if !needs_indentation(layout) {
        return;
    }
    for syntax in &mut layout.syntaxes {
        let (mut blocks, count) = (Blocks::default(), syntax.template.pieces.len());
        for (place, piece) in syntax.template.pieces.iter_mut().enumerate() {
            let mut marked = Rewritten::default();
            marked.append(piece, 0..piece.len(), None, Some(&mut blocks));
            if place + 1 == count {
                blocks.go_to(0, false, |mark| marked.push_mark(mark, 0));
            }
            *piece = marked.text;
        }
    }
}

/// The indentation of each block that is open, but for the outermost.
#[derive(Default)]
struct Blocks {
    outermost: usize,
    widths: Vec<usize>,
}

impl Blocks {
    /// Gives the marks before a line that is indented by `width`, or else before the end.
    fn go_to(&mut self, width: usize, has_line: bool, mut mark: impl FnMut(&str)) {
        while self.widths.pop_if(|open| *open > width).is_some() {
            mark(DEDENT);
        }
        if has_line && width > self.widths.last().copied().unwrap_or(self.outermost) {
            self.widths.push(width);
            mark(INDENT);
        } else if has_line {
            mark(NEXT_LINE);
        }
    }
}

/// A text as the chart takes it.
#[derive(Default)]
pub(super) struct Rewritten {
    pub text: String,
    /// For each byte and for the end, its place in the original.
    origins: Vec<u32>,
}

impl Rewritten {
    /// The bytes of the original that gave those at `span`.
    pub fn original(&self, span: Range<usize>) -> Range<usize> {
        self.origins[span.start] as usize..self.origins[span.end] as usize
    }

    fn append(
        &mut self,
        source: &str,
        mut rest: Range<usize>,
        names: Option<&Names>,
        mut blocks: Option<&mut Blocks>,
    ) {
        while !rest.is_empty() {
            let text = &source[rest.clone()];
            let length = blocks.as_ref().and_then(|_| text.find('\n')).unwrap_or(text.len());
            let mut line = rest.start..rest.start + length;
            for (word, name) in names.into_iter().flat_map(|it| bound_words(&text[..length], it)) {
                let name_end = word.start + names.map_or(0, |it| it.get(name).text.len());
                self.push(source, line.start..rest.start + name_end);
                line.start = rest.start + word.end;
            }
            self.push(source, line.clone());

            let gap = &text[length..text.len() - text[length..].trim_start().len()];
            if let (Some(blocks), Some((_, margin))) = (&mut blocks, gap.rsplit_once('\n')) {
                blocks.go_to(margin.len(), true, |mark| self.push_mark(mark, line.end));
            }
            rest.start = line.end + gap.len();
        }
    }

    fn push(&mut self, source: &str, span: Range<usize>) {
        self.text += &source[span.clone()];
        self.origins.extend(span.start as u32..span.end as u32);
    }

    fn push_mark(&mut self, mark: &str, origin: usize) {
        self.text.extend([" ", mark, " "]);
        self.origins.resize(self.text.len(), origin as u32);
    }
}

/// The words that are bound names, with a number or without.
fn bound_words(text: &str, names: &Names) -> impl Iterator<Item = (Range<usize>, NameId)> {
    words(text.as_bytes())
        .filter_map(|span| Some((span.clone(), names.find_bound(text[span].as_bytes())?)))
}

/// What a parser has for a grammar with statements.
pub(super) struct ProgramText {
    layout: Layout,
    needs_indentation: bool,
}

impl ProgramText {
    pub fn new(layout: Layout) -> Self {
        Self { needs_indentation: needs_indentation(&layout), layout }
    }

    pub fn is_indented(&self) -> bool {
        self.layout.is_indented
    }

    pub fn rewrite(&self, text: &str) -> Rewritten {
        let (start, end) = (text.len() - text.trim_start().len(), text.trim_end().len());
        let outermost = text[..start].rsplit('\n').next().map_or(0, str::len);
        let (mut blocks, mut rewritten) =
            (Blocks { outermost, widths: Vec::new() }, Rewritten::default());
        let marked = self.needs_indentation.then_some(&mut blocks);
        rewritten.append(text, start..end, self.layout.numbered_names(), marked);
        blocks.go_to(0, false, |mark| rewritten.push_mark(mark, end));
        rewritten.origins.push(end as u32);
        rewritten
    }

    /// Whether each statement may stand where it does, and each name is the binding that the tree
    /// gives it. `spans` has the bytes of `text` for each node.
    pub fn check(&self, program: &Expr, spans: &[Range<usize>], text: &str) -> Result<(), Mistake> {
        let mistake = |message, span| Err(Mistake { kind: ParseErrorKind::Scope, message, span });
        if let Some((at, rule)) = Scopes::new(program).first_misplaced(program) {
            let entry = program.operator_at(at).entry();
            return mistake(format!("`{entry}` {rule}"), spans[at].clone());
        }
        let Some(names) = self.layout.numbered_names() else { return Ok(()) };
        let code = Code { expands: false, ..Code::new(&self.layout, program) };
        let printed = CodeWriter::text(&code, |_, _| false);

        // Any numbers will do, if each binding keeps to one.
        let mut spellings: FxHashMap<&str, &str> =
            names.bound().iter().map(|it| (it.text.as_str(), it.text.as_str())).collect();
        for ((ours, _), (theirs, _)) in bound_words(&printed, names).zip(bound_words(text, names)) {
            let given = &text[theirs.clone()];
            let nearest = *spellings.entry(&printed[ours]).or_insert(given);
            if nearest != given {
                let message =
                    format!("only the nearest binding can be named, and that is `{nearest}`");
                return mistake(message, theirs);
            }
        }
        Ok(())
    }
}
