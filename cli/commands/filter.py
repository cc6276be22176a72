"""`filter`: a stage in a nauty pipeline."""

import contextlib
import sys
from collections import Counter
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.base.words import plain

from .. import options
from ..inputs import count_lines, file_or_string
from ..options import INPUT, OUTPUT, SEARCH, option
from ..output.status import tally_bar
from ..output.terminal import Exit, complain, gravest, note, write

if TYPE_CHECKING:
    from certify.batch.filter import Sifted

_MOST_BAD_LINES = 20
_NAMES = {"cycle": ("Hamiltonian", "non-Hamiltonian"), "path": ("with a path", "without")}


class Stream(StrEnum):
    GRAPH6 = "graph6"
    PLANAR_CODE = "planar_code"
    MULTI_CODE = "multi_code"


def filter(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A file in graph6, sparse6, digraph6, planar_code or multi_code."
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
    unknown: Annotated[
        str | None, option("--unknown", OUTPUT, "Append graphs that ran out of time here.", "PATH")
    ] = None,
    no_check: Annotated[
        bool, option("--no-check", SEARCH, "Do not check the search tree behind each 'no'.")
    ] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Copy the non-Hamiltonian graphs of a stream to standard output, in order.

    With --path it keeps those with no Hamilton path. With a property, those that have it.
    """
    from certify.batch.blocks import blocks
    from certify.batch.filter import Sieve, Sifting
    from certify.batch.ordered import Work, ordered
    from certify.batch.pools import open_pool
    from wca.base.files import check_writable
    from wca.graphs.formats.common.source import source_name

    file = file_or_string(file)
    stopwatch, source = Stopwatch(), source_name(file)
    asked = [name for name, given in vars(question).items() if given]
    if question.each or question.property:
        raise InputError("filter takes no family yet")
    if len(asked) > 1 or (hamiltonian and asked not in ([], ["path"])):
        flag = "--" + asked[-1].replace("_", "-")
        raise InputError(f"give {flag} alone: it keeps the graphs that have the property")
    name = (asked[0] if asked else "cycle").replace("hamilton_", "Hamilton-")
    names = _NAMES.get(name) or (name, f"not {name}")
    keep = hamiltonian or asked not in ([], ["path"])
    sieve = Sieve(question=vars(question), keep=keep, check=not no_check, time_limit=time_limit)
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
            open_pool(jobs, scheduler, note, threads=True),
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
    trust = (
        "cycles checked, but each 'no' is NOT checked (--no-check)" if no_check else "all checked"
    )
    note(f"kept {kept:,} of {graphs:,} graphs in {stopwatch.seconds:.1f} s{parts}; {trust}")
    if interrupted:
        note("interrupted: other graphs were not decided, and some may lie between those that were")
        raise typer.Exit(Exit.INTERRUPTED)
    codes = {"in dispute": Exit.FAILED, "bad": Exit.BAD_INPUT, "unknown": Exit.OUT_OF_TIME}
    raise typer.Exit(gravest(code for name, code in codes.items() if tally[name]))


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
