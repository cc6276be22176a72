"""The hunt for the WCA's failures."""

import csv
from itertools import combinations

import networkx as nx
import pytest
from support import has_cycle, to_networkx

import wca
from certify.studies import hunt
from certify.studies.maximal import maximal_non_hamiltonian


def is_maximal(g):
    added = (wca.as_graph(nx.compose(g, nx.Graph([edge]))) for edge in nx.non_edges(g))
    return not has_cycle(wca.as_graph(g)) and all(map(has_cycle, added))


def same_classes(ours, theirs):
    matches = [sum(nx.is_isomorphic(to_networkx(graph), g) for graph in ours) for g in theirs]
    return len(ours) == len(theirs) and set(matches) == {1}


@pytest.mark.parametrize("order", [3, 4, 5, 6, 7])
def test_the_maximal_graphs_are_those_of_brute_force(order):
    expected = [g for g in nx.graph_atlas_g() if len(g) == order and is_maximal(g)]
    assert same_classes(maximal_non_hamiltonian(order), expected)


def test_they_are_as_many_as_in_oeis_a185306():
    assert [len(maximal_non_hamiltonian(order)) for order in (7, 8, 9)] == [7, 9, 18]


def is_tough(g):
    cuts = (cut for size in range(1, len(g) // 2 + 1) for cut in combinations(g, size))
    return all(nx.number_connected_components(g.subgraph(g.nodes - c)) <= len(c) for c in cuts)


def test_the_joins_of_cliques_are_the_maximal_graphs_that_are_not_tough():
    expected = [g for g in map(to_networkx, maximal_non_hamiltonian(8)) if not is_tough(g)]
    assert same_classes([graph for _, graph in hunt._not_tough(8)], expected)


def test_the_study_finds_the_smallest_failure(cli, tmp_path):
    ran = cli("study", "failures", "--order", 7, "--plot", tmp_path / "failures.png")
    rows = list(csv.DictReader(ran.out.splitlines()))
    assert {row["family"] for row in rows} == {"maximal", "not-tough", "chvatal"}
    assert "the smallest failure at depth 0 from some anchor: 7 vertices" in ran.err
    assert "every anchor" not in ran.err
    for row in rows:
        graph = wca.as_graph(nx.from_graph6_bytes(row["graph6"].encode()))
        left = wca.close(graph, depth=0, anchor=int(row["worst_anchor"]))
        assert (left.outcome == "undecided") == (row["worst_depth"] == "1")
    assert (tmp_path / "failures.png").stat().st_size > 1000


def test_a_graph_that_no_depth_closes_is_undecided(cli):
    ran = cli("study", "failures", "--row", "chvatal", "--order", 9, "--depth", 0)
    last = list(csv.DictReader(ran.out.splitlines()))[-1]
    assert (last["name"], last["worst_depth"], last["arcs_depth"]) == ("C4-9", "undecided", "0")
    assert "failure at depth 0 from some anchor: 9 vertices" in ran.err
    assert "depth 1" not in ran.err


def test_a_family_that_is_not_listed_in_time_is_reported(cli):
    ran = cli("study", "failures", "--row", "maximal", "--row", "maximal", "--time-limit", 0)
    (row,) = csv.DictReader(ran.out.splitlines())
    assert (row["order"], row["worst_depth"]) == ("3", "stopped")
    assert "maximal: out of time while listing those on 3 vertices" in ran.err


def test_an_unknown_family_is_refused(cli):
    ran = cli("study", "failures", "--row", "snarks")
    assert ran.code == 2
    assert "no family 'snarks'; it has maximal, not-tough, chvatal" in ran.err
