"""The paper's first project: a hunt for graphs that have no cycle, and that the WCA leaves open.

Adding an edge never helps the WCA, since E only shrinks. So if it fails on a graph from some
anchor, it fails on a maximal non-Hamiltonian graph of the same order, and only those need be run.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from certify.asking.decide import decide
from certify.exclusions.failures import closes
from certify.runtime.race import EngineError
from certify.studies import maximal
from certify.studies.design import Design, Row
from wca.base.context import Context, Stopped, Stopwatch, call_on_a_thread
from wca.base.errors import InputError, excerpt
from wca.base.words import count
from wca.closure.close import MAX_VERTICES_FOR_TRIPLES
from wca.closure.result import Outcome
from wca.graphs import families
from wca.graphs.automorphisms import one_of_each_orbit
from wca.graphs.formats.declared import graph6
from wca.graphs.graph import Graph
from wca.model.exclusion import Anchored

_LEAST_ORDER, _USUAL_ORDER = 3, 27

# A depth; or else "undecided" if none closes, or "stopped" if time ran out.
LeastDepth = int | str
Members = Iterable[tuple[str, Graph]]


def failures(design: Design) -> Iterator[Row]:
    """The least depth that closes each graph of three families, order by order.

    A family ends after the first order that takes over a tenth of the time limit.
    """
    if unknown := [name for name in design.only if name not in _FAMILIES]:
        known = ", ".join(_FAMILIES)
        raise InputError(f"this study has no family {excerpt(unknown[0])}; it has {known}")
    for family in dict.fromkeys(design.only or _FAMILIES):
        members_of, most = _FAMILIES[family]
        for order in range(_LEAST_ORDER, min(design.order or _USUAL_ORDER, most) + 1):
            stopwatch = Stopwatch()
            try:
                members = list(_limited(design).run(members_of, order))
            except Stopped:
                depths = dict.fromkeys(("best_depth", "worst_depth"), Outcome.STOPPED.value)
                yield {"family": family, "name": "not listed in time", "order": order, **depths}
                break
            for name, graph in members:
                about = {"family": family, "name": name, "order": order, "edges": graph.size}
                yield {**about, **_depths(graph, design), "graph6": graph6.encode(graph)}
            if stopwatch.seconds > design.brief_limit:
                break


def summary(rows: list[Row]) -> Iterator[str]:
    """How far each family was taken, and the smallest failure at each depth."""
    for row in rows:
        if "graph6" not in row:
            yield f"{row['family']}: out of time while listing those on {row['order']} vertices"
    rows = [row for row in rows if "graph6" in row]
    for family in dict.fromkeys(row["family"] for row in rows):
        orders = [row["order"] for row in rows if row["family"] == family]
        yield f"{family}: {count(len(orders), 'graph')} on up to {max(orders)} vertices"
    for key, anchors in (("worst_depth", "some anchor"), ("best_depth", "every anchor")):
        for depth in itertools.count():
            failing = [row for row in rows if _fails_at(depth, row, key)]
            if not failing:
                break
            least = min(failing, key=lambda row: (row["order"], row["edges"]))
            graph = f"{least['order']} vertices, {least['name'] or least['graph6']}"
            yield f"the smallest failure at depth {depth} from {anchors}: {graph}"
    if stopped := sum(Outcome.STOPPED in row.values() for row in rows):
        yield f"on {count(stopped, 'graph')} a run was out of time"


def _fails_at(depth: int, row: Row, key: str) -> bool:
    if isinstance(row[key], int):
        return bool(row[key] > depth)
    return bool(row[key] == Outcome.UNDECIDED and depth <= row["deepest"])


def _limited(design: Design) -> Context:
    return Context(time_limit=design.time_limit, cores=design.jobs)


def _depths(graph: Graph, design: Design) -> Row:
    """From the best anchor and the worst. Where pairs fail, triples and the LP on arcs try too."""
    if decide(graph, use_wca=False).verdict != "non-hamiltonian":
        raise EngineError("a graph of the study has no proof that it is non-Hamiltonian")
    depths = {
        v: _least_depth(Anchored(graph, v), design.depth, design) for v in one_of_each_orbit(graph)
    }
    ranked = sorted(depths, key=lambda v: _rank(depths[v]))
    worst = Anchored(graph, ranked[-1])
    row: Row = {"best_depth": depths[ranked[0]], "worst_depth": depths[worst.anchor]}
    row |= {"worst_anchor": worst.label, "deepest": design.depth}
    row |= {"triples_depth": None, "arcs_depth": None}
    if row["worst_depth"] not in (0, Outcome.STOPPED):
        failing = (
            design.depth if row["worst_depth"] == Outcome.UNDECIDED else row["worst_depth"] - 1
        )
        row["triples_depth"] = _least_depth(worst, failing, design, wca_order=3)
        row["arcs_depth"] = _least_depth(worst, 0, design, engine="arcs")
    return row


def _rank(depth: LeastDepth) -> tuple[int, int]:
    """A run that was stopped may be worse than any that closed, but is no proven failure."""
    if isinstance(depth, int):
        return 0, depth
    return (1 if depth == Outcome.STOPPED else 2), 0


def _least_depth(
    anchored: Anchored, most: int, design: Design, wca_order: int = 2, engine: str = "boolean"
) -> LeastDepth:
    try:
        for depth in range(most + 1):
            if _limited(design).run(closes, anchored, depth, wca_order, engine):
                return depth
    except Stopped:
        return Outcome.STOPPED.value
    return Outcome.UNDECIDED.value


def _maximal(order: int) -> Members:
    # On the main thread, PySAT would turn Ctrl-C into an error of its own.
    graphs = call_on_a_thread(lambda: maximal.maximal_non_hamiltonian(order))
    return [("", graph) for graph in graphs]


def _not_tough(order: int) -> Members:
    """A clique of s vertices, joined to s + 1 separate cliques.

    Removing the s leaves too many parts for a cycle. A graph with such a set lies in one of these.
    """
    for hubs in range(1, (order + 1) // 2):
        for sizes in _partitions(order - hubs, hubs + 1, order):
            # Each vertex has the number of its clique, and the hubs have 0.
            clique = np.repeat(np.arange(hubs + 2), [hubs, *sizes])
            pairs = itertools.combinations(range(order), 2)
            edges = [(u, v) for u, v in pairs if clique[u] in (0, clique[v])]
            yield f"{hubs} to {'+'.join(map(str, sizes))}", Graph(range(order), np.array(edges))


def _partitions(total: int, parts: int, most: int) -> Iterator[tuple[int, ...]]:
    """The ways to write a total as so many parts of 1 to `most`, the largest first."""
    if parts == 0:
        yield from [()] if total == 0 else []
        return
    for first in range(min(most, total - parts + 1), 0, -1):
        for rest in _partitions(total - first, parts - 1, first):
            yield first, *rest


def _chvatal(order: int) -> Members:
    return [(f"C{m}-{order}", families.chvatal(m, order)) for m in range(1, (order + 1) // 2)]


# Each family's members of an order, and its greatest order.
_FAMILIES: dict[str, tuple[Callable[[int], Members], int]] = {
    "maximal": (_maximal, maximal.MOST_ORDER),
    "not-tough": (_not_tough, MAX_VERTICES_FOR_TRIPLES),
    "chvatal": (_chvatal, MAX_VERTICES_FOR_TRIPLES),
}
