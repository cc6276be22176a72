"""The search on adjacency lists, against brute force and the checker."""

import random

import networkx as nx
import numpy as np
import pytest
from support import cycles, named, random_graph

import certify
import wca
from certify.answers.certificates import compose, digits, header_of
from certify.engines.backtrack import lookahead, tree
from certify.engines.backtrack.rules import branch_ends
from certify.engines.backtrack.search import search_tree
from certify.engines.backtrack.tree import Tree
from wca.base.context import Context
from wca.graphs.families import shuffled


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
        proof = compose(graph, "tree", lines, branches=len(lines), **digits(len(walks)))
        assert certify.verify(graph, proof).count == len(walks)
        met += len(walks)
    assert met > 500


@pytest.mark.parametrize("cores", [1, 2, 5])
def test_the_pieces_of_all_cores_make_one_tree(monkeypatch, cores):
    monkeypatch.setattr(tree, "_SLICE_TICKS", 200_000)
    graph, splits = wca.as_graph(nx.grid_2d_graph(6, 6)), []
    monkeypatch.setattr(tree, "split_off", lambda s: splits.append(1) or lookahead.split_off(s))
    with Context(cores=cores):
        (whole := Tree(graph)).grow(lambda: whole.cycles < 500)
        assert 500 <= whole.cycles < 1072 or cores > 1
        whole.grow(lambda: True)
    assert certify.verify(graph, whole.certificate()).count == 1072
    assert len(splits) >= cores


@pytest.mark.parametrize("name", ["xor-50-no", "erin-20", "erin-21", "erin-20-directed"])
def test_graphs_of_gadgets_are_refuted_by_a_tree(name):
    graph = named(f"search/{name}.col.gz")
    result = certify.decide(graph, use_wca=False, jobs=1, time_limit=2)
    assert result.verdict == "non-hamiltonian" and "exhaustive search" in result.reason


def test_a_question_about_a_large_graph_takes_the_version_of_its_tree():
    graph = named("search/xor-30-no.col.gz")
    result = certify.count(graph, forbid=[graph.names(graph.edges[0].tolist())], jobs=1)
    assert (result.count, header_of(result.certificate)["version"]) == (0, 5)


@pytest.mark.slow
def test_the_stedman_graph_of_order_20_has_six_cycles():
    assert certify.count(named("search/stedman-20.col.gz"), jobs=1, time_limit=10).count == 6


def test_a_tree_past_the_limit_is_dropped_and_leaves_only_a_claim(monkeypatch):
    monkeypatch.setattr(tree, "MAX_BRANCHES", 100)
    monkeypatch.setattr(tree, "_SLICE_TICKS", 200_000)
    graph = named("search/xor-30-no.col.gz")
    (finding,) = search_tree(graph)
    assert (finding.answer, finding.has_proof) == ("non-hamiltonian", False)
    (whole := Tree(graph)).grow(lambda: True)
    assert whole.branches > 100 and not list(whole._lines())


def test_a_count_that_runs_out_of_time_has_the_cycle_that_decide_finds():
    graph, stages = shuffled(wca.as_graph(nx.grid_graph([14, 14, 14])), 1), []
    result = certify.count(graph, jobs=1, time_limit=0.7, progress=lambda p: stages.append(p.stage))
    assert (result.count, result.at_least) == (None, 1)
    assert "branches" in stages[-1]
