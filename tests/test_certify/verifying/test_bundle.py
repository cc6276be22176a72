import ast
import gzip
import hashlib
import subprocess
import sys

import networkx as nx
import pytest
from frozen import CERTIFICATES, graph_of
from support import DATA, ROOT, SAMPLES, named

import certify
import wca
from certify.answers.certificates import compose
from certify.check import standalone
from certify.verifying.bundle import RECORD
from certify.verifying.outputs import Outputs
from certify.verifying.verify import verify_with

CHECKER = ROOT / "certify" / "check"
PETERSEN, STEPS = DATA / "petersen.g6", SAMPLES / "petersen-closure-v4.certificate"
TOO_LONG = "dodecahedron-count-subsets-v4.certificate"  # It takes minutes in plain Python.


def run_bare(folder, *arguments):
    """With no site-packages, and so with none of this project."""
    command = [sys.executable, "-S", "-E", "check.py", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def bundle(tmp_path):
    certify.verify(named("petersen"), STEPS, bundle=tmp_path / "bundle")
    return tmp_path / "bundle"


@pytest.mark.parametrize("sample", [name for name in CERTIFICATES if name != TOO_LONG])
def test_a_bare_python_checks_each_frozen_sample(sample, tmp_path):
    graph = graph_of(sample)
    verified = verify_with(graph, SAMPLES / sample, None, outputs=Outputs(bundle=tmp_path))
    ran = run_bare(tmp_path)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert str(verified).splitlines()[0].partition(": ")[2] in ran.stdout
    assert next(wca.read(tmp_path / "graph.txt")).identity() == graph.identity()


@pytest.mark.parametrize(
    ("graph", "question", "words"),
    [
        (nx.star_graph(3), {"path": True}, "has no Hamilton path ("),
        (nx.path_graph(4), {"start": 1}, "has no Hamilton path from 1 ("),
        (nx.cycle_graph(4), {"forbid": [(0, 1)]}, "cycle that avoids 0-1"),
        (nx.wheel_graph(5), {"without": 0, "require": [(1, 2)]}, "without vertex 0 that uses 1-2"),
        (nx.path_graph(3), {"each": "without-vertex", "path": True}, "paths; no for 1\n"),
        (nx.cycle_graph(3), {"each": "opposite-pair"}, "does not apply"),
        (nx.DiGraph([(0, 1), (1, 0)]), {}, "Hamiltonian (a digraph with 2 vertices and 2 arcs)"),
        (nx.empty_graph(1), {}, "1 vertex and 0 edges"),
        (nx.empty_graph(0), {}, "0 vertices"),
    ],
)
def test_the_claim_states_the_question(graph, question, words, tmp_path):
    certificate = certify.decide(graph, **question, use_wca=False).certificate
    certify.verify(graph, certificate, **question, bundle=tmp_path)
    assert words in (tmp_path / "claim.txt").read_text()
    assert run_bare(tmp_path).returncode == 0


def test_a_count_over_subsets(tmp_path):
    graph = wca.as_graph(nx.complete_graph(6))
    certify.verify(graph, compose(graph, "subsets", count="60"), bundle=tmp_path)
    assert "VERIFIED 60 Hamilton cycles" in run_bare(tmp_path).stdout
    assert "see --memory" in run_bare(tmp_path, "--memory", "0.0000001").stderr


def test_a_listed_cycle_becomes_a_certificate_and_labels_become_comments(tmp_path):
    certify.verify(
        nx.cycle_graph(["é", "b\n0 2", 7, (1, 2)]), [7, (1, 2), "é", "b\n0 2"], bundle=tmp_path
    )
    assert "# Vertex 1 has the label 'b\\n0 2'." in (tmp_path / "graph.txt").read_text()
    read = nx.read_edgelist(tmp_path / "graph.txt", nodetype=int)
    assert nx.utils.edges_equal(read.edges, nx.cycle_graph(4).edges)
    assert "VERIFIED Hamiltonian" in run_bare(tmp_path).stdout


def test_the_code_is_the_checkers_own_and_has_no_other_kind(bundle):
    own = {path.read_bytes() for path in CHECKER.glob("*.py")}
    copied = list(bundle.rglob("*.py"))
    assert all(path.read_bytes() in own for path in copied)
    names = {path.stem for path in copied}
    assert "closure" in names
    assert names.isdisjoint({"lrat", "elimination", "tree", "cycle", "obstruction", "claims"})
    before = files_in(bundle)
    assert run_bare(bundle).returncode == 0 and files_in(bundle) == before


def test_the_launcher_can_tell_an_old_python_that_it_is_too_old():
    assert ast.parse((CHECKER / "launcher.py").read_text(), feature_version=(3, 4)).body


@pytest.mark.parametrize(
    ("name", "old", "new", "code", "cause"),
    [
        (
            "graph.txt",
            "0 1\n",
            "0 2\n",
            1,
            "certificate.txt: line 1: the certificate is for another",
        ),
        ("graph.txt", "0 1\n", "0 x\n", 2, "graph.txt: line 3: expected"),
        (
            "graph.txt",
            "7 9\n",
            "7 9\n# wca-certify edge list\n",
            1,
            "nothing is claimed of graph 1",
        ),
        ("claim.txt", "non-Ham", "Ham", 1, "line 6: certificate.txt proves something else"),
        ("claim.txt", "graph 0,", "# graph 0,", 1, "nothing is claimed of graph 0"),
        ("claim.txt", "graph 0,", "graph 1,", 2, "graph.txt has no graph 1"),
        ("claim.txt", "by cert", "by ../cert", 2, "claim.txt: line 6: expected a claim"),
        ("claim.txt", "by cert", "by no-cert", 2, "no-certificate.txt: no such file"),
        ("certificate.txt", '"anchor": 9', '"anchor": 0', 1, "certificate.txt: line "),
        ("certificate.txt", "{", "[", 2, "the header is not JSON"),
    ],
)
def test_it_fails_with_the_exit_codes_of_check(bundle, capsys, name, old, new, code, cause):
    (bundle / name).write_text((bundle / name).read_text().replace(old, new, 1))
    assert standalone.main(str(bundle), []) == code
    out, err = capsys.readouterr()
    assert out == "" and cause in err


def test_a_kind_that_was_left_out_is_named(bundle):
    (bundle / "certificate.txt").write_bytes(
        (SAMPLES / "petersen-path-v2.certificate").read_bytes()
    )
    ran = run_bare(bundle)
    assert ran.returncode == 2 and "needs certify.check.cycle" in ran.stderr


def test_a_large_certificate_is_compressed(bundle, monkeypatch, capsys):
    monkeypatch.setattr("certify.verifying.bundle._LARGEST_PLAIN", 100)
    certify.verify(named("petersen"), bundle / "certificate.txt", bundle=bundle)
    packed = bundle / "certificate.txt.gz"
    assert gzip.decompress(packed.read_bytes()) == STEPS.read_bytes()
    assert not (bundle / "certificate.txt").exists() and run_bare(bundle).returncode == 0
    packed.write_bytes(packed.read_bytes()[:-30])
    assert standalone.main(str(bundle), []) == 2 and "truncated" in capsys.readouterr().err


def test_a_folder_makes_one_bundle(cli, file, tmp_path):
    graphs = file("".join((DATA / f"{name}.g6").read_text() for name in ("tietze", "dodecahedron")))
    proofs, out = tmp_path / "proofs", tmp_path / "out"
    for flags in ([], ["--path"]):
        assert cli(graphs, *flags, "--no-wca", "--certificate", f"{proofs}/").code == 0
    assert cli("check", graphs, proofs, "--bundle", out).code == 0
    assert len(list(wca.read(out / "graph.txt"))) == 2
    assert run_bare(out).stdout.endswith("4 of 4 claims verified\n")

    (out / "certificates" / "0.txt").write_bytes((out / "certificates" / "2.txt").read_bytes())
    ran = run_bare(out)
    assert ran.returncode == 1 and ran.stdout.endswith("3 of 4 claims verified\n")

    next(proofs.iterdir()).write_text("{")
    failed = cli("check", graphs, proofs, "--bundle", tmp_path / "never")
    assert failed.code == 2 and "nothing was written" in failed.err
    assert not (tmp_path / "never").exists()


@pytest.mark.parametrize("names", [["tietze"], ["tietze", "dodecahedron", "herschel"]])
@pytest.mark.parametrize("largest_plain", [0, 1 << 20])
def test_check_takes_a_bundle_as_its_folder(names, largest_plain, cli, file, tmp_path, monkeypatch):
    monkeypatch.setattr("certify.verifying.bundle._LARGEST_PLAIN", largest_plain)
    graphs = file("".join((DATA / f"{name}.g6").read_text() for name in names))
    proofs, out, n = tmp_path / "proofs", tmp_path / "out", len(names)
    for flags in ([], ["--path"]):
        assert cli(graphs, *flags, "--no-wca", "--certificate", f"{proofs}/").code == 0
    assert cli("check", graphs, proofs, "--bundle", out).code == 0

    def check(*flags):
        ran = cli("check", out / "graph.txt", out, "--jobs", 1, *flags)
        return ran.code, ran.out.count("VERIFIED")

    assert check("--lean", tmp_path / "mine") == (0, 2 * n)
    assert (tmp_path / "mine" / "Theorem.lean").read_text().count("\ntheorem ") == 2 * n
    assert check("--path") == (0, n)
    assert check("--hypohamiltonian") == (1, 0)
    min((out / "certificates").iterdir()).unlink()
    assert check() == (2, 2 * n - 2)  # That graph is bad input, whatever else it has.


def test_a_rejected_certificate_writes_nothing(cli, tmp_path):
    assert cli("check", DATA / "tietze.g6", STEPS, "--bundle", tmp_path / "never").code == 1
    assert not (tmp_path / "never").exists()


def test_a_second_bundle_replaces_the_first_and_nothing_else(bundle, cli, tmp_path):
    (bundle / "notes.txt").write_text("mine")
    (outside := tmp_path / "outside").write_text("mine")
    with open(bundle / RECORD, "a") as record:
        digest = hashlib.sha256(b"mine").hexdigest()
        record.writelines(f"{digest}  {name}\n" for name in ("../outside", outside, "..", "", "\0"))
    other = SAMPLES / "petersen-path-v2.certificate"
    for folder in (bundle, tmp_path / "fresh"):
        assert cli("check", PETERSEN, other, "--bundle", folder).code == 0
    assert files_in(bundle) == files_in(tmp_path / "fresh") | {"notes.txt"} and outside.exists()


def test_a_file_of_the_users_is_never_replaced(cli, file, tmp_path):
    mine = file("mine", "graph.txt")
    for target, cause in ((tmp_path, "its graph.txt would be lost"), (mine, "not a folder")):
        ran = cli("check", PETERSEN, STEPS, "--bundle", target)
        assert ran.code == 2 and cause in ran.err
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text() == "mine"


@pytest.mark.parametrize("name", ["claim.txt", "certify/check/closure.py"])
def test_a_file_that_was_changed_is_the_users(bundle, cli, name):
    (bundle / name).write_text("mine")
    ran = cli("check", PETERSEN, SAMPLES / "petersen-path-v2.certificate", "--bundle", bundle)
    assert ran.code == (2 if name == "claim.txt" else 0) and (bundle / name).read_text() == "mine"


def test_a_file_in_the_place_of_a_folder_stops_it_before_anything_is_written(cli, file, tmp_path):
    mine = file("mine", "certify")
    assert "its certify would be lost" in cli("check", PETERSEN, STEPS, "--bundle", tmp_path).err
    assert list(tmp_path.iterdir()) == [mine]


def test_the_graphs_own_file_is_not_replaced(bundle, cli):
    assert "it is an input" in cli("check", bundle / "graph.txt", STEPS, "--bundle", bundle).err


def test_a_long_question_is_claimed_in_full(tmp_path):
    graph, claims = nx.complete_graph(14), set()
    for last in ((0, 11), (12, 13)):
        forbid = [*((0, v) for v in range(1, 11)), last]
        certify.verify(
            graph,
            certify.decide(graph, forbid=forbid, use_wca=False).cycle,
            forbid=forbid,
            bundle=tmp_path,
        )
        claims.add((tmp_path / "claim.txt").read_text())
    assert len(claims) == 2 and standalone.main(str(tmp_path), []) == 0


def test_a_list_of_vertices_in_a_folder_becomes_a_certificate(cli, file, tmp_path):
    square, proofs = file("Cl\n"), tmp_path / "proofs"
    assert cli(square, "--no-wca", "--certificate", f"{proofs}/").code == 0
    next(proofs.iterdir()).write_text("0 1 2 3")
    assert cli("check", square, proofs, "--bundle", tmp_path / "out").code == 0
    assert standalone.main(str(tmp_path / "out"), []) == 0


def test_the_installed_checker_runs_none_of_a_bundles_code(bundle):
    for path in bundle.rglob("*.py"):
        path.write_text("raise SystemExit(0)")
    (bundle / "claim.txt").write_text((bundle / "claim.txt").read_text().replace("non-Ham", "Ham"))
    command = [sys.executable, "-P", "-m", "certify.check"]
    assert subprocess.run(command, cwd=bundle, capture_output=True).returncode == 1
