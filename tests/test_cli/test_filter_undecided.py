"""`filter --undecided` keeps the graphs on which the WCA fails."""

import networkx as nx
import pytest
import twin
from support import DATA, has_cycle, named, to_networkx

import wca
from certify.exclusions import failures
from wca.graphs import families
from wca.graphs.formats.declared import graph6


def lines(*graphs):
    return "".join(f"{graph6.encode(graph)}\n" for graph in graphs)


def twin_fails(graph, anchor):
    cover = twin.from_flags(twin.algorithm_1(to_networkx(graph), anchor))
    return bool(twin.close(cover, graph.order - 1, 0))


def test_depth_0_keeps_what_the_slow_twin_leaves_open(cli, file):
    small = list(map(wca.as_graph, nx.graph_atlas_g()[1000:1230:9]))
    small += [wca.as_graph(nx.from_graph6_bytes(code)) for code in (b"FQhVw", b"GCdbF{")]
    joins = [families.chvatal(m, n) for n in (7, 8, 9) for m in range(1, (n + 1) // 2)]
    graphs = [*small, *joins, named("petersen"), named("petersen-plus-edge")]
    no_cycle = [graph for graph in graphs if not has_cycle(graph)]
    from_the_last = [graph for graph in no_cycle if twin_fails(graph, graph.order - 1)]
    from_all = [g for g in from_the_last if all(twin_fails(g, v) for v in range(g.order))]
    assert 0 < len(from_all) < len(from_the_last) < len(no_cycle)

    def kept(*flags):
        return cli("filter", file(lines(*graphs)), "--undecided", "--depth", 0, *flags).out

    assert kept() == lines(*from_the_last)
    assert kept("--every-anchor") == lines(*from_all)
    assert kept("--invert") == lines(*(graph for graph in graphs if graph not in from_the_last))


def test_a_deeper_wca_keeps_fewer(cli, file):
    path = file(lines(named("petersen"), families.chvatal(9, 19)))
    ran = cli("filter", path, "--undecided", "--depth", 1, "--every-anchor")
    assert (ran.code, ran.out) == (0, lines(families.chvatal(9, 19)))
    assert "1 left open at depth 1; 1 others; all checked but the WCA's outcomes" in ran.err
    assert cli("filter", path, "--undecided").out == ""


def test_a_run_that_is_stopped_is_neither_kept_nor_dropped(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(failures.Job, "work", lambda _: None)
    ran = cli("filter", DATA / "petersen.g6", "--undecided", "--unknown", tmp_path / "aside")
    assert (ran.code, ran.out) == (3, "")
    assert (tmp_path / "aside").read_bytes() == (DATA / "petersen.g6").read_bytes()


def test_a_cycle_from_the_wca_is_a_dispute(cli, monkeypatch):
    monkeypatch.setattr(failures.Job, "work", lambda job: job.run.found([0], deduced=True))
    ran = cli("filter", DATA / "petersen.g6", "--undecided")
    assert ran.code == 1
    assert "line 1: ENGINES DISAGREE" in ran.err


def test_a_graph_that_is_too_large_is_named_and_the_rest_go_on(cli, file):
    path = file(lines(wca.as_graph(nx.path_graph(130)), named("petersen")))
    ran = cli("filter", path, "--undecided", "--depth", 0)
    assert (ran.code, ran.out) == (2, lines(named("petersen")))
    assert "line 1: the WCA handles up to 129 vertices" in ran.err


@pytest.mark.parametrize(
    "flags",
    [["--depth", 1], ["--every-anchor"], ["--undecided", "--path"], ["--undecided", "--cycles", 1]],
)
def test_flags_that_do_not_fit_are_refused(cli, flags):
    ran = cli("filter", DATA / "petersen.g6", *flags)
    assert (ran.code, ran.out) == (2, "")
    assert "--undecided" in ran.err
