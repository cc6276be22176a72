import itertools

import networkx as nx
import numpy as np
import pytest
import twin
from ortools.linear_solver.python import model_builder
from scipy.optimize import linprog
from support import DATA, has_cycle, named, pairs_of, random_graph, to_networkx, used_pairs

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


def arcs_in_some_solution(g, anchor):
    """The (u, v, k) that can be positive in the model as the paper words it, by SciPy."""
    g, q = nx.DiGraph(g), twin.algorithm_1(g, anchor)
    n = len(q)
    arcs = [(anchor, v, 0) for v in g[anchor] if q[v, 0, v, 0]]
    arcs += [(u, anchor, n) for u in g.pred[anchor] if q[u, n - 1, u, n - 1]]
    inner = [(u, v, k) for u, v in g.edges if anchor not in (u, v) for k in range(1, n)]
    arcs += [(u, v, k) for u, v, k in inner if q[u, k - 1, v, k]]
    sums = [[arc[axis] == k for arc in arcs] for axis in range(3) for k in range(n + 1)]
    flows = [
        [(v == w and k == at) - (u == w and k == at + 1) for u, v, k in arcs]
        for w, at in itertools.product(range(n), repeat=2)
    ]
    right = [1] * len(sums) + [0] * len(flows)
    best = (linprog(-row, A_eq=sums + flows, b_eq=right) for row in np.eye(len(arcs)))
    return {arc for arc, each in zip(arcs, best, strict=True) if each.success and each.fun < -1e-7}


def test_depth_0_on_arcs_is_the_triply_stochastic_model():
    sizes = set()
    for seed in range(12):
        graph = random_graph(seed, (5, 7))
        n = graph.order - 1
        left = wca.close(graph, depth=0, engine="arcs").exclusions
        triples = itertools.product(range(n), range(n), range(1, n))
        kept = {(u, v, k) for u, v, k in triples if not left.excludes(u, k, v, k + 1)}
        assert kept == {a for a in arcs_in_some_solution(to_networkx(graph), n) if 0 < a[2] < n}
        sizes.add(len(kept))
    assert len(sizes) > 3


@pytest.mark.parametrize("depth", [1, 2])
def test_arcs_lose_no_cycle(depth):
    for seed in range(24):
        graph = random_graph(seed, (4, 7))
        left = wca.close(graph, depth=depth, engine="arcs")
        assert used_pairs(graph, graph.order - 1) <= pairs_of(left)
        assert (left.outcome == "hamiltonian") == has_cycle(graph)


def test_arcs_close_petersen_and_can_be_audited(cli, tmp_path):
    assert wca.close(named("petersen"), engine="arcs").outcome == "non-hamiltonian"
    graph, saved = DATA / "petersen-plus-edge.g6", tmp_path / "saved"
    assert cli("closure", graph, "--engine", "arcs", "--save", saved).code == 0
    assert cli("audit", graph, "--exclusions", saved, "--json").record["sound"]


def test_arcs_heed_an_exclusion_that_has_no_variable():
    ring = nx.cycle_graph(5, nx.DiGraph)
    assert wca.close(ring, engine="arcs", exclusions=[(0, 1, 3, 4)]).outcome == "non-hamiltonian"
