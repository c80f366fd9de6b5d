from collections import Counter

import pytest
import sqlglot
import sympy
from hypothesis import Phase, given, seed, settings
from hypothesis.database import InMemoryExampleDatabase

from exprsmith import Generator, Grammar
from exprsmith.strategies import expressions

RING = Grammar("""
defined = true
sorts.int = "i64"
[operators]
"+" = { arity = 2, precedence = 1, eval = "add" }
"-" = { arity = 2, precedence = 1, eval = "sub" }
"*" = { arity = 2, precedence = 2, eval = "mul" }
"%" = { arity = 2, precedence = 2, eval = "floor_rem" }
n = { range = [0, 99] }
""")


def cases(source, fails=lambda expr: False, number=0, **options):
    """All that the test was given. If it has failed, the last is the shrunk one."""
    seen = []

    @settings(**{"deadline": None, "database": None, "max_examples": 300, **options})
    @given(expressions(source))
    def test(expr):
        seen.append(expr)
        assert not fails(expr)

    try:
        (test if "database" in options else seed(number)(test))()
    except AssertionError:
        assert fails(seen[-1])
    return seen


def has(expr, outer, inner=None):
    pending = [expr]
    while pending:
        node = pending.pop()
        pending += node.operands
        if node.entry == outer and inner in [None, *(it.entry for it in node.operands)]:
            return True
    return False


@pytest.mark.parametrize("number", range(5))
def test_failures_shrink_to_minimal_trees(number):
    large = Generator(RING, size=(41, 61))
    assert str(cases(large, lambda expr: has(expr, "%"), number)[-1]) == "0 % 1"
    assert cases(large, lambda expr: has(expr, "*", "-"), number)[-1].size == 5
    assert cases(Grammar.bundled("c-opt"), lambda expr: has(expr, "<<"), number)[-1].size == 3


def test_a_program_shrinks_as_far_as_with_our_own_shrinker():
    generator, fails = Generator(Grammar.bundled("lua-prog")), lambda expr: "log(" in str(expr)
    seen = cases(generator, fails)
    assert seen[-1].size == generator.shrink(next(filter(fails, seen)), fails).size < 5


def test_a_failure_replays_from_the_database():
    database, fails = InMemoryExampleDatabase(), lambda expr: has(expr, "*", "%")
    shrunk = cases(RING, fails, database=database)[-1]
    assert shrunk.size == 5
    assert cases(RING, fails, database=database, phases=[Phase.reuse])[0] == shrunk


def test_cases_follow_the_generator():
    seen = cases(Generator(RING, size=41, weights={"+": 0}))
    assert Counter(expr.size for expr in seen).most_common(1)[0][0] == 41
    assert all(expr.size <= 41 and expr.evaluate() is not None for expr in seen)
    assert not any(has(expr, "+") for expr in seen)


@settings(derandomize=True, deadline=None)
@given(expressions(RING))
def test_sympy_agrees_on_values(expr):
    assert sympy.sympify(str(expr)) == expr.evaluate()


def test_a_bug_of_sqlglot_is_found_and_shrunk():
    def cannot_read_its_own_output(expr):
        written = sqlglot.parse_one(str(expr)).sql()
        try:
            sqlglot.parse_one(written)
        except sqlglot.ParseError:
            return True
        return False

    assert str(cases(Grammar.bundled("sql"), cannot_read_its_own_output)[-1]) == "~ ~i"
