"""Each prover alone, against brute force and through the checker."""

import itertools
from functools import partial

import networkx as nx
import pytest
from support import DATA, atlas, has_cycle, is_cycle, named, random_graph

import certify
import wca
from certify.engines.elimination.search import search_elimination
from certify.engines.inequalities.search import search_inequalities
from certify.engines.obstruction.search import search_obstruction
from certify.engines.sat import search_graph
from wca.graphs.families import shuffled

GRAPHS = [*atlas(0, 1, 2, 3, 4, 5), *(random_graph(seed, (2, 13)) for seed in range(400))]
lazy_cuts = partial(search_graph, solver="pysat")


def proved(search, graph):
    certificates = [
        found.certificate(graph) for found in search(graph) if found and found.has_proof
    ]
    return certify.verify(graph, certificates[0]) if certificates else None


@pytest.mark.parametrize("search", [search_elimination, lazy_cuts], ids=["elimination", "lrat"])
def test_a_complete_prover_agrees_with_brute_force(search):
    kinds = set()
    for graph in GRAPHS:
        if (found := proved(search, graph)) is not None:
            assert (found.verdict == "hamiltonian") == has_cycle(graph)
            assert found.cycle is None or is_cycle(graph, found.cycle)
            kinds.add((found.verdict, graph.directed))
        else:  # Elimination leaves a vertex without two edges to the obstruction search.
            assert search is search_elimination
            assert proved(search_obstruction, graph).verdict == "non-hamiltonian"
    assert len(kinds) == 4


def test_obstructions_are_found_only_where_there_is_no_cycle():
    found = [(graph, proved(search_obstruction, graph)) for graph in GRAPHS]
    assert not any(has_cycle(graph) for graph, proof in found if proof is not None)
    words = " ".join(proof.reason for _, proof in found if proof is not None)
    for phrase in (
        "too few",
        "the graph has 2 components",
        "removing the",
        "successors",
        "no arc",
    ):
        assert phrase in words


def test_a_counting_argument_refutes_each_graph_that_is_not_tough():
    refuted = 0
    for g in filter(nx.is_biconnected, nx.graph_atlas_g()[19:]):
        sets = (s for k in range(1, len(g)) for s in itertools.combinations(g, k))
        fragile = any(
            nx.number_connected_components(g.subgraph(set(g) - set(s))) > len(s) for s in sets
        )
        if fragile:
            assert proved(search_inequalities, wca.as_graph(g)) is not None
            refuted += 1
    assert refuted > 50


def test_the_two_complete_provers_agree_on_larger_graphs():
    for n, k in itertools.product(range(5, 18), (2, 3)):
        if 2 * k < n:
            graph = shuffled(wca.as_graph(nx.generalized_petersen_graph(n, k)), n)
            expected = "non-hamiltonian" if k == 2 and n % 6 == 5 else "hamiltonian"
            assert proved(search_elimination, graph).verdict == expected
            assert proved(lazy_cuts, graph).verdict == expected


@pytest.mark.parametrize(("order", "count"), [(3, 1), (4, 3), (5, 8), (6, 48), (7, 383)])
def test_published_counts_of_hamiltonian_graphs(order, count):
    assert sum(map(certify.is_hamiltonian, atlas(order))) == count


@pytest.mark.parametrize("path", sorted((DATA / "hard-no").iterdir()), ids=lambda path: path.stem)
def test_hard_graphs_are_refuted_under_a_new_labelling(path):
    graph = shuffled(next(wca.read(path)), 1)
    result = certify.decide(graph, use_wca=False)
    assert result.verdict == certify.verify(graph, result.certificate).verdict == "non-hamiltonian"


def test_the_reason_is_in_words():
    reason = certify.decide(named("c7-21"), use_wca=False).reason
    assert reason.startswith("removing the 7 vertices {")
    assert reason.endswith("} leaves 8 components")
