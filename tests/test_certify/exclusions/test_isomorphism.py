import itertools
import random

import networkx as nx
import pytest
from networkx.algorithms.isomorphism import DiGraphMatcher

import certify


def relabelled(g, seed):
    names = random.Random(seed).sample(range(len(g)), len(g))
    h = nx.empty_graph(len(g), type(g))
    h.add_edges_from((names[u], names[v]) for u, v in g.edges)
    return h


def assert_answer(found, g, h, expected):
    assert found.verdict == ("isomorphic" if expected else "non-isomorphic")
    if expected:
        assert len(set(found.mapping.values())) == len(g)
        assert all(h.has_edge(found.mapping[u], found.mapping[v]) for u, v in g.edges)


@pytest.mark.parametrize("wca_time", [0, 10])
def test_agreement_with_networkx(wca_time):
    answers = set()
    for seed in range(60):
        n, directed = seed % 9, seed % 2 == 0
        g = nx.gnm_random_graph(n, n + 2, seed, directed)
        h = relabelled(g if seed % 4 < 2 else nx.gnm_random_graph(n, n + 2, -seed, directed), seed)
        assert_answer(certify.isomorphism(g, h, wca_time=wca_time), g, h, nx.is_isomorphic(g, h))
        small = nx.gnm_random_graph(5, 5, seed, directed)
        inside = DiGraphMatcher(nx.DiGraph(h), nx.DiGraph(small)).subgraph_is_monomorphic()
        found = certify.isomorphism(small, h, subgraph=True, wca_time=wca_time)
        assert_answer(found, small, h, inside)
        answers.add(inside)
    assert answers == {True, False}


@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_shrikhande_is_not_the_rooks_graph(solver):
    squares = list(itertools.product(range(4), repeat=2))
    steps = [(0, 1), (1, 0), (1, 1)]
    shrikhande = nx.Graph(
        ((a, b), ((a + x) % 4, (b + y) % 4)) for a, b in squares for x, y in steps
    )
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    found = certify.isomorphism(shrikhande, rook, solver=solver)
    assert (found.verdict, found.wca.outcome, found.solver) == ("non-isomorphic",) * 2 + (solver,)


def test_past_the_size_of_the_wca():
    g = nx.gnm_random_graph(140, 500, 1)
    h = relabelled(g, 1)
    found = certify.isomorphism(g, h)
    assert found.wca.outcome == "skipped"
    assert_answer(found, g, h, True)
    nx.double_edge_swap(h, seed=1)
    assert_answer(certify.isomorphism(g, h), g, h, False)
