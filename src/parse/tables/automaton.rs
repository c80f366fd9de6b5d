//! What a state does with a token or an operand. Each answer is worked out when a text first needs
//! it, and kept in a table, so the chart itself does little more than look them up.

use std::num::NonZeroU32;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::filters::{Filters, Kinds};
use super::interner::Interner;
use super::lexer::Terminal;
use super::rules::Rules;
use super::states::{Class, Completion, StateId, States};
use super::{Sorts, Style};

/// A number for the terminals that a token can be. A single terminal is its own.
pub(in crate::parse) type Token = u32;

/// Past this size, what is kept is dropped between two texts, and one text is refused.
const KEPT_SIZE: usize = 1 << 23;
const MOST_SIZE: usize = 1 << 26;

/// Rows of actions grow only below this size.
const DENSE_SIZE: usize = KEPT_SIZE / 2;

/// A state, and which of the kinds that it makes were wanted where its rules began.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::parse) struct Situation(NonZeroU32);

/// Where the rules go that would print a token or an operand as it stands in the text, and those
/// that take it though they would print it with other parentheses or with no space.
pub(in crate::parse) type Move = [Option<Situation>; 2];

/// The token that comes next and whether a space is before it, as a column of the table.
#[derive(Clone, Copy)]
pub(in crate::parse) struct Lookahead(usize);

impl Lookahead {
    /// Anything may end or start before it, and nothing takes it.
    pub const ANY: Self = Self(0);

    #[inline]
    pub fn new(token: Token, is_spaced: bool) -> Self {
        Self(1 + 2 * token as usize + usize::from(is_spaced))
    }

    fn token(self) -> Option<(Token, bool)> {
        self.0.checked_sub(1).map(|it| ((it / 2) as Token, it % 2 == 1))
    }
}

/// All that an item does at one position, after the [filters](super::filters).
#[derive(Clone, Copy)]
pub(in crate::parse) struct Action {
    /// The expressions that end here, from and to; see [`Automaton::completion`].
    pub completions: (u32, u32),
    /// It takes the token.
    pub shift: Move,
    /// It needs an operand from here on.
    pub waits: bool,
}

impl Action {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.completions.1 == 0 && self.shift == [None; 2] && !self.waits
    }
}

#[derive(Clone)]
pub(in crate::parse) struct Automaton {
    pub rules: Arc<Rules>,
    pub states: States,
    filters: Arc<Filters>,
    /// Those that are not one terminal, whose numbers come after the terminals'.
    tokens: Interner<Vec<Terminal>>,
    situations: Interner<(StateId, Kinds)>,
    /// One for each situation.
    rows: Vec<Row>,
    /// Actions by row and column, once the rows are too large to grow. Each word is a column, so a
    /// long list of `values` makes them wide and nearly empty.
    sparse_actions: FxHashMap<(usize, usize), Action>,
    completions: Vec<(Class, Arc<Completion>)>,
    /// About how many numbers are held here, beside the states.
    size: usize,
    terminals: Vec<Terminal>,
}

/// `None` is not yet known.
#[derive(Clone, Default)]
struct Row {
    actions: Vec<Option<Action>>,
    advances: Vec<Option<Move>>,
    starts: Option<Starts>,
}

/// How rules start at one position: with a token, and with an operand that begins there too.
#[derive(Clone, Copy)]
pub(in crate::parse) struct Starts {
    pub by_token: Situation,
    pub by_operand: Situation,
}

impl Automaton {
    pub fn new(style: &Style, sorts: Sorts) -> Self {
        let rules = Rules::new(style, sorts);
        Self::empty(Filters::new(&rules).into(), rules.into())
    }

    fn empty(filters: Arc<Filters>, rules: Arc<Rules>) -> Self {
        let states = States::new(Arc::clone(&rules), Arc::clone(&filters));
        let (tokens, situations, rows, sparse_actions, completions, terminals) = Default::default();
        Self {
            rules,
            states,
            filters,
            tokens,
            situations,
            rows,
            sparse_actions,
            completions,
            size: 0,
            terminals,
        }
    }

    /// Drops what is kept if that has grown large. Its numbers then mean nothing.
    pub fn trim(&mut self) {
        if self.size + self.states.size > KEPT_SIZE {
            *self = Self::empty(Arc::clone(&self.filters), Arc::clone(&self.rules));
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.size + self.states.size > MOST_SIZE
    }

    #[inline(always)]
    pub fn token(&mut self, text: &str) -> Token {
        let word = self.rules.lexer.word(text);
        word.filter(|&word| self.rules.other_readings[word as usize].is_empty())
            .unwrap_or_else(|| self.ambiguous(word, text))
    }

    fn ambiguous(&mut self, word: Option<Terminal>, text: &str) -> Token {
        self.terminals.clear();
        self.terminals.extend(word);
        match word {
            Some(word) => self.terminals.extend(&self.rules.other_readings[word as usize]),
            None => self.terminals.extend(self.rules.numbers_of(text)),
        }
        match self.terminals[..] {
            [only] => only,
            _ => self.rules.terminals() as Token + self.tokens.id(&self.terminals),
        }
    }

    pub fn terminals_of(&self, token: Token) -> Vec<Terminal> {
        match token.checked_sub(self.rules.terminals() as Token) {
            Some(several) => self.tokens.get(several).clone(),
            None => vec![token],
        }
    }

    pub fn state(&self, situation: Situation) -> StateId {
        self.situations.get(situation.row() as u32).0
    }

    /// For each rule of its state, whether what that makes is wanted there.
    pub fn are_wanted(&self, situation: Situation) -> impl Iterator<Item = bool> {
        let (state, wanted) = *self.situations.get(situation.row() as u32);
        self.states.kinds_of(state).map(move |kind| kind.meets(&wanted))
    }

    /// Before the whole text.
    pub fn whole(&mut self) -> Situation {
        self.situation(States::WHOLE, Kinds::ALL)
    }

    /// Where everything is wanted.
    pub fn starts_anywhere(&mut self) -> Starts {
        self.starts_of(Kinds::ALL)
    }

    /// Where these wait for an operand.
    #[inline]
    pub fn starts(&mut self, waiting: impl ExactSizeIterator<Item = Situation> + Clone) -> Starts {
        let only = waiting.clone().next().filter(|_| waiting.len() == 1);
        only.and_then(|only| self.rows[only.row()].starts).unwrap_or_else(|| {
            let wanted = waiting
                .fold(Kinds::default(), |all, it| all | self.states.get(self.state(it)).wanted);
            let starts = self.starts_of(wanted);
            only.inspect(|only| self.rows[only.row()].starts = Some(starts));
            starts
        })
    }

    fn starts_of(&mut self, wanted: Kinds) -> Starts {
        let [by_token, by_operand] =
            [States::TOKEN_FIRST, States::OPERAND_FIRST].map(|it| self.situation(it, wanted));
        Starts { by_token, by_operand }
    }

    #[inline]
    pub fn completion(&self, number: u32) -> &(Class, Arc<Completion>) {
        &self.completions[number as usize]
    }

    #[inline]
    pub fn action(&mut self, situation: Situation, next: Lookahead) -> Action {
        let known = self.rows[situation.row()].actions.get(next.0).copied().flatten();
        known.unwrap_or_else(|| self.find_action(situation, next))
    }

    /// The move by a complete expression.
    #[inline]
    pub fn advance(&mut self, situation: Situation, operand: Class) -> Move {
        let known = self.rows[situation.row()].advances.get(operand as usize).copied().flatten();
        known.unwrap_or_else(|| self.find_advance(situation, operand))
    }

    #[cold]
    fn find_action(&mut self, situation: Situation, next: Lookahead) -> Action {
        if let Some(&known) = self.sparse_actions.get(&(situation.row(), next.0)) {
            return known;
        }
        let (id, wanted) = *self.situations.get(situation.row() as u32);
        let (mut may_end, mut may_start, mut shift) = (Kinds::ALL, true, [None; 2]);
        if let Some((token, is_spaced)) = next.token() {
            let terminals = self.terminals_of(token);
            (may_end, may_start) = self.filters.surroundings(&terminals);
            shift =
                self.states.shift(id, &terminals, is_spaced).map(|it| self.if_wanted(it?, wanted));
        }
        let (state, first) = (self.states.get(id), self.completions.len());
        let useful = state
            .completions
            .iter()
            .filter(|it| it.kinds.meets(&may_end) && it.kinds.meets(&wanted));
        self.completions.extend(useful.map(|it| (it.class, Arc::clone(it))));
        let completions = Some((first as u32, self.completions.len() as u32))
            .filter(|it| it.0 < it.1)
            .unwrap_or_default();
        let action =
            Action { completions, shift, waits: may_start && state.made_by_operand.meets(&wanted) };
        self.size += 4 * (self.completions.len() - first);
        if self.size < DENSE_SIZE {
            self.size += remember(&mut self.rows[situation.row()].actions, next.0, action);
        } else {
            self.sparse_actions.insert((situation.row(), next.0), action);
            self.size += 2 * size_of::<Action>() / size_of::<u32>();
        }
        action
    }

    #[cold]
    fn find_advance(&mut self, situation: Situation, operand: Class) -> Move {
        let (id, wanted) = *self.situations.get(situation.row() as u32);
        let next = self.states.advance(id, operand).map(|it| self.if_wanted(it?, wanted));
        self.size += remember(&mut self.rows[situation.row()].advances, operand as usize, next);
        next
    }

    fn if_wanted(&mut self, state: StateId, wanted: Kinds) -> Option<Situation> {
        self.states.get(state).made.meets(&wanted).then(|| self.situation(state, wanted))
    }

    fn situation(&mut self, state: StateId, wanted: Kinds) -> Situation {
        let id = self.situations.id(&(state, wanted & self.states.get(state).made));
        if id as usize == self.rows.len() {
            self.rows.push(Row::default());
            self.size += (size_of::<Row>() + 2 * size_of::<Kinds>()) / size_of::<u32>();
        }
        Situation(NonZeroU32::MIN.saturating_add(id))
    }
}

impl Situation {
    #[inline]
    fn row(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Returns by how many numbers the table has grown.
fn remember<T: Clone>(table: &mut Vec<Option<T>>, column: usize, value: T) -> usize {
    let growth = (column + 1).saturating_sub(table.len());
    table.resize(table.len() + growth, None);
    table[column] = Some(value);
    growth * size_of::<Option<T>>() / size_of::<u32>()
}
