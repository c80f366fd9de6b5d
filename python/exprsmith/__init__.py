"""Random expressions and programs from a small grammar, for testing compilers and interpreters.

>>> grammar = Grammar.bundled("arithmetic")
>>> Generator(grammar, size=7)[0].size
7

`exprsmith.strategies` has a strategy for Hypothesis.
"""

from ._native import VERSION as __version__
from ._native import Error, Expr, Generator, Grammar, GrammarError, GrammarWarning, ParseError

__all__ = [
    "Error",
    "Expr",
    "Generator",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "ParseError",
    "__version__",
]
