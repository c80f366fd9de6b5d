//! The work at one position: Earley's completer, scanner and predictor.
//!
//! This is the hot loop. Each step runs several times for a token, so they are inlined by force.

use super::{Chart, DEVIATION, Item, Node};
use crate::limits;
use crate::parse::tables::{Action, Automaton, Lookahead, Situation, Starts};

impl Chart {
    /// Completes all that ends at this position, and finds what takes its token.
    #[inline]
    pub(super) fn close(&mut self, automaton: &mut Automaton, next: Lookahead) {
        let (position, has_empty_rule) = (self.position(), automaton.rules.has_empty_rule);
        self.shifted.clear();
        for arrived in 0..self.arrived.len() {
            self.arrive(automaton, self.arrived[arrived], next);
        }
        // A leaf with no text is complete before it is known what is wanted here.
        if has_empty_rule {
            let starts = automaton.starts_anywhere();
            self.start_rules(automaton, starts, next);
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
            let starts = automaton.starts(waiting.iter().map(|item| item.situation));
            self.start_rules(automaton, starts, next);
        }
    }

    #[inline(always)]
    fn start_rules(&mut self, automaton: &mut Automaton, starts: Starts, next: Lookahead) {
        self.column().by_operand = Some(starts.by_operand);
        self.arrive(automaton, Item::start(starts.by_token, self.position()), next);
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

    #[inline(always)]
    fn wait(&mut self, item: Item, has_empty_rule: bool) {
        let (position, others) = (self.position(), self.waiting_at(self.position()));
        self.spend(others.len());
        let is_new = keep_cheaper(&mut self.waiting, others.start, item);
        self.column().waiting.end += u32::from(is_new);
        if is_new && has_empty_rule {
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
        let origin = node.item.origin;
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
        if node.size() > limits::PARSE_STEPS + 4 * self.columns.len() {
            return self.spend(usize::MAX);
        }
        let number = self.nodes.len();
        self.nodes.push(node);
        if let Some(situation) = self.columns[origin as usize].by_operand {
            self.advance(automaton, Item::start(situation, origin), number, next);
        }
        self.spend(self.waiting_at(origin).len());
        for waiting in self.waiting_at(origin) {
            self.advance(automaton, self.waiting[waiting], number, next);
        }
    }

    #[inline(always)]
    fn advance(&mut self, automaton: &mut Automaton, item: Item, node: usize, next: Lookahead) {
        let Node { item: operand, class, .. } = self.nodes[node];
        let [as_printed, otherwise] = automaton.advance(item.situation, class);
        let cost = item.cost + operand.cost;
        if let Some(situation) = as_printed {
            self.take(automaton, Item { situation, cost, ..item }, node, next);
        }
        if let Some(situation) = otherwise {
            self.take(automaton, Item { situation, cost: cost + DEVIATION, ..item }, node, next);
        }
    }

    /// Links `node` to an item that has moved by it, unless the item goes no further.
    #[inline(always)]
    fn take(&mut self, automaton: &mut Automaton, item: Item, node: usize, next: Lookahead) {
        let action = self.action(automaton, item.situation, next);
        if !action.is_empty() {
            self.links.push((node as u32, item.link));
            self.act(automaton, Item { link: self.links.len() as u32 - 1, ..item }, action);
        }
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
