from array import array

import numpy as np
import pytest
from hypothesis import given, strategies as st

import wca
from certify.check.basics import Malformed
from certify.check.graph import each_edge
from certify.check.plain_graph import PlainGraph, read_graphs

EDGES, ARCS = "# wca-certify edge list", "# wca-certify arc list"


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5))), st.booleans())
def test_it_is_the_same_graph_as_that_on_numpy(pairs, directed):
    ends = array("i", [v for pair in pairs for v in pair])
    plain, usual = (
        PlainGraph(range(7), ends, directed),
        wca.Graph(range(7), np.array(ends), directed),
    )
    assert plain.identity() == usual.identity()
    assert list(map(list, each_edge(plain))) == usual.edges.tolist()
    steps = [(u, v) for u in range(7) for v in range(7)]
    assert [plain.has_arc(*step) for step in steps] == [usual.has_arc(*step) for step in steps]


def test_each_opening_starts_a_graph():
    lines = [EDGES, "# a comment", "1  0", "", "2", ARCS, "1 -> 0", EDGES]
    found = [(g.order, g.directed, list(each_edge(g))) for g in read_graphs(lines)]
    assert found == [(3, False, [(0, 1)]), (2, True, [(1, 0)]), (0, False, [])]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "holds no graph"),
        (["0 1"], "line 1: expected '# wca-certify edge list'"),
        ([EDGES, "0 -> 1"], "line 2: expected 'u v'"),
        ([ARCS, "0 1"], "line 2: expected 'u -> v'"),
        ([EDGES, "0 1 2"], "line 2"),
        ([EDGES, "0 01"], "line 2"),
        ([EDGES, "0 ١"], "line 2"),
        ([EDGES, "1 2"], "line 1: .* no gap"),
    ],
)
def test_nothing_is_guessed(lines, cause):
    with pytest.raises(Malformed, match=cause):
        list(read_graphs(lines))
