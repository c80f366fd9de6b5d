"""Compiles a program with Cython and a C compiler, and runs it:

python3 run_cython.py program.py

CC and CFLAGS choose the compiler. Without optimisation, a batch takes a fraction of the time.
"""

import importlib
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path


def run(program: Path, folder: Path) -> None:
    source, c_file = folder / "compiled.py", folder / "compiled.c"
    shutil.copyfile(program, source)
    cython = [sys.executable, "-m", "cython", "-3", str(source), "-o", str(c_file)]
    compiler = [
        *shlex.split(os.environ.get("CC", "cc")),
        *shlex.split(os.environ.get("CFLAGS", "-O0")),
        *["-w", "-shared", "-fPIC", "-I", sysconfig.get_path("include")],
        *[str(c_file), "-o", str(folder / "compiled.so"), "-lm"],
    ]
    for command in (cython, compiler):
        if status := subprocess.call(command, stdout=sys.stderr):
            sys.exit(status if status > 0 else 128 - status)
    # An extension module comes before a source file of the same name.
    sys.path.insert(0, str(folder))
    importlib.import_module("compiled")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: run_cython.py FILE")
    if sys.argv[1] == "--version":
        sys.exit(subprocess.call([sys.executable, "-m", "cython", "--version"]))
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(sys.argv[1]), Path(scratch))
