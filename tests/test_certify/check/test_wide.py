"""No contraction, counting or sign certificate is accepted for a graph that has a cycle."""

import io
import json
import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from support import SAMPLES, has_cycle, random_graph

import certify
import wca
from certify.answers.certificates import unpacked
from certify.check.basics import Malformed, Rejected
from certify.check.certificate import check
from certify.check.contraction import Shrinking
from certify.check.question import Extra
from certify.engines.inequalities.search import search_inequalities

YES = [g for g in (random_graph(seed, (2, 9)) for seed in range(900)) if has_cycle(g)]
TRIANGLE, TWO_WAYS = wca.as_graph(nx.cycle_graph(3)), wca.as_graph([(0, 1), (1, 0)], directed=True)


def offer(graph, *lines, version=3, **fields):
    head = {"format": "wca-certificate", "version": version, "graph": graph.identity(), **fields}
    text = "\n".join([json.dumps({**head, "question": {}}), *lines, ""])
    return check(graph, io.BytesIO(text.encode()))


@pytest.mark.parametrize("kind", ["contraction", "counting", "sign"])
def test_the_frozen_samples_of_version_3_check(kind):
    (graph,) = wca.read(SAMPLES / f"{kind}.gr")
    assert certify.verify(graph, SAMPLES / f"{kind}-v3.certificate").kind == kind
    with pytest.raises(Malformed, match="unknown kind"):
        check(
            graph,
            io.BytesIO(
                (SAMPLES / f"{kind}-v3.certificate")
                .read_bytes()
                .replace(b'"version": 3', b'"version": 2')
            ),
        )


def test_every_step_that_is_accepted_keeps_a_cycle():
    rng, tally = random.Random(1), Counter()
    for graph in [*YES, TWO_WAYS] * 3:
        shrinking = Shrinking(graph)
        for _ in range(30):
            left = list(shrinking.after)
            step = rng.sample(left, rng.randint(0, len(left)))
            try:
                shrinking.step(step + rng.choice([[]] * 20 + [step[:1], [-1], [graph.order]]))
            except Rejected:
                continue
            tally[graph.directed, len(step) > 1] += 1
            assert has_cycle(shrinking.remainder())
        tally["dropped"] += shrinking.dropped
    assert len(tally) == 5 and min(tally.values()) > 100


@pytest.mark.parametrize("steps", [["0 1"], ["0 1 2"], [""], ["0 0"], ["3"]])
def test_a_triangle_cannot_be_shrunk_until_it_is_too_small(steps):
    rest = json.dumps({"kind": "obstruction", "argument": "order", "vertices": []})
    with pytest.raises(Rejected):
        offer(TRIANGLE, *steps, rest, kind="contraction", steps=1)


def test_a_cycle_of_the_remainder_proves_nothing():
    rest = json.dumps({"kind": "cycle", "vertices": [0, 1, 2]})
    with pytest.raises(Rejected, match="cannot follow"):
        offer(wca.as_graph(nx.cycle_graph(4)), "0 1", rest, kind="contraction", steps=1)


def test_no_random_weights_are_accepted():
    rng = random.Random(2)
    for graph in [*YES, TRIANGLE, TWO_WAYS] * 5:
        n, cuts = graph.order, []
        for _ in range(rng.randint(0, 3)):
            inside = rng.sample(range(n), rng.randint(0, n))
            leaving = [e for e in graph.arcs.tolist() if (e[0] in inside) != (e[1] in inside)]
            teeth = rng.choices(leaving or [[0, 0]], k=rng.choice([0, 0, 1, 2, 3, 3]))
            cuts.append([rng.randint(-1, 2), inside, teeth])
        low = rng.choice([0, -1])
        degrees = [rng.randint(low, -low) for _ in range(n * (1 + graph.directed))]
        with pytest.raises(Rejected):
            offer(graph, kind="counting", degrees=degrees, cuts=cuts)


def test_real_weights_fail_once_an_edge_makes_a_cycle():
    tried = 0
    for graph in (random_graph(seed, (5, 8)) for seed in range(120)):
        for found in filter(None, search_inequalities(graph) if not has_cycle(graph) else ()):
            fields = json.loads(unpacked(found.refutation).readline())
            for edge in combinations(range(graph.order), 2):
                more = wca.Graph(graph.labels, [*graph.edges.tolist(), edge], graph.directed)
                if has_cycle(more):
                    tried += 1
                    with pytest.raises(Rejected):
                        offer(more, kind="counting", degrees=fields["degrees"], cuts=fields["cuts"])
    assert tried > 50


def test_the_sign_argument_against_brute_force():
    rng, tally = random.Random(3), Counter()
    for _ in range(3000):
        n = rng.randint(2, 9)
        arcs = [arc for _ in "ab" for arc in enumerate(rng.sample(range(n), n))]
        graph = wca.Graph(range(n), arcs, rng.random() < 0.9)
        try:
            tally[offer(graph, kind="sign").kind, has_cycle(graph)] += 1
        except Rejected:
            tally["rejected", has_cycle(graph)] += 1
    assert tally["sign", True] == 0 < min(tally["sign", False], tally["rejected", True])


def test_a_contracted_vertex_is_forgotten_and_equals_no_label():
    square = wca.Graph([0, 1, 2, Extra("the set of 0")], [(0, 1), (1, 2), (2, 3), (3, 0)], True)
    shrinking = Shrinking(square)
    shrinking.step([0, 1])
    assert (shrinking.remainder().order, set(shrinking.before)) == (3, {0, 2, 3})
    with pytest.raises(Malformed, match="count"):
        offer(square, kind="contraction", steps=-1)
