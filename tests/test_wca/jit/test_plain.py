"""Each kernel does the same in plain Python as in machine code, and a plain call can be undone."""

import math
import zlib
from contextlib import closing

import networkx as nx
import numpy as np
import pytest
from support import named

import certify
import wca
from certify.answers.questions import LabelledQuestion
from certify.batch.blocks import blocks
from certify.batch.filter import Sieve, Sifting
from certify.batch.pools import ThreadPool
from certify.engines.cuts.search import find_by_cuts
from certify.engines.table import ENGINES, Answers
from certify.runtime import checking
from certify.runtime.compiling import all_variants
from certify.structure.adjacency import lists_of
from certify.structure.factors import name_cycles
from certify.studies.maximal import maximal_non_hamiltonian
from wca.base.context import Context, Stopped
from wca.base.ranges import Range
from wca.graphs import families
from wca.jit import plain
from wca.jit.kernel import Variant

# The loads and stores of one call, and of all the calls of one kernel, that are compared.
MOST_A_CALL, MOST_A_KERNEL = 400_000, 400_000


def checksums(value):
    if isinstance(value, tuple):
        return [checksums(each) for each in value]
    if isinstance(value, int | float | np.number):
        return value
    return zlib.crc32(np.asarray(value).ravel()[: 1 << 18])


@pytest.fixture
def compared(monkeypatch):
    """Make each call both ways. This holds the accesses of the calls that were compared."""
    accesses, tried, machine_call = {}, {}, Variant.call

    def call(variant, arguments, listener=None):
        if tried.setdefault(variant.name, 0) > MOST_A_KERNEL:
            return machine_call(variant, arguments)
        before, journal = checksums(arguments), plain.Journal(MOST_A_CALL, can_undo=True)
        try:
            expected = variant.call_plainly(arguments, journal), checksums(arguments)
            journal.undo()
        except plain.TooLong:
            expected = None
        assert checksums(arguments) == before
        tried[variant.name] += (used := journal.accesses) // (1 if expected else 4)
        variant.compile()
        result = machine_call(variant, arguments)
        if expected:
            assert (result, checksums(arguments)) == expected, variant.name
            accesses[variant.name] = accesses.get(variant.name, 0) + used
        return result

    monkeypatch.setattr(Variant, "call", call)
    monkeypatch.setattr(checking, "_PLAIN_STEPS", -1)
    monkeypatch.setattr(checking, "_STEPS_A_CALL", -1)
    return accesses


def kernels_in(*prefixes):
    return {name for name in all_variants() if name.startswith(prefixes)}


def test_the_closure(compared):
    for graph in (named("petersen"), families.flower(5)):
        certify.replay(wca.close(graph, record=True, jobs=1))
    for order in (34, 66):  # Its end has no second edge, and so the proof is short.
        certify.replay(wca.close(nx.lollipop_graph(3, order), depth=0, record=True, jobs=1))
    assert compared["wca.closure.kernels.sweep.sweep.32"] > 10_000
    assert set(compared) >= kernels_in(
        "wca.closure.kernels.sweep.settle", "wca.closure.proof.justify"
    )


def test_the_look_ahead_the_triples_and_the_hunt(compared):
    with closing(ThreadPool(2)) as pool:
        wca.close(families.flower(7), pool=pool, jobs=1)
    wca.close(named("petersen"), depth=0, order=3, jobs=1)
    assert len(maximal_non_hamiltonian(6)) == 3
    assert set(compared) >= {
        "wca.closure.kernels.ahead.look_ahead.32",
        "wca.closure.kernels.triples.keep_blocks.32",
        *kernels_in("certify.studies"),
    }


def test_the_engines(compared):
    tripled = wca.as_graph(nx.circulant_graph(12, [1, 4], nx.DiGraph))
    graphs = [named("petersen"), families.petersen(8, 3), named("tutte"), tripled]
    graphs += [wca.as_graph(nx.grid_2d_graph(4, 5)), wca.as_graph(nx.cycle_graph(6, nx.DiGraph))]
    for graph in graphs:
        for engine in ENGINES:
            if engine.answers & Answers.BOTH and engine.name != "cpsat":
                list(engine.run(graph))
    (find_by_cuts(families.petersen(17, 2), "minicard", 0))
    elsewhere = kernels_in("certify.engines.sieve", "certify.engines.elimination.annealing")
    elsewhere |= kernels_in("certify.engines.cuts", "certify.engines.patching.alternating.shake")
    assert set(compared) >= kernels_in("certify.engines", "certify.structure") - elsewhere


def test_the_counts_and_the_filter(compared, file):
    assert certify.count(nx.grid_2d_graph(6, 6), jobs=1).count == 1072
    assert certify.count(nx.complete_graph(11), jobs=1).count == math.factorial(10) // 2
    assert len(list(certify.cycles(nx.complete_graph(5)))) == 12
    graphs = [nx.petersen_graph(), nx.wheel_graph(20), nx.cycle_graph(70)]
    text = file(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    binary = file(b">>multi_code<<" + bytes([3, 2, 3, 0, 3, 0]), "binary")
    sieve = Sieve()
    found = [Sifting(sieve, block).run() for path in (text, binary) for block in blocks(path, None)]
    assert (sum(each.yes for each in found), sum(each.no for each in found)) == (3, 1)
    twice = Sieve(question=LabelledQuestion(each=["with-edge", "from-vertex"]))
    for sieve, expected in ((twice, 0), (Sieve(wanted=Range(3, 3)), 1)):
        (block,) = blocks(file("C~\n&BP_\n" if expected else "Cs\n&BP_\n", "small"), None)
        assert Sifting(sieve, block).run().yes == expected
    assert set(compared) >= kernels_in("certify.engines.sieve.sift", "certify.check.joins.join")


def test_a_call_that_is_too_long_for_python_is_made_again(monkeypatch):
    ring = np.array([(v, (v + 1) % 500) for v in range(500)], np.int32)
    (variant,) = name_cycles.variants.values()
    factor, leader = lists_of(500, ring, both_ways=True)[1].reshape(-1, 2), np.zeros(500, np.int32)
    fresh = Variant(name_cycles.function, variant._signature, 0)
    fresh._has_looked = True  # As if the cache had nothing.
    monkeypatch.setattr(Variant, "accesses_in_all", 0)
    monkeypatch.setattr("wca.jit.kernel._ALLOWANCE", 900)
    assert fresh.call((factor, leader)) == 1 and not leader.any()
    assert fresh._code and Variant.accesses_in_all > 900


@pytest.mark.parametrize("wrong", [np.zeros(3), np.zeros(6, np.int32)[::2], np.zeros((1, 3), "i")])
def test_an_array_of_another_kind_is_refused_both_ways(wrong):
    (variant,), factor = name_cycles.variants.values(), np.array([[1, 2], [2, 0], [0, 1]], np.int32)
    with pytest.raises(TypeError, match="contiguous array of int32"):
        variant.call_plainly((factor, wrong), plain.Journal(math.inf, can_undo=False))
    variant.compile()
    with pytest.raises(TypeError, match="contiguous array of int32"):
        name_cycles(factor, wrong)


def test_a_plain_call_is_stopped_and_undone():
    ring = np.array([((v + 1) % 20_000, (v - 1) % 20_000) for v in range(20_000)], np.int32)
    leader, (variant,) = np.full(len(ring), 7, np.int32), name_cycles.variants.values()
    journal, ask = plain.Journal(math.inf, can_undo=True), plain.Journal.ask_for_more
    with Context() as context, pytest.MonkeyPatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(plain.Journal, "ask_for_more", lambda own: ask(own) or context.cancel())
        variant.call_plainly((ring, leader), journal)
    assert journal.stores and set(leader) == {7}
