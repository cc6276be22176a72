import networkx as nx
import numpy as np
import pytest
from support import as_flags, named, pairs_of, to_networkx, used_pairs

import wca
from wca.closure import close as closure, run
from wca.closure.job import Job
from wca.closure.run import Method
from wca.graphs import automorphisms, families
from wca.model import symmetry
from wca.model.exclusion import Anchored, initial_cover
from wca.model.symmetry import Symmetry


@pytest.mark.parametrize("name", ["petersen", "coxeter", "dodecahedron", "flower-20", "tutte"])
def test_the_generators_reach_the_whole_stabiliser(name):
    graph = families.shuffled(named(name), 1)
    g = to_networkx(graph)
    expected = {
        tuple(each[v] for v in range(len(g)))
        for each in nx.vf2pp_all_isomorphisms(g, g)
        if each[0] == 0
    }
    group = {tuple(range(len(g)))}
    found = list(automorphisms.generators(graph, 0))
    while larger := {tuple(each[list(known)]) for each in found for known in group} - group:
        group |= larger
    assert group == expected


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("depth", [1, 2])
def test_symmetry_does_not_change_the_fixed_point(depth, jobs):
    graph = families.shuffled(families.petersen(18, 2), 2)
    anchored = Anchored.at(graph, None)
    assert len(Symmetry.of(anchored.graph, anchored.anchor).elements) == 4
    plain = Job(initial_cover(anchored), Method(depth=depth))
    plain.work()
    fast = wca.close(graph, depth=depth, jobs=jobs)
    assert (as_flags(fast.exclusions._cover) == as_flags(plain.run.cover)).all()


def test_given_exclusions_are_not_mirrored():
    graph = named("dodecahedron")
    first = next(u for u, v in graph.edges.tolist() if v == 19)
    left = pairs_of(wca.close(graph, exclusions=[(first, 1)]))
    assert any((first, 18) in pair for pair in left)
    assert left < used_pairs(graph, 19)


def test_a_run_is_saved_on_the_way_and_resumes_with_its_symmetry(tmp_path, clock):
    graph, path, early = families.regular(3, 44, 1), tmp_path / "run", []

    def watch(_):
        clock.advance(closure.SAVE_SECONDS / 4)
        if path.exists():
            early.append(path.read_bytes())

    whole = wca.close(graph, save=path, on_state=watch)
    path.write_bytes(early[0])
    resumed = wca.close(graph, exclusions=path)
    assert resumed.initial.q < whole.initial.q
    assert resumed.final == whole.final
    assert resumed.exclusions._cover.symmetry is not None


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_twins_do_not_change_the_fixed_point(monkeypatch, seed, depth):
    monkeypatch.setattr(symmetry, "_is_quick", lambda _: False)
    g = nx.gnm_random_graph(7, 22 if seed % 2 else 11, seed, directed=seed % 2)
    for new, old in enumerate([0, 0, 1, 2], 7):
        g.add_node(new)
        g.add_edges_from([(new if u == old else u, new if v == old else v) for u, v in g.edges])
    g.add_edges_from([(2, 10), (10, 2)])
    anchored = Anchored.at(wca.as_graph(g), 6)
    assert [0, 6, 7] in Symmetry.of(anchored.graph, 6).twins
    plain = Job(initial_cover(anchored), Method(depth=depth))
    plain.work()
    for order in (np.arange(10), np.random.default_rng(seed).permutation(10)):
        monkeypatch.setattr(run, "row_order", lambda _, order=order: order.astype(np.uint8))
        fast = wca.close(g, depth=depth, anchor=6)
        assert (as_flags(fast.exclusions._cover) == as_flags(plain.run.cover)).all()


def test_a_given_exclusion_does_not_pass_to_a_twin():
    left = wca.close(nx.complete_graph(15), depth=1, exclusions=[(0, 1), (0, 14)]).exclusions
    assert left.excludes(0, 1)
    assert not left.excludes(1, 1)
