"""What a batch does with each graph, in a form that can be sent to a worker."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from certify.answers.questions import LabelledQuestion
from certify.answers.result import Result
from certify.pipeline.settings import Settings
from wca.base.context import Context
from wca.closure.close import close
from wca.closure.progress import Progress
from wca.closure.result import Closure
from wca.graphs.graph import Graph

if TYPE_CHECKING:
    from certify.counts.counting import Count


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
