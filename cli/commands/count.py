"""`count`: how many Hamilton cycles, and which."""

from typing import Annotated

import typer

from wca.base.errors import InputError

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, SEARCH, option
from ..output.terminal import Exit


def count(
    files: options.FilesOrInput = None,
    *,
    demands: options.Demands,
    reading: options.Reading,
    listing: Annotated[
        bool,
        option(
            "--list",
            OUTPUT,
            "Print each cycle, as it is found and checked. The report follows on lines that "
            "start with #.",
        ),
    ] = False,
    limit: Annotated[
        int | None,
        option(
            "--limit", SEARCH, "Stop once this many cycles are found, with no count.", "N", min=1
        ),
    ] = None,
    histogram: Annotated[
        bool, option("--histogram", OUTPUT, "Print only how many graphs have each count.")
    ] = False,
    no_check: Annotated[
        bool, option("--no-check", SEARCH, "Print the count without checking it.")
    ] = False,
    time_limit: options.TimeLimit = None,
    memory: options.Memory = None,
    jobs: options.Jobs = None,
    to: options.Destination,
    shard: options.Shard = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Count the Hamilton cycles, or paths, of each graph, and check the count.

    --list works on a graph of any size. Ctrl-C prints the counts that are finished, and the cycles
    that were met in the graph under way.

    --histogram is quickest on a stream that filter can read. With --output, --certificate, --shard,
    an option for reading or another question than --path, small graphs take some fifty times as
    long. With --limit N, the graphs with N or more cycles share one row.
    """
    from certify.batch.work import CountSettings

    from ..batch import run_batch
    from ..tasks.counting import Counting

    if to.certificate and no_check:
        raise InputError("an unchecked count has no certificate: drop --certificate or --no-check")
    if listing and (to.output or scheduler or histogram):
        raise InputError("--list goes with none of --output, --scheduler and --histogram")
    settings = CountSettings(
        labelled_question=demands.labelled(),
        check=not no_check,
        limit=limit,
        time_limit=time_limit,
        memory=memory,
        jobs=jobs,
    )
    inputs = Inputs(options.or_standard_input(files), reading)
    if histogram:
        from ..tasks.histogram import run_histogram

        totals = run_histogram(inputs, settings, to, shard, scheduler)
    else:
        task = Counting(settings, to, listing=listing)
        run_batch(inputs, task, to, shard, scheduler)
        totals = task.totals
    inputs.codes.add(Exit.OUT_OF_TIME if totals.unknown else Exit.OK)
    raise typer.Exit(inputs.exit_code())
