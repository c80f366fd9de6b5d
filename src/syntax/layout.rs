//! A grammar's operators as one notation writes them. Every notation but DOT is a set of templates.

use super::Parens;
use super::precedence::{Binding, Place, analyse, starts_word};
use crate::expr::Label;
use crate::grammar::{Grammar, Literal, Notation, OpId, Operator, Template};

/// How one operator is written.
pub(crate) struct Form {
    pub template: Template,
    pub binding: Binding,
    /// In the order that the operands are written.
    pub places: Vec<Place>,
}

impl Form {
    /// The bytes of its own text.
    pub fn width(&self) -> usize {
        self.template.pieces.iter().map(String::len).sum()
    }
}

pub(crate) struct Layout {
    pub grammar: Grammar,
    pub forms: Vec<Form>,
    /// The place of the whole expression.
    pub root: Place,
    pub separates_tokens: bool,
    /// Whether some template has its operands out of order.
    pub reorders: bool,
    /// The most bytes that one node writes, parentheses and spaces aside.
    pub widest_node: usize,
    notation: Notation,
    /// How a leaf that starts with a minus binds.
    negative: Binding,
}

impl Layout {
    pub fn new(grammar: &Grammar, notation: Notation, parens: Parens) -> Self {
        let is_infix = notation == Notation::Infix;
        let is_full = is_infix && parens == Parens::Full;
        let form = |op: &Operator| {
            let template = template(op, notation);
            let (binding, mut places) = match is_infix {
                true => analyse(op, &template),
                false => (Binding::Atom, vec![Place::FREE; op.arity()]),
            };
            if is_full {
                places.fill(Place::ATOMS_ONLY);
            }
            Form { template, binding, places }
        };
        let forms: Vec<Form> = grammar.operators().iter().map(form).collect();
        let width = |(op, form): (&Operator, &Form)| {
            op.literal.as_ref().map_or_else(|| form.width(), Literal::widest)
        };
        Self {
            widest_node: grammar.operators().iter().zip(&forms).map(width).max().unwrap_or(0),
            grammar: grammar.clone(),
            root: if is_full { Place::ATOMS_ONLY } else { Place::FREE },
            separates_tokens: is_infix && grammar.separates_tokens(),
            reorders: forms.iter().any(|form| !form.template.order.is_sorted()),
            notation,
            negative: if is_infix { negative_binding(&forms) } else { Binding::Atom },
            forms,
        }
    }

    #[inline]
    pub fn form(&self, op: OpId) -> &Form {
        &self.forms[usize::from(op)]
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
            return self.form(label.op).template.pieces[0].as_bytes();
        };
        buffer.clear();
        literal.write(label.payload, buffer);
        buffer
    }

    /// How `op` binds, when its text up to any operand is `start`.
    #[inline]
    pub fn binding(&self, op: OpId, start: &[u8]) -> Binding {
        let form = self.form(op);
        let is_negative_leaf = form.places.is_empty() && start.first() == Some(&b'-');
        if is_negative_leaf && form.binding == Binding::Atom { self.negative } else { form.binding }
    }

    /// The texts that `op` is written with: its pieces, or its notable literals.
    pub fn texts(&self, op: OpId) -> Vec<String> {
        match self.literal(op) {
            Some(literal) => literal.notable_texts(),
            None => self.form(op).template.pieces.clone(),
        }
    }
}

/// A parser reads `-2` as its prefix minus applied to 2.
fn negative_binding(forms: &[Form]) -> Binding {
    let level = |form: &Form| match (&form.template.pieces[..], form.binding) {
        ([minus, end], Binding::Level(level, _)) if minus.trim() == "-" && end.is_empty() => {
            Some((level, form.binding))
        }
        _ => None,
    };
    let loosest = forms.iter().filter_map(level).min_by_key(|&(level, _)| level);
    loosest.map_or(Binding::Negative, |(_, binding)| binding)
}

fn template(op: &Operator, notation: Notation) -> Template {
    let (symbol, arity) = (&op.symbol, op.arity());
    let joined =
        |open: &str, between: &str, close: &str| Template::joined(open, between, close, arity);
    let space = if arity > 0 { " " } else { "" };
    match notation {
        Notation::Infix => op.infix.clone().unwrap_or_else(|| match arity {
            0 => joined(symbol, "", ""),
            _ if arity > 2 || starts_word(symbol) && op.precedence.is_none() => {
                joined(&format!("{symbol}("), ", ", ")")
            }
            1 if starts_word(symbol) => joined(&format!("{symbol} "), "", ""),
            1 => joined(symbol, "", ""),
            _ => joined("", &format!(" {symbol} "), ""),
        }),
        Notation::Lisp => op.lisp.clone().unwrap_or_else(|| match arity {
            0 => joined(symbol, "", ""),
            _ => joined(&format!("({symbol} "), " ", ")"),
        }),
        Notation::Polish => joined(&format!("{}{space}", token(op)), " ", ""),
        Notation::Rpn => {
            op.rpn.clone().unwrap_or_else(|| joined("", " ", &format!("{space}{}", token(op))))
        }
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
