import itertools
import json
import random

import networkx as nx
import pytest
from support import SAMPLES, atlas, has_cycle, named, random_graph, to_networkx

import certify
import wca
from certify.verifying.verify import verify_with


def answers(graph, path=False, start=None, end=None, require=(), forbid=(), without=()):
    """Every answer, by trying every order of the vertices."""
    g = to_networkx(graph)
    g.remove_nodes_from(without)
    if len(g) < (1 if path else 2 if graph.directed else 3):
        return []
    found = []
    for walk in itertools.permutations(g):
        steps = set(itertools.pairwise(walk if path else walk + walk[:1]))
        if all(g.has_edge(*step) for step in steps):
            steps |= set() if graph.directed else {step[::-1] for step in steps}
            ends = start in (None, walk[0]) and end in (None, walk[-1])
            if ends and steps.issuperset(require) and steps.isdisjoint(forbid):
                found.append(list(walk))
    return found


def steps_of(graph, walk, path):
    steps = itertools.pairwise(walk if path else walk + walk[:1])
    return steps if graph.directed else map(frozenset, steps)


def random_question(graph, rng):
    edges = rng.sample(graph.edges.tolist(), min(graph.size, rng.randint(0, 3)))
    edges = [tuple(e if graph.directed or rng.random() < 0.5 else e[::-1]) for e in edges]
    cut = rng.randint(0, len(edges))
    question = {"require": edges[:cut], "forbid": edges[cut:], "path": rng.random() < 0.6}
    ends = rng.sample(range(graph.order), 2) if graph.order > 1 else [0, 0]
    if question["path"] and graph.order:
        question |= {
            k: v for k, v in zip(("start", "end"), ends, strict=True) if rng.random() < 0.5
        }
    spare = set(range(graph.order)).difference(*edges[:cut], map(question.get, ("start", "end")))
    question["without"] = rng.sample(sorted(spare), min(len(spare), rng.choice([0, 0, 1, 2])))
    return question


def test_agreement_with_brute_force():
    rng, seen = random.Random(1), set()
    for k, graph in enumerate(
        [*atlas(0, 1, 2, 3) * 6, *(random_graph(s, (2, 6)) for s in range(250))]
    ):
        question = random_question(graph, rng)
        expected = answers(graph, **question)
        result = certify.decide(graph, use_wca=k % 3 == 0, **question)
        walk, other = (result.cycle, result.path)[:: -1 if question["path"] else 1]
        assert walk in expected if expected else result.verdict == "non-hamiltonian"
        assert other is None
        assert certify.verify(graph, result.certificate, **question).verdict == result.verdict
        assert "<" not in result.reason  # As in the label of a derived vertex.
        if k % 4 == 0:
            different = {frozenset(steps_of(graph, walk, question["path"])) for walk in expected}
            assert certify.count(graph, **question).count == len(different)
        seen.add((graph.directed, question["path"], result.verdict))
    assert len(seen) == 8


def test_the_paths_that_other_tools_get_wrong():
    assert certify.decide(nx.DiGraph([(0, 1), (1, 2), (2, 3), (4, 3)]), path=True).path is None
    square = nx.Graph([(0, 1), (0, 2), (1, 3), (2, 3)])
    assert certify.decide(square, start=0, end=1).path == [0, 2, 3, 1]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("petersen", True),
        ("coxeter", True),
        ("sousselier", True),
        ("tietze", False),
        ("dodecahedron", False),
    ],
)
def test_hypohamiltonian(name, expected):
    result = certify.decide(named(name), hypohamiltonian=True)
    checked = certify.verify(named(name), result.certificate, hypohamiltonian=True)
    assert result.hypohamiltonian is checked.hypohamiltonian is expected


def test_hypohamiltonian_digraphs_and_tiny_graphs():
    for graph in [*atlas(0, 1, 2, 3), wca.as_graph(nx.DiGraph(nx.petersen_graph()))]:
        g = to_networkx(graph)
        smaller = (wca.as_graph(g.subgraph(set(g) - {v})) for v in g)
        expected = len(g) > 0 and not has_cycle(graph) and all(map(has_cycle, smaller))
        assert certify.decide(graph, hypohamiltonian=True).hypohamiltonian is expected


QUESTIONS = [
    {},
    {"path": True},
    {"start": 0},
    {"end": 0},
    {"start": 0, "end": 1},
    {"require": [(0, 1)]},
    {"forbid": [(0, 1)]},
    {"without": 0},
    {"without": [0, 1]},
    {"hypohamiltonian": True},
]


@pytest.mark.parametrize("name", ["petersen", "petersen-plus-edge"])
def test_a_certificate_answers_only_its_own_question(name):
    graph = named(name)
    for asked in QUESTIONS:
        certificate = certify.decide(graph, **asked).certificate
        for other in (other for other in QUESTIONS if other != asked):
            with pytest.raises(certify.Rejected, match="another question"):
                certify.verify(graph, certificate, **other)


def lines_of(result, path):
    result.certificate.save(path)
    return path.read_text().splitlines(keepends=True)


def test_a_refutation_cannot_be_relabelled(tmp_path):
    graph, path = named("petersen"), tmp_path / "proof"
    for asked in ({}, {"start": 0, "end": 1}):
        head, *rest = lines_of(certify.decide(graph, **asked), path)
        head = json.dumps(json.loads(head) | {"version": 2, "question": {"path": True}})
        path.write_text("".join([head, "\n", *rest]))
        with pytest.raises(certify.Rejected):
            certify.verify(graph, path, path=True)


def test_every_deleted_vertex_needs_its_cycle(tmp_path):
    graph, path = named("petersen"), tmp_path / "proof"
    lines = lines_of(certify.decide(graph, hypohamiltonian=True), path)
    for changed in (lines[:-1], lines[:-1] + lines[-2:-1], lines[:-10] + lines[:-10]):
        path.write_text("".join(changed))
        with pytest.raises(certify.Rejected):
            certify.verify(graph, path, hypohamiltonian=True)
    path.write_text(lines[-1])
    with pytest.raises(certify.Rejected, match="only a part"):
        verify_with(graph, path, None)


@pytest.mark.parametrize(
    "question",
    [
        [],
        {"path": 1},
        {"start": 0},
        {"require": [[0, 2]]},
        {"require": [[1, 0]]},
        {"without": 10},
        {"x": 1},
    ],
)
def test_a_malformed_question(tmp_path, question):
    head, *rest = lines_of(certify.decide(nx.petersen_graph()), tmp_path / "proof")
    head = json.dumps(json.loads(head) | {"version": 2, "question": question})
    (tmp_path / "proof").write_text("".join([head, "\n", *rest]))
    with pytest.raises(certify.Rejected, match=r"the question('s| has| must)"):
        certify.verify(nx.petersen_graph(), tmp_path / "proof")


@pytest.mark.parametrize(
    ("sample", "question", "verdict"),
    [
        ("path", {"start": 0, "forbid": [(0, 1)]}, "hamiltonian"),
        ("no-path", {"start": 0, "end": 1, "require": [(2, 3)]}, "non-hamiltonian"),
        ("hypohamiltonian", {"hypohamiltonian": True}, "non-hamiltonian"),
    ],
)
def test_version_2_opens(sample, question, verdict):
    path = SAMPLES / f"petersen-{sample}-v2.certificate"
    assert certify.verify(named("petersen"), path, **question).verdict == verdict


@pytest.mark.parametrize(
    "question",
    [
        {"require": [(0, 2)]},
        {"start": 0, "end": 0},
        {"require": [(0, 1)], "forbid": [(1, 0)]},
        {"start": 99},
        {"without": 99},
        {"without": [0], "end": 0},
        {"without": 0, "require": [(0, 1)]},
        {"require": (0, 1)},
    ],
)
def test_a_question_that_makes_no_sense(question):
    with pytest.raises(wca.InputError):
        certify.decide(nx.petersen_graph(), **question)


def test_any_true_value_asks_for_a_path():
    assert len(certify.decide(nx.petersen_graph(), path=1).path) == 10


BRIDGED = nx.barbell_graph(3, 0)
FORK = nx.DiGraph([(0, 1), (0, 2), (1, 3), (2, 3)])


@pytest.mark.parametrize(
    ("graph", "question", "reason"),
    [
        (BRIDGED, {"forbid": [(2, 3)]}, "without the forbidden edges, the graph has 2 components"),
        (BRIDGED, {"without": 3}, "without vertex 3, the graph has 2 components"),
        (BRIDGED, {"without": 3, "path": True}, "2 components, too many for such a path"),
        (nx.star_graph(3), {"path": True}, "vertex 0 leaves 3 components, too many for a path"),
        (BRIDGED, {"start": 0, "end": 1}, "leaves 2 components, too many for such a path"),
        (FORK, {"start": 3}, "no arc leaves vertex 3, which rules out such a path"),
        (FORK, {"start": 0, "end": 3}, "too many for such a path"),
        ("&DN\\XY?", {"start": 0, "end": 2}, "its ends or required edges need some of those"),
        (nx.petersen_graph(), {"start": 0, "end": 1}, "finds no such path"),
    ],
)
def test_a_reason_is_about_the_users_graph(graph, question, reason):
    assert certify.decide(graph, use_wca=False, **question).reason.endswith(reason)


def test_a_tuple_to_delete_is_one_vertex_if_the_graph_has_it():
    grid = nx.grid_2d_graph(3, 3)
    assert len(certify.decide(grid, without=(1, 1)).cycle) == 8
    assert len(certify.decide(grid, without=((0, 0), (0, 1), (0, 2))).cycle) == 6
    assert certify.count(nx.complete_graph(6), without=(0, 1)).count == 3


def test_without_on_the_command_line(cli, tmp_path):
    proof, asked = tmp_path / "proof", ["--without", 0, "--without", 1]
    record = cli("IheA@GUAo", *asked, "--certificate", proof, "--json").record
    assert record["question"] == {"without": [0, 1]} and set(record["cycle"]) == set(range(2, 10))
    assert "cycle without vertices 0, 1" in cli("check", "IheA@GUAo", proof, *asked).out
    assert cli("check", "IheA@GUAo", proof, "--cycle").code == 1
    assert "2 Hamilton cycles without vertex 0" in cli("count", "IheA@GUAo", "--without", 0).out


def test_a_certificate_for_another_question_says_what_it_is_about():
    graph = nx.petersen_graph()
    certificate = certify.decide(graph, start=0, forbid=[(0, 1)]).certificate
    about = "about a Hamilton path with a given start and forbidden edges"
    with pytest.raises(certify.Rejected, match=about):
        certify.verify(graph, certificate)


def test_an_answer_stands_though_the_wca_then_uses_up_the_time():
    result = certify.decide(named("flower-76"), forbid=[(0, 1)], time_limit=0.3, jobs=1)
    assert (result.verdict, result.wca.outcome) == ("non-hamiltonian", "stopped")
