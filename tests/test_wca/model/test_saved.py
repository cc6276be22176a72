import itertools
import pickle
import re

import networkx as nx
import pytest
from support import SAMPLES, as_flags, named, random_graph

import wca
from wca.base.context import Stopped
from wca.closure import cases
from wca.closure.rounds import Round
from wca.closure.run import Run
from wca.graphs import families
from wca.model.claims import resolve


def test_a_saved_closure_reads_back(tmp_path):
    graphs = [random_graph(seed, (0, 12)) for seed in range(40)]
    for graph in [*graphs, named("tutte"), named("meredith")]:
        closure = wca.close(graph, depth=0, anchor=1 if graph.order > 1 else None)
        closure.save(tmp_path / "saved")
        anchored, cover = resolve(graph, tmp_path / "saved", None)
        assert anchored.label == closure.anchor
        assert (as_flags(cover) == as_flags(closure.exclusions._cover)).all()
    assert [path.name for path in tmp_path.iterdir()] == ["saved"]


def test_the_frozen_sample_of_version_1_opens():
    anchored, cover = resolve(named("dodecahedron"), SAMPLES / "dodecahedron-v1.closure", None)
    assert (anchored.anchor, cover.counts()) == (19, wca.Counts(221, 7182))
    assert cover.issubset(wca.close(named("dodecahedron")).exclusions._cover)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data[:-9], "truncated"),
        (lambda data: data + b"x", "damaged"),
        (lambda data: data[:40], "header"),
        (lambda data: data.replace(b'"version": 1', b'"version": 9'), "version"),
        (lambda data: data.replace(b'"anchor": 19', b'"anchor": 20'), "anchor"),
        (lambda data: data.replace(b'"edges": 30', b'"edges": 31'), "another graph"),
    ],
)
def test_a_damaged_file_is_refused(file, change, cause):
    path = file(change((SAMPLES / "dodecahedron-v1.closure").read_bytes()))
    with pytest.raises(wca.InputError, match=cause):
        resolve(named("dodecahedron"), path, None)


def test_another_anchor_is_refused():
    with pytest.raises(wca.InputError, match="anchor '19'"):
        resolve(named("dodecahedron"), SAMPLES / "dodecahedron-v1.closure", 3)


def test_text_names_cells_and_pairs(file):
    graph = wca.as_graph(nx.complete_graph(["a b", "c", "d#", "e"]))
    _, cover = resolve(graph, file('# note\nc 1\n\n"a b" 1 "d#" 3  # pair\n'), None)
    assert not cover.has_cell((1, 0))
    assert not cover.has_pair((2, 2), (0, 0))
    assert cover.counts() == wca.Counts(8, 18 - 4 - 1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [("0 1 2", "expected"), ("7 1", "no vertex"), ("3 1", "anchor"), ("0 4", "between 1 and 3")],
)
def test_bad_text_names_its_line(file, line, cause):
    with pytest.raises(wca.InputError, match=f"line 2: .*{cause}"):
        resolve(wca.as_graph(nx.complete_graph(4)), file(f"0 1\n{line}\n"), None)


def test_a_stopped_case_is_saved_and_taken_up(tmp_path, monkeypatch):
    graph, path, sizes = families.goldberg(7), tmp_path / "run", []

    def stop_in_a_case(run):
        if run.cover.cases and (case := next(iter(run.cover.cases.values()))).counts().q < start:
            sizes.append(case.counts().q)
            raise Stopped

    start = 0.8 * wca.close(graph, depth=0).final.q
    monkeypatch.setattr(Run, "checkpoint", stop_in_a_case)
    assert wca.close(graph, save=path).outcome == "stopped"
    assert [case.counts().q for case in resolve(graph, path, None)[1].cases.values()][:1] == sizes
    taken_up, fails = [], cases._fails
    monkeypatch.undo()
    monkeypatch.setattr(cases, "_fails", lambda *a: taken_up.append(a[2].counts().q) or fails(*a))
    assert wca.close(graph, exclusions=path).outcome == "non-hamiltonian"
    assert taken_up[0] <= sizes[0]


def test_the_frozen_sample_of_version_2_opens():
    graph, sample = named("flower-20"), SAMPLES / "flower-20-v2.closure"
    _, cover = resolve(graph, sample, None)
    assert [(pair, case.counts()) for pair, case in cover.cases.items()] == [
        (((2, 0), (15, 18)), wca.Counts(209, 13619))
    ]
    assert cover.counts() == wca.Counts(259, 21438)
    assert wca.close(graph, exclusions=sample).outcome == "non-hamiltonian"


@pytest.mark.parametrize("listed", [b"[[0, 0, 1]", b"[[0, 0, 0, 3]", b"[[0, 0, 1, 19]", b"[7"])
def test_damaged_cases_are_refused(file, listed):
    data = re.sub(rb"\[\[.*?\]", listed, (SAMPLES / "flower-20-v2.closure").read_bytes(), count=1)
    with pytest.raises(wca.InputError, match="cases are damaged"):
        resolve(named("flower-20"), file(data), None)


def stop_after(tests, monkeypatch):
    """Have each run stop once it has made so many tests that pass. Return the pairs of all."""
    passed, keep = [], Round.keep

    def counted(self, pair):
        keep(self, pair)
        passed.append(pair)
        if len(passed) % tests == 0:
            raise Stopped

    monkeypatch.setattr(Round, "keep", counted)
    return passed


@pytest.mark.parametrize("as_file", [True, False])
def test_a_run_in_parts_tests_no_pair_twice(tmp_path, monkeypatch, as_file):
    graph, path = nx.complete_graph(7), tmp_path / "run"
    passed = stop_after(25, monkeypatch)
    parts = [wca.close(graph, no_witnesses=True, save=path)]
    while parts[-1].outcome == "stopped":
        given = path if as_file else parts[-1].exclusions
        parts.append(wca.close(graph, no_witnesses=True, exclusions=given, save=path))
    tested = [part.tested for part in parts[:-1]]
    assert len(tested) > 2 and tested == sorted(set(tested))
    assert f"{tested[0]} of 450 pairs tested" in str(parts[0])
    assert parts[-1].final == parts[0].initial
    # Reversal, which is all the symmetry that so small a graph gets, moves every pair.
    assert len(passed) == len(set(passed)) == 450 // 2


def test_a_run_in_parts_closes(tmp_path, monkeypatch):
    graph, path = families.chvatal(10, 21), tmp_path / "run"
    passed = stop_after(10, monkeypatch)
    parts = [wca.close(graph, save=path)]
    while parts[-1].outcome == "stopped":
        parts.append(wca.close(graph, exclusions=path, save=path))
        assert len(passed) < 1000  # Without its symmetry it would need 60,000.
    assert len(parts) > 1
    assert parts[-1].outcome == "non-hamiltonian"


def test_survivors_count_only_for_their_own_cover_depth_and_engine():
    _, cover = resolve(named("c13-27"), SAMPLES / "c13-27-v3.closure", None)
    assert cover.survivors_of(2, "boolean")
    assert not cover.survivors_of(3, "boolean") and not cover.survivors_of(2, "lp")
    cover.exclude(*next(cover.live_pairs()))
    assert not cover.survivors_of(2, "boolean")


def test_the_frozen_sample_of_version_3_opens():
    _, cover = resolve(named("c13-27"), SAMPLES / "c13-27-v3.closure", None)
    assert cover.counts() == wca.Counts(650, 191_568)
    assert cover.survivors.marks.counts() == wca.Counts(650, 13_052)


@pytest.mark.parametrize("depth", [b'"2"', b"1", b"true", b"[2]"])
def test_a_damaged_record_of_tests_is_refused(file, depth):
    data = (SAMPLES / "c13-27-v3.closure").read_bytes().replace(b'h": 2', b'h": ' + depth, 1)
    with pytest.raises(wca.InputError, match=r"line 1: .* tests is damaged"):
        resolve(named("c13-27"), file(data), None)


def test_a_run_that_stops_between_settlings_keeps_its_symmetry(monkeypatch):
    graph, checkpoint, kept = families.chvatal(7, 16), Run.checkpoint, []
    for due in [5, *range(40, 70, 2)]:
        calls = itertools.count()

        def stop_when_due(run, calls=calls, due=due):
            if next(calls) == due:
                raise Stopped
            checkpoint(run)

        with monkeypatch.context() as patch:
            patch.setattr(Run, "checkpoint", stop_when_due)
            part = wca.close(graph)
        resumed = wca.close(graph, exclusions=part.exclusions, depth=0)
        if resumed.outcome == "undecided":
            kept.append(resumed.exclusions._cover.symmetry is not None)
    assert kept and all(kept)


def test_a_resumed_run_keeps_the_cycle_of_a_test_that_it_skips(tmp_path, file):
    graph, path = nx.complete_graph(6), tmp_path / "run"
    first = wca.close(graph, no_witnesses=True, save=path)
    second = wca.close(graph, no_witnesses=True, exclusions=path)
    assert (second.outcome, second.cycle_from) == ("hamiltonian", "closure")
    assert second.cycle == first.cycle
    damaged = re.sub(rb'"columns": \[\d', b'"columns": [9', path.read_bytes(), count=1)
    with pytest.raises(wca.InputError, match="cycle is damaged"):
        wca.close(graph, exclusions=file(damaged))


def test_a_closure_that_was_pickled_before_it_had_survivors_can_be_saved(tmp_path):
    closure = wca.close(named("petersen"), depth=0)
    vars(closure.exclusions._cover).pop("survivors", None)
    pickle.loads(pickle.dumps(closure)).save(tmp_path / "saved")
    again = wca.close(named("petersen"), depth=0, exclusions=tmp_path / "saved")
    assert again.initial == closure.final
