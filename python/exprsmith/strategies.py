"""Expressions for Hypothesis, which shrink as trees.

Hypothesis has no public way to say which value a draw should usually have, or where a subtree
begins. So this module uses three methods of its `ConjectureData`.
"""

from hypothesis import reject
from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.strategies import SearchStrategy

from ._native import Expr, Generator, Grammar

__all__ = ["expressions"]

# Any number will do, if all subtrees have the same one.
_SUBTREE_LABEL = 0x65787072
# Hypothesis wants a chance below 1.
_NEARLY_ALWAYS = 1 - 1e-9


class _Chooser:
    def __init__(self, data: ConjectureData) -> None:
        self.data = data

    def choose(self, low: int, high: int, sampled: int | None) -> int:
        weights = None if sampled is None else {sampled: _NEARLY_ALWAYS}
        return self.data.draw_integer(low, high, weights=weights)

    def open(self) -> None:
        self.data.start_span(_SUBTREE_LABEL)

    def close(self) -> None:
        self.data.stop_span()


class _Expressions(SearchStrategy[Expr]):
    def __init__(self, generator: Generator) -> None:
        super().__init__()
        self.generator = generator

    def do_draw(self, data: ConjectureData) -> Expr:
        expr = self.generator._draw(_Chooser(data))
        return reject() if expr is None else expr

    def __repr__(self) -> str:
        return f"expressions({self.generator.grammar!r})"


def expressions(source: Grammar | Generator) -> SearchStrategy[Expr]:
    """The expressions of a generator, or of a grammar with its default options.

    Hypothesis also tries variations of them, which may be smaller than the asked size. Each is well
    sorted, and defined if that was asked for.
    """
    return _Expressions(source if isinstance(source, Generator) else Generator(source))
