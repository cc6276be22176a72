"""`closure`: the WCA alone."""

import time
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from wca.errors import InputError

from . import options, report
from .inputs import Inputs, title
from .options import OUTPUT, WCA, option
from .terminal import Exit, progress, say, say_json

if TYPE_CHECKING:
    from certify.batch.closing import Closed
    from wca import Closure, Graph


class Engine(StrEnum):
    BOOLEAN = "boolean"
    LP = "lp"


def closure(
    file: options.File,
    format: options.Format = None,
    directed: options.Directed = None,
    header: options.Header = None,
    depth: options.Depth = 2,
    anchor: options.Anchor = None,
    engine: Annotated[
        Engine, option("--engine", WCA, "The Boolean closure, or System 2 as an LP.")
    ] = Engine.BOOLEAN,
    exclusions: options.Exclusions = None,
    exact: Annotated[bool, option("--exact", WCA, "Go on to the true closure, by solver.")] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    save: Annotated[
        str | None,
        option("--save", OUTPUT, "Store the exclusions: each minute, and at any end.", "PATH"),
    ] = None,
    export_lp: Annotated[
        str | None, option("--export-lp", OUTPUT, "First write System 2 as MPS.", "PATH")
    ] = None,
    json: options.Json = False,
) -> None:
    """Run the Weak Closure Algorithm alone, to its fixed point."""
    import certify
    import wca
    from certify.batch.closing import close_item
    from certify.batch.ordered import ordered
    from certify.batch.pools import LocalPool
    from wca.closure import deadline_after, starting_cover
    from wca.files import check_writable
    from wca.run import cores

    def finish(graph: "Graph", result: "Closure") -> Exit:
        _show(graph, result, json)
        if result.outcome == "skipped":
            raise InputError(str(result.reason))
        return Exit.OUT_OF_TIME if result.outcome == "stopped" else Exit.OK

    def work(graph: "Graph") -> Exit:
        deadline, result = deadline_after(time_limit), None
        if export_lp:
            from wca.system import export

            export(*starting_cover(graph, exclusions, anchor), export_lp)
        try:
            with progress() as watcher:
                result = wca.close(
                    graph,
                    depth=depth,
                    anchor=anchor,
                    engine=engine.value,
                    exclusions=exclusions,
                    time_limit=time_limit,
                    jobs=jobs,
                    save=save,
                    progress=watcher,
                )
            if exact and result.exclusions:
                left = time_limit and max(deadline - time.monotonic(), 0)
                try:
                    with progress("finding the exact closure"):
                        result = certify.exact_closure(result, time_limit=left)
                    if save:
                        result.save(save)
                except certify.Undecided as error:
                    result = replace(result, outcome=wca.Outcome.STOPPED, reason=str(error))
        except KeyboardInterrupt as interrupt:
            if kept := interrupt.closure if isinstance(interrupt, wca.Interrupted) else result:
                finish(graph, kept)
            raise
        return finish(graph, result)

    def here(item: "Graph | InputError") -> "Closed | None":
        inputs.handle(item, work)
        return None

    def report_on(result: "Closure | InputError", graph: "Graph") -> Exit:
        if isinstance(result, InputError):
            raise result
        return finish(graph, result)

    inputs = Inputs([file], format, directed, header)
    for path in filter(None, (save, export_lp)):
        check_writable(path, [file])
    for flag, given in (("--save", save), ("--export-lp", export_lp), ("--exclusions", exclusions)):
        if given:
            raise typer.Exit(work(inputs.only(flag)))
    if exact:
        inputs.each(work)
    else:
        elsewhere = partial(
            close_item,
            depth=depth,
            anchor=anchor,
            engine=engine.value,
            time_limit=time_limit,
            jobs=1,
        )
        for closed in ordered(inputs.scan(), here, elsewhere, LocalPool(jobs or cores())):
            if closed:
                inputs.handle(closed[0], partial(report_on, closed[1]))
    raise typer.Exit(inputs.exit_code())


def _show(graph: "Graph", result: "Closure", json: bool) -> None:
    from certify.result import describe

    if json:
        say_json({**result.to_json(), **describe(graph)})
        return
    lines = [report.graph_row(graph), *report.closure_rows(result)]
    if result.cycle:
        lines.append(report.row("cycle", report.vertices(result.cycle)))
    if result.suggestion:
        cells = ", ".join(f"'{u} {i}'" for u, i in result.suggestion)
        lines.append(report.row("suggestion", f"the narrowest row or column of P is {cells}"))
        lines.append(report.row("", "try these as --exclusions, then prove them with audit"))
    if result.conditional:
        lines.append(
            report.row("caution", "conditional on the given exclusions; audit proves them")
        )
    say(f"{title(graph)}: the WCA's outcome is {report.verdict_words(result.outcome)}", *lines)
