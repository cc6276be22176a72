"""What other programs write gives the same graph or a refusal, and never another graph."""

import random
import re
import warnings

import networkx as nx
import pytest
import writers

import wca
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.reading import scan

ORDINARY = re.compile(
    r"pandas: .*, (csv|json|excel)( no index)?$|pandas: .*edges, json records"
    r"|networkx: (adjlist|tuples|weighted_edgelist)$|numpy: .*matrix, save|scipy: (save|mm)"
)
NAMES = ["Ada", "Bo", "Cy", "Dee", "Eve", "Flo", "Gus", "Hal", "Ida", "Jo", "Kit", "Lu"]


def graphs(seed):
    rng = random.Random(seed)
    ring = nx.cycle_graph(rng.randint(5, 9), nx.DiGraph)
    ring.add_edges_from([(3, 1), (0, 2)])
    shapes = [
        nx.random_regular_graph(3, rng.choice([6, 8, 10]), rng),
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(rng.randint(2, 3), 3)),
        nx.cycle_graph(rng.randint(4, 9)),
        nx.random_labeled_tree(rng.randint(5, 9), seed=rng),
        ring,
    ]
    for g in shapes:
        labels = rng.choice([range(12), range(1, 13), NAMES, rng.sample(range(len(g)), len(g))])
        named = nx.relabel_nodes(g, dict(enumerate(labels)))
        for u, v in named.edges:
            named.edges[u, v]["weight"] = rng.randint(1, 9)
        yield named


def is_same(read, g):
    """Up to the labels, which many formats do not keep, and the direction, where it is unsaid."""
    found = nx.DiGraph(read.arcs.tolist())
    found.add_nodes_from(range(read.order))
    written = g.to_directed() if read.directed else g.to_undirected().to_directed()
    return nx.is_isomorphic(found, written)


def is_told_by_convention(name, read, g):
    """Two files have the same bytes as that of another graph. A note then names the other way."""
    notes = " ".join(read.notes)
    if name.endswith("matrix, json index"):
        return "--format json-rows" in notes and is_same(read, g.reverse())
    return "unnamed" in name and name.endswith("no index") and "--header skips it" in notes


def outcomes(name, path, seeds):
    for g in (g for seed in seeds for g in graphs(f"{name} {seed}")):
        if g.is_directed() and name.endswith("6"):
            continue
        with warnings.catch_warnings(action="ignore"):
            writers.ALL[name](g, path)
        items = list(scan(path, Options()))
        read = [item for item in items if isinstance(item, wca.Graph)]
        if not read:
            yield "refused", items[0]
        elif len(items) == 1 and (is_same(read[0], g) or is_told_by_convention(name, read[0], g)):
            yield "read", None
        else:
            yield "misread", (read, path.read_bytes()[:300])


@pytest.mark.parametrize("name", writers.ALL)
def test_the_same_graph_or_a_refusal(tmp_path, matlab_in_this_process, name):
    found = list(outcomes(name, tmp_path / "graph", range(1)))
    allowed = {"read"} if ORDINARY.match(name) else {"read", "refused"}
    assert len(found) >= 4
    assert [(kind, detail) for kind, detail in found if kind not in allowed] == []
