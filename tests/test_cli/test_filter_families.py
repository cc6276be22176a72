"""`filter` with families, properties and counts: its kernel, and the engines behind it."""

import random

import claims
import networkx as nx
import pytest
from support import atlas, named, nauty, needs_nauty, random_graph

import certify
import wca
from certify.batch import filter as sifting
from certify.engines.sieve.branch import OPEN
from wca.graphs import families
from wca.graphs.formats.declared import graph6

SIZES = [5, pytest.param(7, marks=pytest.mark.slow)]


def small_graphs(most):
    dense = [nx.gnp_random_graph(3 + k % 4, 0.7, k, directed=k % 3) for k in range(36)]
    sided = [nx.bipartite.random_graph(3, 3, 0.85, k, directed=k % 2) for k in range(8)]
    return [*atlas(*range(most + 1)), *map(wca.as_graph, dense + sided)]


@pytest.fixture
def kept(cli, file):
    """For each graph, whether it is kept."""

    def sift(graphs, *flags):
        lines = list(dict.fromkeys(map(graph6.encode, graphs)))
        ran = cli("filter", file("".join(f"{line}\n" for line in lines)), *flags, "--jobs", 1)
        assert ran.code == 0, ran.err
        return [graph6.encode(graph) in ran.out.split() for graph in graphs]

    return sift


def flags_for(names, path):
    return [word for name in names for word in ("--each", name)] + ["--path"] * path


@pytest.mark.parametrize("most", SIZES)
def test_each_family_against_brute_force(kept, most):
    graphs = [graph for graph in small_graphs(most) if graph.order > 2]
    for name in claims.FAMILIES:
        for path in (False, True):
            flags = flags_for([name], path)
            found = [claims.exceptions(graph, [name], path) for graph in graphs]
            assert kept(graphs, *flags) == [each == [] for each in found]
            some = [each is not None and 1 <= len(each) <= 3 for each in found]
            assert kept(graphs, *flags, "--exceptions", "1:3") == some
            assert any(some) and not all(some)


def test_two_families_against_brute_force(kept):
    """Each graph is kept for its own number of exceptions."""
    rng, counts = random.Random(1), set()
    for names in claims.TWO_FAMILIES:
        g = nx.gnp_random_graph(rng.randint(5, 7), 0.6, rng, directed=rng.random() < 0.4)
        if "opposite-pair" in names:
            g = nx.bipartite.random_graph(3, 3, 0.9, rng, directed=g.is_directed())
        graph, path = wca.as_graph(g), rng.random() < 0.4
        if (found := claims.exceptions(graph, names, path)) is not None:
            assert kept([graph], *flags_for(names, path), "--exceptions", len(found)) == [True]
            counts.add(len(found))
    assert len(counts) > 15


@pytest.mark.parametrize("most", SIZES)
def test_each_property_against_brute_force(kept, most):
    graphs = [*small_graphs(most), named("petersen")]
    truths = list(map(claims.properties, graphs))
    for name in truths[0]:
        expected = [truth[name] for truth in truths]
        assert kept(graphs, "--property", name) == expected and any(expected)


@pytest.mark.parametrize("path", [False, True])
def test_counts_against_brute_force(kept, path):
    graphs = small_graphs(5)
    numbers = [claims.number(graph, path) for graph in graphs]
    ranges = {"1": [1], "0": [0], "2:4": [2, 3, 4], ":2": [0, 1, 2], "3:": range(3, 999)}
    for text, wanted in ranges.items():
        assert kept(graphs, "--cycles", text, *flags_for([], path)) == [
            k in wanted for k in numbers
        ]
    others = kept(graphs, "--cycles", 1, "--invert", "--no-check", *flags_for([], path))
    assert others == [k != 1 for k in numbers]


def test_the_engines_give_what_the_kernel_gives(kept, monkeypatch):
    graphs = [random_graph(seed, (5, 8)) for seed in range(12)] + [wca.as_graph("C~")]
    questions = [("--cycles", "1:2"), ("--cycles", "2:"), ("--cycles", "2:5000")]
    questions += [("--each", "with-edge", "--exceptions", "1:5"), ("--property", "platypus")]
    questions += [("--each", "opposite-pair", "--exceptions", "0:"), ("--each", "from-vertex")]
    expected = [kept(graphs, *flags) for flags in questions]
    monkeypatch.setattr(sifting, "sift", lambda *arguments: arguments[-2].fill(OPEN))
    assert [kept(graphs, *flags) for flags in questions] == expected


@pytest.mark.parametrize("k", [30, 31, 32, 63, 64])
def test_extra_vertices_at_the_word_boundaries(kept, k):
    """A ladder has one cycle, which misses the inner rungs."""
    graph = families.shuffled(wca.as_graph(nx.ladder_graph(k)), k)
    assert kept([graph], "--each", "with-edge", "--exceptions", k - 2) == [True]
    assert kept([graph], "--each", "with-edge", "--path", "--exceptions", 0) == [True]
    assert kept([graph], "--cycles", 1) == [True]


def test_a_search_stops_once_the_range_is_passed(kept):
    dense = [wca.as_graph(nx.complete_graph(order)) for order in (30, 140)]
    assert kept(dense, "--cycles", ":3") == [False] * 2
    assert kept(dense, "--cycles", "50:") == [True] * 2


@needs_nauty
def test_published_counts(cli, file):
    """OEIS A307956, and the smallest platypuses."""
    eight, nine = (file(nauty("geng", "-qc", n), n) for n in "89")
    assert cli("filter", eight, "--cycles", 1).out.count("\n") == 482
    assert cli("filter", eight, "--property", "uniquely-hamiltonian").out.count("\n") == 482
    assert cli("filter", eight, "--property", "platypus").out == ""
    platypuses = cli("filter", nine, "--property", "platypus").out.split()
    assert len(platypuses) == 4
    assert all(certify.decide(g, property="platypus", use_wca=False).holds for g in platypuses)


@needs_nauty
def test_agreement_with_cubhamg(cli, file):
    """Its -o passes over the graphs that have no cycle at all."""
    cubic = cli("filter", file(nauty("geng", "-qc", "-d3", "-D3", "14")), "--hamiltonian").out
    for flag, name in (("-i", "with-edge"), ("-o", "without-edge")):
        ran = cli("filter", file(cubic), "--each", name, "--invert")
        assert ran.out == nauty("cubhamg", flag, given=cubic) and ran.out not in ("", cubic)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--cycles", "1-3"], "a range such as"),
        (["--cycles", "3:1"], "is empty"),
        (["--cycles", ""], "a range such as"),
        (["--cycles", "1:", "--cycles", ":3"], "give --cycles once"),
        (["--property", "platypus", "--property", "hypotraceable"], "give --property once"),
        (["--exceptions", "1"], "needs a family"),
        (["--property", "platypus", "--exceptions", "1"], "needs a family"),
        (["--cycles", "1", "--each", "pair"], "not both"),
        (["--hamiltonian", "--each", "pair"], "not both"),
        (["--each", "pairs"], "did you mean pair"),
    ],
)
def test_flags_that_make_no_sense(cli, flags, words):
    ran = cli("filter", "C~", *flags)
    assert (ran.code, ran.out) == (2, "") and words in ran.err


def test_paths_by_rotation_leave_the_same_exceptions(kept):
    """These graphs are large enough for long chains of rotations."""
    for seed in range(8):
        graph = wca.as_graph(nx.random_regular_graph(3, 10, seed))
        for names in (["pair"], ["pair", "without-vertex"]):
            number = len(claims.exceptions(graph, names))
            assert kept([graph], *flags_for(names, False), "--exceptions", number) == [True]


def test_a_bound_that_no_checker_has_seen_keeps_no_graph(cli, monkeypatch):
    def unchecked_bound(graph, *_):
        return certify.Count(graph=graph, at_least=10**6, reason="out of time")

    monkeypatch.setattr(sifting, "sift", lambda *arguments: arguments[-2].fill(OPEN))
    monkeypatch.setattr("certify.counts.counting.count_with", unchecked_bound)
    ran = cli("filter", "C~", "--cycles", "5000:")
    assert (ran.code, ran.out) == (3, "")
    dense = graph6.encode(wca.as_graph(nx.complete_graph(8)))
    assert cli("filter", dense, "--cycles", "1500:").out == dense + "\n"


def test_a_cycle_that_is_listed_twice_does_not_count_twice(cli, monkeypatch):
    monkeypatch.setattr(sifting, "sift", lambda *arguments: arguments[-2].fill(OPEN))
    monkeypatch.setattr("certify.counts.counting.walks", lambda *_: [[0, 1, 2, 3], [1, 0, 3, 2]])
    ran = cli("filter", "Cl", "--cycles", "2:")
    assert (ran.code, ran.out) == (1, "") and "one cycle twice" in ran.err
