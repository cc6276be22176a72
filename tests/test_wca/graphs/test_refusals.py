"""A faulty or doubtful file is refused, or read with a note, and a flag settles the doubt."""

import gzip

import numpy as np
import pytest
from graph_files import graph_of, saved, shape

import wca
from wca.graphs.formats.common import source


@pytest.mark.parametrize(
    ("content", "flag", "options", "sizes"),
    [
        ("x y\n1 2\n2 3\n3 1\n", "--no-header", {"header": False}, (3, 4)),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 1 0 0\n", "--undirected", {"directed": False}, (5, 5)),
    ],
)
def test_an_assumption_is_noted_with_the_flag_that_overrules_it(
    file, content, flag, options, sizes
):
    (guessed,), (told,) = wca.read(file(content)), wca.read(file(content), **options)
    assert any(flag in note for note in guessed.notes)
    assert not any(flag in note for note in told.notes)
    assert (guessed.size, told.size) == sizes


@pytest.mark.parametrize(
    ("content", "readings"),
    [
        ("d e\na b\nb c\nc a\n", {"--header": "ab bc ca", "--no-header": "de ab bc ca"}),
        ("4 3\n1 2\n2 3\n4 1\n", {"--header": "12 23 41", "--no-header": "12 23 34 41"}),
        ("0 1 0\n2 0 3\n1 2 0\n", {"--format edgelist": "01 02 12", "--format matrix": None}),
        (
            "4 4\n2 4\n1 3\n2 4\n1 3\n",
            {"--format edgelist": "24 13", "--format metis": "12 23 34 41"},
        ),
        (
            "1 3\n0 2\n1 3\n0 2\n",
            {"--format edgelist": "13 02", "--format neighbours": "01 12 23 30"},
        ),
        (
            "2 1 3\n0 1 3\n1 0 2\n3 0 2\n",
            {"--format edgelist": "21 01 30", "--format adjlist": "01 12 23 30"},
        ),
        ("0,5,6\n1,6,7\n2,7,5\n", {"--columns 1 2": "05 16 27", "--columns 2 3": "56 67 75"}),
        ("id,u,v\n1,a,b\n2,b,c\n", {"--columns 1 2": "1a 2b", "--columns 2 3": "ab bc"}),
    ],
)
def test_a_doubt_stops_the_run_and_each_flag_picks_its_reading(cli, file, content, readings):
    stopped = cli(file(content))
    assert (stopped.code, stopped.out) == (2, "")
    for flag, edges in readings.items():
        assert f"({flag})" in stopped.err
        ran = cli("convert", file(content), *flag.split(), "--to", "edgelist")
        written = {frozenset(line.split()) for line in ran.out.splitlines() if line[0] != "#"}
        assert ran.code == 0
        assert edges is None or written == set(map(frozenset, edges.split()))


def test_columns_by_name(file):
    path = file("row;right;left\n1;b;a\n2;c;b\n")
    (graph,) = wca.read(path, columns=("left", "right"), directed=True)
    assert shape(graph) == graph_of(["ab", "bc"], directed=True)
    with pytest.raises(wca.InputError, match="no header names"):
        list(wca.read(path, columns=("left", "up")))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n3 4\n4 1\n3", "line 5: .*truncated"),
        ("5 9\n1 2\n2 3\n3 4\n4 5\n", "declares 9 edges"),
        ("from,to\n", "no edge"),
        ("from,to,w\na,b,1\nb,c,1\nc,d,1\nfrom,to,w\nd,a,1\n", "line 5: .*joined"),
        (",1\n1,2\n2,0\n", "line 1: .*lacks"),
        ("#REF!,1\n1,2\n2,0\n", "line 1: .*spreadsheet"),
        ("0,1\n1,2E+00\n2E+00,0\n2,3\n", "line 2: .*two ways"),
        ("to,length\n1,2.5\n2,2.5\n", "--columns"),
        ("a,b,c,x\n0,1,1,u\n1,0,1,v\n1,1,0,w\n", "matrix"),
        ("from,to\na,b\nb,c\nc,d\nfrom,to\nd,a\n", "--header"),
        ("edge(1,2). edge(X,Y) :- edge(Y,X).", "expected a fact"),
        ("link(1,2). link(2,3).", "not link"),
        ("n(3). e(3). edge(1,2). edge(2,3).", "2 edges are listed"),
        ("{0: [1, 2], 1: [2]}", "--directed or --undirected"),
        ("V = [(0, 1)]\nE = [(0, 2)]", "one assignment"),
        ("[(0, 1), __import__('os').abort()]", "expected"),
        ('a ""', "empty label"),
        ("a,b\nb,c\n,d\nc,a\n", "line 3: .*lacks"),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n4 0\n", "--format adjlist"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "line 3: .*truncated"),
        ("0 1 0 1\n1 0 1 0\n0 1 0\n1 0 1 0\n", "line 3: expected a row of 4"),
        ("1: 2 3\n2: 1 3\n", "truncated"),
        ("e 1 2\ne 2 3\ne 3 1\n", "line 1: expected 'p edge"),
        ("graph {\n a -- b\n b -> c }", "line 3"),
        ("graph {\n a -- b\n", "truncated"),
        ("graph [ node [ id 1 ] ]\nnode [ id 2 ]", "line 2: .*outside the graph"),
        ("graph [ node [ id 1 ] ]\n1 2\n", "line 2: .*outside the graph"),
        ('<?xml version="1.0"?>\n<gxl><graph edgemode="directed"/></gxl>', "line 2: .*<gxl>"),
        ('<graphml><graph edgedefault="both"/></graphml>', "direction"),
        ('<graphml><graph><arc source="a" target="b"/></graph></graphml>', "<arc>"),
        ("graph " + "{" * 500, "nest"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", "malformed GML"),
        ('{"nodes": [1], "links": [[1, 2]]}', "not among the nodes"),
        ("<graphml>\n<graph>\n<hyperedge/></graph></graphml>", "line 3: <hyperedge>"),
        (
            '<!DOCTYPE x [<!ENTITY a "aaaa">]><graphml><graph><node id="&a;"/></graph></graphml>',
            "entities",
        ),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "truncated"),
        (saved(np.save, np.array([[None]])), "array of numbers"),
        (gzip.compress(b"1 2\n" * 999, mtime=0)[:-12], "truncated"),
        (b"PK\x03\x04\x00", "zip"),
        ("p edge 99999999999 1\n", "limit"),
        ("p edge 9 99999999999\n", "limit"),
        ("TYPE: HCP\nDIMENSION: 99999999999\n", "limit"),
        (":~~~~~~~~\n", "limit"),
        ("*Vertices 99999999999\n", "limit"),
        ("99999999999\n1 2\n", "limit"),
        ("%%MatrixMarket matrix array real general\n999999 999999\n", "limit"),
        ("graph {{%s} -- {%s}}" % ((" ".join(map(str, range(6000))),) * 2), "limit"),
        (gzip.compress(b"\n" * 2_000_000, mtime=0), "limit"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_refusals(file, content, message):
    with pytest.raises(wca.InputError, match=message):
        list(wca.read(file(content)))


def test_a_stream_is_refused_as_it_passes_a_limit(file, monkeypatch):
    monkeypatch.setattr(source, "MAX_LINE", 1000)
    with pytest.raises(wca.InputError, match=r"line 1: .*limit"):
        list(wca.read(file(gzip.compress(b"~" * 5000, mtime=0))))
    monkeypatch.setattr("wca.graphs.formats.common.limits.MAX_EDGES", 10)
    with pytest.raises(wca.InputError, match="limit"):
        list(wca.read(file(gzip.compress(b"1 2\n" * 5000, mtime=0))))
