"""`closure`: the WCA alone."""

from typing import TYPE_CHECKING, Annotated

import typer

from wca.errors import InputError

from . import options, report
from .inputs import Inputs, title
from .options import OUTPUT, option
from .terminal import Exit, progress, say, say_json

if TYPE_CHECKING:
    from wca import Closure, Graph


def closure(
    file: options.File,
    format: options.Format = None,
    directed: options.Directed = None,
    header: options.Header = None,
    depth: options.Depth = 2,
    anchor: options.Anchor = None,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    save: Annotated[
        str | None, option("--save", OUTPUT, "Store the exclusions, also on Ctrl-C.", "PATH")
    ] = None,
    json: options.Json = False,
) -> None:
    """Run the Weak Closure Algorithm alone, to its fixed point."""
    import wca
    from wca.files import check_writable

    def finish(graph: "Graph", result: "Closure") -> Exit:
        _show(graph, result, json)
        if result.outcome == "skipped":
            raise InputError(str(result.reason))
        if save:
            result.save(save)
        return Exit.OUT_OF_TIME if result.outcome == "stopped" else Exit.OK

    def work(graph: "Graph") -> Exit:
        try:
            with progress() as watcher:
                result = wca.close(
                    graph,
                    depth=depth,
                    anchor=anchor,
                    time_limit=time_limit,
                    jobs=jobs,
                    progress=watcher,
                )
        except wca.Interrupted as interrupt:
            finish(graph, interrupt.closure)
            raise
        return finish(graph, result)

    inputs = Inputs([file], format, directed, header)
    if save:
        check_writable(save, [file])
        raise typer.Exit(work(inputs.only("--save")))
    inputs.each(work)
    raise typer.Exit(inputs.exit_code())


def _show(graph: "Graph", result: "Closure", json: bool) -> None:
    from certify.result import describe

    if json:
        say_json({**result.to_json(), **describe(graph)})
        return
    lines = [report.graph_row(graph), *report.closure_rows(result)]
    if result.cycle:
        lines.append(report.row("cycle", report.vertices(result.cycle)))
    say(f"{title(graph)}: the WCA's outcome is {report.verdict_words(result.outcome)}", *lines)
