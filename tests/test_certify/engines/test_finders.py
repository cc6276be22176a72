"""The finders against brute force, and on large graphs of their own kinds."""

import networkx as nx
import pytest
from support import atlas, has_cycle, is_cycle, random_graph

import certify
import wca
from certify.engines.cuts.search import find_by_cuts, search_cuts
from certify.engines.rotations.search import search_rotations
from certify.runtime.digraphs import recognise, tripled
from certify.runtime.steps import finish
from wca.graphs import families

SMALL = [*atlas(3, 4, 5, 6), *(random_graph(seed, (2, 13)) for seed in range(500))]


def findings(task):
    return [item for item in task if item]


@pytest.mark.parametrize("solver", ["gluecard4", "minicard"])
def test_cuts_agree_with_brute_force(solver):
    for seed, graph in enumerate(graph for graph in SMALL if graph.order > 2):
        cycle = finish(find_by_cuts(graph, solver, seed % 2))
        assert is_cycle(graph, graph.names(cycle)) if cycle else not has_cycle(graph)


def test_short_cuts_lose_no_cycle():
    for k in range(7, 20):
        assert bool(finish(find_by_cuts(families.petersen(k, 2), "minicard", 0))) == (k % 6 != 5)


def test_rotations_find_only_cycles_and_most_of_them():
    found = [(g, each) for g in SMALL for each in findings(search_rotations(g))]
    assert all(certify.verify(graph, each.certificate(graph)).cycle for graph, each in found)
    assert len(found) > 0.95 * sum(has_cycle(g) for g in SMALL if not g.directed)
    assert findings(search_rotations(families.regular(3, 2000, 1)))


def test_a_digraph_is_recognised_behind_its_three_paths():
    digraph = wca.as_graph(nx.gnp_random_graph(60, 0.2, 1, directed=True))
    graph = families.shuffled(tripled(digraph), 1)
    found = recognise(graph).digraph
    assert (found.directed, found.order, found.size) == (True, 60, digraph.size)
    (finding,) = findings(search_cuts(graph))
    assert is_cycle(graph, graph.names(finding.cycle))
    entries = wca.Graph(range(180), [*tripled(digraph).edges, (0, 3)])
    assert recognise(entries) is None
