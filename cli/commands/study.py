"""`study`: the paper's experiments, as CSV."""

import csv
import io
from collections import Counter
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wca.base.errors import InputError, excerpt
from wca.pictures.figures import check_plot

from .. import options
from ..inputs import Inputs
from ..options import INPUT, OUTPUT, SEARCH, option
from ..output.status import progress
from ..output.terminal import note, write

if TYPE_CHECKING:
    from wca import Graph


class Experiment(StrEnum):
    TABLE = "table"
    RANDOM = "random"
    SNARKS = "snarks"
    CUBIC = "cubic"
    SHARE = "share"
    SUFFICIENT = "sufficient"
    MODELS = "models"
    SOLVERS = "solvers"
    FAILURES = "failures"


def study(
    experiment: Annotated[
        Experiment, typer.Argument(metavar="EXPERIMENT", help="One of those above.")
    ],
    count: Annotated[
        int | None,
        option("--count", INPUT, "How many random graphs of each kind to try.", "N", min=1),
    ] = None,
    order: Annotated[
        int | None,
        option(
            "--order", INPUT, "The most vertices; for 'random', the number of vertices.", "N", min=1
        ),
    ] = None,
    seed: options.Seed = 0,
    row: Annotated[
        list[str] | None,
        option(
            "--row",
            INPUT,
            "Only this row of Table 1, or this family of 'failures'; repeatable.",
            "NAME",
        ),
    ] = None,
    graph: Annotated[
        list[str] | None, option("--graph", INPUT, "The graph for a row of Table 1.", "NAME=FILE")
    ] = None,
    depth: options.Depth = 2,
    time_limit: Annotated[
        float, option("--time-limit", SEARCH, "Seconds for each run of the WCA.", "S", min=0)
    ] = 600,
    jobs: options.Jobs = None,
    output: Annotated[
        str | None, option("--output", OUTPUT, "Write the CSV here, also on Ctrl-C.", "PATH")
    ] = None,
    plot: options.Plot = None,
) -> None:
    """Run one of the paper's experiments, and write CSV.

    table: Table 1, beside the printed figures.

    random: the depth that closes each of 2,000 random non-Hamiltonian graphs on 31 vertices.

    snarks, cubic: time against order, with a fitted exponent. cubic also runs without the search
    for witnesses, until such a run needs over a tenth of the time limit.

    share: the share of regular graphs that the WCA decides, by degree and order.

    sufficient: the least part of E that closes, and the share at which a random part does.

    models: the depth and time at which each engine closes the same graphs.

    solvers: each solver's conflicts and time on the plain graph, on the initial exclusions, and on
    what the WCA leaves at depths 0 and 1. A solver gets a tenth of the time limit.

    failures: the least depth that closes each graph, from its best and its worst anchor, in the
    families 'maximal' (all maximal non-Hamiltonian graphs), 'not-tough' and 'chvatal'. A family
    goes on to 27 vertices, or until one order has needed over a tenth of the time limit. Depths up
    to 'deepest' are tried, and 'undecided' means that none closes. From the worst anchor, and only
    where order 2 fails, it also tries triples, and at depth 0 the LP on arcs.
    """
    from certify.studies.design import Design
    from certify.studies.experiments import EXPERIMENTS
    from wca import Progress
    from wca.base.files import check_distinct, check_writable

    check_distinct(output, plot)
    for path in filter(None, (output, plot)):
        check_writable(path)
    if plot:
        check_plot(plot)
    design = Design(
        count=count,
        order=order,
        seed=seed,
        depth=depth,
        time_limit=time_limit,
        jobs=jobs,
        only=row or (),
        graphs=dict(map(_named_graph, graph or ())),
    )
    rows: list[dict[str, Any]] = []
    try:
        with progress(experiment) as watcher:
            for each in EXPERIMENTS[experiment](design):
                rows.append(each)
                if watcher:
                    watcher(Progress(stage=f"{experiment}: {len(rows):,} rows"))
    finally:
        if rows:
            _publish(experiment, rows, output)
    if not rows:
        raise InputError("no graph of this experiment is as small as --order")
    if plot:
        from ..output.pictures.curves import draw_study

        draw_study(experiment, rows, plot)


def _named_graph(text: str) -> tuple[str, "Graph"]:
    name, _, path = text.partition("=")
    if not path:
        raise InputError(f"--graph takes NAME=FILE, found {excerpt(text)}")
    return name, Inputs([path], options.Reading()).only("--graph")


def _publish(experiment: Experiment, rows: list[dict[str, Any]], output: str | None) -> None:
    from certify.studies.design import WITHOUT_WITNESSES
    from certify.studies.experiments import fit_exponents
    from wca.base.files import atomic_write

    for suffix in ("", WITHOUT_WITNESSES):
        for family, exponent in fit_exponents(rows, suffix).items():
            note(f"{family}{suffix.replace('_', ' ')}: time grows as order^{exponent}")
            for row in rows:
                if row["family"] == family:
                    row[f"exponent{suffix}"] = exponent
    if experiment is Experiment.RANDOM:
        tally = Counter((row["depth"], row["outcome"]) for row in rows)
        for (depth, outcome), number in sorted(tally.items()):
            note(f"{outcome} at depth {depth}: {number:,}")
    if experiment is Experiment.FAILURES:
        from certify.studies.hunt import summary

        for line in summary(rows):
            note(line)
    text = io.StringIO()
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    if output:
        with atomic_write(output) as stream:
            stream.write(text.getvalue().encode())
    else:
        write(text.getvalue())
