"""Each rule gives the graph that the checker's steps give, and the answers carry over."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import has_cycle, is_cycle, random_graph, to_networkx

import certify
import wca
from certify.check.contraction import Shrinking
from certify.engines.reduction import search
from certify.engines.reduction.forcing import force_edges
from certify.engines.reduction.nesting import nested_sides
from certify.engines.reduction.parts import Part
from certify.engines.reduction.vertex_cuts import two_cut_sides
from certify.structure.connectivity import components
from certify.structure.digraphs import tripled
from wca.graphs import families


def sparse(seed):
    """Biconnected, with small cuts."""
    rng = random.Random(seed)
    while not nx.is_biconnected(g := nx.gnm_random_graph(10, rng.randint(13, 17), rng)):
        pass
    return g


def chained(parts, seed):
    """Join graphs in a tree of 2-edge cuts. Each cut takes the place of two edges."""
    rng, whole = random.Random(seed), to_networkx(parts[0].unlabelled())
    for part in parts[1:]:
        edges = (part.edges + len(whole)).tolist()
        (a, b), (c, d) = rng.choice(list(whole.edges)), edges.pop(rng.randrange(len(edges)))
        whole.remove_edge(a, b)
        whole.add_edges_from([*edges, (a, d), (c, b)])
    return wca.as_graph(whole).unlabelled()


def thin_digraph(seed, order):
    rng = random.Random(seed)
    arcs = [(u, v) for _ in range(2) for u, v in enumerate(rng.sample(range(order), order))]
    return wca.Graph(range(order), arcs, True)


def cases():
    for seed in range(120):
        yield wca.as_graph(sparse(seed)).unlabelled()
        yield random_graph(seed, (4, 12)).unlabelled()
        yield thin_digraph(seed, 10)
        yield chained([families.regular(3, 4 + 2 * (k + seed) % 4, seed) for k in range(4)], seed)
        yield chained(
            [wca.as_graph(nx.complete_graph(3 + (seed + k) % 2, nx.DiGraph)) for k in range(3)],
            seed,
        )
        yield wca.as_graph(nx.DiGraph(sparse(seed))).unlabelled()
    for seed in range(30):
        g = to_networkx(with_nested_cuts(seed))
        for u, v in random.Random(seed).sample(list(g.edges), seed % 4):
            g.remove_edge(u, v)
            nx.add_path(g, [u, len(g), v])
        yield wca.as_graph(g if seed % 5 else g.to_directed()).unlabelled()


def test_every_part_is_what_its_steps_leave_and_every_answer_is_right(monkeypatch):
    splits, plain = [], search._Reduction._take
    monkeypatch.setattr(search._Reduction, "_take", lambda *a: splits.append(a[2]) or plain(*a))
    answers = set()
    for graph in cases():
        for found in filter(None, search.search_reduction(graph)):
            proved = certify.verify(graph, found.certificate(graph))
            assert bool(proved.cycle) == has_cycle(graph)
            answers.add((proved.verdict, graph.directed))
    assert len(answers) == 4
    assert len({split.rule for split in splits}) == 5
    for part in (part for split in splits for part in split.parts if part.graph.order >= 3):
        shrinking = Shrinking(part.parent.graph)
        for step in part.justification():
            shrinking.step(step.tolist())
        assert shrinking.remainder().digest == part.graph.digest


def test_forcing_reaches_its_fixed_point():
    splits = [split for graph in cases() if (split := force_edges(Part.whole(graph)))]
    assert len(splits) > 150
    assert not any(force_edges(s.parts[0]) for s in splits if s.parts[0].graph.order > 3)


def subsets(g):
    return (set(each) for k in range(1, len(g)) for each in combinations(g, k))


def test_the_sides_of_two_vertices_against_brute_force():
    for g in map(sparse, range(40)):
        pairs = [s for s in subsets(g) if len(nx.node_boundary(g, s)) == 2 and 1 < len(s) < 7]
        found = two_cut_sides(wca.as_graph(g))
        sides = [set(side.tolist()) for side in found]
        assert all(side in pairs for side in sides)
        assert sides or not any(
            nx.is_connected(g.subgraph(s))
            and nx.is_connected(g.subgraph(set(g) - s - nx.node_boundary(g, s)))
            for s in pairs
        )


def with_nested_cuts(seed):
    """From K4, replace vertices by triangles or by K(3,3) less a vertex. Then add an edge or so."""
    rng, g = random.Random(seed), nx.complete_graph(4)
    for _ in range(rng.randint(2, 6)):
        piece = rng.choice([nx.complete_graph(4), nx.complete_bipartite_graph(3, 3)])
        v, first = rng.choice(list(g)), max(g) + 1
        g.add_edges_from((first + a, first + b) for a, b in piece.edges if 0 not in (a, b))
        g.add_edges_from((w, first + a) for w, a in zip(list(g[v]), piece[0], strict=True))
        g.remove_node(v)
    g.add_edges_from(rng.sample(list(g), 2) for _ in range(seed % 3))
    return families.shuffled(wca.as_graph(g).unlabelled(), seed).unlabelled()


def test_the_sides_of_three_edges_against_brute_force():
    nested = 0
    for graph in map(with_nested_cuts, range(40)):
        expected, n = [], graph.order
        for cut in combinations(range(graph.size), 3):
            leader = components(n, np.delete(graph.edges, cut, axis=0))
            if 1 < np.count_nonzero(leader) < n - 1:
                expected.append(np.flatnonzero(leader).tolist())
        vertices, sides = nested_sides(graph)
        found = [sorted(vertices[side.start : side.stop].tolist()) for side in sides]
        assert sorted(found[:-1]) == sorted(expected) and found[-1] == list(range(n))
        for side in sides:
            assert side.own + sum(c.stop - c.start for c in side.children) == side.stop - side.start
        nested += any(side.children for side in sides[:-1])
    assert nested > 15


def test_hard_parts_are_raced_and_their_cycles_joined():
    wide = tripled(wca.as_graph(nx.gnp_random_graph(300, 0.04, 1, directed=True)))
    graph = chained([wide, families.petersen(400, 2), families.petersen(501, 2)], 1)
    (found,) = filter(None, search.search_reduction(graph))
    assert is_cycle(graph, found.cycle)


@pytest.mark.parametrize("directed", [False, True])
def test_a_bad_part_on_a_wide_graph_gets_a_certificate(directed):
    verdicts = set()
    for seed in range(25):
        bad = to_networkx(random_graph(seed, (8, 12), directed)) if seed else nx.petersen_graph()
        wide = nx.relabel_nodes(nx.random_regular_graph(6, 60, seed), lambda v: v + 100)
        g = nx.compose(*(each.to_directed() if directed else each for each in (bad, wide)))
        g.add_edges_from([(0, 100), (101, 1)])
        result = certify.decide(g, use_wca=False, time_limit=60)
        path = certify.decide(wca.as_graph(bad, directed=directed), start=1, end=0, use_wca=False)
        assert result.verdict == path.verdict
        verdicts.add(result.verdict)
    assert len(verdicts) == 2
