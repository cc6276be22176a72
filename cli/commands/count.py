"""`count`: how many Hamilton cycles, and which."""

import json as jsonlib
from collections.abc import Hashable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from wca.base import words
from wca.base.context import Context, Stopwatch

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, SEARCH, option
from ..output.status import progress
from ..output.terminal import Exit, json_text, printable, say, say_json, write

if TYPE_CHECKING:
    from certify import Count
    from certify.answers.questions import LabelledQuestion
    from wca import Graph


def count(
    files: options.FilesOrInput = None,
    *,
    demands: options.Demands,
    reading: options.Reading,
    listing: Annotated[bool, option("--list", OUTPUT, "Print each cycle, as it is found.")] = False,
    limit: Annotated[
        int | None, option("--limit", SEARCH, "Stop once this many cycles are found.", "N", min=1)
    ] = None,
    no_check: Annotated[
        bool, option("--no-check", SEARCH, "Print the count without checking it.")
    ] = False,
    certificate: options.Certificate = None,
    time_limit: options.TimeLimit = None,
    memory: options.Memory = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
    shard: options.Shard = None,
) -> None:
    """Count the Hamilton cycles, or paths, of each graph, and check the count."""
    from certify.batch.items import sharded, timed_count, work_on
    from certify.batch.ordered import Work, hurry, ordered
    from certify.batch.pools import open_pool
    from certify.counts.counting import CountInterrupted, count_with
    from certify.runtime.checking import memory_limit
    from wca.base.errors import InputError

    from ..batch import prepare_certificates

    if certificate and no_check:
        raise InputError("an unchecked count has no certificate: drop --certificate or --no-check")
    inputs = Inputs(options.or_standard_input(files), reading)
    labelled_question = demands.labelled()
    items, folder = sharded(inputs.scan(), shard), None
    if certificate:
        items, folder = prepare_certificates(certificate, inputs, items, bool(shard))
    most_bytes = memory_limit(memory)
    on_one_core = partial(timed_count, labelled_question, not no_check, 1, most_bytes)

    def here(graph: "Graph") -> "Count":
        inputs.show_notes(graph)
        stopwatch, met = Stopwatch(), None
        try:
            with Context(time_limit=time_limit, cores=jobs, memory=most_bytes):
                if listing or limit:
                    met = _meet(graph, labelled_question, limit, shown=listing, json=json)
                    if met.count is None:
                        return met
                with progress() as watcher:
                    counted = count_with(
                        graph, labelled_question.pose(graph), not no_check, watcher
                    )
        except CountInterrupted as interrupt:
            _show(_agreed(interrupt.so_far, met, stopwatch.seconds), listing, json)
            raise
        return _agreed(counted, met, stopwatch.seconds)

    work = Work(
        here=partial(work_on, here),
        there=partial(work_on, partial(on_one_core, time_limit)),
        hurried=partial(work_on, partial(on_one_core, hurry(time_limit))),
    )
    pool = open_pool(1 if listing or limit else jobs)
    with closing(ordered(items, work, pool)) as results:
        for done in results:
            if (result := inputs.accept(done)) is None:
                continue
            if result.certificate and folder:
                folder.save(result.graph, result.certificate)
            elif result.certificate and certificate:
                result.certificate.save(certificate)
            _show(result, listing, json)
            short = result.count is None and result.at_least != limit
            inputs.codes.add(Exit.OUT_OF_TIME if short else Exit.OK)
    raise typer.Exit(inputs.exit_code())


def _meet(
    graph: "Graph",
    labelled_question: "LabelledQuestion",
    limit: int | None,
    *,
    shown: bool,
    json: bool,
) -> "Count":
    """Go through the cycles one by one. There is a `count`, unchecked, if they come to an end."""
    from certify import Count, Undecided
    from certify.counts.counting import CountInterrupted
    from certify.counts.listing import answers

    stopwatch, question, met = Stopwatch(), labelled_question.pose(graph), 0
    walks = islice(answers(graph, question), limit)
    try:
        for _ in _printed(graph, walks, json) if shown else walks:
            met += 1
    except KeyboardInterrupt:
        so_far = Count(graph=graph, at_least=met, reason="interrupted", _question=question)
        raise CountInterrupted(so_far) from None
    except Undecided:
        reason, total = "out of time", None
    else:
        reason, total = "stopped at the limit", None if met == limit else met
    found = Count(graph=graph, count=total, at_least=met, reason=reason, _question=question)
    return replace(found, seconds=stopwatch.seconds)


def _printed(graph: "Graph", walks: Iterator[list[Hashable]], json: bool) -> Iterator[None]:
    """In JSON they open the graph's object, which `_show` ends."""
    from wca.graphs.convert import json_label

    names = {
        v: jsonlib.dumps(json_label(v)) if json else printable(words.vertices([v]))
        for v in graph.labels
    }
    if json:
        write('{"cycles": [')
    for k, walk in enumerate(walks):
        text = (", " if json else " ").join(map(names.__getitem__, walk))
        write(f"{', ' if k else ''}[{text}]" if json else text + "\n")
        yield None


def _agreed(counted: "Count", met: "Count | None", seconds: float) -> "Count":
    from certify import EngineError

    if met is not None and counted.count not in (None, met.count):
        raise EngineError(f"{met.count} cycles were listed, but {counted.count} were counted")
    at_least = max(counted.at_least, 0 if met is None else met.at_least)
    return replace(counted, at_least=at_least, seconds=seconds)


def _show(result: "Count", listing: bool, json: bool) -> None:
    if json and listing:
        write("], " + json_text(result.to_json())[1:] + "\n")
    elif json:
        say_json(result.to_json())
    else:
        say(*(f"# {line}" if listing else line for line in result._report()))
