"""The undecided case, beside an earlier release: undecided.py PYTHON [PART...].

PYTHON is an interpreter that has that release installed. The parts are cover, default and chvatal.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from graphs import write
from harness import DATA, TOOL, Timed, header, row, timed, warm_up

from wca.graphs import families

PARTS = ["cover", "default", "chvatal"]
ORDERS, SEEDS = (20, 50, 80, 100, 128), range(3)
CAP, EARLIER_CAP = 600, 30


def cubic_graphs(order: int, folder: Path) -> Iterator[Path]:
    for seed in SEEDS:
        yield write(families.regular(3, order, seed), folder / f"cubic-{order}-{seed}")


def slowest(runs: list[Timed]) -> str:
    """The longest time, and the most memory."""
    return f"{max(runs, key=lambda run: run.seconds)}, {max(run.megabytes for run in runs)} MB"


def search_covers(earlier: list[str], folder: Path) -> None:
    """`cover` on a saved closure of depth 0, which both releases can read."""
    header("Vertices", "PySAT", "earlier", "CP-SAT", "earlier")
    for order in ORDERS:
        searches = []
        for path in cubic_graphs(order, folder):
            saved = path.with_suffix(".closure")
            timed([*TOOL, "closure", path, "--depth", 0, "--save", saved])
            searches.append(["cover", path, "--exclusions", saved, "--json"])
        cells = []
        for solver in ("pysat", "cpsat"):
            for tool in (TOOL, earlier):
                runs = [timed([*tool, *each, "--solver", solver], EARLIER_CAP) for each in searches]
                assert all(run.records[0]["cycle"] for run in runs if run.finished)
                cells.append(slowest(runs))
        row(order, *cells)


def default_runs(earlier: list[str], folder: Path) -> None:
    header("Vertices", "Default run, median", "earlier", "Greatest difference")
    for order in ORDERS:
        paths = cubic_graphs(order, folder)
        times = [[timed([*tool, path]).seconds for tool in (TOOL, earlier)] for path in paths]
        medians = (f"{median(column):.2f}" for column in zip(*times, strict=True))
        row(order, *medians, f"{max(ours - theirs for ours, theirs in times):+.2f}")


def chvatal_graphs(earlier: list[str], folder: Path) -> None:
    """These keep their numbering, since the outcome depends on the anchor."""
    header("Graph", "Outcome", "Seconds", "MB", "earlier")
    for m in (10, 11, 12, 13):
        path = folder / "chvatal.g6"
        path.write_text(timed([*TOOL, "generate", "chvatal", m, 2 * m + 1]).output)
        ours = timed([*TOOL, "closure", path, "--json", "--time-limit", CAP])
        theirs = timed([*earlier, "closure", path], EARLIER_CAP)
        row(f"C{m}-{2 * m + 1}", ours.records[0]["outcome"], ours, ours.megabytes, theirs)


def main(python: str, parts: list[str], folder: Path) -> None:
    earlier = [python, "-P", "-m", "wca_cli"]  # -P keeps it from importing this checkout.
    warm_up()
    timed([*earlier, DATA / "petersen.g6"])
    if "cover" in parts:
        search_covers(earlier, folder)
    if "default" in parts:
        default_runs(earlier, folder)
    if "chvatal" in parts:
        chvatal_graphs(earlier, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2:] or PARTS, Path(scratch))
