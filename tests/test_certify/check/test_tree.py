"""Search trees: any tree is valid, and none hides a cycle, interpreted or compiled."""

import io
import random
import sys
from array import array

import networkx as nx
import numpy as np
import pytest
from support import SAMPLES, cycles, has_cycle, named, random_graph

import certify
import wca
from certify.answers.certificates import compose, unpacked
from certify.check import branches, flat
from certify.check.basics import Malformed
from certify.check.certificate import check
from certify.check.flat import Levels, replay
from certify.check.machine import Machine
from certify.check.tree import _begun
from certify.engines.backtrack.search import search_tree
from certify.runtime.flat_kernels import KERNELS
from wca.base.ranges import UNBOUNDED
from wca.jit.arrays import Longs
from wca.jit.bits import octets, rows64
from wca.jit.kernel import kernel

GRAPHS = [random_graph(seed, (3, 9)) for seed in range(300)]


@kernel
def compiled_replay(
    rows: Longs,
    n: int,
    links: int,
    tree: Longs,
    bit: Longs,
    undecided: Longs,
    far_end: Longs,
    lacking: Longs,
    to_revisit: Longs,
) -> int:
    levels = Levels(rows64(undecided), octets(far_end), rows64(lacking), rows64(to_revisit))
    present, size = rows64(bit)[n], len(tree) // 2
    return replay(rows64(rows), n, links, present, tree, size, UNBOUNDED, rows64(bit), levels)


compiled_replay.variants[0].compile()


class RandomTree:
    """It branches on any undecided edge, which it finds in the replay's deepest level."""

    def __init__(self, n, levels, rng):
        self.n, self.levels, self.rng, self.ends = n, levels, rng, []

    def __getitem__(self, k):
        if k == len(self.ends):
            level = sys._getframe(1).f_locals["level"]
            rows, lacking = self.levels.undecided[level * self.n :], self.levels.lacking[level]
            edges = [
                (u, v)
                for u in range(self.n)
                for v in range(self.n)
                if lacking >> u & rows[u] >> v & 1
            ]
            self.ends += self.rng.choice(edges)
        return self.ends[k]


def all_replays(graph, rng, damage):
    links = graph.order * graph.directed
    n = graph.order + links
    bit, rows = [1 << v for v in range(n)], [0] * n
    levels = flat.Levels(*([0] * n * (n + 1) for _ in range(4)))
    for u, v in graph.edges.tolist():
        rows[u] |= bit[links + v]
        rows[links + v] |= bit[u]
    grown = RandomTree(n, levels, rng)
    flat.replay(rows, n, links, sum(bit), grown, -1, UNBOUNDED, bit, levels)
    tree = damage(grown.ends)
    arrays = (np.array(each, np.int64) for each in (rows, tree, [*bit, sum(bit)], *levels))
    rows64, tree64, *others = arrays
    return {
        flat.replay(rows, n, links, sum(bit), tree, len(tree) // 2, UNBOUNDED, bit, levels),
        compiled_replay(rows64, n, links, tree64, *others),
        count_on_lists(graph, tree, Machine()),
        count_on_lists(graph, tree, Compiled()),
    }


class Compiled(Machine):
    def fast(self, function, steps):
        return KERNELS[function]


def count_on_lists(graph, ends, machine):
    search, ends = _begun(graph, machine), array("q", ends)
    status, used = branches.BUSY, 0
    while status == branches.BUSY:
        status, used = machine.fast(branches.follow, 1)(search, ends, used, 3)
    is_whole = (status, 2 * used) == (branches.OVER, len(ends))
    return search.counts[branches.CYCLES] if is_whole else flat.INVALID


def test_any_tree_counts_the_cycles_and_a_damaged_one_never_miscounts():
    rng, refused = random.Random(1), 0

    def damage(ends):
        k = 2 * rng.randrange(len(ends) // 2 + 1)
        new = rng.choice([[], [rng.randint(-2, 70), rng.randint(-2, 20)], ends[:2]])
        return ends[:k] + new + ends[k + rng.choice([0, 2, 2, 6]) :]

    for graph in GRAPHS:
        count = len(list(cycles(graph))) // (2 - graph.directed)
        assert all_replays(graph, rng, list) == {count}
        damaged = all_replays(graph, rng, damage)
        assert damaged in ({count}, {flat.INVALID})
        refused += damaged == {flat.INVALID}
    assert refused > 100


def test_the_search_gives_a_certificate_that_checks():
    for graph in [*GRAPHS, named("coxeter"), named("horton"), named("dodecahedron")]:
        (finding,) = search_tree(graph)
        verified = certify.verify(graph, finding.certificate(graph))
        assert graph.order > 9 or bool(verified.cycle) == has_cycle(graph)


def test_a_tree_does_not_outlive_an_edge_that_makes_a_cycle():
    (finding,) = search_tree(named("petersen"))
    _, *lines = unpacked(finding.refutation)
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


def test_a_tree_on_over_256_vertices_needs_version_5():
    ring = wca.as_graph(nx.cycle_graph(257))
    assert certify.verify(ring, compose(ring, "tree", version=5, branches=0, count="1")).count == 1
    with pytest.raises(Malformed, match="needs version 5"):
        certify.verify(ring, compose(ring, "tree", version=4, branches=0, count="1"))


@pytest.mark.parametrize(
    ("third", "message"),
    [
        (b"0 0\n", "line 4: this is no undecided edge"),
        (b"0 99999999999\n", "line 4: this is no undecided edge"),
        (b"0\n", "line 4: expected the two ends"),
        (b"0 1 2\n", "line 4: expected the two ends"),
        (b"\n", "line 4: expected the two ends"),
        (b"-1 2\n", "line 4: expected the two ends"),
        (b" " * (17 << 20) + b"0 1\n", "line 4: the line is longer than the limit"),
    ],
    ids=range(7),
)
def test_a_fault_is_reported_at_its_line(third, message):
    graph = named("coxeter")
    _, *lines = (SAMPLES / "coxeter-tree-v3.certificate").read_bytes().splitlines(keepends=True)
    lines[2] = third
    with pytest.raises(certify.Rejected, match=message):
        certify.verify(graph, compose(graph, "tree", lines, branches=len(lines)))


def test_lines_may_have_any_blanks_and_the_last_needs_no_end():
    graph = named("coxeter")
    _, *lines = (SAMPLES / "coxeter-tree-v3.certificate").read_bytes().splitlines()
    text = b" \r\n".join(line.replace(b" ", b"\t" * (1 + k)) for k, line in enumerate(lines))
    assert certify.verify(graph, compose(graph, "tree", [text], branches=len(lines))).kind == "tree"
    with pytest.raises(certify.Rejected, match=f"line {len(lines) + 1}: expected the two ends"):
        cut_short = text.rpartition(b"\n")[0]
        certify.verify(graph, compose(graph, "tree", [cut_short], branches=len(lines)))


@pytest.mark.parametrize(
    ("name", "sample"), [("xor-30-no", "xor-30-tree"), ("erin-21", "erin-21-contraction")]
)
def test_the_frozen_samples_of_version_5_check(name, sample):
    graph, path = named(f"search/{name}.col.gz"), SAMPLES / f"{sample}-v5.certificate"
    assert certify.verify(graph, path).verdict == "non-hamiltonian"
    with pytest.raises(Malformed, match="needs version 5"):
        check(graph, io.BytesIO(path.read_bytes().replace(b'"version": 5', b'"version": 4')))


def test_a_line_past_the_end_of_the_tree_is_named():
    graph = named("coxeter")
    _, *lines = (SAMPLES / "coxeter-tree-v3.certificate").read_bytes().splitlines(keepends=True)
    with pytest.raises(certify.Rejected, match=f"line {len(lines) + 2}: the tree has ended"):
        certify.verify(graph, compose(graph, "tree", lines + lines[:3], branches=len(lines) + 3))


def test_a_line_that_closes_many_branches_can_be_stopped():
    """On a prism, the second side of each of these branches decides every edge again."""
    rim, ticks = 600, []
    graph = wca.as_graph(nx.circular_ladder_graph(rim))
    lines = [b"%d %d\n" % (v, v + 1) for v in range(rim - 1)]
    proof = compose(graph, "tree", lines, version=5, branches=len(lines))
    with pytest.raises(certify.Rejected):
        check(graph, unpacked(proof), lambda: ticks.append(1), None, Compiled())
    assert len(ticks) > 100
