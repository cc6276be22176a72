"""`closure`: the WCA alone."""

from contextlib import closing
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wca.base.clock import deadline_after, seconds_until
from wca.base.errors import InputError

from .. import options
from ..inputs import Inputs
from ..options import OUTPUT, WCA, option
from ..output import report
from ..output.pictures.figures import check_plot
from ..output.report import title
from ..output.status import progress
from ..output.terminal import Exit, note, say, say_json
from .minimal import write_minimal

if TYPE_CHECKING:
    from wca import Closure, Graph, State


class Engine(StrEnum):
    BOOLEAN = "boolean"
    LP = "lp"
    ARCS = "arcs"


def closure(
    file: options.File,
    *,
    reading: options.Reading,
    depth: options.Depth = 2,
    anchor: options.Anchor = None,
    engine: Annotated[
        Engine, option("--engine", WCA, "Boolean, System 2 as an LP, or the LP on arcs.")
    ] = Engine.BOOLEAN,
    exclusions: options.Exclusions = None,
    exact: Annotated[bool, option("--exact", WCA, "Go on to the true closure, by solver.")] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    save: Annotated[
        str | None,
        option("--save", OUTPUT, "Store the exclusions: each minute, and at any end.", "PATH"),
    ] = None,
    minimal: Annotated[
        str | None,
        option("--minimal", OUTPUT, "Write a least part of E from which it still closes.", "PATH"),
    ] = None,
    export_lp: Annotated[
        str | None, option("--export-lp", OUTPUT, "First write System 2 as MPS.", "PATH")
    ] = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Run the Weak Closure Algorithm alone, to its fixed point."""
    from certify.batch.items import light_closure, sharded, work_on
    from certify.batch.ordered import Work, hurry, ordered
    from certify.batch.pools import open_pool
    from wca.base.files import check_distinct, check_writable

    method = {"depth": depth, "anchor": anchor, "engine": engine.value, "time_limit": time_limit}

    least: dict[str, Any] = {"minimal": None} if minimal else {}

    def alone(graph: "Graph") -> "Closure":

        deadline = deadline_after(time_limit)
        if export_lp:
            from wca.model.claims import starting_cover
            from wca.model.system import export

            export(*starting_cover(graph, exclusions, anchor), export_lp)
        states: list[State] = []
        more = {"jobs": jobs, "exclusions": exclusions, "save": save}
        result = _close(graph, {**method, **more, "on_state": plot and states.append}, exact, json)
        if plot and states:
            from ..output.pictures.states import draw_states

            draw_states(graph, result, states, plot)
        if minimal and result.outcome == "non-hamiltonian":
            from wca.closure.run import Method
            from wca.model.exclusion import Anchored

            how = Method(depth=depth, jobs=jobs, engine=engine.value)
            least["minimal"] = write_minimal(Anchored.at(graph, anchor), how, deadline, minimal)
            if not least["minimal"]["minimal"]:
                inputs.codes.add(Exit.OUT_OF_TIME)
        elif minimal:
            note(f"{minimal} is not written: the WCA has not closed, even from all of E")
        return result

    inputs = Inputs([file], reading)
    if minimal and (exact or exclusions):
        raise InputError("--minimal is about E and the WCA alone: drop --exact and --exclusions")
    check_distinct(save, minimal, export_lp, plot)
    for path in filter(None, (save, minimal, export_lp, plot)):
        check_writable(path, [file])
    if plot:
        check_plot(plot)
    flags = {"--save": save, "--export-lp": export_lp, "--exclusions": exclusions, "--plot": plot}
    flags["--minimal"] = minimal
    single = next((flag for flag, given in flags.items() if given), None)
    items = sharded([inputs.only(single, notes=False)] if single else inputs.scan(), None)
    work = Work(
        here=partial(work_on, alone),
        there=partial(work_on, partial(light_closure, {**method, "jobs": 1})),
        hurried=partial(
            work_on, partial(light_closure, {**method, "jobs": 1, "time_limit": hurry(time_limit)})
        ),
    )
    pool = open_pool(1 if exact else jobs)
    with closing(ordered(items, work, pool)) as results:
        for done in results:
            result = inputs.accept(done)
            if result is not None and not isinstance(done.graph, InputError):
                _show(done.graph, result, json, **least)
                if result.outcome == "skipped":
                    inputs.reject(InputError(str(result.reason)), done.graph)
                inputs.codes.add(Exit.OUT_OF_TIME if result.outcome == "stopped" else Exit.OK)
    raise typer.Exit(inputs.exit_code())


def _close(graph: "Graph", method: dict[str, Any], exact: bool, json: bool) -> "Closure":
    """On Ctrl-C it shows what it has."""
    import certify
    import wca

    deadline, result = deadline_after(method["time_limit"]), None
    try:
        with progress() as watcher:
            result = wca.close(graph, **method, progress=watcher)
        if exact and result.exclusions:
            limit = method["time_limit"] and seconds_until(deadline)
            try:
                with progress("finding the exact closure"):
                    result = certify.exact_closure(result, time_limit=limit)
            except certify.Undecided as error:
                return replace(result, outcome=wca.Outcome.STOPPED, reason=str(error))
            if method["save"]:
                result.save(method["save"])
    except KeyboardInterrupt as interrupt:
        kept = interrupt.closure if isinstance(interrupt, wca.Interrupted) else result
        if kept is not None:
            _show(graph, kept, json)
        raise
    return result


def _show(graph: "Graph", result: "Closure", json: bool, **more: Any) -> None:
    from certify.answers.result import describe

    if json:
        say_json({**result.to_json(), **describe(graph), **more})
        return
    lines = [report.graph_row(graph), *report.closure_rows(result)]
    if result.cycle:
        lines.append(report.row("cycle", report.vertices(result.cycle)))
    if result.suggestion:
        cells = ", ".join(f"'{u} {i}'" for u, i in result.suggestion)
        lines.append(report.row("suggestion", f"the narrowest row or column of P is {cells}"))
        lines.append(report.row("", "try these as --exclusions, then prove them with audit"))
    if found := more.get("minimal"):
        state = "none can be dropped" if found["minimal"] else "out of time, so not minimal"
        lines.append(report.row("least E", f"{found['lines']:,} of {found['of']:,} lines; {state}"))
    if result.conditional:
        lines.append(
            report.row("caution", "conditional on the given exclusions; audit proves them")
        )
    say(f"{title(graph)}: the WCA's outcome is {report.verdict_words(result.outcome)}", *lines)
