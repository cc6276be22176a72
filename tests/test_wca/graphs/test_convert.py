"""Graphs from Python objects."""

import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import scipy.sparse
from support import to_networkx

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


@pytest.mark.parametrize("seed", range(60))
def test_neighbour_lists_are_never_taken_for_edges(seed):
    g = nx.random_regular_graph(2 + seed % 3, 6 + seed % 5 * 2, seed)
    g = g if seed % 2 else nx.gnp_random_graph(3 + seed % 7, 0.6, seed)
    try:
        graph = wca.as_graph([list(g[v]) for v in sorted(g)])
    except wca.InputError as error:
        assert "neighbours" in error.cause
    else:
        assert nx.utils.graphs_equal(to_networkx(graph), g)


def test_cubic_lists_in_another_order_are_refused():
    g = nx.relabel_nodes(nx.cubical_graph(), lambda v: 3 * v % 8)
    with pytest.raises(wca.InputError, match="neighbours"):
        wca.as_graph([tuple(g[v]) for v in g])


def test_a_frame_keeps_its_labels():
    g = nx.cycle_graph("acbd")
    frame = nx.to_pandas_adjacency(g)
    for given in (frame, frame[list("abcd")], frame.reset_index(drop=True)):
        assert nx.utils.edges_equal(to_networkx(wca.as_graph(given)).edges, g.edges)
    assert wca.as_graph(nx.to_pandas_edgelist(nx.path_graph([5, 6, 7]))).labels == (5, 6, 7)
    with pytest.raises(wca.InputError, match="same labels"):
        wca.as_graph(frame.set_axis(list("wxyz")))


def test_a_graph_is_pickled_without_what_it_has_cached():
    graph = wca.as_graph(K4)
    before = pickle.dumps(graph)
    assert graph.has_arc(graph.vertex(0), 1) and graph.digest
    assert pickle.dumps(graph) == before
    assert pickle.loads(before) == graph


DOUBLED = [(0, 1), (0, 1), (1, 2), (2, 0), (2, 2)]


@pytest.mark.parametrize(
    "call",
    [
        lambda _: certify.count(nx.MultiGraph(DOUBLED)),
        lambda _: certify.decide(DOUBLED),
        lambda _: list(certify.cycles(igraph.Graph(DOUBLED))),
        lambda _: wca.close(rustworkx.networkx_converter(nx.MultiGraph(DOUBLED))),
        lambda _: certify.count(wca.Graph.from_edges(DOUBLED)),
        lambda file: certify.count(next(wca.read(file("0 1\n0 1\n1 2\n2 0\n2 2\n")))),
    ],
)
def test_dropped_edges_give_one_warning_at_the_callers_line(file, call):
    with pytest.warns(UserWarning, match="dropped 1 loop and dropped 1 repeated edge") as caught:
        call(file)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_simple_graph_gives_no_warning():
    assert wca.as_graph(K4.to_directed(), directed=False) == wca.as_graph(nx.MultiGraph(K4))
