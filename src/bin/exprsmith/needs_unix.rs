//! `diff` and the commands that go with it, where there is no `/bin/sh` and no process group.

use std::ffi::OsString;
use std::process::ExitCode;

use crate::failure::Failure;

/// Not available here: it needs Unix
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
    _ignored: Vec<OsString>,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        Err(Failure::new("this command needs Unix; on Windows, run it under WSL"))
    }
}
