"""`check`: the checker alone."""

import os
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from wca.base.errors import InputError

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, option
from ..output import report
from ..output.report import title
from ..output.status import progress
from ..output.terminal import Exit, complain, note, say, say_json

if TYPE_CHECKING:
    from certify import Rejected, Verified
    from certify.answers.questions import Wish
    from wca import Graph


def check(
    file: options.File,
    certificate: Annotated[
        str,
        typer.Argument(
            metavar="CERTIFICATE",
            help="A certificate, a folder of them, a list of vertices or a TSPLIB tour.",
        ),
    ],
    cycle: Annotated[
        bool,
        option("--cycle", options.QUESTION, "The plain question. By default, the recorded one."),
    ] = False,
    *,
    asking: options.Asking,
    reading: options.Reading,
    export: Annotated[
        str | None, option("--export", OUTPUT, "Write formula.cnf and proof.lrat here.", "DIR")
    ] = None,
    time_limit: Annotated[
        float | None,
        option("--time-limit", OUTPUT, "Seconds to find a proof to export.", "S", min=0),
    ] = None,
    json: options.Json = False,
    jobs: options.Jobs = None,
    shard: options.Shard = None,
) -> None:
    """Check a certificate against a graph, or a folder of them against many graphs."""
    from certify.answers.questions import Wish, stored
    from certify.batch.folders import attempt
    from certify.pipeline import verify

    asked = asking.wish()
    if cycle and asked.path:
        raise InputError("give --cycle or a path, not both")
    wish = asked if cycle or asked != Wish() else None
    inputs = Inputs([file], reading)
    if os.path.isdir(certificate):
        if export:
            raise InputError("--export takes one certificate, not a folder", certificate)
        _check_folder(inputs, certificate, wish, shard, jobs, json)
    else:
        graph = inputs.only("a certificate that is not a folder")
        with progress("checking"):
            if export:
                found = attempt(verify.export, graph, certificate, wish, export, time_limit)
            else:
                found = attempt(verify.verify_with, graph, certificate, wish)
        inputs.codes.add(_show(graph, certificate, found, json))
        if not wish and isinstance(found, verify.Verified) and stored(found._question):
            note("note: that is the certificate's own question; --cycle insists on the plain one")
    raise typer.Exit(inputs.exit_code())


def _check_folder(
    inputs: Inputs,
    folder: str,
    wish: "Wish | None",
    shard: str | None,
    jobs: int | None,
    json: bool,
) -> None:
    from certify.batch.folders import check_in_folder
    from certify.batch.items import sharded, work_on
    from certify.batch.ordered import ordered
    from certify.batch.pools import open_pool

    work, total, valid = partial(work_on, partial(check_in_folder, folder, wish)), 0, 0
    with closing(ordered(sharded(inputs.scan(), shard), work, work, open_pool(jobs))) as results:
        for done in results:
            total += 1
            if (outcome := inputs.accept(done)) and not isinstance(done.graph, InputError):
                inputs.codes.add(code := _show(done.graph, *outcome, json))
                valid += code is Exit.OK
    note(f"{valid:,} of {report.count(total, 'graph')} verified")


def _show(graph: "Graph", path: str, found: "Verified | Rejected", json: bool) -> Exit:
    from certify.answers.questions import labelled
    from certify.answers.result import describe, json_labels
    from certify.check.basics import Malformed, Rejected

    if isinstance(found, Rejected):
        if json:
            say_json(
                {"valid": False, "verdict": "unknown", "reason": str(found), **describe(graph)}
            )
        complain(f"{path}: REJECTED: {found}")
        return Exit.BAD_INPUT if isinstance(found, Malformed) else Exit.FAILED
    if json:
        proved = {
            "verdict": found.verdict,
            "cycle": json_labels(found.cycle),
            "path": json_labels(found.path),
            "hypohamiltonian": found.hypohamiltonian,
            "question": labelled(graph, found._question),
            "reason": found.reason,
        }
        certified = {"certificate": {"kind": found.kind, "checked": True}}
        say_json({"valid": True, **proved, **certified, **describe(graph)})
    else:
        say(
            f"{title(graph)}: VERIFIED {report.answer_words(graph, found)}",
            report.graph_row(graph),
            report.row(found.kind, found.reason),
        )
    return Exit.OK
