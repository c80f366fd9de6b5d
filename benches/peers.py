"""Adds Grammarinator and usainboltz to the speed benchmark, and draws docs/speed.svg.

pip install grammarinator usainboltz ecos matplotlib
python benches/peers.py
"""

import importlib
import itertools
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SIZE = 31
SAMPLE = 1000
LEAVES = "xyz012"
BINARY = "+-*/"

Peer = Callable[[], str]


@dataclass
class Point:
    """A generator's speed, in millions of nodes kept a second, and a sample of what it kept."""

    name: str
    filtered: bool
    speed: float
    texts: list[str]


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments], cwd=ROOT, text=True)


def nodes(text: str) -> int:
    return sum(character not in "() " for character in text)


def depth(text: str) -> int:
    return 1 + max(itertools.accumulate((c == "(") - (c == ")") for c in text))


def uniform_depths() -> dict[int, float]:
    """The exact law of the depth of a uniform expression."""
    count = ["run", "-q", "--release", "--", "count", f"--size={SIZE}"]
    within = [0] + [int(cargo(*count, f"--max-depth={d}")) for d in range(1, SIZE + 1)]
    return {d: (within[d] - within[d - 1]) / within[-1] for d in range(1, SIZE + 1)}


def distance(texts: list[str], law: dict[int, float]) -> float:
    """Total variation distance in size and depth, which whole trees can only exceed."""
    seen = Counter(depth(text) for text in texts if nodes(text) == SIZE)
    return 1 - sum(min(share, seen[d] / len(texts)) for d, share in law.items())


def measure(name: str, peer: Peer, filtered: bool = False, count: int = SAMPLE) -> Point:
    start = time.process_time()
    kept = (text for text in iter(peer, None) if not filtered or nodes(text) == SIZE)
    texts = list(itertools.islice(kept, count))
    speed = sum(map(nodes, texts)) / (time.process_time() - start) / 1e6
    return Point(name, filtered, speed, texts)


def grammarinator() -> Callable[[int], Peer]:
    """Generators by the number of binary levels on top, as in benches/speed/peers.rs."""

    def binary(level: int) -> list[str]:
        return [f"'(' e{level} ' {op} ' e{level} ')'" for op in BINARY]

    rules = [[f"'{leaf}'" for leaf in LEAVES] + ["'(-' e0 ')'", *binary(0)]]
    rules += [binary(level) for level in range(7)]
    text = "".join(f"e{level}: {' | '.join(rule)};\n" for level, rule in enumerate(rules))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Sums.g4").write_text(f"grammar Sums;\n{text}")
        process = [sys.executable, "-m", "grammarinator.process", "Sums.g4"]
        subprocess.run(process, cwd=folder, check=True, capture_output=True)
        sys.path.append(folder)
        generator = importlib.import_module("SumsGenerator").SumsGenerator()
    return lambda levels: lambda: str(getattr(generator, f"e{levels}")())


def usainboltz(low: int, high: int) -> Peer:
    """A Boltzmann sampler, which rejects until the size is in the window."""
    library = importlib.import_module("usainboltz")
    node, tree = library.Atom(), library.RuleName()
    alternatives = [node] * len(LEAVES) + [node * tree] + [node * tree * tree] * len(BINARY)
    grammar = library.Grammar({tree: library.Union(*alternatives)})
    generator = library.Generator(grammar, tree, singular=True)

    builders: list[Callable[[Any], str]] = [f"{leaf}".format for leaf in LEAVES]
    builders += ["(-{0[1]})".format, *(f"({{0[1]}} {op} {{0[2]}})".format for op in BINARY)]
    generator.set_builder(tree, library.union_builder(*builders))
    return lambda: str(generator.sample((low, high)).obj)


def draw(points: list[Point], law: dict[int, float]) -> None:
    pyplot = importlib.import_module("matplotlib.pyplot")
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "exprsmith"})
    figure, axes = pyplot.subplots(figsize=(8, 5), layout="constrained")
    for name in dict.fromkeys(point.name for point in points):
        own = [(distance(p.texts, law), p.speed, p.filtered) for p in points if p.name == name]
        (line,) = axes.plot([at[0] for at in own], [at[1] for at in own], ":", linewidth=1)
        for x, y, filtered in own:
            fill = "white" if filtered else line.get_color()
            axes.plot(x, y, "o", color=line.get_color(), markerfacecolor=fill)
            label = f"{name}, filtered" if filtered else name
            offset = (7, -11 if filtered and y < 0.1 else 0)
            axes.annotate(label, (x, y), xytext=offset, textcoords="offset points", fontsize=9)
    axes.set(yscale="log", xlim=(0, 1.2), xticks=[0, 0.25, 0.5, 0.75, 1])
    axes.set_xlabel(f"distance from uniform on expressions of {SIZE} nodes")
    axes.set_ylabel("million nodes a second, on one core")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(ROOT / "docs" / "speed.svg", metadata={"Date": None, "Creator": None})


def main() -> None:
    random.seed(1)
    law = uniform_depths()
    rows = json.loads(cargo("bench", "-q", "--bench=speed", "--", "--json"))
    levelled = grammarinator()
    points = [Point(**row) for row in rows] + [
        measure("Grammarinator", levelled(2)),
        measure("Grammarinator", levelled(0), filtered=True),
        measure("usainboltz", usainboltz(SIZE, SIZE)),
    ]
    for point in points:
        name = point.name + ", filtered" * point.filtered
        print(f"{name:<24} {point.speed:10.4f} Mnodes/s, distance {distance(point.texts, law):.2f}")
    for name, peer in [("Grammarinator", levelled(7)), ("usainboltz", usainboltz(1000, 1000))]:
        print(f"{name:<24} {measure(name, peer, count=50).speed:10.4f} Mnodes/s near 1,000 nodes")
    draw(points, law)


if __name__ == "__main__":
    main()
