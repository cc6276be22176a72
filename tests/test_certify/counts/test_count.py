import itertools
import json
import math
import random
import re
import subprocess
import sys
from functools import partial

import networkx as nx
import numpy as np
import pytest
from support import COMMAND, DATA, SAMPLES, is_cycle, named, random_graph

import certify
import wca
from certify.answers.certificates import compose, header_of, unpacked
from certify.check import joins
from certify.check.certificate import check
from certify.counts import listing, search
from certify.engines.backtrack.tree import Tree
from certify.engines.elimination.wide import _peak_bytes
from certify.pipeline import decision
from certify.runtime.checking import FastMachine
from wca.base.context import Context, Stopped, current
from wca.graphs.families import shuffled


def knight(rows, columns):
    squares = itertools.product(range(rows), range(columns))
    pairs = itertools.combinations(squares, 2)
    return nx.Graph((a, b) for a, b in pairs if abs((a[0] - b[0]) * (a[1] - b[1])) == 2)


def steps(graph, walk, closed):
    pairs = itertools.pairwise([*walk, *walk[:closed]])
    return frozenset(pair if graph.directed else tuple(sorted(pair)) for pair in pairs)


def brute_force(graph, path=False, start=None, end=None, require=(), forbid=()):
    """The answers as sets of edges."""
    closed = not path and start is None and end is None
    if graph.order < (1 if not closed else 2 if graph.directed else 3):
        return set()
    allowed = set(map(tuple, graph.edges.tolist())) - set(forbid)
    walks = itertools.permutations(range(graph.order))
    walks = (walk for walk in walks if start in (None, walk[0]) and end in (None, walk[-1]))
    return {
        each for walk in walks if set(require) <= (each := steps(graph, walk, closed)) <= allowed
    }


def questions(graph, seed):
    rng, edges = random.Random(seed), list(map(tuple, graph.edges.tolist()))
    yield from ({}, {"path": True})
    if len(edges) > 1:
        (a, b), (u, v) = rng.sample(edges, 2), rng.sample(range(graph.order), 2)
        yield from ({"start": u}, {"end": v, "forbid": [a]}, {"start": u, "end": v})
        yield from ({"require": [a], "forbid": [b]}, {"path": True, "require": [a, b]})


@pytest.mark.parametrize(
    ("graph", "published"),
    [
        (nx.grid_2d_graph(6, 6), 1072),
        (nx.grid_2d_graph(8, 8), 4_638_576),
        (nx.grid_2d_graph(10, 10), 467_260_456_608),
        (nx.dodecahedral_graph(), 30),
        (nx.hypercube_graph(4), 1344),
        (knight(6, 6), 9862),
        *((nx.complete_graph(n), math.factorial(n - 1) // 2) for n in (*range(3, 11), 21)),
        (nx.complete_graph(8, nx.DiGraph), math.factorial(7)),
    ],
)
def test_published_counts(graph, published):
    graph = shuffled(wca.as_graph(graph), 1)
    result = certify.count(graph)
    assert result.count == certify.verify(graph, result.certificate).count == published
    unchecked = certify.count(graph, check=False)
    assert (unchecked.count, unchecked.certificate) == (published, None)


@pytest.mark.parametrize("engine", ["tree", "elimination", "subsets"])
def test_each_engine_against_brute_force(monkeypatch, engine):
    if engine != "tree":
        monkeypatch.setattr(search, "_FIRST_TICKS", 0)
        monkeypatch.setattr(search.Search, "_grow", lambda *_: ())
        rows = search.engines_for
        monkeypatch.setattr(
            search, "engines_for", lambda *a: [e for e in rows(*a) if e.name == engine]
        )
    kinds = set()
    for seed in range(40):
        graph = random_graph(seed, (0, 7))
        for question in questions(graph, seed):
            result = certify.count(graph, **question)
            assert result.count == len(brute_force(graph, **question))
            kinds |= {result.certificate.kind} if result.count else set()
    assert kinds == {engine}


@pytest.mark.parametrize("most", [1, 3, 1000])
def test_each_cycle_is_listed_once(monkeypatch, most):
    monkeypatch.setattr(listing, "_CYCLES", most)
    for seed in range(30):
        graph = random_graph(seed, (0, 6))
        for question in questions(graph, seed):
            closed = not question.keys() & {"path", "start", "end"}
            listed = [steps(graph, walk, closed) for walk in certify.cycles(graph, **question)]
            assert len(listed) == len(set(listed))
            assert set(listed) == brute_force(graph, **question)


def test_the_first_cycle_is_not_held_back_for_the_others():
    with Context() as context:
        next(listing.batches(wca.as_graph(nx.grid_2d_graph(6, 8))))
    assert context.ticks < 2 * listing._SLICE_TICKS


def test_a_graph_with_a_long_forced_path_is_listed_whole():
    ladder = wca.as_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 6)))
    ring = nx.Graph(ladder.edges.tolist())
    ring.remove_edge(0, 1)
    nx.add_path(ring, [0, *range(18, 150), 1])
    assert len(list(certify.cycles(ring))) == certify.count(ring).count == 4


def test_a_cycle_from_decide_is_listed_in_a_graph_whose_labels_start_at_1(monkeypatch):
    monkeypatch.setattr(listing, "_SLICE_TICKS", 0)
    edges = wca.as_graph(nx.grid_2d_graph(6, 6)).edges
    graph = wca.Graph(range(1, 37), edges)
    assert graph.unlabelled().labels == range(36)
    assert [is_cycle(graph, c) for c in itertools.islice(certify.cycles(graph), 3)] == [True] * 3


def test_a_count_of_more_digits_than_python_prints(cli, file, tmp_path, request):
    """Each K(4) on a ring can be crossed in two ways."""
    request.addfinalizer(partial(sys.set_int_max_str_digits, sys.get_int_max_str_digits()))
    sys.set_int_max_str_digits(640)  # Python's guard against long numbers, at its lowest.
    k = 2200
    inside = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]
    edges = "".join(
        f"e {4 * i + u + 1} {(4 * i + v) % (4 * k) + 1}\n" for i in range(k) for u, v in inside
    )
    path = file(f"p edge {4 * k} {6 * k}\n{edges}")
    ran = cli("count", path, "--json", "--certificate", tmp_path / "c")
    digits = json.loads(ran.out, parse_int=str)["count"]
    assert (len(digits), int(digits[-30:])) == (663, 2**k % 10**30)
    assert digits in (tmp_path / "c").read_text()


@pytest.mark.parametrize("kind", ["tree", "elimination", "subsets"])
def test_only_the_true_count_is_accepted(kind):
    graph = named("dodecahedron")
    (tree := Tree(graph)).grow(lambda: True)
    _, *lines = unpacked(tree.certificate())

    def claim(**count):
        if kind == "tree":
            return compose(graph, kind, lines, branches=len(lines), **count)
        if kind == "subsets":
            return compose(graph, kind, **count)
        return compose(graph, kind, vertices=list(range(20)), **count)

    assert certify.verify(graph, claim(count="30")).count == 30
    for wrong in ("29", "31", "60", "0", "030", "3e1", "-30", "30\n", 30, None, "9" * 99):
        with pytest.raises(certify.Rejected):
            certify.verify(graph, claim(count=wrong))
    with pytest.raises(certify.Rejected):
        certify.verify(graph, claim())
    with pytest.raises(certify.Rejected):
        certify.verify(graph, claim(count="30"), path=True)


def test_other_kinds_and_properties_take_no_count():
    graph = named("herschel")
    obstruction = {"argument": "components", "vertices": [1, 3, 4, 7, 10]}
    assert certify.verify(graph, compose(graph, "obstruction", **obstruction)).count == 0
    with pytest.raises(certify.Rejected, match="wrong keys"):
        certify.verify(graph, compose(graph, "obstruction", count="1", **obstruction))
    asked = {"hypohamiltonian": True}
    k4 = wca.as_graph(nx.complete_graph(4))
    claim = compose(k4, "elimination", vertices=[0, 1, 2, 3], count="3", question=asked)
    with pytest.raises(certify.Rejected, match="no count"):
        certify.verify(k4, claim, **asked)


@pytest.mark.parametrize("kind", ["tree-v3", "elimination-v3", "subsets-v4"])
def test_the_frozen_counts_open(kind):
    sample = SAMPLES / f"dodecahedron-count-{kind}.certificate"
    proved = certify.verify(named("dodecahedron"), sample)
    assert (proved.count, proved.kind, proved.verdict) == (30, kind.split("-")[0], "hamiltonian")


def test_no_count_gives_a_lower_bound(cli, file, monkeypatch):
    monkeypatch.setattr(search, "_LISTING_SECONDS", 0.1)
    monkeypatch.setattr(search, "_LEAST_TREE_SECONDS", 0.02)
    for order in (40, 140):
        ran = cli("count", file(nx.to_graph6_bytes(nx.complete_graph(order))), "--json")
        assert (ran.code, ran.record["count"], ran.record["certificate"]) == (3, None, None)
        assert ran.record["at_least"] > 0
    assert certify.count(nx.grid_2d_graph(14, 14), time_limit=0.1).count is None


def test_a_count_that_will_not_fit_says_what_to_try(cli, file, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_TREE_SECONDS", 0.02)
    ran = cli("count", file(nx.to_graph6_bytes(nx.complete_graph(22))), "--json", "--memory", 0.01)
    assert (ran.code, ran.record["count"]) == (3, None)
    assert "--memory" in ran.record["reason"]


def test_a_wide_graph_with_no_cycle_counts_0(monkeypatch):
    monkeypatch.setattr("certify.engines.elimination.wide._MOST_ANNEALING_SECONDS", 0.2)
    result = certify.count(next(wca.read(sorted((DATA / "wide-no").iterdir())[0])))
    assert (result.count, bool(result.certificate)) == (0, True)


def test_a_refutation_comes_before_a_long_programme():
    result = certify.count(nx.complete_bipartite_graph(12, 13), time_limit=2, jobs=1)
    assert (result.count, result.certificate.kind) == (0, "obstruction")


def test_a_tree_past_its_limit_gives_way_and_is_named(monkeypatch):
    monkeypatch.setattr("certify.engines.backtrack.tree.MAX_BRANCHES", 100)
    assert certify.count(knight(6, 6), jobs=1).certificate.kind == "elimination"
    reason = certify.count(named("search/xor-70-no.col.gz"), jobs=1, time_limit=0.1).reason
    assert "out of time; the search tree was given up" in reason and "without a check" in reason


def test_the_command_lists_and_stops(cli, file):
    twelve = DATA / "dodecahedron.g6"
    record = cli("count", twelve, "--list", "--json").record
    assert record["count"] == len(record["cycles"]) == 30
    lines = cli("count", twelve, "--list").out.splitlines()
    assert [list(map(int, line.split())) for line in lines if line[0] != "#"] == record["cycles"]
    grid = file(nx.to_graph6_bytes(nx.grid_2d_graph(20, 20)))
    ran = cli("count", grid, "--list", "--limit", 3, "--json")
    assert (ran.code, ran.record["count"], len(ran.record["cycles"])) == (0, None, 3)
    assert cli("count", twelve, "--limit", 31, "--json").record["count"] == 30
    assert "NOT checked" in cli("count", twelve, "--no-check").out


def test_counts_and_cycles_share_a_folder(cli, file, tmp_path):
    both = file((DATA / "dodecahedron.g6").read_bytes() + (DATA / "petersen.g6").read_bytes())
    for command in ("decide", "count"):
        assert cli(command, both, "--certificate", tmp_path / "all").code == 0
    checked = map(json.loads, cli("check", both, tmp_path / "all", "--json").out.splitlines())
    assert [record["count"] for record in checked] == [None, 30, 0]


def test_a_small_join_on_the_side_does_not_inflate_the_forecast():
    assert _peak_bytes([10.0, 16.0, 2.0, 16.0], done=3, held=10**8) == 2 * 10**8


@pytest.mark.parametrize("g", [nx.grid_2d_graph(8, 8), nx.complete_graph(14)], ids=len)
def test_a_programmes_count_is_the_check_of_its_own_certificate(monkeypatch, g):
    seen, edge = [], [next(iter(g.edges))]

    def spy(graph, stream, *arguments, **options):
        seen.append(json.loads(stream.peek(1 << 16).splitlines()[0]))
        return check(graph, stream, *arguments, **options)

    monkeypatch.setattr("certify.counts.counting.check", spy)
    result = certify.count(g, require=edge)
    header = header_of(result.certificate)
    assert header["kind"] in ("elimination", "subsets")
    assert header.pop("count") == str(result.count)
    assert [{**each, "version": header["version"]} for each in seen] == [header]
    assert certify.verify(g, result.certificate, require=edge).count == result.count

    monkeypatch.setattr("certify.answers.certificates.stored", lambda _: {})
    with pytest.raises(certify.EngineError, match="another question"):
        certify.count(g, require=edge)


@pytest.mark.parametrize("jobs", [0, -1])
def test_jobs_must_be_positive(jobs):
    for call in (certify.count, certify.decide, wca.close, partial(certify.isomorphism, "Cl")):
        with pytest.raises(wca.InputError, match="at least one job"):
            call("Cl", jobs=jobs)


def test_one_job_holds_for_every_search_within_a_count(monkeypatch, cli, file):
    given = []

    def fastest(graph):
        given.append(current().cores)
        return decision.fastest(graph)

    for module in (search, listing):
        monkeypatch.setattr(module, "fastest", fastest)
    assert certify.count(nx.path_graph(5), jobs=1).count == 0
    monkeypatch.setattr(listing, "_SLICE_TICKS", 0)
    ring = file(nx.to_sparse6_bytes(nx.cycle_graph(200)))
    assert cli("count", ring, "--limit", 1, "--jobs", 1).code == 0
    assert given == [1, 1]


def test_out_of_time_comes_with_advice(monkeypatch):
    def late(*_, **__):
        raise Stopped

    monkeypatch.setattr("certify.counts.counting.check", late)
    monkeypatch.setattr("certify.engines.elimination.wide._MOST_ANNEALING_SECONDS", 0)
    reason = certify.count(nx.complete_graph(26)).reason
    assert re.fullmatch(r"out of time; counting by subsets .* \d+ s, .*--time-limit", reason)


def test_with_no_file_the_graphs_come_from_standard_input():
    out = subprocess.check_output([*COMMAND, "count", "--json"], input=b"C~\n")
    assert json.loads(out)["count"] == 3


def test_a_part_of_a_larger_graph_costs_the_listing_more_ticks():
    def ticks(order):
        parts = listing._parts(wca.as_graph(nx.cycle_graph(order)), np.arange(order, dtype="i"))
        with Context() as context:
            for _ in range(10):
                next(parts)
        return context.ticks

    assert ticks(50_000) > 3 * ticks(500)


def test_long_numbers_are_not_multiplied_in_plain_python(monkeypatch):
    """The joins of a thin grid have few states each, but its counts grow long."""
    longest, add_product = [0], joins._add_product
    monkeypatch.setattr(FastMachine, "_steps", math.inf)
    assert certify.count(nx.grid_2d_graph(3, 600)).count == 2**299  # This loads the kernels.
    monkeypatch.setattr(joins, "_add_product", lambda *a: longest.append(a[2]) or add_product(*a))
    assert certify.count(nx.grid_2d_graph(3, 600)).count == 2**299
    assert 0 < max(longest) <= 4
