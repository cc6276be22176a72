"""`decide`: the whole pipeline."""

from enum import StrEnum
from typing import Annotated

import typer

from .. import options
from ..inputs import Inputs
from ..options import BATCH, OUTPUT, SEARCH, WCA, option
from ..output.terminal import Exit


class Solvers(StrEnum):
    AUTO = "auto"
    PYSAT = "pysat"
    CPSAT = "cpsat"
    ALL = "all"


class Tweak(StrEnum):
    ORIENT = "orient"
    SPLIT = "split"


def decide(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Graph files; - is standard input.")
    ],
    path: options.Path = False,
    start: options.Start = None,
    end: options.End = None,
    require: options.Require = None,
    forbid: options.Forbid = None,
    hypohamiltonian: options.Hypohamiltonian = False,
    format: options.Format = None,
    directed: options.Directed = None,
    header: options.Header = None,
    no_wca: Annotated[bool, option("--no-wca", WCA, "Skip the WCA: the fastest way wins.")] = False,
    wca_time: options.WcaTime = 10,
    depth: options.Depth = 2,
    anchor: options.Anchor = None,
    tweak: Annotated[
        Tweak | None, option("--tweak", WCA, "Orient an edge, or split at a cubic vertex, first.")
    ] = None,
    solver: Annotated[
        Solvers, option("--solver", SEARCH, "Which solver has its say; all compares them.")
    ] = Solvers.AUTO,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
    certificate: Annotated[
        str | None,
        option(
            "--certificate", OUTPUT, "Write the certificate; for many graphs, a folder.", "PATH"
        ),
    ] = None,
    tour: Annotated[
        str | None, option("--tour", OUTPUT, "Write the cycle or path as a TSPLIB tour.", "PATH")
    ] = None,
    plot: options.Plot = None,
    sat_exit_codes: Annotated[
        bool, option("--sat-exit-codes", OUTPUT, "Exit with 10 for yes, 20 for no, else 0.")
    ] = False,
    output: Annotated[
        str | None, option("--output", BATCH, "Write a JSON line for each graph here.", "PATH")
    ] = None,
    resume: Annotated[bool, option("--resume", BATCH, "Do only what --output lacks.")] = False,
    overwrite: Annotated[bool, option("--overwrite", BATCH, "Replace --output.")] = False,
    shard: options.Shard = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Decide each graph in each file. This is the default command."""
    from certify.pipeline.settings import Settings

    from ..batch import Destination, run_batch

    settings = Settings(
        wish=options.wish(path, start, end, require, forbid, hypohamiltonian),
        time_limit=time_limit,
        use_wca=not no_wca,
        wca_time=wca_time,
        depth=depth,
        anchor=anchor,
        tweak=tweak and tweak.value,
        solver=solver.value,
        jobs=jobs,
    )
    destination = Destination(
        json=json,
        certificate=certificate,
        tour=tour,
        plot=plot,
        output=output,
        resume=resume,
        overwrite=overwrite,
    )
    inputs = Inputs(files, format, directed, header)
    verdicts = run_batch(inputs, settings, destination, shard, scheduler)
    code: int = inputs.exit_code()
    if sat_exit_codes and code in (Exit.OK, Exit.OUT_OF_TIME):
        code = 10 if verdicts == {"hamiltonian"} else 20 if verdicts == {"non-hamiltonian"} else 0
    raise typer.Exit(code)
