"""Search trees: any tree is valid, and none hides a cycle, interpreted or compiled."""

import random
import sys

import numpy as np
import pytest
from support import SAMPLES, cycles, has_cycle, named, random_graph

import certify
import wca
from certify.answers.certificates import compose, unpacked
from certify.check import flat
from certify.engines.backtrack import compiled
from certify.engines.backtrack.search import search_tree
from wca.base.bits import octets, rows64
from wca.base.jit import kernel

GRAPHS = [random_graph(seed, (3, 9)) for seed in range(300)]


@kernel
def compiled_replay(rows, n, links, tree, bit, live, far):
    present = rows64(bit)[n]
    return compiled.replay(
        rows64(rows),
        n,
        links,
        present,
        tree,
        len(tree) // 2,
        rows64(bit),
        rows64(live),
        octets(far),
    )


class RandomTree:
    """It branches on any undecided edge, which it finds in the replay's deepest level."""

    def __init__(self, n, live, dice):
        self.n, self.live, self.dice, self.ends = n, live, dice, []

    def __getitem__(self, k):
        if k == len(self.ends):
            at = sys._getframe(1).f_locals["at"]
            rows, lacking = self.live[at : at + self.n], self.live[at + self.n]
            edges = [
                (u, v)
                for u in range(self.n)
                for v in range(self.n)
                if lacking >> u & rows[u] >> v & 1
            ]
            self.ends += self.dice.choice(edges)
        return self.ends[k]


def both_replays(graph, dice, damage):
    links = graph.order * graph.directed
    n = graph.order + links
    bit, rows, live = [1 << v for v in range(n)], [0] * n, [0] * (n + 2) ** 2
    for u, v in graph.edges.tolist():
        rows[u] |= bit[links + v]
        rows[links + v] |= bit[u]
    grown = RandomTree(n, live, dice)
    flat.replay(rows, n, links, sum(bit), grown, -1, bit, live, live.copy())
    tree = damage(grown.ends)
    arrays = (np.array(each, np.int64) for each in (rows, tree, [*bit, sum(bit)], live, live))
    rows64, tree64, *others = arrays
    return (
        flat.replay(rows, n, links, sum(bit), tree, len(tree) // 2, bit, live, live.copy()),
        compiled_replay(rows64, n, links, tree64, *others),
    )


def test_any_tree_counts_the_cycles_and_a_damaged_one_never_miscounts():
    dice, refused = random.Random(1), 0

    def damage(ends):
        k = 2 * dice.randrange(len(ends) // 2 + 1)
        new = dice.choice([[], [dice.randint(-2, 70), dice.randint(-2, 20)], ends[:2]])
        return ends[:k] + new + ends[k + dice.choice([0, 2, 2, 6]) :]

    for graph in GRAPHS:
        count = len(list(cycles(graph))) // (2 - graph.directed)
        assert both_replays(graph, dice, list) == (count, count)
        damaged = both_replays(graph, dice, damage)
        assert damaged in ((count, count), (flat.INVALID, flat.INVALID))
        refused += damaged[0] == flat.INVALID
    assert refused > 100


def test_the_search_gives_a_certificate_that_checks():
    for graph in [*GRAPHS, named("coxeter"), named("meredith"), named("dodecahedron")]:
        for finding in search_tree(graph):
            verified = certify.verify(graph, finding.certificate)
            assert graph.order > 9 or bool(verified.cycle) == has_cycle(graph)


def test_a_tree_does_not_outlive_an_edge_that_makes_a_cycle():
    (finding,) = search_tree(named("petersen"))
    _, *lines = unpacked(finding.certificate)
    other = named("petersen-plus-edge")
    for tree in (lines, lines[1:], [b"0\n"], [b"0 10\n"], []):
        with pytest.raises(certify.Rejected):
            certify.verify(other, compose(other, "tree", tree, branches=len(tree)))


def test_the_frozen_samples_check():
    assert certify.verify(named("coxeter"), SAMPLES / "coxeter-tree-v3.certificate").kind == "tree"
    (graph,) = wca.read(SAMPLES / "thomassen-34.g6")
    proof = SAMPLES / "thomassen-34-hypotraceable-v3.certificate"
    assert certify.verify(graph, proof, hypotraceable=True).hypotraceable is True
    with pytest.raises(certify.Rejected, match="another question"):
        certify.verify(graph, proof, path=True)
