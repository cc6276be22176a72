import networkx as nx
import pytest
from support import SAMPLES, as_flags, named, random_graph

import wca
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
