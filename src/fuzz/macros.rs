//! The macros that tie a fuzz target to a grammar and to libFuzzer.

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
        $crate::__fuzz_hooks!($crate::fuzz::Mutator, $language);
    };
}

/// Gives libFuzzer a [`TextMutator`](crate::fuzz::TextMutator), in a target that takes `&[u8]` or
/// `&str`.
///
/// It takes a [`Language`](crate::fuzz::Language), or declares one as
/// [`language!`](crate::fuzz::language) does. Use it once; it calls `fuzz_mutator!` and
/// `fuzz_crossover!` of your `libfuzzer-sys`.
///
/// ```no_run
/// #![no_main]
/// use exprsmith::Grammar;
/// use exprsmith::fuzz::{self, Limits};
///
/// fuzz::language!(Shallow = Grammar::bundled("rust"), Limits::new().max_depth(8));
/// fuzz::text_mutators!(Shallow);
///
/// libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
///     let _ = syn::parse_str::<syn::Expr>(&String::from_utf8_lossy(bytes));
/// });
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __fuzz_text_mutators {
    ($name:ident = $($definition:tt)+) => {
        $crate::fuzz::language!($name = $($definition)+);
        $crate::fuzz::text_mutators!($name);
    };
    ($language:ty) => {
        $crate::__fuzz_hooks!($crate::fuzz::TextMutator, $language);
    };
}

/// The two functions that libFuzzer looks for, on one mutator.
#[doc(hidden)]
#[macro_export]
macro_rules! __fuzz_hooks {
    ($mutator:ty, $language:ty) => {
        const _: () = {
            ::std::thread_local! {
                static MUTATOR: ::std::cell::RefCell<$mutator> =
                    <$mutator>::new(<$language as $crate::fuzz::Language>::decoder()).into();
            }

            ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8],
                                            size: usize,
                                            max_size: usize,
                                            seed: u32| {
                MUTATOR.with_borrow_mut(|mutator| {
                    mutator.mutate_with(data, size, max_size, seed, ::libfuzzer_sys::fuzzer_mutate)
                })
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
