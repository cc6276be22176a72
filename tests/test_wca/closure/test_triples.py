"""The WCA of order 3."""

import random
from collections import Counter

import networkx as nx
import pytest
import twin
from support import DATA, SAMPLES, as_flags, named, pairs_of, random_graph, used_pairs

import certify
import wca
from certify.answers.certificates import header_of
from wca.closure import tables, triples
from wca.graphs import families
from wca.model import symmetry


@pytest.fixture
def made(monkeypatch):
    """The tables of each run."""
    made = []
    monkeypatch.setattr(
        triples, "Tables", lambda cover: made.append(tables.Tables(cover)) or made[-1]
    )
    return made


def triples_in(covers):
    return {(a, b, c) for a, cover in covers.items() for b in cover for c in cover[b]}


def compare_with_the_twin(made, graph, depth, banned=None):
    """Return how many pairs order 3 has excluded beyond order 2."""
    how = {"depth": depth, "exclusions": banned, "no_witnesses": True}
    pairs = wca.close(graph, **how)
    if not pairs.final.p:
        return 0
    closure = wca.close(graph, order=3, **how)
    start = twin.from_flags(as_flags(pairs.exclusions._cover))
    expected = twin.close_triples(start, graph.order - 1, depth)
    cover = closure.exclusions._cover
    assert twin.from_flags(as_flags(cover)) == {a: set(table) for a, table in expected.items()}
    ours = {a: twin.from_flags(as_flags(made[-1][a])) for a in cover.live_cells()}
    assert triples_in(ours) == triples_in(expected)
    return pairs.final.q - closure.final.q


def test_the_triples_are_the_slow_twins_under_random_exclusions(made):
    graph, gains = wca.as_graph(nx.complete_graph(8)), []
    for seed in range(5):
        rng = random.Random(seed)
        rows = (
            zip(rng.sample(range(7), 2), rng.sample(range(1, 8), 2), strict=True)
            for _ in range(330)
        )
        gains.append(compare_with_the_twin(made, graph, 0, [(*a, *b) for a, b in rows]))
    assert sum(map(bool, gains)) >= 3


@pytest.mark.parametrize("depth", [0, 1])
def test_the_triples_are_the_slow_twins_on_symmetric_graphs(made, monkeypatch, depth):
    monkeypatch.setattr(symmetry, "_is_quick", lambda _: False)
    directed = nx.circulant_graph(6, [1, 2, 3], nx.DiGraph)
    for g in (nx.circular_ladder_graph(3), nx.complete_multipartite_graph(1, 2, 3), directed):
        compare_with_the_twin(made, wca.as_graph(g), depth)
    assert len(made) == 3


def test_it_lies_between_order_2_and_the_exact_closure_and_its_steps_replay():
    gains = Counter()
    graphs = [random_graph(seed, (0, 9)) for seed in range(30)]
    for graph in [*graphs, *(families.regular(3, 14, seed) for seed in range(3))]:
        two = wca.close(graph, depth=0)
        three = wca.close(graph, depth=0, order=3, record=True)
        assert used_pairs(graph, graph.order - 1) <= pairs_of(three) <= pairs_of(two)
        assert certify.replay(three).depth == 0
        gains[graph.directed] += three.final != two.final
    assert gains[False] >= 3


@pytest.mark.parametrize(("graph", "depth"), [(named("petersen"), 0), (families.chvatal(9, 19), 1)])
def test_it_closes_what_order_2_leaves_open(graph, depth):
    assert wca.close(graph, depth=depth).outcome == "undecided"
    assert wca.close(graph, depth=depth, order=3).outcome == "non-hamiltonian"
    replayed = certify.replay(wca.close(graph, depth=depth, order=3, record=True))
    assert (replayed.wca.order, header_of(replayed.certificate)["version"]) == (3, 5)
    assert f"on triples at depth {depth}" in certify.verify(graph, replayed.certificate).reason


def test_triples_get_no_credit_where_pairs_suffice():
    replayed = certify.replay(wca.close(named("petersen"), order=3, record=True))
    assert (replayed.wca.order, header_of(replayed.certificate)["version"]) == (2, 4)


def test_the_frozen_sample_checks():
    proved = certify.verify(named("petersen"), SAMPLES / "petersen-triples-v5.certificate")
    assert "on triples at depth 0" in proved.reason


def test_the_command_proves_and_explains(cli):
    ran = cli("closure", DATA / "petersen.g6", "--order", 3, "--depth", 0, "--explain")
    assert "closed with triples at depth 0" in ran.out
    assert "depth 0 of order 3 suffices" in ran.out
    assert "use the triples that are already excluded" in ran.out


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("tutte", [], "order 3 handles up to 40 vertices; this graph has 46"),
        ("petersen", ["--engine", "lp"], "only the Boolean engine can keep triples"),
        ("petersen", ["--tweak", "orient"], "a tweak cannot go with order 3"),
    ],
)
def test_what_it_cannot_do_is_refused(cli, name, flags, message):
    ran = cli("closure", DATA / f"{name}.g6", "--order", 3, *flags)
    assert ran.code == 2
    assert message in ran.err
