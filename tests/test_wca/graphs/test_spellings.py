"""With no hint, a file gives the graph that was written or a refusal, and never another graph."""

import csv
import random
import shutil
import subprocess

import networkx as nx
import pytest
import spellings
from graph_files import shape
from hypothesis import assume, given, settings, strategies as st
from support import SAMPLES, random_graph

import wca
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.declared import graph6
from wca.graphs.formats.reading import scan
from wca.graphs.formats.writing import WRITERS

FOLDER = SAMPLES / "spellings"
EXPECTED = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))
# These spellings cannot be told from others, so they need the options that the refusal names.
NEED_OPTIONS = {
    "foreign header": {"header": True},
    "numbered": {"columns": (2, 3)},
    "pandas": {"columns": (2, 3), "header": True},
    "tagged": {"columns": (2, 3), "header": False},
    "infix": {"columns": (1, 3), "header": False},
    "adjlist": {"format": "adjlist"},
}
# No option reads these. Each such file must be refused.
NOT_READ = ("end mark", "pair a row", "minizinc", "tgf")
needs_nauty = pytest.mark.skipif(not shutil.which("nauty-listg"), reason="CI installs nauty")


def some_graph(rng, directed=False):
    """Cubic graphs, paths, cycles and tiny graphs are where formats look alike."""
    n, seed = rng.choice([2, 3, 3, 4, 4, 5, 6, 8, 12]), rng.randrange(1 << 30)
    makers = [
        lambda: nx.random_regular_graph(3, max(n + n % 2, 4), seed),
        lambda: rng.choice([nx.path_graph, nx.cycle_graph, nx.star_graph])(n + 1),
        lambda: nx.gnp_random_graph(n, 0.6, seed),
    ]
    g = nx.gnp_random_graph(n + 1, 0.5, seed, True) if directed else rng.choice(makers)()
    edges = list(g.edges)
    if rng.random() < 0.5:
        names = rng.sample(sorted(g), len(g))
        edges = [(names[u], names[v]) for u, v in rng.sample(edges, len(edges))]
        g = nx.relabel_nodes(g, dict(enumerate(names)))
    elif rng.random() < 0.3:
        edges = edges[::-1] if directed else [(v, u) for u, v in edges[::-1]]
    weights = [rng.randint(0, 9) for _ in edges]
    g.graph |= {"edges": edges, "weight": rng.choice([weights.__getitem__, lambda k: 1])}
    return g


def meaning(graph):
    """The order and the arcs, whatever the labels count from and however they are spelled."""
    if isinstance(graph, nx.Graph):
        graph = wca.as_graph(graph)
    text = [str(label).lstrip("v") for label in graph.labels]
    value = [int(word) if word.isdecimal() else word for word in text]
    used = sorted({value[v] for v in graph.arcs.ravel().tolist()}, key=lambda x: (str(type(x)), x))
    return graph.order, {(used.index(value[u]), used.index(value[v])) for u, v in graph.arcs}


def cases(name, count):
    rng = random.Random(name)
    for _ in range(count):
        directed = name in spellings.EITHER and rng.random() < 0.5
        many = rng.choice([1, 1, 2, 3]) if name in spellings.STREAMS else 1
        graphs = [some_graph(rng, directed) for _ in range(many)]
        if not any(
            nx.number_of_isolates(g) if name in spellings.EDGES else not g.size() for g in graphs
        ):
            bare = [nx.freeze(g.copy()) for g in graphs]
            for g in bare if name in ("gexf", "node-link") else ():
                g.graph.clear()
            yield graphs, spellings.write(name, bare)


def attempt(path, **options):
    try:
        return list(wca.read(path, **options))
    except wca.InputError:
        return None


@pytest.mark.parametrize("name", spellings.ALL)
def test_the_same_graph_or_a_refusal(file, name):
    read = total = 0
    for graphs, data in cases(name, 150):
        total += 1
        back = attempt(file(data))
        if back is None and name in NEED_OPTIONS:
            back = attempt(file(data), **NEED_OPTIONS[name])
        if back is not None:
            assert list(map(meaning, back)) == list(map(meaning, graphs)), data
            read += 1
    assert total > 80
    assert read == 0 if name in NOT_READ else read > 0.4 * total


@pytest.mark.parametrize("name", spellings.ALL)
def test_a_damaged_file_gives_no_traceback(file, name):
    rng, outcomes = random.Random(1), 0
    others = [data for other in spellings.ALL for _, data in cases(other, 1)]
    for _, data in cases(name, 25):
        lines = data.splitlines(keepends=True)
        k = rng.randrange(len(lines))
        for damaged in (
            lines[:k] + lines[k + 1 :],
            lines[: k + 1] + lines[k:],
            [*lines[:k], lines[k][: rng.randrange(len(lines[k]))], b"\n", *lines[k + 1 :]],
            [data[: rng.randrange(len(data))]],
            [data, rng.choice(others)],
        ):
            try:
                outcomes += all(graph.origin for graph in wca.read(file(b"".join(damaged))))
            except wca.InputError as error:
                outcomes += bool(error.source and error.cause)
    assert outcomes % 5 == 0 < outcomes


@pytest.mark.parametrize("name", dict.fromkeys(row["file"] for row in EXPECTED))
def test_files_of_other_tools(cli, file, name):
    rows = [row for row in EXPECTED if row["file"] == name]
    ran = cli(file((FOLDER / name).read_bytes()), "--json", "--no-wca")
    if ran.code == 2 and rows[0]["must"] == "read or refuse":
        assert not ran.out
        assert "--" in ran.err or "expected" in ran.err
    else:
        keys = ("vertices", "edges", "directed", "verdict")
        found = [[str(record[key]) for key in keys] for record in ran.records]
        assert (ran.code, found) == (0, [[row[key] for key in keys] for row in rows])


def nauty(tool, *flags, given=None):
    command = [f"nauty-{tool}", *flags]
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


@needs_nauty
@pytest.mark.parametrize("quiet", ["", "-q"])
@pytest.mark.parametrize(
    "flags", ["", "-t", "-e", "-e -l30", "-a", "-A", "-a -t", "-A -t", "-o1 -l25"]
)
def test_against_listg(file, flags, quiet):
    lines = nauty("geng", "-qc", "5") + nauty("genrang", "-qg", "-S1", "-P2", "11", "5")
    lines += nauty("genrang", "-qg", "-S1", "-P4", "101", "2")
    for text in (lines, *lines.splitlines(keepends=True)[-8:]):
        expected = [graph.digest for graph in wca.read(file(text))]
        listed = nauty("listg", *flags.split(), *quiet.split(), given=text)
        assert [graph.digest for graph in wca.read(file(listed))] == expected


@needs_nauty
@pytest.mark.parametrize(
    "flags", ["", "-q", "-e", "-qe", "-a", "-qA", "-c", "-d", "-M", "-W", "-G", "-E", "-s"]
)
def test_listg_gives_the_same_digraph_or_a_refusal(file, flags):
    graph = random_graph(3, (9, 9), directed=True)
    listed = nauty("listg", *flags.split(), given=f"{graph6.encode(graph)}\n".encode())
    try:
        assert [each.digest for each in wca.read(file(listed))] == [graph.digest]
    except wca.InputError:
        assert flags not in ("", "-q", "-e", "-a", "-qA")


@needs_nauty
@pytest.mark.parametrize("flag", [*"aAbcdeEFGHMqstWy", "ML", "WL", "MS", "WS", "o1"])
def test_listg_with_each_flag_gives_the_same_graph_or_a_refusal(file, flag):
    shapes = [nx.petersen_graph(), nx.grid_2d_graph(4, 5), nx.cycle_graph(6), nx.star_graph(4)]
    for graph in map(wca.as_graph, shapes):
        for more in ([], ["-q"]):
            given = f"{graph6.encode(graph)}\n".encode()
            listed = nauty("listg", f"-{flag}", *more, given=given)
            read = [each for each in scan(file(listed), Options()) if isinstance(each, wca.Graph)]
            assert [each.digest for each in read] in ([], [graph.digest]), listed


@needs_nauty
def test_against_planarg(file):
    given = nauty("planarg", "-q", given=nauty("geng", "-q", "6"))
    given += f"{graph6.encode(wca.as_graph(nx.circular_ladder_graph(300)))}\n".encode()
    coded = nauty("planarg", "-qp", given=given)
    expected = [graph.digest for graph in wca.read(file(given))]
    assert [graph.digest for graph in wca.read(file(coded))] == expected
    with pytest.raises(wca.InputError, match=f"truncated inside record {len(expected)}"):
        list(wca.read(file(coded[:-1])))


@pytest.mark.parametrize(
    "content",
    [
        b">>planar_code<<" + b"\0\0\0\x7f\x7f\x7f\x7f" + b"\1" * 99,
        "Graph 1, order 99999999999.\n",
        "vtx(1..99999999999).",
        "edge(1..99999,1..99999).",
        "n(99999999999). edge(1,2).",
        "999999999 1\n1 2\n",
        "[(" * 999,
    ],
)
def test_the_limits_hold(file, content):
    with pytest.raises(wca.InputError, match=r"limit|nest|truncated"):
        list(wca.read(file(content)))


@pytest.mark.parametrize("target", ["graph6", "sparse6", "edgelist", "dimacs"])
def test_what_convert_writes_reads_back_with_no_flag(file, target):
    small = [wca.as_graph(g) for g in nx.graph_atlas_g()[:209]]
    small += [wca.as_graph(nx.empty_graph(order, nx.DiGraph)) for order in range(4)]
    for graph in [*small, *(random_graph(seed, (2, 9)) for seed in range(150))]:
        if graph.directed and target == "sparse6":
            continue
        for first in (0, 1):
            named = wca.Graph(range(first, first + graph.order), graph.edges, graph.directed)
            (back,) = wca.read(file(WRITERS[target](named)))
            assert back.digest == graph.digest


ODD_LABELS = ["a -> b", "-", "\\", "->", "--", "a,b", "a", "b", "#N/A", "None", "from", "to", "C~"]
ODD_LABELS += ["# x", "%", "1:", "(0, 1)", "{}", "{'a'", " a", "1", "-1", "1.0", "p", "e", "é", ";"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(ODD_LABELS), min_size=2, max_size=5, unique=True), st.integers())
def test_any_labels_read_back_from_an_edge_list(tmp_path_factory, labels, seed):
    assume(not set(labels) <= {"1", "-1", "1.0"})  # Those become integers.
    numbered = random_graph(seed, (len(labels), len(labels)))
    graph = wca.Graph(labels, numbered.edges, numbered.directed)
    path = tmp_path_factory.getbasetemp() / "odd-labels"
    path.write_bytes(WRITERS["edgelist"](graph).encode())
    assert list(map(shape, wca.read(path))) == [shape(graph)]


def test_a_declared_edge_list_is_held_to_its_grammar(file):
    with pytest.raises(wca.InputError, match="line 3: expected 'u v' or a vertex"):
        list(wca.read(file("# wca-certify edge list\na b\nb -> c\n")))
    graphs = wca.read(file("# wca-certify arc list\na\n# wca-certify edge list\na b\n"))
    assert [(graph.order, graph.directed) for graph in graphs] == [(1, True), (2, False)]


def test_convert_keeps_labels_and_refuses_what_the_format_cannot_hold(cli, file):
    assert (
        cli("convert", file("a b,c\nc,#d\n#d,a b\n"), "--to", "edgelist").out
        == '"a b" c\n"a b" "#d"\nc "#d"\n'
    )
    assert cli("convert", file("Cl\nCl\n"), "--to", "edgelist").code == 2
    ran = cli("convert", file("&DI?AO?\nCl\n"), "--to", "sparse6")
    assert (ran.code, len(ran.out.split())) == (2, 1)


@pytest.mark.parametrize("order", [26, 28, 32, 40, 70, 110])
def test_plantri_goes_on_past_the_letter_z(file, order):
    g = nx.circular_ladder_graph(order // 2)
    lists = b",".join(bytes(ord("a") + v for v in g[u]) for u in range(order))
    line = bytes([ord("0") + order // 10, ord("0") + order % 10]) + b" " + lists
    graphs = list(wca.read(file(line + b"\n" + line + b"\r\n")))
    assert [graph.digest for graph in graphs] == [wca.as_graph(g).digest] * 2
