#!/usr/bin/env python3
"""Compares exprsmith's inputs with raw bytes and with a derived tree, and prints a table.

Every run starts from an empty corpus and gets the same CPU time. It needs Linux, cargo-fuzz,
readelf and llvm-symbolizer.
"""

import argparse
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

FUZZ = Path(__file__).resolve().parent

# The source files of each crate that evaluate or optimise.
CRATES = {
    "rhai": ("eval/", "func/", "optimizer.rs"),
    "fasteval": ("evaler.rs", "compiler.rs"),
}

# The suffix of each contender's target.
CONTENDERS = {"exprsmith": "", "raw bytes, dictionary": "_raw", "derived tree": "_derived"}

# Findings are counted, and end no run.
SURVEY = {**os.environ, "SURVEY": "1"}


@dataclass(frozen=True)
class Run:
    evaluation_edges: int
    crate_edges: int
    evaluated_share: float
    executions_per_second: float


def output(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True, cwd=FUZZ.parent
    ).stdout


def build() -> Path:
    """Builds the targets, and gives their folder."""
    output("cargo", "fuzz", "build", "--sanitizer=none", "--target-dir", FUZZ / "target")
    return FUZZ / "target" / output("rustc", "--print", "host-tuple").strip() / "release"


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


def fuzz(binary: Path, flags: list[str], seconds: int, corpus: Path) -> tuple[int, int]:
    """Fuzzes until the CPU time is up. Gives the inputs run, and those that were evaluated."""
    process = subprocess.run(
        [binary, *flags, corpus],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds)),
        env=SURVEY,
        cwd=corpus.parent,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        check=False,
    )
    tallies = re.findall(r"survey: (\d+) inputs, (\d+) evaluated,", process.stderr)
    if process.returncode != -signal.SIGKILL or not tallies:
        sys.exit(f"{binary.name} did not run its time:\n{process.stderr[-2000:]}")
    return int(tallies[-1][0]), int(tallies[-1][1])


def covered_edges(binary: Path, corpus: Path) -> set[int]:
    """Replays a corpus by merging it, as that makes libFuzzer list each input's new edges."""
    control, merged = corpus.with_name("control"), corpus.with_name("merged")
    merged.mkdir()
    command = [str(binary), "-merge=1", f"-merge_control_file={control}", str(merged), str(corpus)]
    subprocess.run(command, env=SURVEY, stderr=subprocess.DEVNULL, check=True)
    rows = (line.split() for line in control.read_text().splitlines())
    return {int(edge) for row in rows if row[0] == "COV" for edge in row[2:]}


def measure(binary: Path, crate: str, flags: list[str], seconds: int, runs: int) -> list[Run]:
    files = edge_files(binary, crate)
    results = []
    for seed in range(1, runs + 1):
        with tempfile.TemporaryDirectory() as scratch:
            corpus = Path(scratch, "corpus")
            corpus.mkdir()
            inputs, evaluated = fuzz(binary, [*flags, f"-seed={seed}"], seconds, corpus)
            covered = [files[edge] for edge in covered_edges(binary, corpus) if edge in files]
        in_evaluation = sum(file.startswith(CRATES[crate]) for file in covered)
        results.append(Run(in_evaluation, len(covered), evaluated / inputs, inputs / seconds))
        print(binary.name, results[-1], file=sys.stderr)
    return results


def cells(runs: list[Run]) -> list[str]:
    edges = [run.evaluation_edges for run in runs]
    return [
        f"{median(edges):,.0f} ({min(edges):,} to {max(edges):,})",
        f"{median(run.crate_edges for run in runs):,.0f}",
        f"{median(run.evaluated_share for run in runs):.1%}",
        f"{median(run.executions_per_second for run in runs):,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=15, help="CPU time of a run (default: 15)")
    parser.add_argument("--runs", type=int, default=5, help="runs of a contender (default: 5)")
    arguments = parser.parse_args()
    binaries = build()

    dictionaries = {crate: binaries / f"{crate}.dict" for crate in CRATES}
    for crate, dictionary in dictionaries.items():
        grammar = FUZZ / "grammars" / f"{crate}.toml"
        dictionary.write_text(output("cargo", "run", "--quiet", "--", "dict", grammar))

    print("| crate | inputs | edges in evaluation | edges in the crate | evaluated | runs/s |")
    print("| --- | --- | --- | --- | --- | --- |")
    for crate, dictionary in dictionaries.items():
        for name, suffix in CONTENDERS.items():
            flags = [f"-dict={dictionary}"] if suffix == "_raw" else []
            binary = binaries / f"{crate}{suffix}"
            runs = measure(binary, crate, flags, arguments.seconds, arguments.runs)
            print("|", " | ".join([crate, name, *cells(runs)]), "|", flush=True)


if __name__ == "__main__":
    main()
