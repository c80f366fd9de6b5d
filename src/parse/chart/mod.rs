//! The readings of one text, found token by token.

mod close;

use std::cmp::Reverse;
use std::ops::Range;

use super::tables::{Automaton, Class, Lookahead, Situation};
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
    /// Its nodes and its pairs of parentheses.
    pub fn size(&self) -> usize {
        (self.item.cost % DEVIATION) as usize
    }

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

/// What is kept of one position.
#[derive(Clone)]
struct Column {
    /// Its token's bytes.
    span: Range<u32>,
    /// Its items in `waiting`.
    waiting: Range<u32>,
    /// How a rule starts whose first operand begins here.
    by_operand: Option<Situation>,
}

#[derive(Clone, Default)]
pub(super) struct Chart {
    columns: Vec<Column>,
    nodes: Vec<Node>,
    /// An operand in `nodes`, and the link to the one before.
    links: Vec<(u32, u32)>,
    /// Items that need an operand, by the position at which it would start.
    waiting: Vec<Item>,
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
            let waiting = self.waiting.len() as u32..self.waiting.len() as u32;
            self.columns.push(Column {
                span: span.start as u32..span.end as u32,
                waiting,
                by_operand: None,
            });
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

    /// Where [`fill`](Self::fill) got stuck: all the situations there, whatever came next.
    pub fn stuck_in(&mut self, automaton: &mut Automaton) -> Vec<Situation> {
        let waiting = &mut self.column().waiting;
        waiting.end = waiting.start;
        self.waiting.truncate(self.waiting_at(self.position()).start);
        self.nodes.truncate(self.first_node);
        self.steps_left += limits::PARSE_STEPS_A_TOKEN * self.columns.len();
        self.reached = Some(Vec::new());
        self.close(automaton, Lookahead::ANY);
        self.reached.take().unwrap_or_default()
    }

    /// Complete expressions that do not overlap, in order. From the end of the text back, each is
    /// the longest that ends there.
    pub fn longest_nodes(&self) -> Vec<&Node> {
        let mut nodes: Vec<&Node> =
            self.nodes.iter().filter(|it| it.item.origin < it.end).collect();
        nodes.sort_by_key(|node| (Reverse(node.end), node.item.origin, node.item.cost));
        nodes.dedup_by(|earlier, kept| earlier.end > kept.item.origin);
        nodes.reverse();
        nodes
    }

    /// The operands of an item, last first.
    pub fn operands(&self, item: &Item) -> impl Iterator<Item = &Node> {
        let link = |link: u32| self.links.get(link as usize);
        let links = std::iter::successors(link(item.link), move |&&(_, earlier)| link(earlier));
        links.map(|&(node, _)| &self.nodes[node as usize])
    }

    /// The bytes of these tokens.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.columns[tokens.start].span.start as usize;
        start..tokens.last().map_or(start, |last| self.columns[last].span.end as usize)
    }

    fn restart(&mut self, automaton: &mut Automaton) {
        self.columns.clear();
        self.nodes.clear();
        self.links.clear();
        self.waiting.clear();
        self.latecomers.clear();
        self.agenda.clear();
        self.arrived.clear();
        self.arrived.push(Item::start(automaton.whole(), 0));
        self.steps_left = limits::PARSE_STEPS;
    }

    pub fn position(&self) -> Position {
        self.columns.len() as Position - 1
    }

    #[inline]
    fn waiting_at(&self, position: Position) -> Range<usize> {
        let Range { start, end } = self.columns[position as usize].waiting;
        start as usize..end as usize
    }

    #[inline]
    fn column(&mut self) -> &mut Column {
        let position = self.position() as usize;
        &mut self.columns[position]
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
