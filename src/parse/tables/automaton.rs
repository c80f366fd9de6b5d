//! What a state does with a token or an operand. Each answer is worked out when a text first needs
//! it, and kept for later texts, so the chart itself does little more than look them up.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::filters::{Filters, Kinds};
use super::interner::Interner;
use super::lexer::Terminal;
use super::rules::Rules;
use super::states::{Class, Completion, Move, StateId, States};
use super::{Sorts, Style};

/// A number for the terminals that a token can be. A single terminal is its own.
pub(in crate::parse) type Token = u32;

/// A number for the kinds of expression that are wanted at a position.
pub(in crate::parse) type Context = u32;

/// Past this size, what is kept is dropped between two texts, and one text is refused.
const KEPT_SIZE: usize = 1 << 22;
const MOST_SIZE: usize = 1 << 25;

/// The token that comes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Lookahead {
    pub token: Token,
    pub is_spaced: bool,
}

/// All that an item does at one position, after the [filters](super::filters).
#[derive(Clone)]
pub(in crate::parse) struct Action {
    /// The expressions that end here; see [`Automaton::completion`].
    pub completions: Range<u32>,
    /// It needs an operand from here on.
    pub waits: bool,
    /// It takes the token.
    pub shift: Move,
}

#[derive(Clone)]
pub(in crate::parse) struct Automaton {
    pub rules: Arc<Rules>,
    pub states: States,
    filters: Arc<Filters>,
    /// Those that are not one terminal, whose numbers come after the terminals'.
    tokens: Interner<Vec<Terminal>>,
    contexts: Interner<Kinds>,
    /// For each state, the context that it makes by waiting.
    wanted: Vec<Context>,
    actions: FxHashMap<(StateId, Context, Lookahead), Action>,
    completions: Vec<Arc<Completion>>,
    /// By state, and then by class.
    advances: Vec<Vec<Option<Move>>>,
    /// About how many numbers are held here, beside the states.
    size: usize,
    terminals: Vec<Terminal>,
}

impl Automaton {
    /// The context in which everything is wanted.
    pub const ANYWHERE: Context = 0;

    /// Anything may end or start before it, and nothing takes it.
    pub const ANY_TOKEN: Token = Token::MAX;

    pub fn new(style: &Style, sorts: Sorts) -> Self {
        let rules = Rules::new(style, sorts);
        Self::empty(Filters::new(&rules).into(), rules.into())
    }

    fn empty(filters: Arc<Filters>, rules: Arc<Rules>) -> Self {
        let mut contexts = Interner::default();
        contexts.id(&Kinds::ALL);
        Self {
            states: States::new(Arc::clone(&rules), Arc::clone(&filters)),
            rules,
            filters,
            tokens: Interner::default(),
            contexts,
            wanted: Vec::new(),
            actions: FxHashMap::default(),
            completions: Vec::new(),
            advances: Vec::new(),
            size: 0,
            terminals: Vec::new(),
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

    #[inline]
    pub fn token(&mut self, text: &str) -> Token {
        let (rules, word) = (&*self.rules, self.rules.lexer.word(text));
        let may_be_number =
            !rules.numbers.is_empty() && text.bytes().any(|it| it.is_ascii_hexdigit());
        if let (Some(word), false) = (word, may_be_number) {
            return word;
        }
        let numbers = (rules.end() + 1..).zip(&rules.numbers);
        self.terminals.clear();
        self.terminals.extend(word);
        self.terminals
            .extend(numbers.filter(|(_, number)| number.read(text).is_some()).map(|it| it.0));
        match self.terminals[..] {
            [only] => only,
            _ => rules.terminals() as Token + self.tokens.id(&self.terminals),
        }
    }

    pub fn terminals_of(&self, token: Token) -> Vec<Terminal> {
        match token.checked_sub(self.rules.terminals() as Token) {
            Some(several) => self.tokens.get(several).clone(),
            None => vec![token],
        }
    }

    /// The context where items in these states wait for an operand.
    #[inline]
    pub fn context(&mut self, mut states: impl ExactSizeIterator<Item = StateId>) -> Context {
        while self.wanted.len() < self.states.len() {
            let wanted = self.states.get(self.wanted.len() as StateId).wanted;
            self.wanted.push(self.contexts.id(&wanted));
        }
        match states.len() {
            1 => states.next().map_or(Self::ANYWHERE, |only| self.wanted[only as usize]),
            _ => self
                .contexts
                .id(&states.fold(Kinds::default(), |all, it| all | self.states.get(it).wanted)),
        }
    }

    #[inline]
    pub fn completion(&self, number: u32) -> &Completion {
        &self.completions[number as usize]
    }

    /// `context` is that of the position at which the item began.
    #[inline]
    pub fn action(&mut self, state: StateId, context: Context, next: Lookahead) -> Action {
        match self.actions.get(&(state, context, next)) {
            Some(action) => action.clone(),
            None => self.find_action(state, context, next),
        }
    }

    /// The move by a complete expression.
    #[inline]
    pub fn advance(&mut self, state: StateId, operand: Class) -> Move {
        let known =
            self.advances.get(state as usize).and_then(|moves| *moves.get(operand as usize)?);
        known.unwrap_or_else(|| self.find_advance(state, operand))
    }

    #[cold]
    fn find_action(&mut self, id: StateId, context: Context, next: Lookahead) -> Action {
        let terminals =
            if next.token == Self::ANY_TOKEN { Vec::new() } else { self.terminals_of(next.token) };
        let (may_end, may_start) = match next.token {
            Self::ANY_TOKEN => (Kinds::ALL, true),
            _ => self.filters.surroundings(&terminals),
        };
        let (wanted, state) = (*self.contexts.get(context), self.states.get(id));
        let first = self.completions.len() as u32;
        let useful = state
            .completions
            .iter()
            .filter(|it| it.kinds.meets(&may_end) && it.kinds.meets(&wanted));
        self.completions.extend(useful.cloned());
        let waits = may_start && state.made_by_operand.meets(&wanted);
        let shift = self.states.shift(id, &terminals, next.is_spaced);
        let shift = shift.map(|next| next.filter(|&it| self.states.get(it).made.meets(&wanted)));
        let action = Action { completions: first..self.completions.len() as u32, waits, shift };
        self.size += 2 * (size_of::<Action>() / size_of::<u32>() + action.completions.len());
        self.actions.insert((id, context, next), action.clone());
        action
    }

    #[cold]
    fn find_advance(&mut self, state: StateId, operand: Class) -> Move {
        let next = self.states.advance(state, operand);
        self.advances.resize(self.states.len(), Vec::new());
        let moves = &mut self.advances[state as usize];
        let growth = (operand as usize + 1).saturating_sub(moves.len());
        self.size += growth * size_of::<Option<Move>>() / size_of::<u32>();
        moves.resize(moves.len() + growth, None);
        moves[operand as usize] = Some(next);
        next
    }
}
