"""The finders against brute force, and on large graphs of their own kinds."""

import random

import networkx as nx
import numpy as np
import pytest
from support import atlas, has_cycle, is_cycle, random_graph

import certify
import wca
from certify.check.basics import too_small
from certify.engines.elimination.search import tripled
from certify.engines.pieces.cuts import find_by_cuts
from certify.engines.pieces.search import search_pieces
from certify.engines.pieces.splitting import split
from certify.engines.rotations.search import search_rotations
from certify.runtime.steps import finish
from wca.graphs import families

SMALL = [*atlas(3, 4, 5, 6), *(random_graph(seed, (2, 13)) for seed in range(500))]


def findings(task):
    return [item for item in task if item]


def chained(parts, seed):
    """Join graphs in a tree of 2-edge cuts. Each cut takes the place of two edges."""
    dice, whole = random.Random(seed), nx.Graph(parts[0].edges.tolist())
    for part in parts[1:]:
        edges = (part.edges + len(whole)).tolist()
        (a, b), (c, d) = dice.choice(list(whole.edges)), edges.pop(dice.randrange(len(edges)))
        whole.remove_edge(a, b)
        whole.add_edges_from([*edges, (a, c), (b, d)])
    return wca.as_graph(whole)


def test_pieces_agree_with_brute_force():
    joined = [
        chained([families.regular(3, 4 + 2 * (k + seed) % 4, seed) for k in range(4)], seed)
        for seed in range(150)
    ]
    assert len({has_cycle(graph) for graph in joined}) == 2
    for graph in [*SMALL, *joined]:
        if too_small(graph):
            continue
        (found,) = findings(search_pieces(2, graph))
        assert (found.answer == "hamiltonian") == has_cycle(graph)
        if has_cycle(graph):
            assert is_cycle(graph, certify.verify(graph, found.certificate).cycle)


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
    assert all(certify.verify(graph, each.certificate).cycle for graph, each in found)
    assert len(found) > 0.95 * sum(has_cycle(g) for g in SMALL if not g.directed)
    assert findings(search_rotations(families.regular(3, 2000, 1)))


def test_a_digraph_is_recognised_behind_its_three_paths():
    digraph = wca.as_graph(nx.gnp_random_graph(60, 0.2, 1, directed=True))
    (piece,), _ = finish(split(families.shuffled(tripled(digraph), 1)))
    assert (piece.graph.directed, piece.graph.order, piece.graph.size) == (True, 60, digraph.size)


def test_a_wide_part_joined_to_narrow_ones():
    wide = tripled(wca.as_graph(nx.gnp_random_graph(300, 0.04, 1, directed=True)))
    graph = chained([wide, families.petersen(300, 2), families.petersen(201, 2)], 1)
    result = certify.decide(graph, time_limit=60)
    assert is_cycle(graph, result.cycle)
    assert [claim.name for claim in result.provers if claim.answer == "hamiltonian"] == ["pieces"]


def test_a_no_on_the_pieces_is_proved_again():
    edges = families.regular(5, 200, 1).edges
    hanging = [(0, 200), (1, 200), (0, 201), (2, 201), (0, 202), (3, 202)]
    result = certify.decide(wca.Graph(range(203), np.concatenate([edges, hanging])), use_wca=False)
    assert (result.verdict, result.certificate.kind) == ("non-hamiltonian", "contraction")
