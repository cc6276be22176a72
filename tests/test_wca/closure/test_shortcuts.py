"""The short ways to depth 2 exclude only what the paper's rule does."""

from itertools import islice

import numpy as np
import pytest
from support import named, pairs_of, used_pairs

import wca
from wca.closure import cases
from wca.closure.boolean import BooleanEngine
from wca.closure.job import Job
from wca.closure.run import Method, Run
from wca.closure.walks import Walk
from wca.graphs import families
from wca.model.claims import starting_cover
from wca.model.cover import Cover


@pytest.fixture
def eager(monkeypatch):
    """Every case is split after its first few rounds."""
    monkeypatch.setattr(cases, "_WORTH", 1e9)
    monkeypatch.setattr(BooleanEngine, "finds_witness", lambda *_: False)


def test_each_refuted_pair_fails_a_plain_depth_1(eager, monkeypatch):
    plain, depths = cases._fails, []

    def watched(steps, pair, case):
        if fails := plain(steps, pair, case):
            alone = steps.run.cover.copy()
            alone.assume(*pair)
            job = Job(alone, Method(depth=1))
            job.work()
            assert alone.is_empty()
            depths.append(len(steps.run.cover.cases))
        return fails

    monkeypatch.setattr(cases, "_fails", watched)
    assert wca.close(families.goldberg(7)).outcome == "non-hamiltonian"
    assert max(depths) > 1


@pytest.mark.parametrize("seed", range(3))
def test_split_cases_lose_no_cycle(monkeypatch, seed):
    monkeypatch.setattr(cases, "_WORTH", 1e9)
    graph = families.regular(3, 28, seed)
    assert pairs_of(wca.close(graph)) == used_pairs(graph, 27)


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("order", [28, 36])
def test_focused_probes_keep_all_that_depth_1_keeps(order, strong):
    graph = families.regular(3, order, 1)
    anchored, cover = starting_cover(graph, None, None)
    cycle = wca.close(graph, until_cycle=True).cycle
    positions = anchored.permutations([graph.vertex(v) for v in cycle])[0]
    case = cover.copy()
    case.assume((0, positions[0]))
    settled, closed = case.copy(), case.copy()
    Job(settled, Method(depth=0)).work()
    Job(closed, Method(depth=1)).work()

    with BooleanEngine(Run(cover, Method())) as engine:
        gains = list(islice(engine.focus(case, strong=strong, brief=False), 3))
    assert len(gains) == 3
    assert gains[0] > 0
    assert case.counts().q < settled.counts().q
    assert closed.issubset(case)


@pytest.mark.parametrize("banned", [[], [(0, 5), (3, 2, 4, 9)]])
def test_a_walk_marks_only_cycles_that_the_cover_holds(banned):
    graph = named("dodecahedron")
    exact = wca.close(graph, exclusions=banned)
    anchored, cover = starting_cover(graph, banned, None)
    safe = Cover(cover.n)
    start = anchored.permutations([graph.vertex(v) for v in exact.cycle])[0]
    assert Walk(cover, safe, start, 0).go() > 1000
    safe.live[:] = np.bitwise_or.reduce(safe.blocks, axis=(0, 1))
    assert safe.issubset(exact.exclusions._cover)
