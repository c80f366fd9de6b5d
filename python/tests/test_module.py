import json
import math
import signal
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest

import exprsmith
from exprsmith import Generator, Grammar

COMMAND = Path(sys.executable).with_name("exprsmith")


def command(*arguments, **keywords):
    return subprocess.run(
        [COMMAND, *arguments], capture_output=True, text=True, check=False, **keywords
    )


@pytest.mark.parametrize("name", ["c", "c-opt", "lua-prog"])
def test_a_seed_gives_the_expressions_of_the_command(name):
    printed = command("gen", name, "--seed", "7", "--count", "30", "--format", "jsonl").stdout
    texts = [json.loads(line)["text"] for line in printed.splitlines()]
    generator = Generator(Grammar.bundled(name), seed=7)
    assert [str(expr) for expr in islice(generator, 30)] == texts
    assert generator.take(2, start=28) == [generator[28], generator[29]]


def test_options_hold():
    grammar = Grammar.bundled("c")
    options = {"size": (9, 12), "weights": {"/": 0, "/=": 0}, "sort": "u32", "max_depth": 5}
    for expr in Generator(grammar, **options).take(200):
        assert 9 <= expr.size <= 12 and expr.depth <= 5 and expr.sort == "u32"
        assert "/" not in str(expr)


def test_text_is_read_and_written_in_each_notation():
    grammar = Grammar.bundled("arithmetic")
    expr = grammar.parse("((x+1)) * -x")
    assert str(expr) == "(x + 1) * -x"
    assert (expr.entry, [str(it) for it in expr.operands]) == ("*", ["x + 1", "-x"])
    assert expr.render(notation="lisp") == "(* (+ x 1) (- x))"
    assert grammar.parse(expr.render(notation="polish"), notation="polish") == expr
    assert len({expr, grammar.parse(str(expr)), grammar.parse("x")}) == 2


def test_values_have_the_types_of_python():
    evaluate = lambda text: Grammar.bundled("rust-opt").parse(text).evaluate()
    assert evaluate("1i32 < 2i32") is True
    assert evaluate("-7i32 / 2i32") == -3
    assert evaluate("!0u128") == 2**128 - 1
    assert evaluate("-1.0f64 / 0.0f64") == -math.inf
    assert evaluate("1i32 / 0i32") is None


def test_a_program_prints_the_expected_lines(tmp_path):
    assert command("init", cwd=tmp_path).returncode == 0
    grammar = Grammar.load(tmp_path / "my.toml")
    exprs = Generator(grammar, statements=6).take(50)
    ran = subprocess.run(
        "sh", input=grammar.program(exprs), capture_output=True, text=True, check=True
    )
    assert ran.stdout.splitlines() == grammar.expected_lines(exprs)


def test_shrinking_keeps_the_predicate_and_passes_on_its_exceptions():
    generator = Generator(
        Grammar("[operators]\n'+' = 2\n'*' = 2\nn = { range = [0, 999] }"), size=101
    )
    assert str(generator.shrink(generator[0], lambda expr: "*" in str(expr))) == "0 * 0"
    with pytest.raises(ZeroDivisionError):
        generator.shrink(generator[0], lambda expr: 1 / (expr.size > 5))
    with pytest.raises(exprsmith.Error, match="not interesting"):
        generator.shrink(generator[0], lambda expr: False)


def test_errors_mark_their_place():
    with pytest.raises(exprsmith.GrammarError) as fault:
        Grammar("[operators]\nx = { arity = 0, wieght = 2 }")
    assert "2 | x = { arity = 0, wieght = 2 }\n  |                  ^^^^^^" in str(fault.value)
    with pytest.raises(exprsmith.ParseError) as mistake:
        Grammar.bundled("arithmetic").parse("1 + * 2")
    assert "1 | 1 + * 2\n  |     ^" in str(mistake.value)
    with pytest.raises(exprsmith.GrammarError, match="missing.toml"):
        Grammar.load("missing.toml")
    with pytest.raises(exprsmith.Error, match="nope"):
        Generator(Grammar.bundled("c"), weights={"nope": 1})
    with pytest.warns(exprsmith.GrammarWarning, match="only integers"):
        Grammar("[operators]\nn = { range = [0.0, 1.0] }")


def test_the_command_has_its_statuses(tmp_path):
    assert command("--version").stdout == f"exprsmith {exprsmith.__version__}\n"
    hunt = ["diff", "arithmetic", "--count", "99", "-t", "cat", "-t"]
    assert command(*hunt, "cat {file}", cwd=tmp_path).returncode == 0
    assert command(*hunt, "tr + -", cwd=tmp_path).returncode == 1
    assert command("gen", "nope").returncode == 2


def test_ctrl_c_ends_the_command():
    # A background job starts with the signal ignored, which the command would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([COMMAND, "gen", "--count", "1e15"], stdout=subprocess.PIPE) as endless:
        endless.stdout.readline()
        endless.send_signal(signal.SIGINT)
        assert endless.wait(60) == -signal.SIGINT
