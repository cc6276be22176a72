"""No step of a closure loses a Hamilton cycle, so none can refute a graph that has one."""

import random
import weakref
from collections import Counter
from contextlib import suppress
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
import twin
from random_certificates import automorphisms_of, random_step
from support import SAMPLES, cycles, has_cycle, named, random_graph, to_networkx

import certify
import wca
from certify.answers.certificates import compose, unpacked
from certify.check.basics import Malformed, Rejected
from certify.check.closure import _RULES, Replay
from wca.graphs import families

PETERSEN = named("petersen")
YES = [g for g in (random_graph(seed, (2, 7)) for seed in range(400)) if has_cycle(g)]
SYMMETRIC = [
    wca.as_graph(g)
    for g in (nx.circular_ladder_graph(3), nx.wheel_graph(6), nx.ladder_graph(3), nx.cycle_graph(7))
]


def start(graph, anchor=0):
    return Replay(graph, anchor, lambda: None)


def offer(graph, lines, anchor=0):
    text = [line + b"\n" for line in lines]
    return certify.verify(graph, compose(graph, "closure", text, anchor=anchor, steps=len(lines)))


@pytest.mark.parametrize(("name", "depth"), [("petersen", 1), ("c7-21", 2)])
def test_the_frozen_samples_check(name, depth):
    (path,) = SAMPLES.glob(f"{name}-closure-v4.certificate*")
    proved = certify.verify(named(name), path)
    assert (proved.kind, proved.verdict) == ("closure", "non-hamiltonian")
    assert f"at depth {depth}" in proved.reason


def test_the_checker_builds_the_papers_set():
    for seed in range(60):
        graph = random_graph(seed, (3, 11))
        n, anchor = graph.order - 1, seed % graph.order
        replay, expected = start(graph, anchor), twin.algorithm_1(to_networkx(graph), anchor)
        live = [replay.live >> a & 1 for a in range(n * n)]
        found = [
            [live[a] & live[b] & replay.blocks[a] >> b for b in range(n * n)] for a in range(n * n)
        ]
        assert (np.array(found) == expected.reshape(n * n, n * n)).all()


def test_every_step_that_is_accepted_keeps_each_cycle_that_agrees_with_the_assumptions():
    rng, changes = random.Random(1), Counter()
    for graph in YES + SYMMETRIC * 10:
        n, replay = graph.order - 1, start(graph)
        ways = [{n * (v - 1) + i for i, v in enumerate(cycle[1:])} for cycle in cycles(graph)]
        automorphisms = automorphisms_of(graph)
        for _ in range(250):
            step, before = random_step(rng, replay, automorphisms), (replay.live, [*replay.blocks])
            try:
                replay.step(step)
            except Rejected:
                assert (replay.live, replay.blocks) == before
                continue
            changes[step.split()[0]] += (replay.live, replay.blocks) != before
            for way in ways:
                if all(way.issuperset(each.cells) != each.is_denial for each in replay.assumptions):
                    bits = sum(1 << cell for cell in way)
                    assert all(bits & replay.live & replay.blocks[cell] == bits for cell in way), (
                        step
                    )
    rules = b"lines hall assume under deny refuted end not mirror recall".split()
    assert min(changes[rule] for rule in rules) > 10, changes


def test_a_triple_passes_from_one_table_to_another():
    graph = wca.as_graph(nx.circular_ladder_graph(3))
    replay = start(graph)
    blocks = replay.blocks
    live = [cell for cell in range(25) if replay.live >> cell & 1]
    lines = b" ".join(b"%d" % line for line in range(10))
    passed_on = 0
    for a, b, c in permutations(live, 3):
        if not (blocks[a] >> b & blocks[a] >> c & blocks[b] >> c & 1):
            continue
        replay = start(graph)
        for step in (b"under %d" % a, b"assume %d" % b, b"lines " + lines):
            replay.step(step)
        is_dead = not replay.live >> c & 1
        for step in (b"end", b"end", b"under %d" % c):
            replay.step(step)
        assert is_dead == (not replay.blocks[a] >> b & 1) == (not replay.blocks[b] >> a & 1)
        passed_on += is_dead
    assert passed_on


def test_triples_have_a_size_limit():
    with pytest.raises(Malformed, match="at most 40 vertices"):
        start(wca.as_graph(nx.cycle_graph(41))).step(b"under 0")


def test_depth_cannot_be_hidden_in_recalled_cases():
    assert "at depth 0" not in certify.verify(PETERSEN, SAMPLES / "misreads/depth-0.proof").reason


@pytest.mark.parametrize(
    ("steps", "depth"),
    [
        ("assume 0, assume 6, assume 12, end, end, end", 2),
        ("assume 0, end", 0),
        ("under 0, lines 1, end", 0),
        ("under 0, assume 6, lines 2, end, end", 1),
        ("assume 0, lines 1, end", 1),
        ("assume 0, assume 6, lines 2, end, drop", 0),
        ("assume 0, assume 6, assume 12, lines 3, end, end, end", 3),
        ("assume 0, assume 6, end, keep 0, drop, assume 0, recall 0, end", 1),
    ],
)
def test_the_depth_is_the_manuals(steps, depth):
    replay = start(wca.as_graph(nx.complete_graph(6)))
    for step in steps.split(", "):
        replay.step(step.encode())
    assert replay.depth == depth


def eager_steps(rng, replay, levels):
    """Assume cells at random, and conclude all that the lines then give."""
    lines = " ".join(map(str, range(2 * replay.n)))
    for _ in range(rng.randint(1, 4)):
        live = [cell for cell in range(replay.n**2) if replay.live >> cell & 1]
        if not live:
            return
        if levels and rng.random() < 0.8:
            is_denial = rng.random() < 0.1
            one, other = rng.choice(live), rng.choice(live)
            yield f"deny {one} {other}" if is_denial else f"assume {one}"
            yield from eager_steps(rng, replay, levels - 1)
            yield f"keep {rng.randrange(3)}"
            yield rng.choice(["drop", "end", "refuted" if not replay.live else "end"])
            if len(replay.assumptions) and replay.assumptions[-1].is_denial:
                yield "drop"
        else:
            recall, mirror = f"recall {rng.randrange(3)}", f"mirror 0 {rng.choice(live)}"
            yield rng.choice([f"lines {lines}", f"not {rng.choice(live)} {lines}", recall, mirror])


def test_the_wca_deduces_at_the_reported_depth_all_that_any_steps_do():
    rng, beyond = random.Random(3), Counter()
    for seed in range(12):
        graph = PETERSEN if seed < 2 else families.regular(3, 10 + seed % 2 * 2, seed)
        n = graph.order - 1
        covers = [wca.close(graph, depth=depth, anchor=0).exclusions._cover for depth in range(3)]
        fixed_points = [
            [as_bits(cover.partners(cell) & cover.has_cell(cell)) for cell in np.ndindex(n, n)]
            for cover in covers
        ]
        for _ in range(150):
            replay = start(graph)
            replay.step(f"symmetry reversed {' '.join(map(str, range(n + 1)))}".encode())
            for step in eager_steps(rng, replay, levels=rng.randint(1, 3)):
                with suppress(Rejected):
                    replay.step(step.encode())
            while replay.assumptions:
                replay.step(b"drop")
            left = [block & replay.live for block in replay.blocks]
            suffices = [
                all(kept & ours == kept for kept, ours in zip(blocks, left, strict=True))
                for blocks in fixed_points
            ]
            assert all(suffices[replay.depth :])
            beyond[replay.depth] += not suffices[0]
    assert beyond[1] > 20 and beyond[2] > 20


def as_bits(flags):
    return sum(1 << int(k) for k in np.flatnonzero(flags))


def test_no_real_or_mutated_proof_passes_once_an_edge_makes_a_cycle():
    rng, tried = random.Random(2), Counter()
    graphs = [PETERSEN, named("herschel"), *(random_graph(seed, (7, 11)) for seed in range(120))]
    for graph in (graph for graph in graphs if not has_cycle(graph)):
        proof = certify.replay(wca.close(graph, anchor=0, record=True)).certificate
        lines = unpacked(proof).read().splitlines()[1:]
        extras = ([*graph.edges.tolist(), rng.sample(range(graph.order), 2)] for _ in range(20))
        larger = (wca.Graph(graph.labels, edges, graph.directed) for edges in extras)
        for more in [each for each in larger if lines and has_cycle(each)][:3]:
            for changes in range(8):
                mutant = list(lines)
                for _ in range(changes):
                    k = rng.randrange(len(mutant))
                    words = mutant[k].split()
                    words[-1] = b"%d" % rng.randrange(2 * graph.order)
                    mutant[k : k + 1] = rng.choice([[b" ".join(words)], [rng.choice(lines)] * 2])
                with pytest.raises(Rejected):
                    offer(more, mutant)
                tried[graph.directed] += 1
    assert min(tried[False], tried[True]) > 100


@pytest.mark.parametrize(
    ("lines", "error", "message"),
    [
        ([b"assume 1"] * 17, Malformed, "limit of 16"),
        ([b"keep 16"], Malformed, "limit of 16"),
        ([b"symmetry reversed 0 1 2 3 4 5 6 7 8 9"] * 1001, Malformed, "limit of 1,000"),
        ([b"assume 81"], Malformed, "line 2: .*81.*does not exist"),
        ([b"guess 1"], Malformed, "not a step"),
        ([b"end"], Malformed, "none is in force"),
        ([b"assume"], Malformed, "takes 1 to 1 words"),
        ([b"keep 007"], Malformed, "decimal"),
        ([b"hall 0x_f +0"], Malformed, "hexadecimal"),
        ([b"hall 200 1"], Malformed, "Hall set"),
        ([b"under 1", b"end"], Malformed, "needs version 5"),
        ([b"assume 1", b"under 2"], Rejected, "cannot be opened under an assumption"),
        ([b"under 1", b"keep 0", b"end", b"assume 1", b"recall 0"], Rejected, "only there"),
        (
            [b"symmetry reversed 0 1 2 3 4 5 6 7 8 9", b"under 1", b"assume 7", b"mirror 0"],
            Rejected,
            "moves the cell whose table",
        ),
        ([b"assume 1", b"lines 0"], Rejected, "under an assumption"),
        ([b"not 0"], Rejected, "1 at position 1 is not refuted"),
        ([], Rejected, "leave 57 cells live"),
    ],
)
def test_faults_and_limits_are_named(lines, error, message):
    with pytest.raises(error, match=message):
        offer(PETERSEN, lines)


@pytest.mark.parametrize("order", range(4))
def test_any_step_on_a_tiny_graph_is_taken_or_rejected(order):
    rng, outcomes = random.Random(order), Counter()
    for _ in range(200):
        replay = start(wca.as_graph(nx.complete_graph(order)))
        for _ in range(20):
            name = rng.choice([*_RULES, b"symmetry forward", b"symmetry reversed"])
            words = rng.choice([range(order), rng.choices(range(3), k=rng.randrange(3))])
            try:
                replay.step(b" ".join([name, *(b"%d" % word for word in words)]))
                outcomes["taken"] += 1
            except Rejected:
                outcomes["rejected"] += 1
    assert min(outcomes["taken"], outcomes["rejected"]) > 100


@pytest.mark.parametrize("step", [b"assume", b"lines", b"not 0", b"symmetry"])
def test_a_bad_word_is_quoted_briefly(step):
    with pytest.raises(Malformed) as fault:
        offer(PETERSEN, [step + b" \x1b\xff" + b"x" * 5_000_000])
    assert "names '\\x1b\ufffdxxx" in str(fault.value) and len(str(fault.value)) < 120


def test_a_line_is_not_worked_out_again_and_a_long_step_can_be_stopped():
    class Counting(list):
        reads = 0

        def __getitem__(self, at):
            self.reads += 1
            return super().__getitem__(at)

    ticks = []
    replay = Replay(wca.as_graph(nx.complete_graph(9)), 0, lambda: ticks.append(None))
    replay.blocks = Counting(replay.blocks)
    replay.step(b"lines" + b" 0 1" * 8000)
    assert replay.blocks.reads == 16 and len(ticks) > 16_000


def test_a_closure_has_a_greatest_order():
    with pytest.raises(Malformed, match="at most 129"):
        offer(wca.as_graph(nx.path_graph(130)), [])


def test_a_finished_replay_is_freed_at_once():
    """Otherwise the closures of a property would add up past the limit on memory."""
    replay = start(PETERSEN)
    replay.step(b"keep 0")
    alive = weakref.ref(replay)
    del replay
    assert alive() is None
