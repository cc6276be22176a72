"""`count`: the number of Hamilton cycles, by elimination or by a search tree, and checked."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from certify.answers.certificates import Certificate, restated, unpacked
from certify.answers.questions import Pairs, Wish, labelled
from certify.answers.result import describe
from certify.check.basics import Malformed, Rejected
from certify.check.certificate import check
from certify.check.question import Question, derive, stored
from certify.counts.search import Claim, Search
from certify.runtime.race import EngineError
from certify.runtime.steps import ticker
from wca.base import clock
from wca.base.clock import deadline_after
from wca.base.truth import NotAnAnswer
from wca.closure.close import Progress
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph

_REPORT_SECONDS = 0.25


@dataclass(frozen=True, kw_only=True)
class Count(NotAnAnswer):
    """How many Hamilton cycles, or paths, a graph has. `reason` says how that is known, or why not.

    `count` is None if there is no answer. Then `at_least` is the number that a search had met.
    A count has a `certificate` that passed the checker, unless no check was wanted.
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


class CountInterrupted(KeyboardInterrupt):
    """Ctrl-C during a count. `so_far` has the number of cycles that had been met."""

    def __init__(self, so_far: Count) -> None:
        super().__init__()
        self.so_far = so_far


def count(
    graph: GraphLike,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    check: bool = True,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Count:
    """Count the Hamilton cycles, or paths, each once whatever its start and direction.

    The question is put as for `decide`. With `check=False` the count is an engine's word.

    >>> import networkx as nx
    >>> count(nx.grid_2d_graph(8, 8)).count
    4638576
    """
    graph = as_graph(graph)
    wish = Wish(path=path, start=start, end=end, require=require, forbid=forbid)
    return count_with(graph, wish.pose(graph), check, deadline_after(time_limit), progress)


def count_with(
    graph: Graph,
    question: Question,
    checked: bool,
    deadline: float,
    progress: Callable[[Progress], object] | None = None,
) -> Count:
    began, late = clock.now(), ticker(deadline)
    search, due = Search(derive(graph, question).unlabelled(), checked, deadline), time.monotonic()

    def tick() -> None:
        nonlocal due
        late()
        if progress and time.monotonic() > due + _REPORT_SECONDS:
            due = time.monotonic()
            progress(Progress(stage=f"{search.stage}; {search.at_least:,} met so far"))

    result = Count(graph=graph, reason="out of time", _question=question)
    try:
        with suppress(TimeoutError):
            result = _first_count(result, search, checked, tick)
    except KeyboardInterrupt:
        so_far = replace(result, at_least=search.at_least, reason="interrupted")
        raise CountInterrupted(so_far) from None
    if result.count is not None and result.count < search.at_least:
        raise EngineError("a search met more cycles than were counted")
    at_least = search.at_least if result.count is None else result.count
    return replace(result, at_least=at_least, seconds=clock.now() - began)


def _first_count(blank: Count, search: Search, checked: bool, tick: Callable[[], None]) -> Count:
    """Fill in the first of the search's counts that is within the checker's limits."""
    graph, question = blank.graph, blank._question
    with closing(search.claims()) as claims:
        for claim in claims:
            tick()
            if not isinstance(claim, Claim):
                continue
            if not checked:
                return replace(blank, count=claim.count, reason=f"by {claim.engine}, NOT checked")
            assert claim.certificate  # Only an unchecked search makes claims without one.
            search.stage = "checking the count"
            certificate = restated(claim.certificate(), graph, stored(question))
            try:
                proved = check(graph, unpacked(certificate), tick, question)
            except Malformed:
                continue  # It is past the checker's limits.
            except Rejected as error:
                raise EngineError(f"the checker rejects {claim.engine}'s count: {error}") from None
            return replace(blank, count=proved.count, certificate=certificate, reason=proved.reason)
    return replace(blank, reason=search.why_not)
