"""Times the Python package beside owlready2's HermiT, and beside the command.

    python benches/python.py SMALL.owl LARGE target/release/glaux

`SMALL.owl` is RDF/XML without imports. The package must be an optimised build. It prints a Markdown
table, and fails if it misses a goal.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import owlready2

from glaux_owl.owlready2 import sync_reasoner

ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def sync(path: Path, reason: Callable[..., None]) -> float:
    """The call alone, on a world that is loaded."""
    world = owlready2.World()
    world.get_ontology(path.resolve().as_uri()).load()
    return seconds(lambda: reason(world, debug=0))


def medians(*commands: list[str]) -> list[float]:
    """Whole processes, taking turns."""

    def run(command: list[str]) -> float:
        return seconds(lambda: subprocess.run(command, check=True))

    rounds = [[run(command) for command in commands] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def main(small: str, large: str, command: str) -> bool:
    def script(reasoner: str) -> list[str]:
        code = f"from glaux_owl import *; import sys; {reasoner}.classify()"
        return [sys.executable, "-c", code, large]

    with tempfile.TemporaryDirectory() as folder:
        plain, lean, labelled, whole = medians(
            [command, "classify", "--quiet", large, "-o", f"{folder}/taxonomy.ofn"],
            script("Reasoner.load(sys.argv[1])"),
            script("Reasoner(Ontology.load(sys.argv[1], skip_annotations=True))"),
            script("Reasoner(Ontology.load(sys.argv[1]))"),
        )
    ours, theirs = (sync(Path(small), it) for it in (sync_reasoner, owlready2.sync_reasoner))
    rows = [
        ("`sync_reasoner`, beside owlready2's", ours, theirs, 0.2),
        ("`Reasoner.load(path).classify()`, beside the command", lean, plain, 1.3),
        ("The same by `Ontology.load(path, skip_annotations=True)`", labelled, plain, None),
        ("The same by `Ontology.load(path)`", whole, plain, None),
    ]
    print("| Call | glaux-owl | The other | Ratio | Goal |\n|---|---|---|---|---|")
    for title, own, other, goal in rows:
        print(f"| {title} | {own:.2f} s | {other:.2f} s | {own / other:.2f} | {goal or ''} |")
    return all(goal is None or own / other <= goal for _, own, other, goal in rows)


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
