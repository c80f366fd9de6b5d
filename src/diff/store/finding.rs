//! `finding.json`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::diff::criteria::Criteria;
use crate::diff::fault::Fault;
use crate::diff::{Kind, TargetResult};
use crate::expr::stored::{NamedSetting, NamedTree};
use crate::expr::{BuildError, Expr};
use crate::grammar::{Grammar, GrammarError};

/// Rises when an older reader would misread the file. New keys alone do not change it.
pub(super) const VERSION: u64 = 1;

pub(super) const FILE_NAME: &str = "finding.json";

const MOST_BYTES: u64 = 256 << 20;

/// Why a finding cannot be read, or does not fit a grammar.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FindingError {
    /// The file cannot be read.
    #[error("{0}")]
    Read(#[from] io::Error),

    /// The bytes are not the JSON of a finding. The text says where.
    #[error("not a finding: {0}")]
    Malformed(String),

    /// The finding has a format version that this release does not know.
    #[error("the finding has format version {0}, and this release reads version {VERSION}")]
    Version(u64),

    /// The finding's folder lacks its program.
    #[error("the folder has no file `program.*`")]
    NoProgram,

    /// The tree has an operator that the grammar lacks.
    #[error("the grammar has no operator {0:?}; was the finding made with another grammar?")]
    UnknownOperator(String),

    /// A node's value is missing, needless, or not one that its entry has.
    #[error("the value of a node {0:?} does not fit the grammar's entry")]
    UnknownValue(String),

    /// Under the grammar's arities and sorts, the nodes do not make one tree.
    #[error("the nodes do not make one well-sorted tree of the grammar")]
    NotATree,

    /// The form, the temporaries or the inputs' values do not fit the grammar. The text says which.
    #[error("{0}")]
    InvalidSetting(String),
}

/// A fault in a target, with the smallest expression found that shows it.
///
/// ```no_run
/// use exprsmith::{Grammar, diff::Finding};
///
/// let finding = Finding::open("findings/output-0123456789ab")?;
/// for expr in finding.exprs(&Grammar::bundled("c")?)? {
///     println!("{}: {expr}", finding.kind());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub(super) version: u64,
    pub(super) kind: Kind,
    pub(super) expression: String,
    pub(super) size: usize,
    pub(super) seed: u64,
    pub(super) index: u64,
    pub(super) original: String,
    pub(super) shrunk: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) expected: Option<String>,
    pub(super) results: Vec<TargetResult>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) rerun: Vec<TargetResult>,
    pub(super) trees: Vec<NamedTree>,
    /// One for each tree, or none at all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) settings: Vec<NamedSetting>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) pattern: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) crash: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) differs: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::diff) fault: Option<Fault>,
    #[serde(default)]
    pub(in crate::diff) criteria: Criteria,
    /// Last, as it is long.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) grammar: Option<String>,
}

impl Finding {
    /// Reads a finding's folder, or its `finding.json`, of at most 256 MB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FindingError> {
        let path = path.as_ref();
        let file = if path.is_dir() { &path.join(FILE_NAME) } else { path };
        let mut json = Vec::new();
        std::fs::File::open(file)?.take(MOST_BYTES + 1).read_to_end(&mut json)?;
        if json.len() as u64 > MOST_BYTES {
            return Err(io::Error::from(io::ErrorKind::FileTooLarge).into());
        }
        Self::from_json(&json)
    }

    /// The folders of the findings at `path`, in order of name: those in it, or `path` itself.
    pub fn folders(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, FindingError> {
        let path = path.as_ref();
        let is_finding = |folder: &Path| folder.join(FILE_NAME).is_file();
        if is_finding(path) {
            return Ok(vec![path.to_owned()]);
        } else if path.ends_with(FILE_NAME) && path.is_file() {
            return Ok(vec![path.with_file_name(".")]);
        }
        let entries = std::fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut folders: Vec<PathBuf> = entries.collect::<io::Result<_>>()?;
        folders.retain(|folder| is_finding(folder));
        folders.sort();
        Ok(folders)
    }

    /// Reads the content of a `finding.json`. Keys that it does not know are ignored.
    pub fn from_json(json: &[u8]) -> Result<Self, FindingError> {
        #[derive(Deserialize)]
        #[serde(expecting = "a JSON object")]
        struct Versioned {
            version: u64,
        }
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        let malformed = |cause: serde_json::Error| FindingError::Malformed(cause.to_string());
        let Versioned { version } = serde_json::from_slice(json).map_err(malformed)?;
        if version != VERSION {
            return Err(FindingError::Version(version));
        }
        let finding: Self = serde_json::from_slice(json).map_err(malformed)?;
        if finding.trees.is_empty() {
            return Err(FindingError::Malformed("`trees` is empty".to_owned()));
        }
        Ok(finding)
    }

    /// The expressions as trees of `grammar`: one, unless the fault needs several together.
    ///
    /// Operators are stored by name, so the grammar may have gained entries since.
    pub fn exprs(&self, grammar: &Grammar) -> Result<Vec<Expr>, FindingError> {
        let unfit = |error| match error {
            BuildError::UnknownOperator { name, .. } => FindingError::UnknownOperator(name),
            BuildError::InvalidValue { name, .. } => FindingError::UnknownValue(name),
            BuildError::InvalidSetting { reason } => FindingError::InvalidSetting(reason),
            _ => FindingError::NotATree,
        };
        let expr = |(at, tree): (usize, &NamedTree)| tree.to_expr(grammar, self.settings.get(at));
        self.trees.iter().enumerate().map(expr).collect::<Result<_, _>>().map_err(unfit)
    }

    /// The grammar that it was made with, whatever has become of that since. Findings of release
    /// 0.1 have none.
    pub fn grammar(&self) -> Option<Result<Grammar, GrammarError>> {
        self.grammar.as_deref().map(Grammar::parse)
    }

    /// What is wrong.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The text of the expression, or of several, one a line. Programs have a blank line between
    /// them.
    pub fn expression(&self) -> &str {
        &self.expression
    }

    /// The text of each expression or program.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let is_one_a_line = self.expression.lines().count() == self.trees.len();
        self.expression.splitn(self.trees.len(), if is_one_a_line { "\n" } else { "\n\n" })
    }

    /// The part of the expression that is at fault, with `_` where anything will do: `_ % 0`.
    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_deref()
    }

    /// The line in which a target reported its crash.
    pub fn crash(&self) -> Option<&str> {
        self.crash.as_deref()
    }

    /// If the fault needs several expressions, the one whose line differs, counting from 0.
    pub fn differs(&self) -> Option<usize> {
        self.differs
    }

    /// The number of nodes, in all its expressions.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The seed of the run that found it.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The index of the expression that it was shrunk from, or of the first of several.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// False if the fault did not repeat reliably, is a failure on many expressions together, or
    /// was left when the run ended.
    pub fn is_shrunk(&self) -> bool {
        self.shrunk
    }

    /// The right output, if the run had known values.
    pub fn expected(&self) -> Option<&str> {
        self.expected.as_deref()
    }

    /// What each target did.
    pub fn results(&self) -> &[TargetResult] {
        &self.results
    }

    /// For a flaky finding, what each target did another time. Otherwise empty.
    pub fn rerun(&self) -> &[TargetResult] {
        &self.rerun
    }
}
