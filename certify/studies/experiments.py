"""The experiments. Each yields the rows of a table."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from importlib.resources import files
from itertools import count, product, takewhile

import numpy as np

from certify.answers.undecided import Undecided
from certify.asking.decide import decide
from certify.check.basics import Rejected
from certify.exclusions.exact import exact_closure
from certify.exclusions.replay import replay
from certify.pipeline.refutation import least_seconds
from certify.runtime.race import EngineError
from certify.studies.design import WITHOUT_WITNESSES, Design, Row, facts
from certify.studies.guidance import solvers
from certify.studies.hunt import failures
from certify.studies.proposals import models, sufficient
from certify.studies.sampling import non_hamiltonian
from wca.base.errors import InputError, excerpt
from wca.closure.close import close
from wca.closure.result import Closure, Outcome
from wca.graphs import families
from wca.graphs.formats.declared import graph6
from wca.graphs.graph import Graph
from wca.model.exclusion import MAX_VERTICES

_DECIDED = (Outcome.HAMILTONIAN, Outcome.NON_HAMILTONIAN)


def table(design: Design) -> Iterator[Row]:
    """Table 1. A cover is that of the graph with the tour 1, 2, ..., n + 1 added."""
    text = files(__package__).joinpath("table1.tsv").read_text(encoding="utf-8")
    rows = {row["graph"]: row for row in csv.DictReader(text.splitlines(), delimiter="\t")}
    given = {_row_named(name, rows): graph for name, graph in design.graphs.items()}
    for name in [_row_named(name, rows) for name in design.only] or rows:
        row, graph = dict(rows[name]), given.get(name)
        if (code := row.pop("sparse6")) and graph is None:
            draft = graph6.decode(code, None)
            graph = Graph(draft.labels, np.asarray(draft.ends))
        if int(row["vertices"]) <= (design.order or MAX_VERTICES):
            yield {**row, **(_table_row(graph, row, design) if graph else {"outcome": "no graph"})}


def _row_named(part: str, rows: Mapping[str, object]) -> str:
    names = [name for name in rows if part.lower() in name.lower()]
    if not names:
        raise InputError(f"Table 1 has no row {excerpt(part)}; it has {', '.join(rows)}")
    return min(names, key=len)


def _table_row(graph: Graph, printed: Row, design: Design) -> Row:
    closure, every = design.close(graph, record=True), np.arange(graph.order)
    tour = np.stack([every, np.roll(every, 1)], axis=1)
    variants = {"cover": Graph(graph.labels, np.concatenate([graph.edges, tour]), graph.directed)}
    if printed["paper_cover_minus_vertex"]:
        kept = graph.edges[(graph.edges > 0).all(axis=1)] - 1
        variants["cover_minus_vertex"] = Graph(range(graph.order - 1), kept, graph.directed)
    assert closure.initial
    row = {"p": closure.initial.p, "q": closure.initial.q, **facts(closure)}
    row |= _replay(closure, design)
    for name, variant in variants.items():
        left = design.close(variant)
        assert left.final
        row |= {name: left.final.q, f"{name}_fixed_point": left.outcome is not Outcome.STOPPED}
        row |= {f"{name}_seconds": round(left.seconds, 3), f"{name}_exact": _exact(left, design)}
    return row


def _replay(closure: Closure, design: Design) -> Row:
    """Whether the checker followed the WCA's refutation within the time limit, and its steps."""
    steps = None
    if closure.checked is not None and least_seconds(closure) < design.time_limit:
        try:
            steps = replay(closure, time_limit=design.time_limit).steps
        except Undecided:
            pass
        except Rejected as error:
            raise EngineError(f"the checker rejects the WCA's reasoning: {error}") from None
    return {"replayed": steps is not None, "steps": steps}


def _exact(closure: Closure, design: Design) -> int | None:
    """The pairs that Ē leaves: by the witnesses if they reach all that are left, else by solver."""
    if not closure.witnessed:
        try:
            closure = exact_closure(closure, time_limit=design.time_limit)
        except Undecided:
            return None
    return closure.final.q if closure.final else None


def random(design: Design) -> Iterator[Row]:
    """The least depth that closes each of many random non-Hamiltonian graphs."""
    for seed in design.seeds(2000):
        graph = non_hamiltonian(design.order or 31, seed)
        certificate = decide(graph, use_wca=False).certificate
        depth, closure = design.least_depth(graph)
        _agree(closure, False)
        label = {"seed": seed, "edges": graph.size, "certificate": certificate and certificate.kind}
        yield {**label, **facts(closure), "depth": depth, "graph6": graph6.encode(graph)}


def snarks(design: Design) -> Iterator[Row]:
    """The time to close, against the order."""
    for family in (families.flower, families.goldberg):
        members = map(family, count(5, 2))
        for graph in takewhile(lambda graph: graph.order <= (design.order or 72), members):
            closure = design.close_for_timing(graph)
            yield {"family": family.__name__, "order": graph.order, **facts(closure)}


def cubic(design: Design) -> Iterator[Row]:
    """The time to the fixed point, against the order, on random Hamiltonian cubic graphs.

    Each is closed again without the search for witnesses, until one of those runs is out of time.
    """
    brief = replace(design, time_limit=design.brief_limit)
    is_in_reach = True
    for order in range(14, (design.order or 50) + 1, 6):
        for graph in design.hamiltonian_cubic(order):
            closure = _agree(design.close_for_timing(graph), True)
            row = {"family": "cubic", "order": order, **facts(closure)}
            if is_in_reach:
                plain = _agree(brief.close(graph, no_witnesses=True), True)
                row |= {key + WITHOUT_WITNESSES: value for key, value in facts(plain).items()}
                is_in_reach = plain.outcome is not Outcome.STOPPED
            yield row


def share(design: Design) -> Iterator[Row]:
    """The share of regular graphs, of either kind, that the WCA decides.

    `by_witnesses` counts those of them in which only the search for witnesses found a cycle.
    """
    makers = (families.regular, families.regular_with_two_hubs)
    for make, degree, order in product(makers, (3, 4, 5), range(14, (design.order or 38) + 1, 6)):
        tally: Counter[tuple[str, bool]] = Counter()
        by_witnesses: Counter[str] = Counter()
        for graph in filter(None, (make(degree, order, seed) for seed in design.seeds(10))):
            result = decide(graph, use_wca=False)
            closure = close(
                graph,
                depth=design.depth,
                time_limit=design.time_limit,
                jobs=design.jobs,
                until_cycle=True,
            )
            tally[result.verdict, _agree(closure, bool(result.cycle)).outcome in _DECIDED] += 1
            by_witnesses[result.verdict] += closure.cycle_from == "witnesses"
        for verdict in sorted({verdict for verdict, _ in tally}):
            decided, total = tally[verdict, True], tally[verdict, True] + tally[verdict, False]
            kind = {"family": make.__name__, "verdict": verdict, "degree": degree, "order": order}
            shares = {"graphs": total, "decided": decided, "share": decided / total}
            yield {**kind, **shares, "by_witnesses": by_witnesses[verdict]}


def fit_exponents(rows: list[Row], suffix: str = "") -> dict[str, float]:
    """For each family, the slope of log time against log order, over the runs that ended.

    `suffix` ends the names of the columns with their outcomes and seconds.
    """
    seconds_key = f"seconds{suffix}"
    ended = [row for row in rows if "family" in row and row.get(seconds_key)]
    ended = [row for row in ended if row[f"outcome{suffix}"] != Outcome.STOPPED]
    slopes = {}
    for family in dict.fromkeys(row["family"] for row in ended):
        points = [(row["order"], row[seconds_key]) for row in ended if row["family"] == family]
        if len({order for order, _ in points}) > 1:
            orders, seconds = np.log(points).T
            slopes[family] = round(float(np.polyfit(orders, seconds, 1)[0]), 2)
    return slopes


def _agree(closure: Closure, hamiltonian: bool) -> Closure:
    if closure.outcome in _DECIDED and (closure.outcome is Outcome.HAMILTONIAN) != hamiltonian:
        raise EngineError("the WCA contradicts a checked certificate")
    return closure


EXPERIMENTS: dict[str, Callable[[Design], Iterator[Row]]] = {
    experiment.__name__: experiment
    for experiment in (table, random, snarks, cubic, share, sufficient, models, solvers, failures)
}
