"""Patching finds only cycles, and most of them; and it foretells each exchange rightly."""

import random

import networkx as nx
import numpy as np
import pytest
from support import atlas, has_cycle, is_cycle, random_graph

import certify
import wca
from certify.engines.patching import search
from certify.structure.adjacency import adjacency
from certify.structure.factors import factor_of, merge_squares, name_cycles
from wca.graphs import families


def cycle_by_patching(graph, **options):
    found = [each.cycle for each in search.search_patching(graph, **options) if each]
    assert all(is_cycle(graph, graph.names(cycle)) for cycle in found)
    return bool(found)


def cycles_in(factor):
    g = nx.Graph((v, w) for v, row in enumerate(factor.tolist()) for w in row)
    return nx.number_connected_components(g)


def test_small_graphs_and_digraphs_against_brute_force():
    graphs = [*atlas(0, 1, 2, 3, 4, 5, 6), *(random_graph(seed, (2, 13)) for seed in range(500))]
    assert sum(map(cycle_by_patching, graphs)) > 0.98 * sum(map(has_cycle, graphs)) > 200


def test_the_running_count_of_cycles_is_the_true_one(monkeypatch):
    """Snarks never get to one cycle, so exchanges of every kind are made."""
    plain, counts = search.merge_cycles, []

    def merge(g, own, *rest):
        plain(g, own, *rest)
        counts.append((own.tally[search.CYCLES], cycles_in(g.factor)))
        assert all(
            g.factor[w].tolist().count(v) == 1 for v, row in enumerate(g.factor) for w in row
        )

    monkeypatch.setattr(search, "merge_cycles", merge)
    for graph in (families.flower(25), families.petersen(53, 2), families.goldberg(9)):
        assert not cycle_by_patching(graph, rounds=10)
    assert len(counts) > 20
    assert all(kept == true > 1 for kept, true in counts)


def de_bruijn(n):
    return wca.Graph(range(n), [(v, (2 * v + bit) % n) for v in range(n) for bit in (0, 1)], True)


@pytest.mark.parametrize(
    "make",
    [
        lambda: families.regular(3, 30_000, 1),
        lambda: wca.as_graph(nx.grid_2d_graph(150, 160)),
        lambda: wca.as_graph(nx.hexagonal_lattice_graph(30, 30, periodic=True)),
        lambda: de_bruijn(1 << 14),
    ],
    ids=["cubic", "grid", "hexagons", "de Bruijn"],
)
def test_large_graphs_under_any_numbering(make):
    assert cycle_by_patching(families.shuffled(make().unlabelled(), 1))


def flags_of(planar):
    """The dual of the barycentric subdivision: a vertex for each side of each end of each edge."""
    _, embedding = nx.check_planarity(planar)
    darts, g = list(embedding.edges), nx.Graph()
    g.add_edges_from(((u, v, 0), other) for u, v in darts for other in ((u, v, 1), (v, u, 1)))
    g.add_edges_from(((u, v, 0), (u, embedding[u][v]["cw"], 1)) for u, v in darts)
    return g


def random_triangulation(order):
    rng, g, faces = random.Random(1), nx.complete_graph(3), [(0, 1, 2), (0, 1, 2)]
    for v in range(3, order):
        a, b, c = faces.pop(rng.randrange(len(faces)))
        g.add_edges_from((v, corner) for corner in (a, b, c))
        faces += [(a, b, v), (a, c, v), (b, c, v)]
    return g


def test_a_graph_of_barnettes_takes_few_rounds():
    g = flags_of(random_triangulation(800))
    assert nx.is_regular(g) and nx.is_bipartite(g) and len(g) == 12 * 798
    graph = families.shuffled(wca.as_graph(g).unlabelled(), 1)
    assert not list(search.search_patching(graph, rounds=2))
    (finding,) = search.search_patching(graph, rounds=3)
    assert is_cycle(graph, graph.names(finding.cycle))


@pytest.mark.parametrize(("later", "shares"), [(30, [0.2]), (5, [])], ids=["plateau", "fall"])
def test_it_gives_up_its_share_only_if_the_cycles_stay_many(monkeypatch, later, shares):
    left, asked = iter([40, 35, later, *[30] * 7]), []

    def merge(g, own, *rest):
        own.tally[search.CYCLES] = next(left)

    monkeypatch.setattr(search, "merge_cycles", merge)
    monkeypatch.setattr(search, "set_share", asked.append)
    assert not cycle_by_patching(families.flower(25), rounds=10)
    assert asked == shares


def test_a_large_graph_gets_paths_and_no_solver():
    graph = families.regular(4, 25_000, 1)
    required = [tuple(graph.names(edge)) for edge in graph.edges[::9000].tolist()]
    for question in ({"start": 0, "end": 1}, {"path": True}, {"require": required}):
        result = certify.decide(graph, time_limit=60, **question)
        assert [claim.name for claim in result.provers if claim.answer != "unknown"] == ["patching"]
        assert (result.verdict, result.solvers) == ("hamiltonian", ())


@pytest.mark.parametrize("directed", [False, True])
def test_squares_merge_whole_cycles_along_edges(directed):
    merged = 0
    for seed in range(40):
        rng = random.Random(seed)
        rings = np.array([(v, v + 1 if v % 4 < 3 else v - 3) for v in range(24)], np.int32)
        extra = [rng.sample(range(24), 2) for _ in range(70)]
        graph = wca.Graph(range(24), [*rings.tolist(), *extra], directed)
        factor, leader = factor_of(rings, directed=directed), np.zeros(24, np.int32)
        assert name_cycles(factor, leader) == 6
        merges = merge_squares(*adjacency(graph), directed, factor, leader)
        assert cycles_in(factor) == len(set(leader)) == 6 - merges
        assert all(graph.has_arc(v, a) and graph.has_arc(b, v) for v, (a, b) in enumerate(factor))
        merged += merges
    assert merged > 40
