//! Rules that have matched the same tokens and operands, as one state.
//!
//! C has sixteen rows of `+`. After `1u +`, the state holds the four whose first operand is `u32`.
//! States and moves are made when a text first needs them, and kept for later texts.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::filters::{Filters, Kinds};
use super::lexer::Terminal;
use super::rules::{Element, Meaning, Rule, Rules, Spacing};
use super::{Sorts, Style};
use crate::grammar::SortId;
use crate::syntax::Binding;

pub(in crate::parse) type StateId = u32;

/// A number for the terminals that one token can be, or for an [`Operand`].
pub(in crate::parse) type Class = u32;

/// Past this size, what is kept is dropped between two texts, and one text is refused.
const KEPT_SIZE: usize = 1 << 22;
const MOST_SIZE: usize = 1 << 25;

#[derive(Clone)]
pub(in crate::parse) struct Automaton {
    pub rules: Arc<Rules>,
    filters: Arc<Filters>,
    states: Vec<State>,
    state_ids: FxHashMap<Arc<Position>, StateId>,
    /// A token that is one terminal has that as its class. These come after those.
    tokens: Vec<Vec<Terminal>>,
    token_ids: FxHashMap<Vec<Terminal>, Class>,
    operands: Vec<Operand>,
    operand_ids: FxHashMap<Operand, Class>,
    /// About how many numbers are held.
    size: usize,
    terminals: Vec<Terminal>,
}

/// All that a rule needs to know of a complete expression.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Operand {
    form: Form,
    sorts: Vec<SortId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Form {
    /// Inside any parentheses.
    binding: Binding,
    is_parenthesised: bool,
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
pub(in crate::parse) struct State {
    position: Arc<Position>,
    /// The expressions that are complete here.
    pub complete: Vec<(Class, Kinds)>,
    /// Its rules are those for the whole text, which nothing has to want.
    pub is_whole: bool,
    /// What its rules make: all, those that need a token next, and those that need an operand.
    pub made: Kinds,
    pub made_by_token: Kinds,
    pub made_by_operand: Kinds,
    /// The kinds that their next operand can be or begin with.
    pub wanted: Kinds,
    /// By class, and for a token without a space before it and with one. `None` is not yet known.
    shifts: Vec<Option<[Move; 2]>>,
    advances: Vec<Option<Move>>,
}

/// The rules that would print a token or an operand as it stands in the text, and those that take
/// it though they would print it with other parentheses or with no space.
pub(in crate::parse) type Move = [Option<StateId>; 2];

impl Automaton {
    /// Before the first token of a rule, before an operand that starts one, and before the text.
    pub const TOKEN_FIRST: StateId = 0;
    pub const OPERAND_FIRST: StateId = 1;
    pub const WHOLE: StateId = 2;

    pub fn new(style: &Style, sorts: Sorts) -> Self {
        let rules = Rules::new(style, sorts);
        Self::empty(Filters::new(&rules).into(), rules.into())
    }

    fn empty(filters: Arc<Filters>, rules: Arc<Rules>) -> Self {
        let (states, state_ids, operands, operand_ids, terminals) = Default::default();
        let (tokens, token_ids) = Default::default();
        let mut automaton = Self {
            rules,
            filters,
            states,
            state_ids,
            tokens,
            token_ids,
            operands,
            operand_ids,
            size: 0,
            terminals,
        };
        let start = |rule: &Rule| match rule.meaning {
            Meaning::Whole => Self::WHOLE,
            _ if rule.starts_with_operand() => Self::OPERAND_FIRST,
            _ => Self::TOKEN_FIRST,
        };
        for id in [Self::TOKEN_FIRST, Self::OPERAND_FIRST, Self::WHOLE] {
            let rules = (0..).zip(&automaton.rules.list).filter(|(_, rule)| start(rule) == id);
            automaton.add(Position {
                rules: rules.map(|(rule, _)| rule).collect(),
                dot: 0,
                inner: None,
            });
        }
        automaton.size = 0;
        automaton
    }

    /// Drops the states if they have grown many. Their numbers then mean nothing.
    pub fn trim(&mut self) {
        if self.size > KEPT_SIZE {
            *self = Self::empty(Arc::clone(&self.filters), Arc::clone(&self.rules));
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.size > MOST_SIZE
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id as usize]
    }

    /// The rules of a state, each with the element that it needs next.
    pub fn rules_of(&self, state: StateId) -> impl Iterator<Item = (&Rule, Option<&Element>)> {
        let Position { rules, dot, .. } = &*self.state(state).position;
        rules
            .iter()
            .map(|&rule| &self.rules.list[rule as usize])
            .map(|rule| (rule, rule.elements.get(*dot)))
    }

    /// The elements that the rules of a state have matched.
    pub fn matched(&self, state: StateId) -> usize {
        self.state(state).position.dot
    }

    /// The rules of a state that are complete, and made an expression of this class.
    pub fn complete_rules(&self, state: StateId, class: Class) -> impl Iterator<Item = &Rule> {
        let (inner, form) = (self.state(state).position.inner, self.operands[class as usize].form);
        self.rules_of(state)
            .filter(move |(rule, next)| next.is_none() && form_of(rule, inner) == form)
            .map(|it| it.0)
    }

    #[inline]
    pub fn classify(&mut self, token: &str) -> Class {
        let (rules, terminals) = (&*self.rules, &mut self.terminals);
        terminals.clear();
        terminals.extend(rules.lexer.word(token));
        let numbers = (rules.end() + 1..).zip(&rules.numbers);
        terminals.extend(numbers.filter(|(_, number)| number.read(token).is_some()).map(|it| it.0));
        if let &[only] = &terminals[..] {
            return only;
        } else if let Some(&class) = self.token_ids.get(&terminals[..]) {
            return class;
        }
        let class = (rules.terminals() + self.tokens.len()) as Class;
        self.size += 2 * terminals.len();
        self.tokens.push(terminals.clone());
        self.token_ids.insert(terminals.clone(), class);
        class
    }

    #[inline]
    pub fn terminals_of<'a>(&'a self, token: &'a Class) -> &'a [Terminal] {
        match (*token as usize).checked_sub(self.filters.precede.len()) {
            Some(several) => &self.tokens[several],
            None => std::slice::from_ref(token),
        }
    }

    /// The kinds that can end just before a token, and whether an operand can start there.
    #[inline]
    pub fn surroundings(&self, token: Class) -> (Kinds, bool) {
        let Filters { precede, starts_operand, .. } = &*self.filters;
        self.terminals_of(&token).iter().fold((Kinds::default(), false), |(kinds, starts), &it| {
            (kinds | precede[it as usize], starts || starts_operand[it as usize])
        })
    }

    /// The move by a token, which may have a space before it.
    #[inline]
    pub fn shift(&mut self, state: StateId, token: Class, is_spaced: bool) -> Move {
        let known = self.state(state).shifts.get(token as usize).copied().flatten();
        known.unwrap_or_else(|| self.find_shift(state, token))[usize::from(is_spaced)]
    }

    /// The move by a complete expression.
    #[inline]
    pub fn advance(&mut self, state: StateId, operand: Class) -> Move {
        let known = self.state(state).advances.get(operand as usize).copied().flatten();
        known.unwrap_or_else(|| self.find_advance(state, operand))
    }

    #[cold]
    fn find_shift(&mut self, state: StateId, token: Class) -> [Move; 2] {
        let (terminals, inner) =
            (self.terminals_of(&token).to_vec(), self.state(state).position.inner);
        let mut step = |is_spaced: bool, deviates: bool| {
            self.step(state, inner, |next| {
                matches!(next, Element::Token(it, spacing) if terminals.contains(it) && (is_spaced && *spacing == Spacing::Joined) == deviates)
            })
        };
        let next = [[step(false, false), None], [step(true, false), step(true, true)]];
        self.size += remember(&mut self.states[state as usize].shifts, token, next);
        next
    }

    #[cold]
    fn find_advance(&mut self, state: StateId, operand: Class) -> Move {
        let Operand { form: Form { binding, is_parenthesised }, sorts } =
            self.operands[operand as usize].clone();
        let next = [false, true].map(|deviates| {
            self.step(state, Some(binding), |next| match *next {
                Element::Operand { sort, place, printed } => {
                    sorts.contains(&sort)
                        && (is_parenthesised || !place.needs_parentheses(binding))
                        && (printed.needs_parentheses(binding) != is_parenthesised) == deviates
                }
                Element::Token(..) => false,
            })
        });
        self.size += remember(&mut self.states[state as usize].advances, operand, next);
        next
    }

    /// The state of the rules whose next element `fits`.
    fn step(
        &mut self,
        from: StateId,
        inner: Option<Binding>,
        fits: impl Fn(&Element) -> bool,
    ) -> Option<StateId> {
        let position = &self.state(from).position;
        let fitting = position.rules.iter().zip(self.rules_of(from));
        let fitting = fitting.filter(|(_, (_, next))| next.is_some_and(&fits));
        let rules: Vec<u32> = fitting.map(|(&rule, _)| rule).collect();
        let is_parentheses =
            |&rule: &u32| matches!(self.rules.list[rule as usize].meaning, Meaning::Parentheses);
        let inner = inner.filter(|_| rules.iter().any(is_parentheses));
        let (next, looked_at) =
            (Position { rules, dot: position.dot + 1, inner }, position.rules.len());
        // Looking through the rules takes time, which the size bounds as well.
        self.size += looked_at / 64;
        (!next.rules.is_empty())
            .then(|| self.state_ids.get(&next).copied().unwrap_or_else(|| self.add(next)))
    }

    fn add(&mut self, position: Position) -> StateId {
        let (mut made_by_token, mut made_by_operand, mut wanted): (Kinds, Kinds, Kinds) =
            Default::default();
        let mut complete: Vec<(Operand, Kinds)> = Vec::new();
        for &id in &position.rules {
            let (rule, made) = (&self.rules.list[id as usize], self.filters.made[id as usize]);
            match rule.elements.get(position.dot) {
                Some(Element::Token(..)) => made_by_token |= made,
                Some(&Element::Operand { sort, place, .. }) => {
                    made_by_operand |= made;
                    wanted |=
                        self.filters.beginnings.get(&(place, sort)).copied().unwrap_or(Kinds::ALL);
                }
                None => {
                    let form = form_of(rule, position.inner);
                    let place = complete.iter().take_while(|(it, _)| it.form != form).count();
                    complete.resize(
                        complete.len().max(place + 1),
                        (Operand { form, sorts: Vec::new() }, made),
                    );
                    complete[place].0.sorts.push(rule.result);
                    complete[place].1 |= made;
                }
            }
        }
        let made = complete.iter().fold(made_by_token | made_by_operand, |made, it| made | it.1);
        let is_whole = position
            .rules
            .iter()
            .any(|&it| matches!(self.rules.list[it as usize].meaning, Meaning::Whole));
        let complete = complete
            .into_iter()
            .map(|(operand, kinds)| (self.operand_class(operand), kinds))
            .collect();
        let (id, position) = (self.states.len() as StateId, Arc::new(position));
        self.size += position.rules.len() + size_of::<State>() / size_of::<u32>();
        self.state_ids.insert(Arc::clone(&position), id);
        let (shifts, advances) = Default::default();
        self.states.push(State {
            position,
            complete,
            is_whole,
            made,
            made_by_token,
            made_by_operand,
            wanted,
            shifts,
            advances,
        });
        id
    }

    fn operand_class(&mut self, mut operand: Operand) -> Class {
        operand.sorts.sort_unstable();
        operand.sorts.dedup();
        let next = self.operands.len() as Class;
        let class = *self.operand_ids.entry(operand.clone()).or_insert(next);
        self.operands.extend((class == next).then_some(operand));
        class
    }
}

fn form_of(rule: &Rule, inner: Option<Binding>) -> Form {
    match inner.filter(|_| matches!(rule.meaning, Meaning::Parentheses)) {
        Some(binding) => Form { binding, is_parenthesised: true },
        None => Form { binding: rule.binding, is_parenthesised: false },
    }
}

/// Returns by how much the table has grown.
fn remember<T: Clone>(table: &mut Vec<Option<T>>, class: Class, value: T) -> usize {
    let growth = (class as usize + 1).saturating_sub(table.len());
    table.resize(table.len() + growth, None);
    table[class as usize] = Some(value);
    growth * size_of::<Option<T>>() / size_of::<u32>()
}
