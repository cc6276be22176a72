"""`check`: the checker alone."""

from typing import Annotated

import typer

from . import options, report
from .inputs import Inputs, title
from .options import OUTPUT, option
from .terminal import Exit, complain, progress, say, say_json


def check(
    file: options.File,
    certificate: Annotated[
        str,
        typer.Argument(
            metavar="CERTIFICATE", help="A certificate, a list of vertices or a TSPLIB tour."
        ),
    ],
    format: options.Format = None,
    directed: options.Directed = None,
    header: options.Header = None,
    export: Annotated[
        str | None, option("--export", OUTPUT, "Write formula.cnf and proof.lrat here.", "DIR")
    ] = None,
    time_limit: Annotated[
        float | None,
        option("--time-limit", OUTPUT, "Seconds to find a proof to export.", "S", min=0),
    ] = None,
    json: options.Json = False,
) -> None:
    """Check a certificate against a graph."""
    from certify import verifying
    from certify.check.basics import Malformed, Rejected
    from certify.result import describe, json_labels

    graph = Inputs([file], format, directed, header).only("check")
    try:
        with progress("checking"):
            if export:
                found = verifying.export(graph, certificate, export, time_limit)
            else:
                found = verifying.verify(graph, certificate)
    except Rejected as error:
        if json:
            say_json(
                {"valid": False, "verdict": "unknown", "reason": str(error), **describe(graph)}
            )
        complain(f"{certificate}: REJECTED: {error}")
        raise typer.Exit(Exit.BAD_INPUT if isinstance(error, Malformed) else Exit.FAILED) from None
    if json:
        proved = {
            "verdict": found.verdict,
            "cycle": json_labels(found.cycle),
            "reason": found.reason,
        }
        certified = {"certificate": {"kind": found.kind, "checked": True}}
        say_json({"valid": True, **proved, **certified, **describe(graph)})
    else:
        say(
            f"{title(graph)}: VERIFIED {report.verdict_words(found.verdict)}",
            report.graph_row(graph),
            report.row(found.kind, found.reason),
        )
