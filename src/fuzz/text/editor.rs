//! The changes to a text. A change is `None` if it finds no place in it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::reading::Readings;
use super::tokens::{NearMiss, Tokens, spliced};
use crate::expr::Expr;
use crate::fuzz::compared::Compared;
use crate::fuzz::tree::{Fresh, focus};
use crate::fuzz::{Decoder, dictionary};
use crate::grammar::{Notation, SortId};
use crate::mutation::{Editor, Mutation, Stock};
use crate::parse::Fragment;
use crate::random::Stream;
use crate::render::Renderer;
use crate::syntax::Parens;

/// The most nodes beyond the smallest tree of an expression that is brought in as text.
const EXTRA_NODES: usize = 3;

/// A text of more bytes than this that is no expression is cut down to an operand now and then.
const SHORT_TEXT: usize = 24;
const OPERAND_EVERY: u64 = 3;

#[derive(Clone)]
pub(super) struct TextEditor {
    pub decoder: Decoder,
    fresh: Fresh,
    readings: Readings,
    renderer: Renderer,
    /// The grammar's tokens, and the pieces of its templates.
    words: Vec<Vec<u8>>,
}

/// How much of its parent a mutant is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Whole,
    /// As [`focus`] decides, for one fragment.
    Part,
}

impl TextEditor {
    pub fn new(decoder: &Decoder) -> Self {
        let (grammar, readings) = (decoder.grammar(), Readings::new(decoder.grammar()));
        let notation = readings.parser.notation();
        let pieces = dictionary::words(grammar, notation, |op| decoder.reader().space.weight(op));
        let mut words = BTreeSet::new();
        for piece in pieces {
            words.extend(readings.parser.tokens(&piece).into_iter().map(|it| piece[it].to_vec()));
            words.insert(piece);
        }
        Self {
            decoder: decoder.clone(),
            fresh: Fresh::new(decoder),
            readings,
            renderer: Renderer::with_style(grammar, notation, Parens::Minimal),
            words: words.into_iter().collect(),
        }
    }

    /// Changes one fragment as a tree. A blank text gets the smallest expression to change.
    pub fn mutate_tree(
        &mut self,
        text: &[u8],
        scope: Scope,
        mutation: Mutation,
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        self.edit_tree(text, scope, stream, |editor| editor.apply(mutation))
    }

    /// Puts in `operand` as a literal. Half the time the fragment stands alone, as the text round
    /// it may keep it from being evaluated.
    pub fn learn(
        &mut self,
        text: &[u8],
        scope: Scope,
        operand: Compared,
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        let fragments = self.readings.of(text);
        let alone = by_size(&fragments, stream).filter(|_| stream.below(2) == 0);
        let text = alone.map_or(text, |fragment| &text[fragment.span.clone()]);
        self.edit_tree(text, scope, stream, |editor| editor.learn(|range| operand.within(range)))
    }

    /// Replaces a subtree of one fragment with a subtree of `donor`.
    pub fn splice_tree(
        &mut self,
        text: &[u8],
        donor: &[u8],
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        let donors = self.readings.of(donor);
        let donor = &by_size(&donors, stream)?.expr;
        let part = focus(donor, self.decoder.reader().space.roots(), stream);
        self.edit_tree(text, Scope::Part, stream, |it| it.splice(part.as_ref().unwrap_or(donor)))
    }

    fn edit_tree(
        &mut self,
        text: &[u8],
        scope: Scope,
        stream: &mut Stream,
        edit: impl FnOnce(&mut Editor<'_>) -> Option<Expr>,
    ) -> Option<Vec<u8>> {
        let fragments = self.readings.of(text);
        let smallest = || Fragment { span: 0..0, expr: self.decoder.decode(&[]) };
        let blank = text.trim_ascii().is_empty().then(smallest);
        let Fragment { span, expr } = blank.as_ref().or_else(|| by_size(&fragments, stream))?;
        let sorts = sorts_for(expr, &fragments, &self.decoder);
        let part = (scope == Scope::Part).then(|| focus(expr, sorts, stream)).flatten();
        let editor = Editor::new(
            &self.decoder.reader().space,
            part.as_ref().unwrap_or(expr),
            &mut self.fresh,
            stream,
        );
        let changed = self.decoder.admit(edit(&mut editor.with_roots(sorts))?)?;
        (changed != *expr).then(|| self.with_tree(text, span.clone(), &changed))
    }

    /// `text`, as a rule cut down: one fragment to a small part, or all of it to one operand.
    pub fn focused<'a>(&mut self, text: &'a [u8], stream: &mut Stream) -> Cow<'a, [u8]> {
        let fragments = self.readings.of(text);
        if fragments.len() != 1 && text.len() > SHORT_TEXT && stream.below(OPERAND_EVERY) == 0 {
            let tokens = self.tokens(text);
            let operands = (0..3).filter_map(|_| tokens.operand(stream));
            if let Some(longest) = operands.max_by_key(Range::len) {
                return text[longest].into();
            }
        }
        let part = by_size(&fragments, stream).and_then(|Fragment { span, expr }| {
            Some((span.clone(), focus(expr, sorts_for(expr, &fragments, &self.decoder), stream)?))
        });
        part.map_or(text.into(), |(span, part)| self.with_tree(text, span, &part).into())
    }

    pub fn near_miss(
        &self,
        text: &[u8],
        miss: NearMiss,
        stretched_size: usize,
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        self.tokens(text).apply(
            miss,
            &self.words,
            stretched_size.saturating_sub(text.len()),
            stream,
        )
    }

    /// `f(a)` to `f((1 < 2))`. The sort is any, as only a wrong one reaches a type error.
    pub fn regrow_operand(&mut self, text: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
        let tokens = self.tokens(text);
        Some(tokens.with(tokens.operand(stream)?, &self.any_operand(stream)?))
    }

    pub fn add_argument(&mut self, text: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
        self.tokens(text).add_argument(&self.any_operand(stream)?, stream)
    }

    /// `f(a)` to `2 * (f(a))`, which takes what the grammar cannot read into new contexts.
    pub fn wrap_operand(&mut self, text: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
        let (tokens, frame) = (self.tokens(text), self.any_expression(EXTRA_NODES, stream)?);
        let span = if stream.below(2) == 0 { 0..text.len() } else { tokens.operand(stream)? };
        let frame = self.render(&frame);
        let frame = self.tokens(&frame);
        let wrapped = frame.with(frame.operand(stream)?, &self.enclosed(&text[span.clone()]));
        Some(tokens.with(span, &wrapped))
    }

    pub fn tokens<'a>(&self, text: &'a [u8]) -> Tokens<'a> {
        let separates = self.decoder.grammar().separates_tokens();
        Tokens { text, spans: self.readings.parser.tokens(text), separates }
    }

    fn any_operand(&mut self, stream: &mut Stream) -> Option<Vec<u8>> {
        let extra = if stream.below(3) == 0 { EXTRA_NODES } else { 0 };
        let expr = self.any_expression(extra, stream)?;
        let text = self.render(&expr);
        Some(if expr.size() > 1 { self.enclosed(&text) } else { text })
    }

    fn any_expression(&mut self, extra: usize, stream: &mut Stream) -> Option<Expr> {
        let sort = stream.index(self.decoder.grammar().sorts().len()) as SortId;
        self.fresh.tree(sort, extra, stream)
    }

    fn enclosed(&self, piece: &[u8]) -> Vec<u8> {
        match self.readings.parser.notation() {
            Notation::Infix => [b"(", piece, b")"].concat(),
            _ => piece.to_vec(),
        }
    }

    fn with_tree(&mut self, text: &[u8], span: Range<usize>, expr: &Expr) -> Vec<u8> {
        spliced(text, span, &self.render(expr), self.decoder.grammar().separates_tokens())
    }

    fn render(&mut self, expr: &Expr) -> Vec<u8> {
        let mut text = Vec::new();
        self.renderer.render_into(expr, &mut text);
        text
    }
}

fn by_size<'a>(fragments: &'a [Fragment], stream: &mut Stream) -> Option<&'a Fragment> {
    fragments.get(stream.weighted(fragments.iter().map(|it| it.expr.size() as f64))?)
}

/// The sorts that may take the place of `expr`. One fragment among several keeps its own.
fn sorts_for<'a>(expr: &'a Expr, fragments: &[Fragment], decoder: &'a Decoder) -> &'a [SortId] {
    let (roots, own) = (decoder.reader().space.roots(), &expr.operator_at(0).result);
    if fragments.len() <= 1 && roots.contains(own) { roots } else { std::slice::from_ref(own) }
}
