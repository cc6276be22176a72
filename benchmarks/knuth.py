"""Count on Knuth's benchmark graphs and some others, checked: knuth.py PUBLIC [table] [others] [G].

The times of DYNAHAM and TdZdd are those in PUBLIC's index, from an earlier run on this kind of
machine.
"""

from __future__ import annotations

import csv
import math
import sys
import tempfile
from pathlib import Path

import networkx as nx
from graphs import write
from harness import TOOL, header, row, timed, warm_up

import wca

CAP, LONG_CAP = 40, 600


def measure(path: Path, cap: float, *flags: str) -> tuple[int | None, object, int]:
    ran = timed([*TOOL, "count", path, "--json", "--time-limit", cap, *flags])
    return ran.records[0]["count"], ran, ran.megabytes


def main(public: Path, parts: list[str], folder: Path) -> None:
    warm_up()
    measure(write(wca.as_graph(nx.complete_graph(14)), folder / "k14"), CAP)
    header("Graph", "Cycles", "Seconds", "MB", "DYNAHAM", "TdZdd")
    for entry in csv.DictReader((public / "index.tsv").read_text().splitlines(), delimiter="\t"):
        name = entry["graph"]
        if name[0].isupper() and ("G" if name[0] == "G" else "table") in parts:
            found = measure(public / f"{name}.col", LONG_CAP if name[0] == "G" else CAP)
            assert found[0] in (None, int(entry["cycles (Knuth)"]))
            row(name, *found, entry["DYNAHAM, s"], entry["TdZdd, s"])
    if "others" in parts:
        king = nx.strong_product(nx.path_graph(10), nx.path_graph(10))
        for name, g, flags, known in (
            ("K24", nx.complete_graph(24), (), math.factorial(23) // 2),
            ("G(24, 1/2)", nx.gnp_random_graph(24, 0.5, 1), (), None),
            ("king 10 x 10", king, (), None),
            ("grid 12 x 12, paths", nx.grid_2d_graph(12, 12), ("--path",), None),
        ):
            found = measure(write(wca.as_graph(g), folder / "graph"), CAP, *flags)
            assert known in (None, found[0])
            row(name, *found, "", "")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]) / "knuth", sys.argv[2:] or ["table", "others", "G"], Path(scratch))
