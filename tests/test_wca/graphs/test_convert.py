"""Graphs from Python objects."""

import json

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import certify
import wca

K4 = nx.complete_graph(4)
nx.set_edge_attributes(K4, 0, "weight")


@pytest.mark.parametrize(
    ("graph", "answer"),
    [
        *((nx.complete_graph(n), False) for n in (0, 1, 2)),
        (nx.complete_graph(2, nx.DiGraph), True),
        (nx.MultiGraph([(0, 1), (0, 1)]), False),
        (nx.MultiDiGraph([(0, 1), (1, 2), (2, 0), (2, 0)]), True),
        (nx.disjoint_union(K4, nx.empty_graph(1)), False),
        (nx.lollipop_graph(40, 1), False),
        ([(1, "a"), ("a", 2), (2, 3), (3, 1)], True),
        (K4, True),
        (list(K4.edges(data="weight")), True),
        (K4.edges, True),
        (np.array(K4.edges), True),
        ([(0, 1), (1, 2), (0, 0), (1, 1), (2, 2)], False),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], True),
        ([(0, 1, 5), (1, 2, 5), (2, 0, 5)], True),
        (np.roll(np.eye(5), 1, axis=1), True),
        (np.triu(np.ones((4, 4))), False),
        (scipy.sparse.csr_array(np.ones((4, 4))), True),
        (nx.to_scipy_sparse_array(K4), False),
        ({(frozenset([k]), frozenset([(k + 1) % 3])) for k in range(3)}, True),
    ],
)
def test_cases_that_other_tools_have_failed(graph, answer):
    assert certify.is_hamiltonian(graph) is answer


@pytest.mark.parametrize(
    "given",
    [
        "petersen.g6",
        7,
        np.ones((2, 3)),
        np.full((3, 3), np.nan),
        [(1, 2, 3, 4)],
        [([], [])],
        {0: [1]},
    ],
)
def test_what_is_no_graph_is_refused(given):
    with pytest.raises(wca.InputError):
        wca.as_graph(given)


class Integer:
    """Like SageMath's: an integer in all but its class."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value

    def __hash__(self):
        return hash(self.value)

    def __eq__(self, other):
        return self.value == getattr(other, "value", other)


@pytest.mark.parametrize("kind", [Integer, np.int64, np.uint8])
def test_other_integers_behave_as_integers(kind):
    star = nx.relabel_nodes(nx.star_graph(3), {v: kind(v) for v in range(4)})
    result = certify.decide(star, forbid=[(kind(0), kind(1))], anchor=kind(2))
    plain = certify.decide(nx.star_graph(3), forbid=[(0, 1)], anchor=2)
    assert {type(label) for label in result.graph.labels} == {int}
    assert result.reason == plain.reason
    assert json.dumps(result.to_json()["question"]) == '{"forbid": [[0, 1]]}'
