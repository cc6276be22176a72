"""A cycle is credited to the closure only if a test of the closure ended in it."""

import itertools
import re

import networkx as nx
import pytest
import twin
from support import DATA, is_cycle, named, pairs_of, random_graph, to_networkx

import wca
from wca.closure.boolean import BooleanEngine


def test_a_witness_is_not_passed_off_as_a_deduction(cli, file):
    path = file(nx.to_graph6_bytes(nx.complete_graph(12), header=False))
    for command in (["closure"], ["decide", "--wca-time", 600]):
        text = cli(*command, path, "--depth", 1).out
        assert "decided nothing itself" in text
        assert re.search("witnesses .*found a cycle", text)
    record = cli("closure", path, "--json").record
    assert (record["outcome"], record["cycle_from"]) == ("hamiltonian", "witnesses")


def test_a_probe_that_forces_every_row_has_found_a_cycle():
    closure = wca.close(named("dodecahedron"), depth=1, until_cycle=True)
    assert (closure.outcome, closure.cycle_from) == ("hamiltonian", "closure")
    assert is_cycle(named("dodecahedron"), closure.cycle)


def test_a_batch_does_not_count_witnesses_as_decisions(cli, file):
    complete = nx.to_graph6_bytes(nx.complete_graph(12), header=False)
    path = file(complete + (DATA / "petersen.g6").read_bytes())
    notes = cli(path, "--depth", 1, "--wca-time", 600).err
    assert "the WCA decided 1 of 2, 1 by closing" in notes
    assert "witnesses found a cycle in 1 of the others" in notes


@pytest.mark.parametrize("depth", [1, 2])
def test_without_witnesses_the_fixed_point_is_the_same(monkeypatch, depth):
    graphs = [random_graph(seed, (5, 9)) for seed in range(30)]
    expected = [pairs_of(wca.close(graph, depth=depth)) for graph in graphs]
    monkeypatch.delattr(BooleanEngine, "_seek")
    closures = [wca.close(graph, depth=depth, no_witnesses=True) for graph in graphs]
    assert list(map(pairs_of, closures)) == expected
    assert {closure.cycle_from for closure in closures} == {None, "closure"}


def test_depth_1_finds_a_cycle_if_the_twin_has_a_probe_that_ends_in_one():
    """A probe of an earlier, larger cover ends in a cycle only if that of the fixed point does."""
    answers = set()
    graphs = [random_graph(seed, (6, 8)) for seed in range(25)]
    for graph in [*graphs, wca.as_graph(nx.complete_graph(6))]:
        n = graph.order - 1
        cover = twin.close(twin.from_flags(twin.algorithm_1(to_networkx(graph), n)), n, 1)
        pairs = [(a, b) for a, b in itertools.combinations(cover, 2) if b in cover[a]]
        expected = any(len(twin.depth_0(twin.with_one(cover, *pair), n)) == n for pair in pairs)
        assert bool(wca.close(graph, depth=1, no_witnesses=True).cycle) == expected
        answers.add((bool(cover), expected))
    assert len(answers) == 3
