//! `Grammar`

use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use exprsmith::{GrammarError, Notation, Parens, Parser, Renderer};
use pyo3::prelude::*;

use crate::errors::{choice, error, grammar_error, parse_error, warn};
use crate::expr::Expr;

const NOTATIONS: [(&str, Notation); 6] = [
    ("infix", Notation::Infix),
    ("polish", Notation::Polish),
    ("lisp", Notation::Lisp),
    ("rpn", Notation::Rpn),
    ("degrees", Notation::Degrees),
    ("dot", Notation::Dot),
];

const PARENS: [(&str, Parens); 3] =
    [("minimal", Parens::Minimal), ("full", Parens::Full), ("random", Parens::Random)];

/// Operators, and how their expressions are written.
#[pyclass(module = "exprsmith", frozen)]
pub struct Grammar {
    pub inner: exprsmith::Grammar,
    /// These take long to build, and learn as they are used. Both are for the default style.
    parser: OnceLock<Mutex<Parser>>,
    renderer: OnceLock<Renderer>,
}

impl Grammar {
    fn checked(
        python: Python<'_>,
        loaded: Result<exprsmith::Grammar, GrammarError>,
    ) -> PyResult<Self> {
        let inner = loaded.map_err(grammar_error)?;
        inner.warnings().iter().try_for_each(|warning| warn(python, warning))?;
        Ok(Self { inner, parser: OnceLock::new(), renderer: OnceLock::new() })
    }

    fn notation(&self, name: Option<&str>) -> PyResult<Notation> {
        name.map_or(Ok(self.inner.notation()), |name| choice("notation", name, &NOTATIONS))
    }

    pub fn renderer(&self, notation: Option<&str>, parens: &str) -> PyResult<Renderer> {
        Ok(match (notation, choice("parens", parens, &PARENS)?) {
            (None, Parens::Minimal) => {
                self.renderer.get_or_init(|| Renderer::new(&self.inner)).clone()
            }
            (_, parens) => Renderer::with_style(&self.inner, self.notation(notation)?, parens),
        })
    }
}

#[pymethods]
impl Grammar {
    /// Reads the text of a grammar file.
    #[new]
    fn new(python: Python<'_>, text: &str) -> PyResult<Self> {
        Self::checked(python, exprsmith::Grammar::parse(text))
    }

    /// Reads a grammar file, and the files that it extends.
    #[staticmethod]
    fn load(python: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::checked(python, exprsmith::Grammar::load(path))
    }

    /// One of the grammars that come with the package.
    #[staticmethod]
    fn bundled(python: Python<'_>, name: &str) -> PyResult<Self> {
        Self::checked(python, exprsmith::Grammar::bundled(name))
    }

    /// The names that `bundled` takes.
    #[staticmethod]
    fn bundled_names() -> Vec<&'static str> {
        exprsmith::Grammar::bundled_names().collect()
    }

    /// The TOML of the whole grammar.
    #[getter]
    fn text(&self) -> &str {
        self.inner.text()
    }

    /// Reads one expression or program.
    #[pyo3(signature = (text, *, notation = None))]
    fn parse(this: &Bound<'_, Self>, text: &str, notation: Option<&str>) -> PyResult<Expr> {
        let Self { inner, parser, .. } = this.get();
        let parsed = match notation {
            None => {
                let parser = parser.get_or_init(|| Parser::new(inner).into());
                parser.lock().unwrap_or_else(PoisonError::into_inner).parse(text)
            }
            Some(_) => Parser::with_style(inner, this.get().notation(notation)?, Parens::Minimal)
                .map_err(error)?
                .parse(text),
        };
        Ok(Expr { inner: parsed.map_err(parse_error)?, grammar: this.clone().unbind() })
    }

    /// A whole program that prints a line for each expression.
    fn program(&self, exprs: Vec<PyRef<'_, Expr>>) -> PyResult<String> {
        if exprs.iter().any(|expr| *expr.inner.grammar() != self.inner) {
            return Err(error("an expression belongs to another grammar"));
        }
        self.renderer(None, "minimal")?.program(exprs.iter().map(|it| &it.inner)).map_err(error)
    }

    /// The lines that a correct implementation prints for that program, if they are known.
    fn expected_lines(&self, exprs: Vec<PyRef<'_, Expr>>) -> PyResult<Option<Vec<String>>> {
        let mut renderer = self.renderer(None, "minimal")?;
        Ok((0..)
            .zip(exprs)
            .map(|(index, expr)| renderer.expected_line(&expr.inner, index))
            .collect())
    }

    fn __repr__(&self) -> String {
        format!("<Grammar of {} operators>", self.inner.operators().len())
    }
}
