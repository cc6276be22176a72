"""Count Hamilton cycles, beside Graphillion.

It gets the edges in a good order, and we get shuffled labels. The seconds are those of the count
alone, without start-up.
"""

from __future__ import annotations

import json
import sys
import time
from functools import partial

import networkx as nx
from graphs import knight
from harness import header, row, timed, warm_up

import certify
import wca
from wca.graphs import families

CAP = 20


def grid(*sides: int) -> wca.Graph:
    """Numbered along the last side, which should be the longest."""
    g = nx.grid_graph(sides)
    return wca.Graph.from_edges(g.edges, vertices=sorted(g))


def by_rows(graph: wca.Graph) -> wca.Graph:
    return wca.Graph.from_edges(
        map(graph.names, graph.edges.tolist()), vertices=sorted(graph.labels)
    )


def by_spokes(n: int, k: int) -> wca.Graph:
    edges = families.petersen(n, k).edges
    return wca.Graph(range(2 * n), 2 * (edges % n) + edges // n)


GRAPHS = {
    "grid 10 x 10": lambda: grid(10, 10),
    "grid 12 x 12": lambda: grid(12, 12),
    "grid 14 x 14": lambda: grid(14, 14),
    "grid 8 x 100": lambda: grid(8, 100),
    "knight 6 x 6": lambda: by_rows(knight(6, 6)),
    "knight 5 x 8": lambda: by_rows(knight(8, 5)),
    "knight 6 x 7": lambda: by_rows(knight(7, 6)),
    "grid 3 x 3 x 12": lambda: grid(3, 3, 12),
    "grid 3 x 4 x 4": lambda: grid(3, 4, 4),
    "GP(100, 3)": lambda: by_spokes(100, 3),
    "GP(60, 4)": lambda: by_spokes(60, 4),
    "GP(40, 5)": lambda: by_spokes(40, 5),
}


def graphillion(graph: wca.Graph) -> tuple[int | None, float]:
    from graphillion import GraphSet

    began = time.perf_counter()
    GraphSet.set_universe([(u + 1, v + 1) for u, v in graph.edges.tolist()], traversal="as-is")
    return GraphSet.cycles(is_hamilton=True).len(), time.perf_counter() - began


def ours(check: bool, graph: wca.Graph) -> tuple[int | None, float]:
    certify.count(grid(6, 8))  # This loads the kernels.
    result = certify.count(families.shuffled(graph, 1), check=check)
    return result.count, result.seconds


COUNTERS = {
    "Search": partial(ours, False),
    "Checked": partial(ours, True),
    "Graphillion": graphillion,
}


def main() -> None:
    warm_up()
    header("Graph", "Cycles", *COUNTERS)
    for name in GRAPHS:
        runs = [timed([sys.executable, __file__, counter, name], CAP) for counter in COUNTERS]
        (count,) = {ran.records[0]["count"] for ran in runs if ran.output}
        times = (f"{ran.records[0]['seconds']:.2f}" if ran.output else ran for ran in runs)
        row(
            name,
            f"{count:.3e}",
            *(f"{t} s, {ran.megabytes} MB" for t, ran in zip(times, runs, strict=True)),
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        found = COUNTERS[sys.argv[1]](GRAPHS[sys.argv[2]]())
        print(json.dumps(dict(zip(("count", "seconds"), found, strict=True))))
    else:
        main()
