"""Graphs on 0, 1, ... as other tools and people write them."""

import json
import struct
from string import ascii_lowercase

import networkx as nx


def rows(lines, gap=" "):
    return "".join(gap.join(map(str, line)) + "\n" for line in lines)


def edges(g, base=0):
    """In the order, and the way round, in which they were added."""
    return [(u + base, v + base) for u, v in g.graph["edges"]]


def lists(g, base=0):
    return [[w + base for w in sorted(g[v])] for v in sorted(g)]


def weighted(g, base=0):
    return [(u, v, g.graph["weight"](k)) for k, (u, v) in enumerate(edges(g, base))]


def bits(g):
    return [[int(g.has_edge(u, v)) for v in sorted(g)] for u in sorted(g)]


def braces(value):
    return json.dumps(value).replace("[", "{").replace("]", "}")


def code(g, higher, entry="B"):
    kept = [[w for w in row if w > v or not higher] for v, row in enumerate(lists(g, 1), 1)]
    entries = [len(g), *(w for row in kept[: len(g) - higher] for w in [*row, 0])]
    return b"\0" * (entry != "B") + struct.pack(f"{entry[:-1]}{len(entries)}{entry[-1]}", *entries)


def wolfram(g, form):
    links = ", ".join(form[g.is_directed()].format(*edge) for edge in edges(g))
    return f'Graph[{braces(sorted(g))}, {{{links}}}, VertexLabels -> "Name"]'


def facts(g):
    name = "arc" if g.is_directed() else "edge"
    return f"vtx(1..{len(g)}).\n" + "".join(f"{name}({u},{v}). " for u, v in edges(g, 1))


def metis(g, kind, vertex, edge):
    body = [[*vertex, *(x for w in row for x in (w, *edge))] for row in lists(g, 1)]
    return rows([[len(g), g.size(), *kind], *body])


# These hold digraphs as well as graphs.
EITHER = {
    "facts": facts,
    "wolfram": lambda g: wolfram(g, ("{} <-> {}", "{} -> {}")),
    "wolfram long": lambda g: wolfram(g, ("UndirectedEdge[{}, {}]", "{} \\[DirectedEdge] {}")),
    "braced matrix": lambda g: braces(bits(g)),
    "matrix": lambda g: rows(bits(g)),
    "numpy": lambda g: repr(nx.to_numpy_array(g, sorted(g), int)),
    "dict": lambda g: str(dict(enumerate(lists(g)))),
    "json dict": lambda g: json.dumps(dict(enumerate(lists(g))), indent=1),
    "dict of dicts": lambda g: str(nx.to_dict_of_dicts(g)),
    "gexf": lambda g: "\n".join(nx.generate_gexf(g)),
    "node-link": lambda g: json.dumps(nx.node_link_data(g, edges="edges", name="name")),
}
# These say nothing of a vertex with no edge.
EDGES = {
    "edges": lambda g: rows(edges(g)),
    "edges from 1": lambda g: rows(edges(g, 1), ","),
    "named": lambda g: rows([(f"v{u}", f"v{v}") for u, v in edges(g)]),
    "weighted": lambda g: rows(weighted(g)),
    "weighted from 1": lambda g: rows(weighted(g, 1), "\t"),
    "weighted csv": lambda g: rows([("u", "v", "weight"), *weighted(g, 1)], ","),
    "dated": lambda g: rows((*row, 1_200_000_000 + k) for k, row in enumerate(weighted(g))),
    "foreign header": lambda g: rows(
        [("de", "à"), *((f"v{u}", f"v{v}") for u, v in edges(g))], ";"
    ),
    "units": lambda g: rows([("from", "to", "far"), ("id", "id", "km"), *weighted(g)], ","),
    "numbered": lambda g: rows([("k", "l", "r"), *((k, *e) for k, e in enumerate(edges(g)))], ","),
    "pandas": lambda g: rows([("", 0, 1), *((k, *e) for k, e in enumerate(edges(g)))], ","),
    "tagged": lambda g: rows(("link", *edge) for edge in edges(g)),
    "infix": lambda g: rows((u, "~", v) for u, v in edges(g)),
    "end mark": lambda g: rows([*edges(g, 1), (0, 0)]),
    "pairs": lambda g: str(edges(g)),
    "json pairs": lambda g: json.dumps(edges(g)),
    "pair a row": lambda g: rows([edge] for edge in edges(g)),
    "edge facts": lambda g: "".join(f"edge({u}, {v}).\n" for u, v in edges(g)),
    "minizinc": lambda g: "e = [|\n" + "".join(f"{u}, {v} |\n" for u, v in edges(g)) + "];\n",
    "tgf": lambda g: rows([*((v, f"v{v}") for v in sorted(g)), "#", *edges(g)]),
}
# Many of these may follow each other in a file.
STREAMS = {
    "counted": lambda g: rows([(len(g), g.size()), *edges(g)]),
    "counted from 1": lambda g: rows([(len(g), g.size()), *edges(g, 1)]),
    "counted weights": lambda g: rows([(len(g), g.size()), *weighted(g, 1)]),
    "a graph a line": lambda g: rows([(len(g), g.size(), *sum(edges(g), ()))]),
    "planar_code": lambda g: code(g, False),
    "wide planar_code": lambda g: b">>planar_code le<<" + code(g, False, "<H"),
    "nauty's planar_code": lambda g: b">>planar_code<<" + code(g, False, ">H"),
    "multi_code": lambda g: b">>multi_code<<" + code(g, True),
    "bare multi_code": lambda g: code(g, True),
    "plantri": lambda g: (
        f"{len(g)} " + rows([["".join(ascii_lowercase[v] for v in row) for row in lists(g)]], ",")
    ),
    "lst": lambda g: rows([f"{v}:", *row] for v, row in enumerate(lists(g, 1), 1)) + "\n",
}
OTHERS = {
    "metis": lambda g: metis(g, (), (), ()),
    "weighted metis": lambda g: metis(g, ("011",), (7,), (2,)),
    "neighbours": lambda g: rows(lists(g)),
    "neighbours from 1": lambda g: rows(lists(g, 1)),
    "json neighbours": lambda g: json.dumps(lists(g)),
    "headed": lambda g: rows([v, *row] for v, row in enumerate(lists(g))),
    "adjlist": lambda g: "\n".join(nx.generate_adjlist(g)) + "\n",
    "sized": lambda g: rows([[len(g)], *edges(g, 1)]),
}
ALL = EITHER | EDGES | STREAMS | OTHERS


def write(name, graphs):
    parts = list(map(ALL[name], graphs))
    return b"".join(part if isinstance(part, bytes) else part.encode() for part in parts)
