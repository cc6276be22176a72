"""The finders against brute force, and on large graphs of their own kinds."""

import networkx as nx
import pytest
from support import atlas, has_cycle, is_cycle, random_graph

import wca
from certify.engines.cuts.search import find_by_cuts, search_cuts
from certify.structure.digraphs import recognise, tripled
from wca.graphs import families

SMALL = [*atlas(3, 4, 5, 6), *(random_graph(seed, (2, 13)) for seed in range(500))]


def findings(task):
    return [item for item in task if item]


@pytest.mark.parametrize("solver", ["gluecard4", "minicard"])
def test_cuts_agree_with_brute_force(solver):
    for seed, graph in enumerate(graph for graph in SMALL if graph.order > 2):
        cycle = find_by_cuts(graph, solver, seed % 2)
        assert is_cycle(graph, graph.names(cycle)) if cycle else not has_cycle(graph)


def test_short_cuts_lose_no_cycle():
    for k in range(7, 20):
        assert bool(find_by_cuts(families.petersen(k, 2), "minicard", 0)) == (k % 6 != 5)


def test_a_digraph_is_recognised_behind_its_three_paths():
    digraph = wca.as_graph(nx.gnp_random_graph(60, 0.2, 1, directed=True))
    graph = families.shuffled(tripled(digraph), 1)
    found = recognise(graph).digraph
    assert (found.directed, found.order, found.size) == (True, 60, digraph.size)
    (finding,) = findings(search_cuts(graph))
    assert is_cycle(graph, graph.names(finding.cycle))
    entries = wca.Graph(range(180), [*tripled(digraph).edges, (0, 3)])
    assert recognise(entries) is None
