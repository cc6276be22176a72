import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support import has_cycle, is_cycle, named, random_graph

import certify
import wca
from certify.engines import table
from certify.engines.gadgets import search
from certify.engines.gadgets.numbering import crossing_at
from certify.engines.gadgets.parts import find_parts
from wca.graphs.families import shuffled


def found(graph, seed=0):
    """A cycle; an empty list for "no"; or None if the engine does not apply."""
    return next((cycle or [] for cycle in search.by_gadgets(graph, seed)), None)


def two_way_parts(count, seed, turns=1):
    """Paths a - m - b with arcs both ways, joined at random; with `turns`, symmetrically."""
    rng, n = random.Random(seed), 3 * count
    arcs = [(3 * k + 1, 3 * k + end) for k in range(count) for end in (0, 2)]
    arcs += [arc[::-1] for arc in arcs]
    ends = [v for v in range(n) if v % 3 != 1]
    for u in ends[: len(ends) // turns]:
        for v in rng.sample(ends, 3):
            arcs += [((u + k) % n, (v + k) % n) for k in range(0, n, n // turns)]
    return wca.Graph(range(n), np.array([(u, v) for u, v in arcs if u != v]), True)


def test_small_digraphs_against_brute_force():
    answers = []
    for seed in range(300):
        graph = random_graph(seed, (3, 9), directed=True)
        answers.append(cycle := found(graph, seed))
        assert bool(cycle) == has_cycle(graph)
        assert not cycle or is_cycle(graph, cycle)
    assert answers.count([]) > 50 < sum(map(bool, answers))


def test_digraphs_of_parts_against_the_other_engines():
    answers = set()
    for seed in range(60):
        graph = shuffled(two_way_parts(12, seed), seed)
        cycle = found(graph)
        assert cycle is None or bool(cycle) == certify.is_hamiltonian(graph)
        assert not cycle or is_cycle(graph, cycle)
        answers.add((cycle and True) or str(cycle))
    assert answers >= {True, "[]"}


def test_no_cycle_crosses_a_part_twice():
    larger = 0
    for seed in range(20):
        graph = two_way_parts(9, seed)
        parts = [set(ways[0]) for ways in (find_parts(graph))]
        assert sorted(itertools.chain(*parts)) == list(range(27))
        larger += sum(len(part) > 1 for part in parts)
        for cycle in certify.cycles(graph):
            steps = list(itertools.pairwise([*cycle, cycle[0]]))
            assert all(sum(u in part and v not in part for u, v in steps) == 1 for part in parts)
    assert larger > 100


@pytest.mark.parametrize("turns", [2, 3, 4])
def test_a_cycle_of_a_quotient_lifts(monkeypatch, turns):
    monkeypatch.setattr(search, "_MANY_PARTS", 0)
    symmetric = 0
    for seed in range(30):
        graph = two_way_parts(24, seed, turns)
        if cycle := found(graph):
            assert is_cycle(graph, cycle)
            ring = nx.DiGraph(itertools.pairwise([*cycle, cycle[0]]))
            step = 72 // turns
            symmetric += all(ring.has_edge((u + step) % 72, (v + step) % 72) for u, v in ring.edges)
    assert symmetric > 3


def test_a_lifted_cycle_closes_though_a_crossing_has_two_arcs_into_one_orbit():
    """Four paths of three parts form a ring, and each path leads to the next two."""
    pairs = [(k, k + 1) for k in range(12) if k % 3 != 2]
    pairs += [(k, (k + step) % 12) for k in range(2, 12, 3) for step in (1, 4)]
    graph = wca.Graph(range(12), np.array(pairs), True)
    crossings = {crossing_at(v, 0): (v,) for v in range(12)}
    quarter_turn = np.roll(np.arange(crossing_at(12, 0), dtype=np.int32), -crossing_at(3, 0))
    lifted = []
    for seed in range(100):
        arcs = np.random.default_rng(seed).permutation(crossing_at(np.array(pairs, np.int32), 0))
        lifted += search._search_quotient(crossings, arcs, quarter_turn)
    assert len(lifted) > 10 and all(is_cycle(graph, cycle) for cycle in lifted)


def test_its_no_ends_the_other_finders_and_a_tree_follows(monkeypatch):
    """Left to run, `cuts` would take all the time, and so the tree would never begin."""
    rows = {engine.name: engine for engine in table.ENGINES}
    backtrack = replace(rows["backtrack"], quick=None, delay=100)
    monkeypatch.setattr(table, "ENGINES", (rows["cuts"], rows["gadgets"], backtrack))
    result = certify.decide(named("search/stedman-21.col.gz"), use_wca=False, jobs=1, time_limit=5)
    denials = {claim.name for claim in result.provers if claim.answer == "non-hamiltonian"}
    assert denials == {"gadgets", "backtrack"}
    assert result.certificate.kind == "tree"
