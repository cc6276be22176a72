"""Files as people really save them."""

import bz2
import contextlib
import gzip
import json
import lzma
import random
import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from graph_files import graph_of, ring, saved, shape
from support import random_graph, to_networkx

import wca
from wca.graphs.formats.declared import graph6


def table(g):
    return nx.to_numpy_array(g, dtype=int)


def text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def dot(g):
    kind, link = ("digraph", "->") if g.is_directed() else ("graph", "--")
    return text(
        [f"{kind} G {{", *(f"{v};" for v in g), *(f"{u} {link} {v};" for u, v in g.edges), "}"]
    )


def tagged(g, head, tag="", tail=()):
    return text([*head, *(f"{tag}{u + 1} {v + 1}" for u, v in g.edges), *tail])


WRITERS = {
    "graph6": lambda g: text([graph6.encode(wca.as_graph(g))]),
    "dimacs": lambda g: tagged(g, [f"p edge {len(g)} {g.size()}"], "ea"[g.is_directed()] + " "),
    "tsplib": lambda g: tagged(
        g, ["TYPE: HCP", f"DIMENSION: {len(g)}", "EDGE_DATA_SECTION"], "", [-1]
    ),
    "lst": lambda g: text(f"{v}: {' '.join(map(str, g[v]))}" for v in g),
    "mat": lambda g: saved(np.savetxt, table(g), "%d"),
    "floats": lambda g: saved(np.savetxt, table(g)),
    "labelled": lambda g: text(
        [
            "," + ",".join(map(str, g)),
            *(",".join(map(str, [v, *row])) for v, row in enumerate(table(g))),
        ]
    ),
    "sized": lambda g: tagged(g, [f"{len(g)}"]),
    "mtx": lambda g: saved(scipy.io.mmwrite, scipy.sparse.coo_array(table(g))),
    "dense mtx": lambda g: saved(scipy.io.mmwrite, table(g)),
    "npy": lambda g: saved(np.save, np.asfortranarray(table(g))),
    "graphml": lambda g: text(nx.generate_graphml(g)),
    "gexf": lambda g: text(nx.generate_gexf(g)),
    "xgmml": lambda g: text(
        [
            f'<graph directed="{g.is_directed():d}">',
            *(f'<node id="{v}"/>' for v in g),
            *(f'<edge source="{u}" target="{v}"/>' for u, v in g.edges),
            "</graph>",
        ]
    ),
    "gml": lambda g: text(nx.generate_gml(g)),
    "json": lambda g: json.dumps(nx.node_link_data(g, edges="links"), indent=1).encode(),
    "adjacency json": lambda g: json.dumps(nx.adjacency_data(g)).encode(),
    "dot": dot,
    "pajek": lambda g: text(nx.generate_pajek(g)),
}
PETERSEN = nx.petersen_graph()


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_reads_back_with_no_hint(file, name):
    for seed in range(40):
        graph = random_graph(seed, (3, 14))
        g = to_networkx(graph)
        if graph.directed and all(g.has_edge(v, u) for u, v in g.edges):
            continue
        told = (
            {"directed": graph.directed}
            if name in ("tsplib", "sized", "lst") and graph.directed
            else {}
        )
        (back,) = wca.read(file(WRITERS[name](g)), **told)
        assert back.digest == graph.digest


@pytest.mark.parametrize("name", sorted(WRITERS.keys() - {"npy"}))
def test_ordinary_variants_give_the_same_graph(file, name):
    clean = WRITERS[name](PETERSEN)
    words = clean.decode()
    variants = [
        *(pack(clean) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        *(
            words.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(words.replace("\n", end).encode() for end in ("\r\n", "\r", " \n", "\n\n")),
        gzip.compress(words.encode("utf-16"), mtime=0),
        clean.rstrip(),
        b"\n" + clean + b"\n\n",
    ]
    (expected,) = wca.read(file(clean))
    for variant in variants:
        assert list(wca.read(file(variant))) == [expected]


@pytest.mark.parametrize("seed", range(25))
def test_mutated_bytes_give_a_graph_or_a_clear_error(file, seed):
    rng = random.Random(seed)
    samples = [write(PETERSEN) for write in WRITERS.values()] + [row[0].encode() for row in REAL]
    for data in [
        *samples,
        gzip.compress(samples[1], mtime=0),
        lzma.compress(samples[1]),
        bz2.compress(samples[1]),
    ]:
        mutant = bytearray(data)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(mutant) + 1)
            new = rng.choice(
                [b"", b"\n", b"-1", b'"', b",", b" ", rng.randbytes(1), data[at // 2 : at]]
            )
            mutant[at : at + rng.choice([0, 1, 1, 5, 999])] = new
        try:
            assert all(isinstance(graph, wca.Graph) for graph in wca.read(file(bytes(mutant))))
        except wca.InputError as error:
            assert error.source
            assert error.cause


ABCD, SQUARE = ring("abcd"), ring([1, 2, 3, 4])
REAL = [
    ("1: 2 4\n2: 1 3\n3: 2 4\n4: 1 3\n5:\n", ring([1, 2, 3, 4], vertices=[5])),
    ("# HoG\n; too\n1: 2 4\n2: 1 3\n3: 2 4\n4: 1 3\n\nGirth: 4\nAcyclic: No\n", SQUARE),
    ("0: 1 2\n1: 2\n2:\n", ring([0, 1, 2])),
    ("a: b\nb: c\nc: a\n", ring("abc", directed=True)),
    ("a b\nb c\nc d\nd a\n", ABCD),
    ("a\tb\nb\tc\nc\td\nd\ta", ABCD),
    ("source,target\na,b\nb,c\nc,d\nd,a\n", ABCD),
    ("target,source\nb,a\nc,b\nd,c\na,d\n", ABCD),
    ("Values,\nfrom,to\na,b\nb,c\nc,d\nd,a\n", ABCD),
    ("FROM;TO\na;b\n;\nb;c\n\nc;d\nd;a\n", ABCD),
    ("sep=;\nvon;nach;Gewicht\na;b;0,5\nb;c;1\nc;d;0\nd;a;2,5\n", ABCD),
    ("My square,,\nSource,Target,Weight\na,b,1\nb,c,1\nc,d,1\nd,a,1\n", ABCD),
    (",weight,source,target\n0,1,a,b\n1,1,b,c\n2,1,c,d\n3,1,d,a\n", ABCD),
    ("Source,Target,Type\na,b,Directed\nb,c,Directed\nc,a,Directed\n", ring("abc", directed=True)),
    ("a -> b\nb -> c\nc -> a\n", ring("abc", directed=True)),
    ("a b {}\nb c {'weight': 1, 'x': 2}\nc d {}\nd a {}\n", ABCD),
    ("The square on four vertices\n1 2\n2 3 # rim\n3 4\n4 1\n", SQUARE),
    ("u v\n1 2\n2 3\n3 4\n4 1\n", SQUARE),
    ("4 4\n1 2\n2 3\n3 4\n4 1\n", SQUARE),
    ("6 4\n1 2\n2 3\n3 4\n4 1\n", ring([1, 2, 3, 4], vertices=[5, 6])),
    ("1.0 2.0\n2.0 3.0\n3.0 4.0\n4.0 1.0\n", SQUARE),
    ("1 a\na 2\n2 3\n3 1\n", ring(["1", "a", "2", "3"])),
    ("\ufeffa b\nb c\nc a\n", ring("abc")),
    ("C# #1\n#1 x\nx C#\n", ring(["C#", "#1", "x"])),
    (
        'New York,"Paris, TX"\n"Paris, TX",Rome\nRome,New York\n',
        ring(["New York", "Paris, TX", "Rome"]),
    ),
    (
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (0, 0) {}\n",
        ring(["(0, 0)", "(0, 1)", "(1, 1)"]),
    ),
    ("é b\nb c\nc e\u0301\n", ring("ébc")),
    ("0101\n1010\n0101\n1010\n", ring([0, 1, 2, 3])),
    ("[0 1 0 1]\n[1 0 1 0]\n[0 1 0 1]\n[1 0 1 0]\n", ring([0, 1, 2, 3])),
    ("4\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", ring([0, 1, 2, 3])),
    ("A square\nid;a;b;c;d\nb;1;0;1;0\na;0;1;0;1\nc;0;1;0;1\nd;1;0;1;0\n", ABCD),
    ("a,b,c,d\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", ABCD),
    ("a 0 1 0 1\nb 1 0 1 0\nc 0 1 0 1\nd 1 0 1 0\n", ABCD),
    ("0,1,2,3\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", ring([0, 1, 2, 3])),
    ("0 2.5 0 0\n0 0 7 0\n0 0 0 1\n-3 0 0 0\n", ring([0, 1, 2, 3], directed=True)),
    (
        'strict graph "G" { /* x */ a:n -- b -- c [color=red]; subgraph s { c -- d } d -- {"a"} }',
        ABCD,
    ),
    ("// x\nDIGRAPH { node [shape=box] k=v a -> {b c} }", graph_of(["ab", "ac"], directed=True)),
    ('*Vertices 3\n1 "a b"\n2 c\n3 d\n*Edgeslist\n1 2 3\n2 3\n', ring(["a b", "c", "d"])),
    ("*Vertices 4 2\n*Edges\n1 3\n1 4\n2 3\n2 4\n", ring([1, 3, 2, 4])),
    ("*Vertices 4 2\n*Matrix\n1 1\n1 1\n", ring([1, 3, 2, 4])),
    ('graph [ # 13" wide\nnode [ id 1 x NaN y -Inf ]\nnode [ id 2 ] ]', graph_of([], [1, 2])),
    ("*vertices 3\n*arcs\n1 2\n*edges\n2 3\n", graph_of([(1, 2), (2, 3), (3, 2)], directed=True)),
    (
        'Creator "x"\nGRAPH [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]',
        graph_of([(1, 2)]),
    ),
    (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
        graph_of(["ab"]),
    ),
    ("[[1, 2], [2, 3], [3, 4], [4, 1]]", SQUARE),
    (
        '<graphml><graph><node id="a"><graph><node id="b"/><node id="c"/><edge source="b" target="c"/>'
        '</graph></node><edge source="a" target="b"/><edge source="c" target="a"/></graph></graphml>',
        ring("abc"),
    ),
]


@pytest.mark.parametrize(("content", "expected"), REAL, ids=range(len(REAL)))
def test_what_real_files_do(file, content, expected):
    assert [shape(graph) for graph in wca.read(file(content))] == [expected]


@pytest.mark.parametrize("name", ["lst", "mat", "dot", "gml", "json", "pajek"])
def test_many_graphs_a_file(file, name):
    graphs = [PETERSEN, nx.cycle_graph(5), nx.complete_graph(4)]
    back = wca.read(file(b"\n".join(map(WRITERS[name], graphs))))
    assert [graph.digest for graph in back] == [wca.as_graph(g).digest for g in graphs]


def test_house_of_graphs_records_keep_their_places_and_their_counts(file):
    facts = "Acyclic: No\nNumber of Edges: {}\nNumber of Vertices: {}\nRegular: Yes\n\n".format
    empty, triangle = facts(0, 0), "1: 2 3\n2: 1 3\n3: 1 2\n\n"
    whole = triangle + facts(3, 3)
    assert [g.order for g in wca.read(file(empty + whole + empty + whole))] == [0, 3, 0, 3]
    for wrong in (facts(4, 3), facts(3, 4), facts(3, 3) * 2):
        with pytest.raises(wca.InputError, match="but the lists have"):
            list(wca.read(file(triangle + wrong)))


def test_links_that_name_nodes_by_integer_names(file):
    g = nx.Graph([(2, 0), (0, 3), (3, 1)])
    data = nx.node_link_data(g, name="name", edges="links")
    assert shape(next(wca.read(file(json.dumps(data))))) == graph_of(g.edges)
    bare = file(json.dumps({"nodes": data["nodes"], "links": data["links"]}))
    with pytest.raises(wca.InputError, match=r"--format node-link.*--format d3"):
        list(wca.read(bare))
    assert shape(next(wca.read(bare, format="node-link"))) == graph_of(g.edges)
    assert shape(next(wca.read(bare, format="d3"))) == graph_of([(3, 2), (2, 1), (1, 0)])


def test_later_graphs_of_graphml_are_kept(file):
    graphs = wca.read(
        file('<graphml><graph><node id="a"/></graph><graph edgedefault="directed"/></graphml>')
    )
    assert [(graph.order, graph.directed) for graph in graphs] == [(1, False), (0, True)]


def test_windows_1252_is_read_with_a_note(file):
    (graph,) = wca.read(file("é,b\nb,c\nc,é\n".encode("cp1252")))
    assert shape(graph) == ring("ébc")
    assert "Windows-1252" in graph.notes[0]


def test_content_beats_the_extension(file):
    assert shape(next(wca.read(file("1 2\n2 3\n3 4\n4 1\n", "wrong.g6")))) == SQUARE
    assert next(wca.read(file("Cl\n", "wrong.csv"))).size == 4
    assert shape(next(wca.read(file("a b d\nb c\nc d\nd\n", "graph.adjlist")))) == ABCD


def test_a_long_stream_is_read_lazily(file):
    graphs = wca.read(file(gzip.compress(b"Cl\n" * 500_000, mtime=0)[:-12]))
    with contextlib.closing(graphs):
        assert next(graphs).size == 4


@pytest.mark.parametrize("flags", ["-s", "-i", "-g", "-z"])
def test_the_graph6_family_against_nauty(file, flags):
    def nauty(tool, *arguments, given=None):
        path = shutil.which(f"nauty-{tool}") or shutil.which(tool)
        return subprocess.run(
            [path, "-q", *arguments], input=given, capture_output=True, check=True
        ).stdout

    if not (shutil.which("nauty-copyg") or shutil.which("copyg")):
        pytest.skip("nauty is not installed; CI installs it")
    lines = b"".join(nauty("geng", str(n)) for n in range(1, 7))
    lines += b"".join(
        nauty("genrang", "-g", "-S1", "-P8", str(n), "30") for n in (8, 16, 32, 62, 63, 64)
    )
    expected = [shape(wca.as_graph(nx.from_graph6_bytes(line))) for line in lines.split()]
    graphs = wca.read(file(nauty("copyg", flags, given=lines)), directed=False)
    assert list(map(shape, graphs)) == expected


def test_a_file_of_zero_weights_is_still_k4(file):
    rows = (f"{u} {v} 0" for u, v in nx.complete_graph(4).edges)
    assert next(wca.read(file(text(rows)))).size == 6


def test_labels_stay_text(cli, file):
    ran = cli(file("[red]x[/red],\x1b[2Jb\n\x1b[2Jb,c\nc,[red]x[/red]\n"), "--anchor", "\x1b[2Jb")
    assert "\x1b" not in ran.out + ran.err
    assert "[red]x[/red]" in ran.out
    assert "\\x1b[2Jb" in ran.out


def test_a_pasted_code_fence_is_no_vertex(file):
    (graph,) = wca.read(file("```csv\na,b\nb,c\nc,a\n```\n"))
    assert (graph.order, graph.size) == (3, 3)
