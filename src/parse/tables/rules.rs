//! The templates of a [`Layout`] as rules: sequences of tokens and operands.

use std::collections::BTreeSet;
use std::ops::Range;

use super::interner::Interner;
use super::lexer::{Lexer, Mode, Terminal, sets_apart};
use super::number::{HOLES, Number, Spelling};
use super::{Sorts, Style};
use crate::grammar::{Grammar, Literal, Notation, OpId, SortId};
use crate::parse::program::mark_templates;
use crate::syntax::{Binding, Layout, Parens, Place};

const HOLE: &str = "_";

pub(in crate::parse) struct Rule {
    pub elements: Vec<Element>,
    pub meaning: Meaning,
    pub binding: Binding,
    pub result: SortId,
}

impl Rule {
    pub fn op(&self) -> Option<OpId> {
        match self.meaning {
            Meaning::Operator { op, .. } | Meaning::Integer { op, .. } => Some(op),
            Meaning::Parentheses | Meaning::Hole | Meaning::Whole => None,
        }
    }

    /// Their sorts, as they stand in the text.
    #[inline]
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = SortId> {
        self.elements.iter().filter_map(|element| match element {
            Element::Operand { sort, .. } => Some(*sort),
            Element::Token(..) => None,
        })
    }

    pub fn is_parentheses(&self) -> bool {
        matches!(self.meaning, Meaning::Parentheses)
    }

    pub fn starts_with_operand(&self) -> bool {
        matches!(self.elements.first(), Some(Element::Operand { .. }))
    }
}

#[derive(Clone, Copy)]
pub(in crate::parse) enum Element {
    Token(Terminal, Spacing),
    Operand {
        sort: SortId,
        /// What may stand here without parentheses.
        place: Place,
        /// What does, when a tree is printed in the style that is expected.
        printed: Place,
    },
}

/// How a token is printed after the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::parse) enum Spacing {
    /// With no space, in one piece of text. So `1/2` may be a literal where `1 / 2` is a quotient.
    Joined,
    Free,
}

pub(in crate::parse) enum Meaning {
    /// For one of `values`, the payload says which.
    Operator {
        op: OpId,
        payload: u64,
    },
    /// Each run of elements in `numbers` spells its magnitude.
    Integer {
        op: OpId,
        is_negative: bool,
        numbers: Vec<(Range<usize>, Number)>,
    },
    Parentheses,
    /// In a pattern, any subtree.
    Hole,
    /// An expression, and then the end of the text.
    Whole,
}

pub(in crate::parse) struct Rules {
    pub grammar: Grammar,
    pub list: Vec<Rule>,
    pub lexer: Lexer,
    /// Their terminals come after those of the words and of the end.
    pub numbers: Vec<Number>,
    /// For each word, what else it can be: one of `numbers`, or a name that falls back on it.
    pub other_readings: Vec<Vec<Terminal>>,
    /// For each operator, the operand that stands in each place of its template.
    pub orders: Vec<Vec<usize>>,
    /// Whether some leaf has no text.
    pub has_empty_rule: bool,
}

impl Rules {
    pub(super) fn new(style: &Style, sorts: Sorts) -> Self {
        let Style { grammar, notation, parens, has_holes } = style;
        let mut layout = Layout::new(grammar, *notation, Parens::Minimal);
        mark_templates(&mut layout);
        let spelling = |op: OpId| match layout.literal(op) {
            Some(Literal::Range(range)) => Vec::from_iter(Spelling::of(range)),
            _ => Vec::new(),
        };
        let spellings: Vec<Vec<Spelling>> =
            (0..).take(layout.syntaxes.len()).map(spelling).collect();
        let texts = (0..).zip(&spellings).flat_map(|(op, spellings)| {
            let texts = match layout.literal(op) {
                Some(Literal::Values(values)) => &values[..],
                Some(Literal::Range(_)) => &[],
                None => &layout.syntax(op).template.pieces,
            };
            let is_leaf = layout.syntax(op).places.is_empty();
            texts
                .iter()
                .chain(spellings.iter().map(|it| &it.text))
                .map(move |text| (text.as_str(), is_leaf))
        });
        let has_parentheses = *notation == Notation::Infix;
        let mut lexer = Lexer::new(mode(&layout, *notation));
        let frames = [has_parentheses.then_some(("()", false)), has_holes.then_some((HOLE, true))];
        lexer.learn(texts.chain(frames.into_iter().flatten()));

        let orders = layout.syntaxes.iter().map(|syntax| syntax.template.order.clone()).collect();
        let mut builder = Builder {
            rules: Self {
                grammar: grammar.clone(),
                list: Vec::new(),
                lexer,
                numbers: Vec::new(),
                other_readings: Vec::new(),
                orders,
                has_empty_rule: false,
            },
            layout: &layout,
            printed: &Layout::new(grammar, *notation, *parens),
            sorts,
            numbers: Interner::default(),
        };
        for (op, own) in (0..).zip(&spellings) {
            builder.add_operator(op);
            for spelling in own {
                let has_fixed_width =
                    spellings.iter().flatten().any(|it| it.differs_in_width_from(spelling));
                builder.add_integer(op, spelling, has_fixed_width);
            }
        }
        let distinct: BTreeSet<SortId> =
            (0..).take(grammar.sorts().len()).map(|it| builder.sort(it)).collect();
        for sort in distinct {
            builder.add_frames(sort, has_parentheses && !grammar.sort(sort).is_statement);
            if *has_holes {
                let (elements, binding) = (builder.tokens(HOLE), Binding::Atom);
                builder.rules.list.push(Rule {
                    elements,
                    meaning: Meaning::Hole,
                    binding,
                    result: sort,
                });
            }
        }
        let rules = Self { numbers: builder.numbers.values().to_vec(), ..builder.rules };
        let readings = |word: &str| {
            rules.numbers_of(word).chain(rules.names_written_as(word, &layout)).collect()
        };
        Self {
            other_readings: rules.lexer.words().iter().map(|it| readings(it)).collect(),
            ..rules
        }
    }

    /// The terminals of the other names that can fall back on `word`.
    fn names_written_as(&self, word: &str, layout: &Layout) -> Vec<Terminal> {
        let Some(names) = layout.numbered_names() else { return Vec::new() };
        let Some(written) = names.find(word.as_bytes()) else { return Vec::new() };
        let others = (0..names.bound().len())
            .filter(|&name| name != written && names.with_fallbacks(name).any(|it| it == written));
        others.filter_map(|name| self.lexer.word(&names.get(name).text)).collect()
    }

    /// The terminals of the numbers that read `token`.
    pub fn numbers_of(&self, token: &str) -> impl Iterator<Item = Terminal> {
        (self.end() + 1..)
            .zip(&self.numbers)
            .filter(|(_, it)| it.read(token).is_some())
            .map(|it| it.0)
    }

    pub fn end(&self) -> Terminal {
        self.lexer.words().len() as Terminal
    }

    pub fn terminals(&self) -> usize {
        self.end() as usize + 1 + self.numbers.len()
    }
}

fn mode(layout: &Layout, notation: Notation) -> Mode {
    let mut templates =
        layout.syntaxes.iter().map(|syntax| &syntax.template.pieces).filter(|it| it.len() > 1);
    let is_set_apart = |pieces: &Vec<String>| {
        (1..pieces.len())
            .all(|at| sets_apart(&pieces[at - 1], &pieces[at], at == 1, at + 1 == pieces.len()))
    };
    match notation {
        Notation::Infix if layout.separates_tokens => Mode::Operators,
        // Operators that are written with spaces show that those mean nothing.
        Notation::Infix => {
            Mode::Characters { skips_spaces: templates.flatten().any(|it| it.contains(' ')) }
        }
        _ if templates.all(is_set_apart) => Mode::Words,
        _ => Mode::Operators,
    }
}

struct Builder<'a> {
    rules: Rules,
    layout: &'a Layout,
    printed: &'a Layout,
    sorts: Sorts,
    numbers: Interner<Number>,
}

impl Builder<'_> {
    fn add_operator(&mut self, op: OpId) {
        let (layout, syntax) = (self.layout, self.layout.syntax(op));
        match layout.literal(op) {
            Some(Literal::Range(_)) => {}
            Some(Literal::Values(values)) => {
                for (payload, text) in (0..).zip(values) {
                    self.add(op, text, self.tokens(text), Meaning::Operator { op, payload });
                }
            }
            None => {
                let pieces = &syntax.template.pieces;
                let mut elements = self.tokens(&pieces[0]);
                for (at, &operand) in syntax.template.order.iter().enumerate() {
                    let sort = self.sort(layout.grammar.op(op).args[operand]);
                    let (place, printed) = (syntax.places[at], self.printed.syntax(op).places[at]);
                    elements.push(Element::Operand { sort, place, printed });
                    elements.extend(self.tokens(&pieces[at + 1]));
                }
                self.add(op, &pieces[0], elements, Meaning::Operator { op, payload: 0 });
            }
        }
    }

    fn add_integer(&mut self, op: OpId, spelling: &Spelling, has_fixed_width: bool) {
        let Spelling { text, is_negative, .. } = spelling;
        let by_digit = matches!(self.rules.lexer.mode, Mode::Characters { .. });
        let tokens = self.cut(text);
        for digit_count in spelling.digit_counts().take(if by_digit { usize::MAX } else { 1 }) {
            let (mut elements, mut numbers) = (Vec::new(), Vec::new());
            for &(token, spacing) in &tokens {
                if !token.contains(HOLES) {
                    elements
                        .extend(self.rules.lexer.word(token).map(|it| Element::Token(it, spacing)));
                    continue;
                }
                let (number, start) = (spelling.number(token, has_fixed_width), elements.len());
                let (each, count) = if by_digit {
                    (number.digit(), digit_count(token))
                } else {
                    (number.clone(), 1)
                };
                elements.resize(start + count, Element::Token(self.terminal(each), spacing));
                numbers.push((start..elements.len(), number));
            }
            self.add(
                op,
                text,
                elements,
                Meaning::Integer { op, is_negative: *is_negative, numbers },
            );
        }
    }

    /// The rules that stand round an expression of `sort`.
    fn add_frames(&mut self, sort: SortId, has_parentheses: bool) {
        let operand = |printed| Element::Operand { sort, place: Place::FREE, printed };
        let rule =
            |elements, meaning| Rule { elements, meaning, binding: Binding::Atom, result: sort };
        if has_parentheses {
            let elements =
                [self.tokens("("), vec![operand(Place::FREE)], self.tokens(")")].concat();
            self.rules.list.push(rule(elements, Meaning::Parentheses));
        }
        let elements =
            vec![operand(self.printed.root), Element::Token(self.rules.end(), Spacing::Free)];
        self.rules.list.push(rule(elements, Meaning::Whole));
    }

    /// `start` is the rule's text up to any operand.
    fn add(&mut self, op: OpId, start: &str, elements: Vec<Element>, meaning: Meaning) {
        let (binding, result) =
            (self.layout.binding(op, start.as_bytes()), self.layout.grammar.op(op).result);
        self.rules.has_empty_rule |= elements.is_empty();
        self.rules.list.push(Rule { elements, meaning, binding, result: self.sort(result) });
    }

    fn sort(&self, sort: SortId) -> SortId {
        let all = self.layout.grammar.sorts();
        if self.sorts == Sorts::Checked || all[usize::from(sort)].is_statement {
            return sort;
        }
        all.iter().position(|it| !it.is_statement).unwrap_or(0) as SortId
    }

    fn cut<'t>(&self, text: &'t str) -> Vec<(&'t str, Spacing)> {
        let spaced = |span: Range<usize>| {
            let is_joined = text[..span.start].ends_with(|c: char| !c.is_whitespace());
            (&text[span], if is_joined { Spacing::Joined } else { Spacing::Free })
        };
        self.rules.lexer.tokens(text).map(spaced).collect()
    }

    fn tokens(&self, text: &str) -> Vec<Element> {
        let element =
            |(token, spacing)| Some(Element::Token(self.rules.lexer.word(token)?, spacing));
        self.cut(text).into_iter().filter_map(element).collect()
    }

    fn terminal(&mut self, number: Number) -> Terminal {
        self.rules.end() + 1 + self.numbers.id(&number)
    }
}
