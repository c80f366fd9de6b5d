"""Which edges a libFuzzer binary has, and which of them its inputs cover."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# Findings are counted, and end no run.
SURVEY = {**os.environ, "SURVEY": "1"}


def output(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def edge_addresses(binary: Path) -> list[int]:
    """libFuzzer's table of edges: an address and flags for each, filled in by relocations."""
    headers = output("readelf", "--sections", "--wide", binary)
    table = re.search(r"__sancov_pcs +\S+ +(\w+) +\w+ +(\w+)", headers)
    if table is None:
        sys.exit(f"{binary} has no coverage table")
    start, size = int(table[1], 16), int(table[2], 16)
    relocations = output("readelf", "--relocs", "--wide", binary)
    targets = {
        int(place, 16): int(address, 16)
        for place, address in re.findall(r"(?m)^(\w+) +\w+ +R_\w+_RELATIVE +(\w+)$", relocations)
    }
    return [targets.get(place, 0) for place in range(start, start + size, 16)]


def edge_files(binary: Path, crate: str) -> dict[int, str]:
    """For each edge in the crate, the innermost of its source files that the edge is inlined in."""
    addresses = "".join(f"{address:#x}\n" for address in edge_addresses(binary))
    lines = output("llvm-symbolizer", "--output-style=JSON", "--obj", binary, stdin=addresses)
    source = re.compile(rf"/{crate}-[\d.]+/src/(.*)")
    files = {}
    for edge, line in enumerate(lines.splitlines()):
        frames = (source.search(frame["FileName"]) for frame in json.loads(line)["Symbol"])
        if innermost := next(filter(None, frames), None):
            files[edge] = innermost[1]
    return files


def new_edges(binary: Path, inputs: list[Path]) -> list[set[int]]:
    """For each input, the edges that none before it covers.

    The inner step of libFuzzer's merge runs the files of a control file in order, and adds just
    that to it.
    """
    with tempfile.TemporaryDirectory() as scratch:
        control = Path(scratch, "control")
        control.write_text("".join(f"{line}\n" for line in [len(inputs), 0, *inputs]))
        command = [str(binary), "-merge_inner=1", f"-merge_control_file={control}"]
        subprocess.run(command, env=SURVEY, cwd=scratch, stderr=subprocess.DEVNULL, check=True)
        rows = (line.split() for line in control.read_text().splitlines())
        return [set(map(int, row[2:])) for row in rows if row[0] == "COV"]
