//! The native part of the Python package. `exprsmith/_native.pyi` has its types.

mod errors;
mod expr;
mod generator;
mod grammar;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::errors::{Error, GrammarError, GrammarWarning, ParseError};
    #[pymodule_export]
    use crate::{expr::Expr, generator::Generator, grammar::Grammar};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn run(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = python.detach(|| exprsmith_command::run_with(arguments));
        (0..u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(u8::MAX)
    }
}
