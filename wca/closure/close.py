"""The Weak Closure Algorithm on a graph: `close`, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

from wca.base.context import Context, Timer, unlimited
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.keywords import with_keyword_advice
from wca.base.workers import Workers
from wca.closure.anchors import promising_anchor
from wca.closure.job import Job
from wca.closure.progress import Progress, showing
from wca.closure.result import Closure, Outcome
from wca.closure.run import Method, Run, Until
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.model import tweaks
from wca.model.claims import Exclusions, ExclusionsLike, starting_cover
from wca.model.cover import tested_words
from wca.model.exclusion import Anchored
from wca.model.states import State

SAVE_SECONDS = 60.0
# Triples take n⁵ rows of bits on n + 1 vertices: 130 MB at 33 vertices, and 740 MB at 40.
MAX_VERTICES_FOR_TRIPLES = 40
_SAMPLE_GROWTH = 1.02


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `close`. `closure` holds what was deduced until then."""

    def __init__(self, closure: Closure) -> None:
        super().__init__()
        self.closure = closure


@with_keyword_advice
def close(
    graph: GraphLike,
    *,
    depth: int = 2,
    order: int = 2,
    anchor: Hashable | None = None,
    engine: str = "boolean",
    exclusions: ExclusionsLike | None = None,
    until_cycle: bool = False,
    no_witnesses: bool = False,
    tweak: str | None = None,
    record: bool = False,
    best_anchor: bool = False,
    pool: Workers | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    save: PathLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    on_state: Callable[[State], object] | None = None,
) -> Closure:
    """Run the WCA of Swart et al. (arXiv 1611.01710) to the fixed point of `depth`.

    Args:
        graph: Anything that `wca.as_graph` takes.
        depth: How deeply the WCA nests its assumptions; 2 in the paper.
        order: 2 keeps pairs of cells, as in the paper. 3 keeps triples too, on up to 40 vertices.
        anchor: The vertex at which cycles start; by default the last.
        engine: "boolean"; "lp" for the LP of the paper; or "arcs" for the LP on arcs.
        exclusions: Cells and pairs to add to E on trust, or a saved closure to go on from.
        until_cycle: End at the first cycle, as in the paper.
        no_witnesses: Do not search for cycles in order to skip tests. That changes no fixed point.
        tweak: "orient" or "split", to close the paper's tweaked digraphs in place of the graph.
        record: Keep a log of the deductions, for `certify.replay`.
        best_anchor: Choose the anchor by a short look-ahead.
        pool: Workers for the cases of depth 2: an object with a `size`, and a `submit` like that of
            `concurrent.futures`.
        time_limit: In seconds. There is none by default.
        jobs: The number of cores to use; by default all.
        save: A file that receives Ẽ every minute and at the end, even if that is an error.
        progress: Receives a `wca.Progress` a few times a second.
        on_state: Receives the first `State`, the last, and on the run's thread some between.

    Returns:
        What the WCA claims, with Ẽ as its `exclusions`. Out of time, that is sound but partial.

    Raises:
        InputError: The graph or an option cannot be used.
        Interrupted: Ctrl-C was pressed. The exception holds what was deduced.

    Examples:
        >>> import networkx as nx
        >>> close(nx.petersen_graph(), depth=1).outcome.value
        'non-hamiltonian'
    """
    context = Context(time_limit=time_limit, cores=jobs)
    method = Method(
        depth=depth,
        order=order,
        engine=engine,
        until=Until.ANY_PERMUTATION if until_cycle else Until.FIXED_POINT,
        witnesses=not no_witnesses,
        record=record,
        pool=pool,
    )
    tweaks.check_tweak(tweak)
    if tweak and exclusions is not None:
        raise InputError(
            "a tweak cannot go with given exclusions: it keeps one direction of a cycle, "
            "and they may allow only the other"
        )
    if tweak and order == 3:
        raise InputError("a tweak cannot go with order 3")
    if record and (why := unprovable(engine, exclusions is not None, tweak)):
        raise InputError(why)
    graph = as_graph(graph)
    if reason := Anchored.at(graph, anchor).too_large() or _too_large_for(order, graph):
        return Closure(outcome=Outcome.SKIPPED, reason=reason, engine=engine, _graph=graph)
    if pool and engine != "boolean":
        raise InputError("only the Boolean engine can spread its cases over a cluster")
    if best_anchor:
        if anchor is not None or exclusions is not None:
            raise InputError("the anchor cannot be chosen if it is given, or if exclusions are")
        anchor = context.run(promising_anchor, graph).label
    anchored, cover = starting_cover(graph, exclusions, anchor)
    cover.symmetry = anchored.symmetry(cover)
    if engine == "lp":
        from wca.model.system import MAX_SOLVED_PAIRS, check_size

        check_size(cover, MAX_SOLVED_PAIRS, "the LP engine")
    hooks = [] if save is None else [_saver(Exclusions(anchored, cover), save)]
    if on_state:
        on_state(State.of(cover, 0.0))
        hooks.append(_sampler(on_state, lambda: job.seconds))
    method = replace(method, cases=tweaks.cases(anchored, tweak))
    job = Job(cover, replace(method, doubt_symmetry=exclusions is not None, at_rest=hooks))

    def result(why_stopped: str) -> Closure:
        closure = replace(conclude(job, anchored, why_stopped), conditional=exclusions is not None)
        if on_state:
            on_state(State.of(cover, closure.seconds))
        return closure

    is_interrupted = False
    try:
        with context, Context(progress=showing(progress, lambda: look_at(job))):
            job.work_on_a_thread()
    except KeyboardInterrupt:
        is_interrupted = True
    finally:
        # Whatever has ended the run, each exclusion that it made is sound.
        if save is not None:
            Exclusions(anchored, cover).save(save)
    if is_interrupted:
        raise Interrupted(result("interrupted"))
    return result("out of time")


def _too_large_for(order: int, graph: Graph) -> str | None:
    if order == 2 or graph.order <= MAX_VERTICES_FOR_TRIPLES:
        return None
    limit = MAX_VERTICES_FOR_TRIPLES
    return f"the WCA of order 3 handles up to {limit} vertices; this graph has {graph.order}"


def unprovable(engine: str, has_exclusions: bool, tweak: str | None = None) -> str | None:
    """Why the steps of a run could not be replayed, if they could not."""
    if has_exclusions:
        return "a run that rests on given exclusions has no proof of its own; audit proves them"
    if engine != "boolean":
        return "a run on the LP has no proof of its own, since it works in floating point"
    if tweak:
        return "a tweak drops cycles, so the steps of its run prove nothing about the graph"
    return None


def _sampler(
    receive: Callable[[State], object], clock: Callable[[], float]
) -> Callable[[Run], None]:
    """Ever longer gaps keep a long run to some hundreds of states."""
    due = 0.0

    def sample(run: Run) -> None:
        nonlocal due
        if (seconds := clock()) >= due:
            with unlimited():  # What the user does with a state is no part of the run.
                receive(State.of(run.case or run.cover, seconds, assumed=run.case is not None))
            due = _SAMPLE_GROWTH * seconds

    return sample


def _saver(exclusions: Exclusions, path: PathLike) -> Callable[[Run], None]:
    timer = Timer(SAVE_SECONDS)

    def save_if_due(run: Run) -> None:
        if timer.is_due():
            run.even_out_twins()
            exclusions.save(path)

    return save_if_due


def look_at(job: Job) -> Progress:
    run, case = job.run, job.run.case
    stage = f"WCA{' on triples' if run.uses_triples else ''}, depth {run.depth}"
    counts = run.cover.counts()
    if (tested := run.passed_of(counts)) is not None:
        stage += f", {tested_words(tested, counts.q)}"
    return Progress(stage=stage, counts=counts, case=case.counts() if case else None)


def conclude(job: Job, anchored: Anchored, why_stopped: str) -> Closure:
    """What a job has found, once it has ended."""
    run, cover = job.run, job.run.cover
    closure = outcome_of(job, why_stopped)
    open_ended = closure.outcome in (Outcome.UNDECIDED, Outcome.STOPPED) and not run.permutation
    return replace(
        closure,
        anchor=anchored.label,
        cycle=anchored.graph.names(anchored.cycle(run.permutation)) if run.permutation else None,
        forced=tuple(map(anchored.name, cover.forced())),
        suggestion=tuple(map(anchored.name, cover.narrowest_line())) if open_ended else None,
        exclusions=Exclusions(anchored, cover),
        _log=run.log,
        _graph=anchored.graph,
    )


def outcome_of(job: Job, why_stopped: str) -> Closure:
    """What a job found, without the names that a graph gives to its cells."""
    run, cover = job.run, job.run.cover
    reason = None
    if cover.is_empty():
        outcome = Outcome.NON_HAMILTONIAN
    elif run.permutation and (job.complete or run.has_its_permutation()):
        outcome = Outcome.HAMILTONIAN
    elif job.complete:
        outcome = Outcome.UNDECIDED
    else:
        outcome = Outcome.STOPPED
        reason = (
            f"{why_stopped} before the kernels were ready" if job.lacked_kernels else why_stopped
        )
    if run.method.cases == [] and not reason:
        reason = "the tweak does not apply to this graph"
    cycle_from = None
    if run.permutation:
        cycle_from = "closure" if run.is_deduced else "witnesses"
    return Closure(
        outcome=outcome,
        cycle_from=cycle_from,
        tested=run.passed_of(cover.counts()) if outcome is Outcome.STOPPED else None,
        depth=run.depth,
        order=3 if run.uses_triples else 2,
        initial=job.initial,
        final=cover.counts(),
        seconds=job.seconds,
        reason=reason,
        engine=run.method.engine,
        witnessed=job.witnessed,
        checked=False if cover.is_empty() else None,
        cases=(run.cases_closed, len(run.method.cases)) if run.method.cases else None,
    )
