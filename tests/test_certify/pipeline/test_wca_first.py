"""`--wca-first`: the WCA, then a solver, and other engines only to prove a "no"."""

import json
import math

import networkx as nx
import pytest
from support import DATA, has_cycle, is_cycle, named, random_graph

import certify
import wca
from certify.answers.findings import Finding
from certify.engines import table
from certify.pipeline import closing, decision
from certify.pipeline.settings import Settings
from certify.runtime.race import Race
from certify.solvers import covers
from wca.base.context import spend
from wca.closure.algorithm import Algorithm


def said(result):
    return [(claim.name, claim.input, claim.answer.value) for claim in result.solvers]


@pytest.mark.parametrize("solver", ["auto", "cpsat", "all"])
def test_a_solver_confirms_a_closed_run_and_finishes_an_open_one(solver):
    names = {"auto": ["pysat"], "cpsat": ["cpsat"], "all": ["pysat", "cpsat"]}[solver]
    closed = certify.decide(named("petersen"), wca_first=True, solver=solver)
    assert (closed.verdict, closed.wca.checked) == ("non-hamiltonian", True)
    assert said(closed) == [(name, "graph", "non-hamiltonian") for name in names]

    opened = certify.decide(named("dodecahedron"), wca_first=True, solver=solver, depth=0)
    assert (opened.verdict, opened.wca.outcome) == ("hamiltonian", "undecided")
    assert said(opened) == [(name, "cover", "hamiltonian") for name in names]
    assert opened.provers == ()
    assert repr(opened).endswith(": Hamiltonian>")


def test_a_cover_without_a_cycle_is_no_proof():
    result = certify.decide(named("c7-21"), wca_first=True, anchor=7, depth=1)
    assert said(result) == [("pysat", "cover", "non-hamiltonian")]
    assert (result.wca.outcome, result.certificate.kind) == ("undecided", "obstruction")


@pytest.mark.parametrize("depth", [0, 2])
def test_verdicts_agree_with_brute_force(depth):
    for seed in range(50):
        graph = random_graph(seed, (0, 10))
        result = certify.decide(graph, wca_first=True, depth=depth)
        assert result.verdict == ("hamiltonian" if has_cycle(graph) else "non-hamiltonian")
        assert result.wca.cycle_from in (None, "closure")
        if result.cycle:
            assert is_cycle(graph, result.cycle)
            assert (said(result), result.provers) == ([("pysat", "cover", "hamiltonian")], ())


def test_a_witness_decides_nothing():
    result = certify.decide(nx.complete_graph(12), wca_first=True)
    assert (result.wca.outcome, result.wca.cycle) == ("undecided", None)
    assert (result.verdict, result.wca.witnessed) == ("hamiltonian", True)
    assert "skipped the tests" in result.wca.reason


def test_nothing_starts_until_the_wca_has_ended(monkeypatch):
    events, start, conclude = [], Race.start, closing.conclude
    monkeypatch.setattr(Race, "start", lambda *a: events.append("task") or start(*a))
    monkeypatch.setattr(table.Engine, "run", lambda *_, **__: pytest.fail("an engine ran"))
    monkeypatch.setattr(decision, "_SOLVER_ALONE_SECONDS", math.inf)
    monkeypatch.setattr(closing, "conclude", lambda *a: events.append("wca") or conclude(*a))
    assert certify.decide(named("dodecahedron"), wca_first=True, depth=0).cycle
    assert events == ["task", "wca", "task"]  # The first is the WCA itself.


@pytest.mark.parametrize("quickly", [True, False])
def test_the_cycle_of_another_engine_is_not_the_verdict(monkeypatch, quickly):
    search, seen = covers.search_cover, []
    set_aside = decision.Ledger.set_aside

    def slow(*arguments, **options):
        while not seen:
            spend(1_000_000)
        yield from search(*arguments, **options)

    def watched(self, reviewed):
        if is_cycle := set_aside(self, reviewed):
            seen.append(reviewed)
        return is_cycle

    monkeypatch.setattr(covers, "search_cover", slow)
    monkeypatch.setattr("certify.pipeline.portfolio._COVER_SECONDS", math.inf)
    monkeypatch.setattr(decision.Ledger, "set_aside", watched)
    monkeypatch.setattr(decision, "_SOLVER_ALONE_SECONDS", 0)
    if not quickly:
        monkeypatch.setattr(decision, "quick_engines", lambda _: [])
    result = certify.decide(named("dodecahedron"), wca_first=True, depth=0)
    assert (said(result), result.provers) == ([("pysat", "cover", "hamiltonian")], ())


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda cover: cover.clear(), "closed a graph"),
        (lambda cover: [cover.kill((u, 0)) for u in (0, 3)], "calls the cover non-hamiltonian"),
    ],
)
def test_an_unsound_closure_is_a_loud_error(monkeypatch, damage, words):
    monkeypatch.setattr(Algorithm, "close", lambda self, cover, depth: damage(cover) or True)
    with pytest.raises(certify.Disagreement, match=words) as caught:
        certify.decide(nx.cycle_graph(5), wca_first=True, depth=0)
    assert caught.value.result.verdict != "non-hamiltonian"


def test_a_cycle_on_the_allowed_arcs_exposes_an_unsound_pair(monkeypatch):
    graph = nx.complete_graph(7)
    cycle = certify.decide(graph, wca_first=True, depth=0).cycle
    u, v = cycle[1], cycle[3]

    def unsound(self, cover, depth):
        cover.exclude((u, 0), (v, 2))
        cover.exclude((u, 5), (v, 3))
        return True

    monkeypatch.setattr(Algorithm, "close", unsound)
    with pytest.raises(certify.Disagreement, match="the WCA excluded"):
        certify.decide(graph, wca_first=True, depth=0)
    with pytest.raises(certify.EngineError, match="the WCA excluded"):
        certify.find_in_cover(graph, depth=0)


def test_a_witness_contradicts_a_solver_that_finds_nothing(monkeypatch):
    def blind(*_, **__):
        yield Finding.of(None)

    monkeypatch.setattr(covers, "search_cover", blind)
    monkeypatch.setattr(decision, "quick_engines", lambda _: pytest.fail("there is a cycle"))
    with pytest.raises(certify.Disagreement, match="calls the cover non-hamiltonian"):
        certify.decide(nx.complete_graph(12), wca_first=True)


@pytest.mark.parametrize(
    ("options", "seconds"),
    [
        ({}, math.inf),
        ({"time_limit": 50}, 25),
        ({"time_limit": 50, "wca_time": 10}, 10),
        ({"wca_time": 99}, 99),
    ],
)
def test_the_wcas_time_is_the_same_in_a_hurried_batch(options, seconds):
    settings = Settings(wca_first=True, **options)
    assert settings.wca_seconds == settings.alone(0.8).wca_seconds == seconds


def test_a_stopped_wca_leaves_its_cover_to_the_solver():
    result = certify.decide(nx.random_regular_graph(3, 90, 1), wca_first=True, wca_time=0.01)
    assert (result.wca.outcome, result.wca.reason) == ("stopped", "out of time")
    assert said(result) == [("pysat", "cover", "hamiltonian")]


def test_other_questions():
    graph = named("petersen")
    path = certify.decide(graph, wca_first=True, start=0, end=2, depth=0)
    assert (path.path[0], path.path[-1], path.provers) == (0, 2, ())
    assert certify.decide(graph, wca_first=True, start=0, end=1).verdict == "non-hamiltonian"
    hypo = certify.decide(graph, wca_first=True, hypohamiltonian=True)
    assert hypo.hypohamiltonian and "the other engines ask" in str(hypo)


def test_the_report_is_in_the_order_of_events(cli):
    lines = cli(DATA / "dodecahedron.g6", "--wca-first", "--depth", 0).out.splitlines()
    names = ["read", "E", "WCA", "cover", "PySAT", "cycle", "certificate", "verdict"]
    assert [line.split()[0] for line in lines[1:]] == names
    assert lines[-1].split() == ["verdict", "Hamiltonian"]


def test_ctrl_c_keeps_a_checked_verdict(cli, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(decision._Decision, "_await_last_answers", interrupt)
    ran = cli(DATA / "dodecahedron.g6", "--wca-first", "--depth", 0)
    assert (ran.code, ran.out.split()[-2:]) == (130, ["verdict", "Hamiltonian"])


def test_refusals(cli):
    with pytest.raises(wca.InputError, match="up to 129 vertices, and this graph has 130"):
        certify.decide(nx.cycle_graph(130), wca_first=True)
    with pytest.raises(wca.InputError, match="the graph for this question has 130"):
        certify.decide(nx.cycle_graph(129), wca_first=True, path=True)
    assert cli(DATA / "petersen.g6", "--wca-first", "--no-wca").code == 2


def test_a_batch_goes_on_past_a_graph_that_is_too_large(cli, file, tmp_path):
    graphs = [nx.petersen_graph(), nx.cycle_graph(130), nx.complete_graph(8)]
    path = file(b"".join(nx.to_graph6_bytes(g, header=False) for g in graphs))
    output = tmp_path / "results"
    ran = cli(path, "--wca-first", "--output", output)
    records = [json.loads(line) for line in output.read_text().splitlines()]
    assert (ran.code, "line 2" in ran.err) == (2, True)
    assert [each["wca"]["outcome"] for each in records] == ["non-hamiltonian", "undecided"]
    assert all(each["wca_first"] for each in records)
    assert "wca_first" in cli(path, "--output", output, "--resume").err.replace("-", "_")
    many = certify.decide_many(graphs[::2], wca_first=True)
    assert [said(result)[0][1] for result in many] == ["graph", "cover"]
