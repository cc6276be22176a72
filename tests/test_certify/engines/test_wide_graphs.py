"""Contraction, counting and sign, on small graphs against brute force and on wide ones."""

import random
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import DATA, has_cycle, named, random_graph, to_networkx

import certify
import wca
from certify.engines.contraction.cuts import lumps, three_edge_sides
from certify.engines.contraction.search import search_contraction
from certify.engines.counting.flows import light_sets
from certify.engines.counting.search import search_counting
from certify.engines.pieces.search import search_pieces
from certify.runtime.adjacency import adjacency, work
from certify.runtime.steps import BUSY, finish


def sparse(seed):
    """Biconnected, with small cuts."""
    dice = random.Random(seed)
    while not nx.is_biconnected(g := nx.gnm_random_graph(10, dice.randint(13, 17), dice)):
        pass
    return g


def subsets(g):
    return (set(each) for k in range(1, len(g)) for each in combinations(g, k))


@pytest.mark.parametrize("search", [search_contraction, search_counting])
def test_what_is_found_checks(search):
    found = 0
    for seed in range(250):
        graph = random_graph(seed, (0, 12)) if seed % 2 else wca.as_graph(sparse(seed))
        for finding in filter(None, search(graph)):
            found += certify.verify(graph, finding.certificate).kind != "obstruction"
            assert not has_cycle(graph)
    assert found > 30


def test_the_cuts_against_brute_force():
    for g in map(sparse, range(40)):
        pairs = [s for s in subsets(g) if len(nx.node_boundary(g, s)) == 2 and 1 < len(s) < 7]
        sides = [set(side.tolist()) for side in finish(lumps(wca.as_graph(g)))]
        assert all(side in pairs for side in sides)
        assert sides or not any(
            nx.is_connected(g.subgraph(s))
            and nx.is_connected(g.subgraph(set(g) - s - nx.node_boundary(g, s)))
            for s in pairs
        )
    for g in (nx.random_regular_graph(3, 12, seed) for seed in range(12)):
        graph = wca.Graph(range(12), list(g.edges))
        cuts = [s for s in subsets(g) if 0 not in s and nx.cut_size(g, s) == 3 and 1 < len(s) < 11]
        if nx.edge_connectivity(g) == 3:
            found = finish(three_edge_sides(graph))
            assert sorted(sorted(side.tolist()) for side in found) == sorted(map(sorted, cuts))


def test_flows_find_a_light_set_if_there_is_one():
    for seed in range(30):
        g, dice = sparse(seed), np.random.default_rng(seed)
        nx.set_edge_attributes(g, {edge: dice.uniform(0.2, 2) for edge in g.edges}, "x")
        graph, spare = wca.as_graph(g), work(5, 10)
        room = np.array([g.edges[arc]["x"] for arc in graph.arcs.tolist()])
        count = light_sets(*adjacency(graph), room, 1.5, np.arange(10, dtype=np.int32), spare)
        assert bool(count) == any(nx.cut_size(g, s, weight="x") < 1.5 for s in subsets(g))
        for name in range(1, count + 1):
            assert nx.cut_size(g, np.flatnonzero(spare[0] == name).tolist(), weight="x") < 1.5


@pytest.mark.parametrize("path", sorted((DATA / "wide-no").iterdir()), ids=lambda path: path.stem)
def test_wide_graphs_are_refuted(path):
    (graph,) = wca.read(path)
    assert certify.decide(graph, use_wca=False, time_limit=60).verdict == "non-hamiltonian"


@pytest.mark.parametrize("directed", [False, True])
def test_what_pieces_refutes_gets_a_certificate(directed):
    """A bad piece hangs by two edges on a graph that is far too wide."""
    for seed in range(40):
        bad = to_networkx(random_graph(seed, (8, 12), directed)) if seed else nx.petersen_graph()
        wide = nx.relabel_nodes(nx.random_regular_graph(6, 60, seed), lambda v: v + 100)
        g = nx.compose(*(each.to_directed() if directed else each for each in (bad, wide)))
        g.add_edges_from([(0, 100), (101, 1)])
        graph = wca.as_graph(g).unlabelled()
        (claim,) = filter(None, search_pieces(1, graph))
        proofs = [
            certify.verify(graph, each.certificate)
            for each in filter(None, search_contraction(graph))
        ]
        assert len(proofs) == (claim.answer == "non-hamiltonian")


def test_questions_get_the_new_kinds_through_the_derived_graph():
    rankin = named("wide-no/rankin-6.gr")
    edge = rankin.names(rankin.edges[0].tolist())
    result = certify.decide(rankin, require=[edge], use_wca=False, time_limit=60)
    assert (result.certificate.kind, "Rankin" in result.reason) == ("contraction", True)
    result = certify.decide(
        named("wide-no/meredith-12.s6"), hypohamiltonian=True, use_wca=False, time_limit=3
    )
    assert (result.verdict, result.certificate.kind) == ("non-hamiltonian", "contraction")
    crossing = named("wide-no/odd-crossing-12.s6")
    u, v = next(
        e for e in crossing.edges.tolist() if min(np.bincount(crossing.edges.ravel())[e]) > 2
    )
    result = certify.decide(crossing, start=u, end=v, use_wca=False, time_limit=60)
    assert result.certificate.kind in ("counting", "contraction")


def test_dropping_the_counting_engine_interrupts_its_lp(monkeypatch):
    """No LP meets these tolerances, so only the interrupt can end it."""
    endless = "termination_criteria { simple_optimality_criteria { eps_optimal_absolute: 0, "
    endless += "eps_optimal_relative: 0 } }"
    monkeypatch.setattr("certify.engines.counting.search._PARAMETERS", endless)
    steps = search_counting(wca.as_graph(nx.gnm_random_graph(3000, 9000, 1)))
    assert [next(steps) for _ in range(3)] == [None, BUSY, BUSY]
    closer = threading.Thread(target=steps.close, daemon=True)
    closer.start()
    closer.join(30)
    assert not closer.is_alive()
