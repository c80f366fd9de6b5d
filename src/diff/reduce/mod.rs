//! From suspects to faults: each shrunk once, generalised, and recognised cheaply from then on.
//!
//! A suspect waits in [`triage`]. If it has the [`pattern`] of a known fault, that part is masked
//! and the rest is tested once more. Otherwise it becomes a [`job`], which [`shrink`]s it and
//! [`generalise`]s the result. Jobs advance in [`lockstep`], with all their candidates in one
//! program. What does not stand alone is looked at in its [`company`].

mod case;
mod company;
mod generalise;
mod job;
mod likeness;
mod lockstep;
mod pattern;
mod shrink;
mod triage;

pub(super) use case::{Case, Context, Origin, Suspect};
pub(super) use company::Examiner;
pub(super) use job::{Job, Outcome, Pacing, Tools};
pub(super) use likeness::Likeness;
pub(super) use lockstep::{Lockstep, Method, Query};
pub(super) use pattern::{Fillers, KnownPatterns};
pub(super) use triage::{Catalogue, Effort, NewReproducer, Priority, Triage};
