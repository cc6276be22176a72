"""Families of questions and properties, in `decide` and in the checker."""

import json
import random

import claims
import networkx as nx
import pytest
from support import SAMPLES, atlas, named, random_graph

import certify
import wca
from certify.answers.certificates import header_of, unpacked
from certify.check.properties import FAMILIES, PROPERTIES
from certify.verifying.verify import verify_with

DIGRAPHS = [wca.as_graph(nx.gnp_random_graph(2 + k % 4, 0.7, k, directed=True)) for k in range(12)]
SIZES = [4, pytest.param(6, marks=pytest.mark.slow)]


def decided(graph, **question):
    """Its certificate must prove the same again, on its own."""
    result = certify.decide(graph, use_wca=False, **question)
    checked = certify.verify(graph, result.certificate, **question)
    assert (checked.holds, checked.exceptions) == (result.holds, result.exceptions)
    assert "<" not in str(result)  # As in the label of a derived vertex.
    return result


def agrees(graph, families, path=False, without=()):
    expected = claims.exceptions(graph, families, path, without)
    result = decided(graph, each=families, path=path, without=list(without))
    assert (result.holds, result.exceptions) == (expected == [], expected or [])
    return result.holds


@pytest.mark.parametrize("most", SIZES)
def test_each_family_against_brute_force(most):
    assert list(FAMILIES) == claims.FAMILIES
    graphs = [*atlas(*range(most + 1)), *DIGRAPHS, *(random_graph(k, (5, 7)) for k in range(6))]
    for family in FAMILIES:
        for path in (False, True) if family in claims.FOR_PATHS else (False,):
            assert {agrees(graph, [family], path) for graph in graphs} == {True, False}


@pytest.mark.parametrize("rounds", [1, pytest.param(20, marks=pytest.mark.slow)])
def test_two_families_and_deleted_vertices_against_brute_force(rounds):
    rng, seen = random.Random(1), set()
    for families in claims.TWO_FAMILIES * rounds:
        g = nx.gnp_random_graph(rng.randint(4, 5), 0.7, rng, directed=rng.random() < 0.3)
        if "opposite-pair" in families:
            g = nx.bipartite.random_graph(3, 3, 0.85, rng, directed=g.is_directed())
        without = rng.sample(list(g), rng.choice([0, 0, 1]))
        seen.add(agrees(wca.as_graph(g), families, rng.random() < 0.4, without))
    assert seen == {True, False}


@pytest.mark.parametrize("most", SIZES)
def test_each_property_against_brute_force(most):
    almost = nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 1)])
    graphs = [*atlas(*range(most + 1)), *DIGRAPHS, wca.as_graph(almost), named("petersen")]
    seen = set()
    for graph in graphs:
        for name, expected in claims.properties(graph).items():
            assert decided(graph, property=name).holds is expected
            seen.add((name, expected))
    assert seen == {(name, answer) for name in PROPERTIES for answer in (True, False)}


def test_a_released_flag_is_a_row_of_the_table():
    graph = named("petersen")
    for key, version in (("hypohamiltonian", 2), ("hypotraceable", 3), ("hamilton_connected", 3)):
        flagged, by_name = decided(graph, **{key: True}), decided(graph, property=key)
        assert flagged.certificate == by_name.certificate
        assert getattr(by_name, key) is by_name.holds is not None
        assert by_name.to_json()["question"][key] is True
        assert header_of(by_name.certificate)["version"] <= max(version, 3)
    assert decided(graph, property="platypus").hypohamiltonian is None


def test_a_property_that_fails_says_why():
    square = nx.cycle_graph("abcd")
    result = decided(square, hamilton_connected=True)
    assert result.exceptions == [("a", "c")]
    assert "no Hamilton path from a to c" in result.reason
    assert decided(nx.petersen_graph(), hamilton_connected=True).exceptions == [(0, 1)]
    assert decided(nx.DiGraph([(0, 1), (1, 2)]), hamilton_connected=True).exceptions == [(1, 0)]
    assert "itself has a Hamilton cycle" in decided(square, property="platypus").reason
    assert "second Hamilton cycle" in decided("C~", property="uniquely-hamiltonian").reason
    almost = {"property": "almost-hypohamiltonian"}
    assert "needs an exception" in decided(named("petersen"), **almost).reason
    assert "0, 1 (there may be more; --each without-vertex" in str(
        decided(named("tietze"), **almost)
    )
    assert "bipartite" in decided("C~", property="hamilton-laceable").reason


def test_labels_that_are_pairs_stay_whole():
    result = decided(nx.grid_2d_graph(2, 3), each="with-edge")
    assert result.exceptions == [((0, 1), (1, 1))]
    assert result.to_json()["exceptions"] == [[[0, 1], [1, 1]]]
    assert "(0, 1)-(1, 1)" in str(result)
    assert certify.count(nx.grid_2d_graph(3, 3), without=[[1, 1]]).count == 1


def test_the_words_for_two_families_and_for_none():
    both = decided(nx.cycle_graph(4), each=["without-vertex", "pair"])
    assert "deleting 0 and from 1 to 2, " in str(both)
    assert decided("C~", each="new-edge").reason == "the family has no members"


def lines_of(graph, **question):
    return unpacked(decided(graph, **question).certificate).readlines()


def parts_in(lines):
    return sum(line.startswith(b'{"format"') for line in lines)


def test_one_answer_serves_many_members():
    assert parts_in(lines_of(named("dodecahedron"), each="with-edge")) < 8
    for family in ("from-vertex", "new-edge"):
        assert parts_in(lines_of(named("dodecahedron"), each=family)) == 1
    assert parts_in(lines_of(named("coxeter"), each=["with-edge", "without-edge"])) == 1
    assert parts_in(lines_of(named("petersen"), each="from-vertex")) < 11


def is_accepted(graph, lines, file):
    try:
        return verify_with(graph, file(b"".join(lines)), None)
    except certify.Rejected:
        return None


@pytest.mark.parametrize("seed", range(4))
def test_no_change_to_a_certificate_makes_it_prove_something_false(seed, file):
    """Entries are dropped, swapped and miscited, and offered for other claims."""
    rng, refused = random.Random(seed), 0
    graph = wca.as_graph(nx.gnp_random_graph(5, 0.7, seed, directed=seed % 2))
    questions = [{"each": [name]} for name in FAMILIES] + [{"property": n} for n in PROPERTIES]
    files = [lines_of(graph, **question) for question in questions]
    pool = [*(line for lines in files for line in lines[1:]), b"0\n", b"1\n", b"2\n"]
    truths = claims.properties(graph)
    for question, lines in list(zip(questions, files, strict=True)) * 8:
        changed, at = list(lines), rng.randint(1, len(lines))
        changed[at : at + rng.randint(0, 2)] = rng.sample(pool, rng.randint(0, 2))
        if (found := is_accepted(graph, changed, file)) is None:
            refused += 1
        elif "each" in question:
            assert found.exceptions == (claims.exceptions(graph, question["each"]) or [])
        else:
            assert found.holds is truths[question["property"]]
    assert refused > 60


def test_no_member_can_be_left_out_or_taken_on_trust(file):
    graph = named("dodecahedron")
    head, *entries = lines_of(graph, each="with-edge")
    assert len(entries) == graph.size and is_accepted(graph, [head, *entries], file).holds
    for wrong in (entries[:-1], [*entries, b"0\n"], [b"0\n"] * 30, [b"7\n"] * 30):
        assert not is_accepted(graph, [head, *wrong], file)


def test_a_skipped_member_cannot_make_a_property_true(file):
    path = wca.as_graph(nx.DiGraph(nx.path_graph(3)))
    almost = lines_of(path, property="almost-hypohamiltonian")
    assert is_accepted(path, almost, file).exceptions == [1]
    assert not is_accepted(path, [almost[0], *almost[2:]], file)


def test_a_unique_cycle_needs_its_count(file):
    cycle, second = lines_of("C~", property="uniquely-hamiltonian")
    graph, again = wca.as_graph("C~"), json.loads(cycle) | {"question": {}}
    again["vertices"].reverse()
    assert is_accepted(graph, [cycle, second], file).holds is False
    assert not is_accepted(graph, [cycle, json.dumps(again).encode()], file)
    assert not is_accepted(graph, [cycle, b"0\n"], file)
    counts = [certify.count(graph, **more).certificate for more in ({}, {"without": 0})]
    found = [is_accepted(graph, [cycle, unpacked(each).read()], file) for each in counts]
    assert found[0].holds is False and found[1] is None


def test_a_cycle_through_an_added_edge_is_no_verdict(file):
    graph = named("petersen")
    part = next(line for line in lines_of(graph, each="new-edge") if b'"add"' in line)
    with pytest.raises(certify.Rejected, match="only a part"):
        verify_with(graph, file(part), None)


@pytest.mark.parametrize(
    "question",
    [
        {"each": []},
        {"each": ["pair", "from-vertex"]},
        {"each": [["pair"]]},
        {"each": "pair"},
        {"each": ["pair"], "property": "platypus"},
        {"each": ["pair"], "forbid": [[0, 1]]},
        {"property": "platypus", "path": True},
        {"property": "platypus", "hypohamiltonian": True},
        {"property": ["platypus"]},
        {"add": [[0, 1]]},
        {"add": [[0, 10]]},
        {"without": [0], "path": True, "start": 0},
    ],
)
def test_a_malformed_claim(question, file):
    head = json.loads(lines_of(named("petersen"), each="pair")[0]) | {"question": question}
    with pytest.raises(certify.Rejected, match=r"the question('s| must| demands)"):
        verify_with(named("petersen"), file(json.dumps(head)), None)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"each": "with-edges"}, "did you mean with-edge"),
        ({"property": "snark"}, "use hypohamiltonian, "),
        ({"each": ["pair", "pair"]}, "only one may choose"),
        ({"each": ["with-edge"] * 3}, "one or two"),
        ({"each": "platypus"}, "no family, but a property"),
        ({"property": ["platypus"]}, "found a list"),
        ({"without": 3, "anchor": 3}, "is deleted"),
        ({"each": "pair", "start": 0}, "chosen ends"),
        ({"each": "pair", "property": "platypus"}, "another question"),
        ({"property": "platypus", "path": True}, "another question"),
        ({"property": "platypus", "hypotraceable": True}, "another question"),
    ],
)
def test_a_claim_that_makes_no_sense(question, words):
    with pytest.raises(wca.InputError, match=words):
        certify.decide("C~", **question)


def test_out_of_time_the_verdict_stands_and_the_claim_is_open():
    graph = named("flower-52")
    result = certify.decide(graph, each=["without-vertex"] * 2, use_wca=False, time_limit=0.3)
    assert (result.verdict, result.holds, result.exceptions) == ("non-hamiltonian", None, None)
    assert "is not settled" in str(result) and "out of time" in result.reason
    assert certify.verify(graph, result.certificate).verdict == "non-hamiltonian"


def test_version_5_opens():
    def opened(name, sample, **question):
        return certify.verify(named(name), SAMPLES / f"{sample}-v5.certificate", **question)

    found = opened("petersen-plus-edge", "petersen-plus-edge-each", each="without-edge")
    assert found.exceptions == [(0, 2), (1, 6), (3, 4), (5, 7)]
    assert opened("petersen", "petersen-maximal", property="maximally-non-hamiltonian").holds
    assert opened(
        "petersen", "petersen-unique", property="uniquely-hamiltonian", without=[0, 1]
    ).holds


def test_ctrl_c_keeps_the_verdict_on_the_graph_itself(cli, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("certify.asking.claims.fastest", interrupt)
    for flags in (["--no-wca"], ["--path"]):
        ran = cli("IheA@GUAo", "--each", "without-vertex", "--certificate", tmp_path / "c", *flags)
        assert ran.code == 130 and ran.out.count("not settled: interrupted") == 1
        assert "VERIFIED" in cli("check", "IheA@GUAo", tmp_path / "c").out


def test_a_claims_reason_names_the_deleted_vertices():
    for claim in (
        {"each": "with-edge"},
        {"each": "opposite-pair"},
        {"property": "uniquely-hamiltonian"},
    ):
        assert decided("C~", without=0, **claim).reason.startswith("without vertex 0, ")


def test_a_family_is_held_to_the_limits_on_memory(monkeypatch, file):
    graph, asked = named("petersen"), {"each": ["with-edge"] * 2}
    lines = lines_of(graph, **asked)
    monkeypatch.setattr("certify.check.claims.MAX_EXCEPTIONS", 50)
    with pytest.raises(certify.Rejected, match="limit of 75 exceptions"):
        certify.verify(graph, file(b"".join(lines)), **asked)
    result = certify.decide(graph, use_wca=False, **asked)
    assert (result.holds, result.disagreement) == (None, None) and "limit of 75" in result.reason

    head, *entries = lines_of("D~{", each="with-edge")
    wordy = json.loads(head) | {"question": {"require": [[0, 1], [1, 2], [2, 3]]}}
    wordy = json.dumps(wordy | {"vertices": [0, 1, 2, 3, 4]}).encode() + b"\n"
    with pytest.raises(certify.Rejected, match="more edges than any member"):
        certify.verify("D~{", file(b"".join([head, wordy, *entries[1:]])), each="with-edge")


def test_a_part_beyond_the_limit_is_not_cited(monkeypatch, file):
    graph = named("dodecahedron")
    lines = lines_of(graph, each="without-edge")
    monkeypatch.setattr("certify.check.claims.MAX_CITED_VERTICES", 1)
    assert not is_accepted(graph, lines, file)
    assert parts_in(lines_of(graph, each="without-edge")) == 1 + graph.order > parts_in(lines)
