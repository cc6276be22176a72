"""Paths, fixed edges, tours, pictures and help."""

import importlib.util
import itertools

import pytest
from support import DATA

PETERSEN = DATA / "petersen.g6"
K4 = "TYPE: HCP\nDIMENSION: 4\nEDGE_DATA_SECTION\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n-1\n"


@pytest.mark.parametrize(
    ("flags", "answer"), [(["--path"], "has a"), (["--from", 0, "--to", 1], "has no")]
)
def test_a_path_is_called_a_path(cli, tmp_path, flags, answer):
    proof = tmp_path / "proof"
    for ran in (cli(PETERSEN, *flags, "--certificate", proof), cli("check", PETERSEN, proof)):
        assert ran.code == 0
        assert f"{answer} Hamilton path" in ran.out
        assert "cycle" not in ran.out
    assert cli("check", PETERSEN, proof, *flags).code == 0
    assert cli("check", PETERSEN, proof, "--cycle").code == 1


def test_edges_on_the_command_line(cli):
    flags = ["--require", 0, 1, "--require", 2, 1, "--forbid", 2, 3]
    record = cli(PETERSEN, "--path", "--json", *flags).record
    assert record["question"] == {"path": True, "require": [[0, 1], [1, 2]], "forbid": [[2, 3]]}
    assert (record["cycle"], len(record["path"])) == (None, 10)


@pytest.mark.parametrize("keyword", ["FIXED_EDGES_SECTION", "FIXED_EDGES :"])
def test_fixed_edges_are_honoured(cli, file, tmp_path, keyword):
    two, tour = file(f"{K4}{keyword}\n1 3\n4 2\n-1\nEOF\n", "two"), tmp_path / "tour"
    cycle = cli(two, "--json", "--tour", tour).record["cycle"]
    assert {frozenset(step) for step in itertools.pairwise(cycle * 2)} > {
        frozenset({1, 3}),
        frozenset({2, 4}),
    }
    assert cli("check", two, tour).code == 0
    assert cli("check", two, file("1 2 3 4", "list")).code == 1
    three = file(f"{K4}{keyword}\n1 2\n1 3\n1 4\n-1\nEOF\n", "three")
    assert cli(three, "--json").record["verdict"] == "non-hamiltonian"
    cli(file(K4, "free"), "--certificate", tmp_path / "proof")
    assert cli("check", three, tmp_path / "proof").code == 1
    for command in (["closure", two], ["cover", two], ["audit", two], ["iso", two, two]):
        assert "FIXED_EDGES" in cli(*command).err
    assert cli(file(f"{K4}{keyword}\n1 3\n", "cut")).code == 2


def test_a_tour_reads_back(cli, file, tmp_path):
    graph, tour = file("30 10\n10 40\n40 20\n20 30\n1 2\n2 10\n1 30\n"), tmp_path / "tour"
    cycle = cli(graph, "--tour", tour, "--json").record["cycle"]
    assert cli("check", graph, tour, "--json").record["cycle"] == cycle


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        ([DATA / "herschel.g6"], "a.png", b"\x89PNG"),
        ([PETERSEN, "--path", "--directed"], "a.pdf", b"%PDF"),
        (["closure", PETERSEN], "a.svg", b"<?xml"),
        (["closure", DATA / "tutte.g6"], "a.png", b"\x89PNG"),
        (["study", "snarks", "--order", 28], "a.png", b"\x89PNG"),
        (["study", "table", "--order", 11], "a.png", b"\x89PNG"),
        (["study", "random", "--count", 2], "a.png", b"\x89PNG"),
        (["study", "share", "--order", 14, "--count", 1], "a.png", b"\x89PNG"),
    ],
)
def test_pictures(cli, tmp_path, arguments, name, start):
    assert cli(*arguments, "--plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("command", ["decide", "closure"])
@pytest.mark.parametrize("line", ["?", "@", "A_", "C?", "C`"])
def test_pictures_of_tiny_graphs(cli, file, tmp_path, command, line):
    assert cli(command, file(line + "\n", "tiny.g6"), "--plot", tmp_path / "a.svg").code == 0


def test_labels_in_a_picture_stay_text(cli, file, tmp_path):
    cli(file("$\\frac{$ b\nb <i>\n<i> $\\frac{$\n"), "--plot", tmp_path / "a.svg")
    assert "$\\frac{$" in (tmp_path / "a.svg").read_text()


def test_a_picture_that_cannot_be_drawn_is_refused_first(cli, tmp_path, monkeypatch):
    assert ".png" in cli(PETERSEN, "--plot", tmp_path / "a.jpg").err
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ran = cli(PETERSEN, "--plot", tmp_path / "a.png")
    assert (ran.code, ran.out) == (2, "")
    assert "pip install 'wca-certify[plot]'" in ran.err


def test_verbose_may_stand_before_the_command(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli("-v", "count", PETERSEN)
    assert "0 Hamilton cycles" in ran.out and ran.err
    (tmp_path / "count").write_text("C~\n")
    assert cli("-v", "count").out.startswith("count: Hamiltonian")


def test_slips_of_the_finger(cli):
    ran = cli("clsure", PETERSEN)
    assert (ran.code, ran.out) == (2, "")
    assert "'closure'" in ran.err
    assert f"did you mean {PETERSEN}?" in cli(DATA / "peterson.g6").err
