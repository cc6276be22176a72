"""`decide`: the whole pipeline."""

from enum import StrEnum
from typing import Annotated

import typer

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, SEARCH, WCA, option
from ..output.terminal import Exit


class Solvers(StrEnum):
    AUTO = "auto"
    PYSAT = "pysat"
    CPSAT = "cpsat"
    ALL = "all"


def decide(
    context: typer.Context,
    files: options.FilesOrInput = None,
    *,
    question_options: options.QuestionOptions,
    to: options.Illustrated,
    sat_exit_codes: Annotated[
        bool, option("--sat-exit-codes", OUTPUT, "Exit with 10 for yes, 20 for no, else 0.")
    ] = False,
    solver: Annotated[
        Solvers,
        option(
            "--solver",
            SEARCH,
            "Which solver gives a second opinion: auto, pysat or cpsat. With all, both do, and "
            "they always get the graph alone too.",
            "NAME",
        ),
    ] = Solvers.AUTO,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    seed: Annotated[
        int,
        option(
            "--seed",
            SEARCH,
            "Another seed may give another cycle. The cycles are not drawn uniformly.",
            "N",
            min=0,
        ),
    ] = 0,
    wca_first: Annotated[
        bool,
        option(
            "--wca-first",
            WCA,
            "Run the WCA until it closes, finds a cycle or can deduce no more, and only then a "
            "solver. The WCA gets --wca-time if you give it, or else half of --time-limit, or else "
            "all that it needs.",
        ),
    ] = False,
    no_wca: Annotated[
        bool, option("--no-wca", WCA, "Skip the WCA and the second opinion, and so finish sooner.")
    ] = False,
    wca_time: Annotated[
        float,
        option(
            "--wca-time",
            WCA,
            "Stop the WCA after this many seconds. By default another engine's cycle stops it too.",
            "S",
            min=0,
        ),
    ] = 10,
    depth: options.Depth = 2,
    anchor: options.Anchor = None,
    tweak: options.Tweak = None,
    reading: options.Reading,
    shard: options.Shard = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Say whether each graph has a Hamilton cycle. This is the default command.

    The verdict and its reason are printed once a certificate has passed the checker. The Weak
    Closure Algorithm (WCA) and a solver then give their own answers, which can take some seconds
    more. If you want only the verdict, give --no-wca.
    """
    from certify.pipeline.settings import USUAL_WCA_TIME, Settings

    from ..batch import run_batch
    from ..tasks.deciding import Deciding

    settings = Settings(
        labelled_question=question_options.labelled(),
        time_limit=time_limit,
        use_wca=not no_wca,
        wca_first=wca_first,
        wca_time=wca_time if options.is_given(context, "wca_time") else USUAL_WCA_TIME,
        depth=depth,
        anchor=anchor,
        tweak=tweak and tweak.value,
        solver=solver.value,
        jobs=jobs,
        seed=seed,
    )
    inputs = Inputs(options.or_standard_input(files), reading)
    task = Deciding(settings, to)
    if run_batch(inputs, task, to, shard, scheduler):
        task.note_the_wca()
    inputs.codes |= task.exit_codes()
    answers = set(+task.totals.answers)
    code: int = inputs.exit_code()
    if sat_exit_codes and code in (Exit.OK, Exit.OUT_OF_TIME):
        code = 10 if answers == {True} else 20 if answers == {False} else 0
    raise typer.Exit(code)
