//! Makes a program defined on every trip of every loop, by changing only labels.
//!
//! A node that is undefined gets another operator of its signature, and the run goes back to where
//! that statement first ran, since earlier trips now give other values. A node never gets back an
//! operator with which it has failed. So this ends, at the latest with one that is always defined.

use rustc_hash::FxHashSet;

use super::{Interpreter, Stop};
use crate::eval::{Definer, Scratch};
use crate::expr::Expr;
use crate::frozen::LABEL_TRIES;
use crate::random::Stream;
use crate::sample::draw_label;

impl Definer {
    /// False if some node has failed with every operator of its signature.
    ///
    /// With `scratch`, each expression is also [defined](Self::define) as it is first reached, so that
    /// its value depends on most of it.
    pub fn repair_program(
        &self,
        program: &mut Expr,
        stream: &mut Stream,
        mut scratch: Option<&mut Scratch>,
    ) -> bool {
        let mut run = Interpreter::new(program, 0, self.defined());
        run.variables.memory.keeps_log = true;
        let (mut first_runs, mut failed) = (Vec::new(), FxHashSet::default());
        loop {
            let (node, statement) = match run.resume(program, &mut |_, _| {}) {
                Ok(()) => return true,
                Err(Stop::Stalled) => return false,
                Err(Stop::Undefined { node, statement }) => (node, statement),
                Err(Stop::First(at)) if program.operator_at(at).is_statement() => {
                    first_runs.push((at, run.control.clone(), run.variables.memory.mark()));
                    continue;
                }
                Err(Stop::First(root)) => {
                    // What this leaves undefined is found when it runs.
                    if let Some(scratch) = scratch.as_deref_mut() {
                        self.define(
                            program,
                            run.structure.subtree(root),
                            &run,
                            &[],
                            stream,
                            scratch,
                        );
                    }
                    continue;
                }
            };
            failed.insert((node, program.ops[node]));
            let peers = self.peers_of(program.ops[node]);
            let drawn = (0..LABEL_TRIES).map(|_| peers.draw(stream));
            let mut others = drawn.chain(peers.items().iter().copied());
            let Some(op) = others.find(|&op| !failed.contains(&(node, op))) else { return false };
            program.set_label(node, draw_label(program.grammar(), op, stream));

            // A constant that never ran has no statement to go back to.
            while program.operator_at(statement).is_statement()
                && let Some((at, control, mark)) = first_runs.pop()
            {
                run.has_run[at] = false;
                if at == statement {
                    run.control = control;
                    run.variables.memory.go_back(mark);
                    break;
                }
            }
        }
    }
}
