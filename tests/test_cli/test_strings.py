"""A graph6 line as an argument, and in the JSON."""

import pytest
from support import DATA, named

import certify
from wca.graphs.formats.declared import graph6

PETERSEN = "IheA@GUAo"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_string_stands_where_a_file_does(cli):
    ran = cli(PETERSEN, "--no-wca", "--certificate", "proof")
    assert (ran.out.splitlines()[0], ran.err) == (f"{PETERSEN}: non-Hamiltonian", "")
    assert "VERIFIED" in cli("check", PETERSEN, "proof").out
    assert [each["count"] for each in cli("count", "C~", ":Cdv", "&AW", "--json").records] == [
        3,
        0,
        1,
    ]
    assert cli("filter", PETERSEN).out == PETERSEN + "\n"
    assert cli("iso", PETERSEN, DATA / "petersen.g6", "--json").record["verdict"] == "isomorphic"


def test_a_string_may_be_longer_than_any_file_name(cli):
    line = graph6.encode(named("horton"))
    ran = cli("convert", line)
    assert len(line) > 255 and (ran.code, ran.out) == (0, line + "\n")


def test_a_file_of_that_name_comes_first(cli, file):
    file(PETERSEN, "C~")
    assert cli("convert", "C~").out == PETERSEN + "\n"


def test_a_word_that_happens_to_be_a_graph_gets_a_note(cli):
    ran = cli("convert", "Graphs")
    assert ran.code == 0 and "no file is called Graphs" in ran.err
    assert "no such file" in cli("convert", "Graph").err


def test_a_damaged_string_says_what_is_wrong(cli):
    ran = cli(PETERSEN[:-1])
    assert ran.code == 2 and "no file has this name" in ran.err and "truncated" in ran.err


def test_the_json_has_the_line(cli, file):
    path = file(f">>graph6<<{PETERSEN}\r\n:Cdv\n;o\n")
    for command in (["decide", "--no-wca"], ["count"]):
        lines = [record["graph6"] for record in cli(*command, path, "--json").records]
        assert lines == [PETERSEN, ":Cdv", None]
    assert certify.count("C~").to_json()["graph6"] == "C~"
    assert cli(file("0 1\n1 2\n2 0\n"), "--no-wca", "--json").record["graph6"] is None
