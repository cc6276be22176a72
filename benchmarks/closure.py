"""The WCA alone, beside the paper's plain order of probing: closure.py PUBLIC [PART...].

The parts are small, large, goldberg, threads, snarks, cubic, anchor and labels.
"""

from __future__ import annotations

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from graphs import write
from harness import DATA, HERE, TOOL, Timed, header, row, timed, warm_up

import wca
from wca.graphs import families

CAP, BASELINE_CAP = 600, 5
GOLDBERG_RUNS = 5  # Its threads race, so that its time varies.
PARTS = ["small", "large", "goldberg", "threads", "snarks", "cubic", "anchor", "labels"]


def close(path: Path, *more: object) -> Timed:
    return timed([*TOOL, "closure", path, "--json", "--time-limit", CAP, *more])


def table(paths: list[Path]) -> None:
    header("Graph", "Outcome", "Seconds", "MB", "Plain order")
    for path in paths:
        ran = close(path)
        plain = timed([sys.executable, HERE / "plain_order.py", path], BASELINE_CAP)
        row(path.stem, ran.records[0]["outcome"], ran, ran.megabytes, plain)


def goldberg(folder: Path) -> None:
    def show(name: str, runs: list[Timed]) -> None:
        assert all(ran.records[0]["outcome"] == "non-hamiltonian" for ran in runs)
        row(name, ", ".join(map(str, runs)), max(ran.megabytes for ran in runs))

    path = DATA / "goldberg-104.g6"
    graph = next(wca.read(path))
    shuffles = [write(families.shuffled(graph, seed), folder / f"{seed}") for seed in (1, 2, 3)]
    header("Goldberg's snark", "Seconds", "MB")
    show("as in data/", [close(path) for _ in range(GOLDBERG_RUNS)])
    show("three shuffles, with --best-anchor", [close(each, "--best-anchor") for each in shuffles])


def with_the_same_anchor(graph: wca.Graph, folder: Path, seed: int) -> Path:
    """Write the graph with all its vertices but the last numbered at random."""
    last = graph.order - 1
    names = np.append(np.random.default_rng(seed).permutation(last), last)
    lines = [f"e {u + 1} {v + 1}\n" for u, v in names[graph.edges].tolist()]
    path = folder / "renumbered"
    path.write_text(f"p edge {graph.order} {graph.size}\n" + "".join(lines))
    return path


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    graphs = {path: next(wca.read(path)) for path in sorted(DATA.glob("*.g6"))}
    if "small" in parts:
        small = [path for path, graph in graphs.items() if graph.order <= 54]
        table([path for path in small if path.stem != "c13-27"])  # undecided.py has that.
    if "large" in parts:
        paths = [path for path, graph in graphs.items() if 54 < graph.order < 100]
        others = [write(graphs[path], folder / f"{path.stem}-shuffled") for path in paths]
        table([public / "thomassen-60.g6", *paths, *others])
    if "goldberg" in parts:
        goldberg(folder)
    if "threads" in parts:
        header("Graph", "One thread", "Two", "Ratio")
        for path in (DATA / "horton.g6", write(families.flower(17), folder / "flower-68")):
            one, two = (close(path, "--jobs", jobs).records[0]["seconds"] for jobs in (1, 2))
            row(path.stem, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
    if "snarks" in parts:
        ran = close(public / "snarks-30.g6.xz")
        outcomes = Counter(record["outcome"] for record in ran.records)
        print(f"\nSnarks: {dict(outcomes)}, {1000 * ran.seconds / outcomes.total():.1f} ms each")
    if "cubic" in parts:
        cubic = {f"cubic-50-{seed}": families.regular(3, 50, seed) for seed in range(5)}
        cubic |= {f"gp-25-{k}": families.petersen(25, k) for k in (2, 7)}
        table([write(graph, folder / name) for name, graph in cubic.items()])
    if "anchor" in parts:
        print(f"\nC7-21 from vertex 7: {close(DATA / 'c7-21.g6', '--anchor', 7)} s")
    if "labels" in parts:
        header("Graph", "As in data/", "The same anchor, three other numberings")
        for path in (DATA / "meredith.g6", DATA / "horton.g6"):
            others = [close(with_the_same_anchor(graphs[path], folder, seed)) for seed in (1, 2, 3)]
            row(path.stem, close(path), ", ".join(map(str, others)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2:] or PARTS, Path(scratch))
