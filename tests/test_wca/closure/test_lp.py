import itertools

import networkx as nx
import pytest
from ortools.linear_solver.python import model_builder
from support import DATA, named, pairs_of, random_graph, used_pairs

import certify
import wca


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_boolean_within_lp_within_exact(depth):
    for seed in range(24):
        graph = random_graph(seed, (4, 7 if depth < 2 else 6))
        boolean, lp = (wca.close(graph, depth=depth, engine=name) for name in ("boolean", "lp"))
        used = used_pairs(graph, graph.order - 1)
        assert used == pairs_of(certify.exact_closure(lp)) <= pairs_of(lp) <= pairs_of(boolean)


def test_the_lp_can_deduce_more_than_the_boolean_closure():
    graph = named("kleetope-14")
    assert wca.close(graph, depth=0).outcome == "undecided"
    assert wca.close(graph, depth=0, engine="lp").outcome == "non-hamiltonian"


def test_the_lp_closes_petersen():
    closure = wca.close(named("petersen"), engine="lp", depth=1)
    assert (closure.outcome, closure.engine) == ("non-hamiltonian", "lp")


def test_the_size_limit_of_the_lp():
    with pytest.raises(wca.InputError, match="150,000"):
        wca.close(named("tutte"), engine="lp")


@pytest.mark.parametrize(("name", "feasible"), [("petersen", True), ("herschel", False)])
def test_the_exported_system(cli, tmp_path, name, feasible):
    path = tmp_path / "system.mps"
    ran = cli("closure", DATA / f"{name}.g6", "--depth", 0, "--export-lp", path, "--json")
    model = model_builder.Model()
    assert model.import_from_mps_file(str(path))
    assert model.num_variables == sum(ran.record["initial"].values())
    status = model_builder.Solver("glop").solve(model)
    assert (status == model_builder.SolveStatus.OPTIMAL) == feasible


@pytest.mark.parametrize("solver", ["pysat", "cpsat"])
def test_the_exact_closure_of_a_dense_graph(solver):
    g = nx.complete_graph(9 if solver == "pysat" else 5)
    g.remove_edges_from(itertools.combinations(range(len(g) // 2), 2))
    weak = wca.close(g, depth=0)
    exact = certify.exact_closure(weak, solver=solver)
    used = used_pairs(wca.as_graph(g), len(g) - 1)
    assert pairs_of(exact) == used
    assert (exact.final.q, exact.needless) == (len(used), weak.final.q - len(used))


def test_depth_3_lies_between_depth_2_and_the_exact_closure():
    for seed in range(20):
        graph = random_graph(seed, (6, 9))
        deep = pairs_of(wca.close(graph, depth=3))
        assert used_pairs(graph, graph.order - 1) <= deep <= pairs_of(wca.close(graph))
