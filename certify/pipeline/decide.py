"""`decide`: each question becomes one about cycles, and the answer is checked as it was asked."""

from __future__ import annotations

import time
from collections.abc import Hashable
from dataclasses import replace

from certify.answers.certificates import Certificate, header_of, joined, restated, unpacked
from certify.answers.findings import Verdict
from certify.answers.questions import Pairs, Wish, offered, stored
from certify.answers.result import Disagreement, Result, Undecided
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.question import Question, derive
from certify.pipeline.decision import Watcher, run_pipeline
from certify.pipeline.settings import Settings
from wca.closure.close import Progress, deadline_after
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph


def decide(
    graph: GraphLike,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    hypohamiltonian: bool = False,
    time_limit: float | None = None,
    use_wca: bool = True,
    wca_time: float = 10.0,
    depth: int = 2,
    anchor: Hashable | None = None,
    tweak: str | None = None,
    solver: str = "auto",
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Result:
    """Decide whether a graph has a Hamilton cycle, or path. The options are the command's.

    `start` and `end` are its `--from` and `--to`. Raises `Disagreement` if two engines
    contradict each other.

    >>> import networkx as nx
    >>> decide(nx.petersen_graph()).verdict.value
    'non-hamiltonian'
    >>> decide(nx.path_graph(3), start=2).path
    [2, 1, 0]
    """
    demands = {"require": require, "forbid": forbid}
    wish = Wish(path=path, start=start, end=end, hypohamiltonian=hypohamiltonian, **demands)
    settings = Settings(
        wish=wish,
        time_limit=time_limit,
        use_wca=use_wca,
        wca_time=wca_time,
        depth=depth,
        anchor=anchor,
        tweak=tweak,
        solver=solver,
        jobs=jobs,
    )
    result = decide_with(as_graph(graph), settings, progress)
    if result.disagreement:
        raise Disagreement(result)
    return result


def is_hamiltonian(graph: GraphLike, *, time_limit: float | None = None) -> bool:
    """True or False, by the fastest way. Raises `Undecided` where it cannot tell.

    >>> import networkx as nx
    >>> is_hamiltonian(nx.dodecahedral_graph())
    True
    """
    result = decide(graph, time_limit=time_limit, use_wca=False)
    if result.verdict is Verdict.UNKNOWN:
        raise Undecided(result.reason)
    return result.verdict is Verdict.HAMILTONIAN


def decide_with(graph: Graph, settings: Settings, progress: Watcher | None = None) -> Result:
    """Like `decide`, but a disagreement is left in the result."""
    question = settings.wish.pose(graph)
    if question == Question():
        return run_pipeline(graph, settings, progress)
    began, deadline = time.monotonic(), deadline_after(settings.time_limit)
    inner, certificate = _ask(graph, question, settings, progress)
    result = replace(inner, graph=graph, _question=question)
    if question.hypohamiltonian and certificate and not inner.cycle:
        # If time runs out from here on, the verdict stands on the plain certificate.
        parts, fault = _deletions(graph, settings, deadline, progress)
        certificate = None if parts is None else joined([certificate, *parts])
        result = replace(result, disagreement=result.disagreement or fault)
    if certificate:
        result = _checked(result, certificate, deadline)
    return replace(result, seconds=time.monotonic() - began)


def _ask(
    graph: Graph, question: Question, settings: Settings, progress: Watcher | None
) -> tuple[Result, Certificate | None]:
    """The result on the derived graph, and its certificate restated for the question."""
    derived = derive(graph, question)
    result = run_pipeline(derived, settings, progress)
    if derived is not graph:
        own = set(graph.labels)
        obstruction = result.obstruction and [v for v in result.obstruction if v in own]
        result = replace(result, wca=replace(result.wca, cycle=None), obstruction=obstruction)
    if result.certificate is None:
        return result, None
    if not result.cycle:
        return result, restated(result.certificate, graph, stored(question))
    cycle = header_of(result.certificate)["vertices"]
    if question.path:
        # The last vertex ends the detour. The path goes on from it, away from the one before.
        at = cycle.index(derived.order - 1)
        cycle = cycle[at + 1 :] + cycle[:at]
        if (
            cycle[0] == derived.order - 2
            and derived.order > graph.order + len(question.require) + 1
        ):
            cycle.reverse()
    kept = [v for v in range(graph.order) if v != question.without]
    walk = [kept[v] for v in cycle if v < len(kept)]
    return result, offered(graph, question, walk)


def _deletions(
    graph: Graph, settings: Settings, deadline: float, progress: Watcher | None
) -> tuple[list[Certificate] | None, str | None]:
    """A cycle without each vertex in turn, or one refutation; None out of time. And any fault."""
    parts = []
    for v in range(graph.order):
        if progress and v:
            progress(Progress(stage=f"without vertex {v + 1:,} of {graph.order:,}"))
        left = max(deadline - time.monotonic(), 0)
        quick = Settings(use_wca=False, time_limit=left, jobs=settings.jobs)
        result, certificate = _ask(graph, Question(without=v), quick, progress)
        if certificate is None or result.disagreement:
            return None, result.disagreement
        if not result.cycle:
            return [certificate], None
        parts.append(certificate)
    return parts, None


def _checked(result: Result, certificate: Certificate, deadline: float) -> Result:
    """Only the checker's reading of the whole certificate sets the answer."""
    graph, question = result.graph, result._question

    def tick() -> None:
        if time.monotonic() > deadline:
            raise TimeoutError

    empty = replace(result, verdict=Verdict.UNKNOWN, cycle=None, certificate=None, obstruction=None)
    try:
        proved = check(graph, unpacked(certificate), tick, question)
    except TimeoutError:
        return result if question.hypohamiltonian else replace(empty, reason="out of time")
    except Rejected as error:
        return replace(empty, disagreement=f"the checker rejects the restated certificate: {error}")
    walk = graph.names(proved.cycle)
    return replace(
        result,
        verdict=Verdict.HAMILTONIAN if walk else Verdict.NON_HAMILTONIAN,
        cycle=None if question.path else walk,
        path=walk if question.path else None,
        hypohamiltonian=proved.hypohamiltonian,
        certificate=certificate,
        reason=proved.reason,
    )
