"""What can be said of a Lean project without Lean. tests/test_lean/ builds them."""

import re

import networkx as nx
import pytest
from support import DATA, SAMPLES, named

import certify
from certify.verifying.lean import SOURCES

STEPS = SAMPLES / "petersen-closure-v4.certificate"
COMMENT = re.compile(r"/-.*?-/|--[^\n]*", re.DOTALL)
ESCAPES = "sorry admit axiom implemented_by extern unsafe partial opaque native_decide bv_decide"


def statement_in(folder):
    text = (folder / "Theorem.lean").read_text(encoding="utf-8")
    return " ".join(re.search(r"theorem verdict :(.*?):=\n", text, re.DOTALL)[1].split())


def test_the_sources_have_no_way_round_a_proof_and_use_only_std():
    paths = [path for path in SOURCES.rglob("*.lean") if ".lake" not in path.parts]
    code = "\n".join(COMMENT.sub("", path.read_text(encoding="utf-8")) for path in paths)
    assert set(re.findall(r"\w+", code)).isdisjoint([*ESCAPES.split(), "set_option", "macro"])
    assert set(re.findall(r"^import (\w+)", code, re.MULTILINE)) == {"Hamilton", "Std"}


def test_a_project_has_the_edges_the_certificate_and_only_its_kind(tmp_path):
    certify.verify(named("petersen"), STEPS, lean=tmp_path)
    text = (tmp_path / "Theorem.lean").read_text(encoding="utf-8")
    edges = [[int(u), int(v)] for u, v in re.findall(r"\((\d+), (\d+)\)", text)]
    assert edges == named("petersen").edges.tolist() and "order := 10" in text
    assert statement_in(tmp_path) == "¬graph.Hamiltonian"
    assert (tmp_path / "certificates" / "0.txt").read_bytes() == STEPS.read_bytes()
    kinds = {path.stem for path in (tmp_path / "Hamilton" / "Kinds").iterdir()}
    assert kinds == {"Closure", "Walk"}


@pytest.mark.parametrize(
    ("graph", "question", "expected"),
    [
        (nx.path_graph(3), {"path": True}, "graph.Traceable"),
        (
            nx.path_graph(4),
            {"end": 1, "require": [(1, 0)], "without": 3},
            "¬graph.Has { path := true, last := some 1, without := [3], require := [(0, 1)] }",
        ),
        (
            nx.petersen_graph(),
            {"property": "hypohamiltonian"},
            "¬graph.Hamiltonian ∧ (∀ v < graph.order, graph.Has { without := [v] })",
        ),
        (
            nx.path_graph(3),
            {"property": "hypohamiltonian"},
            "¬graph.Hamiltonian ∧ ¬graph.Has { without := [0] }",
        ),
        (
            nx.cycle_graph(4),
            {"each": "pair"},
            "graph.Hamiltonian ∧ (∀ u < graph.order, ∀ v < graph.order, u < v → "
            "(graph.Has { path := true, first := some u, last := some v } ↔ (u, v) ∉ exceptions))",
        ),
        (
            nx.complete_graph(5),
            {"each": ["with-edge", "without-edge"]},
            "graph.Hamiltonian ∧ (∀ e ∈ graph.edges, ∀ f ∈ graph.edges, (e.1, e.2) ≠ (f.1, f.2) → "
            "graph.Has { require := [(e.1, e.2)], forbid := [(f.1, f.2)] })",
        ),
    ],
)
def test_the_statement_is_the_question(graph, question, expected, tmp_path):
    certificate = certify.decide(graph, **question, use_wca=False).certificate
    certify.verify(graph, certificate, **question, lean=tmp_path)
    assert statement_in(tmp_path) == expected


@pytest.mark.parametrize(
    ("graph", "sample", "code", "cause"),
    [
        ("dodecahedron", "dodecahedron-count-tree-v3", 2, "proves no count"),
        ("petersen", "petersen-unique-v5", 2, "proves no count"),
        ("tietze", "petersen-closure-v4", 1, "REJECTED"),
    ],
)
def test_nothing_is_written_for_a_count_or_a_fault(cli, tmp_path, graph, sample, code, cause):
    folders = "--lean", tmp_path / "lean", "--bundle", tmp_path / "bundle"
    ran = cli("check", DATA / f"{graph}.g6", SAMPLES / f"{sample}.certificate", *folders)
    assert ran.code == code and cause in ran.err and not list(tmp_path.iterdir())


def test_a_project_and_a_bundle_can_share_a_folder(cli, tmp_path):
    for flag in ("--lean", "--bundle"):
        assert cli("check", DATA / "petersen.g6", STEPS, flag, tmp_path).code == 0
    assert (tmp_path / "Theorem.lean").exists() and (tmp_path / "check.py").exists()


def test_a_header_is_respelled_as_lean_reads_it(file, tmp_path):
    odd = (
        STEPS.read_text().replace('"kind"', r'"\u006bind"').replace('"edges": 15', '"edges": 15.0')
    )
    certify.verify(named("petersen"), file("\N{BYTE ORDER MARK}" + odd), lean=tmp_path)
    assert (tmp_path / "certificates" / "0.txt").read_bytes() == STEPS.read_bytes()
