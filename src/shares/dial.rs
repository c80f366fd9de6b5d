//! Weights that are turned up or down together, until their nodes have a share.
//!
//! A rare entry's share grows as its weight does. One that nests in itself can grow as a high power
//! of it, and near its ceiling a share hardly grows at all. So a dial learns its own step: shorter
//! after it overshoots, and longer while it makes little headway.

use super::tally::Tally;
use crate::grammar::Operator;
use crate::limits;

/// The miss that one turn acts on at most, so that a share of nothing does not fling the weight.
const LARGEST_MISS: f64 = 2.0;
const LARGEST_GAIN: f64 = 16.0;
const GAIN_AFTER_OVERSHOOT: f64 = 0.4;
const GAIN_WHILE_SLOW: f64 = 1.3;

#[derive(Clone)]
pub(super) struct Dial {
    /// Names of entries or operators, with their weights before any turn.
    start: Vec<(String, f64)>,
    pub goal: f64,
    /// Whether a share above the goal will do, so that the weights are never lowered.
    is_floor: bool,
    /// The logarithm of what the weights are multiplied by.
    position: f64,
    /// How far to turn for a miss of 1.
    gain: f64,
    last_miss: f64,
    /// Whether the share has been on both sides of the goal, which is then within reach.
    pub has_crossed: bool,
}

impl Dial {
    pub fn exactly(goal: f64, start: Vec<(String, f64)>) -> Self {
        let (position, gain, last_miss) = (0.0, 1.0, 0.0);
        Self { start, goal, is_floor: false, position, gain, last_miss, has_crossed: false }
    }

    pub fn at_least(goal: f64, start: Vec<(String, f64)>) -> Self {
        Self { is_floor: true, ..Self::exactly(goal, start) }
    }

    pub fn moves(&self, op: &Operator) -> bool {
        self.start.iter().any(|(name, _)| op.answers_to(name))
    }

    /// The weights, rounded to `digits` significant digits. A floor that is met as it is has none.
    pub fn weights(&self, digits: usize) -> impl Iterator<Item = (String, f64)> {
        self.start.iter().filter(|_| !self.is_idle()).map(move |(name, weight)| {
            let (least, most) = limits::WEIGHTS.into_inner();
            let exact = (weight * self.position.exp()).clamp(least, most);
            (name.clone(), format!("{exact:.*e}", digits - 1).parse().unwrap_or(exact))
        })
    }

    /// The logarithm of the goal over the share: above 0 if there are too few nodes.
    pub fn miss(&self, tally: &Tally) -> f64 {
        let nodes = (tally.count(|op| self.moves(op)) as f64).max(0.5);
        let miss = (self.goal * tally.nodes as f64 / nodes).ln();
        if self.is_idle() { miss.max(0.0) } else { miss }
    }

    /// False if the weights are at a limit, and would have to go beyond.
    pub fn turn(&mut self, miss: f64) -> bool {
        if miss * self.last_miss < 0.0 {
            self.shorten_step();
            self.has_crossed = true;
        } else if self.last_miss != 0.0 && miss.abs() > self.last_miss.abs() / 2.0 {
            self.gain = (self.gain * GAIN_WHILE_SLOW).min(LARGEST_GAIN);
        }
        let end = if miss > 0.0 { *limits::WEIGHTS.end() } else { *limits::WEIGHTS.start() };
        let has_room =
            |(_, weight): &(String, f64)| ((end / weight).ln() - self.position) * miss >= 0.0;
        let can_turn = self.start.iter().any(has_room);
        self.last_miss = miss;
        self.position += self.gain * miss.clamp(-LARGEST_MISS, LARGEST_MISS);
        if self.is_floor {
            self.position = self.position.max(0.0);
        }
        can_turn
    }

    pub fn shorten_step(&mut self) {
        self.gain *= GAIN_AFTER_OVERSHOOT;
    }

    fn is_idle(&self) -> bool {
        self.is_floor && self.position == 0.0
    }
}
