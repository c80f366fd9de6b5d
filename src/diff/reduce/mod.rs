//! From suspects to faults: each shrunk once, generalised, and recognised cheaply from then on.
//!
//! A suspect waits in [`triage`]. If it has the [`pattern`] of a known fault, that part is masked
//! and the rest is tested once more. Otherwise it becomes a [`job`], which [`shrink`]s it,
//! [`generalise`]s the result and tries to [`localise`] the fault in it. Jobs advance in
//! [`lockstep`], with all their candidates in one program. What does not stand alone goes to
//! [`isolate`]. The [`catalogue`] groups the [`reproducer`]s. Some [`familiar`] suspects are shrunk
//! all the same, in case a pattern is too wide.

mod case;
mod catalogue;
mod diagnosis;
mod familiar;
mod generalise;
mod isolate;
mod job;
mod localise;
mod lockstep;
mod pattern;
mod probe;
mod reproducer;
mod shrink;
mod test_program;
mod triage;
mod unsupported;

pub(super) use case::{Case, Context, Origin, Suspect};
pub(super) use catalogue::Catalogue;
pub(super) use isolate::Examiner;
pub(super) use job::{Job, Outcome, Pacing, Tools};
pub(super) use lockstep::{Lockstep, Method, Query};
pub(super) use pattern::{Fillers, Ignored, KnownPatterns};
pub(super) use reproducer::Reproducer;
pub(super) use test_program::TestProgram;
pub(super) use triage::{Explained, Triage};
