"""Search what E and further exclusions leave for a Hamilton cycle."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

from certify.answers.certificates import unpacked
from certify.answers.undecided import undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.runtime.race import EngineError, run_alone
from certify.solvers.covers import search_cover
from certify.solvers.registry import check_solver
from wca.base.context import Context, Stopwatch
from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.keywords import with_keyword_advice
from wca.base.words import row, seconds, vertices
from wca.closure.close import close
from wca.closure.result import Closure
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.graphs.report import opening
from wca.model.claims import ExclusionsLike, starting_cover
from wca.model.cover import Counts, counts_words


@dataclass(frozen=True, kw_only=True, repr=False)
class CoverSearch(Reported):
    """A checked cycle inside the cover, from the anchor, or None on the solver's word.

    None is no verdict on the graph, since the exclusions are taken on trust. `searched` says
    whose they were: "E" for Algorithm 1's alone, "exclusions" for given ones as well, or "wca" for
    those of the run `wca`. `seconds` is the solver's time.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.find_in_cover(nx.cycle_graph(5), [(0, 1)]).cycle
        [4, 3, 2, 1, 0]
    """

    _test_instead = "test its .cycle"

    cycle: list[Hashable] | None
    anchor: Hashable
    counts: Counts
    solver: str
    seconds: float
    searched: str = "exclusions"
    wca: Closure | None = None
    _graph: Graph | None = field(default=None, compare=False)

    def _report(self) -> list[str]:
        answer = f"the cover holds {'a' if self.cycle else 'no'} Hamilton cycle"
        lines = opening(self._graph, answer)
        if self.wca is not None:
            lines += self.wca._rows(in_order=True)
        else:
            whose = "plain E" if self.searched == "E" else "E and the given exclusions"
            lines.append(
                row("cover", f"{whose}: {counts_words(self.counts)}, anchor {self.anchor}")
            )
        if self.searched == "E":
            lines.append(row("", "the WCA has not run; --depth N runs it first"))
        lines.append(row("solver", f"{self.solver}, {seconds(self.seconds)}"))
        if self.cycle:
            return [*lines, row("cycle", vertices(self.cycle))]
        return [*lines, row("caution", f"this is no verdict: {self._doubt()}")]

    def _doubt(self) -> str:
        if self.searched == "E":
            return "it rests on the solver's word"
        if self.wca is not None and not self.counts.p:
            return "the WCA closed, and an empty cover confirms nothing"
        return "the exclusions were taken on trust"


@with_keyword_advice
def find_in_cover(
    graph: GraphLike,
    exclusions: ExclusionsLike = (),
    *,
    anchor: Hashable | None = None,
    depth: int | None = None,
    solver: str = "pysat",
    time_limit: float | None = None,
) -> CoverSearch:
    """Find a Hamilton cycle that uses none of the exclusions.

    Args:
        graph: Anything that `wca.as_graph` takes.
        exclusions: A `wca.Exclusions`, a file of them, or tuples (u, i) and (u, i, v, j).
        anchor: The vertex at which cycles start; by default the last.
        depth: Run the WCA to this depth first, for up to half of the time limit, and search what
            it leaves. By default it is not run.
        solver: "pysat" or "cpsat".
        time_limit: In seconds. There is none by default.

    Returns:
        A checked cycle, or the solver's word that the cover holds none.

    Raises:
        InputError: The graph or an option cannot be used.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx
        >>> find_in_cover(nx.cycle_graph(4), [(0, 1)]).cycle
        [3, 2, 1, 0]
    """
    context = Context(time_limit=time_limit)
    check_solver(solver)
    graph = as_graph(graph)
    given = None if isinstance(exclusions, tuple | list) and not exclusions else exclusions
    if depth is None:
        closure = None
        searched = "E" if given is None else "exclusions"
        anchored, cover = starting_cover(graph, given, anchor)
    else:
        closure = _close(graph, given, anchor, depth, time_limit)
        searched = "wca"
        assert closure.exclusions is not None
        anchored, cover = closure.exclusions._anchored, closure.exclusions._cover
    deduced = searched == "wca" and given is None
    stopwatch = Stopwatch()
    task = partial(search_cover, solver, anchored.unlabelled(), cover, deduced=deduced)
    with context, undecided_if_stopped():
        (finding,) = run_alone(task)
    try:
        certificate = finding.certificate(graph)
        cycle = certificate and check(graph, unpacked(certificate)).cycle
    except Rejected as error:
        raise EngineError(f"{solver} gave a wrong cycle: {error}") from None
    if cycle and cover.broken_by(anchored.permutations(cycle)[0]):
        if deduced:
            raise EngineError("the WCA excluded a cell or pair that a Hamilton cycle uses")
        raise EngineError(f"{solver} gave a cycle that uses an exclusion")
    return CoverSearch(
        cycle=graph.names(cycle),
        anchor=anchored.label,
        counts=cover.counts(),
        solver=solver,
        seconds=stopwatch.seconds,
        searched=searched,
        wca=closure,
        _graph=graph,
    )


def _close(
    graph: Graph,
    exclusions: ExclusionsLike | None,
    anchor: Hashable | None,
    depth: int,
    time_limit: float | None,
) -> Closure:
    """The WCA's fixed point, or what it reaches in half of the time."""
    half = None if time_limit is None else time_limit / 2
    closure = close(graph, depth=depth, anchor=anchor, exclusions=exclusions, time_limit=half)
    if closure.exclusions is None:
        raise InputError(str(closure.reason))
    return closure._on_its_own()
