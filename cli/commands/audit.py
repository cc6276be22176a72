"""`audit`: are the exclusions sound?"""

from typing import TYPE_CHECKING, Annotated

import typer

from wca.graphs.report import title

from .. import options
from ..inputs import Inputs
from ..options import WCA, option
from ..output.status import progress
from ..output.terminal import Exit, say, say_json

if TYPE_CHECKING:
    from certify import Audit
    from wca import Graph


def audit(
    file: options.File,
    *,
    reading: options.Reading,
    exclusions: options.Exclusions = None,
    anchor: options.Anchor = None,
    depth: options.Depth = 2,
    wca_time: options.WcaTime = 10,
    replay: Annotated[
        bool, option("--replay", WCA, "Replay each of the WCA's deductions, with no solver.")
    ] = False,
    solver: options.Solver = options.OneSolver.PYSAT,
    time_limit: options.TimeLimit = None,
    json: options.Json = False,
) -> None:
    """Prove that no Hamilton cycle uses an exclusion, or show one that does.

    Without --exclusions, it runs the WCA and audits what that excludes. --replay needs such a
    run, so it takes no --exclusions. If a closure was made in parts, audit the last part's file.
    """
    import certify
    from certify.batch.items import work_on

    def work(graph: "Graph") -> Exit:
        try:
            with progress("auditing"):
                found = certify.audit(
                    graph,
                    exclusions,
                    anchor=anchor,
                    solver=solver.value,
                    depth=depth,
                    wca_time=wca_time,
                    time_limit=time_limit,
                    replay=replay,
                )
        except certify.Undecided as error:
            _show_undecided(graph, str(error), json)
            return Exit.OUT_OF_TIME
        if json:
            _show_json(graph, found)
        else:
            say(*found._report())
        return Exit.OK if found.sound else Exit.FAILED

    inputs = Inputs([file], reading)
    if exclusions:
        raise typer.Exit(work(inputs.only("--exclusions")))
    for item in enumerate(inputs.scan()):
        inputs.codes.add(inputs.accept(work_on(work, item)) or Exit.OK)
    raise typer.Exit(inputs.exit_code())


def _show_undecided(graph: "Graph", reason: str, json: bool) -> None:
    from certify.answers.report import describe

    if json:
        say_json(
            {"sound": None, "cycle": None, "violated": None, "reason": reason, **describe(graph)}
        )
    else:
        say(f"{title(graph)}: the audit has no answer: {reason}")


def _show_json(graph: "Graph", found: "Audit") -> None:
    from certify.answers.report import describe, json_labels
    from wca.graphs.convert import json_label

    say_json(
        {
            "sound": found.sound,
            "cycle": json_labels(found.cycle),
            "violated": json_label(found.violated),
            "checked": found.checked,
            "trivial": found.trivial,
            "steps": found.steps,
            "reason": found.reason,
            "anchor": json_label(found.anchor),
            "wca": None if found.wca is None else found.wca.to_json(),
            "seconds": round(found.seconds, 6),
            **describe(graph),
        }
    )
