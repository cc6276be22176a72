import signal
import threading

import networkx as nx
import pytest
from support import (
    COUNTS,
    atlas,
    cycles,
    is_cycle,
    named,
    pairs_of,
    random_graph,
    used_pairs,
    wait_for,
)

import wca


def counts(row, stage):
    return wca.Counts(int(row[f"{stage}_p"]), int(row[f"{stage}_q"]))


@pytest.mark.parametrize("row", COUNTS, ids=lambda row: row["graph"])
def test_reference_counts(row):
    graph = named(row["graph"])
    closure = wca.close(graph, depth=0)
    assert (closure.initial, closure.final) == (counts(row, "initial"), counts(row, "depth0"))
    if row["hamiltonian"] == "yes":
        for depth in (1, 2):
            closure = wca.close(graph, depth=depth)
            assert closure.final == counts(row, "exact")
            assert closure.outcome == "hamiltonian"
            assert is_cycle(graph, closure.cycle)
    elif graph.order <= 50:
        closure = wca.close(graph)
        assert (closure.outcome, closure.final) == ("non-hamiltonian", wca.Counts(0, 0))


def assert_sound(graph, anchor):
    used = used_pairs(graph, anchor)
    before = None
    for depth in (0, 1, 2):
        left = pairs_of(wca.close(graph, depth=depth, anchor=anchor))
        assert used <= left <= (before or left)
        if not (before := left):
            break


@pytest.mark.parametrize("order", [*range(1, 7), pytest.param(7, marks=pytest.mark.slow)])
def test_no_cycle_of_any_small_graph_is_excluded(order):
    for graph in atlas(order):
        for anchor in range(order):
            assert_sound(graph, anchor)


def test_no_cycle_of_a_random_digraph_is_excluded():
    for seed in range(150):
        graph = random_graph(seed, (3, 10), directed=True)
        for anchor in range(seed % 3, graph.order, 3):
            assert_sound(graph, anchor)


@pytest.mark.parametrize("order", [22, 26, pytest.param(34, marks=pytest.mark.slow)])
def test_depth_2_is_exact_on_a_cubic_graph(order):
    graph = wca.as_graph(nx.random_regular_graph(3, order, order))
    assert pairs_of(wca.close(graph)) == used_pairs(graph, order - 1)


def test_c7_21_is_undecided_at_depth_1():
    closure = wca.close(named("c7-21"), anchor=7, depth=1)
    assert closure.outcome == "undecided"
    assert closure.initial == closure.final == wca.Counts(386, 64962)


@pytest.mark.parametrize("order", [0, 1, 2])
def test_tiny_graphs_close(order):
    assert wca.close(nx.complete_graph(order)).outcome == "non-hamiltonian"


def test_a_single_cycle_is_forced():
    closure = wca.close(nx.cycle_graph("abcd", nx.DiGraph), depth=0)
    assert closure.cycle == list("dabc")
    assert closure.forced == (("a", 1), ("b", 2), ("c", 3))
    assert wca.close(nx.complete_graph(2, nx.DiGraph)).cycle == [1, 0]


def test_the_size_limit():
    assert wca.close(nx.cycle_graph(129, nx.DiGraph)).outcome == "hamiltonian"
    closure = wca.close(nx.cycle_graph(130))
    assert closure.outcome == "skipped"
    assert "129" in closure.reason


def test_a_time_limit_keeps_what_was_deduced():
    closure = wca.close(named("goldberg-104"), time_limit=1)
    assert closure.outcome == "stopped"
    assert 0 < closure.final.q < closure.initial.q


def test_ctrl_c_keeps_what_was_deduced():
    def interrupt(progress):
        if progress.counts:
            signal.raise_signal(signal.SIGINT)

    threads = threading.active_count()
    with pytest.raises(wca.Interrupted) as caught:
        wca.close(named("goldberg-104"), progress=interrupt)
    closure = caught.value.closure
    assert closure.outcome == "stopped"
    wait_for(lambda: threading.active_count() <= threads)
    assert closure.exclusions.counts() == closure.final


@pytest.mark.parametrize("name", ["dodecahedron", "coxeter-minus-vertex"])
def test_the_arcs_of_an_exact_cover_are_those_of_its_cycles(name):
    graph = named(name)
    arcs = wca.close(graph).exclusions._cover.arcs()
    walks = cycles(graph, graph.order - 1)
    used = {step for walk in walks for step in zip(walk, walk[1:] + walk[:1], strict=True)}
    assert set(zip(*arcs.nonzero(), strict=True)) == used


def test_a_listener_for_states_is_not_under_the_limits_of_the_run(clock):
    answers = []

    def listen(_):
        clock.advance(2 * len(answers))
        answers.append(wca.close(nx.petersen_graph()).outcome)

    assert wca.close(named("tutte"), time_limit=1, on_state=listen).outcome == "stopped"
    assert len(answers) > 2 and set(answers) == {"non-hamiltonian"}
