"""What `check --lean` writes is proved, on Lean's usual axioms, and only if it is true."""

import random
import re

import networkx as nx
import pytest
from claims import FAMILIES, TWO_FAMILIES
from frozen import CERTIFICATES, graph_of
from support import DATA, SAMPLES, random_graph

import certify
import wca
from certify.answers.certificates import compose
from certify.check.properties import PROPERTIES
from certify.verifying.lean import write_lean
from certify.verifying.verify import verify_with

pytestmark = pytest.mark.lean
USUAL_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


def axioms_in(output):
    return [set(re.split(r",\s*", listed)) for listed in re.findall(r"axioms: \[([^]]*)\]", output)]


@pytest.fixture
def exhibit(tmp_path_factory):
    """For a certificate, or else for the answer to a question."""

    def make(graph, certificate=None, **question):
        graph, path = wca.as_graph(graph), tmp_path_factory.mktemp("exhibit") / "certificate"
        (certificate or certify.decide(graph, **question, use_wca=False).certificate).save(path)
        return verify_with(graph, path, None)._exhibit(path)

    return make


@pytest.fixture
def prove(lake, library, tmp_path):
    """Check the theorems with the library that is already built. `edit` may change them first."""

    def run(exhibits, edit=lambda text: text):
        write_lean(tmp_path, exhibits)
        theorem = tmp_path / "Theorem.lean"
        theorem.write_text(edit(theorem.read_text(encoding="utf-8")), encoding="utf-8")
        ran = lake(library, "env", "lean", "-DwarningAsError=true", theorem)
        assert ran.returncode == 0, ran.stdout
        assert len(axioms_in(ran.stdout)) == len(exhibits)

    return run


def test_the_checker_and_the_examples_rest_on_the_usual_axioms(lake, library):
    examples = (library / "Hamilton" / "Examples.lean").read_text(encoding="utf-8")
    names = [f"Examples.{name}" for name in re.findall(r"^theorem (\S+)", examples, re.M)]
    lines = [f"#print axioms Hamilton.{name}\n" for name in ["of_certificate", "allKinds", *names]]
    (library / "Axioms.lean").write_text("".join(["import Hamilton\n", *lines]), encoding="utf-8")
    ran = lake(library, "env", "lean", "Axioms.lean")
    assert ran.returncode == 0 and len(names) > 20
    assert set().union(*axioms_in(ran.stdout)) == USUAL_AXIOMS


def test_the_library_has_no_file_that_is_left_unchecked(library):
    sources = {
        path.relative_to(library).with_suffix("") for path in library.glob("Hamilton/**/*.lean")
    }
    built = library / ".lake" / "build" / "lib" / "lean"
    assert sources == {
        path.relative_to(built).with_suffix("") for path in built.glob("Hamilton/**/*.olean")
    }


def test_a_project_builds_from_nothing_and_fails_once_it_is_false(cli, lake, tmp_path):
    proof = SAMPLES / "petersen-closure-v4.certificate"
    assert cli("check", DATA / "petersen.g6", proof, "--lean", tmp_path).code == 0
    built = lake(tmp_path, "build", "--wfail")
    assert built.returncode == 0, built.stdout
    (axioms,) = axioms_in(built.stdout)
    (compiler,) = axioms - USUAL_AXIOMS
    assert "native_decide" in compiler

    for name, old, new in [
        ("certificates/0.txt", '"anchor": 9', '"anchor": 0'),
        ("Theorem.lean", "(0, 1), ", "(0, 1), (0, 2), "),
        ("Theorem.lean", "¬graph.Hamiltonian", "graph.Hamiltonian"),
        ("Theorem.lean", "¬graph.Hamiltonian", "¬graph.Traceable"),
    ]:
        right = (tmp_path / name).read_bytes()
        (tmp_path / name).write_bytes(right.replace(old.encode(), new.encode()))
        built = lake(tmp_path, "build")
        assert built.returncode == 1 and "is false" in built.stdout, built.stdout
        (tmp_path / name).write_bytes(right)
        assert lake(tmp_path, "build").returncode == 0


def test_each_frozen_sample_but_the_counts_gives_a_theorem(prove):
    samples = [name for name in CERTIFICATES if "-count-" not in name and "unique" not in name]
    prove([verify_with(graph_of(s), SAMPLES / s, None)._exhibit(SAMPLES / s) for s in samples])


def test_each_property_gives_a_theorem_whether_it_holds_or_not(prove, exhibit):
    graphs = [nx.petersen_graph(), nx.complete_graph(4), nx.cycle_graph(6), nx.path_graph(3)]
    graphs += [*map(nx.empty_graph, (0, 1, 3)), random_graph(3, (5, 5), directed=True)]
    exhibits = [exhibit(graph, property=name) for name in PROPERTIES for graph in graphs]
    prove([each for each in exhibits if not any("count" in part for part in each.headers())])


def test_each_family_gives_a_theorem(prove, exhibit):
    rng, exhibits = random.Random(1), []
    for each in [*FAMILIES * 3, *TWO_FAMILIES]:
        graph = random_graph(rng.randrange(1000), (4, 6))
        if "opposite-pair" in each:
            graph = nx.ladder_graph(3).to_directed() if rng.random() < 0.5 else nx.ladder_graph(3)
        asked = {"each": each, "path": rng.random() < 0.5, "without": rng.choice([None, None, 0])}
        exhibits.append(exhibit(graph, **asked))
    prove(exhibits)


def test_the_statement_of_a_family_ranges_over_its_members(prove, exhibit):
    """All members are exceptions here, and the statement must range over them."""

    def with_guards(text):
        family = (
            r"\n    \((∀ (?:(?!∧\n)[^{])*)\(graph.Has \{[^}]*\} ↔ (.*) ∉ exceptions\)\) :=\n.*\n"
        )
        some = "(exceptions.take 30 ++ exceptions.reverse.take 30)"
        guard = rf"\g<0>#guard {some}.all fun m => !Testable.test graph (\1 \2 ≠ m) default\n"
        guarded, count = re.subn(family, guard, text)
        assert count == len(exhibits)
        return guarded

    two_stars = nx.Graph([(0, 1), *((v % 2, v) for v in range(2, 11))])
    chosen = [*FAMILIES, *((name, name) for name in FAMILIES[:4]), *TWO_FAMILIES[1::7]]
    exhibits = [exhibit(two_stars, each=each, without=10) for each in chosen]
    exhibits += (exhibit(nx.DiGraph(list(two_stars.edges)), each=each) for each in FAMILIES)
    prove(exhibits, with_guards)


def test_questions_long_lists_and_the_kind_that_lean_lacks(prove, exhibit, monkeypatch):
    monkeypatch.setattr("certify.verifying.lean._ITEMS_A_LIST", 3)
    petersen = wca.as_graph(nx.petersen_graph())
    prove(
        [
            exhibit(petersen, compose(petersen, "subsets")),
            exhibit(petersen, compose(petersen, "subsets", question={"require": [[0, 1]]})),
            exhibit(petersen, start=0, end=2, require=[(0, 1)], forbid=[(3, 4)]),
            exhibit(petersen, each="pair"),
            exhibit(petersen, without=[0, 2]),
            exhibit(nx.cycle_graph(["-/", "a\ndef b := 1", "é"])),
        ]
    )
