"""Every engine: what it applies to, what it can answer, and its share of the time.

To add one, write a folder with a search, and a row here. A search takes a graph, calls `spend`
often so that it can be paused, and yields a `Finding` when it has one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import partial
from importlib import import_module
from typing import Any

from certify.answers.findings import Finding
from certify.runtime.turns import Priority
from certify.structure.shuffling import Shuffled
from wca.graphs.graph import Graph

# Seconds an edge. The first is about what patching needs on an easy graph.
_SHORT_WAIT_AN_EDGE, _LONG_WAIT_AN_EDGE = 1 / 250_000, 1 / 20_000


class Answers(Flag):
    """What an engine can give with a proof."""

    CYCLE = auto()
    REFUTATION = auto()
    BOTH = CYCLE | REFUTATION
    COUNT = auto()  # Its search yields estimates, for counts/search.py to choose from.


@dataclass(frozen=True, kw_only=True)
class Engine:
    """A row of the table. Times are in seconds, which on one core are counted in ticks."""

    name: str
    search: str  # As "module:function" below this package. It is imported when it first runs.
    answers: Answers
    options: Mapping[str, Any] = field(default_factory=dict)
    shuffle: int = 0  # The user's seed, by which the graph is renumbered for the search.

    # What it applies to.
    only_digraphs: bool = False
    only_whole: bool = False  # Not on the parts of a reduction.
    only_if_named: bool = False  # A solver that is in no race, unless the user asks for it.
    most_vertices: float = math.inf
    most_edges: float = math.inf

    # Before any race, the engines that have `quick` options run with those, one after another.
    # The options limit counted work, so an easy graph always gets the same certificate.
    quick: Mapping[str, Any] | None = None

    # Its priority in a race, as runtime/turns.py explains them.
    share: float = 1.0
    share_halves_at: float = math.inf  # Edges. The larger a graph, the less likely it is to win.
    delay: float = 0.0
    delay_an_edge: float = 0.0
    # At this order it waits a second more, and that grows with the square of the order.
    slow_at: float = math.inf
    # For each edge, on a graph so large that patching is likely to win, and should be undisturbed.
    wait_for_patching: float = _LONG_WAIT_AN_EDGE
    head_start: float = 0.0
    one_a_core: bool = False  # It runs once for each core, with the seeds 0, 1, ...
    # After this long it moves to a process, because it holds the GIL or cannot be stopped.
    thread_seconds: float = math.inf

    def applies_to(self, graph: Graph) -> bool:
        fits = graph.order <= self.most_vertices and graph.size <= self.most_edges
        return fits and not self.only_if_named and (graph.directed or not self.only_digraphs)

    def priority(self, graph: Graph) -> Priority:
        share = self.share / (1 + graph.size / self.share_halves_at)
        delay = self.delay + self.delay_an_edge * graph.size
        delay += min((graph.order / self.slow_at) ** 2, _LONGEST_WAIT)
        if graph.order > _LARGE_VERTICES:
            delay += self.wait_for_patching * graph.size
        return Priority(share, delay, self.head_start)

    def run(self, graph: Graph, **options: Any) -> Iterator[Any]:
        module, function = self.search.split(":")
        search = getattr(import_module(f"{__package__}.{module}"), function)
        search = partial(search, **self.options, **options)
        if self.shuffle and Answers.CYCLE in self.answers:
            shuffled = Shuffled(graph, self.shuffle)
            finding = next(search(shuffled.graph), None)
            if finding and finding.cycle:
                yield Finding.of(shuffled.restore(finding.cycle))
            if not finding or finding.cycle:
                return
        # A refutation must speak of the graph's own numbers.
        yield from search(graph)


# The quick engines are for graphs up to this size. Larger ones go straight to the race.
MOST_QUICK_EDGES = 10_000
_FINDING_AN_EDGE = 1 / 15_000  # About what the finders need on an easy graph.
# The solvers take kilobytes for each vertex and edge, and hardly ever win beyond these sizes.
_SOLVER_VERTICES, _SOLVER_EDGES = 200_000, 2_000_000

_LARGE_VERTICES = 20_000
_LONGEST_WAIT = 10.0

# The cheapest come first, which breaks ties.
ENGINES = (
    Engine(
        name="obstruction",
        search="obstruction.search:search_obstruction",
        answers=Answers.REFUTATION,
        quick={},
        wait_for_patching=0,
        share=8,  # It takes about linear time, and then ends.
    ),
    Engine(
        name="sign",
        search="sign:search_sign",
        answers=Answers.REFUTATION,
        only_digraphs=True,
        quick={},
        share=8,
    ),
    Engine(
        name="patching",
        search="patching.search:search_patching",
        answers=Answers.CYCLE,
        quick={"rounds": 4},
        wait_for_patching=0,
        share=1,  # It lowers this if its first rounds make little headway.
    ),
    Engine(
        name="elimination",
        search="elimination.search:search_elimination",
        answers=Answers.BOTH,
        quick={"rounds": 2, "only_if_sparse": True},
        wait_for_patching=_SHORT_WAIT_AN_EDGE,
        share=0.5,  # It raises this once it has a narrow order.
        head_start=0.1,  # Most graphs that it can decide take less.
    ),
    Engine(
        name="backtrack",
        search="backtrack.search:search_tree",
        answers=Answers.BOTH,
        quick={"ticks": 2_000_000},
        wait_for_patching=_SHORT_WAIT_AN_EDGE,
        share=0.5,  # On each core. It raises this while its tree promises to end.
        delay=0.05,  # A tree is slower to check than an elimination order.
        head_start=0.05,
    ),
    Engine(
        name="reduction",
        search="reduction.search:search_reduction",
        answers=Answers.BOTH,
        only_whole=True,  # It reaches its own fixed point.
        wait_for_patching=_SHORT_WAIT_AN_EDGE,
        share=4,
        head_start=0.5,
    ),
    Engine(
        name="cuts",
        search="cuts.search:search_cuts",
        answers=Answers.CYCLE,
        most_vertices=_SOLVER_VERTICES,
        most_edges=_SOLVER_EDGES,
        one_a_core=True,
        delay=0.05,
    ),
    Engine(
        name="gadgets",
        search="gadgets.search:search_gadgets",
        answers=Answers.CYCLE,
        most_vertices=_LARGE_VERTICES,
        one_a_core=True,
        share=0.5,  # It raises this once it has found gadgets.
        delay=0.05,
        head_start=0.3,  # Enough to find them.
    ),
    Engine(
        name="counting",  # After its certificate, a counting argument. It does not count cycles.
        search="inequalities.search:search_inequalities",
        answers=Answers.REFUTATION,
        most_edges=300_000,
        share=0.5,
        delay=0.1,
        delay_an_edge=_FINDING_AN_EDGE / 4,
        slow_at=2500,  # It keeps its core until an LP is solved, which on a large graph takes long.
        head_start=0.8,  # Half of it goes on importing OR-Tools.
        thread_seconds=3,
    ),
    Engine(
        name="pysat",
        search="sat:search_graph",
        answers=Answers.BOTH,
        options={"solver": "pysat"},
        most_vertices=_SOLVER_VERTICES,
        most_edges=_SOLVER_EDGES,
        share=2,
        share_halves_at=200,
        delay=0.2,
        delay_an_edge=3 * _FINDING_AN_EDGE,
        thread_seconds=0.4,
    ),
    Engine(
        name="cpsat",
        search="sat:search_graph",
        answers=Answers.CYCLE,  # Its "no" is only a second opinion.
        options={"solver": "cpsat"},
        only_if_named=True,
    ),
    # The first tells the second what time it has to beat.
    Engine(
        name="subsets", search="subsets:estimate_counting", answers=Answers.COUNT, most_vertices=30
    ),
    Engine(name="elimination", search="elimination.wide:estimate_counting", answers=Answers.COUNT),
)
