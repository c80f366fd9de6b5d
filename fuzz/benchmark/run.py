#!/usr/bin/env python3
"""Compares exprsmith's two mutators with raw bytes and with a derived tree, and prints a table.

Every run starts from the same expressions and gets the same CPU time. It needs Linux, cargo-fuzz,
readelf and llvm-symbolizer, and matplotlib for --chart.
"""

import argparse
import contextlib
import importlib
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from edges import SURVEY, edge_files, new_edges, output

FUZZ = Path(__file__).resolve().parent.parent

# The source files of each crate that evaluate or optimise.
CRATES = {
    "rhai": ("eval/", "func/", "optimizer.rs"),
    "fasteval": ("evaler.rs", "compiler.rs"),
    "minijinja": ("vm/", "value/ops.rs", "filters.rs", "tests.rs", "functions.rs"),
}

# Seconds between two looks at a corpus, and so between two points of a curve.
STEP = 0.5


@dataclass(frozen=True)
class Contender:
    title: str
    suffix: str
    corpus: str


CONTENDERS = {
    "text": Contender("text mutator", "_text", "text"),
    "tree": Contender("tree mutator", "", "tree"),
    "raw": Contender("raw bytes, dictionary", "_raw", "text"),
    "derived": Contender("derived tree", "_derived", "derived"),
}


@dataclass(frozen=True)
class Plan:
    seconds: int
    runs: int
    jobs: int


@dataclass(frozen=True)
class Run:
    # Edges in evaluation at the start, and after each step.
    curve: list[int]
    crate_edges: int
    evaluated_share: float
    executions_per_second: float


def build() -> Path:
    """Builds the targets, and gives their folder."""
    flags = ["--sanitizer=none", "--features=benchmark"]
    output("cargo", "fuzz", "build", *flags, "--fuzz-dir", FUZZ, "--target-dir", FUZZ / "target")
    return FUZZ / "target" / output("rustc", "--print", "host-tuple").strip() / "release"


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def fuzz(command: list[str], seconds: int, corpus: Path) -> tuple[dict[Path, float], str]:
    """Fuzzes until the CPU time is up. Gives each input with when it was found, and the log."""
    # libFuzzer deletes an input once it has a shorter one, so each is linked here as it appears.
    kept, log = corpus.with_name("kept"), corpus.with_name("log")
    kept.mkdir()
    found: dict[str, float] = {}

    def keep(now: float) -> None:
        for name in sorted(set(os.listdir(corpus)) - found.keys()):
            with contextlib.suppress(FileNotFoundError):
                os.link(corpus / name, kept / name)
                found[name] = now

    keep(0)
    with log.open("wb") as stderr:
        process = subprocess.Popen([*command, corpus], env=SURVEY, cwd=corpus.parent, stderr=stderr)
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))
    while process.poll() is None:
        keep(min(cpu_seconds(process.pid), seconds))
        time.sleep(STEP)
    keep(seconds)
    printed = log.read_text(errors="replace")
    if process.returncode != -signal.SIGKILL:
        sys.exit(f"{command[0]} did not run its time:\n{printed[-2000:]}")
    return {kept / name: when for name, when in found.items()}, printed


def measure(binaries: Path, crate: str, name: str, seeds: Path, plan: Plan) -> list[Run]:
    binary, seconds = binaries / f"{crate}{CONTENDERS[name].suffix}", plan.seconds
    # An input that blocks takes no CPU time, and would never let the run end.
    flags = ["-timeout=60", *([f"-dict={seeds / 'dictionary'}"] if name == "raw" else [])]
    files = edge_files(binary, crate)
    evaluation = {edge for edge, file in files.items() if file.startswith(CRATES[crate])}

    def run(seed: int) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            corpus = shutil.copytree(seeds / CONTENDERS[name].corpus, Path(scratch, "corpus"))
            found, log = fuzz([str(binary), *flags, f"-seed={seed}"], seconds, corpus)
            edges = new_edges(binary, list(found))
        gains = [
            (when, len(new & evaluation)) for when, new in zip(found.values(), edges, strict=True)
        ]
        times = (step * STEP for step in range(round(seconds / STEP) + 1))
        curve = [sum(gain for when, gain in gains if when <= now) for now in times]
        in_crate = sum(edge in files for new in edges for edge in new)
        inputs, evaluated = map(int, re.findall(r"survey: (\d+) inputs, (\d+) evaluated,", log)[-1])
        return Run(curve, in_crate, evaluated / inputs, inputs / seconds)

    with ThreadPoolExecutor(plan.jobs) as pool:
        return list(pool.map(run, range(1, plan.runs + 1)))


def spread(edges: list[int]) -> str:
    return f"{median(edges):,.0f} ({min(edges):,} to {max(edges):,})"


def cells(runs: list[Run]) -> list[str]:
    return [
        spread([run.curve[-1] for run in runs]),
        spread([run.crate_edges for run in runs]),
        f"{median(run.evaluated_share for run in runs):.0%}",
        f"{median(run.executions_per_second for run in runs):,.0f}",
    ]


def draw(results: dict[str, dict[str, list[Run]]], path: Path) -> None:
    pyplot = importlib.import_module("matplotlib.pyplot")
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "exprsmith"})
    figure, (panels,) = pyplot.subplots(
        1, len(results), figsize=(11, 4), layout="constrained", squeeze=False
    )
    for axes, (crate, contenders) in zip(panels, results.items(), strict=True):
        for name, runs in contenders.items():
            steps = list(zip(*(run.curve for run in runs), strict=True))
            times = [step * STEP for step in range(len(steps))]
            axes.plot(times, [median(step) for step in steps], label=CONTENDERS[name].title)
        axes.set(title=crate, xlabel="CPU seconds")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("edges in evaluation")
    panels[-1].legend(loc="lower right", frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=30, help="CPU time of a run (default: 30)")
    parser.add_argument("--runs", type=int, default=3, help="runs of a contender (default: 3)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once (default: 1)")
    parser.add_argument("--seeds", type=int, default=200, help="seed expressions (default: 200)")
    parser.add_argument("--crates", nargs="+", choices=CRATES, default=list(CRATES))
    parser.add_argument("--contenders", nargs="+", choices=CONTENDERS, default=list(CONTENDERS))
    parser.add_argument("--chart", type=Path, help="an SVG file to draw coverage over time in")
    arguments = parser.parse_args()
    if arguments.chart:
        # Better to miss it now than after the runs.
        importlib.import_module("matplotlib")
    binaries, plan = build(), Plan(arguments.seconds, arguments.runs, arguments.jobs)

    print("| crate | inputs | edges in evaluation | edges in the crate | evaluated | runs/s |")
    print("| --- | --- | --- | --- | --- | --- |")
    results: dict[str, dict[str, list[Run]]] = {crate: {} for crate in arguments.crates}
    for crate, contenders in results.items():
        with tempfile.TemporaryDirectory() as seeds:
            grammar = FUZZ / "grammars" / f"{crate}.toml"
            output(binaries / "seeds", grammar, seeds, str(arguments.seeds))
            for name in arguments.contenders:
                contenders[name] = measure(binaries, crate, name, Path(seeds), plan)
                row = [crate, CONTENDERS[name].title, *cells(contenders[name])]
                print(f"| {' | '.join(row)} |", flush=True)
    if arguments.chart:
        draw(results, arguments.chart)


if __name__ == "__main__":
    main()
