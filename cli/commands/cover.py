"""`cover`: search what the exclusions leave."""

from dataclasses import asdict

from .. import options
from ..inputs import Inputs
from ..output.status import progress
from ..output.terminal import say, say_json


def cover(
    file: options.File,
    *,
    reading: options.Reading,
    exclusions: options.Exclusions = None,
    anchor: options.Anchor = None,
    solver: options.Solver = options.OneSolver.PYSAT,
    time_limit: options.TimeLimit = None,
    json: options.Json = False,
) -> None:
    """Find a Hamilton cycle that avoids the exclusions.

    If there is none, that is no verdict on the graph, since the exclusions are taken on trust.
    """
    import certify
    from certify.answers.result import describe, json_labels
    from wca.graphs.convert import json_label

    graph = Inputs([file], reading).only("cover")
    with progress("searching the cover"):
        found = certify.find_in_cover(
            graph, exclusions or (), anchor=anchor, solver=solver.value, time_limit=time_limit
        )
    if json:
        facts = {"anchor": json_label(found.anchor), "cover": asdict(found.counts)}
        how = {"solver": found.solver, "seconds": round(found.seconds, 6)}
        say_json({"cycle": json_labels(found.cycle), **facts, **how, **describe(graph)})
        return
    say(*found._report())
