import itertools
import random

import networkx as nx
import pytest
from support import atlas, cycles, has_cycle, is_cycle, named, random_graph

import certify
import wca
from certify.engines import sat as search
from certify.solvers import cells, covers

pytestmark = pytest.mark.parametrize("solver", ["pysat", "cpsat"])


def test_the_graph_encoding_agrees_with_brute_force(solver):
    two_triangles = wca.as_graph(nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3)))
    graphs = [*atlas(0, 1, 2, 3, 4), two_triangles, *(random_graph(s, (2, 12)) for s in range(120))]
    for graph in graphs:
        finding = next(filter(None, search.search_graph(graph, solver)))
        assert (finding.answer == "hamiltonian") == has_cycle(graph)
        assert not finding.cycle or is_cycle(graph, graph.names(finding.cycle))


@pytest.mark.parametrize(("eager", "ties"), [(200_000, 300_000), (0, 0)])
def test_the_cover_encoding_agrees_with_brute_force(solver, monkeypatch, eager, ties):
    monkeypatch.setattr(cells, "_EAGER_LITERALS", eager)
    monkeypatch.setattr(covers, "_MOST_TIES", ties)
    answers = set()
    for seed in range(40):
        graph = random_graph(seed, (5, 7))
        every = itertools.product(range(1, graph.order), repeat=2)
        banned = {a + b for a, b in itertools.combinations(every, 2)}
        banned = set(random.Random(seed).sample(sorted(banned), len(banned) // 8))
        allowed = [
            cycle
            for cycle in cycles(graph)
            if not any(cycle[i] == u and cycle[j] == v for u, i, v, j in banned)
        ]
        found = certify.find_in_cover(graph, banned, anchor=0, solver=solver).cycle
        assert found in allowed if allowed else found is None
        answers.add((has_cycle(graph), bool(allowed)))
    assert len(answers) == 3


def test_k7_with_one_cycle_left_and_with_none(solver):
    cycle = [6, 2, 4, 0, 5, 1, 3]
    banned = [(u, i) for i in range(1, 7) for u in range(6) if u != cycle[i]]
    assert certify.find_in_cover(nx.complete_graph(7), banned, solver=solver).cycle == cycle
    banned.append((2, 1, 1, 5))
    assert certify.find_in_cover(nx.complete_graph(7), banned, solver=solver).cycle is None


def test_a_closed_cover_holds_nothing(solver):
    graph = named("petersen")
    assert certify.find_in_cover(graph, wca.close(graph).exclusions, solver=solver).cycle is None


def test_pairs_that_leave_every_arc_and_one_cycle_give_that_cycle(solver):
    graph = named("dodecahedron")
    every = list(cycles(graph, 19))
    for wanted in every[::25]:
        banned = []
        for other in every:
            if places := [i for i in range(1, 20) if other[i] != wanted[i]]:
                i = places[0]
                j = (i + 8) % 19 + 1
                banned.append((other[i], i, other[j], j))
        assert certify.find_in_cover(graph, banned, solver=solver).cycle == wanted
