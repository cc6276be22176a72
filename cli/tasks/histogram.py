"""`count --histogram`: the quick way through a stream, and the table."""

from __future__ import annotations

import os
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

from certify.answers.questions import LabelledQuestion
from certify.batch.blocks import blocks
from certify.batch.histogram import add_to, is_stream, tally
from certify.batch.ordered import Work, ordered
from certify.batch.pools import open_pool
from certify.batch.totals import Counts
from certify.batch.work import CountSettings
from wca.base import words
from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.graphs.formats.common.source import kept_open, source_name

from ..batch import conclude, run_batch
from ..inputs import Inputs, count_lines
from ..options import Destination, Reading
from ..output.status import tally_bar
from ..output.terminal import note, say, say_json
from .counting import Counting


def run_histogram(
    inputs: Inputs,
    settings: CountSettings,
    to: Destination,
    shard: str | None,
    scheduler: str | None,
) -> Counts:
    """Ctrl-C prints the histogram of the graphs that are done."""
    task, asked = Counting(settings, to, listing=False), settings.labelled_question
    task.shows_each = False
    is_plain = asked == LabelledQuestion(path=asked.path) and inputs.reading == Reading()
    # A later pipe may get no data until the first has been read, so it cannot be looked at.
    can_look = all(map(os.path.isfile, inputs.paths[1:]))
    may_sift = is_plain and can_look and not (to.output or to.certificate or shard)
    try:
        with ExitStack() as stack:
            if may_sift:  # The first may be a pipe, whose start must still be there after a look.
                inputs.paths[0] = stack.enter_context(kept_open(inputs.paths[0]))
            if may_sift and all(map(is_stream, inputs.paths)):
                _sift(inputs, settings, task, scheduler)
            else:
                run_batch(inputs, task, to, shard, scheduler)
    except KeyboardInterrupt:
        note("interrupted: the histogram is only of the graphs that were done")
        _show(task.totals, settings, to.json)
        raise
    if task.totals.graphs or not inputs.codes:
        _show(task.totals, settings, to.json)
    return task.totals


def _sift(inputs: Inputs, settings: CountSettings, task: Counting, scheduler: str | None) -> None:
    stopwatch = Stopwatch()
    with tally_bar(True, partial(count_lines, inputs.paths)) as show:
        for path in inputs.paths:
            source, earlier = source_name(path), 0
            on_a_block = partial(tally, replace(settings, jobs=1), source)
            work = Work(here=on_a_block, there=on_a_block, backlog=0)
            pool = open_pool(settings.jobs, scheduler, note, threads=True)
            try:
                with closing(ordered(blocks(path, None), work, pool)) as results:
                    for tallied in results:
                        add_to(task.totals, tallied, earlier)
                        earlier += tallied.graphs
                        for place, cause in tallied.errors:
                            inputs.reject(InputError(cause, f"{source}, {place}"))
                        for place, reason in tallied.unknown:
                            note(f"{source}, {place}: no count: {reason}")
                        show(task.tally())
            except InputError as error:
                inputs.reject(error)
    conclude(task, 0, stopwatch.seconds)


def _show(totals: Counts, settings: CountSettings, json: bool) -> None:
    table = sorted((+totals.graphs_by_count).items())
    # Beyond the limit no count is known, and so neither is the greatest.
    examples = {"least": totals.least, "greatest": None if totals.at_the_limit else totals.greatest}
    if json:
        others = {"at_the_limit": totals.at_the_limit, "unknown": totals.unknown}
        histogram = [{"count": count, "graphs": graphs} for count, graphs in table]
        facts = {"graphs": totals.graphs, "histogram": histogram, **others, **examples}
        say_json({**facts, "checked": settings.check})
        return
    with words.all_digits():
        rows = [(str(count), graphs) for count, graphs in table]
        rows += [(f"{settings.limit}+", totals.at_the_limit), ("unknown", totals.unknown)]
        heads = "paths" if settings.labelled_question.path else "cycles", "graphs"
        cells = [heads, *((name, str(graphs)) for name, graphs in rows if graphs)]
        left, right = (max(map(len, column)) for column in zip(*cells, strict=True))
        lines = [f"{name:>{left}}  {graphs:>{right}}" for name, graphs in cells]
        known = " known" if totals.unknown else ""
        lines += [f"{name}{known}: {_in_words(each)}" for name, each in examples.items() if each]
    say(*lines, *([] if settings.check else ["NOT checked (--no-check)"]))


def _in_words(example: dict[str, Any]) -> str:
    place = f"{example['source']} #{example['index']}"
    if example["graph6"] is None:
        return f"{example['count']}, in {place}"
    return f"{example['count']}, in {example['graph6']} ({place})"
