import itertools
import random

import networkx as nx
import pytest
from support import cycles, named, random_graph

import certify
from certify.exclusions import breach
from wca.closure.algorithm import Algorithm


@pytest.mark.parametrize(("solver", "listed"), [("pysat", 20_000), ("pysat", 2), ("cpsat", 0)])
def test_audits_agree_with_brute_force(monkeypatch, solver, listed):
    monkeypatch.setitem(breach._MOST_LISTED, solver, listed)
    answers = set()
    for seed in range(40):
        graph, rng = random_graph(seed, (4, 7)), random.Random(seed)
        every = list(cycles(graph))
        cells = list(itertools.product(range(1, graph.order), repeat=2))
        claims = cells + [a + b for a, b in itertools.combinations(cells, 2)]

        def uses(cycle, claim):
            return cycle[claim[1]] == claim[0] and cycle[claim[-1]] == claim[-2]

        false = [claim for claim in claims if any(uses(cycle, claim) for cycle in every)]
        wrong = rng.sample(false, min(seed % 2, len(false)))
        found = certify.audit(
            graph, sorted(set(claims) - set(false)) + wrong, anchor=0, solver=solver
        )
        assert found.sound == (not wrong)
        assert found.checked == (solver == "pysat" or not every or not found.sound)
        if wrong:
            assert found.violated == wrong[0]
            assert found.cycle in every
            assert uses(found.cycle, found.violated)
        answers.add((bool(every), found.sound))
    assert len(answers) == 3


@pytest.mark.parametrize("name", ["dodecahedron", "coxeter"])
def test_our_own_closure_is_sound(name):
    found = certify.audit(named(name))
    assert (found.sound, found.checked, found.wca.depth) == (True, True, 2)


def test_an_unsound_closure_is_caught(monkeypatch):
    monkeypatch.setattr(
        Algorithm, "close", lambda self, cover, depth: cover.exclude((0, 0), (1, 1)) or True
    )
    found = certify.audit(nx.complete_graph(6))
    assert (found.sound, found.violated, found.cycle[:3]) == (False, (0, 1, 1, 2), [5, 0, 1])
