"""`convert`: the graphs, exactly as they were read."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, option
from ..output.terminal import write

if TYPE_CHECKING:
    from wca import Graph


class Target(StrEnum):
    GRAPH6 = "graph6"
    SPARSE6 = "sparse6"
    EDGELIST = "edgelist"
    DIMACS = "dimacs"


def convert(
    files: options.Files,
    *,
    reading: options.Reading,
    to: Annotated[
        Target, option("--to", OUTPUT, "The format; graph6 writes a digraph as digraph6.")
    ] = Target.GRAPH6,
) -> None:
    """Write the graphs exactly as they were read. Only an edge list keeps the labels.

    Whatever it writes is read again with no flag. So an edge list, which holds one graph, may begin
    with the comment '# wca-certify edge list' or '# wca-certify arc list'.
    """
    from certify.batch.items import work_on
    from wca.graphs.formats.writing import WRITERS

    def text(graph: "Graph") -> str:
        graph.refuse_required("convert")
        return WRITERS[to](graph)

    inputs = Inputs(files, reading)
    # Two edge lists in a row would read as one graph.
    alone = to is Target.EDGELIST and inputs.only("--to edgelist", notes=False)
    for item in enumerate([alone] if alone else inputs.scan()):
        write((inputs.accept(work_on(text, item)) or "").encode(errors="backslashreplace"))
    raise typer.Exit(inputs.exit_code())
