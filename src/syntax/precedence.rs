//! The rule for parentheses: how tightly an operator binds, and what each place asks for.

use crate::grammar::{Assoc, Grammar, Operator, Template};

/// The side on which an operator takes others of its own precedence bare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lean {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    /// A leaf or a call.
    Atom,
    /// A negative leaf, in a grammar that gives a prefix minus no precedence.
    Negative,
    /// An operator with no precedence.
    Loose,
    /// The lean is `None` if it has no operand at either end.
    Level(i32, Option<Lean>),
}

/// What may stand in a place without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Anything,
    Atom,
    AtLeast(i32),
    /// A higher precedence, or the same with this lean. With `-` and `+` on one level, `-a + b`
    /// could be read two ways, so both `(-a) + b` and `-(a + b)` keep their parentheses.
    Above(i32, Lean),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    demand: Demand,
    /// At the start of a template: `(-2) ** 2`, but `2 ** -2`.
    guards_negatives: bool,
}

impl Place {
    pub const FREE: Self = Self { demand: Demand::Anything, guards_negatives: false };
    pub const ATOMS_ONLY: Self = Self { demand: Demand::Atom, guards_negatives: true };

    #[inline]
    pub fn needs_parentheses(self, operand: Binding) -> bool {
        match (operand, self.demand) {
            // `f(x) * 2` and `f(x + 1)`, but `(x + 1) * 2`.
            (Binding::Atom, _) | (_, Demand::Anything) => false,
            // `(-2) ** 2`, but `2 ** -2`.
            (Binding::Negative, _) => self.guards_negatives,
            // If `@` has no precedence: `(a @ b) + c` and `(a * b) @ c`, but `a * b + c`.
            (Binding::Loose, _) | (_, Demand::Atom) => true,
            // Python's `operand_precedence`: `(-x) ** y`, but `x ** -y`.
            (Binding::Level(own, _), Demand::AtLeast(least)) => own < least,
            // `a - (b - c)`, but `a - b - c`.
            (Binding::Level(own, own_lean), Demand::Above(level, lean)) => {
                let ties = lean != Lean::Neither && own_lean.is_none_or(|own| own == lean);
                own < level || own == level && !ties
            }
        }
    }
}

/// How `op` binds when written by `template`, and its places in the order they are written.
pub(crate) fn analyse(op: &Operator, template: &Template) -> (Binding, Vec<Place>) {
    let (pieces, arity) = (&without_strings(&template.pieces), template.order.len());
    let open_start = arity > 0 && pieces[0].trim().is_empty();
    let open_end = arity > 0 && pieces[arity].trim().is_empty();
    let lean = match (open_start, open_end, op.assoc) {
        (false, false, _) => None,
        (_, _, Assoc::None) => Some(Lean::Neither),
        (true, true, Assoc::Right) | (false, true, _) => Some(Lean::Right),
        (true, _, _) => Some(Lean::Left),
    };
    let binding = match op.precedence {
        Some(level) => Binding::Level(level, lean),
        None if arity == 0 || is_call(pieces) => Binding::Atom,
        None => Binding::Loose,
    };

    let mut brackets: i64 = 0;
    let place = |(at, &operand): (usize, &usize)| {
        brackets += pieces[at].chars().map(bracket_change).sum::<i64>();
        let (leads, trails) = (at == 0 && open_start, at + 1 == arity && open_end);
        // Operands with nothing between them, as in `{0} {1} {2}`, are not enclosed.
        let abuts = pieces[at].trim().is_empty() || pieces[at + 1].trim().is_empty();
        let toward = |side: Lean| lean.filter(|&lean| lean == side).unwrap_or(Lean::Neither);
        let demand = match (&op.operand_precedence, op.precedence) {
            // The grammar's word beats brackets: JavaScript's `[(a, b)]`, but `[a + b]`.
            (Some(least), _) => Demand::AtLeast(least[operand]),
            // `a[b + c]`, but `[(a + b) c]`, where only a space ends the operand.
            _ if brackets > 0 && !abuts => Demand::Anything,
            // With no precedence for `if`: `if (a + b) then c`, but `if f(a) then c`.
            (None, None) => Demand::Atom,
            // `(a ** b) ** c` leans against `**`, but `a - b - c` leans with `-`.
            (None, Some(level)) if leads => Demand::Above(level, toward(Lean::Left)),
            // `a - (b - c)`, but `a ** b ** c` and `- -a`.
            (None, Some(level)) if trails => Demand::Above(level, toward(Lean::Right)),
            // In the middle of `{0} {1} {2}`: `f (g x y) z`, but `f x.y z`.
            (None, Some(level)) if abuts => Demand::Above(level, Lean::Neither),
            // Text on both sides encloses it: `a ? b ? c : d : e`, but `(a ? b : c) ? d : e`.
            (None, Some(_)) => Demand::Anything,
        };
        // `f -1` would be a subtraction.
        Place { demand, guards_negatives: leads || at > 0 && pieces[at].trim().is_empty() }
    };
    (binding, template.order.iter().enumerate().map(place).collect())
}

/// As [`analyse`], for a statement. None is ever in parentheses, and its own text encloses each
/// expression. A sequence leans left, so that a parser finds one reading of a block.
pub(crate) fn analyse_statement(
    op: &Operator,
    template: &Template,
    grammar: &Grammar,
) -> (Binding, Vec<Place>) {
    if op.is_sequence() && template.pieces[0].is_empty() && template.pieces[2].is_empty() {
        return (Binding::Level(0, Some(Lean::Left)), vec![Place::FREE, Place::ATOMS_ONLY]);
    }
    let place = |&operand: &usize| match &op.operand_precedence {
        Some(least) if !grammar.sort(op.args[operand]).is_statement => {
            Place { demand: Demand::AtLeast(least[operand]), ..Place::FREE }
        }
        _ => Place::FREE,
    };
    (Binding::Atom, template.order.iter().map(place).collect())
}

/// The pieces with their string literals emptied, as the brackets of `"(" .. {0} .. ")"` enclose
/// nothing. Quotes round an operand, as in `"({0})"`, and quotes that never close, stay as they
/// are.
fn without_strings(pieces: &[String]) -> Vec<String> {
    // The quote of a string that began in an earlier piece.
    let mut open: Option<char> = None;
    let strip = |(at, piece): (usize, &String)| {
        let (mut kept, mut rest) = (String::new(), piece.as_str());
        while let Some(next) = rest.chars().next() {
            let follows_operand = kept.ends_with([')', ']']) || kept.is_empty() && at > 0;
            let is_prime = next == '\'' && follows_operand;
            kept.push(next);
            rest = &rest[next.len_utf8()..];
            if open == Some(next) {
                open = None;
            } else if open.is_none() && "\"'`".contains(next) && !is_prime {
                open = Some(next);
                rest = &rest[closing_quote(rest, next).unwrap_or(0)..];
            }
        }
        kept
    };
    pieces.iter().enumerate().map(strip).collect()
}

/// Where the first `quote` is that no backslash escapes.
pub(crate) fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|c: char| {
        let closes = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    })
}

fn bracket_change(c: char) -> i64 {
    i64::from("([{".contains(c)) - i64::from(")]}".contains(c))
}

/// Whether the text is an optional name, and one pair of brackets round all the rest.
fn is_call(pieces: &[String]) -> bool {
    let Some((name, _)) = pieces[0].split_once(['(', '[', '{']) else {
        return false;
    };
    let is_name = !name.contains(char::is_whitespace) && (name.is_empty() || starts_word(name));
    let joined = pieces.join("x");
    let depths = joined[name.len()..].chars().scan(0, |depth, c| {
        *depth += bracket_change(c);
        Some(*depth)
    });
    is_name && depths.skip_while(|&depth| depth > 0).eq([0])
}

pub(crate) fn starts_word(text: &str) -> bool {
    super::edge::Edge::first(text.as_bytes()) == Some(super::edge::Edge::Letter)
}
