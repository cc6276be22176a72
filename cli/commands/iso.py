"""`iso`: graph and subgraph isomorphism."""

from enum import StrEnum
from typing import Annotated

import typer

from .. import options
from ..inputs import Inputs
from ..options import INPUT, SEARCH, option
from ..output.status import progress
from ..output.terminal import Exit, say, say_json


class Solvers(StrEnum):
    AUTO = "auto"
    PYSAT = "pysat"
    CPSAT = "cpsat"


def iso(
    g: Annotated[str, typer.Argument(metavar="G", help="A graph file.")],
    h: Annotated[str, typer.Argument(metavar="H", help="A second graph file.")],
    subgraph: Annotated[
        bool, option("--subgraph", INPUT, "Look for G in H; H may have more edges.")
    ] = False,
    *,
    reading: options.Reading,
    depth: options.Depth = 2,
    wca_time: options.WcaTime = 10,
    solver: Annotated[Solvers, option("--solver", SEARCH, "Which solver to ask.")] = Solvers.AUTO,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
) -> None:
    """Decide whether G is isomorphic to H, or to a subgraph of H.

    This is the paper's model of isomorphism; for speed, use nauty. A mapping is checked, but a "no"
    is a solver's word. The WCA takes part up to 128 vertices, and the solvers go on to 1,000.
    """
    import certify

    first, second = (Inputs([path], reading).only("iso") for path in (g, h))
    with progress("looking for a mapping"):
        found = certify.isomorphism(
            first,
            second,
            subgraph=subgraph,
            depth=depth,
            wca_time=wca_time,
            solver=solver.value,
            time_limit=time_limit,
            jobs=jobs,
        )
    if json:
        say_json({**found.to_json(), "subgraph": subgraph})
    else:
        say(*found._report())
    raise typer.Exit(Exit.OUT_OF_TIME if found.verdict == "unknown" else Exit.OK)
