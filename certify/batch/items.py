"""One graph of a batch: its place, its certificate's name, and the work on it."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from certify.answers.questions import LabelledQuestion
from certify.answers.result import Result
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


@dataclass(frozen=True, kw_only=True)
class CountSettings:
    """The options of `count`. `memory` is in gigabytes."""

    labelled_question: LabelledQuestion = field(default_factory=LabelledQuestion)
    check: bool = True
    limit: int | None = None
    time_limit: float | None = None
    memory: float | None = None
    jobs: int | None = None

    def changed(self) -> dict[str, Any]:
        """The options that can change a result and are not at their defaults."""
        usual = vars(CountSettings(labelled_question=self.labelled_question, jobs=self.jobs))
        own = {key: value for key, value in vars(self).items() if value != usual[key]}
        return {"command": "count", **self.labelled_question.changed(), **own}

    def run(
        self,
        graph: Graph,
        watcher: Callable[[Progress], object] | None = None,
        on_walk: Callable[[list[int]], object] | None = None,
    ) -> Count:
        from certify.counts.counting import count_up_to
        from certify.runtime.checking import memory_limit

        memory = memory_limit(self.memory)
        with Context(time_limit=self.time_limit, cores=self.jobs, memory=memory):
            question = self.labelled_question.pose(graph)
            return count_up_to(graph, question, self.check, self.limit, watcher, on_walk)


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
