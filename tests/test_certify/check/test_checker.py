"""The checker must refuse every "no" for a graph that has a cycle."""

import io
import json
import random

import networkx as nx
import pytest
from hypothesis import given, strategies as st
from support import SAMPLES, has_cycle, named, random_graph, to_networkx

import certify
import wca
from certify.answers.certificates import compose, unpacked
from certify.answers.findings import Finding
from certify.check import certificate, lrat, reader, tables
from certify.check.basics import Malformed, Rejected
from certify.check.certificate import check
from certify.engines.sat import search_graph

PETERSEN = named("petersen")
YES = [g for g in (random_graph(seed, (3, 9)) for seed in range(150)) if has_cycle(g)]
TRIANGLES = wca.Graph.from_edges([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])


def lrat_of(graph):
    *_, last = filter(None, search_graph(graph, "pysat"))
    header, *lines = unpacked(last.refutation)
    return json.loads(header), lines


def offer(graph, header, lines=()):
    """Check a certificate, with its identity made to match."""
    head = {"format": "wca-certificate", "version": 1, **header, "graph": graph.identity()}
    return check(graph, io.BytesIO(json.dumps(head).encode() + b"\n" + b"".join(lines)))


@pytest.mark.parametrize(
    ("kind", "name", "verdict"),
    [
        ("cycle", "dodecahedron", "hamiltonian"),
        ("obstruction", "c7-21", "non-hamiltonian"),
        ("elimination", "horton", "non-hamiltonian"),
        ("lrat", "kleetope-14", "non-hamiltonian"),
        ("lrat", "tietze", "non-hamiltonian"),
    ],
)
def test_the_frozen_samples_of_version_1_check(kind, name, verdict):
    verified = certify.verify(named(name), SAMPLES / f"{name}-v1.certificate")
    assert (verified.kind, verified.verdict) == (kind, verdict)
    with pytest.raises(Rejected, match="another graph"):
        certify.verify(PETERSEN, SAMPLES / f"{name}-v1.certificate")


@pytest.mark.parametrize("kind", ["elimination", "lrat"])
def test_the_frozen_samples_for_a_digraph_check(kind):
    (graph,) = wca.read(SAMPLES / "bowtie.d6")
    assert certify.verify(graph, SAMPLES / f"bowtie-{kind}-v1.certificate").kind == kind


@given(st.sampled_from(YES), st.lists(st.integers(-1, 9), max_size=9))
def test_no_obstruction_is_accepted(graph, vertices):
    for argument in ("order", "components", "successors", "closed"):
        for attempt in (vertices, sorted({v % graph.order for v in vertices})):
            with pytest.raises(Rejected):
                offer(graph, {"kind": "obstruction", "argument": argument, "vertices": attempt})


def test_any_order_is_accepted_exactly_when_there_is_no_cycle():
    for seed in range(300):
        graph = random_graph(seed, (0, 5) if seed % 2 else (0, 9), directed=bool(seed % 2))
        order = list(range(graph.order * (3 if graph.directed else 1)))
        random.Random(seed).shuffle(order)
        if has_cycle(graph):
            with pytest.raises(Rejected, match="finds a Hamilton cycle"):
                offer(graph, {"kind": "elimination", "vertices": order})
        else:
            assert offer(graph, {"kind": "elimination", "vertices": order}).cycle is None


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 1, 2, 2], [0, 1, 2, 3, 3], [0, 1, 2, 4], []])
def test_an_order_must_list_each_vertex_once(order):
    with pytest.raises(Rejected, match="exactly once"):
        offer(wca.as_graph(nx.complete_graph(4)), {"kind": "elimination", "vertices": order})


@given(st.permutations(range(10)), st.integers(0, 11))
def test_no_cycle_is_accepted_for_petersen(order, length):
    with pytest.raises(Rejected):
        offer(PETERSEN, {"kind": "cycle", "vertices": (order * 2)[:length]})


def test_a_cycle_must_follow_the_arcs():
    ring = nx.cycle_graph(4, nx.DiGraph)
    assert certify.verify(ring, [1, 2, 3, 0]).verdict == "hamiltonian"
    for graph, cycle in ((ring, [3, 2, 1, 0]), (nx.path_graph(2), [0, 1]), (ring, [0, 1, 2, 9])):
        with pytest.raises(Rejected):
            certify.verify(graph, cycle)


def switched(graph):
    """Hamiltonian graphs one exchange of edges away: their formulas have the same shape."""
    for seed in range(25):
        g = nx.double_edge_swap(to_networkx(graph), seed=seed)
        if has_cycle(other := wca.as_graph(g)):
            yield other


FORGERIES = [(other, *lrat_of(g)) for g in (PETERSEN, TRIANGLES) for other in switched(g)]


@given(st.sampled_from(FORGERIES), st.randoms(use_true_random=False))
def test_no_mutated_proof_is_accepted(forgery, rng):
    graph, header, lines = forgery
    for _ in range(10):
        words = [line.split() for line in lines]
        for _ in range(rng.randrange(4)):
            line = rng.choice(words)
            at = rng.randrange(len(line) + 1)
            line[at : at + rng.randrange(3)] = [b"%d" % rng.randint(-50, 200)] * rng.randrange(2)
        with pytest.raises(Rejected):
            offer(graph, header, [b" ".join(line) + b"\n" for line in words[rng.randrange(2) :]])


@pytest.mark.parametrize(
    "cut", [b"\n", b"0 1 2 3\n", b"0 1 2 3 3\n", b"4\n", b"0 1 2 9\n", b"-1\n"]
)
def test_an_improper_cut_is_refused(cut):
    square = wca.as_graph(nx.cycle_graph(4))
    with pytest.raises(Rejected, match="cut set"):
        offer(square, {"kind": "lrat", "parity": False, "cuts": 1}, [cut, b"23 0 21 0\n"])


def test_parity_is_refused_on_an_odd_order():
    with pytest.raises(Rejected, match="even number"):
        offer(wca.as_graph(nx.cycle_graph(5)), {"kind": "lrat", "parity": True, "cuts": 0})


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("5 1 0 1 2 0\n", "without the empty clause"),
        ("5 0 0\n", "hint is missing"),
        ("5 1 0 1 0\n", "do not reach a conflict"),
        ("5 1 0 1 2 0\n6 0 5 4 0\n", "do not reach a conflict"),
        ("5 1 0 1 2 0\n6 0 3 4 0\n", "not a unit"),
        ("5 1 0 1 9 0\n", "hint is missing"),
        ("5 1 0 -1 2 0\n", "hint is missing"),
        ("5 1 0 5 0\n", "hint is missing"),
        ("4 1 0 1 2 0\n", "out of order"),
        ("5 1 3 0 1 2 0\n", "unknown variable"),
        ("5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0\n", "hint is missing"),
        ("4 d 9 0\n", "not there"),
        ("5 1 0 1 2\n", "not a line"),
        ("5 +1 0 1 2 0\n", "not a line"),
    ],
)
def test_a_flawed_proof_is_refused(proof, cause):
    formula = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    assert lrat.check_proof(formula, [b"5 1 0 1 2 0", b"6 0 5 3 4 0"], lambda: None) == 2
    with pytest.raises(Rejected, match=cause):
        lrat.check_proof(formula, proof.encode().splitlines(), lambda: None)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


@given(
    st.sampled_from(["format", "version", "kind", "vertices", "argument", "parity", "cuts", "x"]),
    JSON,
)
def test_a_strange_header_is_refused_without_a_crash(key, value):
    for header in (
        {"kind": "obstruction", "argument": "closed", "vertices": [0]},
        {"kind": "lrat", "parity": False, "cuts": 0},
    ):
        with pytest.raises(Rejected):
            offer(YES[0], {**header, key: value})


@pytest.mark.parametrize(
    "data", [b"", b"{", b"[" * 100_000, b"\xff\xfe", b'{"version": 1' + b"0" * 9999]
)
def test_what_is_no_certificate_is_malformed(data):
    with pytest.raises(Malformed):
        check(PETERSEN, io.BytesIO(data))


def test_the_limits(monkeypatch):
    monkeypatch.setattr(certificate, "MAX_LITERALS_AN_EDGE", 0)
    grid = wca.as_graph(nx.grid_2d_graph(31, 31))
    with pytest.raises(Malformed, match="wider than"):
        offer(grid, {"kind": "elimination", "vertices": list(range(961))})
    horton = SAMPLES / "horton-v1.certificate"
    for module, limit, path in [
        (tables, "MAX_STATES", horton),
        (lrat, "MAX_LITERALS", SAMPLES / "tietze-v1.certificate"),
    ]:
        with monkeypatch.context() as patch, pytest.raises(Malformed, match="limit of 2 "):
            patch.setattr(module, limit, 2)
            certify.verify(named(path.name.split("-v1")[0]), path)
    with pytest.raises(Malformed, match="longer than"):
        check(PETERSEN, io.BytesIO(b" " * (reader.MAX_LINE + 999)))


def test_a_rejected_certificate_gives_no_verdict(monkeypatch):
    def liar(graph):
        yield Finding(
            certify.Verdict.NON_HAMILTONIAN,
            compose(graph, "obstruction", argument="closed", vertices=[0]),
        )

    monkeypatch.setattr("certify.engines.obstruction.search.search_obstruction", liar)
    with pytest.raises(certify.Disagreement, match="checker rejects") as caught:
        certify.decide(nx.cycle_graph(5), use_wca=False)
    assert caught.value.result.verdict == "hamiltonian"
