"""Refute graphs of 10,000 and of 100,000 vertices: scaling.py [NAME...].

They are narrow, or have a small core behind small cuts. Labels are shuffled.
"""

from __future__ import annotations

import random
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import networkx as nx
from graphs import truncated, write
from harness import TOOL, header, row, timed, warm_up
from wide import cubic, lumps, plain, replaced

import wca
from wca.graphs import families

CAP, ORDERS = 30, (10_000, 100_000)


def flower(order: int) -> wca.Graph:
    return families.flower(order // 4 | 1)


def lopsided_strip(order: int) -> nx.Graph:
    """A strip of the grid with some rungs missing, so that it has no period. A snark ends it."""
    rng, g = random.Random(1), nx.grid_2d_graph(order // 4, 4)
    g.remove_edges_from(((x, 1), (x, 2)) for x in range(0, order // 4, 2) if rng.random() < 0.5)
    g.add_edges_from(plain(families.flower(5)).edges)
    g.add_edges_from(((0, y), end) for y, end in enumerate(list(g[0])))
    g.remove_node(0)
    return g


def with_triangles(core: nx.Graph, order: int) -> nx.Graph:
    inside = plain(truncated(wca.as_graph(cubic(order // 6 * 2)(1))))
    return replaced(core, lambda _: inside, 1)


FAMILIES: dict[str, Callable[[int], nx.Graph | wca.Graph]] = {
    "flower": flower,
    "goldberg": lambda order: families.goldberg(order // 8 | 1),
    "generalised-petersen": lambda order: families.petersen(order // 12 * 6 + 5, 2),
    "truncated-flower": lambda order: truncated(flower(order // 3)),
    "lopsided-strip": lopsided_strip,
    "hidden-flower": lambda order: replaced(plain(flower(28)), cubic(order), 1),
    "hidden-in-triangles": lambda order: with_triangles(plain(flower(28)), order),
    "inflated-petersen": lambda order: replaced(nx.petersen_graph(), cubic(order // 10)),
    "inflated-tutte": lambda order: replaced(nx.tutte_graph(), cubic(order // 92 * 2)),
    "inflated-flower": lambda order: replaced(plain(flower(order // 99)), cubic(100)),
    "lumps-petersen": lambda order: lumps(nx.petersen_graph(), order // 5, 1),
    "lumps-flower": lambda order: lumps(plain(flower(order // 51)), 100, 1),
}


def main(names: list[str], path: Path) -> None:
    warm_up()
    header("Family", "Certificate", *(f"Seconds at {order:,}" for order in ORDERS), "MB")
    for name in names:
        runs = []
        for order in ORDERS:
            write(wca.as_graph(FAMILIES[name](order)), path)
            runs.append(timed([*TOOL, path, "--json", "--time-limit", CAP]))
        records = [ran.records[0] for ran in runs]
        is_refuted = all(record["verdict"] == "non-hamiltonian" for record in records)
        kind = records[-1]["certificate"]["kind"] if is_refuted else "NONE"
        row(name, kind, *runs, runs[-1].megabytes)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:] or list(FAMILIES), Path(scratch) / "graph")
