//! A tree by the names of its operators, which outlast edits to the grammar as numbers would not.

mod setting;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

pub(crate) use setting::NamedSetting;

use super::builder::payload;
use super::{BuildError, Expr, ExprBuilder, Label};
use crate::grammar::{Grammar, Literal};

const VERSION: u32 = 1;

/// An expression apart from its grammar, for serde. It needs the feature `serde`.
///
/// An [`Expr`] serializes as this. Operators go by name, so it still opens after the grammar gains
/// entries or changes its weights.
///
/// ```
/// use exprsmith::{ExprBuilder, Grammar, StoredExpr};
///
/// let grammar = Grammar::parse("[operators]\nneg = 1\nn = { range = [0, 9] }")?;
/// let mut builder = ExprBuilder::new(&grammar);
/// builder.operator("neg")?.literal("n", 7)?;
/// let expr = builder.finish()?;
///
/// let json = serde_json::to_string(&expr)?;
/// assert_eq!(json, r#"{"version":1,"nodes":[{"op":"neg"},{"op":"n","value":"7"}]}"#);
/// let stored: StoredExpr = serde_json::from_str(&json)?;
/// assert_eq!(stored.to_expr(&grammar)?, expr);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
pub struct StoredExpr {
    version: Version,
    nodes: NamedTree,
    #[serde(default)]
    setting: Option<NamedSetting>,
}

impl StoredExpr {
    /// The expression, if its nodes make a well-sorted tree of `grammar`.
    pub fn to_expr(&self, grammar: &Grammar) -> Result<Expr, BuildError> {
        self.nodes.to_expr(grammar, self.setting.as_ref())
    }
}

impl From<&Expr> for StoredExpr {
    fn from(expr: &Expr) -> Self {
        let setting = expr.setting.is_some().then(|| expr.into());
        Self { version: Version(VERSION), nodes: expr.into(), setting }
    }
}

impl Serialize for StoredExpr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_setting = is_written(&self.setting, &serializer);
        let mut expr = serializer.serialize_struct("StoredExpr", 2 + usize::from(has_setting))?;
        expr.serialize_field("version", &self.version)?;
        expr.serialize_field("nodes", &self.nodes)?;
        if has_setting {
            expr.serialize_field("setting", &self.setting)?;
        }
        expr.end()
    }
}

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredExpr::from(self).serialize(serializer)
    }
}

/// A version that this release can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self(version)),
            _ => Err(format!(
                "the expression is of version {version}, and this release reads {VERSION}"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version.0
    }
}

/// The nodes in prefix order, for a format that has a version of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct NamedTree(Vec<NamedNode>);

impl NamedTree {
    pub fn to_expr(
        &self,
        grammar: &Grammar,
        setting: Option<&NamedSetting>,
    ) -> Result<Expr, BuildError> {
        let mut builder = ExprBuilder::new(grammar);
        for node in &self.0 {
            builder.named(&node.op, node.value.as_deref())?;
        }
        let mut expr = builder.finish()?;
        let applied = setting.map_or(Ok(()), |setting| setting.apply(&mut expr));
        applied.map(|()| expr).map_err(|reason| BuildError::InvalidSetting { reason })
    }
}

impl From<&Expr> for NamedTree {
    fn from(expr: &Expr) -> Self {
        Self(expr.labels(0..expr.size()).map(|it| NamedNode::new(expr.grammar(), it)).collect())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
struct NamedNode {
    op: String,
    /// The text of one of `values`, or an integer of a `range` in decimal.
    #[serde(default)]
    value: Option<String>,
}

impl NamedNode {
    fn new(grammar: &Grammar, Label { op, payload }: Label) -> Self {
        let op = grammar.op(op);
        let value = op.literal.as_ref().map(|literal| match literal {
            Literal::Values(_) => literal.text(payload),
            Literal::Range(range) => range.integer(payload).to_string(),
        });
        Self { op: op.name.clone(), value }
    }

    fn label(&self, grammar: &Grammar) -> Option<Label> {
        let op = grammar.find(&self.op)?;
        Some(Label { op, payload: payload(grammar.op(op), self.value.as_deref())? })
    }
}

impl Serialize for NamedNode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_value = is_written(&self.value, &serializer);
        let mut node = serializer.serialize_struct("NamedNode", 1 + usize::from(has_value))?;
        node.serialize_field("op", &self.op)?;
        if has_value {
            node.serialize_field("value", &self.value)?;
        }
        node.end()
    }
}

/// A binary format may know fields only by their position, so there none is left out.
fn is_written<T>(field: &Option<T>, serializer: &impl Serializer) -> bool {
    field.is_some() || !serializer.is_human_readable()
}
