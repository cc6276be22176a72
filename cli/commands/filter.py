"""`filter`: a stage in a nauty pipeline."""

import contextlib
import sys
from collections import Counter
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from certify.check.properties import PROPERTIES
from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.base.ranges import Range
from wca.base.words import plain

from .. import options
from ..inputs import count_lines, file_or_string
from ..options import INPUT, OUTPUT, QUESTION, SEARCH, WCA, once, option
from ..output.status import tally_bar
from ..output.terminal import Exit, complain, gravest, note, write

if TYPE_CHECKING:
    from certify.answers.questions import LabelledQuestion
    from certify.batch.filter import Sifted

_MOST_BAD_LINES = 20
_PAPERS_DEPTH = 2


class Stream(StrEnum):
    GRAPH6 = "graph6"
    PLANAR_CODE = "planar_code"
    MULTI_CODE = "multi_code"


def filter(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A file in graph6, sparse6, digraph6, planar_code or multi_code; or one string.",
        ),
    ] = "-",
    format: Annotated[
        Stream | None, option("--format", INPUT, "The format of a stream that has no header.")
    ] = None,
    hamiltonian: Annotated[
        bool, option("--hamiltonian", OUTPUT, "Keep the graphs with a cycle, or path, instead.")
    ] = False,
    *,
    question: options.Kind,
    exceptions: Annotated[
        list[str] | None,
        option(
            "--exceptions",
            QUESTION,
            "With --each, keep the graphs that have so many exceptions: 3, 1:4, 2: or :5.",
            "RANGE",
        ),
    ] = None,
    cycles: Annotated[
        list[str] | None,
        option(
            "--cycles", QUESTION, "Keep the graphs that have so many cycles, or paths.", "RANGE"
        ),
    ] = None,
    undecided: Annotated[
        bool,
        option("--undecided", WCA, "Keep the non-Hamiltonian graphs that the WCA does not close."),
    ] = False,
    depth: Annotated[
        int | None,
        option("--depth", WCA, "With --undecided, the WCA's depth; by default 2.", "N", min=0),
    ] = None,
    every_anchor: Annotated[
        bool,
        option(
            "--every-anchor",
            WCA,
            "With --undecided, the WCA must fail from every anchor, not only the last vertex.",
        ),
    ] = False,
    invert: Annotated[
        bool,
        option(
            "--invert", OUTPUT, "Keep the other graphs, bar any that are out of time or unreadable."
        ),
    ] = False,
    unknown: Annotated[
        str | None, option("--unknown", OUTPUT, "Append graphs that ran out of time here.", "PATH")
    ] = None,
    no_check: Annotated[
        bool,
        option(
            "--no-check",
            SEARCH,
            "Take each 'no', and each count, on trust. It saves little.",
        ),
    ] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Copy the non-Hamiltonian graphs of a stream to standard output, in order.

    With --path it keeps those with no Hamilton path. With a family or property, those for
    which it holds. With --undecided, those on which the WCA fails; keep the maximal graphs first,
    since an edge never helps the WCA.

    Ctrl-C prints the graphs that have been kept so far. With a family, a graph can take about twice
    the --time-limit.
    """
    from certify.batch.blocks import blocks
    from certify.batch.filter import LeftOpen, Sieve, Sifting
    from certify.batch.ordered import Work, ordered
    from certify.batch.pools import open_pool
    from wca.base.files import check_writable
    from wca.graphs.formats.common.source import source_name

    file = file_or_string(file)
    stopwatch, source = Stopwatch(), source_name(file)
    asked = question.labelled()
    wanted = _range(asked, hamiltonian, once("--exceptions", exceptions), once("--cycles", cycles))
    names, left_open = _names(asked, wanted), None
    if undecided:
        if hamiltonian or wanted or asked.path or asked.each or asked.property:
            raise InputError("--undecided is about the WCA and cycles, and takes no other question")
        left_open = LeftOpen(_PAPERS_DEPTH if depth is None else depth, every_anchor)
        names = f"left open at depth {left_open.depth}", "others"
    elif depth is not None or every_anchor:
        raise InputError("--depth and --every-anchor need --undecided")
    keep = bool(hamiltonian or wanted or asked.each or asked.property or undecided) != invert
    sieve = Sieve(
        question=asked,
        wanted=wanted,
        left_open=left_open,
        keep=keep,
        check=not no_check,
        time_limit=time_limit,
    )
    # Blocks are large, so few may wait behind a slow one.
    work = Work(here=Sifting.run, there=Sifting.run, salvage=Sifting.so_far, backlog=0)
    tally, header = Counter[str](), b""
    if unknown:
        check_writable(unknown, [file])
    interrupted = True
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as stack:
        aside = stack.enter_context(open(unknown, "ab", buffering=0)) if unknown else None
        show = stack.enter_context(tally_bar(not sys.stdout.isatty(), partial(count_lines, [file])))
        results = ordered(
            (Sifting(sieve, block) for block in blocks(file, format and format.value)),
            work,
            # On a small graph the WCA is mostly Python, which threads cannot share.
            open_pool(jobs, scheduler, note, threads=not undecided),
        )
        for sifted in stack.enter_context(contextlib.closing(results)):
            write(sifted.header * (sifted.header != header) + sifted.kept)
            header = sifted.header
            tally.update(dict(zip(names, (sifted.yes, sifted.no), strict=True)))
            _account(sifted, source, aside, tally)
            show(+tally)
        interrupted = False
    graphs, kept = sum(tally[name] for name in (*names, "unknown")), tally[names[not keep]]
    parts = "".join(f"; {number:,} {name}" for name, number in (+tally).items())
    trust = "all checked"
    if no_check:
        is_a_count = cycles or (asked.property and not PROPERTIES[asked.property].family)
        unchecked = "the counts are" if is_a_count else "cycles checked, but each 'no' is"
        trust = f"{unchecked} NOT checked (--no-check)"
    if undecided:
        trust += ", nor is the WCA's outcome" if no_check else " but the WCA's outcomes"
    note(f"kept {kept:,} of {graphs:,} graphs in {stopwatch.seconds:.1f} s{parts}; {trust}")
    if interrupted:
        note("interrupted: other graphs were not decided, and some may lie between those that were")
        raise typer.Exit(Exit.INTERRUPTED)
    codes = {"in dispute": Exit.FAILED, "bad": Exit.BAD_INPUT, "unknown": Exit.OUT_OF_TIME}
    raise typer.Exit(gravest(code for name, code in codes.items() if tally[name]))


def _range(
    asked: "LabelledQuestion", hamiltonian: bool, exceptions: str | None, cycles: str | None
) -> Range | None:
    """The range that is given, if it goes with the question."""
    choices = {
        "--hamiltonian": hamiltonian,
        "--cycles": cycles is not None,
        "--each": asked.each,
        "a property": asked.property,
    }
    if len(given := [name for name, is_given in choices.items() if is_given]) > 1:
        advice = "pipe one filter into another, or use --invert for the other graphs"
        raise InputError(f"give {given[0]} or {given[1]}, not both; {advice}")
    if exceptions is not None and not asked.each:
        raise InputError("--exceptions needs a family, from --each")
    if exceptions is not None:
        return Range.read(exceptions, "--exceptions")
    return None if cycles is None else Range.read(cycles, "--cycles")


def _names(asked: "LabelledQuestion", wanted: Range | None) -> tuple[str, str]:
    """What the summary calls the graphs with the answer yes, and those with no."""
    from certify.answers.questions import answer_names

    if not wanted:
        return answer_names(asked)
    noun = "exception" if asked.each else "path" if asked.path else "cycle"
    return f"with {wanted} {noun}{'' if wanted == Range(1, 1) else 's'}", "others"


def _account(sifted: "Sifted", source: str, aside: BinaryIO | None, tally: Counter[str]) -> None:
    if sifted.open_line:
        note(f"note: {source}, line {sifted.open_line}: no line end; it may have been cut short")
    for place, record in sifted.unknown:
        tally["unknown"] += 1
        if aside:
            has_header = aside.seekable() and aside.tell()
            aside.write(record if has_header else sifted.header + record)
        elif place.startswith("line"):
            note(f"{source}, {place}: out of time; the graph is")
            print(plain(record.decode(errors="replace").strip()), file=sys.stderr)
        else:
            note(f"{source}, {place}: out of time; --unknown keeps such graphs")
    for place, fault in sifted.faults:
        tally["in dispute"] += 1
        complain(f"{source}, {place}: ENGINES DISAGREE: {fault}")
    for place, cause in sifted.errors:
        tally["bad"] += 1
        if _MOST_BAD_LINES < tally["bad"] == tally.total():
            known = "graph6, sparse6, digraph6, planar_code and multi_code"
            raise InputError(f"filter reads {known}; for others use convert first", source)
        complain(f"{source}, {place}: {cause}")
