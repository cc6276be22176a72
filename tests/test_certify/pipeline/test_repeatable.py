"""On one core the same input gives the same answer, whatever the clock says."""

import itertools
import random

import networkx as nx
import pytest
from support import DATA, cycles, has_cycle, is_cycle, named, random_graph

import certify
import wca
from wca.base import context
from wca.graphs import families


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(each) for key, each in value.items() if key != "seconds"}
    return [without_times(each) for each in value] if isinstance(value, list) else value


@pytest.fixture
def with_another_clock(monkeypatch):
    """Make a call as it is, and then on a clock that runs in jerks. Return both results."""

    def twice(call):
        first, rng = call(), random.Random(0)
        steps = [rng.choice([0, 0, 0, 3e-5]) for _ in range(1000)]
        readings = itertools.accumulate(itertools.cycle(steps), initial=context.now())
        with monkeypatch.context() as patch:
            patch.setattr(context, "now", readings.__next__)
            return first, call()

    return twice


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (named("tutte"), {}),
        (families.regular(3, 60, 1), {}),  # The WCA is cut short.
        (named("dodecahedron"), {"wca_first": True, "depth": 0}),
        (named("flower-20"), {"solver": "pysat", "use_wca": False}),
        (named("wide-no/meredith-12.s6"), {"use_wca": False}),  # A race.
        (families.petersen(400, 7), {"use_wca": False, "seed": 5}),
    ],
)
def test_two_runs_give_the_same_result_and_do_the_same_work(with_another_clock, graph, options):
    def run():
        with context.Context() as own:
            result = certify.decide(graph, jobs=1, **options)
        return without_times(result.to_json()), result.certificate, own.ticks

    first, second = with_another_clock(run)
    assert first == second and first[1]


def test_two_counts_have_the_same_certificate(with_another_clock):
    graph = families.shuffled(wca.as_graph(nx.grid_2d_graph(9, 10)), 1)
    first, second = with_another_clock(lambda: certify.count(graph, jobs=1).certificate)
    assert first and first == second


@pytest.mark.parametrize("options", [{"use_wca": False}, {"wca_first": True, "depth": 0}])
def test_seeds_give_other_cycles(options):
    graph = named("dodecahedron")
    found = [certify.decide(graph, seed=seed, jobs=1, **options).cycle for seed in range(12)]
    assert all(is_cycle(graph, cycle) for cycle in found)
    edges = {frozenset(map(frozenset, itertools.pairwise([*c, c[0]]))) for c in found}
    assert 5 <= len(edges) <= len(list(cycles(graph))) // 2


def test_a_seed_changes_no_verdict():
    for seed in range(1, 60):
        graph = random_graph(seed)
        solver = "pysat" if seed % 4 == 0 else "auto"
        result = certify.decide(graph, use_wca=False, seed=seed, solver=solver)
        assert (result.verdict == "hamiltonian") == has_cycle(graph) and result.certificate


def test_the_flag_and_a_bad_seed(cli):
    flags = DATA / "dodecahedron.g6", "--no-wca", "--json", "--seed"
    assert cli(*flags, 1).record["cycle"] != cli(*flags, 2).record["cycle"]
    assert cli(*flags, -1).code == 2
    with pytest.raises(wca.InputError, match="seed"):
        certify.decide(named("petersen"), seed=0.5)
