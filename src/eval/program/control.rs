//! Which step comes next: blocks, branches, loops, jumps and calls.

use super::{Interpreter, Stop, Visitor};
use crate::eval::memory::Pointer;
use crate::eval::terms::is_true;
use crate::expr::Expr;
use crate::grammar::{Action, NameId, Term, TermKind, ValueType, arguments};
use crate::limits;
use crate::value::Scalar;

/// A term of the meaning of a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub node: usize,
    pub term: usize,
}

/// All that a run has between two statements, beside its memory.
#[derive(Clone, Default)]
pub(super) struct Control {
    pub frames: Vec<Frame>,
    pub registers: Registers,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Registers {
    /// The step to take before the frames are asked for one.
    pub pending: Option<Step>,
    /// Of the last call.
    pub result: Option<Scalar>,
    pub checksum: u64,
}

/// A step that is under way.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    step: Step,
    kind: FrameKind,
    /// What is left of it: nodes for a block, and else terms.
    next: usize,
    end: usize,
    /// That of the memory when it began.
    top: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FrameKind {
    Block,
    Sequence,
    /// With the trips that it has begun.
    Loop(usize),
    Call,
}

impl Control {
    pub fn restart(&mut self, program: &Expr, top: usize) {
        let (step, end) = (Step { node: 0, term: 0 }, program.size());
        self.frames.clear();
        self.frames.push(Frame { step, kind: FrameKind::Block, next: 0, end, top });
        self.registers = Registers::default();
    }

    /// Of the loops under way, the statement that has made the most trips.
    pub fn longest_loop(&self) -> Option<usize> {
        let loops = self.frames.iter().filter_map(|frame| match frame.kind {
            FrameKind::Loop(trips) => Some((trips, frame.step.node)),
            _ => None,
        });
        loops.max().map(|(_, node)| node)
    }
}

/// The meaning of the statement `node`.
pub(super) fn terms_of(expr: &Expr, node: usize) -> &[Term] {
    expr.operator_at(node).composition().map_or(&[], |it| it.terms(0))
}

impl Interpreter {
    /// `None` at the end of the program.
    pub(super) fn next_step(&mut self, expr: &Expr) -> Option<Step> {
        loop {
            let frame = self.control.frames.last_mut()?;
            let next = frame.next;
            match frame.kind {
                FrameKind::Loop(_) if next == frame.end => return Some(frame.step),
                kind if next == frame.end => {
                    self.control.registers.result =
                        self.control.registers.result.filter(|_| kind != FrameKind::Call);
                    self.unwind(self.control.frames.len() - 1);
                }
                // In prefix order, the statements of a block just follow each other.
                FrameKind::Block if expr.operator_at(next).is_sequence() => frame.next += 1,
                FrameKind::Block => {
                    frame.next = self.structure.subtree(next).end;
                    return Some(Step { node: next, term: 0 });
                }
                _ => {
                    frame.next = terms_of(expr, frame.step.node)[next].end;
                    return Some(Step { term: next, ..frame.step });
                }
            }
        }
    }

    /// Takes a step. Returns the next one, if it has chosen among its own.
    pub(super) fn take(
        &mut self,
        expr: &Expr,
        step: Step,
        visit: &mut impl Visitor,
    ) -> Result<Option<Step>, Stop> {
        let (Step { node, term }, terms) = (step, terms_of(expr, step.node));
        let (first, end) = (term + 1, terms[term].end);
        let undefined = Stop::Undefined { node, statement: node };
        let action = match terms[term].kind {
            TermKind::Action(action) => action,
            TermKind::Block(place) => {
                let block = self.structure.operands(node).nth(place).ok_or(undefined)?;
                self.push(step, FrameKind::Block, block, self.structure.subtree(block).end);
                return Ok(None);
            }
            _ => return Err(undefined),
        };
        let name = || terms[first].name().ok_or(undefined);
        match action {
            Action::Sequence => {
                if term == 0 {
                    self.arguments.clear();
                    visit(node, &mut []);
                }
                self.push(step, FrameKind::Sequence, first, end);
            }
            Action::If | Action::Switch => {
                let [value, ..] = self.values(expr, node, first..terms[first].end, visit)?;
                let mut arms = arguments(terms, term).skip(1);
                let arm = match action {
                    Action::If => arms.nth((!is_true(value)).into()),
                    _ => {
                        let index = value.to_i128().and_then(|it| usize::try_from(it).ok());
                        index.and_then(|it| arms.clone().nth(it)).or(arms.last())
                    }
                };
                return Ok(arm.map(|term| Step { node, term }));
            }
            Action::While => {
                let [value, ..] = self.values(expr, node, first..terms[first].end, visit)?;
                let own = self
                    .control
                    .frames
                    .pop_if(|frame| frame.step == step && matches!(frame.kind, FrameKind::Loop(_)));
                let trips =
                    if let Some(Frame { kind: FrameKind::Loop(it), .. }) = own { it } else { 0 };
                match is_true(value) {
                    true if trips == limits::TRIPS => return Err(undefined),
                    true => self.push(step, FrameKind::Loop(trips + 1), terms[first].end, end),
                    false => {}
                }
            }
            Action::Break => self.unwind(self.binder(expr, node, name()?).ok_or(undefined)?),
            Action::Continue => {
                let binder = self.binder(expr, node, name()?).ok_or(undefined)?;
                let mut inner = self.control.frames[binder..].iter();
                let block = inner.position(|frame| frame.kind == FrameKind::Block);
                self.unwind(binder + block.ok_or(undefined)?);
            }
            Action::Function => {
                let raw = (node as i128) << 64 | term as i128;
                let slot = self.variables.slot(node, name()?);
                self.variables.memory.replace(slot, Scalar { raw, value_type: ValueType::I128 });
            }
            Action::Call => {
                self.compute(expr, node, first + 1..end, visit)?;
                let function = self.function(node, name()?).ok_or(undefined)?;
                self.arguments.clone_from(&self.stack);
                self.control.registers.result = None;
                let end = terms_of(expr, function.node)[function.term].end;
                self.push(function, FrameKind::Call, function.term + 2, end);
            }
            Action::Return => {
                self.compute(expr, node, first..end, visit)?;
                let (result, frames) = (self.stack.pop().map(|it| it.scalar), &self.control.frames);
                let call = frames.iter().rposition(|it| it.kind == FrameKind::Call).unwrap_or(0);
                let target = result.and_then(Pointer::of).and_then(|it| it.cells(0));
                if target.is_some_and(|it| it.start >= frames[call].top) {
                    return Err(undefined);
                }
                self.control.registers.result = result;
                self.unwind(call);
            }
            effect => self.change_memory(expr, step, effect, visit)?,
        }
        Ok(None)
    }

    fn push(&mut self, step: Step, kind: FrameKind, next: usize, end: usize) {
        self.control.frames.push(Frame { step, kind, next, end, top: self.variables.memory.top });
    }

    /// Ends the frames from `depth` on. What was declared in a block or a call is freed with it.
    fn unwind(&mut self, depth: usize) {
        let mut ended = self.control.frames.drain(depth..);
        if let Some(scope) = ended.find(|it| matches!(it.kind, FrameKind::Block | FrameKind::Call))
        {
            self.variables.memory.top = scope.top;
        }
    }

    /// The frame of the statement that binds `name` as it is meant at `node`, in the same call.
    fn binder(&self, expr: &Expr, node: usize, name: NameId) -> Option<usize> {
        let (frames, scopes) = (&self.control.frames, &self.variables.scopes);
        let binds = |Step { node: other, term }: Step| {
            let statement = expr.operator_at(other).statement.as_ref();
            term == 0
                && statement.is_some_and(|it| it.binds.contains(name))
                && scopes.binding(other, name) == scopes.binding(node, name)
        };
        let depths = (0..frames.len()).rev();
        let mut depths = depths.take_while(|&it| frames[it].kind != FrameKind::Call);
        depths.find(|&it| frames[it].kind == FrameKind::Sequence && binds(frames[it].step))
    }

    /// The step that defined the function which `name` means at `node`, unless that is running.
    fn function(&self, node: usize, name: NameId) -> Option<Step> {
        let slot = self.variables.slot(node, name);
        let Scalar { raw, value_type } = self.variables.memory.read(slot..slot + 1)?[0];
        let step = Step { node: (raw >> 64) as usize, term: raw as u64 as usize };
        let is_running = self.control.frames.iter().any(|frame| frame.step == step);
        (value_type == ValueType::I128 && !is_running).then_some(step)
    }
}
