"""`cover`: search what the exclusions leave."""

from dataclasses import asdict
from typing import Annotated

from .. import options
from ..inputs import Inputs
from ..options import WCA, option
from ..output.status import progress
from ..output.terminal import say, say_json


def cover(
    file: options.File,
    *,
    reading: options.Reading,
    exclusions: options.Exclusions = None,
    depth: Annotated[
        int | None,
        option(
            "--depth",
            WCA,
            "Run the WCA to this depth first, for up to half of --time-limit, and search what it "
            "leaves.",
            "N",
            min=0,
        ),
    ] = None,
    anchor: options.Anchor = None,
    solver: options.Solver = options.OneSolver.PYSAT,
    time_limit: options.TimeLimit = None,
    json: options.Json = False,
) -> None:
    """Find a Hamilton cycle that avoids the exclusions.

    Without --exclusions or --depth, those are only the initial ones, E. If there is no such cycle,
    that is no verdict on the graph, since the exclusions are taken on trust.
    """
    import certify
    from certify.answers.report import describe, json_labels
    from wca.graphs.convert import json_label

    graph = Inputs([file], reading).only("cover")
    with progress("searching the cover" if depth is None else "the WCA, and then the solver"):
        found = certify.find_in_cover(
            graph,
            exclusions or (),
            anchor=anchor,
            depth=depth,
            solver=solver.value,
            time_limit=time_limit,
        )
    if json:
        facts = {"anchor": json_label(found.anchor), "cover": asdict(found.counts)}
        how = {"solver": found.solver, "seconds": round(found.seconds, 6)}
        facts |= {
            "searched": found.searched,
            "wca": None if found.wca is None else found.wca.to_json(),
        }
        say_json({"cycle": json_labels(found.cycle), **facts, **how, **describe(graph)})
        return
    say(*found._report())
