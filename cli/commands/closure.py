"""`closure`: the WCA alone."""

from contextlib import ExitStack, closing
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wca.base.context import Context
from wca.base.errors import InputError

from .. import options
from ..inputs import Inputs
from ..options import WCA, option
from ..output.status import progress
from ..output.terminal import Exit, note, say, say_json
from .closure_outputs import Extras, Outputs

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
    order: Annotated[
        int,
        option(
            "--order",
            WCA,
            "With 3, keep triples of cells as well as pairs, on up to 40 vertices. It goes with "
            "neither --tweak nor an LP.",
            "2|3",
            min=2,
            max=3,
        ),
    ] = 2,
    anchor: options.Anchor = None,
    best_anchor: Annotated[
        bool,
        option(
            "--best-anchor",
            WCA,
            "Look a short way ahead, and take the anchor that promises the quickest run.",
        ),
    ] = False,
    engine: Annotated[
        Engine,
        option(
            "--engine",
            WCA,
            "Use the 'boolean' closure, the paper's linear programme ('lp'), or a smaller one on "
            "'arcs'.",
            "NAME",
        ),
    ] = Engine.BOOLEAN,
    no_witnesses: Annotated[
        bool,
        option(
            "--no-witnesses",
            WCA,
            "Do not search for cycles in order to skip the tests of their pairs.",
        ),
    ] = False,
    tweak: options.Tweak = None,
    exclusions: options.Exclusions = None,
    exact: Annotated[
        bool,
        option(
            "--exact", WCA, "Then have a solver exclude every pair that no Hamilton cycle uses."
        ),
    ] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    scheduler: Annotated[
        str | None,
        option(
            "--scheduler",
            options.SEARCH,
            "Run depth 2 on this Dask cluster; triples stay local. --save then keeps no test that "
            "is under way, and more workers make a longer proof.",
            "ADDRESS",
        ),
    ] = None,
    outputs: Outputs,
    json: options.Json = False,
) -> None:
    """Run the Weak Closure Algorithm (WCA) alone, to its fixed point.

    The WCA excludes placements of vertices that no Hamilton cycle can use. If nothing is left,
    the graph has no cycle. That outcome is checked only with --certificate or --explain. Those
    cannot be combined with --exclusions, --exact, --tweak or an LP. --time-limit covers the check.

    The count of "pairs tested" starts again when a pair fails, since a smaller cover may fail a
    pair that has passed. An export of the exclusions is compressed if its name ends in .gz.
    """
    from certify.batch.items import sharded, work_on
    from certify.batch.ordered import Work, hurry, ordered
    from certify.batch.pools import open_pool
    from certify.batch.work import light_closure

    method = {"depth": depth, "anchor": anchor, "engine": engine.value, "time_limit": time_limit}
    method["order"] = order
    tweak_name = tweak and tweak.value
    method |= {"best_anchor": best_anchor, "no_witnesses": no_witnesses, "tweak": tweak_name}
    outputs.check(file, engine.value, exclusions, exact, tweak_name)
    inputs, extras = Inputs([file], reading), Extras()

    def alone(graph: "Graph") -> "Closure":
        context = Context(time_limit=time_limit, cores=jobs)
        chosen = outputs.write_before(graph, exclusions, method)
        states: list[State] = []
        more: dict[str, Any] = {"jobs": jobs, "exclusions": exclusions, "save": outputs.save}
        more |= {
            "on_state": outputs.plot and states.append,
            "record": outputs.need_steps,
            "pool": cluster,
        }
        result = _close(graph, {**chosen, **more}, exact, json)
        try:
            return outputs.write_after(graph, result, states, chosen, context, extras)
        except BaseException:  # A file that fails must not cost the result of a long run.
            _show(graph, result, extras, json)
            raise

    single = outputs.first_flag() or ("--exclusions" if exclusions else None)
    items = sharded([inputs.only(single, notes=False)] if single else inputs.scan(), None)
    work = Work(
        here=partial(work_on, alone),
        there=partial(work_on, partial(light_closure, {**method, "jobs": 1})),
        hurried=partial(
            work_on, partial(light_closure, {**method, "jobs": 1, "time_limit": hurry(time_limit)})
        ),
    )
    with ExitStack() as stack:
        # With a cluster the graphs go in turn, and each spreads its own cases.
        cluster = (
            stack.enter_context(closing(open_pool(None, scheduler, note))) if scheduler else None
        )
        pool = open_pool(1 if exact or cluster else jobs)
        results = stack.enter_context(closing(ordered(items, work, pool)))
        for done in results:
            result = inputs.accept(done)
            if result is not None and not isinstance(done.graph, InputError):
                _show(done.graph, result, extras, json)
                if result.outcome == "skipped":
                    inputs.reject(InputError(str(result.reason)), done.graph)
                inputs.codes.add(Exit.OUT_OF_TIME if result.outcome == "stopped" else extras.code)
    raise typer.Exit(inputs.exit_code())


def _close(graph: "Graph", method: dict[str, Any], exact: bool, json: bool) -> "Closure":
    """Run the WCA, and then if `exact` the solver. On Ctrl-C it shows what it has."""
    import certify
    import wca

    context, result = Context(time_limit=method["time_limit"], cores=method["jobs"]), None
    try:
        with progress() as watcher:
            result = wca.close(graph, **method, progress=watcher)
        if exact and result.exclusions:
            try:
                with progress("finding the exact closure"):
                    result = context.run(certify.exact_closure, result)
            except certify.Undecided as error:
                return replace(result, outcome=wca.Outcome.STOPPED, reason=str(error))
            if method["save"]:
                result.save(method["save"])
    except KeyboardInterrupt as interrupt:
        kept = interrupt.closure if isinstance(interrupt, wca.Interrupted) else result
        if kept is not None:
            _show(graph, kept, Extras(), json)
        raise
    return result


def _show(graph: "Graph", result: "Closure", extras: Extras, json: bool) -> None:
    from certify.answers.report import describe

    if json:
        say_json({**result.to_json(), **describe(graph), **extras.keys})
        return
    say(*replace(result, _graph=graph)._report(), *extras.lines)
