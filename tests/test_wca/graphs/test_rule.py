"""A guess loses nothing, advice is tried, and a matrix of costs is no complete graph."""

import io
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from support import SAMPLES

import wca

FOLDER = SAMPLES / "misreads"
K23 = nx.complete_bipartite_graph(2, 3)
RING = [(1, 2), (2, 3), (3, 4), (4, 1)]


@pytest.mark.parametrize(
    ("name", "flags", "sizes", "note"),
    [
        ("petersen-pandas.json", "", [(10, 15)], ""),
        ("petersen-noindex.csv", "", [(10, 15)], ""),
        ("petersen-default.csv", "", [(10, 15)], ""),
        ("c4-pandas.csv", "", [(5, 5)], "--header"),
        ("c4-pandas.csv", "--header", [(4, 4)], ""),
        ("uv.csv", "", [(4, 4)], "--no-header"),
        ("weighted-ring.txt", "", [(5, 5)], "weights"),
        ("tuples.txt", "", [(3, 3), (4, 3)], ""),
        ("big-m.txt", "--nonedge 999999", [(5, 6)], ""),
        ("big-m.txt", "--nonedge 0", [(5, 10)], ""),
        ("big-m.tsp", "--nonedge 999999", [(5, 6)], ""),
        ("tagged-rows.hcp", "--columns 2 3", [(4, 4)], ""),
        ("count-then-edges-end-mark.txt", "", [(5, 6)], "size"),
        ("count-then-lettered-edges.txt", "", [(5, 6)], "size"),
        ("dash-matrix.txt", "", [(4, 7)], "digraph"),
        ("pooled-facts.lp", "", [(4, 6)], ""),
    ],
)
def test_files_that_are_read(cli, name, flags, sizes, note):
    ran = cli(FOLDER / name, "--json", "--no-wca", *flags.split())
    assert [(record["vertices"], record["edges"]) for record in ran.records] == sizes
    assert ran.code == 0 and note in ran.err


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        *((name, set()) for name in ("dodecahedron.lgl", "two-rows.txt", "listg-c.txt")),
        *((name, set()) for name in ("truncated.graph", "board-square.txt", "board-tall.txt")),
        *((name, set()) for name in ("matlab.m", "gap-digraph.g", "equals.txt")),
        ("big-m.txt", {"--nonedge 999999", "--nonedge 0"}),
        ("big-m.tsp", {"--nonedge 999999"}),
        ("tagged-rows.hcp", {"--columns 1 2", "--columns 2 3"}),
    ],
)
def test_files_that_are_refused_with_no_false_advice(cli, name, advice):
    ran = cli(FOLDER / name)
    assert (ran.code, ran.out) == (2, "")
    assert set(re.findall(r"--[\w-]+(?: \d+)*", ran.err)) == advice


@pytest.mark.parametrize(
    ("content", "flag", "size"),
    [
        ("0 1 2 3\n1 2\n2 3\n3\n", "--format adjlist", 5),
        ("1 2\n2 3\n3 1\n3 hub\n", "--format edgelist", 4),
        ("5 9\n1 2\n2 3\n3 4\n4 5\n", "--no-header", 5),
    ],
)
def test_advice_that_is_given_works(cli, file, content, flag, size):
    assert f"{size} edges ({flag})" in cli(file(content)).err
    assert cli(file(content), *flag.split(), "--json", "--no-wca").record["edges"] == size


def test_a_doubt_about_the_columns_names_their_headings(cli, file):
    links = ["A,B", "B,C", "C,D", "D,E", "E,F", "F,A", "A,D", "B,E", "C,G", "G,F"]
    rows = [f"{k},{link},{k * k}\n" for k, link in enumerate(links, 1)]
    error = cli(file("".join(["id,Station A,Station B,km\n", *rows]))).err
    assert "'id' and 'Station A'" in error and "'Station A' and 'Station B'" in error


def test_no_verdict_comes_before_a_fault_in_the_same_block(cli, file):
    square = "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n"
    assert cli(file(square + "0 1 0 1\n")).out == ""
    assert len(cli(file(square * 2), "--json").records) == 2
    assert len(cli(file(square + "\n0 1 0 1\n"), "--json").records) == 1


def test_loops_and_repeats_that_are_no_loss(file):
    for content in ("1 2\n2 3\n1 1\n2 2\n3 3\n", "1 2\n2 3\n" * 5):
        assert next(wca.read(file(content))).size == 2


def test_a_value_of_zero_in_a_dict_is_not_ignored(file):
    path = file('{"a": {"b": 1, "c": 0}, "b": {"a": 1}, "c": {"a": 0}}')
    with pytest.raises(wca.InputError, match="value 0"):
        list(wca.read(path))
    assert next(wca.read(path, format="json")).size == 2


@pytest.mark.parametrize("nonedge", [999999, np.inf, 2, np.nan])
@pytest.mark.parametrize("diagonal", [0, None])
def test_costs_in_every_kind_of_matrix(file, matlab_in_this_process, nonedge, diagonal):
    costs = np.where(nx.to_numpy_array(K23), 1.0, nonedge)
    np.fill_diagonal(costs, nonedge if diagonal is None else diagonal)
    writers = [np.savetxt, np.save, np.savez, scipy.io.mmwrite]
    writers += [lambda f, a: scipy.io.savemat(f, {"A": a})]
    for write in writers:
        write(data := io.BytesIO(), costs)
        path = file(data.getvalue())
        assert next(wca.read(path, nonedge=nonedge)).digest == wca.as_graph(K23).digest
        if nonedge == 2:
            assert "the graph is complete; see --nonedge 2" in " ".join(next(wca.read(path)).notes)
        else:
            with pytest.raises(wca.InputError, match=f"--nonedge {nonedge}"):
                list(wca.read(path))
    assert wca.as_graph(costs, nonedge=nonedge) == wca.as_graph(K23)


def test_with_nonedge_a_cost_of_zero_is_an_edge():
    assert wca.as_graph(1 - nx.to_numpy_array(K23), nonedge=1) == wca.as_graph(K23)


def test_nonedge_is_never_ignored(cli, file):
    assert cli(file("Cl\n"), "--nonedge", 9).code == 2
    with pytest.raises(wca.InputError, match="for matrices"):
        wca.as_graph(K23, nonedge=9)


@pytest.mark.parametrize("by", ["ROW", "COL"])
@pytest.mark.parametrize("part", ["UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG"])
def test_the_triangles_of_tsplib(file, part, by):
    g = nx.gnp_random_graph(7, 0.5, 1)
    places = [(u, v) if by == "ROW" else (v, u) for u in range(7) for v in range(7)]
    inside = [
        (u, v)
        for u, v in places
        if (u < v if "UPPER" in part else u > v) or (u == v and "DIAG" in part)
    ]
    head = f"TYPE: TSP\nDIMENSION: 7\nEDGE_WEIGHT_FORMAT: {part}_{by}\nEDGE_WEIGHT_SECTION\n"
    path = file(head + " ".join("3" if g.has_edge(*place) else "99" for place in inside))
    assert next(wca.read(path, nonedge=99)).digest == wca.as_graph(g).digest


def test_several_candidates_are_named(matlab_in_this_process, cli, file):
    book = openpyxl.Workbook()
    book.active.append(["Only a remark"])
    for title, rows in (("ring", RING), ("path", RING[1:])):
        sheet = book.create_sheet(title)
        for row in [(), (None, "from", "to"), *((None, *edge) for edge in rows)]:
            sheet.append(row)
    arrays = {"ring": np.array(RING), "path": nx.to_numpy_array(nx.path_graph(4)), "n": 4}
    for write in (
        book.save,
        lambda f: scipy.io.savemat(f, arrays),
        lambda f: np.savez(f, **arrays),
    ):
        write(data := io.BytesIO())
        path = file(data.getvalue())
        assert "'ring', 'path'; give --sheet" in cli(path).err
        assert [next(wca.read(path, sheet=name)).size for name in ("ring", "path")] == [4, 3]
        with pytest.raises(wca.InputError, match="truncated or damaged"):
            list(wca.read(file(data.getvalue()[:200])))


def test_without_scipy_the_error_says_what_to_install(tmp_path):
    scipy.sparse.save_npz(tmp_path / "g.npz", nx.to_scipy_sparse_array(K23))
    code = "import sys, wca; sys.modules['scipy'] = None; next(wca.read('g.npz'))"
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert "pip install scipy" in ran.stderr.splitlines()[-1]


def test_objects_that_earlier_releases_read():
    ring = wca.as_graph([(1, 2, 3), (2, 3, 4), (3, 4, 1), (4, 1, 2)])
    assert ring == wca.as_graph(RING)
    frame = pd.DataFrame(nx.to_numpy_array(K23), index=list("abcde"))
    assert wca.as_graph(frame) == wca.as_graph(nx.relabel_nodes(K23, dict(enumerate("abcde"))))


def test_the_certificate_picks_the_reading(cli, file, tmp_path):
    assert cli("check", FOLDER / "weighted-ring.txt", FOLDER / "ring.old.proof").code == 0
    for content, flags in (
        ("1 3\n0 2\n1 3\n0 2\n", ["--format edgelist", "--format neighbours"]),
        ("u,v\nA,B\nB,C\nC,A\n", ["--no-header"]),
    ):
        for flag in flags:
            cli(file(content), *flag.split(), "--certificate", tmp_path / "proof")
            ran = cli("check", file(content), tmp_path / "proof")
            assert ran.code == 0 and f"the one that {flag} gives" in ran.err
    # A reading that nobody would doubt is never traded for another.
    cli(path := file("1 2\n2 3\n3 1\n"), "--header", "--certificate", tmp_path / "proof")
    assert cli("check", path, tmp_path / "proof").code == 1


@pytest.mark.parametrize(
    ("tour", "code"),
    [
        ((FOLDER / "wheel-concorde.sol").read_text(), 0),
        ((FOLDER / "wheel-braces.tour").read_text(), 0),
        ("5\n0 1 2\n3 4\n", 0),
        ("5\n0 2 1\n3 4\n", 1),
        ("5\n1\n2\n3\n4\n5\n", 0),
        (
            "NAME : a.5.tour\nCOMMENT : Length = 5\nTYPE : TOUR\nTOUR_SECTION\n1\n2\n3\n4\n5\n-1\n",
            0,
        ),
        *(
            (text, 0)
            for text in ("[1, 2, 3, 4, 5]", "(1, 2, 3, 4, 5, 1)", '{"1", "2", "3", "4", "5"}')
        ),
        ("{1, 3, 2, 4, 5}", 1),
    ],
)
def test_the_tours_of_other_tools(cli, file, tour, code):
    assert cli("check", FOLDER / "wheel.lst", file(tour)).code == code


@pytest.mark.parametrize(
    ("content", "words"),
    [("Cl\n", "2-regular"), ("a b\nb c\n", "degrees 1 to 2"), ("a -> b\n", "out-degrees 0 to 1")],
)
def test_the_report_gives_the_degrees(cli, file, content, words):
    assert f"{words}\n" in cli(file(content), "--no-wca").out


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("cases-with-answers.txt", 13),
        ("count-start-then-lists.txt", 1),
        ("count-then-edges-percent.txt", 6),
        ("assembly.gfa", 2),
        ("numbrix-board.txt", 2),
    ],
)
def test_a_table_that_no_grammar_fits_gets_no_cause_and_no_flag(cli, name, line):
    ran = cli(FOLDER / name)
    assert (ran.code, ran.out) == (2, "")
    assert f"line {line}: no known format fits" in ran.err and "adjacency matrix" in ran.err
    assert "--" not in ran.err and "truncated" not in ran.err


@pytest.mark.parametrize("words", ["source\na\nb\nc\n", "alice\nbob\n"])
def test_a_column_of_words_is_not_called_truncated_graph6(cli, file, words):
    ran = cli(file(words))
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "line 1: no known format fits" in ran.err and "truncated" not in ran.err
    assert "truncated" in cli(file(words, "words.g6")).err
    assert len(cli(file(words + "Cl\n"), "--json", "--no-wca").records) == 1


def test_a_direction_is_advised_only_if_it_helps(cli, file):
    lists = "a: b c\nb: a\nc: d\n"
    assert "give --directed" in cli(file(lists)).err and "truncated" not in cli(file(lists)).err
    assert cli(file(lists), "--directed", "--json", "--no-wca").record["edges"] == 4
    assert "--directed" not in cli(file("a -> b\nb -- c\nc -> a x\n")).err


@pytest.mark.parametrize("order", [3, 4, 9, 210])
@pytest.mark.parametrize("top", ["nothing", "size", "labels"])
@pytest.mark.parametrize("diagonal", ["-", "0"])
def test_a_dash_in_a_matrix_is_no_arc(file, order, top, diagonal):
    g = nx.gnp_random_graph(order, 0.6, order, directed=True)
    rows = [[str(4 + u) if g.has_edge(u, v) else "-" for v in g] for u in g]
    for v in g:
        rows[v][v] = diagonal if order > 3 else "-"
    if top == "labels":
        rows = [["", *(f"v{v}" for v in g)], *([f"v{v}", *rows[v]] for v in g)]
    text = f"{order}\n" * (top == "size") + "".join(",".join(row) + "\n" for row in rows)
    assert next(wca.read(file(text))).digest == wca.as_graph(g).digest


def test_dashes_that_leave_a_doubt(cli, file):
    assert "--nonedge 0" in cli(file("- 0 2 1\n5 - - 1\n2 3 - 1\n1 1 - -\n")).err
    assert next(wca.read(file("- 0 1 1\n0 - 1 1\n1 1 - 0\n1 1 0 -\n"))).size == 4
    path = file("- 1 2 3 4\n1 - 1 1 1\n2 1 - 1 1\n3 1 1 - 1\n4 1 1 1 -\n")
    assert "(--header), or not (--no-header)" in cli(path).err
    assert [next(wca.read(path, header=told)).order for told in (True, False)] == [4, 5]


@pytest.mark.parametrize("gap", ["", "#N/A", "NA"])
def test_a_gap_in_a_matrix_is_named(file, gap):
    with pytest.raises(wca.InputError, match="line 3: column 3 is blank"):
        list(wca.read(FOLDER / "blank-cell.csv"))
    matrix = nx.to_pandas_adjacency(nx.cycle_graph("abcdef"), dtype=int).astype(str)
    for row, column in np.ndindex(6, 5):
        damaged = matrix.copy()
        damaged.iloc[row, column] = gap
        with pytest.raises(wca.InputError, match=f"line {row + 2}: column {column + 2} "):
            list(wca.read(file(damaged.to_csv())))


def test_pools_of_facts(file):
    (graph,) = wca.read(file('arc((1;2),(3..4;"x;y")). arc(3,1;4,(1;2)).'))
    arcs = {(graph.labels[u], graph.labels[v]) for u, v in graph.edges.tolist()}
    heads = ("3", "4", "x;y")
    assert arcs == {*((u, v) for u in "12" for v in heads), ("3", "1"), ("4", "1"), ("4", "2")}
    for text in ("edge(1,(2,3)).", "edge(1,(2;)).", "edge(1,())."):
        with pytest.raises(wca.InputError, match="cannot read"):
            list(wca.read(file(text)))
    many = ";".join(map(str, range(6000)))
    with pytest.raises(wca.InputError, match="limit"):
        list(wca.read(file(f"node(1). edge(({many}),({many})).")))


def test_matlab_version_4(file):
    (graph,) = wca.read(FOLDER / "version-4.mat")
    assert (graph.order, graph.size) == (10, 15)
    scipy.io.savemat(data := io.BytesIO(), {"A": nx.to_scipy_sparse_array(K23)}, format="4")
    assert next(wca.read(file(data.getvalue()))).digest == wca.as_graph(K23).digest


def test_a_crash_of_scipy_costs_only_its_own_file(cli, file):
    ran = cli(FOLDER / "damaged.mat", file("Cl\n"), "--json", "--no-wca")
    assert (ran.code, ran.record["verdict"]) == (2, "hamiltonian")
    assert re.search(r"damaged\.mat: the \.mat file is .*damaged", ran.err)


def test_an_end_mark_is_never_a_vertex(cli, file):
    assert next(wca.read(file("3\na b\nb c\nc a\n-1\n"))).order == 3
    for text in ("a b\nb c\nc a\n-1\n", "3\n1 2\n2 3\n3 1\n-1 -1\n"):
        error = cli(file(text)).err
        assert "looks like an end mark" in error and "--" not in error
