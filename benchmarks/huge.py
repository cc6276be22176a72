"""Find cycles in graphs of up to a million vertices: huge.py [PART or NAME...].

The parts are table, million, scaling and questions. Labels are shuffled, and the baseline is the
time that a process takes to read the file.
"""

from __future__ import annotations

import math
import sys
import tempfile
from collections.abc import Callable
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
from graphs import write
from harness import TOOL, header, row, timed, warm_up
from scipy.spatial import ConvexHull

import wca

CAP = 60
READ = [sys.executable, "-c", "import sys, wca; next(wca.read(sys.argv[1]))"]


def from_successors(columns: list[np.ndarray], directed: bool = False) -> wca.Graph:
    tails = np.arange(len(columns[0]))
    edges = np.concatenate([np.stack([tails, heads], axis=1) for heads in columns])
    return wca.Graph(range(len(tails)), edges, directed)


def leaper(side: int, *jumps: tuple[int, int]) -> wca.Graph:
    x, y = np.divmod(np.arange(side * side), side)
    moves = {
        (s * p, t * q)
        for a, b in jumps
        for p, q in ((a, b), (b, a))
        for s in (1, -1)
        for t in (1, -1)
    }
    inside = [
        (a, b, (x + a >= 0) & (x + a < side) & (y + b >= 0) & (y + b < side)) for a, b in moves
    ]
    return from_successors([x * side + y + (a * side + b) * fits for a, b, fits in inside])


def random_cubic(order: int) -> wca.Graph:
    """Pair off three half-edges a vertex, until that makes no loop and no double edge."""
    rng = np.random.default_rng(1)
    while (graph := wca.Graph(range(order), rng.permutation(3 * order) // 3)).notes:
        pass
    return graph


def random_digraph(order: int, degree: int) -> wca.Graph:
    rng = np.random.default_rng(1)
    return from_successors([rng.permutation(order) for _ in range(degree)], True)


def hull(order: int) -> wca.Graph:
    points = np.random.default_rng(1).normal(size=(order, 3))
    faces = ConvexHull(points / np.linalg.norm(points, axis=1)[:, None]).simplices
    return wca.Graph(range(order), faces[:, [0, 1, 1, 2, 2, 0]])


def fullerene(frequency: int) -> wca.Graph:
    """The dual of a geodesic sphere, on 20 times the square of the frequency vertices."""
    phi = (1 + math.sqrt(5)) / 2
    corners = np.array(
        [np.roll([0, a, b], k) for a in (1, -1) for b in (phi, -phi) for k in range(3)]
    )
    steps = range(frequency + 1)
    weights = np.array(
        [(i, j, frequency - i - j) for i in steps for j in steps[: frequency + 1 - i]]
    )
    points = np.concatenate([weights @ corners[face] for face in ConvexHull(corners).simplices])
    points = np.unique(points.round(6) + 0.0, axis=0)
    beside = ConvexHull(points / np.linalg.norm(points, axis=1)[:, None]).neighbors
    return from_successors(list(beside.T))


def cayley(degree: int, directed: bool = False) -> wca.Graph:
    """The symmetric group, on a swap and a rotation."""
    words, digits = np.array(list(permutations(range(degree)))), degree ** np.arange(degree)[::-1]
    moved = (words[:, [1, 0, *range(2, degree)]], np.roll(words, 1, axis=1))
    return from_successors([np.searchsorted(words @ digits, m @ digits) for m in moved], directed)


def middle_levels(dimension: int) -> wca.Graph:
    words = np.arange(1 << dimension)
    words = words[np.isin(np.bitwise_count(words), (dimension // 2, dimension // 2 + 1))]
    raised = (
        words | (1 << k) * (np.bitwise_count(words) == dimension // 2) for k in range(dimension)
    )
    return from_successors([np.searchsorted(words, each) for each in raised])


def odd_graph(k: int) -> wca.Graph:
    """Kneser's graph of the k-sets of 2k + 1 things."""
    words = np.sort([sum(1 << v for v in each) for each in combinations(range(2 * k + 1), k)])
    rest = words ^ ((1 << 2 * k + 1) - 1)
    others = (np.where(rest >> v & 1, rest ^ (1 << v), words) for v in range(2 * k + 1))
    return from_successors([np.searchsorted(words, each) for each in others])


def de_bruijn(length: int) -> wca.Graph:
    shifted = 2 * np.arange(1 << length) % (1 << length)
    return from_successors([shifted, shifted + 1], True)


def torus(side: int, dimensions: int, directed: bool = False) -> wca.Graph:
    points = np.arange(side**dimensions).reshape([side] * dimensions)
    return from_successors([np.roll(points, 1, k).ravel() for k in range(dimensions)], directed)


PARTS: dict[str, dict[str, Callable[[], wca.Graph]]] = {
    "table": {
        "cubic-100k": lambda: random_cubic(100_000),
        "knight-500": lambda: leaper(500, (1, 2)),
        "fullerene-200k": lambda: fullerene(100),
        "hull-200k": lambda: hull(200_000),
        "cayley-9": lambda: cayley(9),
        "middle-19": lambda: middle_levels(19),
        "de-bruijn-18": lambda: de_bruijn(18),
        "grid-1000": lambda: leaper(1000, (0, 1)),
    },
    "million": {
        "cubic-1m": lambda: random_cubic(1_000_000),
        "knight-1000": lambda: leaper(1000, (1, 2)),
        "giraffe-1000": lambda: leaper(1000, (1, 4)),
        "fullerene-1m": lambda: fullerene(224),
        "hull-1m": lambda: hull(1_000_000),
        "odd-11": lambda: odd_graph(11),
        "torus-100x3": lambda: torus(100, 3),
        "de-bruijn-20": lambda: de_bruijn(20),
        "digraph-1m": lambda: random_digraph(1_000_000, 4),
        "directed-torus-100x3": lambda: torus(100, 3, True),
    },
    "scaling": {
        "grid-316": lambda: leaper(316, (0, 1)),
        "knight-316": lambda: leaper(316, (1, 2)),
        "fullerene-100k": lambda: fullerene(71),
        "hull-100k": lambda: hull(100_000),
        "digraph-100k": lambda: random_digraph(100_000, 4),
    },
}


def measure(name: str, path: Path, *flags: object) -> None:
    reading, ran = timed([*READ, path]), timed([*TOOL, path, "--json", "--time-limit", CAP, *flags])
    (record,) = ran.records
    ratio = f"{ran.seconds / reading.seconds:.1f}"
    row(name, f"{record['vertices']:,}", record["verdict"], ran, ran.megabytes, reading, ratio)


def questions(path: Path) -> None:
    graph = next(wca.read(write(hull(1_000_000), path)))
    required = [word for edge in graph.edges[::300_000] + 1 for word in ("--require", *edge)]
    measure("hull-1m, from 1 to 2", path, "--from", 1, "--to", 2)
    measure("hull-1m, any path", path, "--path")
    measure("hull-1m, ten required edges", path, *required)


def main(wanted: list[str], path: Path) -> None:
    warm_up()
    header("Graph", "Vertices", "Verdict", "Seconds", "MB", "Reading", "Ratio")
    for part, makers in PARTS.items():
        for name, make in makers.items():
            if part in wanted or name in wanted:
                measure(name, write(make(), path))
    if "questions" in wanted:
        questions(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:] or [*PARTS, "questions"], Path(scratch) / "graph")
