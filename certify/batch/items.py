"""One graph of a batch: its place, its certificate's name, and the work on it."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from certify.answers.questions import LabelledQuestion
from certify.answers.result import CRASHED, Result, answer_in
from certify.pipeline.settings import Settings
from wca.base.context import Context
from wca.base.errors import InputError, excerpt
from wca.closure.close import close
from wca.closure.progress import Progress
from wca.closure.result import Closure
from wca.graphs.graph import Graph

if TYPE_CHECKING:
    from certify.counts.counting import Count

T = TypeVar("T")
# A graph or the error in its place, with its position in the whole input, from 0.
Item = tuple[int, Graph | InputError]


@dataclass(frozen=True)
class Done(Generic[T]):
    position: int
    graph: Graph | InputError
    outcome: T | InputError


def work_on(work: Callable[[Graph], T], item: Item) -> Done[T]:
    """Bad input is an outcome like any other, so that the rest of the batch goes on."""
    position, graph = item
    try:
        return Done(position, graph, graph if isinstance(graph, InputError) else work(graph))
    except InputError as error:
        return Done(position, graph, error)


def light_decision(
    settings: Settings,
    graph: Graph,
    watcher: Callable[[Progress], object] | None = None,
    on_verdict: Callable[[Result], object] | None = None,
) -> Result:
    """Without Ẽ, which is large and would have to travel."""
    from certify.asking.decide import decide_with

    result = decide_with(graph, settings, watcher, on_verdict)
    return replace(result, wca=replace(result.wca, exclusions=None))


def timed_count(
    labelled_question: LabelledQuestion,
    checked: bool,
    jobs: int | None,
    memory: int | None,
    time_limit: float | None,
    graph: Graph,
) -> Count:
    from certify.counts.counting import count_with

    with Context(time_limit=time_limit, cores=jobs, memory=memory):
        return count_with(graph, labelled_question.pose(graph), checked)


def light_closure(options: Mapping[str, Any], graph: Graph) -> Closure:
    return replace(close(graph, **options), exclusions=None)


def shard_of(text: str | None) -> slice:
    """The positions that `--shard RES/MOD` takes."""
    parts = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", "0/1" if text is None else text)
    if not parts or int(parts[1]) >= int(parts[2]):
        raise InputError(f"--shard takes RES/MOD with 0 <= RES < MOD, found {excerpt(text)}")
    return slice(int(parts[1]), None, int(parts[2]))


def sharded(items: Iterable[Graph | InputError], shard: str | None) -> Iterator[Item]:
    taken = shard_of(shard)
    return islice(enumerate(items), taken.start, None, taken.step)


def fingerprint(graph: Graph) -> str:
    """A hash of all that was read: edges, labels and fixed edges."""
    plain = isinstance(graph.labels, range) and graph.labels.start == 0
    text = f"{graph.digest}{'' if plain else list(graph.labels)}{graph.required or ''}"
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]


@dataclass
class Summary:
    """What the JSON records of a batch add up to. `answers` are those to the question asked."""

    verdicts: Counter[str] = field(default_factory=Counter)
    answers: Counter[bool | None] = field(default_factory=Counter)
    wca_ran: int = 0
    wca_decided: int = 0
    wca_confirmed: int = 0
    witnessed: int = 0  # Graphs on which only the search for witnesses had an answer.
    disputed: int = 0
    crashed: int = 0  # Graphs that are unknown since engines crashed, with time to spare.

    def add(self, record: Mapping[str, Any], times: int = 1) -> None:
        outcome, verdict = record["wca"]["outcome"], record["verdict"]
        # Version 0.2 did not record where a cycle came from. Nearly all were witnesses.
        witnessed = outcome == "hamiltonian" and record["wca"].get("cycle_from") != "closure"
        decided = outcome in ("hamiltonian", "non-hamiltonian") and not witnessed
        self.verdicts[verdict] += times
        self.answers[answer_in(record)] += times
        self.wca_ran += times * (outcome != "skipped")
        self.wca_decided += times * decided
        self.wca_confirmed += times * (decided and outcome == verdict)
        self.witnessed += times * witnessed
        self.disputed += times if record["disagreement"] else 0
        self.crashed += times * (verdict == "unknown" and record["reason"].startswith(CRASHED))
