//! `exprsmith init`

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use crate::failure::{Failure, note, print};
use crate::text::shell_word;

const STARTER: &str = include_str!("../../../examples/starter.toml");

/// Write a short, commented grammar to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith init
  exprsmith init perl.toml")]
pub struct Arguments {
    /// A file that does not exist yet, or `-` for stdout
    #[arg(default_value = "my.toml")]
    file: PathBuf,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let path = &self.file;
        if path.as_os_str() == "-" {
            return print(STARTER);
        }
        let mut file = File::create_new(path).map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => {
                Failure::file("write", path, "it exists; name another file")
            }
            _ => Failure::file("write", path, cause),
        })?;
        if let Err(cause) = file.write_all(STARTER.as_bytes()) {
            // Half a grammar would stand in the way of another try.
            let _ = fs::remove_file(path);
            return Err(Failure::file("write", path, cause));
        }
        let name = shell_word(&path.to_string_lossy());
        note(format_args!(
            "wrote {name}, a grammar for shell scripts. See a program, and then test a shell:\n  \
             exprsmith gen {name} --count 1 --format program\n  \
             exprsmith diff {name} -t 'sh {{file}}' --time 5"
        ));
        Ok(())
    }
}
