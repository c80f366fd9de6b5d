//! `Generator`

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Mutex, OnceLock, PoisonError};

use exprsmith::{Choices, Chooser, Defined, Options, ShrinkError, Shrinker};
use pyo3::prelude::*;

use crate::errors::error;
use crate::expr::Expr;
use crate::grammar::Grammar;

/// An endless, seeded sequence of random expressions: `generator[i]` is always the same one.
#[pyclass(module = "exprsmith", frozen, mapping)]
pub struct Generator {
    /// The grammar of the expressions.
    #[pyo3(get)]
    grammar: Py<Grammar>,
    options: Options,
    inner: Mutex<exprsmith::Generator>,
    choices: OnceLock<Result<Choices, exprsmith::Error>>,
}

/// A number, or the least and the most.
#[derive(FromPyObject)]
enum Extent {
    #[pyo3(annotation = "int")]
    Exactly(usize),
    #[pyo3(annotation = "tuple[int, int]")]
    Between(usize, usize),
}

impl From<Extent> for RangeInclusive<usize> {
    fn from(extent: Extent) -> Self {
        match extent {
            Extent::Exactly(number) => number..=number,
            Extent::Between(least, most) => least..=most,
        }
    }
}

#[pymethods]
impl Generator {
    #[new]
    #[pyo3(signature = (
        grammar, *, seed = 0, size = None, statements = None, weights = None, max_depth = None,
        sort = None, defined = None, form = None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keyword arguments in Python")]
    fn new(
        grammar: Py<Grammar>,
        seed: u64,
        size: Option<Extent>,
        statements: Option<Extent>,
        weights: Option<BTreeMap<String, f64>>,
        max_depth: Option<usize>,
        sort: Option<String>,
        defined: Option<bool>,
        form: Option<String>,
    ) -> PyResult<Self> {
        let defined = defined.map(|it| if it { Defined::Everywhere } else { Defined::Unchecked });
        let mut options = Options::new().seed(seed);
        options = size.map(Extent::into).into_iter().fold(options, Options::sizes);
        options = statements.map(Extent::into).into_iter().fold(options, Options::statements_in);
        // By name, an entry comes before its operators, so the more exact weight wins.
        options = weights
            .into_iter()
            .flatten()
            .fold(options, |it, (name, weight)| it.weight(name, weight));
        options = max_depth.into_iter().fold(options, Options::max_depth);
        options = sort.into_iter().fold(options, Options::sort);
        options = defined.into_iter().fold(options, Options::defined);
        options = form.into_iter().fold(options, Options::form);
        let inner = exprsmith::Generator::new(&grammar.get().inner, &options).map_err(error)?;
        Ok(Self { grammar, options, inner: inner.into(), choices: OnceLock::new() })
    }

    fn __getitem__(&self, python: Python<'_>, index: u64) -> PyResult<Expr> {
        let mut generator = self.inner.lock().unwrap_or_else(PoisonError::into_inner);
        let inner = generator.get(index).map_err(error)?.clone();
        Ok(Expr { inner, grammar: self.grammar.clone_ref(python) })
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let indices = this.py().import("itertools")?.call_method0("count")?;
        this.py().import("builtins")?.call_method1("map", (this.getattr("__getitem__")?, indices))
    }

    /// The first `count` expressions from the index `start` on.
    #[pyo3(signature = (count, start = 0))]
    fn take(&self, python: Python<'_>, count: usize, start: u64) -> PyResult<Vec<Expr>> {
        let get = |index| python.check_signals().and_then(|()| self.__getitem__(python, index));
        (start..=u64::MAX).take(count).map(get).collect()
    }

    /// The simplest expression found for which `fails` is true. It must be true for `expr`.
    fn shrink(&self, python: Python<'_>, expr: &Expr, fails: &Bound<'_, PyAny>) -> PyResult<Expr> {
        let shrinker = Shrinker::new(&self.grammar.get().inner, &self.options).map_err(error)?;
        let mut shrinking = shrinker.start(&expr.inner).map_err(error)?;
        let fails = |tree: &exprsmith::Expr| {
            fails.call1((expr.sibling(python, tree.clone()),))?.is_truthy()
        };
        if !fails(&expr.inner)? {
            return Err(error(ShrinkError::NotInteresting));
        }
        while let Some([candidate]) = shrinking.candidates(1) {
            python.check_signals()?;
            if fails(candidate)? {
                shrinking.accept(0);
            }
        }
        Ok(expr.sibling(python, shrinking.best().clone()))
    }

    /// For `exprsmith.strategies`.
    fn _draw(&self, chooser: &Bound<'_, PyAny>) -> PyResult<Option<Expr>> {
        let choices =
            self.choices.get_or_init(|| Choices::new(&self.grammar.get().inner, &self.options));
        let drawn = choices.as_ref().map_err(error)?.draw(&mut PythonChooser(chooser))?;
        Ok(drawn.map(|inner| Expr { inner, grammar: self.grammar.clone_ref(chooser.py()) }))
    }
}

struct PythonChooser<'a, 'py>(&'a Bound<'py, PyAny>);

impl Chooser for PythonChooser<'_, '_> {
    type Error = PyErr;

    fn choose(&mut self, range: RangeInclusive<i128>, sampled: Option<i128>) -> PyResult<i128> {
        self.0.call_method1("choose", (*range.start(), *range.end(), sampled))?.extract()
    }

    fn open(&mut self) -> PyResult<()> {
        self.0.call_method0("open").map(drop)
    }

    fn close(&mut self) -> PyResult<()> {
        self.0.call_method0("close").map(drop)
    }
}
