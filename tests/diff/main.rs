//! `diff` and `shrink`, on small shell scripts with planted faults.

#![cfg(all(unix, feature = "cli"))]

mod batches;
mod crashes;
mod daily;
mod faults;
mod folder;
mod ignoring;
mod lab;
mod lost_and_false;
mod near;
mod processes;
mod programs;
mod reader;
mod real;
mod released;
mod reports;
mod resume;
mod rows;
mod runners;
mod self_checks;
mod settings;
mod shrink;
mod triage;
mod unsupported;
