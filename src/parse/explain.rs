//! Says why a text is not an expression.
//!
//! The text is read again with sorts ignored. If that works, the mistake is in the sorts. If not,
//! the second reading gets furthest, and so knows best what was expected.

use std::collections::BTreeSet;
use std::ops::Range;

use super::ParseErrorKind;
use super::chart::{Chart, Item, Node, Stop};
use super::error::Mistake;
use super::program::MARKS;
use super::tables::{Automaton, Element, Meaning, Rule, Rules, States};
use super::tree::reorder;
use crate::grammar::{SortId, suggest};
use crate::syntax::closing_quote;

const MOST_EXPECTED: usize = 6;
const LONGEST_QUOTE: usize = 40;

pub(super) fn over_limit(span: Range<usize>) -> Mistake {
    let message = "the text can be read in too many ways; add parentheses, or give the \
                   grammar's operators a precedence";
    Mistake { kind: ParseErrorKind::Limit, message: message.to_owned(), span }
}

pub(super) fn mistake(chart: &mut Chart, lenient: &mut Automaton, text: &str) -> Mistake {
    match chart.fill(lenient, text) {
        Ok(whole) => ill_sorted(chart, lenient, whole),
        Err(Stop::OverLimit(span)) => over_limit(span),
        Err(Stop::Stuck(span)) => {
            let span = whole_string(text, span, lenient);
            let message = unexpected(chart, lenient, &text[span.clone()]);
            Mistake { kind: ParseErrorKind::Syntax, message, span }
        }
    }
}

/// A string that the grammar lacks stops the lexer at its quote, but all of it is what is unknown.
fn whole_string(text: &str, span: Range<usize>, automaton: &Automaton) -> Range<usize> {
    let token = &text[span.clone()];
    let quote = ['"', '\''].into_iter().find(|&it| token.len() == 1 && token.starts_with(it));
    let quote = quote.filter(|_| automaton.rules.lexer.word(token).is_none());
    let closing = quote.and_then(|quote| closing_quote(&text[span.end..], quote));
    span.start..closing.map_or(span.end, |closing| span.end + closing + 1)
}

/// The first node, from the leaves up, that no row fits.
fn ill_sorted(chart: &Chart, automaton: &Automaton, whole: Item) -> Mistake {
    let grammar = &automaton.rules.grammar;
    let (mut pending, mut nodes): (Vec<&Node>, Vec<&Node>) =
        (chart.operands(&whole).collect(), Vec::new());
    while let Some(node) = pending.pop() {
        nodes.push(node);
        let first = pending.len();
        pending.extend(chart.operands(&node.item));
        pending[first..].reverse();
    }

    let mut done: Vec<BTreeSet<SortId>> = Vec::new();
    for node in nodes.into_iter().rev() {
        let rules = &automaton.completion(node.completion).1.rules;
        let ops = || rules.iter().filter_map(|&rule| automaton.rules.list[rule as usize].op());
        if rules
            .iter()
            .any(|&rule| matches!(automaton.rules.list[rule as usize].meaning, Meaning::Hole))
        {
            done.push((0..).take(grammar.sorts().len()).collect());
            continue;
        }
        // Parentheses have the sorts of what is in them.
        let Some(first) = ops().next() else { continue };
        let written = done.split_off(done.len() - chart.operands(&node.item).count());
        let fits = |&op: &_| {
            let mut operands: Vec<&BTreeSet<SortId>> = written.iter().rev().collect();
            reorder(&mut operands, &automaton.rules.orders[usize::from(op)], grammar.arity(op));
            grammar.op(op).args.iter().rev().zip(operands).all(|(sort, sorts)| sorts.contains(sort))
        };
        let results: BTreeSet<SortId> =
            ops().filter(fits).map(|op| grammar.op(op).result).collect();
        if results.is_empty() {
            let names = |sorts: &BTreeSet<SortId>| {
                Vec::from_iter(sorts.iter().map(|&it| &*grammar.sort(it).name)).join(" or ")
            };
            let operands: Vec<String> = written.iter().map(names).collect();
            let message = format!(
                "`{}` does not take operands of the sorts ({})",
                grammar.op(first).entry(),
                operands.join(", ")
            );
            return Mistake {
                kind: ParseErrorKind::Sort,
                message,
                span: chart.span(node.tokens()),
            };
        }
        done.push(results);
    }
    let message = "the sorts of this expression do not fit".to_owned();
    Mistake { kind: ParseErrorKind::Sort, message, span: chart.span(0..chart.position() as usize) }
}

/// What could stand where the chart got stuck.
#[derive(Default)]
struct Expected<'a> {
    tokens: BTreeSet<&'a str>,
    expression: bool,
    statement: bool,
    /// One that takes the expression before as its operand.
    operator: bool,
    integer: bool,
    end: bool,
}

fn unexpected(chart: &mut Chart, automaton: &mut Automaton, token: &str) -> String {
    let (situations, class) = (chart.stuck_in(automaton), automaton.token(token));
    let (rules, mut expected) = (&*automaton.rules, Expected::default());
    let is_statement = |rule: &Rule| rules.grammar.sort(rule.result).is_statement;
    let states = || situations.iter().map(|&situation| (situation, automaton.state(situation)));
    for (situation, state) in states().filter(|&(_, state)| state != States::TOKEN_FIRST) {
        // Statements keep their sorts, so not every one that starts like this can stand here.
        let all = automaton.states.rules_of(state).zip(automaton.are_wanted(situation));
        for ((rule, next), _) in
            all.filter(|&((rule, _), is_wanted)| is_wanted || !is_statement(rule))
        {
            let is_second = is_operator(rule, rules)
                && rule.starts_with_operand()
                && automaton.states.matched(state) == 1;
            match next {
                Some(&Element::Operand { sort, .. }) if rules.grammar.sort(sort).is_statement => {
                    expected.statement = true
                }
                Some(Element::Operand { .. }) => expected.expression = true,
                Some(Element::Token(..)) if is_second => expected.operator = true,
                Some(&Element::Token(terminal, _)) => {
                    match rules.lexer.words().get(terminal as usize) {
                        Some(word) => _ = expected.tokens.insert(word),
                        None if terminal == rules.end() => expected.end = true,
                        None => expected.integer = true,
                    }
                }
                None => {}
            }
        }
    }

    let (terminals, (list, quote)) =
        (automaton.terminals_of(class), (expected.list(), quote(token)));
    let stands_at = |rule: &Rule, at: usize| match rule.elements.get(at) {
        Some(Element::Token(terminal, _)) => terminals.contains(terminal),
        _ => false,
    };
    let continues =
        |rule: &Rule| is_operator(rule, rules) && rule.starts_with_operand() && stands_at(rule, 1);
    let follows_operand =
        states().any(|(_, it)| automaton.states.rules_of(it).any(|(_, next)| next.is_none()));
    if token.is_empty() {
        format!("expected {list}, and the text ends")
    } else if terminals.is_empty() {
        let words: Vec<&str> = rules.lexer.words().iter().map(|word| &**word).collect();
        let advice =
            Some(suggest(token, &words)).filter(|it| it.ends_with('?')).map(|it| format!("; {it}"));
        format!(
            "expected {list}, and found {quote}, which the grammar does not have{}",
            advice.unwrap_or_default()
        )
    } else if follows_operand && rules.list.iter().any(continues) {
        format!("{quote} needs parentheses here, round itself or round its left operand")
    } else if expected.expression
        && rules.list.iter().any(|rule| !is_statement(rule) && stands_at(rule, 0))
    {
        format!("the expression that starts with {quote} needs parentheses here")
    } else {
        format!("expected {list}, and found {quote}")
    }
}

fn is_operator(rule: &Rule, rules: &Rules) -> bool {
    rule.op().is_some_and(|op| !rules.grammar.op(op).is_statement())
}

impl Expected<'_> {
    fn list(&self) -> String {
        let general = [
            (self.statement, "a statement"),
            (self.expression, "an expression"),
            (self.integer && !self.expression, "an integer"),
            (self.operator, "an operator"),
        ];
        let mut names: Vec<String> =
            general.iter().filter(|it| it.0).map(|it| it.1.to_owned()).collect();
        names.extend(self.tokens.iter().take(MOST_EXPECTED).map(|token| quote(token)));
        names.extend((self.tokens.len() > MOST_EXPECTED).then(|| "another such token".to_owned()));
        names.extend(self.end.then(|| "the end".to_owned()));
        match names.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => names.pop().unwrap_or_else(|| "something else".to_owned()),
        }
    }
}

fn quote(token: &str) -> String {
    if let Some((_, name)) = MARKS.iter().find(|(mark, _)| *mark == token) {
        return (*name).to_owned();
    }
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let start: String = token.chars().take(LONGEST_QUOTE).map(visible).collect();
    format!("`{start}{}`", if token.chars().nth(LONGEST_QUOTE).is_some() { "..." } else { "" })
}
