//! The readings of one text, found token by token.

use std::ops::Range;

use super::tables::filters::Kinds;
use super::tables::{Automaton, Class, StateId};
use crate::limits;

/// A token's place in the text, from 0.
type Position = u32;

const NO_LINK: u32 = u32::MAX;

/// Bounds memory. The longest text needs half as many, unless it is ambiguous.
const MOST_LINKS: usize = 2 * limits::PARSED_BYTES;

/// In the cost of a reading, a space or a pair of parentheses that would not be printed, or a
/// missing pair, outweighs any nodes.
const DEVIATION: u64 = 1 << 32;

/// Rules that began at `origin`, and have matched the text so far.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub state: StateId,
    pub origin: Position,
    /// Its last operand, in `links`.
    link: u32,
    cost: u64,
}

/// A complete expression.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub item: Item,
    pub class: Class,
    pub end: Position,
}

impl Node {
    pub fn tokens(&self) -> Range<usize> {
        self.item.origin as usize..self.end as usize
    }
}

/// Why there is no reading.
pub(super) enum Stop {
    /// No rule takes the token with this span. At the end of the text it is empty.
    Stuck(Range<usize>),
    OverLimit(Range<usize>),
}

#[derive(Clone, Default)]
pub(super) struct Chart {
    /// Each token's bytes.
    spans: Vec<Range<u32>>,
    nodes: Vec<Node>,
    /// An operand in `nodes`, and the link to the one before.
    links: Vec<(u32, u32)>,
    /// Items that need an operand, by the position at which it would start.
    waiting: Vec<Item>,
    waiting_from: Vec<u32>,
    /// Items that took the last token, and those that take this one.
    arrived: Vec<Item>,
    shifted: Vec<Item>,
    /// Items that have reached this position, and are still to be looked at.
    pending: Vec<Item>,
    /// Expressions that end here, and may yet get a cheaper reading.
    agenda: Vec<Node>,
    steps_left: usize,
}

/// The token at the current position.
#[derive(Clone, Copy)]
struct Lookahead {
    /// `None` stands for any.
    token: Option<Class>,
    is_spaced: bool,
    may_end: Kinds,
    may_start: bool,
}

impl Chart {
    /// Returns the item that has matched the whole text.
    pub fn fill(&mut self, automaton: &mut Automaton, text: &str) -> Result<Item, Stop> {
        automaton.trim();
        self.restart();
        let rules = std::sync::Arc::clone(&automaton.rules);
        let (text, mut from) = match rules.lexer.has_spaces() {
            true => (text, 0),
            false => (text.trim_end(), text.trim_end().len() - text.trim().len()),
        };
        loop {
            let found = rules.lexer.next(text, from);
            let token = found.clone().map_or(rules.end(), |span| automaton.classify(&text[span]));
            let span = found.unwrap_or(text.len()..text.len());
            self.spans.push(span.start as u32..span.end as u32);
            self.waiting_from.push(self.waiting.len() as u32);
            self.steps_left += limits::PARSE_STEPS_A_TOKEN;

            let (may_end, may_start) = automaton.surroundings(token);
            self.close(
                automaton,
                Lookahead { token: Some(token), is_spaced: span.start > from, may_end, may_start },
                |_| {},
            );
            self.drop_unwanted_starts(automaton);
            if self.steps_left == 0 || self.links.len() > MOST_LINKS || automaton.is_too_large() {
                return Err(Stop::OverLimit(span));
            } else if span.is_empty() || self.shifted.is_empty() {
                return self.best_whole(automaton).ok_or(Stop::Stuck(span));
            }
            std::mem::swap(&mut self.arrived, &mut self.shifted);
            from = span.end;
        }
    }

    /// Where [`fill`](Self::fill) got stuck: all the items that were there, whatever came next.
    pub fn stuck_items(&mut self, automaton: &mut Automaton) -> Vec<Item> {
        let position = self.position();
        self.waiting.truncate(self.waiting_from[position as usize] as usize);
        self.nodes.truncate(self.nodes.partition_point(|node| node.end < position));
        self.steps_left += limits::PARSE_STEPS_A_TOKEN * self.spans.len();
        let mut items = Vec::new();
        let anything =
            Lookahead { token: None, is_spaced: false, may_end: Kinds::ALL, may_start: true };
        self.close(automaton, anything, |item| items.push(item));
        items
    }

    /// The operands of an item, last first.
    pub fn operands(&self, item: &Item) -> impl Iterator<Item = &Node> {
        let link = |link: u32| self.links.get(link as usize);
        let links = std::iter::successors(link(item.link), move |&&(_, earlier)| link(earlier));
        links.map(|&(node, _)| &self.nodes[node as usize])
    }

    /// The bytes of these tokens.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.spans[tokens.start].start as usize;
        start..tokens.last().map_or(start, |last| self.spans[last].end as usize)
    }

    fn restart(&mut self) {
        let Self { spans, nodes, links, waiting, waiting_from, arrived, pending, agenda, .. } =
            self;
        spans.clear();
        nodes.clear();
        links.clear();
        waiting_from.clear();
        agenda.clear();
        [waiting, arrived, pending].into_iter().for_each(Vec::clear);
        self.arrived.push(Item { state: Automaton::WHOLE, origin: 0, link: NO_LINK, cost: 0 });
        self.steps_left = limits::PARSE_STEPS;
    }

    pub fn position(&self) -> Position {
        self.spans.len() as Position - 1
    }

    /// Completes all that ends at this position, and finds what takes its token.
    #[inline]
    fn close(&mut self, automaton: &mut Automaton, next: Lookahead, mut visit: impl FnMut(Item)) {
        let first_node = self.nodes.len();
        self.shifted.clear();
        self.pending.extend_from_slice(&self.arrived);
        while self.steps_left > 0 {
            if let Some(item) = self.pending.pop() {
                visit(item);
                self.place(automaton, item, &next, first_node);
            } else if let Some(node) = self.take_from_agenda() {
                self.complete(automaton, node, first_node);
            } else {
                break;
            }
        }
    }

    /// Only now is it known what is wanted here.
    #[inline]
    fn drop_unwanted_starts(&mut self, automaton: &Automaton) {
        let position = self.position();
        if self.shifted.iter().any(|item| item.origin == position) {
            let wanted = self.wanted_at(automaton, position);
            self.shifted.retain(|item| {
                let state = automaton.state(item.state);
                item.origin < position || state.is_whole || state.made.meets(&wanted)
            });
        }
    }

    /// An item may be complete, take the token, and wait for an operand: all three at once.
    #[inline]
    fn place(
        &mut self,
        automaton: &mut Automaton,
        item: Item,
        next: &Lookahead,
        first_node: usize,
    ) {
        let (position, state) = (self.position(), automaton.state(item.state));
        self.spend(1 + self.agenda.len() + self.shifted.len() + self.waiting_at(item.origin).len());
        // Those that begin here may yet be wanted by an item that comes later.
        let wanted = match item.origin == position || state.is_whole {
            true => Kinds::ALL,
            false => self.wanted_at(automaton, item.origin),
        };
        for &(class, kinds) in &state.complete {
            if kinds.meets(&next.may_end) && kinds.meets(&wanted) {
                let node =
                    Node { item: Item { cost: item.cost + 1, ..item }, class, end: position };
                match self
                    .agenda
                    .iter_mut()
                    .find(|it| (it.item.origin, it.class) == (item.origin, class))
                {
                    Some(rival) if node.item.cost <= rival.item.cost => *rival = node,
                    Some(_) => {}
                    None => self.agenda.push(node),
                }
            }
        }
        let (waits, shifts) = (
            next.may_start && state.made_by_operand.meets(&wanted),
            state.made_by_token.meets(&wanted),
        );
        if let Some(token) = next.token.filter(|_| shifts) {
            for (state, extra) in
                automaton.shift(item.state, token, next.is_spaced).into_iter().zip([0, DEVIATION])
            {
                if let Some(state) = state.filter(|&it| automaton.state(it).made.meets(&wanted)) {
                    keep_cheaper(
                        &mut self.shifted,
                        0,
                        Item { state, cost: item.cost + extra, ..item },
                    );
                }
            }
        }
        if waits {
            self.wait(automaton, item, first_node);
        }
    }

    fn wait(&mut self, automaton: &mut Automaton, item: Item, first_node: usize) {
        let position = self.position();
        let from = self.waiting_from[position as usize] as usize;
        self.spend(self.waiting.len() - from);
        if self.waiting.len() == from {
            self.pending.push(Item {
                state: Automaton::TOKEN_FIRST,
                origin: position,
                link: NO_LINK,
                cost: 0,
            });
        }
        if keep_cheaper(&mut self.waiting, from, item) && automaton.rules.has_empty_rule {
            // An operand with no text may be complete already.
            for node in first_node..self.nodes.len() {
                if self.nodes[node].item.origin == position {
                    self.advance(automaton, item, node);
                }
            }
        }
    }

    /// The shortest first, and then the cheapest: no cheaper reading of that can still come.
    #[inline]
    fn take_from_agenda(&mut self) -> Option<Node> {
        let rank = |&at: &usize| {
            (std::cmp::Reverse(self.agenda[at].item.origin), self.agenda[at].item.cost)
        };
        (0..self.agenda.len()).min_by_key(rank).map(|at| self.agenda.remove(at))
    }

    /// Gives an expression to the items that wait for it, and to the rules that start with one.
    #[inline]
    fn complete(&mut self, automaton: &mut Automaton, node: Node, first_node: usize) {
        let origin = node.item.origin;
        // With `{0}` as a template, an expression can be read again as itself.
        let ended = self.nodes[first_node..].iter().rev();
        let rivals =
            ended.take_while(|it| it.item.origin == origin || automaton.rules.has_empty_rule);
        let is_repeat = rivals.clone().any(|it| (it.item.origin, it.class) == (origin, node.class));
        self.spend(rivals.count());
        if is_repeat {
            return;
        }
        self.nodes.push(node);
        let start = Item { state: Automaton::OPERAND_FIRST, origin, link: NO_LINK, cost: 0 };
        self.advance(automaton, start, self.nodes.len() - 1);
        for waiting in self.waiting_at(origin) {
            self.advance(automaton, self.waiting[waiting], self.nodes.len() - 1);
        }
    }

    #[inline]
    fn advance(&mut self, automaton: &mut Automaton, item: Item, node: usize) {
        let Node { item: operand, class, .. } = self.nodes[node];
        // Templates with no text can make a tree that is exponentially larger than its text.
        let nodes = (item.cost + operand.cost) % DEVIATION;
        self.spend(if nodes > (limits::PARSE_STEPS + 4 * self.spans.len()) as u64 {
            usize::MAX
        } else {
            1
        });
        for (state, extra) in automaton.advance(item.state, class).into_iter().zip([0, DEVIATION]) {
            if let Some(state) = state {
                let (link, cost) = (self.links.len() as u32, item.cost + operand.cost + extra);
                self.links.push((node as u32, item.link));
                self.pending.push(Item { state, origin: item.origin, link, cost });
            }
        }
    }

    #[inline]
    fn waiting_at(&self, position: Position) -> Range<usize> {
        let end = self
            .waiting_from
            .get(position as usize + 1)
            .map_or(self.waiting.len(), |&end| end as usize);
        self.waiting_from[position as usize] as usize..end
    }

    #[inline]
    fn wanted_at(&self, automaton: &Automaton, position: Position) -> Kinds {
        let items = &self.waiting[self.waiting_at(position)];
        items
            .iter()
            .fold(Kinds::default(), |kinds, item| kinds | automaton.state(item.state).wanted)
    }

    #[inline]
    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    fn best_whole(&self, automaton: &Automaton) -> Option<Item> {
        let start = automaton.rules.grammar.start();
        let has_start_sort = |item: &Item| {
            automaton.rules_of(item.state).any(|(rule, _)| start.contains(&rule.result))
        };
        self.shifted.iter().rev().copied().min_by_key(|item| (!has_start_sort(item), item.cost))
    }
}

/// Adds `item` to `items[from..]`, or replaces its like if that is no cheaper. True if it is new.
#[inline]
fn keep_cheaper(items: &mut Vec<Item>, from: usize, item: Item) -> bool {
    match items[from..].iter_mut().find(|it| (it.state, it.origin) == (item.state, item.origin)) {
        Some(rival) => {
            *rival = if item.cost <= rival.cost { item } else { *rival };
            false
        }
        None => {
            items.push(item);
            true
        }
    }
}
