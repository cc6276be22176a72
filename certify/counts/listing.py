"""Every Hamilton cycle once, lazily, in a graph of any size.

One cycle splits the others by where they first leave it. Each part is a smaller graph, in which the
shared stretch is one vertex. The smallest come first, since the backtracker can list them whole.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial

import numpy as np

from certify.answers.findings import Verdict
from certify.answers.questions import LabelledQuestion, Pairs, Vertices
from certify.answers.undecided import undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.cycle import check_cycle
from certify.check.graph import too_small
from certify.check.question import Question, derive
from certify.engines.backtrack.tree import Tree
from certify.pipeline.decision import fastest
from certify.pipeline.derived import walk_in
from certify.runtime.race import EngineError
from certify.structure.adjacency import degrees
from wca.base.context import TICKS_A_SECOND, Context, current, pulse, spend
from wca.base.keywords import with_keyword_advice
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

# A graph is split once its search has met so many cycles, or vertices in those; or has taken so
# many ticks, or promises to take so many more.
_CYCLES, _VERTICES = 10_000, 1 << 22
_MOST_TICKS, _MOST_TICKS_LEFT = 5 * TICKS_A_SECOND, 30 * TICKS_A_SECOND
_SLICE_TICKS = 10_000_000
_PART_TICKS, _TICKS_AN_EDGE, _LIFTING_TICKS_A_VERTEX = 200_000, 30, 10

Lift = Callable[[Ints], Ints]  # From rows of a part's cycles to those of its parent's.


@with_keyword_advice
def cycles(
    graph: GraphLike,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    without: Vertices = None,
    time_limit: float | None = None,
) -> Iterator[list[Hashable]]:
    """List each Hamilton cycle, or path, once. Only `count` proves that none is missing.

    Args:
        graph: Anything that `wca.as_graph` takes.
        path: Ask for a Hamilton path, and not a cycle.
        start: The path's first vertex; it implies `path`.
        end: The path's last vertex; it implies `path`.
        require: Edges that the answer must use.
        forbid: Edges that it must avoid.
        without: A vertex, or a list of them: ask about the graph less those.
        time_limit: In seconds. There is none by default.

    Returns:
        Lists of labels, each checked, as they are found.

    Raises:
        InputError: The graph or an option cannot be used.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx
        >>> len(next(cycles(nx.grid_2d_graph(20, 20))))
        400
    """
    graph = as_graph(graph)
    labelled_question = LabelledQuestion(
        path=path, start=start, end=end, require=require, forbid=forbid, without=without
    )
    return Context(time_limit=time_limit).each(answers(graph, labelled_question.pose(graph)))


def answers(graph: Graph, question: Question) -> Iterator[list[Hashable]]:
    with undecided_if_stopped("out of time before the last cycle"):
        for walk in walks(graph, question):
            yield [graph.labels[v] for v in walk]


def walks(graph: Graph, question: Question) -> Iterator[list[int]]:
    """Each answer to a question, checked, as vertex numbers."""
    derived = derive(graph, question)
    try:
        for batch in batches(derived):
            for cycle in batch:
                pulse()
                walk = walk_in(graph, question, derived, cycle.tolist())
                check_cycle(graph, walk, question)
                yield walk
    except Rejected as error:
        raise EngineError(f"the checker rejects a listed cycle: {error}") from None


def batches(graph: Graph) -> Iterator[Ints]:
    """The cycles, unchecked, as rows."""
    # For each graph under way: the lifts from it to the first, and its parts to come.
    pending: list[tuple[list[Lift], Iterator[tuple[Graph, Lift]]]] = [
        ([], iter([(graph.unlabelled(), np.asarray)]))
    ]
    while pending:
        spend(_PART_TICKS)
        lifts, parts = pending[-1]
        if (part := next(parts, None)) is None:
            pending.pop()
            continue
        lifts, some = [part[1], *lifts], _Some(part[0])
        for found in some.batches():
            yield _lifted(found, lifts)
        if some.first is not None and not some.is_whole:
            pending.append((lifts, _parts(part[0], some.first)))


def _lifted(rows: Ints, lifts: list[Lift]) -> Ints:
    for lift in lifts:
        rows = lift(rows)
        spend(_LIFTING_TICKS_A_VERTEX * rows.size)
    return rows


class _Some:
    """A graph's `first` cycle, at once; and then the others, if its search tree ends soon.

    If it does not, the others that it has met are dropped, and the parts will give them again.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph, self.is_whole = graph, False
        self.first: Ints | None = None

    def batches(self) -> Iterator[Ints]:
        graph = self._graph
        if too_small(graph) or degrees(graph).min() < 2:
            return
        yield from self._by_search()
        if self.is_whole or self.first is not None:
            return
        result = fastest(graph)
        if result.verdict is Verdict.UNKNOWN:
            current().check()
            raise EngineError(result.reason)
        if result.cycle:
            self.first = np.array(result.cycle, np.int32)
            yield self.first[None]

    def _by_search(self) -> Iterator[Ints]:
        tree, found = Tree(self._graph, keeps_proof=False), list[Ints]()
        room = min(_CYCLES, 1 + _VERTICES // self._graph.order)
        while not found or (tree.cycles < room and _ends_soon(tree)):
            found.append(tree.grow_here(_SLICE_TICKS, room - tree.cycles).copy())
            if self.first is None and tree.cycles:
                self.first = found[-1][0]
                yield found[-1][:1]
        self.is_whole = tree.is_whole
        if tree.is_whole and tree.cycles > 1:
            yield np.concatenate(found)[1:]


def _ends_soon(tree: Tree) -> bool:
    return not tree.is_whole and tree.ticks < _MOST_TICKS and tree.ticks_left < _MOST_TICKS_LEFT


def _parts(graph: Graph, cycle: Ints) -> Iterator[tuple[Graph, Lift]]:
    """For each k, the cycles that share this one's first k steps, but not the next."""
    n = graph.order
    edges = np.argsort(cycle).astype(np.int32)[graph.edges]
    tails, heads = edges.T
    for k in range(n - 1, -1, -1):
        spend(_TICKS_AN_EDGE * graph.size)
        after = (k + 1) % n
        barred = (tails == k) & (heads == after)
        if not graph.directed:
            barred |= (tails == after) & (heads == k)
        ends = edges[~barred]
        if k == 0:
            yield Graph(range(n), ends, graph.directed), cycle.take
            continue
        # Vertex 0 stays, 1 stands for those in between, and k becomes 2.
        ends = ends[((ends == 0) | (ends >= k)).all(axis=1)]
        ends = np.concatenate([np.where(ends > 0, ends - k + 2, 0), [[0, 1], [1, 2]]])
        yield Graph(range(n - k + 2), ends, graph.directed), partial(_lift, cycle, k)


def _lift(cycle: Ints, k: int, rows: Ints) -> Ints:
    size = rows.shape[1]
    turns = (np.argmax(rows == 1, axis=1)[:, None] + np.arange(1, size)) % size
    rest = np.take_along_axis(rows, turns, axis=1)
    rest = np.where(rest[:, :1] == 2, rest, rest[:, ::-1])[:, :-1]
    return cycle.take(np.concatenate([np.tile(np.arange(k), (len(rest), 1)), rest + k - 2], axis=1))
