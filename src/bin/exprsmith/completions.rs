//! `exprsmith completions`

use crate::failure::{Failure, print};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith completions bash > ~/.local/share/bash-completion/completions/exprsmith
  exprsmith completions fish | source")]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(&self, mut command: clap::Command) -> Result<(), Failure> {
        // Through a buffer, as `generate` panics if a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "exprsmith", &mut script);
        print(String::from_utf8_lossy(&script))
    }
}
