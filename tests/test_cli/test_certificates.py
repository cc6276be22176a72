import json

import pytest
from support import DATA, SAMPLES

from wca.closure.algorithm import Algorithm

PETERSEN = DATA / "petersen.g6"


@pytest.mark.parametrize("name", ["proof", "proof.gz"])
@pytest.mark.parametrize("graph", ["petersen", "dodecahedron", "herschel"])
def test_what_decide_writes_check_reads(cli, tmp_path, graph, name):
    graph, path = DATA / f"{graph}.g6", tmp_path / name
    decided = cli(graph, "--certificate", path, "--json").record
    checked = cli("check", graph, path, "--json")
    assert checked.code == 0
    for key in ("verdict", "cycle", "certificate"):
        assert checked.record[key] == decided[key]
    assert cli("check", DATA / "tietze.g6", path).code == 1


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("0 1 2 3\n", 0),
        ("[1, 2, 3, 0, 1]", 0),
        ("# a cycle\r\n3\r\n2\r\n1\r\n0", 0),
        ("NAME : t\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n2\n3\n4\n-1\nEOF\n", 0),
        ("TOUR_SECTION\n1 2 3 4 -1", 0),
        ("0 2 1 3", 1),
        ("0 1 2", 1),
        ("0 1 2 x", 2),
        ("", 2),
        ('{"format": "wca-cert', 2),
    ],
)
def test_lists_and_tours_are_cycles(cli, file, text, code):
    ran = cli("check", file("Cl\n"), file(text, "cycle"))
    assert (ran.code, ran.err.count("\n")) == (code, int(code > 0))


def follow_the_standard(cnf, proof):
    """A second LRAT checker, written from the format's definition."""
    head, *lines = cnf.splitlines()
    clauses = {k: [int(x) for x in line.split()[:-1]] for k, line in enumerate(lines, 1)}
    assert head.split() == ["p", "cnf", str(max(max(c) for c in clauses.values())), str(len(lines))]
    last = len(lines)
    for line in proof.splitlines():
        name, *rest, end = line.split()
        assert end == "0"
        if rest[0] == "d":
            for k in rest[1:]:
                del clauses[int(k)]
            continue
        numbers = [int(x) for x in rest]
        lemma, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
        true = {-x for x in lemma}
        for k in hints:
            left = [x for x in clauses[k] if -x not in true]
            assert len(left) == (k != hints[-1])
            assert not true.intersection(left)
            true.update(left)
        assert int(name) > last
        last = int(name)
        clauses[last] = lemma
    return clauses[last] == []


@pytest.mark.parametrize("name", ["tietze", "kleetope-14", "horton"])
def test_the_export_follows_the_standard(cli, tmp_path, name):
    ran = cli(
        "check",
        DATA / f"{name}.g6",
        SAMPLES / f"{name}-v1.certificate",
        "--export",
        tmp_path / "out",
    )
    assert ran.code == 0
    assert follow_the_standard(
        *((tmp_path / "out" / f).read_text() for f in ("formula.cnf", "proof.lrat"))
    )


def test_audit(cli, file):
    graph = file("Cl\n")
    assert cli("audit", graph, "--json").record["sound"] is True
    assert cli("audit", graph, "--exclusions", file("1 1\n0 1 2 2\n", "true")).code == 0
    ran = cli("audit", graph, "--exclusions", file("2 1 1 2\n", "false"), "--json")
    assert (ran.code, ran.record["cycle"], ran.record["violated"]) == (
        1,
        [3, 2, 1, 0],
        [1, 2, 2, 1],
    )


def test_decide_shows_the_cycle_that_an_unsound_closure_lost(cli, monkeypatch):
    monkeypatch.setattr(Algorithm, "close", lambda *_: False)
    ran = cli(DATA / "dodecahedron.g6", "--json")
    assert (ran.code, len(ran.record["cycle"])) == (1, 20)
    assert "DISAGREE" in ran.err


def test_an_export_says_when_it_is_only_a_part(cli, tmp_path):
    proof = SAMPLES / "petersen-hypohamiltonian-v2.certificate"
    assert "prove only the verdict" in cli("check", PETERSEN, proof, "--export", tmp_path).err


@pytest.mark.parametrize("ids", [(3, 1, 4, 2, 5), (2, 0, 3, 1, 4), ("3", "1", "4", "2", "5")])
def test_our_tour_checks_whatever_the_order_of_the_ids(cli, file, ids):
    links = [{"source": ids[k - 1], "target": ids[k]} for k in range(5)]
    graph, tour = file(json.dumps({"nodes": ids, "links": links})), file("", "tour")
    cycle = cli(graph, "--tour", tour, "--json").record["cycle"]
    assert cli("check", graph, tour, "--json").record["cycle"] == cycle
    first_release = "NAME : tour\nCOMMENT : A Hamilton cycle\nTOUR_SECTION\n1\n2\n3\n4\n5\n-1\n"
    assert cli("check", graph, file(first_release, "tour"), "--json").record["cycle"] == list(ids)
