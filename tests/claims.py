"""Families of questions and properties by brute force, written from their definitions alone."""

import functools
import itertools

import networkx as nx
from support import to_networkx

FOR_PATHS = ["without-vertex", "without-ends", "with-edge", "without-edge", "new-edge"]
FAMILIES = [*FOR_PATHS, "from-vertex", "pair", "opposite-pair"]
TWO_FAMILIES = [
    (a, b) for a, b in itertools.product(FAMILIES, repeat=2) if a in FOR_PATHS or b in FOR_PATHS
]


@functools.lru_cache(4096)
def _walks(vertices, arcs, directed, path):
    """Each Hamilton path, or cycle, as its first vertex, its last, and its steps."""
    if len(vertices) < (1 if path else 2 if directed else 3):
        return set()
    walks = [[v] for v in (vertices if path else [min(vertices)])]
    for _ in range(len(vertices) - 1):
        walks = [[*w, v] for w in walks for v in vertices if (w[-1], v) in arcs and v not in w]
    found = set()
    for w in walks:
        steps = set(itertools.pairwise(w if path else w + w[:1]))
        if steps <= arcs:
            steps |= set() if directed else {step[::-1] for step in steps}
            found.add((w[0], w[-1], frozenset(steps)))
    return found


def walks(g, path=False, deleted=(), added=()):
    arcs = {*g.edges, *added}
    arcs |= set() if g.is_directed() else {arc[::-1] for arc in arcs}
    return _walks(frozenset(g).difference(deleted), frozenset(arcs), g.is_directed(), path)


def number(graph, path=False):
    return len({steps for _, _, steps in walks(to_networkx(graph), path)})


def items(g, family):
    pairs = (itertools.permutations if g.is_directed() else itertools.combinations)(g, 2)
    if family in ("without-vertex", "from-vertex"):
        return [(v,) for v in g]
    if family == "opposite-pair":
        distance = dict(nx.shortest_path_length(g.to_undirected()))
        return [(u, v) for u, v in pairs if distance[u][v] % 2]
    return [p for p in pairs if family == "pair" or g.has_edge(*p) != (family == "new-edge")]


def is_yes(g, asked, path):
    def of(*families):
        return [item for family, item in asked if family in families]

    deleted = set().union(*of("without-vertex", "without-ends"))
    ends = of("from-vertex", "pair", "opposite-pair")
    return any(
        steps.issuperset(of("with-edge"))
        and steps.isdisjoint(of("without-edge"))
        and all((first, last)[: len(item)] == item for item in ends)
        for first, last, steps in walks(g, path or bool(ends), deleted, of("new-edge"))
    )


def exceptions(graph, families, path=False, without=()):
    """As the library names them; or None if the family does not apply."""
    g = to_networkx(graph)
    g.remove_nodes_from(without)
    has_sides = not g or (nx.is_bipartite(g) and nx.is_connected(g.to_undirected()))
    if "opposite-pair" in families and not has_sides:
        return None
    if len(families) == 2 and families[0] == families[1]:
        members = itertools.combinations(items(g, families[0]), 2)
    else:
        members = itertools.product(*(items(g, family) for family in families))
    deletes = {"without-vertex", "without-ends"} & set(families)
    found = []
    for a, *others in members:
        if any(a == b or (deletes and set(a) & set(b)) for b in others):
            continue
        if not is_yes(g, list(zip(families, (a, *others), strict=True)), path):
            named = [item[0] if len(item) == 1 else item for item in (a, *others)]
            found.append(tuple(named) if others else named[0])
    return found


def properties(graph):
    def failures(family, path=False):
        found = exceptions(graph, [family], path)
        return None if found is None else len(found)

    cycles, paths = number(graph), number(graph, path=True)
    answers = {
        "hypohamiltonian": not cycles and failures("without-vertex") == 0,
        "almost-hypohamiltonian": not cycles and failures("without-vertex") == 1,
        "k2-hypohamiltonian": not cycles and failures("without-ends") == 0,
        "hypotraceable": not paths and failures("without-vertex", path=True) == 0,
        "platypus": not cycles and failures("without-vertex", path=True) == 0,
        "maximally-non-hamiltonian": not cycles and failures("new-edge") == 0,
        "homogeneously-traceable": failures("from-vertex") == 0,
        "hamilton-connected": failures("pair") == 0,
        "hamilton-laceable": failures("opposite-pair") == 0,
        "uniquely-hamiltonian": cycles == 1,
    }
    return {name: answer and graph.order > 0 for name, answer in answers.items()}
