//! `Expr`

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use exprsmith::Scalar;
use pyo3::prelude::*;

use crate::errors::error;
use crate::grammar::Grammar;

/// An expression or a program, as a tree.
#[pyclass(module = "exprsmith", frozen)]
pub struct Expr {
    pub inner: exprsmith::Expr,
    /// The grammar that it belongs to.
    #[pyo3(get)]
    pub grammar: Py<Grammar>,
}

#[derive(IntoPyObject)]
enum Value {
    Truth(bool),
    Integer(i128),
    Unsigned(u128),
    Float(f64),
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        let narrow = scalar.to_bool().map(Self::Truth).or(scalar.to_i128().map(Self::Integer));
        narrow.or(scalar.to_f64().map(Self::Float)).unwrap_or(Self::Unsigned(scalar.to_bits()))
    }
}

impl Expr {
    /// Another tree of the same grammar.
    pub fn sibling(&self, python: Python<'_>, inner: exprsmith::Expr) -> Self {
        Self { inner, grammar: self.grammar.clone_ref(python) }
    }
}

#[pymethods]
impl Expr {
    /// Its text. By default that is in the grammar's notation, as `str` gives it.
    #[pyo3(signature = (*, notation = None, parens = "minimal"))]
    fn render(&self, notation: Option<&str>, parens: &str) -> PyResult<String> {
        let mut renderer = self.grammar.get().renderer(notation, parens)?;
        renderer.check_length(&self.inner).map_err(error)?;
        Ok(renderer.render(&self.inner))
    }

    /// Its value, with the first value of each input. None if that is unknown or undefined.
    fn evaluate(&self) -> Option<Value> {
        self.inner.values()?.first().copied().map(Value::from)
    }

    /// The number of its nodes.
    #[getter]
    fn size(&self) -> usize {
        self.inner.size()
    }

    /// The number of nodes on its longest path.
    #[getter]
    fn depth(&self) -> usize {
        self.inner.depth()
    }

    /// The name of its sort.
    #[getter]
    fn sort(&self) -> &str {
        self.inner.sort()
    }

    /// The name of its root's entry in the grammar.
    #[getter]
    fn entry(&self) -> &str {
        self.inner.nodes().next().map_or("", |root| root.operator().entry())
    }

    /// The operands of its root.
    #[getter]
    fn operands(&self, python: Python<'_>) -> Vec<Self> {
        self.inner.children().map(|child| self.sibling(python, child.to_expr())).collect()
    }

    /// The texts of the values that were drawn for each of its inputs.
    #[getter]
    fn inputs(&self) -> BTreeMap<&str, Vec<String>> {
        self.inner.inputs().collect()
    }

    fn __str__(&self) -> PyResult<String> {
        self.render(None, "minimal")
    }

    fn __repr__(&self) -> PyResult<String> {
        let first =
            |(name, values): (&str, Vec<String>)| Some(format!("{name} = {}", values.first()?));
        let inputs = Vec::from_iter(self.inner.inputs().filter_map(first)).join(", ");
        let with = if inputs.is_empty() { "" } else { " with " };
        Ok(format!("<Expr {}{with}{inputs}>", self.__str__()?))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.inner == other.inner
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.inner.hash(&mut hasher);
        hasher.finish()
    }
}
