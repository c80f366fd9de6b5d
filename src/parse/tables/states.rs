//! Rules that have matched the same tokens and operands, as one state.
//!
//! C has sixteen rows of `+`. After `1u +`, the state holds the four whose first operand is `u32`.

use std::sync::Arc;

use super::filters::{Filters, Kinds};
use super::interner::Interner;
use super::lexer::Terminal;
use super::rules::{Element, Meaning, Rule, Rules, Spacing};
use crate::grammar::SortId;
use crate::syntax::Binding;

pub(in crate::parse) type StateId = u32;

/// A number for an [`Operand`].
pub(in crate::parse) type Class = u32;

/// As a [`Move`](super::automaton::Move).
type Split = [Option<StateId>; 2];

#[derive(Clone)]
pub(in crate::parse) struct States {
    rules: Arc<Rules>,
    filters: Arc<Filters>,
    positions: Interner<Arc<Position>>,
    /// One for each position.
    list: Vec<State>,
    operands: Interner<Operand>,
    /// About how many numbers are held.
    pub(super) size: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct Position {
    rules: Vec<u32>,
    /// The elements that they have matched.
    dot: usize,
    /// What stands after the `(` of a pair of parentheses.
    inner: Option<Binding>,
}

#[derive(Clone)]
pub(super) struct State {
    pub completions: Vec<Arc<Completion>>,
    /// What its rules make: all, and those that need an operand next.
    pub made: Kinds,
    pub made_by_operand: Kinds,
    /// The kinds that their next operand can be or begin with.
    pub wanted: Kinds,
    /// The rules that need a token next, in the order of that token.
    by_token: Vec<(Terminal, u32)>,
}

/// Rules that are complete, and bind alike.
pub(in crate::parse) struct Completion {
    pub(super) class: Class,
    /// Those of entries that are turned on come first.
    pub rules: Vec<u32>,
    pub(super) kinds: Kinds,
}

/// All that a rule needs to know of a complete expression.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Operand {
    /// Inside any parentheses.
    binding: Binding,
    is_parenthesised: bool,
    sorts: Vec<SortId>,
}

impl States {
    /// Before the first token of a rule, before an operand that starts one, and before the text.
    pub const TOKEN_FIRST: StateId = 0;
    pub const OPERAND_FIRST: StateId = 1;
    pub const WHOLE: StateId = 2;

    pub(super) fn new(rules: Arc<Rules>, filters: Arc<Filters>) -> Self {
        let (positions, list, operands) = Default::default();
        let mut states = Self { rules, filters, positions, list, operands, size: 0 };
        let start = |rule: &Rule| match rule.meaning {
            Meaning::Whole => Self::WHOLE,
            _ if rule.starts_with_operand() => Self::OPERAND_FIRST,
            _ => Self::TOKEN_FIRST,
        };
        // The first and the last always have a rule, so no two are alike.
        for id in [Self::TOKEN_FIRST, Self::OPERAND_FIRST, Self::WHOLE] {
            let rules = (0..).zip(&states.rules.list).filter(|(_, rule)| start(rule) == id);
            states.id(Position {
                rules: rules.map(|(rule, _)| rule).collect(),
                dot: 0,
                inner: None,
            });
        }
        Self { size: 0, ..states }
    }

    pub(super) fn get(&self, id: StateId) -> &State {
        &self.list[id as usize]
    }

    /// The rules of a state, each with the element that it needs next.
    pub fn rules_of(&self, state: StateId) -> impl Iterator<Item = (&Rule, Option<&Element>)> {
        let Position { rules, dot, .. } = &**self.positions.get(state);
        rules
            .iter()
            .map(|&rule| &self.rules.list[rule as usize])
            .map(|rule| (rule, rule.elements.get(*dot)))
    }

    /// For each of those, the kind that it makes.
    pub(super) fn kinds_of(&self, state: StateId) -> impl Iterator<Item = Kinds> {
        self.positions.get(state).rules.iter().map(|&rule| self.filters.made[rule as usize])
    }

    /// The elements that the rules of a state have matched.
    pub fn matched(&self, state: StateId) -> usize {
        self.positions.get(state).dot
    }

    /// The move by a token that is one of `terminals`, of which its own word is the first.
    pub(super) fn shift(
        &mut self,
        state: StateId,
        terminals: &[Terminal],
        is_spaced: bool,
    ) -> Split {
        let words = self.rules.end();
        let by_token = &self.get(state).by_token;
        let mut rules = Vec::from_iter(terminals.iter().flat_map(|&terminal| {
            let rest = &by_token[by_token.partition_point(|it| it.0 < terminal)..];
            rest.iter().take_while(move |it| it.0 == terminal).map(|it| it.1)
        }));
        rules.sort_unstable();
        rules.dedup();
        self.split(state, &rules, self.positions.get(state).inner, |next| match next {
            Element::Token(it, spacing) if terminals.contains(it) => {
                let falls_back = *it < words && *it != terminals[0];
                Some(falls_back || is_spaced && *spacing == Spacing::Joined)
            }
            _ => None,
        })
    }

    /// The move by a complete expression.
    pub(super) fn advance(&mut self, state: StateId, operand: Class) -> Split {
        let Operand { binding, is_parenthesised, sorts } = self.operands.get(operand).clone();
        let position = Arc::clone(self.positions.get(state));
        self.split(state, &position.rules, Some(binding), |next| match *next {
            Element::Operand { sort, place, printed } => {
                let fits = sorts.contains(&sort)
                    && (is_parenthesised || !place.needs_parentheses(binding));
                fits.then(|| printed.needs_parentheses(binding) != is_parenthesised)
            }
            Element::Token(..) => None,
        })
    }

    /// Moves some `rules` of a state. `deviates` is `None` for an element that does not fit.
    fn split(
        &mut self,
        from: StateId,
        rules: &[u32],
        inner: Option<Binding>,
        deviates: impl Fn(&Element) -> Option<bool>,
    ) -> Split {
        let (dot, mut fitting) = (self.matched(from), [Vec::new(), Vec::new()]);
        for &rule in rules {
            let next = self.rules.list[rule as usize].elements.get(dot);
            if let Some(deviates) = next.and_then(&deviates) {
                fitting[usize::from(deviates)].push(rule);
            }
        }
        // Looking through the rules takes time, which the size bounds as well.
        self.size += rules.len() / 64;
        fitting.map(|rules| {
            let inner = inner
                .filter(|_| rules.iter().any(|&it| self.rules.list[it as usize].is_parentheses()));
            (!rules.is_empty()).then(|| self.id(Position { rules, dot: dot + 1, inner }))
        })
    }

    fn id(&mut self, position: Position) -> StateId {
        let position = Arc::new(position);
        let id = self.positions.id(&position);
        if id as usize == self.list.len() {
            self.size += 4 * position.rules.len() + size_of::<State>() / size_of::<u32>();
            let state = self.state(&position);
            self.list.push(state);
        }
        id
    }

    fn state(&mut self, position: &Position) -> State {
        let (rules, filters) = (Arc::clone(&self.rules), Arc::clone(&self.filters));
        let (mut made, mut made_by_operand, mut wanted): (Kinds, Kinds, Kinds) = Default::default();
        let mut complete: Vec<(Operand, Vec<u32>)> = Vec::new();
        let mut by_token = Vec::new();
        for &id in &position.rules {
            let rule = &rules.list[id as usize];
            made |= filters.made[id as usize];
            match rule.elements.get(position.dot) {
                Some(&Element::Token(terminal, _)) => by_token.push((terminal, id)),
                Some(&Element::Operand { sort, place, .. }) => {
                    made_by_operand |= filters.made[id as usize];
                    wanted |= filters.beginnings.get(&(place, sort)).copied().unwrap_or(Kinds::ALL);
                }
                None => {
                    let is_parenthesised = rule.is_parentheses();
                    let binding =
                        position.inner.filter(|_| is_parenthesised).unwrap_or(rule.binding);
                    let operand = Operand { binding, is_parenthesised, sorts: Vec::new() };
                    match complete.iter_mut().find(|(other, _)| *other == operand) {
                        Some((_, alike)) => alike.push(id),
                        None => complete.push((operand, vec![id])),
                    }
                }
            }
        }
        by_token.sort_unstable();
        let completion = |(mut operand, mut ids): (Operand, Vec<u32>)| {
            let rule = |id: &u32| &rules.list[*id as usize];
            ids.sort_by_key(|id| {
                rule(id).op().is_some_and(|op| rules.grammar.op(op).weight == 0.0)
            });
            operand.sorts.extend(ids.iter().map(|id| rule(id).result));
            operand.sorts.sort_unstable();
            operand.sorts.dedup();
            let kinds =
                ids.iter().fold(Kinds::default(), |all, &id| all | filters.made[id as usize]);
            Arc::new(Completion { class: self.operands.id(&operand), rules: ids, kinds })
        };
        State {
            completions: complete.into_iter().map(completion).collect(),
            made,
            made_by_operand,
            wanted,
            by_token,
        }
    }
}
