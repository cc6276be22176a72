"""The steps of real runs pass the checker, and those of faulty runs do not."""

import re

import networkx as nx
import pytest
from support import DATA, has_cycle, named, random_graph

import certify
import wca
from certify.answers.certificates import unpacked
from wca.closure import boolean, cases, cells
from wca.closure.algorithm import Algorithm
from wca.closure.closer import Thoroughness
from wca.closure.kernels import tiers
from wca.closure.sweeper import Sweeper
from wca.graphs import families
from wca.model import symmetry


def rules_in(replayed):
    return {line.split()[0].decode() for line in unpacked(replayed.certificate).readlines()[1:]}


@pytest.mark.parametrize("depth", [0, 1, 2, 3])
def test_runs_on_small_graphs_and_digraphs_replay_from_any_anchor(monkeypatch, depth):
    monkeypatch.setattr(symmetry, "_is_quick", lambda graph: graph.order < 2)
    outcomes = set()
    for seed in range(70):
        graph = random_graph(seed, (0, 11))
        anchor = seed % graph.order if graph.order else None
        closure = wca.close(graph, depth=depth, anchor=anchor, record=True)
        replayed = certify.replay(closure)
        assert replayed.depth <= depth
        assert closure.final == wca.close(graph, depth=depth, anchor=anchor).final
        if closure.outcome == "non-hamiltonian":
            assert not has_cycle(graph)
            assert certify.verify(graph, replayed.certificate).verdict == "non-hamiltonian"
        assert replayed.wca.checked is (True if closure.outcome == "non-hamiltonian" else None)
        outcomes.add((closure.outcome == "non-hamiltonian", graph.directed))
    assert len(outcomes) == 4


@pytest.mark.parametrize(
    ("name", "anchor", "rules"),
    [
        ("c7-21", 7, {"hall", "mirror"}),
        ("ellingham-horton-54", None, {"keep", "recall", "symmetry", "mirror"}),
    ],
)
def test_threads_and_shortcuts_replay(name, anchor, rules):
    replayed = certify.replay(wca.close(named(name), anchor=anchor, jobs=3, record=True))
    assert replayed.depth == 2
    assert rules_in(replayed) >= rules


@pytest.mark.parametrize("tier", [*range(tiers.WHOLE + 1), tiers.FOCUSED, tiers.FOCUSED_STRONG])
def test_each_tier_replays(monkeypatch, tier):
    """Every probe of the run is made by this one tier."""
    plain = Sweeper.sweep

    def sweep(self, cover, plan, *rest, **more):
        job = tier if plan.job <= tiers.WHOLE else plan.job
        return plain(self, cover, plan._replace(job=job), *rest, **more)

    monkeypatch.setattr(Sweeper, "sweep", sweep)
    closure = wca.close(families.regular(3, 20, 1), depth=1, record=True)
    assert closure.final.q < wca.close(families.regular(3, 20, 1), depth=0).final.q
    assert certify.replay(closure).depth == 1


def test_a_test_at_zero_replays(monkeypatch):
    """The run consists of such tests alone."""
    monkeypatch.setattr(Algorithm, "narrow_pairs", lambda self, cover, most: cover.live_pairs())
    monkeypatch.setattr(
        Algorithm,
        "start",
        lambda self: self.settle(self.run.cover) and self._test_zeros(self.run.cover, 2),
    )
    assert "deny" in rules_in(certify.replay(wca.close(named("petersen"), record=True)))


def test_cases_of_one_cell_replay(monkeypatch):
    """The run's own cover gains from such cases alone."""
    plain = boolean.BooleanEngine.probe

    def probe(self, cover, thoroughness):
        return thoroughness in (Thoroughness.CHEAP, Thoroughness.MIDDLING) or plain(
            self, cover, thoroughness
        )

    monkeypatch.setattr(boolean.BooleanEngine, "probe", probe)
    monkeypatch.setattr(
        Algorithm,
        "start",
        lambda self: self.settle(self.run.cover) and cells.try_cells(self, thorough=True),
    )
    closure = wca.close(families.regular(3, 20, 1), record=True)
    assert {getattr(event, "failed", None) for event in closure._log.events} >= {True, False}
    assert certify.replay(closure).depth >= 2


def test_split_cases_replay(monkeypatch):
    monkeypatch.setattr(cases, "_WORTH", 1e9)
    assert certify.replay(wca.close(named("tutte"), record=True)).depth == 2


def test_a_run_that_is_stopped_replays():
    closure = wca.close(named("flower-76"), record=True, time_limit=0.4)
    assert closure.outcome == "stopped"
    assert certify.replay(closure).steps > 0


def plant_a_refuted_case(monkeypatch):
    monkeypatch.setattr(cases, "_fails", lambda *_: True)


def plant_a_dead_cell(monkeypatch):
    plain = Algorithm.close
    monkeypatch.setattr(
        Algorithm,
        "close",
        lambda self, cover, depth: cover.kill((5, 13)) or plain(self, cover, depth),
    )


def plant_a_closure(monkeypatch):
    monkeypatch.setattr(Algorithm, "close", lambda *_: False)


@pytest.mark.parametrize("plant", [plant_a_refuted_case, plant_a_dead_cell, plant_a_closure])
def test_an_unsound_deduction_is_caught_though_the_graph_has_no_cycle(
    cli, monkeypatch, tmp_path, plant
):
    plant(monkeypatch)
    path = DATA / "coxeter.g6"
    assert cli("audit", path, "--json").record["trivial"] is True
    ran = cli(path, "--json")
    assert (ran.code, ran.record["wca"]["checked"]) == (1, False)
    assert "rejects the certificate of the WCA" in ran.record["disagreement"]
    ran = cli("audit", path, "--replay")
    assert (ran.code, "NOT PROVED" in ran.out) == (1, True)
    assert cli("closure", path, "--certificate", tmp_path / "proof").code == 1
    assert not (tmp_path / "proof").exists()


def test_an_exclusion_without_a_step_is_named():
    closure = wca.close(named("dodecahedron"), record=True)
    cover = closure.exclusions._cover
    cover.exclude(*next(cover.live_pairs()))
    with pytest.raises(certify.Rejected, match=r"no step excludes 0 at position 1 with"):
        certify.replay(closure)


def test_decide_says_whether_the_steps_were_replayed(cli, monkeypatch):
    petersen = DATA / "petersen.g6"
    ran = cli(petersen)
    assert re.search(r"closed at depth 1, \d+ steps replayed", ran.out)
    assert "PySAT        no cycle in the graph" in ran.out
    assert cli(petersen, "--json").record["wca"]["checked"] is True
    assert cli(petersen, "--json", "--tweak", "split").record["wca"]["checked"] is False
    assert cli(DATA / "dodecahedron.g6", "--json").record["wca"]["checked"] is None
    monkeypatch.setattr("certify.pipeline.refutation._WORDS_A_SECOND", 1e-9)
    assert cli(petersen, "--json").record["wca"]["checked"] is False


@pytest.mark.parametrize("flags", [["--engine", "lp"], ["--exclusions", "/dev/null"], ["--exact"]])
def test_some_runs_have_no_certificate(cli, tmp_path, flags):
    ran = cli("closure", DATA / "petersen.g6", "--certificate", tmp_path / "proof", *flags)
    assert (ran.code, ran.out) == (2, "")
    assert "no certificate" in ran.err or "no steps" in ran.err


def test_a_run_that_does_not_close_writes_no_certificate(cli, tmp_path):
    ran = cli("closure", DATA / "dodecahedron.g6", "--certificate", tmp_path / "proof", "--json")
    assert (ran.code, ran.record["certificate"], list(tmp_path.iterdir())) == (0, None, [])
    assert "audit --replay" in ran.err


def test_the_explanation_is_short_and_in_the_users_labels():
    g = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate("ABCDEFGHIJ")))
    text = certify.replay(wca.close(g, record=True)).explain()
    assert "Suppose A is 5th. Then G can only be 9th, and no position is left for H." in text
    assert text.count("Suppose") < 30
    assert text.endswith("So the graph has no Hamilton cycle.")
    summary = certify.replay(wca.close(named("tutte"), record=True)).explain()
    assert re.search(
        r"Suppose \d+ is 1st and \d+ is 45th\. That is refuted in [\d,]+ steps", summary
    )


def test_every_small_run_can_be_explained(monkeypatch):
    monkeypatch.setattr(symmetry, "_is_quick", lambda graph: graph.order < 2)
    endings = set()
    for seed in range(60):
        replayed = certify.replay(wca.close(random_graph(seed, (0, 8)), record=True))
        endings.add(replayed.explain().rpartition(" ")[2])
    assert endings == {"cycle.", "exclude."}


def test_a_graph_in_place_of_a_run_gets_advice():
    with pytest.raises(wca.InputError, match=r"wca.close\(graph, record=True\), not a Graph"):
        certify.replay(nx.petersen_graph())
