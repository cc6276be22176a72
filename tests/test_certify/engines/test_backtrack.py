"""The search on adjacency lists, against brute force and the checker."""

import random

import networkx as nx
import numpy as np
import pytest
from support import cycles, random_graph

import certify
import wca
from certify.answers.certificates import compose, digits
from certify.engines.backtrack import lookahead
from certify.engines.backtrack.rules import branch_ends


def as_edges(graph, walk):
    steps = zip(walk, [*walk[1:], walk[0]], strict=True)
    return frozenset(step if graph.directed else frozenset(step) for step in steps)


def search_in_pieces(graph, rng, probed):
    """Stop and split at random. Return the branches in preorder, the cycles, and the share done."""
    pending, branches, walks, done = [lookahead.new_search(graph)], [], [], 0
    while pending:
        edges, rows = np.zeros(probed + 1, np.int32), np.zeros((2, graph.order), np.int32)
        scratch, search = np.zeros(probed, np.int32), pending[-1]
        _, written, found = lookahead.go_on(search, rng.choice([1, 3000]), scratch, edges, rows)
        branches += edges[:written].tolist()
        walks += rows[:found].tolist()
        if search.counts[lookahead.STATUS] == lookahead.OVER:
            done += pending.pop().shares[lookahead.DONE]
        elif rng.random() < 0.3 and (other := lookahead.split_off(search)):
            pending.insert(-1, other)
    return branches, walks, done


@pytest.mark.parametrize(("probed", "window"), [(1, 4096), (24, 4096), (3, 2)])
def test_however_it_is_split_the_search_meets_each_cycle_once(monkeypatch, probed, window):
    if window != lookahead._WINDOW:  # Machine code has the constant built in.
        monkeypatch.setattr(lookahead, "_WINDOW", window)
        monkeypatch.setattr(lookahead, "go_on", lookahead.go_on.function)
    rng, met = random.Random(probed), 0
    for graph in [wca.as_graph(nx.complete_graph(6)), *map(random_graph, range(120))]:
        branches, walks, done = search_in_pieces(graph, rng, probed)
        expected = {as_edges(graph, walk) for walk in cycles(graph)}
        assert {as_edges(graph, walk) for walk in walks} == expected
        assert (len(walks), done) == (len(expected), pytest.approx(1))
        lines = [b"%d %d\n" % (u, v) for u, v in branch_ends(graph)[branches].tolist()]
        tree = compose(graph, "tree", lines, branches=len(lines), **digits(len(walks)))
        assert certify.verify(graph, tree).count == len(walks)
        met += len(walks)
    assert met > 500
