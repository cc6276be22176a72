import itertools
import json

import networkx as nx
import pytest
from support import SAMPLES, random_graph, to_networkx

import certify
import wca
from certify.answers.certificates import unpacked
from certify.asking import claims
from wca.graphs.formats.declared import graph6

ASKED = {"hamilton_connected": True}


def is_connected(graph):
    g, n = to_networkx(graph), graph.order
    walks = (w for w in itertools.permutations(range(n)) if w and nx.is_path(g, w))
    return n > 0 and len({(w[0], w[-1]) for w in walks if n > 1}) == n * (n - 1)


def small_graphs():
    graphs = [random_graph(seed, (0, 7)) for seed in range(150)]
    dense = [nx.gnp_random_graph(4 + k % 3, 0.85, k, directed=k % 2) for k in range(40)]
    return graphs + list(map(wca.as_graph, dense))


def test_decide_and_filter_against_brute_force(cli, file):
    graphs = small_graphs()
    truth = list(map(is_connected, graphs))
    assert 20 < sum(truth) < 150
    for graph, expected in zip(graphs, truth, strict=True):
        result = certify.decide(graph, use_wca=False, **ASKED)
        assert result.hamilton_connected is expected
        assert certify.verify(graph, result.certificate, **ASKED).hamilton_connected is expected
    lines = [graph6.encode(graph) + "\n" for graph in graphs]
    ran = cli("filter", file("".join(lines)), "--hamilton-connected", "--jobs", 1)
    assert (ran.code, ran.out) == (0, "".join(itertools.compress(lines, truth)))


def test_prisms(cli, file, tmp_path):
    for rungs, words in ((7, "and Hamilton-connected"), (8, "and not Hamilton-connected")):
        prism = file(nx.to_graph6_bytes(nx.circular_ladder_graph(rungs)))
        ran = cli(prism, "--hamilton-connected", "--certificate", tmp_path / "c")
        assert words in ran.out
        assert words in cli("check", prism, tmp_path / "c", "--hamilton-connected").out
        results = ["--hamilton-connected", "--output", tmp_path / f"{rungs}.jsonl"]
        assert cli(prism, *results).code == 0
        assert "1 from before" in cli(prism, *results, "--resume").err


def test_most_paths_come_by_rotation(monkeypatch):
    runs, plain = [], claims.fastest
    monkeypatch.setattr(claims, "fastest", lambda *a: runs.append(0) or plain(*a))
    graph = nx.random_regular_graph(4, 40, 1)
    assert certify.decide(graph, use_wca=False, **ASKED).hamilton_connected
    assert 0 < len(runs) < 40


def test_a_family_must_be_whole_and_its_no_a_member(file):
    graph = wca.as_graph(nx.circular_ladder_graph(3))
    lines = unpacked(certify.decide(graph, use_wca=False, **ASKED).certificate).readlines()
    for wrong in (lines[:-1], lines[:1], [*lines[:3], *lines[2:-1]]):
        with pytest.raises(certify.Rejected):
            certify.verify(graph, file(b"".join(wrong)), **ASKED)
    # None of these shows that a pair has no path.
    closed = {"path": True, "start": 0, "end": 0}
    header = {**json.loads(lines[1]), "kind": "elimination", "question": closed}
    others = [json.dumps({**header, "vertices": list(range(9))}).encode()]
    others.append(unpacked(certify.count(graph, start=0, end=1).certificate).read())
    others.append(
        unpacked(certify.decide(graph, start=0, end=1, require=[(0, 1)]).certificate).read()
    )
    for other in others:
        with pytest.raises(certify.Rejected, match="expected an answer"):
            certify.verify(graph, file(lines[0] + other), **ASKED)


def test_the_frozen_sample_opens():
    sample = SAMPLES / "prism-6-connected-v3.certificate"
    assert certify.verify(nx.circular_ladder_graph(3), sample, **ASKED).hamilton_connected


def test_one_property_at_a_time():
    with pytest.raises(wca.InputError, match="another question"):
        certify.decide(nx.petersen_graph(), hypohamiltonian=True, **ASKED)
