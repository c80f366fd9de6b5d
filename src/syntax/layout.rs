//! A grammar's operators as one notation writes them. Every notation but DOT is a set of templates.

use super::Parens;
use super::precedence::{Binding, Place, analyse, analyse_statement, starts_word};
use crate::expr::Label;
use crate::grammar::{Grammar, Literal, Names, Notation, OpId, Operator, Template};
use crate::limits::MENTIONS;

/// How one operator is written.
pub(crate) struct Syntax {
    pub template: Template,
    pub binding: Binding,
    /// In the order that the operands are written.
    pub places: Vec<Place>,
    /// The grammar's template, if that names an operand twice. The rest is then that of a call.
    pub expansion: Option<Box<Syntax>>,
}

impl Syntax {
    pub fn line_breaks(&self) -> usize {
        self.template.pieces.iter().map(|piece| piece.matches('\n').count()).sum()
    }

    /// The bytes of its own text.
    pub fn width(&self) -> usize {
        let own = |syntax: &Self| syntax.template.pieces.iter().map(String::len).sum::<usize>();
        own(self).max(self.expansion.as_deref().map_or(0, own))
    }
}

pub(crate) struct Layout {
    pub grammar: Grammar,
    pub syntaxes: Vec<Syntax>,
    /// The place of the whole expression.
    pub root: Place,
    pub separates_tokens: bool,
    /// Whether some template has its operands out of order.
    pub reorders: bool,
    /// Whether an expression's own text has expansions. With temporaries, only a program does.
    pub expands: bool,
    /// Whether that text is more than its templates filled in from left to right.
    pub needs_code_writer: bool,
    /// Whether this is how the grammar's programs are run: in lines, and with numbered names.
    pub is_indented: bool,
    /// The most bytes that one node writes, parentheses, spaces and indentation aside.
    pub widest_node: usize,
    /// The most times that one node is written.
    pub most_copies: usize,
    /// The most lines that one node starts, if those are indented.
    pub most_line_breaks: usize,
    notation: Notation,
    /// How a leaf that starts with a minus binds.
    negative: Binding,
}

impl Layout {
    pub fn new(grammar: &Grammar, notation: Notation, parens: Parens) -> Self {
        let is_infix = notation == Notation::Infix;
        let is_full = is_infix && parens == Parens::Full;
        let analysed = |op: &Operator, template: Template, is_call: bool| {
            let (binding, mut places) = match is_infix && !is_call {
                _ if op.is_sequence() || op.is_statement() && is_infix => {
                    analyse_statement(op, &template, grammar)
                }
                true => analyse(op, &template),
                false => (Binding::Atom, vec![Place::FREE; template.order.len()]),
            };
            if is_full && !op.is_statement() {
                places.fill(Place::ATOMS_ONLY);
            }
            Syntax { template, binding, places, expansion: None }
        };
        let syntax = |op: &Operator| match analysed(op, template(op, notation), false) {
            own if own.places.len() == op.arity() || op.is_statement() => own,
            own => Syntax { expansion: Some(own.into()), ..analysed(op, call(op, notation), true) },
        };
        let syntaxes: Vec<Syntax> = grammar.operators().iter().map(syntax).collect();
        let width = |(op, syntax): (&Operator, &Syntax)| {
            op.literal.as_ref().map_or_else(|| syntax.width(), Literal::widest)
        };
        let has_expansions = syntaxes.iter().any(|syntax| syntax.expansion.is_some());
        let widest_node = grammar.operators().iter().zip(&syntaxes).map(width).max().unwrap_or(0);
        let expands = has_expansions && !grammar.program().forms[0].declares_temporaries;
        let has_statements = grammar.has_statements() && notation.is_readable();
        let is_indented = has_statements && notation == grammar.notation();
        let line_breaks = syntaxes.iter().filter(|_| is_indented).map(Syntax::line_breaks);
        let mut with_syntax = grammar.operators().iter().zip(&syntaxes);
        let statements_copy = with_syntax.any(|(op, it)| it.places.len() > op.arity());
        let most_copies = MENTIONS.pow(u32::from(expands) + u32::from(statements_copy));
        Self {
            widest_node: widest_node * most_copies,
            most_copies,
            expands,
            needs_code_writer: expands || has_statements,
            grammar: grammar.clone(),
            is_indented,
            most_line_breaks: line_breaks.max().unwrap_or(0),
            root: if is_full && !grammar.has_statements() {
                Place::ATOMS_ONLY
            } else {
                Place::FREE
            },
            separates_tokens: is_infix && grammar.separates_tokens(),
            reorders: syntaxes.iter().any(|syntax| !syntax.template.order.is_sorted()),
            notation,
            negative: if is_infix { negative_binding(&syntaxes) } else { Binding::Atom },
            syntaxes,
        }
    }

    #[inline]
    pub fn syntax(&self, op: OpId) -> &Syntax {
        &self.syntaxes[usize::from(op)]
    }

    /// The grammar's names, if a bound one is written with its number.
    pub fn numbered_names(&self) -> Option<&Names> {
        self.grammar.statements().filter(|_| self.is_indented).map(|it| &it.names)
    }

    /// The literal that gives the text of `op`, in place of its template.
    #[inline]
    pub fn literal(&self, op: OpId) -> Option<&Literal> {
        self.grammar.op(op).literal.as_ref().filter(|_| self.notation != Notation::Degrees)
    }

    /// The text of a node up to any operand. A literal's is made in `buffer`.
    #[inline]
    pub fn start<'a>(&'a self, label: Label, buffer: &'a mut Vec<u8>) -> &'a [u8] {
        let Some(literal) = self.literal(label.op) else {
            return self.syntax(label.op).template.pieces[0].as_bytes();
        };
        buffer.clear();
        literal.write(label.payload, buffer);
        buffer
    }

    /// How `op` binds, when its text up to any operand is `start`.
    #[inline]
    pub fn binding(&self, op: OpId, start: &[u8]) -> Binding {
        let syntax = self.syntax(op);
        let is_negative_leaf = syntax.places.is_empty() && start.first() == Some(&b'-');
        if is_negative_leaf && syntax.binding == Binding::Atom {
            self.negative
        } else {
            syntax.binding
        }
    }

    /// The texts that `op` is written with: its pieces, or its notable literals.
    pub fn texts(&self, op: OpId) -> Vec<String> {
        match self.literal(op) {
            Some(literal) => literal.notable_texts(),
            None => self.syntax(op).template.pieces.clone(),
        }
    }
}

/// A parser reads `-2` as its prefix minus applied to 2.
fn negative_binding(syntaxes: &[Syntax]) -> Binding {
    let level = |syntax: &Syntax| match (&syntax.template.pieces[..], syntax.binding) {
        ([minus, end], Binding::Level(level, _)) if minus.trim() == "-" && end.is_empty() => {
            Some((level, syntax.binding))
        }
        _ => None,
    };
    let loosest = syntaxes.iter().filter_map(level).min_by_key(|&(level, _)| level);
    loosest.map_or(Binding::Negative, |(_, binding)| binding)
}

fn template(op: &Operator, notation: Notation) -> Template {
    let (symbol, arity) = (&op.symbol, op.arity());
    let given = match notation {
        Notation::Infix => &op.infix,
        Notation::Lisp => &op.lisp,
        Notation::Rpn => &op.rpn,
        _ => &None,
    };
    let is_call = !(1..=2).contains(&arity) || starts_word(symbol) && op.precedence.is_none();
    given.clone().unwrap_or_else(|| match arity {
        _ if notation != Notation::Infix || is_call => call(op, notation),
        1 if starts_word(symbol) => Template::joined(&format!("{symbol} "), "", "", arity),
        1 => Template::joined(symbol, "", "", arity),
        _ => Template::joined("", &format!(" {symbol} "), "", arity),
    })
}

/// How a notation writes any operator, by its symbol or its name.
fn call(op: &Operator, notation: Notation) -> Template {
    let (symbol, arity) = (&op.symbol, op.arity());
    let joined =
        |open: &str, between: &str, close: &str| Template::joined(open, between, close, arity);
    let space = if arity > 0 { " " } else { "" };
    match notation {
        Notation::Infix | Notation::Lisp if arity == 0 => joined(symbol, "", ""),
        Notation::Infix => joined(&format!("{symbol}("), ", ", ")"),
        Notation::Lisp => joined(&format!("({symbol} "), " ", ")"),
        Notation::Polish => joined(&format!("{}{space}", token(op)), " ", ""),
        Notation::Rpn => joined("", " ", &format!("{space}{}", token(op))),
        Notation::Degrees if arity == 0 => joined("0", "", ""),
        Notation::Degrees => joined(&format!("{arity},"), ",", ""),
        // DOT has its own writer; these are the names that it shows.
        Notation::Dot => joined(&op.name, "", ""),
    }
}

/// The operator's name, as a single word.
fn token(op: &Operator) -> String {
    if op.name.is_empty() || op.name.contains(char::is_whitespace) {
        serde_json::Value::from(op.name.as_str()).to_string()
    } else {
        op.name.clone()
    }
}
