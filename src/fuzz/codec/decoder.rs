//! Bytes to trees.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use arbitrary::Unstructured;

use super::reader::Reader;
use super::repair::repaired;
use crate::error::Error;
use crate::eval::require_values;
use crate::expr::Expr;
use crate::fuzz::Limits;
use crate::generator::Generator;
use crate::grammar::Grammar;
use crate::options::{Defined, Options};
use crate::render::Renderer;

/// A defined expression is looked for among this many sizes, from the smallest.
const FALLBACK_SIZES: usize = 32;

/// A program whose statements may all stand where they do is looked for among this many, of up to
/// so many statements.
const FALLBACK_TRIES: usize = 1000;
const FALLBACK_STATEMENTS: usize = 6;

/// Reads any bytes as a well-sorted expression within its [`Limits`], in linear time.
///
/// Cloning is cheap, and threads can share one.
///
/// ```
/// use exprsmith::fuzz::{Decoder, Limits};
/// use exprsmith::{Defined, Grammar};
///
/// let limits = Limits::new().max_size(9).defined(Defined::Everywhere);
/// let decoder = Decoder::new(&Grammar::bundled("boolean")?, &limits)?;
/// for bytes in [&b""[..], b"nothing is invalid", &[0xff; 1000]] {
///     let expr = decoder.decode(bytes);
///     assert!(expr.size() <= 9 && expr.value().is_some());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Decoder(Arc<Shared>);

struct Shared {
    reader: Reader,
    options: Options,
    defined: Defined,
    /// What no bytes mean, and also a tree that no repair helps.
    fallback: Expr,
    renderer: OnceLock<Mutex<Renderer>>,
}

impl Decoder {
    /// Fails if no expression is within the limits, if they name what the grammar lacks, or if they
    /// ask for defined expressions and an entry has no value.
    pub fn new(grammar: &Grammar, limits: &Limits) -> Result<Self, Error> {
        let mut options = limits.options.clone();
        options.is_one_stage = true;
        let request = options.resolve(grammar)?;
        let (reader, defined) = (Reader::new(&request)?, request.defined);
        if defined != Defined::Unchecked {
            require_values(&request.space)?;
        }
        let smallest = reader.read(&mut &[][..]);
        let (least, is_program) = (smallest.size(), smallest.operator_at(0).is_statement());
        let sizes = least..=reader.max_size.min(least + FALLBACK_SIZES);
        let fallback = match repaired(smallest, &reader, defined) {
            Some(expr) => expr,
            None => {
                let mut small = options.clone().sizes(sizes);
                if is_program {
                    // Drawn in two stages, each statement stands where it may.
                    small = small.sizes(1..=least).statements_in(1..=FALLBACK_STATEMENTS);
                    small.is_one_stage = false;
                }
                let generator = Generator::new(grammar, &small)?;
                let mend = |drawn: Result<Expr, Error>| {
                    let fits = |it: &Expr| it.size() <= reader.max_size;
                    drawn.map(|it| repaired(it, &reader, defined).filter(fits)).transpose()
                };
                generator
                    .iter()
                    .take(FALLBACK_TRIES)
                    .find_map(mend)
                    .ok_or(Error::NoExpression)??
            }
        };
        Ok(Self(Arc::new(Shared { reader, options, defined, fallback, renderer: OnceLock::new() })))
    }

    /// The expression at the start of `bytes`. Bytes after its end are ignored; if they run out
    /// before it, the missing operands are as small as can be.
    pub fn decode(&self, mut bytes: &[u8]) -> Expr {
        self.read(&mut bytes)
    }

    /// As [`decode`](Self::decode), for an `Arbitrary` type of your own. It consumes the bytes of
    /// the expression and leaves the rest.
    ///
    /// ```
    /// use arbitrary::Unstructured;
    /// use exprsmith::Grammar;
    /// use exprsmith::fuzz::{Decoder, Limits};
    ///
    /// let decoder = Decoder::new(&Grammar::bundled("arithmetic")?, &Limits::new())?;
    /// let mut data = Unstructured::new(&[2, 0, 0, 42]);
    /// let (expr, x): (_, u8) = (decoder.take(&mut data), data.arbitrary()?);
    /// assert_eq!((expr.size(), x), (3, 42));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn take(&self, data: &mut Unstructured<'_>) -> Expr {
        let mut bytes = std::mem::replace(data, Unstructured::new(&[])).take_rest();
        let expr = self.read(&mut bytes);
        *data = Unstructured::new(bytes);
        expr
    }

    /// The grammar of the expressions.
    pub fn grammar(&self) -> &Grammar {
        self.0.reader.space.grammar()
    }

    fn read(&self, bytes: &mut &[u8]) -> Expr {
        let Shared { reader, defined, fallback, .. } = &*self.0;
        repaired(reader.read(bytes), reader, *defined).unwrap_or_else(|| fallback.clone())
    }

    /// `expr`, repaired as a decoded one is, unless it is past the limits.
    pub(in crate::fuzz) fn admit(&self, expr: Expr) -> Option<Expr> {
        let Shared { reader, defined, .. } = &*self.0;
        let is_shallow = || expr.size() <= reader.max_depth || expr.depth() <= reader.max_depth;
        if expr.size() > reader.max_size || !is_shallow() {
            return None;
        }
        repaired(expr, reader, *defined)
    }

    pub(in crate::fuzz) fn reader(&self) -> &Reader {
        &self.0.reader
    }

    pub(in crate::fuzz) fn options(&self) -> &Options {
        &self.0.options
    }

    /// The text of `expr`, from a renderer that is built once.
    pub(in crate::fuzz) fn text(&self, expr: &Expr) -> String {
        let renderer = self.0.renderer.get_or_init(|| Renderer::new(self.grammar()).into());
        renderer.lock().unwrap_or_else(PoisonError::into_inner).render(expr)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}
