//! The readings of one text, found token by token.

use std::ops::Range;

use super::tables::{Action, Automaton, Class, Lookahead, Situation, StateId, States};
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
    pub situation: Situation,
    origin: Position,
    /// Its last operand, in `links`.
    link: u32,
    cost: u64,
}

/// A complete expression.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub item: Item,
    /// See [`Automaton::completion`].
    pub completion: u32,
    class: Class,
    end: Position,
}

impl Item {
    fn start(situation: Situation, origin: Position) -> Self {
        Self { situation, origin, link: NO_LINK, cost: 0 }
    }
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
    /// Items that began to wait after an operand with no text was complete, each with that node.
    latecomers: Vec<(Item, usize)>,
    /// Expressions that end here, and may yet get a cheaper reading.
    agenda: Vec<Node>,
    /// The first of `nodes` that ends here.
    first_node: usize,
    /// Every situation that is reached here, if a mistake is being explained.
    reached: Option<Vec<Situation>>,
    steps_left: usize,
}

impl Chart {
    /// Returns the item that has matched the whole text.
    pub fn fill(&mut self, automaton: &mut Automaton, text: &str) -> Result<Item, Stop> {
        automaton.trim();
        self.restart(automaton);
        let rules = std::sync::Arc::clone(&automaton.rules);
        let (text, mut from) = match rules.lexer.has_spaces() {
            true => (text, 0),
            false => (text.trim_end(), text.trim_end().len() - text.trim().len()),
        };
        loop {
            let found = rules.lexer.next(text, from);
            let token = found.clone().map_or(rules.end(), |span| automaton.token(&text[span]));
            let span = found.unwrap_or(text.len()..text.len());
            self.spans.push(span.start as u32..span.end as u32);
            self.waiting_from.push(self.waiting.len() as u32);
            self.first_node = self.nodes.len();
            self.steps_left += limits::PARSE_STEPS_A_TOKEN;

            self.close(automaton, Lookahead::new(token, span.start > from));
            if self.steps_left == 0 || self.links.len() > MOST_LINKS || automaton.is_too_large() {
                return Err(Stop::OverLimit(span));
            } else if span.is_empty() || self.shifted.is_empty() {
                return self.best_whole(automaton).ok_or(Stop::Stuck(span));
            }
            std::mem::swap(&mut self.arrived, &mut self.shifted);
            from = span.end;
        }
    }

    /// Where [`fill`](Self::fill) got stuck: all the states that were there, whatever came next.
    pub fn stuck_states(&mut self, automaton: &mut Automaton) -> Vec<StateId> {
        self.waiting.truncate(self.waiting_at(self.position()).start);
        self.nodes.truncate(self.first_node);
        self.steps_left += limits::PARSE_STEPS_A_TOKEN * self.spans.len();
        self.reached = Some(Vec::new());
        self.close(automaton, Lookahead::ANY);
        self.reached.take().into_iter().flatten().map(|it| automaton.state(it)).collect()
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

    fn restart(&mut self, automaton: &mut Automaton) {
        self.spans.clear();
        self.nodes.clear();
        self.links.clear();
        self.waiting.clear();
        self.waiting_from.clear();
        self.latecomers.clear();
        self.agenda.clear();
        self.arrived.clear();
        self.arrived.push(Item::start(automaton.anywhere(States::WHOLE), 0));
        self.steps_left = limits::PARSE_STEPS;
    }

    pub fn position(&self) -> Position {
        self.spans.len() as Position - 1
    }

    /// Completes all that ends at this position, and finds what takes its token.
    #[inline]
    fn close(&mut self, automaton: &mut Automaton, next: Lookahead) {
        let (position, has_empty_rule) = (self.position(), automaton.rules.has_empty_rule);
        self.shifted.clear();
        for arrived in 0..self.arrived.len() {
            self.arrive(automaton, self.arrived[arrived], next);
        }
        // A leaf with no text is complete before it is known what is wanted here.
        if has_empty_rule {
            let start = Item::start(automaton.anywhere(States::TOKEN_FIRST), position);
            self.arrive(automaton, start, next);
        }
        while self.steps_left > 0 {
            if let Some((item, node)) = self.latecomers.pop() {
                self.advance(automaton, item, node, next);
            } else if let Some(node) = self.take_from_agenda() {
                self.complete(automaton, node, next);
            } else {
                break;
            }
        }
        let waiting = &self.waiting[self.waiting_at(position)];
        if !has_empty_rule && !waiting.is_empty() {
            let start =
                Item::start(automaton.inside(waiting.iter().map(|it| it.situation)), position);
            self.arrive(automaton, start, next);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, automaton: &mut Automaton, item: Item, next: Lookahead) {
        let action = self.action(automaton, item.situation, next);
        self.act(automaton, item, action);
    }

    #[inline(always)]
    fn action(
        &mut self,
        automaton: &mut Automaton,
        situation: Situation,
        next: Lookahead,
    ) -> Action {
        if let Some(reached) = &mut self.reached {
            reached.push(situation);
        }
        automaton.action(situation, next)
    }

    /// An item may be complete, take the token, and wait for an operand: all three at once.
    #[inline(always)]
    fn act(&mut self, automaton: &Automaton, item: Item, action: Action) {
        self.spend(1 + self.agenda.len() + self.shifted.len());
        for completion in action.completions.0..action.completions.1 {
            let (item, class) =
                (Item { cost: item.cost + 1, ..item }, automaton.completion(completion).0);
            let node = Node { item, completion, class, end: self.position() };
            match self
                .agenda
                .iter_mut()
                .find(|it| (it.item.origin, it.class) == (item.origin, class))
            {
                Some(rival) if item.cost <= rival.item.cost => *rival = node,
                Some(_) => {}
                None => self.agenda.push(node),
            }
        }
        let [as_printed, otherwise] = action.shift;
        if let Some(situation) = as_printed {
            keep_cheaper(&mut self.shifted, 0, Item { situation, ..item });
        }
        if let Some(situation) = otherwise {
            keep_cheaper(
                &mut self.shifted,
                0,
                Item { situation, cost: item.cost + DEVIATION, ..item },
            );
        }
        if action.waits {
            self.wait(item, automaton.rules.has_empty_rule);
        }
    }

    #[inline]
    fn wait(&mut self, item: Item, has_empty_rule: bool) {
        let (position, others) = (self.position(), self.waiting_at(self.position()));
        self.spend(others.len());
        if keep_cheaper(&mut self.waiting, others.start, item) && has_empty_rule {
            let ended = self.first_node..self.nodes.len();
            self.spend(ended.len());
            let empty = ended.filter(|&node| self.nodes[node].item.origin == position);
            self.latecomers.extend(empty.map(|node| (item, node)));
        }
    }

    /// The shortest first, and then the cheapest: no cheaper reading of that can still come.
    #[inline]
    fn take_from_agenda(&mut self) -> Option<Node> {
        if self.agenda.len() <= 1 {
            return self.agenda.pop();
        }
        let rank = |&at: &usize| {
            (std::cmp::Reverse(self.agenda[at].item.origin), self.agenda[at].item.cost)
        };
        (0..self.agenda.len()).min_by_key(rank).map(|at| self.agenda.remove(at))
    }

    /// Gives an expression to the rules that start with one, and to the items that wait for it.
    #[inline]
    fn complete(&mut self, automaton: &mut Automaton, node: Node, next: Lookahead) {
        let Item { situation, origin, cost, .. } = node.item;
        // With `{0}` as a template, an expression can be read again as itself.
        for earlier in (self.first_node..self.nodes.len()).rev() {
            let Node { item, class, .. } = self.nodes[earlier];
            self.spend(1);
            if (item.origin, class) == (origin, node.class) {
                return;
            } else if item.origin != origin && !automaton.rules.has_empty_rule {
                break;
            }
        }
        // Templates with no text can make a tree that is exponentially larger than its text.
        if cost % DEVIATION > (limits::PARSE_STEPS + 4 * self.spans.len()) as u64 {
            return self.spend(usize::MAX);
        }
        let number = self.nodes.len();
        self.nodes.push(node);
        let around = Item::start(automaton.around(situation), origin);
        self.advance(automaton, around, number, next);
        self.spend(self.waiting_at(origin).len());
        for waiting in self.waiting_at(origin) {
            self.advance(automaton, self.waiting[waiting], number, next);
        }
    }

    #[inline(always)]
    fn advance(&mut self, automaton: &mut Automaton, item: Item, node: usize, next: Lookahead) {
        let Node { item: operand, class, .. } = self.nodes[node];
        let [as_printed, otherwise] = automaton.advance(item.situation, class);
        let mut go_to = |situation, cost| {
            let action = self.action(automaton, situation, next);
            if action != Action::NOTHING {
                let link = self.links.len() as u32;
                self.links.push((node as u32, item.link));
                self.act(automaton, Item { situation, link, cost, ..item }, action);
            }
        };
        if let Some(situation) = as_printed {
            go_to(situation, item.cost + operand.cost);
        }
        if let Some(situation) = otherwise {
            go_to(situation, item.cost + operand.cost + DEVIATION);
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
    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    fn best_whole(&self, automaton: &Automaton) -> Option<Item> {
        let start = automaton.rules.grammar.start();
        let has_start_sort = |item: &Item| {
            automaton
                .states
                .rules_of(automaton.state(item.situation))
                .any(|(rule, _)| start.contains(&rule.result))
        };
        self.shifted.iter().rev().copied().min_by_key(|item| (!has_start_sort(item), item.cost))
    }
}

/// Adds `item` to `items[from..]`, or replaces its like if that is no cheaper. True if it is new.
#[inline]
fn keep_cheaper(items: &mut Vec<Item>, from: usize, item: Item) -> bool {
    match items[from..]
        .iter_mut()
        .find(|it| (it.situation, it.origin) == (item.situation, item.origin))
    {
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
