"""Ẽ as lists, text and whole models, against the cycles that brute force finds."""

import gzip
import json
from itertools import combinations
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from ortools.sat.cp_model_pb2 import CpModelProto
from ortools.sat.python import cp_model
from pysat.formula import CNF
from pysat.solvers import Solver
from support import DATA, cycles, named, random_graph

import certify
import wca

TWELVE = DATA / "dodecahedron.g6"


def by_pysat(formula, cells):
    with Solver(name="glucose4", bootstrap_with=formula.clauses) as solver:
        models = map(set, solver.enum_models())
        return sorted(sorted(cell for cell, k in cells.items() if k in model) for model in models)


def by_cpsat(model, cells):
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(sorted(cell for cell, k in cells.items() if self.value(k)))

    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False  # It would not give the handler back.
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    assert solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return sorted(found)


def as_cells(graph, anchor):
    return sorted(sorted((v, i) for i, v in enumerate(way) if i) for way in cycles(graph, anchor))


@pytest.mark.parametrize(("solver", "solve"), [("pysat", by_pysat), ("cpsat", by_cpsat)])
def test_the_models_are_exactly_the_cycles_that_use_no_exclusion(solver, solve):
    total = 0
    for seed in range(40):
        graph = random_graph(seed, (1, 8))
        banned = [(1, 1), (2, 2, 3, 3)] if graph.order > 4 and seed % 2 else []
        encoding = certify.encode(graph, banned, anchor=0, solver=solver)
        expected = [
            way
            for way in as_cells(graph, 0)
            if not any({each[:2], each[-2:]} <= set(way) for each in banned)
        ]
        assert solve(encoding.model, encoding.cells) == expected
        total += len(expected)
    assert total > 100


def test_the_files_of_the_dodecahedron_have_its_60_models(cli, tmp_path):
    cnf, binary, text = (tmp_path / name for name in ("f.cnf.gz", "m.pb", "m.pbtxt"))
    assert cli("closure", TWELVE, "--export-cnf", cnf, "--export-cpsat", binary).code == 0
    assert cli("closure", TWELVE, "--export-cpsat", text).code == 0
    expected, lines = (
        as_cells(named("dodecahedron"), 19),
        gzip.decompress(cnf.read_bytes()).decode(),
    )
    assert len(expected) == 60
    rows = [line.split() for line in lines.splitlines()]
    cells = {(int(row[3]), int(row[4])): int(row[2]) for row in rows if row[:2] == ["c", "cell"]}
    formula = CNF(from_string=lines)
    assert ["p", "cnf", str(formula.nv), str(len(formula.clauses))] in rows
    assert by_pysat(formula, cells) == expected
    for source in (text.read_text(), str(CpModelProto.FromString(binary.read_bytes()))):
        model = cp_model.CpModel()
        assert model.proto.parse_text_format(source)
        cells = {
            tuple(map(int, each.name.split("_")[1:])): model.get_bool_var_from_proto_index(k)
            for k, each in enumerate(model.proto.variables)
        }
        assert by_cpsat(model, cells) == expected


def test_the_model_of_a_closed_run_comes_with_a_caution(cli, tmp_path):
    ran = cli("closure", DATA / "petersen.g6", "--export-cnf", tmp_path / "f")
    assert "confirms nothing" in ran.err
    assert by_pysat(CNF(from_file=str(tmp_path / "f")), {}) == []


def test_the_lists_and_arrays_agree_with_single_questions():
    g = nx.relabel_nodes(nx.circular_ladder_graph(4), dict(enumerate("abcdefgh")))
    excluded = wca.close(g, anchor="c").exclusions
    cells = [(v, i) for v in excluded.vertices for i in range(1, 8)]
    assert list(excluded.cells()) == [cell for cell in cells if excluded.excludes(*cell)]
    live = [cell for cell in cells if not excluded.excludes(*cell)]
    apart = [a + b for a, b in combinations(live, 2) if a[0] != b[0] and a[1] != b[1]]
    assert list(excluded.pairs()) == [pair for pair in apart if excluded.excludes(*pair)] != []
    assert excluded._cover.count_excluded_pairs() == len(list(excluded.pairs()))
    assert excluded.matrix().ravel().tolist() == [cell in live for cell in cells]
    for cell in cells:
        expected = [not excluded.excludes(*cell, *other) for other in cells]
        assert np.array_equal(excluded.block(*cell).ravel(), expected)


@pytest.mark.parametrize("name", ["e.txt", "e.txt.gz"])
def test_exported_text_reads_back_with_its_anchor(cli, file, tmp_path, name):
    edges = nx.circular_ladder_graph(5).edges
    graph = file("".join(f'"v {u}","v {v}"\n' for u, v in edges))
    arguments = ["closure", graph, "--no-header", "--json"]
    first = cli(*arguments, "--anchor", "v 2", "--export-exclusions", tmp_path / name).record
    again = cli(*arguments, "--exclusions", tmp_path / name, "--depth", 0).record
    assert (again["anchor"], again["initial"]) == ("v 2", first["final"])
    assert first["final"] != first["initial"]
    assert cli(*arguments, "--exclusions", tmp_path / name, "--anchor", "v 3").code == 2


@pytest.mark.parametrize("flag", ["--export-exclusions", "--export-cnf", "--export-cpsat"])
def test_an_export_that_is_too_large_is_refused_and_the_report_is_kept(cli, tmp_path, flag):
    patches = {
        "limit": {
            "wca.model.claims.MAX_TEXT_BYTES": 9,
            "certify.exclusions.encoding.MAX_LITERALS": 9,
        },
        "MB free": {"shutil.disk_usage": lambda _: SimpleNamespace(free=9)},
    }
    for message, values in patches.items():
        with pytest.MonkeyPatch.context() as patch:
            for name, value in values.items():
                patch.setattr(name, value)
            ran = cli("closure", TWELVE, flag, tmp_path / "out")
        assert (ran.code, list(tmp_path.iterdir())) == (2, [])
        assert message in ran.err
        assert "7,182 pairs left" in ran.out


def test_labels_that_print_alike_are_never_written_or_read_as_text(cli, file, tmp_path):
    g = nx.relabel_nodes(nx.dodecahedral_graph(), {0: "1"})
    excluded, out = wca.close(g, depth=0).exclusions, tmp_path / "out"
    with pytest.raises(wca.InputError, match="print alike, as '1'"):
        excluded.export(out)
    with pytest.raises(wca.InputError, match="print alike"):
        wca.close(g, exclusions=file("1 2\n"))
    path = file(json.dumps(nx.node_link_data(g, edges="links")))
    for flag in ("--export-exclusions", "--export-cnf"):
        ran = cli("closure", path, flag, out)
        assert ran.code == 2 and "print alike" in ran.err
    assert not out.exists()
    excluded.save(out)
    assert wca.close(g, depth=0, exclusions=out).outcome != "non-hamiltonian"
