"""Runs a program in a new database, through its Python package, and prints rows as a shell does:

python3 database.py duckdb program.sql
python3 database.py duckdb program.sql --first 'PRAGMA disable_optimizer'
python3 database.py sqlite3 program.sql --simplify

A statement ends at a line that ends with `;`. An expression that fails prints `error`, and the rest
still run.
"""

import argparse
import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

END = "SELECT '<end>';"


class Database:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.dialect = arguments.package.removesuffix("3")
        self.schema: dict[str, dict[str, str]] = {}
        connection = importlib.import_module(arguments.package).connect(":memory:")
        if self.dialect == "sqlite":
            connection.isolation_level = None  # Or else it begins transactions of its own.
        self.cursor = connection.cursor()
        if self.dialect == "duckdb":
            self.cursor.execute("SET threads = 1")  # exprsmith runs a process on each core.
        for statement in arguments.first:
            self.cursor.execute(statement)

    def run(self, statement: str) -> None:
        if not is_query(statement):
            self.cursor.execute(self.definition(statement))
            created = re.match(r"CREATE TEMP (TABLE|VIEW) (\w+)", statement)
            if created and self.arguments.optimize:
                columns = self.cursor.execute(f"PRAGMA table_info('{created[2]}')").fetchall()
                self.schema[created[2]] = {row[1]: row[2] or "UNKNOWN" for row in columns}
            return
        self.cursor.execute(self.rewritten(statement))
        for row in self.cursor.fetchall():
            print("|".join("" if cell is None else str(cell) for cell in row))

    def definition(self, statement: str) -> str:
        if self.dialect == "duckdb":
            # DuckDB has no partial indexes. A whole one gives the same results.
            return re.sub(r"^(CREATE INDEX .*?) WHERE .*", r"\1", statement)
        return statement

    def rewritten(self, query: str) -> str:
        if not (self.arguments.simplify or self.arguments.optimize):
            return query
        tree = importlib.import_module("sqlglot").parse_one(query, read=self.dialect)
        if self.arguments.simplify:
            tree = importlib.import_module("sqlglot.optimizer.simplify").simplify(tree)
        else:
            optimize = importlib.import_module("sqlglot.optimizer").optimize
            tree = optimize(tree, schema=self.schema, dialect=self.dialect)
        return str(tree.sql(self.dialect))


def is_query(statement: str) -> bool:
    return statement.startswith(("SELECT", "WITH"))


def statements(program: str) -> Iterator[str]:
    return (found[0] for found in re.finditer(r"(?ms)\S.*?(;$|\Z)", program))


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".splitlines()[0]


def version(package: ModuleType) -> str:
    return str(getattr(package, "sqlite_version", None) or package.__version__)


def run_lines(program: str, arguments: argparse.Namespace) -> None:
    """Each query is an expression, and prints one line."""
    database = Database(arguments)
    for statement in statements(program):
        try:
            database.run(statement)
        except Exception as error:  # Each package has errors of its own.
            if not is_query(statement):
                raise
            print(describe(error), file=sys.stderr)
            print("error")
        sys.stdout.flush()


def run_scripts(program: str, arguments: argparse.Namespace) -> None:
    """Each expression is a script that makes its own tables, and ends its rows with `<end>`."""
    database = Database(arguments)
    for script in program.split(END)[:-1]:
        try:
            for statement in statements(script):
                database.run(statement)
        except Exception as error:  # noqa: BLE001 (each package has errors of its own)
            print(f"error: {describe(error)}")
            database = Database(arguments)
        print("<end>", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("package", help="any whose connect(':memory:') is as in PEP 249")
    work = parser.add_mutually_exclusive_group(required=True)
    work.add_argument("program", type=Path, nargs="?")
    work.add_argument("--version", action="store_true", help="print those of the packages")
    parser.add_argument("--first", action="append", default=[], help="a statement to begin with")
    rewrites = parser.add_mutually_exclusive_group()
    rewrites.add_argument("--simplify", action="store_true", help="rewrite predicates with sqlglot")
    rewrites.add_argument("--optimize", action="store_true", help="use all of sqlglot's optimiser")
    arguments = parser.parse_args()
    names = [arguments.package] + ["sqlglot"] * (arguments.simplify or arguments.optimize)
    # The absence of one is no query's error.
    packages = [importlib.import_module(name) for name in names]
    if arguments.version:
        print(", ".join(f"{package.__name__} {version(package)}" for package in packages))
        return
    program = arguments.program.read_text()
    (run_scripts if END in program else run_lines)(program, arguments)


if __name__ == "__main__":
    main()
