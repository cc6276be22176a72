"""Seeded certificates of each kind, right and wrong, for comparing one checker with another."""

import contextlib
import json
import re
from dataclasses import dataclass, replace
from itertools import permutations

from support import cycles, has_cycle, random_graph

import certify
import wca
from certify.answers.certificates import unpacked
from certify.check.basics import Rejected
from certify.check.certificate import KINDS
from certify.check.closure import Replay
from certify.check.contraction import Shrinking
from certify.check.obstruction import check_obstruction
from certify.check.question import derive, read_question
from certify.engines.backtrack.search import search_tree
from certify.engines.inequalities.search import search_inequalities
from certify.verifying.export import find_lrat_proof

NUMBER = re.compile(r"-?\b[0-9]+\b")
COUNTED_LINES = {"closure": "steps", "tree": "branches"}


@dataclass(frozen=True)
class Case:
    graph: wca.Graph
    fields: dict  # The kind with its keys, and perhaps a question.
    lines: tuple = ()

    @classmethod
    def of(cls, graph, certificate):
        head, *lines = unpacked(certificate).read().decode().splitlines()
        header = json.loads(head)
        keys = ("kind", *KINDS[header["kind"]][1])
        return cls(graph, {key: header[key] for key in sorted(keys)}, tuple(lines))

    @property
    def text(self):
        common = {"format": "wca-certificate", "version": 5, "graph": self.graph.identity()}
        return "\n".join([json.dumps({**common, "question": {}, **self.fields}), *self.lines, ""])


def without_cycle(rng, orders=(3, 9)):
    """Edges are added while that makes no cycle, so that few of these fail for a plain reason."""
    while has_cycle(graph := random_graph(rng.randrange(1 << 30), orders)):
        pass
    for _ in range(3 * graph.order):
        if not has_cycle(more := with_edge(graph, rng)):
            graph = more
    return graph


def with_edge(graph, rng):
    edge = [rng.randrange(graph.order), rng.randrange(graph.order)] if graph.order else []
    return wca.Graph(graph.labels, [*graph.edges.ravel().tolist(), *edge], graph.directed)


def any_graph(rng):
    return (
        without_cycle(rng) if rng.random() < 0.6 else random_graph(rng.randrange(1 << 30), (0, 8))
    )


def some(rng, items):
    return rng.sample(list(items), rng.randint(0, len(items)))


def walk(rng):
    while not (found := next(cycles(graph := random_graph(rng.randrange(1 << 30), (2, 8))), None)):
        pass
    question = random_question(graph, rng) if rng.random() < 0.7 else {}
    vertices = [v for v in found if v not in question.get("without", ())]
    if "start" in question:
        question["start"] = vertices[0] if vertices else 0
    kind = "path" if "path" in question else "cycle"
    return Case(graph, {"kind": kind, "question": question, "vertices": vertices})


def obstruction(rng):
    argument = rng.choice(["order", "components", "components", "successors", "closed"])
    while True:
        graph = random_graph(rng.randrange(1 << 30), (0, 8))
        vertices = some(rng, range(graph.order))
        with contextlib.suppress(Rejected):
            check_obstruction(graph, argument, vertices)
            return Case(graph, {"kind": "obstruction", "argument": argument, "vertices": vertices})


def elimination(rng, graph=None):
    graph = graph or any_graph(rng)
    count = graph.order * (3 if graph.directed else 1)
    return Case(graph, {"kind": "elimination", "vertices": rng.sample(range(count), count)})


def lrat(rng):
    graph = without_cycle(rng)
    return Case.of(graph, find_lrat_proof(graph))


def tree(rng):
    graph = without_cycle(rng, (6, 10))
    return Case.of(graph, next(filter(None, search_tree(graph))).refutation)


def counting(rng):
    while not (found := next(filter(None, search_inequalities(graph := without_cycle(rng))), None)):
        pass
    return Case.of(graph, found.refutation)


def sign(rng):
    while True:
        order = rng.choice([6, 9])
        # Each three tails share three heads, which makes alternating cycles with odd halves.
        tails, heads = rng.sample(range(order), order), rng.sample(range(order), order)
        size = rng.choice([3, 3, order])
        turned = [heads[k - k % size + (k + 1) % size] for k in range(order)]
        graph = wca.Graph(range(order), [*zip(tails * 2, heads + turned, strict=True)], True)
        if graph.size == 2 * order:
            return Case(graph, {"kind": "sign"})


def contraction(rng):
    graph, steps = any_graph(rng), []
    shrinking = Shrinking(graph)
    for _ in range(12):
        with contextlib.suppress(Rejected):
            shrinking.step(step := some(rng, shrinking.after)[: rng.choice([1, 3, 5])])
            steps.append(" ".join(map(str, step)))
    rest = json.dumps(elimination(rng, shrinking.remainder()).fields)
    return Case(graph, {"kind": "contraction", "steps": len(steps)}, (*steps, rest))


def closure(rng):
    while True:
        graph = without_cycle(rng, (5, 9))
        options = {"anchor": rng.randrange(graph.order), "order": rng.choice([2, 2, 3])}
        run = wca.close(
            graph, depth=2 if options["order"] == 2 else 0, record=True, jobs=1, **options
        )
        if certificate := certify.replay(run).certificate:
            return Case.of(graph, certificate)


def closure_with_any_steps(rng):
    """Random steps come before the WCA's own, so that the rare ones are tried too."""
    graph = without_cycle(rng, (5, 7))
    run = wca.close(graph, depth=2, anchor=0, record=True, jobs=1)
    proof, automorphisms = Case.of(graph, certify.replay(run).certificate), automorphisms_of(graph)
    replay, steps = Replay(graph, 0, lambda: None), []
    for _ in range(40):
        with contextlib.suppress(Rejected):
            replay.step(step := random_step(rng, replay, automorphisms))
            steps.append(step.decode())
    lines = (*steps, *["drop"] * len(replay.assumptions), *proof.lines)
    return Case(graph, {**proof.fields, "steps": len(lines)}, lines)


def automorphisms_of(graph):
    """Those that keep vertex 0."""
    arcs = set(map(tuple, graph.arcs.tolist()))
    maps = ([0, *images] for images in permutations(range(1, graph.order)))
    return [m for m in maps if all((m[u], m[v]) in arcs for u, v in arcs)]


def random_step(rng, replay, automorphisms):
    n = replay.n
    live = [cell for cell in range(n * n) if replay.live >> cell & 1]

    def cell():
        return rng.choice(live if live and rng.random() < 0.9 else range(n * n))

    def lines():
        return " ".join(str(rng.randrange(2 * n)) for _ in range(rng.randint(0, 4)))

    rows = [u for u in range(n) if rng.random() < 0.4]
    free = set(range(n)) - {c % n for c in live if c // n in rows and rng.random() < 0.98}
    images = rng.choice([*automorphisms, [0, *rng.sample(range(1, n + 1), n)]])
    return rng.choice(
        [
            f"lines {lines()}",
            f"hall {sum(1 << u for u in rows):x} {sum(1 << j for j in free):x}",
            *[f"assume {cell()}"] * 2,
            f"under {cell()}",
            f"deny {cell()} {cell()}",
            *("refuted", "refuted", "end", "end", "drop", "drop"),
            f"not {cell()} {lines()}",
            f"symmetry {rng.choice(['forward', 'reversed'])} {' '.join(map(str, images))}",
            *[f"mirror {rng.randrange(6)}"] * 2,
            *[f"mirror {rng.randrange(6)} {cell()}"] * 2,
            f"keep {rng.randrange(2)}",
            f"recall {rng.randrange(2)}",
        ]
    ).encode()


def question(rng):
    graph = random_graph(rng.randrange(1 << 30), (1, 7))
    asked = random_question(graph, rng)
    try:
        derived = derive(graph, read_question(graph, asked, 5))
    except Rejected:
        derived = graph
    # Unlike an elimination order, a tree fits only a derived graph with the very same numbering.
    if derived.order > 2 and not has_cycle(derived):
        case = Case.of(graph, next(filter(None, search_tree(derived.unlabelled()))).refutation)
    else:
        case = replace(elimination(rng, derived), graph=graph)
    return replace(case, fields={**case.fields, "question": asked})


def random_question(graph, rng):
    edges, vertex = graph.edges.tolist(), rng.randrange(graph.order)
    keys = {"require": some(rng, edges)[:2], "forbid": some(rng, edges)[:2], "without": [vertex]}
    if is_path := rng.random() < 0.6:
        keys |= {"start": rng.randrange(graph.order), "end": rng.randrange(graph.order)}
    asked = {key: value for key, value in keys.items() if rng.random() < 0.35}
    return {**asked, "path": True} if is_path else asked


MAKERS = [
    walk,
    obstruction,
    elimination,
    lrat,
    tree,
    counting,
    sign,
    contraction,
    closure,
    closure_with_any_steps,
    question,
]


def mutated(case, rng):
    """With one change to its graph, to a number, or to its lines."""
    graph, lines = case.graph, list(case.lines)
    change = rng.choice(["edge", "no edge", "field", *["number", "number", "lines"] * bool(lines)])
    if change == "edge":
        return replace(case, graph=with_edge(graph, rng))
    if change == "no edge":
        edges = rng.sample(graph.edges.tolist(), max(graph.size - 1, 0))
        return replace(case, graph=wca.Graph(graph.labels, edges, graph.directed))
    if change == "field":
        return replace(case, fields=json.loads(with_other_number(json.dumps(case.fields), rng)))
    at, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    if change == "number":
        lines[at] = with_other_number(lines[at], rng)
    else:
        lines[at : at + 1] = rng.choice([[], [lines[other]], [lines[at], lines[other]]])
    key = COUNTED_LINES.get(case.fields["kind"])
    return replace(
        case, fields=case.fields | ({key: len(lines)} if key else {}), lines=tuple(lines)
    )


def with_other_number(text, rng):
    if not (numbers := list(NUMBER.finditer(text))):
        return text
    old = rng.choice(numbers)
    new = rng.choice([int(old[0]) + 1, int(old[0]) - 1, int(rng.choice(numbers)[0])])
    return f"{text[: old.start()]}{new}{text[old.end() :]}"
