"""Gives each query of a program to a process of its own, for a solver that takes only one:

python3 solver.py program.smt2 cvc5 --check-models

A query that takes over two seconds prints `unknown`. One that fails ends the run with its status.
"""

import subprocess
import sys
from pathlib import Path

SECONDS = 2


def answer(query: str, solver: list[str]) -> str:
    try:
        done = subprocess.run(
            solver, input=query, stdout=subprocess.PIPE, text=True, timeout=SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return "unknown"
    if done.returncode:
        print(done.stdout, file=sys.stderr)
        sys.exit(done.returncode if done.returncode > 0 else 128 - done.returncode)
    return " ".join(done.stdout.split())


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit("usage: solver.py FILE SOLVER [ARGUMENT...]")
    if sys.argv[1] == "--version":
        sys.exit(subprocess.call([sys.argv[2], "--version"]))
    for query in Path(sys.argv[1]).read_text().split("(reset)"):
        if query.strip():
            print(answer(query, sys.argv[2:]), flush=True)
