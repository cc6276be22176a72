"""`decide_many`: a batch in Python."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from certify.answers.questions import LabelledQuestion
from certify.answers.result import Disagreement, Result
from certify.asking.decide import decide
from certify.batch.items import Item, work_on
from certify.batch.ordered import Work, hurry, ordered
from certify.batch.pools import open_pool
from certify.batch.work import light_decision
from certify.check.properties import OWN_KEYS
from certify.pipeline.settings import Settings
from wca.base.errors import InputError
from wca.base.keywords import check_keywords
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph


def decide_many(graphs: Iterable[GraphLike], **options: Any) -> Iterator[Result]:
    """Decide each of many graphs, on all cores.

    Args:
        graphs: Any iterable of graphs. It is read on the caller's thread and only a little ahead,
            so it may be endless. One that waits for results needs `jobs=1`, which never reads
            ahead.
        options: Those of `decide`, but for `progress`. The time limit is for each graph.

    Returns:
        The results in order, as they are asked for. They keep no `wca.exclusions`.

    Raises:
        InputError: An option cannot be used; or a graph, when its turn comes.
        Disagreement: Two engines contradict each other.

    Examples:
        >>> [result.verdict.value for result in decide_many(["C~", "CF"], use_wca=False)]
        ['hamiltonian', 'non-hamiltonian']
    """
    known = inspect.signature(decide).parameters.keys() - {"graph", "progress"}
    check_keywords("decide_many", options, known)
    if isinstance(graphs, str | bytes):
        raise InputError("expected many graphs; for a file, pass wca.read(path)")
    keys = options.keys() & {*vars(LabelledQuestion()), *OWN_KEYS}
    asked = LabelledQuestion.of(**{key: options.pop(key) for key in keys})
    return _results(graphs, Settings(labelled_question=asked, **options))


def _results(graphs: Iterable[GraphLike], settings: Settings) -> Iterator[Result]:
    at_home: dict[int, Graph] = {}  # Those whose labels another process might not know.

    def items() -> Iterator[Item]:
        for position, given in enumerate(graphs):
            try:
                graph = as_graph(given)
            except InputError as error:
                yield position, error
                continue
            if _can_travel(graph.labels):
                yield position, graph
            else:
                at_home[position] = graph
                yield position, InputError("it stays at home")

    def task(own: Settings) -> Any:
        return partial(work_on, partial(light_decision, own))

    limit = settings.time_limit
    there, hurried = settings.alone(limit), settings.alone(hurry(limit))
    work = Work(here=task(settings), there=task(there), hurried=task(hurried))
    named = [settings.anchor, *vars(settings.labelled_question).values()]
    pool = open_pool(settings.jobs if _can_travel(named) else 1)
    with closing(ordered(items(), work, pool, on_this_thread=True)) as results:
        for done in results:
            if done.position in at_home:
                done = work.here((done.position, at_home.pop(done.position)))
            if isinstance(done.outcome, InputError):
                raise done.outcome
            if done.outcome.disagreement:
                raise Disagreement(done.outcome)
            yield done.outcome


def _can_travel(value: object) -> bool:
    if type(value) in (tuple, list) and isinstance(value, Iterable):
        return all(map(_can_travel, value))
    return type(value) in (int, str, float, bool, range, type(None))
