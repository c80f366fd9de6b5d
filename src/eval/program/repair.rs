//! Makes a program defined on every trip of every loop.
//!
//! A node that is undefined gets another operator of its signature, and the run goes back to where
//! that statement first ran, since earlier trips now give other values. A node never gets back an
//! operator with which it has failed, and with none left it becomes a leaf. So this ends.
//!
//! No node moves until then. The operands of a node that has become a leaf stay where they are, and
//! count for nothing.

use rustc_hash::FxHashSet;

use super::control::{Frame, Registers};
use super::{Interpreter, Stop};
use crate::eval::{Definer, Scratch};
use crate::expr::{Expr, Structure};
use crate::frozen::LABEL_TRIES;
use crate::grammar::OpId;
use crate::random::Stream;
use crate::sample::draw_label;

/// Buffers that are kept from one program to the next.
#[derive(Clone, Default)]
pub(crate) struct RepairScratch {
    run: Interpreter,
    /// In the order in which the statements first ran.
    checkpoints: Vec<Checkpoint>,
    /// Those of each checkpoint in turn.
    frames: Vec<Frame>,
    /// Nodes, each with an operator with which it was undefined.
    failed: FxHashSet<(usize, OpId)>,
    expression: Scratch,
}

/// The state of a run just before a statement first ran.
#[derive(Clone)]
struct Checkpoint {
    statement: usize,
    first_frame: usize,
    registers: Registers,
    memory: (usize, usize),
}

impl Definer {
    /// False if a statement, or a sort that has no constant, has failed in every way.
    ///
    /// Each expression whose root it `improves` is also [defined](Self::define) as it is first
    /// reached, so that its value depends on most of it.
    pub fn repair_program(
        &self,
        program: &mut Expr,
        improves: impl Fn(usize) -> bool,
        stream: &mut Stream,
        scratch: &mut RepairScratch,
    ) -> bool {
        scratch.restart(program, self);
        loop {
            let RepairScratch { run, failed, expression, .. } = scratch;
            match run.resume(program, &mut |_, _| {}) {
                Ok(()) => {
                    program.drop_stray_operands(&run.structure);
                    return true;
                }
                Err(Stop::Stalled) => return false,
                Err(Stop::First(at)) if program.operator_at(at).is_statement() => scratch.save(at),
                // What this leaves undefined is found when it runs.
                Err(Stop::First(root)) if improves(root) => {
                    self.define(program, run.structure.subtree(root), run, &[], stream, expression);
                }
                Err(Stop::First(_)) => {}
                Err(Stop::Undefined { node, statement }) => {
                    failed.insert((node, program.ops[node]));
                    let own = program.ops[node];
                    let choices = [Some(self.peers_of(own)), self.leaves_of(program.sort_at(node))];
                    let untried = choices.into_iter().flatten().find_map(|choice| {
                        let drawn = (0..LABEL_TRIES).map(|_| choice.draw(stream));
                        let mut others = drawn.chain(choice.items().iter().copied());
                        others.find(|&op| !failed.contains(&(node, op)))
                    });
                    let Some(op) = untried else { return false };
                    program.set_label(node, draw_label(program.grammar(), op, stream));
                    // A constant that never ran has no statement to go back to.
                    if program.operator_at(statement).is_statement() {
                        scratch.go_back_to(statement);
                    }
                }
            }
        }
    }
}

impl RepairScratch {
    fn restart(&mut self, program: &Expr, definer: &Definer) {
        self.run.restart(program, 0, definer.defined());
        self.run.variables.memory.keeps_log = true;
        self.checkpoints.clear();
        self.frames.clear();
        self.failed.clear();
    }

    fn save(&mut self, statement: usize) {
        let (control, memory) = (&self.run.control, self.run.variables.memory.mark());
        let (first_frame, registers) = (self.frames.len(), control.registers);
        self.checkpoints.push(Checkpoint { statement, first_frame, registers, memory });
        self.frames.extend_from_slice(&control.frames);
    }

    fn go_back_to(&mut self, statement: usize) {
        let Self { run, checkpoints, frames, .. } = self;
        while let Some(checkpoint) = checkpoints.pop() {
            run.has_run[checkpoint.statement] = false;
            run.control.frames.clear();
            run.control.frames.extend(frames.drain(checkpoint.first_frame..));
            if checkpoint.statement == statement {
                run.control.registers = checkpoint.registers;
                return run.variables.memory.go_back(checkpoint.memory);
            }
        }
    }
}

impl Expr {
    /// `structure` is from before some of its operators became leaves.
    fn drop_stray_operands(&mut self, structure: &Structure) {
        let (mut from, mut to) = (0, 0);
        while from < self.size() {
            let label = self.label(from);
            self.set_label(to, label);
            let is_leaf = self.grammar().arity(label.op) == 0;
            (from, to) = (if is_leaf { structure.subtree(from).end } else { from + 1 }, to + 1);
        }
        self.ops.truncate(to);
        self.payloads.truncate(to);
    }
}
