"""Which engines work on a graph, and in what order they start."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from certify.findings import Task
from certify.settings import Settings
from certify.solvers.search import search_cover, search_graph
from wca.cover import Cover
from wca.exclusion import Anchored
from wca.graph import Graph
from wca.run import cores

# Beyond this many arcs a solver is not worth trying on a thread.
_SMALL_ARCS = 20_000


@dataclass(frozen=True)
class Engine:
    """A task to start, given the cycle that is known by then, if any.

    The next engine starts when this one ends, or after its `lead` in seconds.
    """

    name: str
    task: Callable[[Sequence[int] | None], Task]
    thread_seconds: float
    lead: float = 0.0
    input: str = "graph"
    voice: bool = False  # It has its say even once the verdict is known.


def thread_seconds(graph: Graph) -> float:
    """How long a solver stays on a thread before it moves to a process."""
    return 0.4 if len(graph.arcs) <= _SMALL_ARCS else 0.0


def graph_engines(graph: Graph, settings: Settings) -> list[Engine]:
    def solver(name: str, lead: float) -> Engine:
        task = partial(search_graph, name, graph, settings.jobs or cores())
        return Engine(name, task, thread_seconds(graph), lead, voice=name in settings.voices)

    if settings.solver == "auto":
        return [solver("pysat", 5.0), solver("cpsat", 0.0)]
    return [solver(name, 0.0) for name in settings.voices]


def cover_engines(anchored: Anchored, cover: Cover, settings: Settings) -> list[Engine]:
    jobs = settings.jobs or cores()
    return [
        Engine(name, partial(search_cover, name, anchored, cover, jobs), 1.0, 0.0, "cover", True)
        for name in settings.voices
    ]
