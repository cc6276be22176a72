"""graph6 and its kin, DIMACS and TSPLIB."""

import networkx as nx
import pytest
from support import random_graph

import wca
from wca.graphs.formats.declared import graph6

SQUARE = [[0, 1], [0, 3], [1, 2], [2, 3]]
HCP = "NAME : c4\nTYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : {}\nEDGE_DATA_SECTION\n{}"


@pytest.mark.parametrize("order", [0, 1, 2, 3, 4, 8, 16, 17, 32, 62, 63, 64, 1100])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_what_networkx_writes_reads_back(file, order, write):
    graphs = [
        nx.gnp_random_graph(order, p, order) for p in (0, 0.05, 0.3)[: 3 if order < 99 else 2]
    ]
    graphs.append(nx.disjoint_union(nx.path_graph(order), nx.empty_graph(1)))
    assert list(wca.read(file(b"".join(map(write, graphs))))) == [wca.as_graph(g) for g in graphs]


def test_what_we_write_reads_back(file):
    graphs = [random_graph(seed, (0, 70)) for seed in range(40)]
    assert list(wca.read(file("\n".join(map(graph6.encode, graphs))))) == graphs


def test_kinds_mix_and_headers_need_no_newline(file):
    a, b, c, d = wca.read(file(">>graph6<<Cl\n:Fa@x^\n;a^\n&DI?AO?"))
    assert a.edges.tolist() == SQUARE
    assert b.edges.tolist() == [[0, 1], [0, 2], [1, 2], [5, 6]]
    assert c.edges.tolist() == [[0, 2], [5, 6]]
    assert (d.directed, d.edges.tolist()) == (True, [[0, 2], [0, 4], [3, 1], [3, 4]])
    assert [g.origin.format for g in (a, b, d)] == ["graph6", "sparse6", "digraph6"]


@pytest.mark.parametrize(
    "text",
    [
        "c hello\np edge 4 4\ne 1 2\nc here too\ne 2 3\ne 3 4\ne 4 1\n",
        "p col 4 8\ne 1 2\ne 2 3\ne 3 4\ne 4 1",
        "p 4 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\ne 4 1\ne 1 4\n",
        "P EDGE 4 4\nn 1 7\nE 1 2 0\nE 2 3 0.5\nE 3 4 1\nE 4 1 1\n",
        HCP.format("EDGE_LIST", "1 2\n2 3\n3 4\n4 1\n-1\nEOF\n"),
        HCP.format("EDGE_LIST", "1 2\n2 3\n3 4\n4 1\n1 4\nEOF").replace(" :", ":"),
        HCP.format("EDGE_LIST", "1 2\n2 3\n3 4\n4 1\n-1\n").lower(),
        HCP.format("EDGE_LIST", "1 2\n2 3\n3 4\n4 1\n"),
        HCP.format("ADJ_LIST", "1 2 4 -1\n2 3 -1\n3\n4 -1\n4 -1\n-1\nEOF\n"),
    ],
)
def test_the_square_from_1(file, text):
    (graph,) = wca.read(file(text))
    assert (list(graph.labels), graph.edges.tolist(), graph.directed) == (
        [1, 2, 3, 4],
        SQUARE,
        False,
    )
    assert list(wca.read(file(f"{text}\n{text}"))) == [graph, graph]


def test_dimacs_arcs_make_a_digraph(file):
    (graph,) = wca.read(file("p edge 3 2\na 2 1\ne 2 3\n"))
    assert (graph.directed, graph.edges.tolist()) == (True, [[1, 0], [1, 2], [2, 1]])
    (graph,) = wca.read(file("p edge 3 1\ne 2 1\n"), directed=True)
    assert (graph.directed, graph.edges.tolist()) == (True, [[1, 0]])


def test_loops_and_repeats_are_dropped_with_a_note(file):
    (graph,) = wca.read(file("p edge 2 3\ne 1 1\ne 1 2\ne 2 1\n"))
    assert graph.notes == ("dropped 1 loop", "dropped 1 repeated edge")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("\n \n", "empty"),
        ("Cl\nIheA@G\n", "line 2: .*truncated"),
        ("Cl\nCll\n", "line 2: .*too long"),
        ("Cl\nC0\n", "line 2: '0' is not a graph6"),
        ("Cl\nA`\n", "line 2: .*padding"),
        (":~?@c_GEA?\n", "line 1: .*truncated"),
        (";cf\n", "line 1: .*before it"),
        ("p edge 4 5\ne 1 2\n", "line 2: .*truncated"),
        ("p edge 4 1\ne 1 5\n", "line 2: vertex '5'"),
        ("p edge 4 1\ne 0 1\n", "line 2: vertex '0'"),
        ("p edge 4 1\ne 1\n", "line 2: expected"),
        ("p digraph 2 1\ne 1 2\n", "line 1: .*--directed or --undirected"),
        ("p cnf 4 1\n1 2 0\n", "line 1: .*not a graph"),
        (HCP.format("EDGE_LIST", "1 2\n2 3\n"), "line 7: .*truncated"),
        (HCP.format("EDGE_LIST", "1 2\n2\n-1\n"), "line 8: .*one end"),
        (HCP.format("EDGE_LIST", "1 2 7\n"), "line 6"),
        (HCP.format("EDGE_LIST", "").replace("HCP", "TSP"), "line 2: TYPE"),
        ("NAME : x\nTYPE : HCP\n", "truncated"),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_cause(file, text, message):
    with pytest.raises(wca.InputError, match=f"graph.*{message}"):
        list(wca.read(file(text)))


def test_networkx_pads_sparse6_in_its_own_way(file):
    graphs = [nx.gnm_random_graph(n, m, m) for n in (2, 4, 8, 16, 32) for m in range(40)]
    back = wca.read(file(b"".join(map(nx.to_sparse6_bytes, graphs))))
    assert list(back) == [wca.as_graph(g) for g in graphs]
