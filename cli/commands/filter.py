"""`filter`: a stage in a nauty pipeline."""

import contextlib
import sys
import time
from collections import Counter
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from wca.base.errors import InputError

from .. import options
from ..inputs import count_lines
from ..options import INPUT, OUTPUT, SEARCH, option
from ..output.status import tally_bar
from ..output.terminal import Exit, complain, gravest, note, plain, write

if TYPE_CHECKING:
    from certify.batch.filter import Sifted

_MOST_BAD_LINES = 20


class Stream(StrEnum):
    GRAPH6 = "graph6"
    PLANAR_CODE = "planar_code"
    MULTI_CODE = "multi_code"


def filter(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="graph6 and its kin, planar_code or multi_code.")
    ] = "-",
    format: Annotated[
        Stream | None, option("--format", INPUT, "For a stream without a header.")
    ] = None,
    hamiltonian: Annotated[
        bool, option("--hamiltonian", OUTPUT, "Keep the Hamiltonian graphs instead.")
    ] = False,
    unknown: Annotated[
        str | None, option("--unknown", OUTPUT, "Append graphs that ran out of time here.", "PATH")
    ] = None,
    no_check: Annotated[
        bool, option("--no-check", SEARCH, "Take each 'no' without a certificate.")
    ] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Copy the non-Hamiltonian graphs of a stream to standard output, in order."""
    from certify.batch.blocks import blocks
    from certify.batch.filter import Sieve, sift_block
    from certify.batch.ordered import ordered
    from certify.batch.pools import open_pool
    from wca.base.files import check_writable
    from wca.graphs.formats.source import source_name

    began, source = time.monotonic(), source_name(file)
    work = partial(
        sift_block, Sieve(keep_hamiltonian=hamiltonian, check=not no_check, time_limit=time_limit)
    )
    tally, header = Counter[str](), b""
    if unknown:
        check_writable(unknown, [file])
    with contextlib.ExitStack() as stack:
        aside = stack.enter_context(open(unknown, "ab", buffering=0)) if unknown else None
        show = stack.enter_context(tally_bar(not sys.stdout.isatty(), partial(count_lines, [file])))
        results = ordered(
            blocks(file, format and format.value),
            work,
            work,
            open_pool(jobs, scheduler, note, threads=no_check),
        )
        for sifted in stack.enter_context(contextlib.closing(results)):
            write(sifted.header * (sifted.header != header) + sifted.kept)
            header = sifted.header
            _account(sifted, source, aside, tally)
            show(+tally)
    graphs = tally["Hamiltonian"] + tally["non-Hamiltonian"] + tally["unknown"]
    kept = tally["Hamiltonian" if hamiltonian else "non-Hamiltonian"]
    parts = "".join(f"; {number:,} {name}" for name, number in (+tally).items())
    trust = (
        "cycles checked, but each 'no' is NOT checked (--no-check)" if no_check else "all checked"
    )
    note(f"kept {kept:,} of {graphs:,} graphs in {time.monotonic() - began:.1f} s{parts}; {trust}")
    codes = {"in dispute": Exit.FAILED, "bad": Exit.BAD_INPUT, "unknown": Exit.OUT_OF_TIME}
    raise typer.Exit(gravest(code for name, code in codes.items() if tally[name]))


def _account(sifted: "Sifted", source: str, aside: BinaryIO | None, tally: Counter[str]) -> None:
    tally["Hamiltonian"] += sifted.hamiltonian
    tally["non-Hamiltonian"] += sifted.non_hamiltonian
    if sifted.open_line:
        note(f"note: {source}, line {sifted.open_line}: no line end; it may have been cut short")
    for place, record in sifted.unknown:
        tally["unknown"] += 1
        if aside:
            aside.write(sifted.header * (not (aside.seekable() and aside.tell())) + record)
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
