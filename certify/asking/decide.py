"""`decide`: each question becomes one about cycles, and the answer is checked as it was asked."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

from certify.answers.certificates import Certificate, unpacked
from certify.answers.findings import Verdict
from certify.answers.questions import (
    LabelledQuestion,
    Pairs,
    Vertices,
    claimed,
)
from certify.answers.result import Disagreement, Result
from certify.answers.undecided import Undecided
from certify.asking.claims import Unanswered, prove_claim
from certify.check.basics import Malformed, Rejected
from certify.check.certificate import check
from certify.check.question import Extra, Question, derive
from certify.pipeline.decision import Listener, run_pipeline
from certify.pipeline.derived import answer_to
from certify.pipeline.settings import USUAL_WCA_TIME, Settings
from certify.runtime.checking import FastMachine
from wca.base.context import Context, Stopped, Stopwatch, pulse, unlimited
from wca.base.errors import InputError, excerpt
from wca.base.keywords import with_keyword_advice
from wca.closure.progress import Watcher
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.model.exclusion import MAX_VERTICES


@with_keyword_advice
def decide(
    graph: GraphLike,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    without: Vertices = None,
    each: str | Sequence[str] = (),
    property: str | None = None,
    hypohamiltonian: bool = False,
    hypotraceable: bool = False,
    hamilton_connected: bool = False,
    time_limit: float | None = None,
    use_wca: bool = True,
    wca_first: bool = False,
    wca_time: float = USUAL_WCA_TIME,
    depth: int = 2,
    anchor: Hashable | None = None,
    tweak: str | None = None,
    solver: str = "auto",
    jobs: int | None = None,
    seed: int = 0,
    progress: Watcher | None = None,
) -> Result:
    """Decide whether a graph has a Hamilton cycle, or path, and prove the answer.

    Args:
        graph: Anything that `wca.as_graph` takes.
        path: Ask for a Hamilton path, and not a cycle.
        start: The path's first vertex; it implies `path`.
        end: The path's last vertex; it implies `path`.
        require: Edges that the answer must use.
        forbid: Edges that it must avoid.
        without: A vertex, or a list of them: ask about the graph less those.
        each: A family of questions, such as "with-edge", or a list of two to ask together.
        property: A property, such as "platypus". docs/commands.md lists these and the families.
        hypohamiltonian: The same as `property="hypohamiltonian"`.
        hypotraceable: The same as `property="hypotraceable"`.
        hamilton_connected: The same as `property="hamilton-connected"`.
        time_limit: In seconds. There is none by default.
        use_wca: Whether to run the WCA too. Without it the call is faster.
        wca_first: Run the WCA to its end, and only then a solver on what it leaves. A cycle comes
            from one of those two. Unless `wca_time` is given, the WCA gets half of `time_limit`,
            or all that it needs.
        wca_time: The seconds that the WCA gets. Unless this is given, it stops soon after a
            cycle is known.
        depth: How deeply the WCA nests its assumptions; 2 in the paper.
        anchor: The vertex at which cycles start; by default the last.
        tweak: "orient" or "split", for the tweaks of the paper.
        solver: Who gives a second opinion: "auto", "pysat", "cpsat" or "all".
        jobs: The number of cores to use; by default all. With 1, and no limit reached, each run
            gives the same answer and certificate.
        seed: Another seed may give another cycle. The cycles are not drawn uniformly. It does not
            affect the WCA, and can double the time of a "no", whose proof is sought without it.
        progress: Receives a `wca.Progress` a few times a second.

    Returns:
        The verdict with its checked certificate. Out of time the verdict is `unknown`.

    Raises:
        InputError: The graph or an option cannot be used.
        Disagreement: Two engines contradict each other.

    Examples:
        >>> import networkx as nx
        >>> decide(nx.petersen_graph()).verdict.value
        'non-hamiltonian'
        >>> decide(nx.path_graph(3), start=2).path
        [2, 1, 0]
    """
    labelled_question = LabelledQuestion.of(
        path=path,
        start=start,
        end=end,
        require=require,
        forbid=forbid,
        without=without,
        each=each,
        property=property,
        hypohamiltonian=hypohamiltonian,
        hypotraceable=hypotraceable,
        hamilton_connected=hamilton_connected,
    )
    settings = Settings(
        labelled_question=labelled_question,
        time_limit=time_limit,
        use_wca=use_wca,
        wca_first=wca_first,
        wca_time=wca_time,
        depth=depth,
        anchor=anchor,
        tweak=tweak,
        solver=solver,
        jobs=jobs,
        seed=seed,
    )
    result = decide_with(as_graph(graph), settings, progress)
    if result.disagreement:
        raise Disagreement(result)
    return result


@with_keyword_advice
def is_hamiltonian(graph: GraphLike, *, time_limit: float | None = None) -> bool:
    """Say whether a graph has a Hamilton cycle, by the fastest way.

    Args:
        graph: Anything that `wca.as_graph` takes.
        time_limit: In seconds. There is none by default.

    Returns:
        The answer, whose certificate has been checked.

    Raises:
        InputError: The graph or an option cannot be used.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx
        >>> is_hamiltonian(nx.dodecahedral_graph())
        True
    """
    result = decide(graph, time_limit=time_limit, use_wca=False)
    if result.verdict is Verdict.UNKNOWN:
        raise Undecided(result.reason)
    return result.verdict is Verdict.HAMILTONIAN


def decide_with(
    graph: Graph,
    settings: Settings,
    progress: Watcher | None = None,
    on_verdict: Listener | None = None,
) -> Result:
    """Like `decide`, but a disagreement is left in the result.

    `on_verdict` gets the checked answer early, if the WCA or a solver has yet to have its say.
    """
    with Context(time_limit=settings.time_limit, cores=settings.jobs):
        question = settings.labelled_question.pose(graph)
        if question.without and settings.anchor is not None:
            _refuse_if_deleted(graph, question, settings.anchor)
        if settings.wca_first:
            _refuse_if_too_large(graph, question)
        if question == Question():
            return run_pipeline(graph, settings, progress, on_verdict)
        return _decide_derived(graph, question, settings, progress, on_verdict)


def _decide_derived(
    graph: Graph,
    question: Question,
    settings: Settings,
    progress: Watcher | None,
    on_verdict: Listener | None,
) -> Result:
    """Ask for a cycle in the graph that is derived for the question, and answer by that."""
    stopwatch = Stopwatch()
    answers: dict[Certificate | None, Result] = {}

    def answer(inner: Result) -> Result:
        """The costly part is done once for each certificate."""
        if inner.certificate not in answers:
            answers[inner.certificate] = _answer(graph, question, inner, progress, on_verdict)
        known = answers[inner.certificate]
        return replace(
            known,
            wca=inner.wca if inner.graph is graph else replace(inner.wca, cycle=None),
            solvers=inner.solvers,
            provers=inner.provers,
            disagreement=inner.disagreement or known.disagreement,
            seconds=stopwatch.seconds,
        )

    def early(inner: Result) -> None:
        """Check the answer now, since the WCA may use up the time that is left."""
        result = answer(inner)
        if on_verdict:
            on_verdict(result)

    return answer(run_pipeline(derive(graph, question), settings, progress, early))


def _refuse_if_deleted(graph: Graph, question: Question, anchor: Hashable) -> None:
    if any(str(anchor) == str(graph.labels[v]) for v in question.without):
        raise InputError(f"vertex {excerpt(anchor)} is deleted, and so cannot be the anchor")


def _refuse_if_too_large(graph: Graph, question: Question) -> None:
    """The WCA would be skipped, and so could not come first."""
    order = graph.order if graph.order > MAX_VERTICES else derive(graph, question).order
    if order > MAX_VERTICES:
        has = "this graph has" if order == graph.order else "the graph for this question has"
        raise InputError(
            f"the WCA handles up to {MAX_VERTICES} vertices, and {has} {order:,}; "
            "without --wca-first, the other engines decide it"
        )


def _answer(
    graph: Graph,
    question: Question,
    inner: Result,
    progress: Watcher | None,
    on_interrupt: Listener | None,
) -> Result:
    """From the result on the derived graph to a checked one for the question."""
    obstruction = inner.obstruction and [v for v in inner.obstruction if not isinstance(v, Extra)]
    result = replace(inner, graph=graph, obstruction=obstruction, _question=question)
    if inner.certificate is None:
        return result
    certificate = answer_to(graph, question, inner)
    if not question.is_claim():
        try:
            return _checked(result, question, certificate)
        except Stopped:
            return _unknown(result, "out of time")

    def unsettled(cause: str, fault: str | None = None) -> Result:
        """The verdict on the graph itself still stands, on the plain question's certificate."""
        plain, known = question.plain(), result
        if inner.graph is not graph:
            with unlimited():
                known = _checked(result, plain, answer_to(graph, plain, inner))
        reason = f"{known.reason}; the rest is not settled: {cause}"
        return replace(known, reason=reason, disagreement=known.disagreement or fault)

    try:
        return _checked(result, question, prove_claim(graph, question, certificate, progress))
    except Stopped:
        return unsettled("out of time")
    except (Unanswered, Malformed) as error:  # The second is a limit of the checker.
        return unsettled(str(error))
    except Disagreement as error:
        return unsettled("engines disagree", str(error))
    except KeyboardInterrupt:
        if on_interrupt:
            on_interrupt(unsettled("interrupted"))
        raise


def _checked(result: Result, question: Question, certificate: Certificate) -> Result:
    """Only the checker's reading of the whole certificate sets the answer."""
    try:
        proved = check(result.graph, unpacked(certificate), pulse, question, FastMachine.here())
    except Rejected as error:
        fault = f"the checker rejects the restated certificate: {error}"
        return replace(_unknown(result, result.reason), disagreement=fault)
    walk = result.graph.names(proved.cycle)
    return replace(
        result,
        verdict=Verdict.HAMILTONIAN if walk else Verdict.NON_HAMILTONIAN,
        cycle=None if question.path else walk,
        path=walk if question.path else None,
        certificate=certificate,
        reason=proved.reason,
        **claimed(result.graph, proved),
    )


def _unknown(result: Result, reason: str) -> Result:
    return replace(
        result,
        verdict=Verdict.UNKNOWN,
        cycle=None,
        certificate=None,
        obstruction=None,
        reason=reason,
    )
