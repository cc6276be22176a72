"""Counting and sign, on small graphs against brute force and on wide ones."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import DATA, has_cycle, named, random_graph

import certify
import wca
from certify.engines.inequalities.flows import light_sets
from certify.engines.inequalities.search import search_inequalities
from certify.structure.adjacency import adjacency, work
from wca.base.context import Context, Stopped


def sparse(seed):
    """Biconnected, with small cuts."""
    rng = random.Random(seed)
    while not nx.is_biconnected(g := nx.gnm_random_graph(10, rng.randint(13, 17), rng)):
        pass
    return g


def subsets(g):
    return (set(each) for k in range(1, len(g)) for each in combinations(g, k))


def test_what_counting_finds_checks():
    found = 0
    for seed in range(250):
        graph = random_graph(seed, (0, 12)) if seed % 2 else wca.as_graph(sparse(seed))
        for finding in filter(None, search_inequalities(graph)):
            found += certify.verify(graph, finding.refutation).kind != "obstruction"
            assert not has_cycle(graph)
    assert found > 30


def test_flows_find_a_light_set_if_there_is_one():
    for seed in range(30):
        g, rng = sparse(seed), np.random.default_rng(seed)
        nx.set_edge_attributes(g, {edge: rng.uniform(0.2, 2) for edge in g.edges}, "x")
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
    monkeypatch.setattr("certify.engines.inequalities.search._PARAMETERS", endless)
    graph = wca.as_graph(nx.gnm_random_graph(3000, 9000, 1))
    with Context(ticks=200_000_000) as context, pytest.raises(Stopped):
        list(search_inequalities(graph))
    assert context.ticks > context.most_ticks
