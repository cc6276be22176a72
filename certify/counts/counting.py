"""`count`: the number of Hamilton cycles, by whichever way is quickest, and checked."""

from __future__ import annotations

import logging
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from certify.answers.certificates import Certificate, restated, unpacked
from certify.answers.questions import LabelledQuestion, Pairs, Vertices, labelled
from certify.answers.report import describe
from certify.check.basics import Malformed, Rejected
from certify.check.certificate import check
from certify.check.question import Question, derive
from certify.check.statement import number_words
from certify.counts.listing import walks
from certify.counts.search import Search
from certify.runtime.checking import FastMachine, memory_limit
from certify.runtime.race import EngineError
from wca.base.context import Context, Stopped, Stopwatch, current, pulse
from wca.base.display import Reported
from wca.base.keywords import with_keyword_advice
from wca.base.logs import NOTICE
from wca.base.words import row
from wca.closure.progress import Progress, Watcher, showing
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.graphs.report import opening

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True, repr=False)
class Count(Reported):
    """How many Hamilton cycles, or paths, a graph has. `reason` says how that is known, or why not.

    `count` is None if there is no answer. Then `at_least` is the number that a search had met.
    A count has a `certificate` that passed the checker, unless no check was wanted.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.count(nx.complete_graph(5)).count
        12
    """

    _test_instead = "test its .count"

    graph: Graph
    count: int | None = None
    at_least: int = 0
    certificate: Certificate | None = None
    reason: str
    seconds: float = 0.0
    _question: Question = field(default=Question(), repr=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            **describe(self.graph),
            "count": self.count,
            "at_least": self.at_least,
            "checked": self.certificate is not None,
            "question": labelled(self.graph, self._question),
            "certificate": self.certificate and {"kind": self.certificate.kind, "checked": True},
            "reason": self.reason,
            "seconds": round(self.seconds, 6),
        }

    def _report(self) -> list[str]:
        answer = number_words(self.graph, self._question, self.at_least)
        if self.count is None:
            answer = f"no count; at least {answer}"
        grounds = [row("reason", self.reason)]
        if self.certificate:
            grounds.append(row("certificate", f"{self.certificate.kind}, checked"))
        return opening(self.graph, answer, *grounds)


class CountInterrupted(KeyboardInterrupt):
    """Ctrl-C during a count. `so_far` has the number of cycles that had been met."""

    def __init__(self, so_far: Count) -> None:
        super().__init__()
        self.so_far = so_far


@with_keyword_advice
def count(
    graph: GraphLike,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    without: Vertices = None,
    check: bool = True,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    memory: float | None = None,
    jobs: int | None = None,
) -> Count:
    """Count the Hamilton cycles, or paths, each once whatever its start and direction.

    Args:
        graph: Anything that `wca.as_graph` takes.
        path: Ask for a Hamilton path, and not a cycle.
        start: The path's first vertex; it implies `path`.
        end: The path's last vertex; it implies `path`.
        require: Edges that the answer must use.
        forbid: Edges that it must avoid.
        without: A vertex, or a list of them: ask about the graph less those.
        check: If False, the count is an engine's word, and has no certificate.
        time_limit: In seconds. There is none by default.
        progress: Receives a `wca.Progress` a few times a second.
        memory: The limit for a dynamic programme's tables, in gigabytes; 4 by default.
        jobs: The number of cores to use; by default all.

    Returns:
        The count with its certificate, or else a lower bound and the limit that was met.

    Raises:
        InputError: The graph or an option cannot be used.

    Examples:
        >>> import networkx as nx
        >>> count(nx.grid_2d_graph(8, 8)).count
        4638576
    """
    context = Context(time_limit=time_limit, cores=jobs, memory=memory_limit(memory))
    graph = as_graph(graph)
    labelled_question = LabelledQuestion(
        path=path, start=start, end=end, require=require, forbid=forbid, without=without
    )
    return context.run(count_with, graph, labelled_question.pose(graph), check, progress)


def count_up_to(
    graph: Graph,
    question: Question,
    checked: bool,
    limit: int | None,
    progress: Watcher | None = None,
    on_walk: Callable[[list[int]], object] | None = None,
) -> Count:
    """Go through the cycles one by one, and count them only if they end before the limit.

    Each is checked. Unless `on_walk` shows them, so is that the `limit` cycles all differ.
    """
    if limit is None and on_walk is None:
        return count_with(graph, question, checked, progress)
    stopwatch, met, hashes = Stopwatch(), 0, set[int]()

    def cut_short(reason: str) -> Count:
        facts: dict[str, Any] = {"at_least": met, "reason": reason, "seconds": stopwatch.seconds}
        return Count(graph=graph, _question=question, **facts)

    try:
        for walk in walks(graph, question):
            if on_walk:
                on_walk(walk)
            else:
                hashes.add(hash(_steps(graph, question, walk)))
                if len(hashes) == met:  # Different hashes prove different cycles.
                    raise EngineError("the listing gave one cycle twice")
            met += 1
            if met == limit:
                return cut_short("stopped at the limit")
        counted = count_with(graph, question, checked, progress)
    except Stopped:
        return cut_short("out of time")
    except KeyboardInterrupt:
        raise CountInterrupted(cut_short("interrupted")) from None
    if counted.count not in (None, met):
        raise EngineError(f"{met} cycles were listed, but {counted.count} were counted")
    return replace(counted, at_least=met, seconds=stopwatch.seconds)


def _steps(graph: Graph, question: Question, walk: list[int]) -> frozenset[tuple[int, int]]:
    """The edges of a walk, which do not depend on its start or, in a graph, its direction."""
    steps = pairwise(walk if question.path else [*walk, walk[0]])
    return frozenset((u, v) if graph.directed or u < v else (v, u) for u, v in steps)


def count_with(
    graph: Graph, question: Question, checked: bool, progress: Watcher | None = None
) -> Count:
    stopwatch, how_far = Stopwatch(), ""

    def note(done: int, total: int, held: int) -> None:
        nonlocal how_far
        how_far = f"step {done:,} of {total:,}, holding {held >> 20:,} MB"

    def look() -> Progress:
        is_running = how_far and search.stage.startswith("counting")
        news = how_far if is_running else search.news()
        return Progress(stage=f"{search.stage}; {news}")

    search = Search(derive(graph, question).unlabelled(), checked)
    result = Count(graph=graph, reason="out of time", _question=question)
    try:
        with suppress(Stopped), Context(progress=showing(progress, look)):
            result = _first_count(result, search, checked, FastMachine.here(note))
        if result.count is None and result.reason == "out of time":
            causes = ["out of time", *search.limits, search.advice_on_time()]
            result = replace(result, reason="; ".join(causes))
    except KeyboardInterrupt:
        so_far = replace(result, at_least=search.at_least, reason="interrupted")
        raise CountInterrupted(so_far) from None
    if result.count is not None and result.count < search.at_least:
        raise EngineError("a search met more cycles than were counted")
    at_least = search.at_least if result.count is None else result.count
    return replace(result, at_least=at_least, seconds=stopwatch.seconds)


def _first_count(blank: Count, search: Search, checked: bool, machine: FastMachine) -> Count:
    """Fill in the first of the search's counts that is within the checker's limits."""
    graph, question = blank.graph, blank._question
    for tally in search.counts():
        unchecked = replace(blank, count=tally.count, reason=f"by {tally.engine}, NOT checked")
        finds_count = tally.count is None
        if not (checked or finds_count):
            return unchecked
        assert tally.certificate  # Only an unchecked search gives a count without one.
        certificate = restated(tally.certificate(), graph, question)
        if not finds_count:
            search.stage = "checking the count"
        try:
            with tally.guard(machine) as guarded:
                lines = unpacked(certificate)
                proved = check(graph, lines, pulse, question, guarded, finds_count=finds_count)
        except Malformed as limit:
            search.limits.append(str(limit).removeprefix("line 1: "))  # The user gave no file.
            _log.log(NOTICE, "note: %s", search.limits[-1])
            continue
        except Rejected as error:
            raise EngineError(f"the checker rejects the count by {tally.engine}: {error}") from None
        if not checked:
            return replace(unchecked, count=proved.count)
        if finds_count:
            certificate = restated(certificate, graph, question, proved.count or 0)
        return replace(blank, count=proved.count, certificate=certificate, reason=proved.reason)
    current().check()
    return replace(blank, reason="; ".join(search.limits))
