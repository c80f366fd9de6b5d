//! The input of a fuzz target, and the macros that tie it to a grammar and to libFuzzer.

use std::fmt;
use std::marker::PhantomData;

use arbitrary::{Arbitrary, Unstructured};

use crate::eval::Value;
use crate::expr::Expr;
use crate::fuzz::Decoder;

/// A type that stands for a grammar and its limits. [`language!`](super::language) declares one.
pub trait Language {
    /// The decoder, which should be built once.
    fn decoder() -> &'static Decoder;
}

/// An expression of `L`, as the argument of a fuzz target or a field of one.
///
/// `Debug` prints the expression, so crash reports and `cargo fuzz fmt` show it.
///
/// ```
/// use arbitrary::Unstructured;
/// use exprsmith::fuzz::{self, Input};
///
/// fuzz::language!(Logic = exprsmith::Grammar::parse(
///     "sorts.truth = 'bool'\n[operators]\n'!' = { arity = 1, eval = 'not' }\ntrue = 0"
/// ));
///
/// let input: Input<Logic> = Unstructured::new(&[1]).arbitrary()?;
/// assert_eq!(format!("{input:?}"), "!true");
/// assert_eq!(input.value().and_then(|value| value.to_bool()), Some(false));
/// # Ok::<(), arbitrary::Error>(())
/// ```
pub struct Input<L> {
    expr: Expr,
    text: String,
    language: PhantomData<fn() -> L>,
}

impl<L> Input<L> {
    /// The text, in the grammar's notation with minimal parentheses.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tree, for a [`Renderer`](crate::Renderer) of your own or to build an AST from.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The [value](Expr::value). There always is one if the limits or the grammar ask for
    /// [defined](super::Limits::defined) expressions.
    pub fn value(&self) -> Option<Value> {
        self.expr.value()
    }
}

/// It never fails, and consumes only the bytes of the expression.
impl<'a, L: Language> Arbitrary<'a> for Input<L> {
    fn arbitrary(data: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let expr = L::decoder().take(data);
        Ok(Self { text: L::decoder().text(&expr), expr, language: PhantomData })
    }
}

impl<L> Clone for Input<L> {
    fn clone(&self) -> Self {
        Self { expr: self.expr.clone(), text: self.text.clone(), language: PhantomData }
    }
}

impl<L> fmt::Debug for Input<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl<L> fmt::Display for Input<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// Declares a [`Language`](crate::fuzz::Language), from a `Result` with a grammar and, if the
/// default will not do, [`Limits`](crate::fuzz::Limits).
///
/// ```
/// use exprsmith::Grammar;
/// use exprsmith::fuzz::{self, Language, Limits};
///
/// fuzz::language!(Arithmetic = Grammar::bundled("arithmetic"));
/// fuzz::language!(pub Short = Grammar::bundled("arithmetic"), Limits::new().max_size(5));
///
/// assert_eq!(Short::decoder().decode(&[2; 100]).size(), 5);
/// ```
///
/// # Panics
///
/// At the first input, with the reason, if the grammar does not load or cannot meet the limits: a
/// fuzz target has no other way to fail.
#[doc(hidden)]
#[macro_export]
macro_rules! __fuzz_language {
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $grammar:expr $(,)?) => {
        $crate::fuzz::language!(
            $(#[$attribute])* $visibility $name = $grammar, $crate::fuzz::Limits::new()
        );
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $grammar:expr, $limits:expr $(,)?) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug)]
        $visibility enum $name {}

        impl $crate::fuzz::Language for $name {
            fn decoder() -> &'static $crate::fuzz::Decoder {
                static DECODER: ::std::sync::LazyLock<$crate::fuzz::Decoder> =
                    ::std::sync::LazyLock::new(|| {
                        let name = ::std::stringify!($name);
                        let grammar = $grammar
                            .unwrap_or_else(|error| ::std::panic!("the grammar of {name}: {error}"));
                        $crate::fuzz::Decoder::new(&grammar, &$limits)
                            .unwrap_or_else(|error| ::std::panic!("the limits of {name}: {error}"))
                    });
                &DECODER
            }
        }
    };
}

/// Makes libFuzzer mutate and cross inputs as trees of a [`Language`](crate::fuzz::Language).
///
/// Use it once in a target whose whole input is one [`Input`](crate::fuzz::Input): it replaces
/// libFuzzer's own mutators, and keeps no bytes after the expression. It calls `fuzz_mutator!` and
/// `fuzz_crossover!` of your `libfuzzer-sys`. The [module's page](crate::fuzz) has an example.
#[doc(hidden)]
#[macro_export]
macro_rules! __fuzz_mutators {
    ($language:ty) => {
        const _: () = {
            ::std::thread_local! {
                static MUTATOR: ::std::cell::RefCell<$crate::fuzz::Mutator> =
                    $crate::fuzz::Mutator::new(<$language as $crate::fuzz::Language>::decoder())
                        .into();
            }

            ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8],
                                            size: usize,
                                            max_size: usize,
                                            seed: u32| {
                MUTATOR.with_borrow_mut(|mutator| mutator.mutate(data, size, max_size, seed))
            });

            ::libfuzzer_sys::fuzz_crossover!(|first: &[u8],
                                              second: &[u8],
                                              out: &mut [u8],
                                              seed: u32| {
                MUTATOR.with_borrow_mut(|mutator| mutator.crossover(first, second, out, seed))
            });
        };
    };
}
