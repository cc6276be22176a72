"""The cases of depth 2 on a pool, and the choice of the anchor."""

import json
import logging
from concurrent.futures import Future
from contextlib import closing
from types import SimpleNamespace

import networkx as nx
import pytest
from support import DATA, named, pairs_of, used_pairs

import certify
import wca
from certify.batch.pools import ThreadPool
from wca.closure import boolean, splits, spread
from wca.closure.algorithm import Algorithm
from wca.closure.anchors import promising_anchor
from wca.graphs import families


@pytest.fixture
def pool():
    with closing(ThreadPool(3)) as threads:
        yield threads


@pytest.mark.parametrize("graph", [families.flower(11), families.goldberg(5)])
def test_a_spread_refutation_replays(pool, graph, caplog):
    with caplog.at_level(logging.INFO, "wca"):
        closure = wca.close(graph, pool=pool, record=True)
    assert "the WCA: case 0 " in caplog.text
    assert closure.outcome.value == "non-hamiltonian"
    assert certify.verify(graph, certify.replay(closure).certificate).verdict == "non-hamiltonian"


class Backwards:
    """It claims many workers, and gives the results of the latest tasks first."""

    size = 8

    def __init__(self, monkeypatch):
        self.tasks = []
        monkeypatch.setattr(spread, "wait", self.wait)
        monkeypatch.setattr(splits, "_LEAST_CELLS", 0)

    def submit(self, call, *arguments):
        self.tasks.append((Future(), call, arguments))
        return self.tasks[-1][0]

    def wait(self, running, *_):
        future, call, arguments = next(each for each in self.tasks[::-1] if each[0] in running)
        future.set_result(call(*arguments))
        return SimpleNamespace(done=[future])


def test_cases_that_are_split_ahead_and_end_out_of_order_replay(monkeypatch):
    graph, pool = families.goldberg(7), Backwards(monkeypatch)
    monkeypatch.setattr(boolean, "_CHEAP_ROUNDS", boolean._CHEAP_ROUNDS[:1])
    replayed = certify.replay(wca.close(graph, pool=pool, record=True))
    assert (replayed.certificate.kind, replayed.depth) == ("closure", 2)
    assert len(pool.tasks) > pool.size
    assert any(task.start for _, _, (task,) in pool.tasks)


def test_small_cases_are_not_split_for_a_large_pool(monkeypatch):
    least, pool = splits._LEAST_CELLS, Backwards(monkeypatch)
    monkeypatch.setattr(splits, "_LEAST_CELLS", least)
    pool.size = 200
    assert wca.close(families.flower(9), pool=pool).outcome == "non-hamiltonian"
    assert 0 < len(pool.tasks) < 20


def test_a_wrong_presumption_excludes_nothing(monkeypatch):
    """On a graph with cycles, later tasks fail only because they presume that a true pair does."""
    graph, pool = families.regular(3, 28, 0), Backwards(monkeypatch)
    monkeypatch.setattr(Algorithm, "_deepen", lambda *_: True)
    closure = wca.close(graph, pool=pool, no_witnesses=True, record=True)
    outcomes = [future.result().outcome for future, _, _ in pool.tasks if future.done()]
    assert False in outcomes and True in outcomes
    assert pairs_of(closure) >= used_pairs(graph, 27)
    assert certify.replay(closure).steps > 0


@pytest.mark.parametrize("seed", range(2))
def test_the_fixed_point_is_the_local_one(pool, seed):
    graph = families.regular(3, 28, seed)
    here, there = wca.close(graph), wca.close(graph, pool=pool, record=True)
    assert (there.outcome, there.final) == (here.outcome, here.final)
    assert certify.replay(there).steps > 0


def test_a_stopped_run_is_saved_and_resumed_either_way(pool, tmp_path, clock):
    class Stalling:
        """It runs the first few tasks, and never ends the others."""

        size, left = 1, 3

        def submit(self, call, *arguments):
            self.left -= 1
            clock.advance(0 if self.left >= 0 else 2)
            return pool.submit(call, *arguments) if self.left >= 0 else Future()

    graph, saved = families.flower(15), tmp_path / "saved"
    first = wca.close(graph, pool=Stalling(), time_limit=2, save=saved)
    assert first.outcome.value == "stopped"
    for workers in (pool, None):
        assert wca.close(graph, pool=workers, exclusions=saved).outcome.value == "non-hamiltonian"


def test_a_cluster_closes_and_proves_though_a_worker_dies(cli, spawn, cluster, file, tmp_path):
    address, (_, _, worker) = cluster
    graph = file(nx.to_graph6_bytes(nx.Graph(families.flower(13).edges.tolist())))
    proof = tmp_path / "proof"
    run = spawn("closure", graph, "--scheduler", address, "--certificate", proof, "--json", "-v")
    next(line for line in run.stderr if "the WCA: case" in line)
    worker.kill()
    out, err = run.communicate(timeout=300)
    assert "the WCA: case" in err
    assert (json.loads(out)["outcome"], json.loads(out)["checked"]) == ("non-hamiltonian", True)
    assert cli("check", graph, proof).code == 0


def test_a_lost_task_is_an_error_without_a_traceback(cli, monkeypatch):
    def lost(*_):
        future = Future()
        future.set_exception(OSError("gone"))
        return future

    monkeypatch.setattr(ThreadPool, "submit", lost)
    monkeypatch.setattr("certify.batch.pools.ClusterPool", lambda *_: ThreadPool(1))
    ran = cli("closure", DATA / "tutte.g6", "--scheduler", "nowhere")
    assert ran.code == 1
    assert "a worker failed on a case: gone" in ran.err


def test_the_best_anchor_does_not_depend_on_the_labels():
    graph = families.goldberg(5)
    chosen = [promising_anchor(families.shuffled(graph, seed)) for seed in range(3)]
    counts = {wca.close(each.graph, anchor=each.label, depth=0).final for each in chosen}
    assert len(counts) == 1


def test_the_best_anchor_is_reported_and_avoids_the_worst(cli):
    record = cli("closure", DATA / "c7-21.g6", "--best-anchor", "--depth", 1, "--json").record
    assert record["outcome"] == "non-hamiltonian"
    again = wca.close(named("c7-21"), anchor=record["anchor"], depth=1)
    assert again.initial.q == record["initial"]["q"]
    assert cli("closure", DATA / "c7-21.g6", "--best-anchor", "--anchor", 1).code == 2


def test_an_exported_lp_is_for_the_best_anchor(cli, tmp_path):
    graph, chosen, given = DATA / "c7-21.g6", tmp_path / "chosen.lp", tmp_path / "given.lp"
    flags = ["--depth", 0, "--json"]
    anchor = cli("closure", graph, "--best-anchor", "--export-lp", chosen, *flags).record["anchor"]
    cli("closure", graph, "--anchor", anchor, "--export-lp", given, *flags)
    assert chosen.read_bytes() == given.read_bytes() != b""
