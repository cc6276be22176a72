"""`decide` on its input: where the work runs, and where the results go."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from certify.answers.certificates import Certificate
from certify.answers.result import Result
from certify.batch.folders import Folder
from certify.batch.items import Done, Item, Summary, light_decision, shard_of, sharded, work_on
from certify.batch.journal import Journal, input_digest
from certify.batch.ordered import Work, hurry, ordered
from certify.batch.pools import open_pool
from certify.batch.recheck import confirmed, stands
from certify.pipeline.settings import Settings
from wca.base import words
from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.base.files import atomic_write, check_distinct, check_writable
from wca.graphs.formats.tour import tour_text
from wca.graphs.graph import Graph
from wca.graphs.report import title
from wca.pictures.figures import check_plot

from .inputs import Inputs, count_lines
from .options import Destination
from .output.status import progress, tally_bar
from .output.terminal import Exit, complain, note, say, say_json


def run_batch(
    inputs: Inputs, settings: Settings, to: Destination, shard: str | None, scheduler: str | None
) -> set[bool | None]:
    """Decide every graph. Return the answers that occurred; exit codes go to `inputs`."""
    check_distinct(to.output, to.certificate, to.tour, to.plot)
    stopwatch, items = Stopwatch(), sharded(inputs.scan(), shard)
    for flag, path in (("--tour", to.tour), ("--plot", to.plot)):
        if path:
            check_writable(path, inputs.paths)
            items = iter([_only(items, flag)])
    if to.plot:
        check_plot(to.plot, of_graph=True)
    folder = None
    if to.certificate:
        items, folder = prepare_certificates(to.certificate, inputs, items, bool(shard))
    # Where results scroll by, they are the progress; a bar would only get in their way.
    bar = bool(to.output and not to.json) or not sys.stdout.isatty()
    with ExitStack() as stack:
        journal = None
        if to.output:
            journal = stack.enter_context(closing(_open_journal(inputs, settings, to, shard)))
            items = journal.missing(
                items, partial(stands, settings.labelled_question, folder or to.certificate)
            )
        summary = journal.summary if journal else Summary()
        earlier = summary.verdicts.total()
        # A pipe cannot be put in order afterwards, and a record vouches for its tour or picture.
        records_early = journal and journal.is_file and not (to.tour or to.plot)
        show = None

        announced: Certificate | None = None  # That of the last verdict to be given early.

        def here(graph: Graph) -> Result:
            so_far: Result | None = None

            def early(result: Result) -> None:
                nonlocal announced, so_far
                if watcher:
                    watcher(None)
                _print_verdict(result, to)
                _save_certificate(result, to, folder)
                announced, so_far = result.certificate, result

            try:
                with nullcontext() if show else progress() as watcher:
                    inputs.show_notes(graph)
                    return light_decision(settings, graph, watcher, early)
            except KeyboardInterrupt:
                if so_far is not None and settings.wca_first:  # Its verdict is yet to be printed.
                    _print_rest(so_far, to)
                raise

        def there(time_limit: float | None) -> Callable[[Item], Done[Result]]:
            return partial(work_on, partial(light_decision, settings.alone(time_limit)))

        def store(done: Done[Result]) -> None:
            """Write the certificate, and then the record, which vouches for it."""
            if isinstance(result := done.outcome, InputError):
                return
            if result.certificate is not announced:
                _save_certificate(result, to, folder)
            if journal and records_early:
                journal.append(done.position, result.graph, result.to_json())

        work = Work(
            here=partial(work_on, here),
            there=there(settings.time_limit),
            hurried=there(hurry(settings.time_limit)),
            on_done=store,
        )
        if scheduler:
            work = replace(work, review=partial(confirmed, settings.labelled_question))
        results = ordered(items, work, open_pool(settings.jobs, scheduler, note))
        for done in stack.enter_context(closing(results)):
            if (result := inputs.accept(done)) is not None:
                if announced is None or announced is not result.certificate:
                    _print_verdict(result, to)
                record = _print_rest(result, to)
                _write_tour_and_plot(result, to)
                if journal and not records_early:
                    journal.append(done.position, result.graph, record)
                summary.add(record)
            if bar and not show and summary.verdicts.total() > earlier + 1:
                count_all = partial(_share_of, inputs.paths, shard)
                show = stack.enter_context(tally_bar(True, count_all, earlier))
            if show:
                show(_tally(summary, settings))
        if journal and (to.resume or Exit.BAD_INPUT not in inputs.codes):
            journal.trim()
    if journal or summary.verdicts.total() > 1:
        earlier -= len(journal.replaced) if journal else 0
        _conclude(summary, settings, earlier, stopwatch.seconds)
    inputs.codes.add(Exit.FAILED if summary.disputed or summary.crashed else Exit.OK)
    inputs.codes.add(Exit.OUT_OF_TIME if summary.answers[None] else Exit.OK)
    return set(+summary.answers)


def _only(items: Iterator[Item], flag: str) -> Item:
    first = list(islice(items, 2))
    if len(first) != 1:
        raise InputError(f"{flag} takes one graph; choose it with --shard")
    return first[0]


def prepare_certificates(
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


def _open_journal(
    inputs: Inputs, settings: Settings, to: Destination, shard: str | None
) -> Journal:
    assert to.output
    check_writable(to.output, inputs.paths)
    others = {
        **vars(inputs.reading),
        "shard": shard,
        "certificate": to.certificate and os.path.normpath(to.certificate),
    }
    options = settings.changed() | {key: v for key, v in others.items() if v is not None}
    mode = "resume" if to.resume else "overwrite" if to.overwrite else "new"
    return Journal(to.output, mode, options, input_digest(inputs.paths))


def _print_verdict(result: Result, to: Destination) -> None:
    if not (to.json or to.output or result._wca_first):
        say(*result._verdict_lines())


def _save_certificate(result: Result, to: Destination, folder: Folder | None) -> None:
    if result.certificate and folder:
        folder.save(result.graph, result.certificate)
    elif result.certificate and to.certificate:
        result.certificate.save(to.certificate)


def _print_rest(result: Result, to: Destination) -> dict[str, object]:
    """Print what had to wait for the WCA and the solvers, and return the JSON record."""
    record = result.to_json()
    if to.json:
        say_json(record)
    elif result._wca_first and not to.output:
        say(*result._report())
    elif not to.output:
        say(*result._engine_lines(), headline=False)
    if result.disagreement:
        complain(f"{title(result.graph)}: ENGINES DISAGREE: {result.disagreement}")
    return record


def _write_tour_and_plot(result: Result, to: Destination) -> None:
    if to.tour and (walk := result.cycle or result.path):
        text = tour_text(result.graph, walk, closed=not result.path)
        with atomic_write(to.tour) as stream:
            stream.write(text.encode())
    elif to.tour:
        note(f"note: there is no tour, so {to.tour} was not written")
    if to.plot:
        from wca.pictures.saving import save_picture

        save_picture(result._scene(), to.layout.value, to.plot)


def _share_of(paths: list[str], shard: str | None) -> int | None:
    total = count_lines(paths)
    return total and len(range(total)[shard_of(shard)])


def _tally(summary: Summary, settings: Settings) -> dict[str, int]:
    names = (
        {"hamiltonian": "with a path", "non-hamiltonian": "without"}
        if settings.labelled_question.path
        else {}
    )
    return {
        names.get(name) or words.verdict_words(name): k
        for name, k in sorted((+summary.verdicts).items())
    }


def _conclude(summary: Summary, settings: Settings, earlier: int, seconds: float) -> None:
    graphs = words.count(summary.verdicts.total(), "graph")
    before = f" ({earlier:,} from before)" if earlier else ""
    counts = "".join(f"; {k:,} {name}" for name, k in _tally(summary, settings).items())
    note(f"{graphs}{before} in {words.seconds(seconds)}{counts}")
    if summary.wca_ran:
        note(
            f"the WCA decided {summary.wca_decided:,} of {summary.wca_ran:,}; "
            f"{summary.wca_confirmed:,} of those were confirmed by a checked certificate"
        )
    if summary.witnessed:
        note(f"its search for witnesses found a cycle in {summary.witnessed:,} of the others")
