"""Ẽ is a claim: no Hamilton cycle uses an exclusion. Prove it, or refute it."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

from certify.answers.undecided import undecided_if_stopped
from certify.asking.decide import decide
from certify.check.basics import Rejected
from certify.check.cycle import check_cycle
from certify.exclusions.breach import Breach, search_breach
from certify.exclusions.replay import replay as replay_closure
from certify.pipeline.ledger import broken_exclusion
from certify.runtime.race import EngineError, run_alone
from certify.solvers.registry import check_solver
from wca.base.context import Context, Stopped, Stopwatch, check_time_limit, current
from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.keywords import with_keyword_advice
from wca.base.words import count, row, vertices
from wca.closure.close import close, unprovable
from wca.closure.result import Closure
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.graphs.report import opening
from wca.model.claims import ExclusionsLike, resolve
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# A proof may take this long, and so many times the search, before the solver's word stands alone.
_PROOF_SECONDS, _PROOF_FACTOR = 60.0, 5


@dataclass(frozen=True, kw_only=True, repr=False)
class Audit(Reported):
    """Whether the exclusions hold. If not, `cycle` starts at the anchor and uses `violated`.

    `violated` is (u, i) or (u, i, v, j). `checked` is False where the answer rests on a
    solver's word. `wca` is the run that was audited, if no exclusions were given.

    `trivial` says that the graph has no cycle, so that any exclusions at all would be sound.
    `steps` counts those that were replayed. If one fails, `sound` is False with no `cycle`.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.audit(nx.cycle_graph(5), [(0, 1)]).violated
        (0, 1)
    """

    _test_instead = "test its .sound"

    sound: bool
    cycle: list[Hashable] | None
    violated: tuple[Hashable, ...] | None
    checked: bool
    reason: str
    anchor: Hashable
    wca: Closure | None
    seconds: float
    trivial: bool = False
    steps: int | None = None
    _graph: Graph | None = field(default=None, compare=False)

    def _report(self) -> list[str]:
        if self.sound:
            verdict = "sound, but only trivially" if self.trivial else "sound"
        else:
            verdict = "UNSOUND" if self.cycle else "NOT PROVED"
        lines = opening(self._graph, f"the exclusions are {verdict}", row("reason", self.reason))
        if self.cycle and self.violated:
            cells = zip(self.violated[::2], self.violated[1::2], strict=True)
            lines.append(row("cycle", vertices(self.cycle)))
            lines.append(row("violated", " with ".join(f"{u} at position {i}" for u, i in cells)))
        if self.trivial:
            lines.append(row("caution", "with no cycle, any exclusions at all would be sound"))
        if self.wca is None:
            return lines
        if self.trivial:
            lines.append(row("", "audit --replay validates the WCA's own reasoning"))
        return [*lines, *self.wca._rows()]


@with_keyword_advice
def audit(
    graph: GraphLike,
    exclusions: ExclusionsLike | None = None,
    *,
    anchor: Hashable | None = None,
    solver: str = "pysat",
    depth: int = 2,
    wca_time: float = 10.0,
    time_limit: float | None = None,
    replay: bool = False,
) -> Audit:
    """Prove that no Hamilton cycle uses an exclusion, or find one that does.

    Args:
        graph: Anything that `wca.as_graph` takes.
        exclusions: As for `find_in_cover`. By default, what the WCA deduces.
        anchor: The vertex at which cycles start; by default the last.
        solver: "pysat" or "cpsat".
        depth: How deeply the WCA nests its assumptions; 2 in the paper.
        wca_time: The seconds that the WCA gets.
        time_limit: In seconds. There is none by default.
        replay: Have the checker follow each of the WCA's deductions, with no solver.

    Returns:
        Whether they are sound, and what that answer rests on.

    Raises:
        InputError: The graph or an option cannot be used.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx
        >>> audit(nx.cycle_graph(4), [(0, 1)]).violated
        (0, 1)
    """
    context = Context(time_limit=time_limit)
    check_solver(solver)
    check_time_limit(wca_time)
    graph = as_graph(graph)
    closure = None
    if replay and (why := unprovable("boolean", exclusions is not None)):
        raise InputError(f"{why}, without a replay")
    if exclusions is None:
        with Context(time_limit=context.seconds_left / 2, seconds=wca_time):
            closure = close(graph, depth=depth, anchor=anchor, record=replay)
        if closure.exclusions is None:
            raise InputError(str(closure.reason))
        if replay:
            return context.run(_by_replay, closure)
        exclusions = closure.exclusions
    anchored, cover = resolve(graph, exclusions, anchor)

    first = decide(graph, use_wca=False, time_limit=context.seconds_left)
    if trivial := first.verdict == "non-hamiltonian":
        breach = Breach(None, proved=True)
        reason = f"the graph has no Hamilton cycle: {first.reason}"
    else:
        known = [graph.vertex(label) for label in first.cycle or ()]
        broken = known and broken_exclusion(anchored, cover, known)
        breach = Breach(known) if broken else context.run(_search, solver, anchored, cover)
        basis = "a checked LRAT proof" if breach.proved else f"{solver} alone, without a proof,"
        reason = f"{basis} says that no Hamilton cycle uses an exclusion"
    cycle, violated = _confirm(anchored, cover, breach.cycle) if breach.cycle else (None, None)
    return Audit(
        sound=cycle is None,
        cycle=graph.names(cycle),
        violated=violated,
        checked=breach.proved or cycle is not None,
        reason="a checked cycle uses an exclusion" if cycle else reason,
        anchor=anchored.label,
        wca=closure,
        seconds=context.stopwatch.seconds,
        trivial=trivial,
        _graph=graph,
    )


def _by_replay(closure: Closure) -> Audit:
    steps = None
    try:
        replayed = replay_closure(closure)
    except Rejected as error:
        reason = f"the checker rejects the WCA's reasoning: {error}"
    else:
        closure, steps = replayed.wca, replayed.steps
        reason = f"each exclusion follows from the graph, by {count(steps, 'replayed step')}"
        reason += f", for which depth {replayed.depth} suffices"
    return Audit(
        sound=steps is not None,
        cycle=None,
        violated=None,
        checked=steps is not None,
        reason=reason,
        anchor=closure.anchor,
        wca=closure,
        seconds=current().stopwatch.seconds,
        steps=steps,
        _graph=closure._graph,
    )


def _search(solver: str, anchored: Anchored, cover: Cover) -> Breach:
    """The solver's last word: its proof may not be ready in time."""
    stopwatch, task = Stopwatch(), partial(search_breach, solver, anchored.unlabelled(), cover)
    with contextlib.closing(run_alone(task)) as answers:
        with undecided_if_stopped():
            breach: Breach = next(answers)
        seconds = _PROOF_SECONDS + _PROOF_FACTOR * stopwatch.seconds
        with contextlib.suppress(Stopped), Context(seconds=seconds):
            breach = next(answers, breach)
    return breach


def _confirm(
    anchored: Anchored, cover: Cover, cycle: list[int]
) -> tuple[list[int], tuple[Hashable, ...]]:
    try:
        check_cycle(anchored.graph, cycle)
    except Rejected as error:
        raise EngineError(f"the solver gave a wrong cycle: {error}") from None
    if not (broken := broken_exclusion(anchored, cover, cycle)):
        raise EngineError("the solver gave a cycle that uses no exclusion")
    return broken[0], tuple(part for cell in broken[1] for part in cell)
