"""A command on many graphs: where the work runs, and where the results go."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, Protocol, TypeVar

from certify.answers.certificates import Certificate
from certify.batch.folders import Folder
from certify.batch.items import Done, Item, shard_of, sharded, work_on
from certify.batch.journal import Journal, input_digest
from certify.batch.ordered import Work, hurry, ordered
from certify.batch.pools import open_pool
from certify.batch.totals import Totals
from wca.base import words
from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.base.files import check_distinct, check_writable
from wca.graphs.graph import Graph

from .inputs import Inputs, count_lines
from .options import Destination
from .output.status import Status, progress, tally_bar
from .output.terminal import Exit, note


class Outcome(Protocol):
    @property
    def graph(self) -> Graph: ...

    @property
    def certificate(self) -> Certificate | None: ...

    def to_json(self) -> dict[str, Any]: ...


R = TypeVar("R", bound=Outcome)


class Task(Protocol[R]):
    """What a command does with each graph.

    A graph is skipped if its stored record `stands`. Otherwise it is worked on `here` or
    `elsewhere`, a cluster's result is `confirmed`, and `report` gets the results in order.
    """

    jobs: int | None
    time_limit: float | None
    options: dict[str, Any]  # Those that can change a result, unless they are at their defaults.
    one_off_files: dict[str, str]  # By flag: the files that take just one graph.
    shows_each: bool  # Whether each result is printed.

    @property
    def totals(self) -> Totals: ...

    def here(self, graph: Graph, status: Status | None, save: Callable[[R], None]) -> R:
        """Do the work in this process. It may `save` a certificate early."""

    def elsewhere(self, time_limit: float | None) -> Callable[[Graph], R]:
        """The same for a worker with one core, to which it is pickled."""

    def stands(self, store: Folder | str | None, graph: Graph, record: Mapping[str, Any]) -> bool:
        """Whether a stored record need not be made again."""

    def confirmed(self, sent: Item, done: Done[R]) -> Done[R]:
        """A result from a cluster, as far as its certificate proves it."""

    def report(self, result: R) -> dict[str, Any]:
        """Print a result in its turn, and return its JSON record."""

    def tally(self) -> dict[str, int]:
        """The totals by name."""


def run_batch(
    inputs: Inputs, task: Task[R], to: Destination, shard: str | None, scheduler: str | None
) -> bool:
    """Work on every graph. Return whether a summary was printed; bad input goes to `inputs`."""
    check_distinct(to.output, to.certificate, *task.one_off_files.values())
    stopwatch, items = Stopwatch(), sharded(inputs.scan(), shard)
    for flag, path in task.one_off_files.items():
        check_writable(path, inputs.paths)
        items = iter([_only(items, flag)])
    folder = None
    if to.certificate:
        items, folder = _prepare_certificates(to.certificate, inputs, items, bool(shard))
    # Where results scroll by, they are the progress; a bar would only get in their way.
    bar = not task.shows_each or not sys.stdout.isatty()
    with ExitStack() as stack:
        journal = None
        if to.output:
            journal = stack.enter_context(closing(_open_journal(inputs, task, to, shard)))
            items = journal.missing(items, partial(task.stands, folder or to.certificate))
        earlier = task.totals.graphs
        # A record is written as soon as it is there, unless it goes to a pipe, which cannot be put
        # in order afterwards; or must wait for a tour or picture, which --resume would not redo.
        records_early = journal and journal.is_file and not task.one_off_files
        show = None  # The bar, from the second graph on. It replaces each graph's status line.
        saved: Certificate | None = None

        def save(result: R) -> None:
            nonlocal saved
            if result.certificate and result.certificate is not saved:
                _save_certificate(result.graph, result.certificate, to, folder)
                saved = result.certificate

        def here(graph: Graph) -> R:
            with nullcontext() if show else progress() as status:
                inputs.show_notes(graph)
                return task.here(graph, status, save)

        def store(done: Done[R]) -> None:
            """Write the certificate, and then the record, which vouches for it."""
            if isinstance(result := done.outcome, InputError):
                return
            save(result)
            if journal and records_early:
                journal.append(done.position, result.graph, result.to_json())

        work = Work(
            here=partial(work_on, here),
            there=partial(work_on, task.elsewhere(task.time_limit)),
            hurried=partial(work_on, task.elsewhere(hurry(task.time_limit))),
            on_done=store,
        )
        if scheduler:
            work = replace(work, review=task.confirmed)
        results = ordered(items, work, open_pool(task.jobs, scheduler, note))
        for done in stack.enter_context(closing(results)):
            if (result := inputs.accept(done)) is not None:
                record = task.report(result)
                if journal and not records_early:
                    journal.append(done.position, result.graph, record)
                task.totals.add(record)
            if bar and not show and task.totals.graphs > earlier + 1:
                count_all = partial(_share_of, inputs.paths, shard)
                show = stack.enter_context(tally_bar(True, count_all, earlier))
            if show:
                show(task.tally())
        if journal and (to.resume or Exit.BAD_INPUT not in inputs.codes):
            journal.trim()
    if not journal and task.totals.graphs <= 1:
        return False
    conclude(task, earlier - len(journal.replaced) if journal else 0, stopwatch.seconds)
    return True


def conclude(task: Task[R], earlier: int, seconds: float) -> None:
    graphs = words.count(task.totals.graphs, "graph")
    before = f" ({earlier:,} from before)" if earlier else ""
    counts = "".join(f"; {k:,} {name}" for name, k in task.tally().items())
    note(f"{graphs}{before} in {words.seconds(seconds)}{counts}")


def _only(items: Iterator[Item], flag: str) -> Item:
    first = list(islice(items, 2))
    if len(first) != 1:
        raise InputError(f"{flag} takes one graph; choose it with --shard")
    return first[0]


def _prepare_certificates(
    path: str, inputs: Inputs, items: Iterator[Item], many: bool
) -> tuple[Iterator[Item], Folder | None]:
    """The same items, and `path` as a folder, which it is unless there is one graph."""
    first = list(islice(items, 2))
    folder = many or len(first) > 1 or path.endswith(("/", os.sep)) or os.path.isdir(path)
    if not folder:
        check_writable(path, inputs.paths)
    elif os.path.isfile(path):
        raise InputError("it is a file, but many graphs need a folder for --certificate", path)
    else:
        os.makedirs(path, exist_ok=True)
    return chain(first, items), Folder(path) if folder else None


def _open_journal(inputs: Inputs, task: Task[R], to: Destination, shard: str | None) -> Journal:
    assert to.output
    check_writable(to.output, inputs.paths)
    others = {
        **vars(inputs.reading),
        "shard": shard,
        "certificate": to.certificate and os.path.normpath(to.certificate),
    }
    options = task.options | {key: v for key, v in others.items() if v is not None}
    mode = "resume" if to.resume else "overwrite" if to.overwrite else "new"
    return Journal(to.output, mode, options, input_digest(inputs.paths), task.totals)


def _save_certificate(
    graph: Graph, certificate: Certificate, to: Destination, folder: Folder | None
) -> None:
    if folder:
        folder.save(graph, certificate)
    elif to.certificate:
        certificate.save(to.certificate)


def _share_of(paths: list[str], shard: str | None) -> int | None:
    total = count_lines(paths)
    return total and len(range(total)[shard_of(shard)])
