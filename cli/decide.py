"""`decide`: the whole pipeline."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from . import options, report
from .inputs import Inputs, title
from .options import OUTPUT, SEARCH, WCA, option
from .terminal import Exit, complain, progress, say, say_json

if TYPE_CHECKING:
    from wca import Graph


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
        list[str], typer.Argument(metavar="FILE...", help="Graph files; - is standard input.")
    ],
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
        str | None, option("--certificate", OUTPUT, "Write the certificate.", "PATH")
    ] = None,
    sat_exit_codes: Annotated[
        bool, option("--sat-exit-codes", OUTPUT, "Exit with 10 for yes, 20 for no, else 0.")
    ] = False,
) -> None:
    """Decide each graph in each file. This is the default command."""
    from certify.pipeline import decide_with
    from certify.settings import Settings
    from wca.files import check_writable

    settings = Settings(
        time_limit=time_limit,
        use_wca=not no_wca,
        wca_time=wca_time,
        depth=depth,
        anchor=anchor,
        tweak=tweak and tweak.value,
        solver=solver.value,
        jobs=jobs,
    )
    verdicts: set[str] = set()

    def work(graph: "Graph") -> Exit:
        with progress() as watcher:
            result = decide_with(graph, settings, watcher)
        if json:
            say_json(result.to_json())
        else:
            say(*report.result_lines(result))
        if certificate and result.certificate:
            result.certificate.save(certificate)
        verdicts.add(result.verdict)
        if result.disagreement:
            complain(f"{title(graph)}: ENGINES DISAGREE: {result.disagreement}")
            return Exit.FAILED
        return Exit.OUT_OF_TIME if result.verdict == "unknown" else Exit.OK

    inputs = Inputs(files, format, directed, header)
    if certificate:
        check_writable(certificate, files)
        inputs.codes.add(work(inputs.only("--certificate")))
    else:
        inputs.each(work)
    code: int = inputs.exit_code()
    if sat_exit_codes and code in (Exit.OK, Exit.OUT_OF_TIME):
        code = 10 if verdicts == {"hamiltonian"} else 20 if verdicts == {"non-hamiltonian"} else 0
    raise typer.Exit(code)
