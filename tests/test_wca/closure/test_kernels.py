"""The kernels against the plain twin."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
import twin
from support import as_flags, random_graph, to_networkx

import wca
from wca.base.context import Context
from wca.base.rows import pack
from wca.closure.boolean import BooleanEngine
from wca.closure.job import Job
from wca.closure.run import Method, Run
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover


def closed(cover, depth, jobs=1):
    job = Job(cover.copy(), Method(depth=depth))
    Context(cores=jobs).run(job.work)
    return job.run.cover


def random_cover(seed, n, density):
    rng = random.Random(seed)
    cover = Cover.full(n)
    for a, b in itertools.combinations(np.ndindex(n, n), 2):
        if rng.random() > density:
            cover.exclude(a, b)
    return cover


def embedded(small, n):
    """The small cover across the word boundaries of a large one, whose other cells are fixed."""
    edges = [k for k in (n - 1, 0, 63, 64, 31, 32, n - 2, 62, 1, 30, 2, 3, 4, 5) if k < n]
    places = sorted(list(dict.fromkeys(edges))[: small.n])
    large = Cover.full(n)
    live = np.eye(n, dtype=bool)
    live[np.ix_(places, places)] = small.cells()
    large.live[:] = pack(live, large.words)
    for a, b in itertools.combinations(small.live_cells(), 2):
        if not small.has_pair(a, b):
            large.exclude(*[(places[u], places[i]) for u, i in (a, b)])
    return large


def test_algorithm_1_follows_the_pseudocode():
    for seed in range(60):
        graph = random_graph(seed, (3, 12))
        anchor = seed % graph.order
        expected = twin.algorithm_1(to_networkx(graph), anchor)
        assert (as_flags(initial_cover(Anchored(graph, anchor))) == expected).all()


def test_random_covers_reach_the_twins_fixed_point():
    gains = 0
    for seed in range(20):
        cover = random_cover(seed, 6, 0.70)
        start = twin.from_flags(as_flags(cover))
        expected = [twin.close(start, 6, depth) for depth in (0, 1)]
        gains += expected[0] != expected[1]
        for depth in (0, 1):
            assert twin.from_flags(as_flags(closed(cover, depth))) == expected[depth]
    assert gains >= 6


@pytest.mark.parametrize(
    ("depth", "graphs"), [(0, 25), (1, 25), (2, 3), pytest.param(2, 25, marks=pytest.mark.slow)]
)
def test_small_graphs_reach_the_twins_fixed_point(depth, graphs):
    for seed in range(graphs):
        graph = random_graph(seed, (5, 6 if depth == 2 else 8))
        cover = initial_cover(Anchored(graph, 0))
        expected = twin.close(twin.from_flags(as_flags(cover)), cover.n, depth)
        assert twin.from_flags(as_flags(closed(cover, depth))) == expected


@pytest.mark.parametrize("n", [31, 32, 33, 63, 64, 65, 128])
def test_word_boundaries_on_one_thread_and_on_several(n):
    small = random_cover(3, 6, 0.70)
    large = embedded(small, n)
    for depth in (0, 1, 2):
        expected = closed(small, depth)
        assert not expected.is_empty()
        for jobs in (1, 3):
            result, wanted = closed(large, depth, jobs), embedded(expected, n)
            assert result.issubset(wanted)
            assert wanted.issubset(result)


@pytest.mark.parametrize(
    "order",
    [pytest.param(64, marks=pytest.mark.slow), pytest.param(65, marks=pytest.mark.slow), 66],
)
def test_graphs_at_the_word_boundaries(order):
    g = nx.cycle_graph(order, nx.DiGraph)
    g.add_edges_from(nx.gnm_random_graph(order, order // 2, order, directed=True).edges)
    expected = twin.algorithm_1(g, order - 1)
    cover = initial_cover(Anchored(wca.as_graph(g), order - 1))
    assert (as_flags(cover) == expected).all()
    assert (as_flags(closed(cover, 0, 2)) == twin.large_depth_0(expected)).all()


def test_threads_do_not_change_the_fixed_point():
    cover = initial_cover(Anchored(wca.as_graph(nx.random_regular_graph(3, 30, 1)), 0))
    assert (as_flags(closed(cover, 1, 1)) == as_flags(closed(cover, 1, 4))).all()


def plain_depth_1(cover):
    """Every pair in turn, by a whole closure on a copy: no tiers, witnesses or symmetry."""
    cover, before = cover.copy(), None
    with BooleanEngine(Run(cover, Method())) as engine:
        while engine.settle(cover) and cover.counts() != before:
            before = cover.counts()
            for pair in cover.live_pairs():
                case = cover.copy()
                case.assume(*pair)
                if not engine.settle(case):
                    cover.exclude(*pair)
        if not engine.settle(cover):
            cover.clear()
    return cover


def test_no_tier_deduces_more_than_depth_1_allows():
    """At this density depth 1 only just fails to cascade, so a stronger rule would show."""
    cover = random_cover(1, 14, 0.81)
    expected = plain_depth_1(cover)
    assert 0.9 * cover.counts().q < expected.counts().q < cover.counts().q
    assert (as_flags(closed(cover, 1)) == as_flags(expected)).all()
