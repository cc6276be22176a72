import math
import signal
import subprocess
import sys
from functools import partial

import networkx as nx
import numpy as np
import pytest
from support import DATA, has_cycle, is_cycle, named, random_graph

import certify
import wca
from certify.answers.findings import Finding, Verdict
from certify.asking.decide import decide_with
from certify.engines import table
from certify.pipeline import closing, decision
from certify.pipeline.ledger import Ledger
from certify.pipeline.settings import Settings
from certify.runtime.race import run_alone
from certify.solvers.covers import search_cover
from wca.base.context import Context, spend
from wca.closure.algorithm import Algorithm
from wca.model.exclusion import Anchored


def said(result):
    return {(claim.name, claim.input, claim.answer.value) for claim in result.solvers}


def test_a_closed_run_is_confirmed_from_the_graph_alone():
    result = certify.decide(named("petersen"))
    assert result.verdict == result.wca.outcome == "non-hamiltonian"
    assert said(result) == {("pysat", "graph", "non-hamiltonian")}


def test_an_undecided_run_is_finished_by_the_solvers(monkeypatch):
    monkeypatch.setattr(Settings, "patience", math.inf)  # CP-SAT's work is not counted.
    result = certify.decide(named("c7-21"), anchor=7, depth=1, wca_time=600, solver="all")
    assert (result.wca.outcome, result.verdict) == ("undecided", "non-hamiltonian")
    assert said(result) == {
        (name, given, "non-hamiltonian")
        for name in ("pysat", "cpsat")
        for given in ("graph", "cover")
    }


def test_the_wca_stops_once_a_cycle_is_known():
    result = certify.decide(nx.random_regular_graph(3, 90, 1))
    assert result.verdict == "hamiltonian"
    assert result.wca.reason == "a cycle was found"


@pytest.mark.parametrize(("flags", "depth_0_ends"), [([], False), (["--wca-time", 10], True)])
def test_a_given_time_holds_though_a_cycle_is_known(cli, monkeypatch, flags, depth_0_ends):
    monkeypatch.setattr(closing, "_GLIMPSE_TICKS", 0)
    record = cli(DATA / "dodecahedron.g6", "--depth", 0, "--json", *flags).record
    assert record["wca"]["outcome"] == ("undecided" if depth_0_ends else "stopped")


def test_with_a_given_time_a_witness_does_not_end_the_run():
    graph = nx.complete_multipartite_graph(4, 4, 3)
    result = certify.decide(graph, depth=1, wca_time=600)
    assert result.wca.cycle_from == "witnesses"
    assert result.wca.final == wca.close(graph, depth=1).final
    assert result.wca.witnessed


@pytest.mark.parametrize(("solver", "asked"), [("auto", []), ("pysat", ["pysat"])])
def test_with_a_cycle_and_no_cover_only_a_named_solver_speaks(solver, asked):
    result = certify.decide(nx.circular_ladder_graph(80), solver=solver)
    assert (result.verdict, result.wca.outcome) == ("hamiltonian", "skipped")
    assert said(result) == {(name, "graph", "hamiltonian") for name in asked}


@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_a_solver_is_not_told_the_known_cycle(monkeypatch, solver):
    graph, found = wca.as_graph(nx.random_regular_graph(4, 30, 1)), []
    record = Ledger.record

    def watched(self, name, reviewed):
        if name == solver:
            found.append(reviewed.finding.cycle)
        record(self, name, reviewed)

    monkeypatch.setattr(Ledger, "record", watched)
    result = certify.decide(graph, depth=0, wca_time=600, jobs=1, solver=solver)
    task = partial(search_cover, solver, Anchored.at(graph, None), result.wca.exclusions._cover)
    with Context(cores=1):
        (alone,) = run_alone(task, math.inf)
    assert found[-1] == alone.cycle


@pytest.mark.parametrize("options", [{}, {"use_wca": False}, {"solver": "all", "depth": 0}])
def test_verdicts_agree_with_brute_force(options):
    for seed in range(20 if "solver" in options else 50):
        graph = random_graph(seed, (0, 10))
        result = certify.decide(graph, **options)
        assert result.verdict == ("hamiltonian" if has_cycle(graph) else "non-hamiltonian")
        assert result.cycle is None or is_cycle(graph, result.cycle)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda cover: cover.clear(), "closed a graph"),
        (lambda cover: cover.kill((0, 0)), "excluded 0"),
    ],
)
def test_an_unsound_closure_is_a_loud_error(monkeypatch, damage, words):
    monkeypatch.setattr(Algorithm, "close", lambda self, cover, depth: damage(cover) or True)
    with pytest.raises(certify.Disagreement, match=words) as caught:
        certify.decide(nx.cycle_graph(5))
    assert sorted(caught.value.result.cycle) == [0, 1, 2, 3, 4]


def test_the_api_is_quiet_and_leaves_the_caller_alone(capfd):
    graph = nx.cycle_graph([1, "a", (2, 3), 4.5])
    graph.add_edge(1, 1)
    before, handler = graph.copy(), signal.getsignal(signal.SIGINT)
    assert set(certify.decide(graph, solver="all").cycle) == set(graph)
    assert certify.is_hamiltonian(np.ones((4, 4))) is True
    assert nx.utils.graphs_equal(graph, before)
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr() == ("", "")


def test_is_hamiltonian_raises_where_it_cannot_tell():
    with pytest.raises(certify.Undecided):
        certify.is_hamiltonian(named("horton"), time_limit=0)


def test_a_script_needs_no_main_guard(file):
    script = (
        "import certify, certify.pipeline.portfolio, networkx as nx\n"
        "certify.pipeline.portfolio._MOST_THREAD_EDGES = 0\n"
        "certify.pipeline.portfolio.Settings.patience = float('inf')\n"
        "print(certify.decide(nx.petersen_graph()).solvers[0].answer)\n"
    )
    assert subprocess.check_output([sys.executable, file(script)], text=True) == "non-hamiltonian\n"


def test_any_entry_in_the_search_path_lets_workers_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [tmp_path, None, *sys.path])
    monkeypatch.setattr("certify.pipeline.portfolio._MOST_THREAD_EDGES", 0)
    (claim,) = certify.decide(nx.petersen_graph(), solver="pysat", use_wca=False).solvers
    assert (claim.answer, claim.note) == ("non-hamiltonian", None)


def use_only(monkeypatch, name, search):
    monkeypatch.setattr("certify.engines.sign.search_sign", search)
    row = table.Engine(name=name, search="sign:search_sign", answers=table.Answers.BOTH)
    monkeypatch.setattr(table, "ENGINES", [row])


def test_crashes_are_not_passed_off_as_a_lack_of_time(cli, monkeypatch):
    def crash(*_):
        raise MemoryError

    use_only(monkeypatch, "fragile", crash)
    ran = cli(DATA / "hard-no" / "flower-1004.s6", "--no-wca", "--json")
    assert (ran.code, ran.record["verdict"]) == (1, "unknown")
    assert ran.record["reason"].startswith("engines crashed (fragile: MemoryError)")


def test_the_wca_starts_after_an_easy_verdict(monkeypatch):
    events, plain = [], closing.Job
    monkeypatch.setattr(closing, "Job", lambda *a: events.append("wca") or plain(*a))
    for graph in (nx.random_regular_graph(3, 120, 1), named("flower-52")):
        settings = Settings(jobs=1, wca_time=0.1)
        decide_with(wca.as_graph(graph), settings, None, lambda _: events.append("verdict"))
    assert events == ["verdict", "wca"] * 2


def test_without_a_verdict_the_wca_still_gets_its_turn(monkeypatch):
    def endless(_):
        while True:
            spend(1_000_000)
        yield

    monkeypatch.setattr(decision, "_EASY_SECONDS", 0.05)
    use_only(monkeypatch, "endless", endless)
    result = certify.decide(named("dodecahedron"), jobs=1, time_limit=60)
    assert result.verdict == result.wca.outcome == "hamiltonian"


@pytest.mark.parametrize(
    ("ask", "advice"),
    [
        (certify.decide, r"\.verdict.*is_hamiltonian"),
        (certify.count, r"\.count"),
        (certify.audit, r"\.sound"),
        (certify.find_in_cover, r"\.cycle"),
        (wca.close, r"\.outcome"),
        (lambda graph: certify.isomorphism(graph, graph), r"\.verdict"),
        (lambda graph: certify.verify(graph, certify.decide(graph).certificate), r"\.verdict"),
    ],
)
def test_a_result_is_true_but_warns(ask, advice):
    result = ask(nx.petersen_graph())
    with pytest.warns(UserWarning, match=advice) as caught:
        assert bool(result) is True
    assert caught[0].filename == __file__


def test_an_easy_graph_always_gets_the_same_certificate():
    graphs = [named(path.stem) for path in sorted(DATA.glob("*.g6"))]
    for graph in [*graphs, wca.as_graph(nx.random_regular_graph(3, 3000, 1))]:
        assert len({certify.decide(graph, use_wca=False).certificate for _ in range(3)}) == 1


def test_verbose_logs_each_engine_and_part(cli):
    path = DATA / "wide-no" / "lumps-flower-9.s6"
    assert cli(path, "--no-wca").err == ""
    log = cli(path, "--no-wca", "-v").err
    for words in ("read <graph", "cuts of two vertices leave", "a part with", "reduction found no"):
        assert words in log


def test_a_proof_that_there_are_cycles_is_no_refutation():
    graph = wca.as_graph(nx.complete_graph(5))
    ledger = Ledger(graph)
    offered = Finding(Verdict.NON_HAMILTONIAN, certify.count(graph).certificate)
    ledger.record("an engine", ledger.review(offered))
    assert ledger.verdict is Verdict.UNKNOWN and "it counts cycles" in ledger.faults[0]
