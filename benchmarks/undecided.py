"""The undecided case: undecided.py [cover] [default] [chvatal]."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from graphs import write
from harness import TOOL, Timed, header, row, timed, warm_up

from wca.graphs import families

PARTS = ["cover", "default", "chvatal"]
ORDERS, SEEDS = (20, 50, 80, 100, 128), range(3)
CAP = 600


def cubic_graphs(order: int, folder: Path) -> Iterator[Path]:
    for seed in SEEDS:
        yield write(families.regular(3, order, seed), folder / f"cubic-{order}-{seed}")


def slowest(runs: list[Timed]) -> str:
    """The longest time, and the most memory."""
    return f"{max(runs, key=lambda run: run.seconds)}, {max(run.megabytes for run in runs)} MB"


def search_covers(folder: Path) -> None:
    """`cover` on a saved closure of depth 0."""
    header("Vertices", "PySAT", "CP-SAT")
    for order in ORDERS:
        searches = []
        for path in cubic_graphs(order, folder):
            saved = path.with_suffix(".closure")
            timed([*TOOL, "closure", path, "--depth", 0, "--save", saved])
            searches.append([*TOOL, "cover", path, "--exclusions", saved, "--json"])
        cells = []
        for solver in ("pysat", "cpsat"):
            runs = [timed([*search, "--solver", solver], CAP) for search in searches]
            assert all(run.records[0]["cycle"] for run in runs if run.finished)
            cells.append(slowest(runs))
        row(order, *cells)


def default_runs(folder: Path) -> None:
    header("Vertices", "Default run, median")
    for order in ORDERS:
        times = [timed([*TOOL, path]).seconds for path in cubic_graphs(order, folder)]
        row(order, f"{median(times):.2f}")


def chvatal_graphs(folder: Path) -> None:
    """These keep their numbering, since the outcome depends on the anchor."""
    header("Graph", "Outcome", "Seconds", "MB")
    for m in (10, 11, 12, 13):
        path = folder / "chvatal.g6"
        path.write_text(timed([*TOOL, "generate", "chvatal", m, 2 * m + 1]).output)
        ran = timed([*TOOL, "closure", path, "--json", "--time-limit", CAP])
        row(f"C{m}-{2 * m + 1}", ran.records[0]["outcome"], ran, ran.megabytes)


def main(parts: list[str], folder: Path) -> None:
    warm_up()
    if "cover" in parts:
        search_covers(folder)
    if "default" in parts:
        default_runs(folder)
    if "chvatal" in parts:
        chvatal_graphs(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:] or PARTS, Path(scratch))
