"""Runs a program of one statement a line in a new database, through its Python package:

python3 database.py duckdb program.sql
python3 database.py sqlite3 program.sql --simplify

A query that fails prints `error`, and the rest still run.
"""

import argparse
import importlib
import sys
from pathlib import Path


def simplified(query: str, dialect: str) -> str:
    sqlglot = importlib.import_module("sqlglot")
    simplify = importlib.import_module("sqlglot.optimizer.simplify").simplify
    return str(simplify(sqlglot.parse_one(query, read=dialect)).sql(dialect))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("package", help="any whose connect(':memory:') is as in PEP 249")
    parser.add_argument("program", type=Path)
    parser.add_argument("--simplify", action="store_true", help="rewrite each query with sqlglot")
    arguments = parser.parse_args()
    if arguments.simplify:
        importlib.import_module("sqlglot")  # Its absence is no query's error.
    dialect = arguments.package.removesuffix("3")
    cursor = importlib.import_module(arguments.package).connect(":memory:").cursor()
    for statement in arguments.program.read_text().splitlines():
        if not statement.startswith("SELECT"):
            cursor.execute(statement)
            continue
        try:
            cursor.execute(simplified(statement, dialect) if arguments.simplify else statement)
            line = cursor.fetchall()[0][0]
        except Exception as error:  # noqa: BLE001 (each package has errors of its own)
            print(f"{type(error).__name__}: {error}", file=sys.stderr)
            line = "error"
        print(line, flush=True)


if __name__ == "__main__":
    main()
