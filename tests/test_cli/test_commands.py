import re
import subprocess
import sys

import pytest
from support import COMMAND, DATA, is_cycle, named

from wca_cli.main import COMMANDS

PETERSEN = DATA / "petersen.g6"


def test_the_json_contract(cli):
    ran = cli(PETERSEN, "--json")
    record = ran.record
    assert (ran.code, ran.err) == (0, "")
    expected = {"index": 0, "vertices": 10, "edges": 15, "directed": False, "cycle": None}
    assert record.items() >= {**expected, "verdict": "non-hamiltonian"}.items()
    assert record["wca"].items() >= {"outcome": "non-hamiltonian", "depth": 1, "anchor": 9}.items()
    assert (record["wca"]["initial"], record["wca"]["final"]) == (
        {"p": 57, "q": 858},
        {"p": 0, "q": 0},
    )
    assert record["solvers"][0].items() >= {"name": "pysat", "input": "graph"}.items()


def test_the_wca_and_the_solver_get_a_line_each(cli):
    assert cli(PETERSEN).out.splitlines()[4:] == [
        "  found by     elimination",
        "  WCA          closed at depth 1, 32 steps replayed",
        "  PySAT        no cycle in the graph",
    ]
    assert "WCA" not in cli(PETERSEN, "--no-wca").out


@pytest.mark.parametrize(
    ("graph", "family", "words"),
    [
        ("C~", "without-edge", "for each edge, there is a Hamilton cycle that avoids it"),
        ("Cz", "with-edge", "; for each other edge, there is a Hamilton cycle through it"),
    ],
)
def test_a_family_is_worded_member_by_member(cli, graph, family, words):
    assert cli(graph, "--no-wca", "--each", family, "--json").record["reason"].endswith(words)


def test_the_report_says_what_was_read(cli):
    lines = cli("decide", PETERSEN).out.splitlines()
    assert lines[0].endswith("petersen.g6: non-Hamiltonian")
    assert "graph6, undirected, 10 vertices, 15 edges" in lines[3]


def test_labels_are_the_files_own(cli, file):
    record = cli(file("p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n"), "--json", "--anchor", 1).record
    assert (sorted(record["cycle"]), record["wca"]["anchor"]) == ([1, 2, 3], 1)


def test_a_bad_graph_does_not_stop_the_others(cli, file):
    ran = cli(file("Cl\nC\nCs\n"), "--json")
    assert [(r["index"], r["verdict"]) for r in ran.records] == [
        (0, "hamiltonian"),
        (2, "non-hamiltonian"),
    ]
    assert (ran.code, ran.err.count("error")) == (2, 1)
    assert "line 2" in ran.err


@pytest.mark.parametrize("command", ["decide", "closure", "cover"])
@pytest.mark.parametrize("content", [None, "", "IheA@G", b"\x00\x00\x00\x01\xff"])
def test_a_bad_file_gets_one_line(cli, file, tmp_path, command, content):
    path = tmp_path / "missing" if content is None else file(content)
    ran = cli(command, path)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert str(path) in ran.err


def test_exit_codes(cli):
    assert cli(PETERSEN, "--sat-exit-codes").code == 20
    assert cli(DATA / "dodecahedron.g6", "--sat-exit-codes").code == 10
    assert cli(PETERSEN, "--sat-exit-codes", "--time-limit", 0).code == 0
    assert cli(PETERSEN, "--time-limit", 0).code == 3
    assert cli("closure", DATA / "horton.g6", "--time-limit", 0.1).code == 3
    assert cli(PETERSEN, "--anchor", 10).code == 2
    assert cli(PETERSEN, "--no-such-flag").code == 2


@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_a_saved_closure_can_be_searched(cli, tmp_path, solver):
    graph, saved = DATA / "dodecahedron.g6", tmp_path / "saved"
    record = cli("closure", graph, "--anchor", 3, "--save", saved, "--json").record
    assert (record["outcome"], record["final"]) == ("hamiltonian", {"p": 221, "q": 7182})
    record = cli("cover", graph, "--exclusions", saved, "--solver", solver, "--json").record
    assert record["cycle"][0] == 3
    assert is_cycle(named("dodecahedron"), record["cycle"])
    assert cli("cover", PETERSEN, "--exclusions", saved).code == 2


def test_cover_says_whose_exclusions_it_searched(cli, file):
    path, guess = DATA / "dodecahedron.g6", file("0 1\n")
    plain = cli("cover", path, "--json").record
    assert (plain["searched"], plain["wca"], plain["cover"]["q"]) == ("E", None, 27966)
    assert "plain E" in cli("cover", path).out
    assert cli("cover", path, "--exclusions", guess, "--json").record["searched"] == "exclusions"

    closed = cli("cover", path, "--depth", 1, "--json").record
    assert (closed["searched"], closed["cover"]) == ("wca", {"p": 221, "q": 7182})
    both = cli("cover", path, "--depth", 1, "--exclusions", guess, "--json").record
    assert both["wca"]["conditional"] and both["cycle"][1] != 0
    assert "confirms nothing" in cli("cover", DATA / "petersen.g6", "--depth", 1).out


def test_a_path_that_cannot_be_written_is_refused_before_the_work(cli, file, tmp_path):
    graph = file("Cl\n")
    for path in (tmp_path / "no" / "such", tmp_path, graph):
        ran = cli("closure", graph, "--save", path)
        assert (ran.code, ran.out) == (2, "")
    assert graph.read_text() == "Cl\n"


def test_standard_input():
    ran = subprocess.run([*COMMAND, "-"], input="Cl\n", text=True, capture_output=True)
    assert ran.stdout.startswith("standard input #0: Hamiltonian")


def test_help_imports_nothing_heavy():
    code = "import sys, wca_cli.main as m; m.run(['--help']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "typer" in modules
    assert not {"numpy", "numba", "networkx", "ortools"} & set(modules)


@pytest.mark.parametrize(("name", "code"), [("petersen", 10), ("tietze", 20), ("dodecahedron", 20)])
def test_sat_exit_codes_answer_the_question_that_was_asked(cli, name, code):
    assert cli(DATA / f"{name}.g6", "--hypohamiltonian", "--sat-exit-codes").code == code


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_help_shows_no_python_types(cli, command):
    text = cli(*command.split(), "--help").out
    assert "--help" in text
    assert not re.search(r"<(bool|str|int|float|list)\b", text)
