"""Wide non-Hamiltonian graphs: a small bad core, blown up in one way or in several."""

from __future__ import annotations

import random
from collections.abc import Callable
from itertools import combinations, count, permutations, product

import networkx as nx
from harness import DATA

import wca
from wca.graphs import families


def plain(graph: wca.Graph) -> nx.Graph:
    return nx.Graph(graph.edges.tolist())


def replaced(core: nx.Graph, make: Callable[[int], nx.Graph], only: int | None = None) -> nx.Graph:
    """Vertices of degree 3 become graphs, each without its vertex 0, whose edges they take over."""
    g, seeds = nx.convert_node_labels_to_integers(core), count(1)
    for v in [v for v, degree in g.degree if degree == 3][:only]:
        part = make(next(seeds))
        g.add_edges_from(((v, a), (v, b)) for a, b in part.edges if 0 not in (a, b))
        g.add_edges_from((w, (v, a)) for w, a in zip(list(g[v]), part[0], strict=False))
        g.remove_node(v)
    return g


def cubic(order: int) -> Callable[[int], nx.Graph]:
    return lambda seed: nx.random_regular_graph(3, order, seed)


def clique(order: int) -> Callable[[int], nx.Graph]:
    return lambda _: nx.complete_graph(order + 1)


def lumps(core: nx.Graph, order: int, every: int) -> nx.Graph:
    """Some edges become a 6-regular graph, with four edges to each end."""
    g = nx.Graph(core)
    for k, (u, v) in enumerate(sorted(nx.max_weight_matching(core))[::every]):
        g.remove_edge(u, v)
        g.add_edges_from(
            ((k, a, 0), (k, b, 0)) for a, b in nx.random_regular_graph(6, order, k).edges
        )
        g.add_edges_from(((u, v)[a % 2], (k, a, 0)) for a in range(8))
    return g


def meredith(core: nx.Graph, r: int) -> nx.Graph:
    """A cubic graph's perfect matching is taken r - 2 times, and a vertex becomes K(r, r - 1)."""
    g = nx.Graph(((v, "a", a), (v, "b", b)) for v in core for a in range(r) for b in range(r - 1))
    matching, ports = nx.max_weight_matching(core, True), {v: count() for v in core}
    for u, v in [*core.edges, *list(matching) * (r - 3)]:
        g.add_edge((u, "a", next(ports[u])), (v, "a", next(ports[v])))
    return g


def odd_crossing(side: nx.Graph, paths: int) -> nx.Graph:
    g = nx.disjoint_union(side, side)
    g.add_edges_from((end, ("middle", k)) for k in range(paths) for end in (k, len(side) + k))
    return g


def blobs(hubs: int, order: int, degree: int) -> nx.Graph:
    """One blob more than there are hubs."""
    g = nx.disjoint_union_all(nx.random_regular_graph(8, order, k) for k in range(hubs + 1))
    g.add_edges_from(
        (b * order + k, ("hub", (b + k * k) % hubs))
        for b, k in product(range(hubs + 1), range(degree))
    )
    return g


def net(hubs: int, size: int) -> nx.Graph:
    """2 hubs + 1 cliques, each tied by one edge to a central clique; hubs are joined to all."""
    g = nx.disjoint_union_all([nx.complete_graph(size)] * (2 * hubs + 1))
    centres = [("centre", k) for k in range(2 * hubs + 1)]
    g.add_edges_from([*combinations(centres, 2), *((c, c[1] * size) for c in centres)])
    g.add_edges_from(list(product((("hub", k) for k in range(hubs - 1)), g)))
    return g


def rankin(degree: int) -> nx.DiGraph:
    """The Cayley digraph of a symmetric group, on a long cycle and that cycle after a 3-cycle."""
    turn, three = (*range(1, degree), 0), (1, 2, 0, *range(3, degree))
    steps = (turn, tuple(three[k] for k in turn))
    return nx.DiGraph(
        (p, tuple(p[k] for k in s)) for p in permutations(range(degree)) for s in steps
    )


def wide_graphs() -> dict[str, nx.Graph]:
    petersen, tutte, flower = nx.petersen_graph(), nx.tutte_graph(), plain(families.flower(21))
    crossing = odd_crossing(nx.random_regular_graph(5, 600, 1), 101)
    digraph = nx.DiGraph(replaced(petersen, cubic(100)))
    return {
        "hidden-flower": replaced(flower, cubic(1900), 1),
        "hidden-tutte": replaced(tutte, cubic(600), 3),
        "inflated-flower": replaced(flower, cubic(24)),
        "inflated-tutte": replaced(tutte, cubic(44)),
        "inflated-horton": replaced(plain(next(wca.read(DATA / "horton.g6"))), cubic(20)),
        "cliques-tutte": replaced(tutte, clique(20)),
        "lumps-flower": lumps(flower, 40, 1),
        "meredith-20": meredith(petersen, 20),
        "meredith-flower": meredith(flower, 9),
        "odd-crossing-cliques": odd_crossing(nx.complete_graph(99), 49),
        "odd-crossing-sparse": crossing,
        "blobs-45": blobs(45, 42, 5),
        "net": net(14, 8),
        "rankin-6": rankin(6),
        "cliques-in-inflated": replaced(replaced(petersen, cubic(30)), clique(6)),
        "inflated-in-meredith": replaced(meredith(petersen, 3), cubic(40)),
        "lumps-in-inflated": lumps(replaced(petersen, cubic(100)), 30, 20),
        "cliques-in-odd-crossing": replaced(
            odd_crossing(nx.random_regular_graph(3, 200, 1), 31), clique(5)
        ),
        "meredith-of-inflated": meredith(replaced(petersen, cubic(20)), 5),
        "inflated-digraph": digraph,
    }


def dense_parts() -> dict[str, nx.Graph]:
    """Snarks with dense parts behind cuts of two vertices, one for each of 20 seeds."""
    names = ("szekeres", "watkins", "double-star", "blanusa-1", "goldberg-40", "flower-52")
    snarks = [plain(next(wca.read(DATA / f"{name}.g6"))) for name in names]
    snarks += [plain(families.flower(k)) for k in (9, 15)]
    graphs = {}
    for seed in range(20):
        rng = random.Random(seed)
        snark = plain(families.shuffled(wca.as_graph(rng.choice(snarks)), seed))
        graphs[f"dense-parts-{seed}"] = lumps(snark, rng.randrange(16, 60), 1)
    return graphs
