"""A vertex is a name: not a list of names, and not a tag."""

import networkx as nx
import pytest
from graph_files import graph_of, ring, shape
from support import SAMPLES

import wca

FOLDER = SAMPLES / "misreads"


@pytest.mark.parametrize(
    ("name", "sizes"), [("arrow-lists-words.txt", (6, 7)), ("arrow-lists-numbers.txt", (4, 5))]
)
def test_the_samples_with_lists_after_arrows(cli, name, sizes):
    record = cli(FOLDER / name, "--json", "--no-wca").record
    assert (record["vertices"], record["edges"]) == sizes
    assert record["directed"] and record["verdict"] == "hamiltonian"


@pytest.mark.parametrize("comma", [",", ", "])
@pytest.mark.parametrize("name", [int, "v{}".format])
def test_any_digraph_as_lists_after_arrows(file, name, comma):
    late_list = nx.path_graph(500, nx.DiGraph)
    late_list.add_edge(450, 3)
    two_each = nx.DiGraph((v, (2 * v + bit) % 8) for v in range(8) for bit in (0, 1))
    random = (nx.gnp_random_graph(7, 0.1 + seed / 30, seed, True) for seed in range(20))
    for g in (late_list, two_each, *random):
        g = nx.relabel_nodes(g, name)
        rows = [f"{u} -> {comma.join(map(str, g[u]))}\n" for u in g if g[u]]
        assert shape(next(wca.read(file("".join(rows))))) == graph_of(g.edges, directed=True)


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\nc d,e\nd a\ne a\n",
        "a b\nb c\nc x|y\nd a\n",
        "a\tb\nb\tc\nc\ta, b\n",
        'from,to\na,b\nb,c\nc,"a,b"\n',
        "from,to\na,b\nb,c\nc,a;d\n",
        "a -> b\nb -> c\nc,d -> a\n",
        "a -- b\nb -- c\nc -- a,d\nd -- b\n",
        "a -> b,3\nb -> c,5\nc -> a,1\n",
        "1 -> 2,7\n2 -> 3,5\n3 -> 1,4\n",
    ],
)
def test_any_other_list_is_refused(file, text):
    with pytest.raises(wca.InputError, match="looks like a list"):
        list(wca.read(file(text)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,0\t0,1\n0,1\t1,1\n1,1\t0,0\n", ring(["0,0", "0,1", "1,1"])),
        ("Rome\tParis, TX\nOslo\tParis, TX\nRome\tOslo\n", ring(["Rome", "Oslo", "Paris, TX"])),
        ('a "x,y"\nb "x,y"\na b\n', ring(["a", "b", "x,y"])),
        ("a -> b\nb -> x,y\nx,y -> a\n", ring(["a", "b", "x,y"], directed=True)),
        ("a: b hub\nb: hub\n", ring(["a", "b", "hub"])),
        ("a: x y\nb: x y\n", ring("axby")),
    ],
)
def test_names_that_only_look_so(file, text, expected):
    assert shape(next(wca.read(file(text)))) == expected


@pytest.mark.parametrize("flags", [[], ["--directed"], ["--undirected"]])
def test_a_tag_is_no_vertex(cli, file, flags):
    for path in (FOLDER / "exclusion-lists.txt", file("a: b c only\nb: a only\nc: b only\n")):
        ran = cli(path, *flags)
        assert (ran.code, ran.out) == (2, "")
        assert "same place in every list" in ran.err and "--" not in ran.err


@pytest.mark.parametrize("weight", ["", " 7"])
def test_a_heading_with_an_arrow_does_not_shift_the_columns(file, weight):
    text = "from -> to\n" + "".join(f"{u} -> {v}{weight}\n" for u, v in ("ab", "bc", "ca"))
    assert shape(next(wca.read(file(text)))) == ring("abc", directed=True)


def test_the_colon_of_a_list_is_no_part_of_a_label(file):
    with pytest.raises(wca.InputError, match="--format adjlist"):
        list(wca.read(file('"New York": b\nb: c\nc: "New York"\n')))


@pytest.mark.parametrize("text", ["a: not x, y\nb: not y, z\n", "a: b, New York\nb: New York\n"])
def test_a_list_with_commas_is_not_split_at_its_spaces_too(file, text):
    with pytest.raises(wca.InputError, match=r"line 1: .*a tag, or a label that needs quotes"):
        list(wca.read(file(text)))
