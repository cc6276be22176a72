"""Line 2 of Algorithm 2 by orbits, and on several threads, reaches the plain fixed point."""

import logging
import pickle
import random
from contextlib import closing

import networkx as nx
import pytest
import twin
from support import as_flags, named, pairs_of, used_pairs

import certify
import wca
from certify.batch.pools import ThreadPool
from wca.closure import algorithm, team
from wca.closure.rounds import Round
from wca.graphs import families
from wca.model import symmetry


@pytest.fixture
def only_rounds(monkeypatch):
    """Depth 1 does nothing on the run's own cover, so that the rounds have all the work."""
    deepen = algorithm.Algorithm._deepen

    def lazy(self, cover, depth):
        return (depth == 1 and cover is self.run.cover) or deepen(self, cover, depth)

    monkeypatch.setattr(algorithm.Algorithm, "_deepen", lazy)
    monkeypatch.setattr(algorithm.Algorithm, "_split", lambda *_: True)
    monkeypatch.setattr(algorithm.Algorithm, "_open_for_a_reader", lambda *_: None)
    monkeypatch.setattr(algorithm, "try_cells", lambda *_, **__: True)
    monkeypatch.setattr(algorithm, "_SMALL_SIDE", 0)
    monkeypatch.setattr(team, "_LEAST_SIDE", 0)
    monkeypatch.setattr(symmetry, "_is_quick", lambda _: False)


def with_twins(seed):
    """A random graph in which one vertex has been copied twice."""
    g = nx.gnp_random_graph(6, 0.55, seed, directed=seed % 3 == 0)
    v = random.Random(seed).randrange(6)
    for copy in (6, 7):
        g.add_node(copy)
        g.add_edges_from([(copy, b) for a, b in g.to_directed().edges if a == v])
        g.add_edges_from([(a, copy) for a, b in g.to_directed().edges if b == v])
    return g


@pytest.mark.parametrize("jobs", [1, 3])
def test_rounds_alone_leave_what_cycles_use(only_rounds, monkeypatch, jobs):
    failures, exclude = [], Round.exclude
    monkeypatch.setattr(Round, "exclude", lambda *a: failures.append(a) or exclude(*a))
    for graph in map(wca.as_graph, map(with_twins, range(25))):
        closure = wca.close(graph, anchor=0, jobs=jobs, no_witnesses=True)
        assert pairs_of(closure) == used_pairs(graph, 0)
    assert len(failures) > 20


def test_a_pool_makes_the_tests_of_a_round(only_rounds, monkeypatch):
    elsewhere, test = [], team._test_elsewhere
    monkeypatch.setattr(team, "_test_elsewhere", lambda *a: elsewhere.append(a) or test(*a))
    with closing(ThreadPool(3)) as pool:
        for graph in map(wca.as_graph, map(with_twins, range(14))):
            closure = wca.close(graph, anchor=0, pool=pool, no_witnesses=True, record=True)
            assert pairs_of(closure) == used_pairs(graph, 0)
            certify.replay(closure)
    assert len(elsewhere) > 20
    pickle.dumps(elsewhere[0])  # It can travel to a real cluster.


def test_the_orbits_are_those_of_the_whole_group(only_rounds, monkeypatch):
    g = nx.complete_multipartite_graph(3, 3, 1)
    tested, keep = [], Round.keep
    monkeypatch.setattr(Round, "keep", lambda *a: tested.append(a[1]) or keep(*a))
    exact = certify.exact_closure(wca.close(g, depth=0))  # No test fails, so there is one round.
    closure = wca.close(g, exclusions=exact.exclusions, no_witnesses=True, jobs=1)
    cover = twin.from_flags(as_flags(closure.exclusions._cover))
    group = list(nx.vf2pp_all_isomorphisms(g, g))

    def orbit(pair):
        ways = (range(6), range(5, -1, -1))
        return frozenset(frozenset((m[u], w[i]) for u, i in pair) for m in group for w in ways)

    orbits = {orbit((a, b)) for a in cover for b in cover[a] if a < b}
    assert len(tested) == len(orbits)
    assert set(map(orbit, tested)) == orbits


@pytest.mark.parametrize("name", ["petersen", "kleetope-14", "petersen-plus-edge"])
def test_the_failures_of_helpers_are_replayed(only_rounds, name):
    closure = wca.close(named(name), jobs=2, record=True)
    assert pairs_of(closure) == used_pairs(named(name), named(name).order - 1)
    assert certify.replay(closure).steps > 0


def test_depth_2_closes_a_graph_on_which_depth_1_deduces_nothing(caplog):
    graph = families.chvatal(10, 21)
    shallow = wca.close(graph, depth=1)
    assert (shallow.outcome, shallow.final) == ("undecided", shallow.initial)
    with caplog.at_level(logging.INFO, "wca"):
        assert wca.close(graph).outcome == "non-hamiltonian"
    assert f"0 of {shallow.final.q:,} pairs tested" in caplog.text


@pytest.mark.parametrize("engine", ["boolean", "lp"])
def test_a_pair_on_a_known_cycle_is_not_tested_either_way_round(monkeypatch, engine):
    pairs = Round.pairs

    def watched(self):
        for a, b in pairs(self):
            safe = self._closer.engine.safe
            assert not (safe.block_has(a, b) or safe.block_has(b, a))
            yield a, b

    monkeypatch.setattr(Round, "pairs", watched)
    graph = wca.as_graph(nx.wheel_graph(5))
    assert pairs_of(wca.close(graph, engine=engine)) == used_pairs(graph, 4)
